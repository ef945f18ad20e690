"""The two-parameter Weibull law."""

from lifetail._checks import as_positive
from lifetail.laws._power import PowerLaw


class Weibull(PowerLaw):
    """The Weibull law: ``sf(x) = exp(-(x / scale)**shape)`` for x >= 0.

    Parameters
    ----------
    shape : float
        Positive. The failure rate falls for a shape below 1 and rises for one above.
    scale : float
        Positive. The characteristic life, by which 63.2% have failed.
    """

    loc = 0.0
    _parameter_names = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self._set(shape=as_positive(shape, "shape"), scale=as_positive(scale, "scale"))
