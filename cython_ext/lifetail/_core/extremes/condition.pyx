"""The statistics of the extreme-value condition, for rows of k excesses in falling order.

Both are integrals of a step function against a curve, so each step is integrated exactly.
"""

import numpy as np

from libc.math cimport NAN, copysign, expm1, fabs, isfinite, log1p

from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.roots cimport brent
from lifetail._core.numerics.vector cimport BLOCK, vdot, vexp, vexpm1, vlog1p, vsum

include "refit.pxi"


cdef double dietrich_row(const double* excess, const double* log_t, Py_ssize_t k) noexcept nogil:
    """k times the integral of (excess(t) / M1 - (1 - xi) g(t))^2 t^2, with g = (t^-xi - 1) / xi."""
    cdef double mean = vsum(excess, k) / k
    cdef double xi = 1.0 - 0.5 / (1.0 - mean * mean * k / vdot(excess, excess, k))
    cdef double g[BLOCK]
    cdef double squares = 0.0, cross = 0.0, last_cube = 0.0, last_moment = 0.0, t, cube, moment, step
    cdef Py_ssize_t i, n, start = 0
    if fabs(xi) < 1e-100:
        xi = 1e-100
    while start < k:
        n = min(BLOCK, k - start)
        for i in range(n):
            g[i] = -xi * log_t[start + i]
        vexpm1(g, g, n)
        for i in range(n):
            t = (start + i + 1.0) / k
            cube = t * t * t
            moment = cube * (3.0 * g[i] / xi + 1.0)  # 3 (3 - xi) times the integral of g t^2
            step = excess[start + i] / mean
            squares += step * step * (cube - last_cube)
            cross += step * (moment - last_moment)
            last_cube, last_moment = cube, moment
        start += n
    return k / 3.0 * (squares + 2.0 * (1.0 - xi) / (3.0 - xi) * ((1.0 - xi) / (3.0 - 2.0 * xi) - cross))


cdef double drees_row(const double* excess, Py_ssize_t k, double scale, double xi) noexcept nogil:
    """k times the integral of (N(t) / k - t)^2 / t, where N counts the fitted survivals below t."""
    cdef double log_sf[BLOCK]
    cdef double ranked = 0.0, survivals = 0.0
    cdef Py_ssize_t i, n, start = 0
    if fabs(xi) < 1e-100:
        xi = 1e-100
    while start < k:
        n = min(BLOCK, k - start)
        for i in range(n):
            log_sf[i] = xi * (excess[start + i] / scale)
        vlog1p(log_sf, log_sf, n)
        for i in range(n):
            log_sf[i] /= -xi
            ranked -= (2.0 * (start + i) + 1.0) * log_sf[i]
        vexp(log_sf, log_sf, n)
        survivals += vsum(log_sf, n)
        start += n
    return ranked / k + 2.0 * survivals - 1.5 * k


def dietrich(log_excesses):
    cdef Py_ssize_t i, rows = log_excesses.shape[0], k = log_excesses.shape[1]
    result, log_ends = np.empty(rows), np.log(np.arange(1, k + 1) / k)
    cdef const double* excess = doubles(log_excesses, rows * k)
    cdef const double* log_t = doubles(log_ends, k)
    cdef double* out = writable_doubles(result, rows)
    with nogil:
        for i in range(rows):
            out[i] = dietrich_row(excess + i * k, log_t, k)
    return result


def drees(excesses, double scale, double xi):
    """The statistic of one row, at its estimates."""
    return drees_row(doubles(excesses, excesses.size), excesses.size, scale, xi)


def refitted_drees(excesses, double true_xi):
    """Drees' statistic for rows drawn from GPD(0, 1, true_xi); NaN where a row has no estimate."""
    cdef Py_ssize_t i, rows = excesses.shape[0], k = excesses.shape[1]
    result = np.empty(rows)
    cdef const double* excess = doubles(excesses, rows * k)
    cdef double* out = writable_doubles(result, rows)
    cdef Excesses row
    with nogil:
        for i in range(rows):
            row.values, row.k = excess + i * k, k
            out[i] = drees_row(row.values, k, row.scale, row.xi) if refit(&row, true_xi) else NAN
    return result
