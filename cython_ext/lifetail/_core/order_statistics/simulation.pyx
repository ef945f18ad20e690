"""Simulated life tests of the standard log-Weibull law, one a row, and the estimates from each."""

import numpy as np

from libc.math cimport NAN

from lifetail._core.likelihood.extreme cimport ExtremeFit, solve_extreme
from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.vector cimport vdot, vlog, vsum


def order_exponentials(draws, units_at_risk):
    """Turns rows of unit exponentials into rows of ordered log failure times, in place (Renyi)."""
    cdef Py_ssize_t _row, i, rows = len(draws), r = len(units_at_risk)
    mean_gaps = 1.0 / units_at_risk
    cdef const double* mean_gap = doubles(mean_gaps, r)
    cdef double* z = writable_doubles(draws, rows * r)
    cdef double time
    with nogil:
        for _row in range(rows):
            time = 1e-300  # a draw can be exactly 0
            for i in range(r):
                time += z[i] * mean_gap[i]
                z[i] = time
            vlog(z, z, r)
            z += r


def likelihood_estimates(tests, units_leaving):
    """Two rows: each test's ML location and scale. ``units_leaving`` is a failure and those removed at it."""
    cdef Py_ssize_t row, rows = len(tests), r = len(units_leaving)
    cdef const double* count = doubles(units_leaving, r)
    cdef const double* z = doubles(tests, rows * r)
    estimates = np.empty((2, rows))
    cdef double* out = writable_doubles(estimates, 2 * rows)
    cdef ExtremeFit fit
    with nogil:
        for row in range(rows):
            if solve_extreme(z, count, r, r, vsum(z, r) / r, &fit):
                out[row], out[rows + row] = fit.location, 1 / fit.shape
            else:
                out[row] = out[rows + row] = NAN
            z += r
    return estimates


def weighted_sums(tests, weights):
    """``weights @ tests.T``, summed in an order that depends on no BLAS and no number of threads."""
    cdef Py_ssize_t row, i, rows = len(tests), sums = len(weights), r = weights.shape[1]
    cdef const double* weight = doubles(weights, sums * r)
    cdef const double* z = doubles(tests, rows * r)
    result = np.empty((sums, rows))
    cdef double* out = writable_doubles(result, sums * rows)
    with nogil:
        for row in range(rows):
            for i in range(sums):
                out[i * rows + row] = vdot(z + row * r, weight + i * r, r)
    return result
