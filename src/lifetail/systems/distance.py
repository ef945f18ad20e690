"""The largest gap between two distribution functions."""

import numpy as np

from lifetail.laws import Law

_LOG_TAILS = -np.logaddexp(0.0, np.linspace(0.0, 6.0, 60) ** 2)
_PEAKS, _ZOOMS = 4, 5
_STEPS = np.linspace(0.0, 1.0, 17)


def largest_distance(exact: Law, approximate: Law) -> float:
    """sup |F - G|: a grid of both laws' quantiles, refined around its highest peaks."""
    landmarks = [
        values
        for law in (exact, approximate)
        for values in (law.inverse_logcdf(_LOG_TAILS), law.inverse_logsf(_LOG_TAILS), law.support())
    ]
    x = np.unique(np.concatenate(landmarks))
    x = x[np.abs(x) < 1e307]
    gap = np.pad(np.abs(exact.cdf(x) - approximate.cdf(x)), 1)
    is_peak = (gap[1:-1] >= gap[:-2]) & (gap[1:-1] >= gap[2:])
    peaks = np.argsort(gap[1:-1] * is_peak)[-_PEAKS:]
    # Two neighbours on each side, as the two grids may put a pair of points on the same spot.
    low, high = x[np.maximum(peaks - 2, 0)], x[np.minimum(peaks + 2, x.size - 1)]
    largest, rows = gap.max(), np.arange(peaks.size)
    for _ in range(_ZOOMS):
        x = low[:, None] + (high - low)[:, None] * _STEPS
        gap = np.abs(exact.cdf(x) - approximate.cdf(x))
        best, largest = gap.argmax(axis=1), max(largest, gap.max())
        low, high = x[rows, np.maximum(best - 1, 0)], x[rows, np.minimum(best + 1, _STEPS.size - 1)]
    return float(largest)
