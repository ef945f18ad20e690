"""The gamma tails and H to any number of digits. Needs mpmath, from the extra ``precise``.

Arguments are real scalars, taken exactly: a float, an integer, a Fraction, a Decimal, an mpf, or a
string such as "0.1". Results are mpmath numbers with `digits` correct significant digits; show them with
``mpmath.nstr(value, digits)``. mpmath's own precision is neither used nor changed.
"""

from lifetail.special.precise._gamma import (
    gamma_upper,
    gamma_upper_scaled,
    gamma_upper_scaled_da,
    gamma_upper_scaled_da2,
    log_gamma_upper,
    log_gammainc,
    log_gammaincc,
)
from lifetail.special.precise._h import extreme_h, log_extreme_h

__all__ = [
    "extreme_h",
    "gamma_upper",
    "gamma_upper_scaled",
    "gamma_upper_scaled_da",
    "gamma_upper_scaled_da2",
    "log_extreme_h",
    "log_gamma_upper",
    "log_gammainc",
    "log_gammaincc",
]
