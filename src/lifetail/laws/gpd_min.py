"""The generalized Pareto law for minima."""

from lifetail.laws._generalized import ParetoLaw


class GPDMin(ParetoLaw):
    """The law of low values: ``cdf(x) = (1 - xi * z)**(-1 / xi)``, with ``z = (x - loc) / scale``.

    It is the law of -X, where X is ``GPD(-loc, scale, xi)``.

    Parameters
    ----------
    loc : float
        The threshold, which is the upper end.
    scale : float
        Positive.
    xi : float
        Positive for a heavy lower tail, negative for a lower end.
    """

    _side = -1.0
