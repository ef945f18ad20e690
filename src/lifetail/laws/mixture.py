"""A population made of several laws."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._checks import as_finite_column, require
from lifetail._core.laws.composite import MixtureKernel
from lifetail._result import FrozenDict
from lifetail.errors import DataError
from lifetail.laws._mode import highest_density
from lifetail.laws.base import MAX_DEPTH, Law

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike

    from lifetail._types import Floats

#: Plain laws in one mixture, counted through every level of nesting.
MAX_SIZE = 100_000


class Mixture(Law):
    """The law of a unit drawn from several populations: ``cdf = sum(weight * law.cdf)``.

    Parameters
    ----------
    laws : sequence of Law
        The components. Any law will do, a system or another mixture too.
    weights : array_like
        The share of each. They are not negative, and sum to 1 (to within 1e-6).
    """

    laws: tuple[Law, ...]
    weights: tuple[float, ...]
    #: The components of positive weight, and their weights.
    _laws: tuple[Law, ...]
    _weights: Floats

    def __init__(self, laws: Iterable[Law], weights: ArrayLike) -> None:
        components = _as_components(laws)
        shares = as_finite_column(weights, "weights", length=len(components))
        require((shares >= 0) & (shares <= 1 + 1e-6), shares, "weights", "a share between 0 and 1")
        total = math.fsum(shares)
        if abs(total - 1.0) > 1e-6:
            raise DataError(f"weights sum to {total:.9g}; they must sum to 1, so divide them by their sum")
        # Weights that are already normal stay as they are, so that a saved mixture comes back the same.
        if abs(total - 1.0) > 5e-16:
            shares = shares / total
        depth, size = 1 + max(law._depth for law in components), sum(law._size for law in components)
        if depth > MAX_DEPTH:
            raise DataError(f"laws are nested {depth} deep; the limit is {MAX_DEPTH}")
        if size > MAX_SIZE:
            raise DataError(
                f"the mixture holds {size:,} laws, counting nested ones; the limit is {MAX_SIZE:,}"
            )
        self._set(laws=components, weights=tuple(shares.tolist()), _depth=depth, _size=size)
        self._set(_laws=tuple(itertools.compress(components, shares)), _weights=shares[shares > 0])

    @property
    def params(self) -> FrozenDict[float]:
        """Each component's weight and parameters, numbered from 1: ``weight1``, ``shape1``, and so on."""
        return FrozenDict(
            (f"{name}{number}", value)
            for number, (law, weight) in enumerate(zip(self.laws, self.weights, strict=True), 1)
            for name, value in {"weight": weight, **_distinct_names(law)}.items()
        )

    def mode(self) -> float:
        return highest_density(self, [law.mode() for law in self._laws])

    def _arguments(self) -> dict[str, Any]:
        return {"laws": self.laws, "weights": self.weights}

    def _build_kernel(self) -> MixtureKernel:
        return MixtureKernel([law._kernel for law in self._laws], self._weights)

    def _draw(self, count: int, generator: np.random.Generator) -> Floats:
        sizes = generator.multinomial(count, self._weights)
        parts = [law._draw(size, generator) for law, size in zip(self._laws, sizes, strict=True) if size]
        draws = np.concatenate([np.empty(0), *parts])
        generator.shuffle(draws)
        return draws

    def _tail_indices(self) -> tuple[float, float]:
        lower, upper = zip(*(law._tail_indices() for law in self._laws), strict=True)
        return min(lower), min(upper)

    def _statistic(self, order: int) -> float:
        statistics = np.array([[law._statistic(k) for law in self._laws] for k in range(1, order + 1)])
        mean = self._weights @ statistics[0]
        if order == 1:
            return mean
        unit = max(np.abs(statistics[0] - mean).max(), statistics[1].max())
        if not 0.0 < unit < math.inf:
            return (math.inf if unit else 0.0) if order == 2 else math.nan
        shift, std = (statistics[0] - mean) / unit, statistics[1] / unit
        variance = self._weights @ (std**2 + shift**2)
        if order == 2:
            return unit * np.sqrt(variance)
        third = statistics[2] * std**3
        if order == 3:
            return self._weights @ (third + 3 * shift * std**2 + shift**3) / variance**1.5
        fourth = (statistics[3] + 3) * std**4 + 4 * shift * third + 6 * (shift * std) ** 2 + shift**4
        return self._weights @ fourth / variance**2 - 3

    def _moment(self, order: int) -> float:
        return float(self._weights @ [law._moment(order) for law in self._laws])


def _distinct_names(law: Law) -> dict[str, float]:
    """A nested law's names end in a number already, so a dot keeps the two numbers apart."""
    return {f"{name}." if law._depth else name: value for name, value in law.params.items()}


def _as_components(laws: Any) -> tuple[Law, ...]:
    try:
        components = tuple(itertools.islice(laws, MAX_SIZE + 1))
    except TypeError:
        raise DataError(f"laws is of type {type(laws).__name__}; it must be a sequence of laws") from None
    if not 0 < len(components) <= MAX_SIZE:
        raise DataError(f"laws is {'too long' if components else 'empty'}; give from 1 to {MAX_SIZE:,} laws")
    for index, law in enumerate(components):
        if not isinstance(law, Law):
            raise DataError(
                f"laws[{index}] is of type {type(law).__name__}; it must be a law such as Weibull(2, 100) "
                "(from_scipy adapts one of SciPy's)"
            )
    return components
