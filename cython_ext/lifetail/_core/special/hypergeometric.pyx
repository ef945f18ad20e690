"""The series of pFq in double-double, with bounds on its rounding and on its remainder."""

import numpy as np

from libc.math cimport INFINITY, NAN, copysign, fabs, isfinite

from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.interrupts cimport interrupted, raise_if_interrupted
from lifetail._core.special.double_double cimport Wide, add, divide, exact_sum, multiply, wide

cdef enum:
    MAX_FACTORS = 20000000  # in all the terms of one sum

ctypedef struct Series:
    const double* a
    const double* b  # ends with the 1 of n! = (1)_n
    int p, q
    double positive_from  # the term from which every a + n and b + n is positive


cdef inline Wide term_ratio(const Series* series, double x, double n) noexcept nogil:
    cdef Wide ratio = wide(x, 0.0)
    cdef int i
    for i in range(max(series.p, series.q)):
        if i < series.p:
            ratio = multiply(ratio, exact_sum(series.a[i], n))
        if i < series.q:
            ratio = divide(ratio, exact_sum(series.b[i], n))
    return ratio


cdef double later_ratio_bound(const Series* series, double x, double n) noexcept nogil:
    """No ratio from term n on exceeds this, as each (a + n) / (b + n) moves steadily toward 1."""
    cdef double bound = fabs(x)
    cdef int i
    if n < series.positive_from or series.p > series.q:
        return INFINITY
    for i in range(series.q):
        bound *= max(1.0, (series.a[i] + n) / (series.b[i] + n)) if i < series.p else 1.0 / (series.b[i] + n)
    return bound


cdef double sum_series(const Series* series, double x, Py_ssize_t* work) noexcept nogil:
    """The sum to 1e-15, or NaN."""
    cdef Wide term = wide(1.0, 0.0), total = wide(1.0, 0.0), ratio
    cdef double rounding = 0.0, last
    cdef int n
    for n in range(MAX_FACTORS // (series.p + series.q)):
        work[0] += series.p + series.q
        ratio, last = term_ratio(series, x, n), term.high
        term = multiply(term, ratio)
        if not isfinite(total.high + term.high):
            if x > 0.0 and n >= series.positive_from and isfinite(ratio.high) and last * total.high > 0.0:
                return copysign(INFINITY, last)
            return NAN
        total = add(total, term)
        rounding += 1e-31 * fabs(term.high) * (n + 1.0) * (series.p + series.q)
        if fabs(term.high) < 1e-17 * fabs(total.high):
            if fabs(term.high) < 1e-17 * fabs(total.high) * (1.0 - later_ratio_bound(series, x, n + 1.0)):
                break
        if fabs(term.high) < 1e-280:
            # A polynomial has ended, unless the term underflowed and may grow again.
            if not is_last_term(series, n):
                return NAN
            break
    else:
        return NAN
    return total.high if rounding < 5e-16 * fabs(total.high) else NAN


cdef inline bint is_last_term(const Series* series, double n) noexcept nogil:
    cdef int i
    for i in range(series.p):
        if series.a[i] == -n:
            return True
    return False


def series_values(a, b, x):
    """pFq at each value of the flat array x; NaN where the series cancels or is too long."""
    cdef Series series
    lower = np.append(b, 1.0)
    series.p, series.q = a.size, lower.size
    series.a, series.b = doubles(a, series.p), doubles(lower, series.q)
    series.positive_from = 1.0 - min(a.min(initial=1.0), lower.min())
    cdef Py_ssize_t i, n = x.size, work = 0
    result = np.empty(n)
    cdef const double* points = doubles(x, n)
    cdef double* out = writable_doubles(result, n)
    with nogil:
        for i in range(n):
            out[i] = sum_series(&series, points[i], &work) if points[i] != 0.0 else 1.0
            if work > 2000000:
                work = 0
                if interrupted():
                    break
    raise_if_interrupted()
    return result
