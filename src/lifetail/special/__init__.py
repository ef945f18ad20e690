"""Special functions to full precision: the tails of the gamma function, H and pFq.

`lifetail.special.precise` has the same functions to any number of digits.
"""

from lifetail._core.special.ufuncs import (
    extreme_h,
    gamma_upper,
    gamma_upper_scaled,
    gamma_upper_scaled_da,
    gamma_upper_scaled_da2,
    log_extreme_h,
    log_gamma_upper,
    log_gammainc,
    log_gammaincc,
)
from lifetail.special import precise
from lifetail.special.hypergeometric import hyp_pfq

__all__ = [
    "extreme_h",
    "gamma_upper",
    "gamma_upper_scaled",
    "gamma_upper_scaled_da",
    "gamma_upper_scaled_da2",
    "hyp_pfq",
    "log_extreme_h",
    "log_gamma_upper",
    "log_gammainc",
    "log_gammaincc",
    "precise",
]
