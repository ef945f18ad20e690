"""The generalized Pareto law."""

from lifetail.laws._generalized import ParetoLaw


class GPD(ParetoLaw):
    """The law of peaks over a threshold: ``sf(x) = (1 + xi * z)**(-1 / xi)``, with ``z = (x - loc) / scale``.

    Parameters
    ----------
    loc : float
        The threshold, which is the lower end.
    scale : float
        Positive.
    xi : float
        Positive for a heavy tail, 0 for the exponential law, negative for an upper end.
    """
