"""The generalized extreme value law for minima."""

from lifetail.laws._generalized import ExtremeValueLaw


class GEVMin(ExtremeValueLaw):
    """The law of minima: ``sf(x) = exp(-(1 - xi * z)**(-1 / xi))``, with ``z = (x - loc) / scale``.

    It is the law of -X, where X is ``GEV(-loc, scale, xi)``.

    Parameters
    ----------
    loc : float
        The value at which the survival function is 1/e.
    scale : float
        Positive.
    xi : float
        Positive for a heavy lower tail, 0 for `GumbelMin`, negative for a Weibull law of shape -1 / xi.
    """

    _side = -1.0
