"""Bootstrap-t pivots, for the families that are of location and scale on the engine's axis.

For complete and type II samples these pivots have one law whatever the truth, so the parametric
interval is exact up to its simulation error.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail.fitting import outcome as code
from lifetail.fitting.charts import Bent
from lifetail.fitting.scores import Scores

if TYPE_CHECKING:
    from lifetail._types import Floats
    from lifetail.fitting.model import Model
    from lifetail.fitting.targets import Target


def applies(model: Model, fixed: Any) -> bool:
    return isinstance(model.chart, Bent) and "xi" not in model.links and "rate" not in fixed


def estimate_and_error(model: Model, outcomes: Floats, target: Target) -> tuple[Floats, Floats]:
    """The target on its working scale, and its standard error, for each outcome."""
    point = list(outcomes[:, code.POINT].T)
    covariance = outcomes[:, code.COVARIANCE :].reshape(-1, 3, 3)
    scale, position = point[code.SLOPE], point[code.POSITION]
    if target.kind == "parameter" or model.chart.standard == "exponential":
        index = list(model.links).index(target.value) if target.kind == "parameter" else 0
        value, gradient = model.working(point)[index], model.gradients(point)[index]
    elif target.kind == "quantile":
        z = Scores(model).from_cdf(target.value)
        value, gradient = position + z * scale, ((code.SLOPE, -z * scale), (code.POSITION, scale))
    else:
        value = (model.axis.onto(target.value) - position) / scale
        gradient = ((code.SLOPE, value), (code.POSITION, -1.0))
    size = np.abs(gradient[-1][1]) + np.abs(gradient[0][1])  # keeps the squares in range
    variance = sum(a / size * (b / size) * covariance[:, i, j] for i, a in gradient for j, b in gradient)
    return value, size * np.sqrt(variance)


def natural(model: Model, target: Target, working: float) -> float:
    if target.kind == "parameter":
        return model.links[target.value].natural(working)
    if model.chart.standard == "exponential":
        from lifetail.laws.exponential import Exponential

        return target.of(Exponential(np.exp(np.clip(working, -700, 700))))
    return model.axis.back(working) if target.kind == "quantile" else Scores(model).sf(working)


def rises(model: Model, target: Target) -> bool:
    """Whether the target rises with its working value."""
    if target.kind == "parameter" or model.chart.standard == "exponential":
        return True
    return (target.kind == "quantile") != model.axis.mirrored
