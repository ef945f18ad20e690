"""The Gumbel law for minima."""

from lifetail.laws._generalized import GumbelLaw


class GumbelMin(GumbelLaw):
    """The smallest extreme value law: ``sf(x) = exp(-exp((x - loc) / scale))``.

    It is the law of the logarithm of a Weibull life.

    Parameters
    ----------
    loc : float
        The mode.
    scale : float
        Positive.
    """

    _side = -1.0
