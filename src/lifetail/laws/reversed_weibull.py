"""The reversed Weibull law."""

from lifetail.laws._power import ShiftedPowerLaw


class ReversedWeibull(ShiftedPowerLaw):
    """The law of bounded maxima: ``cdf(x) = exp(-((loc - x) / scale)**shape)`` for x <= loc.

    Parameters
    ----------
    shape : float
        Positive.
    scale : float
        Positive.
    loc : float, default 0
        The upper end.
    """

    _side = -1.0
