"""The functions of a copula over arrays."""

import numpy as np

from libc.math cimport NAN, exp, isnan

from lifetail._core.copulas.families cimport (
    Copula, copula_cdf, copula_conditional, copula_inverse, copula_logpdf, make_copula,
)
from lifetail._core.copulas.probability cimport Probability, from_value
from lifetail._core.numerics.arrays cimport doubles, writable_doubles
from lifetail._core.numerics.interrupts cimport interrupted, raise_if_interrupted

ctypedef double (*Function)(Copula, Probability, Probability) noexcept nogil

cdef enum:
    POLL_EVERY = 65536


cdef double conditional_cdf(Copula copula, Probability u, Probability v) noexcept nogil:
    return exp(copula_conditional(copula, u, v).lower)


cdef object apply(Function function, Copula copula, first, second):
    cdef Py_ssize_t i, n = first.size
    result = np.empty_like(first)
    cdef const double* u = doubles(first, n)
    cdef const double* v = doubles(second, n)
    cdef double* out = writable_doubles(result, n)
    with nogil:
        for i in range(n):
            if isnan(u[i]) or isnan(v[i]):
                out[i] = NAN
            else:
                out[i] = function(copula, from_value(u[i]), from_value(v[i]))
            if (i + 1) % POLL_EVERY == 0 and interrupted():
                break
    raise_if_interrupted()
    return result


def cdf(int family, double theta, u, v):
    return apply(copula_cdf, make_copula(family, theta), u, v)


def logpdf(int family, double theta, u, v):
    return apply(copula_logpdf, make_copula(family, theta), u, v)


def conditional(int family, double theta, u, v):
    return apply(conditional_cdf, make_copula(family, theta), u, v)


def inverse_conditional(int family, double theta, p, v):
    return apply(copula_inverse, make_copula(family, theta), p, v)
