"""Moments of the next gap and of the age at failure under a Weibull law (Oliveira's Theorem 2).

With z = (v / scale)^shape and a unit exponential W, the age at failure is scale (z + W)^(1 / shape).
Expanding the gap's moments in those of the age cancels for an old unit. So each is integrated as it stands,
by the trapezoid rule in log W, which converges geometrically.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from lifetail.errors import DataError

if TYPE_CHECKING:
    from lifetail._types import Floats

_MAX_NODES = 5_000_000


class WeibullMoments:
    def __init__(self, shape: float, scale: float, age: float) -> None:
        self.shape, self.log_scale = shape, math.log(scale)
        ratio = age / scale
        if age == 0:
            self.log_age = -math.inf
        else:
            self.log_age = math.log(ratio) if 1e-300 < ratio < 1e300 else math.log(age) - self.log_scale
        self.log_z = shape * self.log_age

    def raw(self, order: float, *, of_age: bool) -> float:
        # As W tends to 0, the integrand falls like W^rate.
        rate = 1 + (order / self.shape if self.log_z == -math.inf else 0 if of_age else order)
        if order == 0 or rate <= 0:
            return math.inf if order else 1.0
        log_w, log_weights = self._nodes(order)
        with np.errstate(all="ignore"):
            logs = np.logaddexp(self.log_z, log_w) / self.shape if of_age else self._log_gaps(log_w)
            terms = log_weights + order * logs
            terms[0] -= np.log(-np.expm1(-rate * (log_w[1] - log_w[0])))
            return float(np.exp(_log_sum(terms) + order * self.log_scale))

    def central(self, order: int) -> float:
        if order == 1:
            return 0.0
        sign, log_size = self._log_central(order)
        with np.errstate(over="ignore"):
            return float(sign * np.exp(log_size + order * (self._log_mean() + self.log_scale)))

    def statistic(self, order: int) -> float:
        """The gap's mean, standard deviation, skewness or excess kurtosis."""
        if order == 1:
            return self.raw(1, of_age=False)
        log_variance = self._log_central(2)[1]
        if order == 2:
            return np.exp(0.5 * log_variance + self._log_mean() + self.log_scale)
        sign, log_size = self._log_central(order)
        return sign * np.exp(log_size - 0.5 * order * log_variance) - (3 if order == 4 else 0)

    def _nodes(self, order: float) -> tuple[Floats, Floats]:
        """log W, and the log of each node's weight."""
        power = max(abs(order) * max(1, 1 / self.shape), 1)
        # A power of two keeps the nodes exact.
        step = 2.0 ** -math.ceil(2.3 + 0.5 * math.log2(min(power, 1e30)))
        low = -45.0 - min(max(order, 0), 15) * 3
        if order < 0 and self.log_z > -math.inf:
            low += max(min(self.log_z, 0), -1e4)
        first, last = math.floor(low / step), math.ceil(math.log(50 + 2.5 * min(power, 1e30)) / step)
        if last - first > _MAX_NODES:
            raise DataError(f"the moment of order {order:g} is out of reach for a shape of {self.shape:g}")
        log_w = step * np.arange(first, last, dtype=np.float64)
        return log_w, log_w - np.exp(log_w) + math.log(step)

    def _log_gaps(self, log_w: Floats) -> Floats:
        """In units of the scale."""
        if self.log_z == -math.inf:
            return log_w / self.shape
        log_ratio = log_w - self.log_z
        part = np.log(-np.expm1(-np.logaddexp(0, log_ratio) / self.shape))
        part = np.where(log_ratio < -50, log_ratio - math.log(self.shape), part)
        return np.logaddexp(self.log_z, log_w) / self.shape + part

    def _log_mean(self) -> float:
        log_w, log_weights = self._nodes(1)
        with np.errstate(all="ignore"):
            return _log_sum(log_weights + self._log_gaps(log_w))

    def _log_central(self, order: int) -> tuple[float, float]:
        """The sign and the log size of E[(gap / mean - 1)^order]."""
        log_w, log_weights = self._nodes(order)
        with np.errstate(all="ignore"):
            excess = self._log_gaps(log_w) - self._log_mean()
            terms = log_weights + order * (np.maximum(excess, 0) + np.log(-np.expm1(-np.abs(excess))))
            total = np.sign(excess) ** order @ np.exp(terms - terms.max())
            return np.sign(total), np.log(abs(total)) + terms.max()


def _log_sum(terms: Floats) -> float:
    top = terms.max()
    return top + np.log(np.exp(terms - top).sum()) if np.isfinite(top) else top
