"""A SciPy distribution's functions, made to keep the promises of a law kernel."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats

#: A ladder's rungs lie 2^k from the median, or 2^-k from a finite end.
_RUNGS = np.concatenate([np.arange(-4.0, 4.0, 0.5), np.geomspace(4.0, 1000.0, 32)])


class ScipyFunctions:
    """Wraps a frozen distribution, or one of SciPy's newer random variables."""

    def __init__(self, source: Any) -> None:
        self.source = source
        self.is_frozen = hasattr(source, "logsf")
        self.low, self.high = map(float, source.support())

    def method(self, frozen_name: str, new_name: str) -> Callable[..., Any]:
        return getattr(self.source, frozen_name if self.is_frozen else new_name)

    def logpdf(self, x: Floats) -> Floats:
        inside = np.isfinite(x) & (x >= self.low) & (x <= self.high)
        result = _evaluate(self.source.logpdf, x, inside, np.where(np.isnan(x), np.nan, -np.inf))
        if (undefined := np.isnan(result) & inside).any():
            result[undefined & ((x <= self._ladders[0][0][-1]) | (x >= self._ladders[1][0][-1]))] = -np.inf
        return result

    def log_tail(self, upper: bool, x: Floats) -> Floats:
        """The smaller tail comes from SciPy, and the larger from that: SciPy's own may round to log 1."""
        first, last = self._ladders[0][0][-1], self._ladders[1][0][-1]
        above = x > self._quartiles[1]
        small = np.where(np.isnan(x), np.nan, -np.inf)
        _evaluate(self.source.logcdf, x, ~above & (x > first), small)
        _evaluate(self.method("logsf", "logccdf"), x, above & (x < last), small)
        with np.errstate(all="ignore"):
            return np.where(above == upper, small, np.log1p(-np.exp(small)) + 0.0)

    def bracket(self, upper: bool, log_p: Floats) -> tuple[Floats, Floats]:
        rungs, log_tails = self._ladders[upper]
        outer = np.clip(np.searchsorted(-log_tails, -log_p), 1, rungs.size - 1)
        return (rungs[outer - 1], rungs[outer]) if upper else (rungs[outer], rungs[outer - 1])

    def tail_index(self, upper: bool) -> float:
        """From the slope of the log density, which SciPy gets right further out than the tails."""
        if math.isfinite(self.high if upper else self.low):
            return math.inf
        with np.errstate(all="ignore"):
            distances = (self._quartiles[2] - self._quartiles[0]) * 1e4 ** np.arange(1.0, 13.0)
            heights = self.logpdf(self._quartiles[1] + (distances if upper else -distances))
        heights = heights[heights > -700.0]
        return (
            round(float(heights[-2] - heights[-1]) / math.log(1e4) - 1.0, 6) if heights.size > 1 else math.inf
        )

    @cached_property
    def _quartiles(self) -> Floats:
        with np.errstate(all="ignore"):
            return self.method("ppf", "icdf")(np.array([0.25, 0.5, 0.75]))

    @cached_property
    def _ladders(self) -> list[tuple[Floats, Floats]]:
        return [self._ladder(upper) for upper in (False, True)]

    def _ladder(self, upper: bool) -> tuple[Floats, Floats]:
        """Points from the middle outwards, with their log tails. At the last, the tail is taken to be 0.

        That is the end of the support, or the first point at which SciPy's tail vanishes, rises or is NaN.
        """
        inner, median, outer = self._quartiles if upper else self._quartiles[::-1]
        end = self.high if upper else self.low
        with np.errstate(all="ignore"):
            if math.isfinite(end):
                rungs = end + (median - end) * 2.0 ** -_RUNGS[_RUNGS >= 0]
            else:
                rungs = median + (outer - inner) * 2.0**_RUNGS
        rungs = np.concatenate([[inner], rungs[np.isfinite(rungs) & (rungs != end)], [end]])
        log_tails = np.full(rungs.size, -np.inf)
        tail = self.method("logsf", "logccdf") if upper else self.source.logcdf
        # A few at a time, so that SciPy is not asked about points far beyond the last that it can answer.
        for start in range(0, rungs.size - 1, 4):
            stop = min(start + 4, rungs.size - 1)
            with np.errstate(all="ignore"):
                log_tails[start:stop] = tail(rungs[start:stop])
                sound = (np.diff(log_tails[:stop]) <= 1e-9) & np.isfinite(log_tails[1:stop])
            if not sound.all():
                count = int(np.argmin(sound)) + 1
                return rungs[: count + 1], np.append(log_tails[:count], -np.inf)
        return rungs, log_tails


def _evaluate(function: Callable[[Floats], Any], x: Floats, where: Any, out: Floats) -> Floats:
    if where.any():
        with np.errstate(all="ignore"):
            out[where] = function(x[where])
    return out
