"""The Gumbel law for maxima."""

from lifetail.laws._generalized import GumbelLaw


class Gumbel(GumbelLaw):
    """The Gumbel law for maxima: ``cdf(x) = exp(-exp(-(x - loc) / scale))``.

    Parameters
    ----------
    loc : float
        The mode.
    scale : float
        Positive.
    """
