"""The strongest of k extreme-value strengths against one stress, through H (Lima 4.7 to 4.18, 4.2.3).

GEV laws and, on the logarithmic axis, p-max laws are Fréchet, reversed Weibull or Gumbel laws, and so is
the maximum of k. So the formulas of those three serve for all.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from lifetail import laws
from lifetail.errors import DataError
from lifetail.interference.axes import Placed, as_placed, from_its_end, on_log_axis
from lifetail.interference.integration import PROMISED, by_quadrature, shortfall
from lifetail.interference.model import Answer, Model
from lifetail.special import log_extreme_h

_LINEAR = (laws.Frechet, laws.ReversedWeibull, laws.Gumbel, laws.GEV)
_POSITIVE = (laws.LogFrechet, laws.LogWeibull, laws.StandardFrechet)
_NEGATIVE = (laws.InverseLogFrechet, laws.InverseLogWeibull, laws.StandardWeibull)


def by_closed_form(model: Model) -> Answer:
    if model.s != 1:
        raise DataError(
            f"s is {model.s}, but the closed forms are for s=1, the strongest of k; their alternating sum "
            "for other s cancels, so use method='quadrature'"
        )
    if model.copula is not None and model.copula.tau != 0.0:
        raise DataError("the closed forms assume independence; with a copula use method='quadrature'")
    stress, strength = _on_common_axis(model)
    if stress.family is not strength.family:
        return _instead(model, "H has no form for tails of different types")
    forms = [_below(strength, model.k, stress, 1), _below(stress, 1, strength, model.k)]
    # Each form keeps its digits where it is the smaller probability; its complement may lose them.
    answers = [_as_answer(*form, is_failure=index == 0) for index, form in enumerate(forms) if form]
    usable = [answer for answer in answers if shortfall(answer[:3]) <= PROMISED]
    if not usable:
        return _instead(model, "The form in H loses its digits or overflows here")
    return min(usable, key=lambda answer: answer.uncertainty)


def _instead(model: Model, reason: str) -> Answer:
    answer = by_quadrature(model)
    return answer._replace(notes=(f"{reason}, so quadrature was used.", *answer.notes))


def _on_common_axis(model: Model) -> tuple[Placed, Placed]:
    pair = model.stress, model.strength
    if all(type(law) in _LINEAR for law in pair):
        return _linear(model.stress), _linear(model.strength)
    if any(all(type(law) in group for law in pair) for group in (_POSITIVE, _NEGATIVE)):
        stress, strength = map(on_log_axis, pair)
        if stress and strength:
            return stress, strength
    raise DataError(
        f"there is no closed form for {type(model.stress).__name__} against {type(model.strength).__name__}; "
        "it needs two Frechet, ReversedWeibull, Gumbel or GEV laws, or two p-max laws of one sign. "
        "Use method='quadrature'"
    )


def _linear(law: laws.Law) -> Placed:
    placed = from_its_end(law) or as_placed(law)
    return placed._replace(family=laws.Gumbel) if placed.family is laws.GEV else placed


def _below(x: Placed, x_copies: int, y: Placed, y_copies: int) -> tuple[float, float] | None:
    """log P(max of the x <= max of the y) and its error; None on the wrong side of the condition.

    With v = -log cdf of the larger, the probability is the integral of e^-v times the cdf of the smaller.
    """
    # NumPy's scalars overflow to infinity, where Python's would raise.
    gap: Any = np.float64(y.distance_from(x.loc))
    with np.errstate(all="ignore"):
        gap /= x.arguments["scale"]
        ratio: Any = np.float64(y.arguments["scale"]) / x.arguments["scale"]
        if x.family is laws.Gumbel:
            a2, a3, a4, a5 = x_copies * np.exp(-gap - ratio * math.log(y_copies)), ratio, 0.0, 1.0
            sensitivity = 1.0 + abs(gap) + ratio * math.log(y_copies)
        else:
            sign = -1.0 if x.family is laws.Frechet else 1.0
            a3, a5 = sign / y.arguments["shape"], sign * x.arguments["shape"]
            factor = np.float64(x_copies) ** (1.0 / a5)
            a2, a4 = factor * ratio * np.float64(y_copies) ** -a3, -sign * factor * gap
            sensitivity = 1.0 + abs(a5)
        if not (1e-300 < a2 < 1e300 and 0.0 <= a4 < 1e300):
            return None
        log_h = float(log_extreme_h(1.0, a2, a3, a4, a5, 0.0))
    return log_h, max(1.0, -log_h) * (1e-13 + 2.0 * sys.float_info.epsilon * float(sensitivity))


def _as_answer(log_h: float, error: float, *, is_failure: bool) -> Answer:
    if not -math.inf < log_h < 0.0:
        return Answer(math.nan, math.nan, math.inf)
    rest = -math.expm1(log_h)
    log_rest = math.log(rest) if rest < 0.5 else math.log1p(-math.exp(log_h))
    uncertainty = error * max(1.0, math.exp(log_h) / rest)
    logs = (log_h, log_rest) if is_failure else (log_rest, log_h)
    return Answer(*logs, uncertainty, "closed_form")
