"""The highest point of a density that has no formula for it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Sequence

    from lifetail._types import Floats
    from lifetail.laws.base import Law

_PEAKS_REFINED = 8
_MAX_ZOOMS = 40


def highest_density(law: Law, candidates: Sequence[float] = ()) -> float:
    """Scans quantiles, which crowd where the density is high, and zooms in on the best few peaks."""
    log_p = np.concatenate([-np.geomspace(700.0, 6.0, 40), np.log(np.arange(1, 129) / 256)])
    x = np.concatenate([law.inverse_logcdf(log_p), law.inverse_logsf(log_p), law.support(), candidates])
    x = np.unique(x[np.isfinite(x)])
    if x.size == 0:
        return law.median()
    height = _heights(law, x)
    padded = np.concatenate([[-np.inf], height, [-np.inf]])
    peaks = np.flatnonzero((height >= padded[:-2]) & (height >= padded[2:]))
    peaks = peaks[np.argsort(-height[peaks], kind="stable")[:_PEAKS_REFINED]]
    with np.errstate(all="ignore"):
        tops = np.array([_zoom(law, x, height, peak) for peak in peaks.tolist()])
    return float(tops[np.argmax(_heights(law, tops))])


def _heights(law: Law, x: Floats) -> Floats:
    return np.fmax(law.logpdf(x), -np.inf)


def _zoom(law: Law, x: Floats, height: Floats, best: int) -> float:
    for _ in range(_MAX_ZOOMS):
        around = [max(best - 1, 0), best, min(best + 1, x.size - 1)]
        low, top, high = x[around]
        drop = height[best] - height[around].min()
        if height[best] == np.inf or not drop > 1e-15 or not np.nextafter(low, high) < high:
            break
        if low < top < high and drop < 1e-9 and (vertex := _smooth_vertex(law, top, high - low)) is not None:
            return vertex
        x = np.unique(np.concatenate([np.linspace(low, top, 9), np.linspace(top, high, 9)]))
        height = _heights(law, x)
        best = int(np.argmax(height))
    return min(x[height >= height[best] - 1e-15], key=lambda point: point not in law.support())


def _smooth_vertex(law: Law, x: float, step: float) -> float | None:
    """A flat top hides its place in the rounding of the heights; a parabola through its flanks does not."""
    height = _heights(law, x + step * np.arange(-2.0, 3.0))
    near, far = height[1] - 2 * height[2] + height[3], height[0] - 2 * height[2] + height[4]
    if not abs(far - 4 * near) < -1e-2 * near:
        return None
    slope = (8 * (height[3] - height[1]) - (height[4] - height[0])) / 12
    return x - step * slope / near if abs(slope) < -near else None
