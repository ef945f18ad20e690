"""The Weibull law with a threshold."""

from lifetail.laws._power import ShiftedPowerLaw


class Weibull3(ShiftedPowerLaw):
    """The three-parameter Weibull law: ``sf(x) = exp(-((x - loc) / scale)**shape)`` for x >= loc.

    Parameters
    ----------
    shape : float
        Positive. The failure rate falls for a shape below 1 and rises for one above.
    scale : float
        Positive. The characteristic life, counted from the threshold.
    loc : float, default 0
        The threshold, before which nothing fails.
    """
