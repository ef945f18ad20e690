"""Cuts delimited UTF-8 text into cells, and reads the cells as numbers or as labels.

A cell is a span of the text, so no Python object is made for it.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t

from lifetail._core.numerics.arrays cimport integers, writable_doubles, writable_integers

include "split.pxi"
include "numbers.pxi"
include "distinct.pxi"


cdef int require_spans(const int64_t* starts, const int64_t* ends, Py_ssize_t n, Py_ssize_t size) except -1:
    cdef Py_ssize_t i
    for i in range(n):
        if not 0 <= starts[i] <= ends[i] <= size:
            raise ValueError("a cell lies outside the text")
    return 0
