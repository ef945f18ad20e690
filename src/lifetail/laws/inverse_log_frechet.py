"""The inverse log-Fréchet law."""

from lifetail.laws._pmax import LogPowerLaw


class InverseLogFrechet(LogPowerLaw):
    """A p-max stable law: ``cdf(x) = exp(-(-log(rate * (-x)**power))**-shape)``.

    It lies between -rate**(-1 / power) and 0, where its density is unbounded.

    Parameters
    ----------
    shape, power, rate : float
        Positive. They are Lima's alpha, beta and gamma.
    """

    _side = -1.0
    _log_side = -1.0
