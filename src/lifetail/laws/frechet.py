"""The Fréchet law."""

from lifetail.laws._power import ShiftedPowerLaw


class Frechet(ShiftedPowerLaw):
    """The law of heavy-tailed maxima: ``cdf(x) = exp(-((x - loc) / scale)**-shape)`` for x > loc.

    Parameters
    ----------
    shape : float
        Positive. Moments of this order and above are infinite.
    scale : float
        Positive.
    loc : float, default 0
        The lower end.
    """

    _power_sign = -1.0
