"""The reversed Weibull law in its p-max form."""

from lifetail.laws._pmax import RatePowerLaw


class StandardWeibull(RatePowerLaw):
    """A p-max stable law: ``cdf(x) = exp(-rate * (-x)**power)`` for x <= 0.

    Parameters
    ----------
    power, rate : float
        Positive. They are Lima's beta and gamma.
    """

    _side = -1.0
