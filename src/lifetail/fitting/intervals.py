"""Checks a request for an interval, and hands it to its method."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._checks import as_choice, as_floats, require
from lifetail._inference import Interval, as_interval, tail_probabilities
from lifetail.errors import DataError
from lifetail.fitting import methods
from lifetail.fitting.families import model_of
from lifetail.fitting.targets import Target

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lifetail.fitting.result import Fit

MAX_TARGETS = 10_000
MAX_PERIOD = 1e12
_LAWS_OF_MINIMA = ("GumbelMin", "GEVMin", "GPDMin")


def interval(
    fit: Fit, kind: Any, at: Any, level: float, method: str, side: str, options: dict[str, Any]
) -> Interval:
    tails = tail_probabilities(level, side)
    bounds_of = methods.load(methods.INTERVALS, as_choice(method, "method", methods.INTERVALS), options)
    targets, shape = _targets(fit, kind, at)
    if kind == "parameter" and at in fit.fixed:
        raise DataError(f"{at} was fixed at {fit.fixed[at]:g}, so it has no interval")
    notes: tuple[str, ...] = ()
    if fit.n_params == 0:
        bounds = [[target.of(fit.law)] for target in targets]
    elif method in ("bootstrap", "pivot"):  # their targets share one set of draws
        bounds, notes = bounds_of(fit, targets, tails, **options)
    else:
        bounds = [bounds_of(fit, target, tails, **options) for target in targets]
    lowest, highest = limits(fit, kind, at)
    ends = [
        as_interval([min(max(x, lowest), highest) for x in pair], side, lowest, highest) for pair in bounds
    ]
    if not shape:
        return Interval(ends[0], notes)
    low, high = np.reshape(ends, (-1, 2)).T
    return Interval((low.reshape(shape), high.reshape(shape)), notes)


def _targets(fit: Fit, kind: Any, at: Any) -> tuple[list[Target], tuple[int, ...]]:
    if kind == "parameter":
        return [Target(kind, as_choice(at, "name", fit.stderr))], ()
    if kind == "quantile":
        values = as_floats(at, "p")
        require((values > 0) & (values < 1), values, "p", "strictly between 0 and 1")
    else:
        values = as_floats(at, "t")
        require(~np.isnan(values), values, "t", "a number")
    if values.size > MAX_TARGETS:
        raise DataError(f"{values.size:,} intervals were asked for; the limit is {MAX_TARGETS:,} a call")
    return [Target(kind, value) for value in values.ravel().tolist()], values.shape


def limits(fit: Fit, kind: str, at: Any) -> tuple[float, float]:
    """The range that a quantity has whatever the data."""
    model = model_of(type(fit.law))
    if kind == "parameter":
        return 0.0 if model.links[at].positive else -math.inf, math.inf
    return (0.0, 1.0) if kind == "sf" else model.axis_given(fit.fixed)[:2]


def return_probability(fit: Fit, period: ArrayLike) -> tuple[Any, bool]:
    """The chance of passing the return level in one observation, and whether it is passed downwards."""
    periods = as_floats(period, "period")
    require((periods > 1) & (periods <= MAX_PERIOD), periods, "period", f"above 1 and at most {MAX_PERIOD:g}")
    return 1 / periods, type(fit.law).__name__ in _LAWS_OF_MINIMA
