"""Kernels of the laws that need only elementary functions. Parameters arrive checked."""

from libc.float cimport DBL_MIN
from libc.math cimport (
    INFINITY, M_LN2, M_SQRT1_2, NAN, erfc, exp, expm1, fabs, fma, isfinite, log, pow, sqrt,
)

from lifetail._core.laws.kernel cimport LawKernel
from lifetail._core.laws.ratios cimport affine, log_distance, log_ratio, scaled_exp
from lifetail._core.numerics.logspace cimport log1mexp, vlog1mexp
from lifetail._core.numerics.vector cimport BLOCK, vexp, vexpm1, vlog, vlog1p

include "exponent.pxi"
include "power.pxi"
include "log_power.pxi"
include "generalized.pxi"
include "standard_normal.pxi"
include "normal.pxi"
include "uniform.pxi"
