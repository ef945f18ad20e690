"""The inverse log-Weibull law."""

import math

from lifetail.laws._pmax import LogPowerLaw


class InverseLogWeibull(LogPowerLaw):
    """A p-max stable law: ``cdf(x) = exp(-log(rate * (-x)**power)**shape)`` for x < -rate**(-1 / power).

    Parameters
    ----------
    shape, power, rate : float
        Positive. They are Lima's alpha, beta and gamma.
    """

    _side = -1.0
    _log_side = 1.0

    def _tail_indices(self) -> tuple[float, float]:
        if self.shape == 1.0:
            return self.power, math.inf
        return math.inf if self.shape > 1.0 else 0.0, math.inf
