"""The gamma function, its two tails, and the derivatives of the upper one."""

from libc.float cimport DBL_EPSILON
from libc.math cimport (
    INFINITY, M_PI, NAN, cbrt, copysign, exp, expm1, fabs, isfinite, isinf, isnan, log, log1p, pow, sqrt,
)

from lifetail._core.special.double_double cimport (
    Wide, add, atanh_remainder, divide, exact_sum, multiply, negated, over, plus, subtract, times, wide,
    wide_exp, wide_log,
)


cdef extern from "gamma_coefficients.h" nogil:
    const double RECIPROCAL_GAMMA "LT_RECIPROCAL_GAMMA" [16]
    const double UNIFORM_EXPANSION "LT_UNIFORM_EXPANSION" [28]
    const double STIRLING "LT_STIRLING" [10]


include "gamma_complete.pxi"
include "gamma_methods.pxi"
include "gamma_near_zeros.pxi"
include "gamma_tails.pxi"
include "gamma_derivatives.pxi"
