"""Weighted isotonic regression, by pooling adjacent violators."""

import numpy as np

from libc.stdint cimport int64_t

from lifetail._core.numerics.arrays cimport doubles, writable_doubles, writable_integers


def isotonic(values, weights):
    """The non-decreasing sequence nearest to `values`. The weights must be positive."""
    cdef Py_ssize_t i, j, top = -1, n = values.size
    result, pooled, starts = np.empty(n), np.empty(n), np.empty(n, dtype=np.int64)
    cdef const double* y = doubles(values, n)
    cdef const double* w = doubles(weights, n)
    cdef double* level = writable_doubles(result, n)
    cdef double* mass = writable_doubles(pooled, n)
    cdef int64_t* start = writable_integers(starts, n)
    with nogil:
        for i in range(n):
            top += 1
            level[top], mass[top], start[top] = y[i], w[i], i
            while top > 0 and level[top - 1] >= level[top]:
                top -= 1
                mass[top] += mass[top + 1]
                level[top] += (level[top + 1] - level[top]) * (mass[top + 1] / mass[top])
        j = top
        for i in range(n - 1, -1, -1):
            j -= i < start[j]
            level[i] = level[j]
    return result
