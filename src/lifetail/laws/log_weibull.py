"""The log-Weibull law."""

from lifetail.laws._pmax import LogPowerLaw


class LogWeibull(LogPowerLaw):
    """A p-max stable law: ``cdf(x) = exp(-(-log(rate * x**power))**shape)`` for 0 < x < rate**(-1 / power).

    Parameters
    ----------
    shape, power, rate : float
        Positive. They are Lima's alpha, beta and gamma.
    """

    _side = 1.0
    _log_side = -1.0
