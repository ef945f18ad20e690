"""How long a life test takes, and what stopping it early saves (Mirshawka 3.3)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lifetail._checks import as_count
from lifetail._result import Result
from lifetail.errors import DataError
from lifetail.laws import Exponential, Rayleigh, Weibull, Weibull3
from lifetail.lifetest.axis import family_form, saturating_exp
from lifetail.lifetest.log_grid import log_sum_exp, order_rule
from lifetail.lifetest.scheme import MAX_FAILURES, MAX_UNITS

if TYPE_CHECKING:
    from lifetail.laws import Law

SMALLEST_SHAPE = 1e-3


@dataclass(frozen=True, repr=False, eq=False)
class TimeSaved(Result):
    """A test of ``n`` units that stops at the ``r``-th failure, against two that run to the end.

    Attributes
    ----------
    duration : float
        Its expected length.
    saved : float
        The share of the time saved against testing only ``r`` units: 1 - ``ratio``.
    ratio, median_ratio : float
        Its expected and its median length, over those of testing only ``r`` units.
    duration_of_r_units, duration_of_n_units : float
        The expected time for all of ``r`` units to fail, and for all of ``n``.
    """

    duration: float
    saved: float
    ratio: float
    median_ratio: float
    duration_of_r_units: float
    duration_of_n_units: float
    notes: tuple[str, ...] = ()


def expected_duration(law: Law, n: int, r: int | None = None) -> float:
    """The expected time to the ``r``-th failure among ``n`` units; by default, to the last.

    Parameters
    ----------
    law : Weibull, Weibull3, Exponential or Rayleigh
        For another law, take the mean of ``lifetail.systems.order_statistic(law, r, n)``.
    n, r : int

    Examples
    --------
    >>> round(expected_duration(Exponential(100), 4, 2), 6)
    58.333333
    """
    shape, log_scale, loc = _weibull_terms(law)
    n, r = _as_plan(n, r)
    return loc + saturating_exp(log_scale + _log_mean(shape, n, r))


def time_saved(law: Law, n: int, r: int) -> TimeSaved:
    """What it saves to put ``n`` units on test when ``r`` failures are wanted.

    Parameters
    ----------
    law : Weibull, Weibull3, Exponential or Rayleigh
    n, r : int
    """
    shape, log_scale, loc = _weibull_terms(law)
    n, r = _as_plan(n, r)
    means = [log_scale + _log_mean(shape, units, failures) for units, failures in ((n, r), (r, r), (n, n))]
    medians = [log_scale + _log_median_hazard(units, r) / shape for units in (n, r)]
    if loc < 0:
        raise DataError(f"loc is {loc}; a ratio of durations needs lives that cannot be negative")
    ratio, median_ratio = _ratio(loc, means[0], means[1]), _ratio(loc, medians[0], medians[1])
    duration, of_r, of_n = (loc + saturating_exp(mean) for mean in means)
    return TimeSaved(duration, 1 - ratio, ratio, median_ratio, of_r, of_n)


def _as_plan(n: int, r: int | None) -> tuple[int, int]:
    n = as_count(n, "n", maximum=MAX_UNITS)
    r = n if r is None else as_count(r, "r")
    if r > n:
        raise DataError(f"r is {r}, but only n = {n} units are on test")
    return n, r if r == n else as_count(r, "r", maximum=MAX_FAILURES)


def _weibull_terms(law: Law) -> tuple[float, float, float]:
    """The shape, the log scale and the threshold of the same law as a Weibull3."""
    if type(law) not in (Weibull, Weibull3, Exponential, Rayleigh):
        raise DataError(
            f"law is a {type(law).__name__}; give a Weibull, Weibull3, Exponential or Rayleigh with its "
            "parameters, or use lifetail.systems.order_statistic(law, r, n).mean()"
        )
    form, loc = family_form(type(law), {name: value for name, value in law.params.items() if name != "scale"})
    shape = form.slope or math.nan
    if shape < SMALLEST_SHAPE:
        raise DataError(f"shape is {shape}; the limit for a duration is {SMALLEST_SHAPE}")
    return shape, math.log(law.params["scale"]) - form.log_hazard_at_scale / shape, loc


def _log_mean(shape: float, n: int, r: int) -> float:
    """At unit scale the time is E^(1 / shape), for the exponential order statistic E."""
    nodes, log_weights = order_rule(r, n, 40.0, 1 / shape)
    return log_sum_exp(log_weights + nodes / shape)


def _log_median_hazard(n: int, r: int) -> float:
    from scipy.special import betaincinv

    if 2 * r <= n:
        return math.log(-math.log1p(-betaincinv(r, n - r + 1, 0.5)))
    return math.log(-math.log(betaincinv(n - r + 1, r, 0.5)))


def _ratio(loc: float, log_shorter: float, log_longer: float) -> float:
    """(loc + shorter) / (loc + longer), where either may overflow."""
    log_loc = math.log(loc) if loc else -math.inf
    start, shorter, longer = (
        math.exp(x - max(log_loc, log_longer)) for x in (log_loc, log_shorter, log_longer)
    )
    return (start + shorter) / (start + longer)
