"""The gamma law."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from lifetail._checks import as_positive
from lifetail._core.laws.gamma import GammaKernel
from lifetail.laws.base import Law

if TYPE_CHECKING:
    from lifetail._types import Floats


class Gamma(Law):
    """The gamma law, with density proportional to ``x**(shape - 1) * exp(-x / scale)`` for x >= 0.

    Parameters
    ----------
    shape : float
        Positive.
    scale : float
        Positive. The mean is ``shape * scale``.
    """

    shape: float
    scale: float
    _parameter_names = ("shape", "scale")

    def __init__(self, shape: float, scale: float) -> None:
        self._set(shape=as_positive(shape, "shape"), scale=as_positive(scale, "scale"))

    def mode(self) -> float:
        return max(self.shape - 1.0, 0.0) * self.scale

    def _build_kernel(self) -> GammaKernel:
        return GammaKernel(self.shape, self.scale)

    def _draw(self, count: int, generator: np.random.Generator) -> Floats:
        return generator.gamma(self.shape, self.scale, count)

    def _tail_indices(self) -> tuple[float, float]:
        return math.inf, math.inf

    def _statistic(self, order: int) -> float:
        root = math.sqrt(self.shape)
        return (self.shape * self.scale, root * self.scale, 2.0 / root, 6.0 / self.shape)[order - 1]

    def _moment(self, order: int) -> float:
        return np.exp(np.log((self.shape + np.arange(order)) * self.scale).sum())
