"""The exponential law."""

from lifetail._checks import as_positive
from lifetail.laws._generalized import ParetoLaw


class Exponential(ParetoLaw):
    """The law of a constant failure rate: ``sf(x) = exp(-x / scale)`` for x >= 0.

    Parameters
    ----------
    scale : float
        Positive. The mean life, which is one over the failure rate.
    """

    loc = 0.0
    xi = 0.0
    _parameter_names = ("scale",)

    def __init__(self, scale: float) -> None:
        self._set(scale=as_positive(scale, "scale"))
