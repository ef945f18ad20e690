"""The generalized extreme value law for maxima."""

from lifetail.laws._generalized import ExtremeValueLaw


class GEV(ExtremeValueLaw):
    """The law of maxima: ``cdf(x) = exp(-(1 + xi * z)**(-1 / xi))``, with ``z = (x - loc) / scale``.

    Parameters
    ----------
    loc : float
        The value at which the cdf is 1/e.
    scale : float
        Positive.
    xi : float
        Positive for a heavy upper tail, 0 for the Gumbel law, negative for an upper end.
        SciPy's ``c`` is ``-xi``.
    """
