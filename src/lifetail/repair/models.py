"""Each model as limits on one likelihood, that of the Weibull process with the mixed recursion."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from lifetail._core.kijima.likelihood import Likelihood

if TYPE_CHECKING:
    from collections.abc import Mapping

    from lifetail.data.repair import RepairHistory

MODELS = {
    "hpp": "homogeneous Poisson process",
    "renewal": "Weibull renewal process",
    "nhpp": "power-law Poisson process",
    "kijima1": "Kijima type I model",
    "kijima2": "Kijima type II model",
    "mixed": "mixed Kijima model",
}
#: Half the 95% point of chi-squared with one degree of freedom: the data cannot tell apart what is closer.
CLOSE = 1.92
#: Positions in a solution of the kernel. The weights follow q.
LOGLIK, LOG_SCALE, SHAPE, Q, WEIGHTS = range(5)


class Limits(NamedTuple):
    """NaN stands for a parameter that is estimated."""

    log_scale: float
    shape: float
    q_low: float
    q_high: float
    mix: tuple[float, ...]

    def holding(self, position: int, value: float) -> Limits:
        """With the parameter at this position of a solution held at the value."""
        if position == Q:
            return self._replace(q_low=value, q_high=value)
        if position < Q:
            return self._replace(log_scale=value) if position == LOG_SCALE else self._replace(shape=value)
        kind = position - WEIGHTS
        return self._replace(mix=(*self.mix[:kind], value, *self.mix[kind + 1 :]))

    def free_positions(self) -> list[int]:
        q = self.q_low if self.q_low == self.q_high else math.nan
        values = (self.log_scale, self.shape, q, *self.mix)
        return [position for position, value in enumerate(values, LOG_SCALE) if math.isnan(value)]

    def has_free_weights(self) -> bool:
        return any(map(math.isnan, self.mix))


def weight_names(model: str, history: RepairHistory) -> tuple[str, ...]:
    if model != "mixed":
        return ()
    return tuple(f"mix[{kind}]" for kind in history.kinds) or ("mix",)


def limits_of(
    model: str, history: RepairHistory, q_bounds: tuple[float, float], fixed_mix: Mapping[str, float]
) -> Limits:
    q_low, q_high = {"hpp": (0.0, 0.0), "renewal": (0.0, 0.0), "nhpp": (1.0, 1.0)}.get(model, q_bounds)
    mix = tuple(fixed_mix.get(name, math.nan) for name in weight_names(model, history))
    shape = 1.0 if model == "hpp" else math.nan
    return Limits(math.nan, shape, q_low, q_high, mix or (0.0 if model == "kijima2" else 1.0,))


def likelihood_of(history: RepairHistory, n_weights: int, resolution: float | None) -> Likelihood:
    """With one weight, it applies to every kind."""
    kind = history.kind_index if n_weights > 1 else None
    return Likelihood(
        history.gaps, history.failed, kind, history.offsets, history.n_units, n_weights, resolution or 0.0
    )
