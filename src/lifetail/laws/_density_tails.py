"""A far tail as the integral of the density."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats

# A double-exponential rule for u on the whole line.
_T = np.arange(-128, 177) / 32.0
_U = 0.5 * math.pi * np.sinh(_T)
_LOG_WEIGHTS = np.log(0.5 * math.pi * np.cosh(_T) / 32.0)
#: Below this a density is subnormal, and its logarithm may come from few digits.
_LOG_TINY = -708.0


def integrated_log_tail(
    logpdf: Callable[[Floats], Floats], x: Floats, median: float, end: float
) -> tuple[Floats, Floats]:
    """The log probability between each x and an end of the support, and its error; NaN if there is none."""
    start = x[:, None]
    with np.errstate(all="ignore"):
        height = logpdf(start)
        if math.isfinite(end):
            points = end + (start - end) / (1.0 + np.exp(2.0 * _U))
            log_slopes = np.log(0.5 * np.abs(start - end)) - 2.0 * np.log(np.cosh(_U))
        else:
            step = 1e-3 * (start - median)
            decay_length = step / np.abs(logpdf(start - step) - height)
            points = start + decay_length * np.exp(_U)
            log_slopes = np.log(np.abs(decay_length)) + _U
        heights = logpdf(points)
        terms = heights + log_slopes + _LOG_WEIGHTS
        terms[~np.isfinite(terms)] = -np.inf
        peak = terms.max(axis=1)
        shares = np.exp(terms - peak[:, None])
        total = shares.sum(axis=1)
        log_tail = peak + np.log(total)
        rule = np.abs(2.0 * shares[:, ::2].sum(axis=1) / total - 1.0)
        rounding = np.spacing(np.abs(x)) * np.exp(height[:, 0] - log_tail) + 1e-15 * np.abs(log_tail)
        if math.isfinite(end):  # an infinite density can hold much of the tail within one rounding of the end
            last = np.nextafter(end, median)
            rounding += 100.0 * np.exp(logpdf(np.array([last])) + np.log(abs(last - end)) - log_tail)
        underflows = ~((heights < _LOG_TINY - 40.0) & np.isfinite(heights)).any(axis=1)
        subnormal = underflows * (shares * (heights < _LOG_TINY)).sum(axis=1) / total
        return log_tail, rule + rounding + subnormal
