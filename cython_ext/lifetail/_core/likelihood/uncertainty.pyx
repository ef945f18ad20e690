"""Carries the covariance in local coordinates over to a family's own parameters."""

import numpy as np

from libc.math cimport fabs, sqrt

from lifetail._core.numerics.arrays cimport writable_doubles

cdef object empty = np.empty


cdef inline double product(const double* left, const double* covariance, const double* right) noexcept:
    cdef double total = 0
    cdef int i, j
    for i in range(3):
        for j in range(3):
            total += left[i] * covariance[3 * i + j] * right[j]
    return total


def errors_and_correlation(list local_covariance, list gradients):
    """Each gradient is a tuple of (local coordinate, rate) pairs; an empty one marks a fixed parameter.

    No variance is formed, so the answers stay finite where one would overflow.
    """
    cdef double[9] covariance = local_covariance
    cdef double[3][3] direction = [[0, 0, 0], [0, 0, 0], [0, 0, 0]]
    cdef double rate, size, spread
    cdef Py_ssize_t i, j, slot, n = min(len(gradients), 3)
    cdef bint known[3]
    errors, correlation = [], empty((n, n))
    cdef double* out = writable_doubles(correlation, n * n)
    for i in range(n):
        size = 0
        for slot, rate in gradients[i]:
            size = size or fabs(rate)
            direction[i][min(max(slot, 0), 2)] = rate / size
        spread = sqrt(fabs(product(direction[i], covariance, direction[i]))) if size else 0
        known[i] = spread == 0
        errors.append(spread * size)
        for j in range(3):
            direction[i][j] /= spread or 1
    for i in range(n):
        for j in range(n):
            out[n * i + j] = 0 if known[i] or known[j] else product(direction[i], covariance, direction[j])
    return errors, correlation
