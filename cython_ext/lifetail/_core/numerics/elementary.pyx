"""The vector functions as Python calls, for the tests and the benchmark."""

import numpy as np

from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.vector cimport use_avx2, vexp, vexpm1, vlog, vlog1p


def vector_path():
    """The instruction set that the kernels use in this process: "avx2" or "baseline"."""
    return "avx2" if use_avx2() else "baseline"


def apply(str name, x):
    cdef int which = ("exp", "expm1", "log", "log1p").index(name)
    cdef Py_ssize_t n = x.size
    result = np.empty_like(x)
    cdef const double* values = doubles(x, n)
    cdef double* out = writable_doubles(result, n)
    with nogil:
        if which == 0:
            vexp(values, out, n)
        elif which == 1:
            vexpm1(values, out, n)
        elif which == 2:
            vlog(values, out, n)
        else:
            vlog1p(values, out, n)
    return result
