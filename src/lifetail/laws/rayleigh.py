"""The Rayleigh law."""

import math

from lifetail._checks import as_positive
from lifetail._core.laws.families import PowerKernel
from lifetail.laws._gamma_moments import power_moment, power_statistic
from lifetail.laws.base import Law


class Rayleigh(Law):
    """The Rayleigh law: ``sf(x) = exp(-x**2 / (2 * scale**2))`` for x >= 0.

    It is ``Weibull(2, scale * sqrt(2))``.

    Parameters
    ----------
    scale : float
        Positive. The mode, as in SciPy.
    """

    scale: float
    _parameter_names = ("scale",)

    def __init__(self, scale: float) -> None:
        self._set(scale=as_positive(scale, "scale"))

    def mode(self) -> float:
        return self.scale

    def _build_kernel(self) -> PowerKernel:
        return PowerKernel(1.0, 2.0, self.scale, 0.0, -math.log(2.0))

    def _tail_indices(self) -> tuple[float, float]:
        return math.inf, math.inf

    def _statistic(self, order: int) -> float:
        return power_statistic(0.5, self.scale * math.sqrt(2.0), order)

    def _moment(self, order: int) -> float:
        return power_moment(0.5, self.scale * math.sqrt(2.0), order)
