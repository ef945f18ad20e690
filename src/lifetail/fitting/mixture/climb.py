"""Newton's method for a function of a mixture that need not be concave."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats
    from lifetail.fitting.mixture.space import Jet, Space

_MAX_STEPS = 200
#: A component that has narrowed by e^16 has collapsed; a weight of e^-45 has vanished.
_LOG_SPREAD_RANGE, _LOG_WEIGHT_RANGE = 16.0, 45.0


class Summit(NamedTuple):
    place: Floats
    value: float
    #: A strict local maximum, and not a point on a ridge or on the way to the edge.
    is_peak: bool
    has_collapsed: bool = False


def climb(space: Space, function: Callable[[Floats], Jet], place: Floats) -> Summit:
    """Call it with floating-point warnings off: trial steps may overflow."""
    jet, first_spreads = function(place), space.log_spreads(place)
    if not _is_finite(jet):
        return Summit(place, -math.inf, False)
    for _ in range(_MAX_STEPS):
        bends, axes = np.linalg.eigh(-jet.hessian)
        # Uphill along every axis, whichever way it curves, and at most one unit along each.
        step = axes @ np.clip(jet.gradient @ axes / np.maximum(np.abs(bends), 1e-300), -1.0, 1.0)
        if jet.gradient @ step < 1e-9:
            is_peak = bends[0] > max(1e-4, 1e-13 * bends[-1]) and np.abs(step).max() < 1e-3
            return Summit(space.moved(place, step) if is_peak else place, jet.value, bool(is_peak))
        for _ in range(25):
            trial = space.moved(place, step)
            ahead = function(trial)
            if ahead.value > jet.value - 1e-14 * abs(jet.value) and _is_finite(ahead):
                break
            step = step / 2
        else:
            break
        if np.array_equal(trial, place):
            return Summit(place, jet.value, bool(bends[0] > 1e-4 and jet.gradient @ step < 1e-3))
        place, jet = trial, ahead
        widening = space.log_spreads(place) - first_spreads
        if widening.min() < -_LOG_SPREAD_RANGE:
            return Summit(place, jet.value, False, has_collapsed=True)
        if widening.max() > _LOG_SPREAD_RANGE or np.ptp(place[:, 0]) > _LOG_WEIGHT_RANGE:
            break
    return Summit(place, jet.value, False)


def _is_finite(jet: Jet) -> bool:
    return math.isfinite(jet.value + jet.gradient.sum() + jet.hessian.sum())
