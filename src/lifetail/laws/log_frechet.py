"""The log-Fréchet law."""

import math

from lifetail.laws._pmax import LogPowerLaw


class LogFrechet(LogPowerLaw):
    """A p-max stable law: ``cdf(x) = exp(-log(rate * x**power)**-shape)`` where the logarithm is positive.

    It has no finite moment.

    Parameters
    ----------
    shape, power, rate : float
        Positive. They are Lima's alpha, beta and gamma.
    """

    _side = 1.0
    _log_side = 1.0

    def _tail_indices(self) -> tuple[float, float]:
        return math.inf, 0.0
