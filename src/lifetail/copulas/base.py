"""What every copula can do."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn

import numpy as np

from lifetail._checks import as_count, as_floats, as_generator, require
from lifetail._core.copulas import functions
from lifetail._result import FrozenDict
from lifetail.errors import DataError

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import ArrayLike

    from lifetail._types import Floats, Seed

MAX_DRAWS = 1_000_000_000


class Copula:
    """The joint law of two uniform variables U and V. Immutable.

    Arguments broadcast and must lie in [0, 1]; NaN gives NaN. Every family is symmetric in U and V.
    """

    #: The family's number in _core/copulas/families.pxd.
    _family: ClassVar[int]
    _theta: float

    def __init__(self) -> None:
        raise DataError("Copula is the base class; use GumbelHougaard, Frank, Clayton or Independence")

    @property
    def tau(self) -> float:
        """Kendall's tau."""
        raise NotImplementedError

    @property
    def params(self) -> FrozenDict[float]:
        """The parameters by name."""
        return FrozenDict(self._arguments())

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """P(U <= u, V <= v)."""
        return self._apply(functions.cdf, u, v)

    def logpdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """The logarithm of the density."""
        return self._apply(functions.logpdf, u, v)

    def pdf(self, u: ArrayLike, v: ArrayLike) -> Any:
        """The density."""
        with np.errstate(over="ignore", under="ignore"):
            return np.exp(self.logpdf(u, v))

    def conditional(self, u: ArrayLike, v: ArrayLike) -> Any:
        """P(U <= u | V = v), the derivative of the cdf in v."""
        return self._apply(functions.conditional, u, v)

    def inverse_conditional(self, p: ArrayLike, v: ArrayLike) -> Any:
        """The u at which ``conditional(u, v)`` reaches p."""
        return self._apply(functions.inverse_conditional, p, v, first_name="p")

    def rvs(self, size: int | tuple[int, ...] | None = None, *, rng: Seed = None) -> Floats:
        """Random pairs, as an array of shape ``(*size, 2)``."""
        lengths = () if size is None else size if isinstance(size, tuple | list) else (size,)
        shape = tuple(as_count(length, "size", minimum=0, maximum=MAX_DRAWS) for length in lengths)
        count = as_count(math.prod(shape), "size", minimum=0, maximum=MAX_DRAWS)
        level, v = as_generator(rng).random((2, count))
        u = functions.inverse_conditional(self._family, self._theta, level, v)
        return np.stack([u, v], axis=-1).reshape(*shape, 2)

    def to_dict(self) -> dict[str, Any]:
        """The family and its parameters, as plain values."""
        return {"family": type(self).__name__, "params": self._arguments()}

    def _apply(
        self, function: Callable[..., Floats], u: ArrayLike, v: ArrayLike, first_name: str = "u"
    ) -> Any:
        first, second = _as_probabilities(u, first_name), _as_probabilities(v, "v")
        if first.shape != second.shape:
            try:
                first, second = (np.array(a, order="C") for a in np.broadcast_arrays(first, second))
            except ValueError:
                raise DataError(
                    f"{first_name} has the shape {first.shape} and v {second.shape}, which do not broadcast"
                ) from None
        return function(self._family, self._theta, first, second)[()]

    def _arguments(self) -> dict[str, Any]:
        """The keywords that rebuild this copula."""
        return {}

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError("a copula is immutable; make a new one")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self._arguments().values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Copula) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value:.6g}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({shown})"


def _as_probabilities(values: ArrayLike, name: str) -> Floats:
    array = as_floats(values, name)
    require(~((array < 0.0) | (array > 1.0)), array, name, "a probability, from 0 to 1")
    return array
