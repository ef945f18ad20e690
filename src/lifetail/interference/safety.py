"""Safety factors, and what they guarantee whatever the laws (Mirshawka 4.32 to 4.44)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lifetail._checks import as_choice, as_finite, as_fraction, as_positive
from lifetail._result import Result, table, with_notes
from lifetail.errors import DataError
from lifetail.interference.integration import by_quadrature
from lifetail.interference.model import as_model
from lifetail.interference.result import probability_text

if TYPE_CHECKING:
    from lifetail.laws.base import Law

#: Above this coefficient of variation of the stress, the Taylor moments of the ratio are poor.
_TAYLOR_LIMIT = 0.3


@dataclass(frozen=True, repr=False, eq=False)
class SafetyFactors(Result):
    """The safety factor strength / stress of independent laws, with lower bounds on the reliability.

    Attributes
    ----------
    central_factor : float
        Mean strength over mean stress.
    stress_cv, strength_cv : float
        Standard deviation over mean.
    mean_factor, factor_cv : float
        The mean of the ratio and its coefficient of variation, by Taylor's series (4.35, 4.42).
    bound : float
        The lower bound on the reliability from those two (4.44). It is as approximate as they are.
    second_order_bound : float
        The same with more terms of the series (4.37, 4.38); NaN where they give a negative variance.
    margin_bound : float
        Cantelli's bound on strength - stress. It needs no series, so it holds for any laws.
    reliability, failure_probability : float
        The exact values for the given laws.
    """

    central_factor: float
    bound: float
    reliability: float
    failure_probability: float
    stress_cv: float
    strength_cv: float
    mean_factor: float
    factor_cv: float
    second_order_bound: float
    margin_bound: float
    notes: tuple[str, ...]

    def summary(self) -> str:
        failure = self.failure_probability
        rows = [
            ("Central safety factor (mean strength / mean stress)", self.central_factor),
            ("Mean of strength / stress, approximately", self.mean_factor),
            ("Coefficient of variation of the stress", self.stress_cv),
            ("Coefficient of variation of the strength", self.strength_cv),
            ("Reliability for any laws, approximately at least", self.bound),
            ("Reliability for any laws, strictly at least", self.margin_bound),
            (
                "Reliability for these laws",
                probability_text(math.log1p(-failure)) if failure < 0.5 else self.reliability,
            ),
            ("Failure probability for these laws", failure),
        ]
        return with_notes(table(rows), self.notes)


def safety_factors(*, stress: Law, strength: Law) -> SafetyFactors:
    """Safety factors and distribution-free bounds, beside the exact reliability.

    The laws are independent, and each needs a positive mean and a finite variance.
    """
    model = as_model(stress, strength, None, 1, 1)
    stress_mean, stress_cv = _mean_and_cv(model.stress, "stress")
    strength_mean, strength_cv = _mean_and_cv(model.strength, "strength")
    central = strength_mean / stress_mean
    growth = 1.0 + stress_cv * stress_cv
    spread = math.hypot(stress_cv, strength_cv)
    exact = by_quadrature(model)
    notes = list(exact.notes)
    if stress_cv > _TAYLOR_LIMIT:
        notes.append("The stress varies too much for the Taylor series; of the bounds, trust margin_bound.")
    return SafetyFactors(
        central_factor=central,
        bound=_cantelli(central * growth - 1.0, central * spread),
        reliability=math.exp(exact.log_reliability),
        failure_probability=math.exp(exact.log_failure),
        stress_cv=stress_cv,
        strength_cv=strength_cv,
        mean_factor=central * growth,
        factor_cv=spread / growth,
        second_order_bound=_cantelli(central * growth - 1.0, central * _spread(stress_cv, strength_cv)),
        margin_bound=_cantelli(central - 1.0, math.hypot(central * strength_cv, stress_cv)),
        notes=tuple(notes),
    )


def reliability_bound(mean_factor: float, *, cv: float) -> float:
    """The least reliability of any safety factor with this mean and coefficient of variation (4.32)."""
    mean = as_positive(mean_factor, "mean_factor")
    return _cantelli(1.0 - 1.0 / mean, _as_cv(cv, "cv"))


def required_mean_factor(reliability: float, *, cv: float) -> float:
    """The mean safety factor that assures a reliability for any law (4.33); infinite if none does."""
    return _required(reliability, 1.0, _as_cv(cv, "cv"))


def required_central_factor(
    reliability: float, *, stress_cv: float, strength_cv: float, order: int = 1
) -> float:
    """The ratio of the means at which the bound reaches a reliability; infinite if it never does.

    ``order=1`` inverts ``SafetyFactors.bound`` (4.40), and ``order=2`` its ``second_order_bound`` (4.39).
    """
    of_stress, of_strength = _as_cv(stress_cv, "stress_cv"), _as_cv(strength_cv, "strength_cv")
    first_order = as_choice(order, "order", (1, 2)) == 1
    spread = math.hypot(of_stress, of_strength) if first_order else _spread(of_stress, of_strength)
    if math.isnan(spread):
        raise DataError(f"stress_cv is {of_stress}, at which the series of order 2 has a negative variance")
    return _required(reliability, 1.0 + of_stress * of_stress, spread)


def _cantelli(margin: float, deviation: float) -> float:
    """margin^2 / (margin^2 + deviation^2), the least chance that a variable of this mean is positive."""
    if margin <= 0.0:
        return 0.0
    ratio = deviation / margin
    return 1.0 / (1.0 + ratio * ratio)


def _required(reliability: float, growth: float, spread: float) -> float:
    wanted = as_fraction(reliability, "reliability")
    slack = growth - spread * math.sqrt(wanted / (1.0 - wanted))
    return 1.0 / slack if slack > 0.0 else math.inf


def _spread(stress_cv: float, strength_cv: float) -> float:
    """The root in (4.37), multiplied out so that nothing cancels."""
    a, b = strength_cv * strength_cv, stress_cv * stress_cv
    variance = a + b * (1.0 + 3.0 * a - b)
    return math.sqrt(variance) if variance >= 0.0 else math.nan


def _as_cv(value: float, name: str) -> float:
    cv = as_finite(value, name)
    if cv < 0.0:
        raise DataError(f"{name} is {cv}; a coefficient of variation cannot be negative")
    return cv


def _mean_and_cv(law: Law, name: str) -> tuple[float, float]:
    mean, std = law.mean(), law.std()
    if not (0.0 < mean < math.inf and std < math.inf):
        raise DataError(
            f"the {name} has the mean {mean:.6g} and the standard deviation {std:.6g}; a safety factor needs "
            "a positive mean and a finite variance, but stress_strength does not"
        )
    return mean, std / mean
