"""Bootstraps of a stress-strength fit: from the fitted model, or from the data (Lima, Algorithm 3.2.1)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifetail._checks import as_choice, as_count
from lifetail._inference import as_interval, normal_quantile, tail_probabilities
from lifetail._parallel import MAX_REPLICATES, chunk_size, run_replicates
from lifetail._result import Result, read_only
from lifetail.errors import ConvergenceError, DataError, NoMaximumError
from lifetail.fitting import fit_many
from lifetail.interference.dependence import fit_dependence
from lifetail.interference.integration import many_by_quadrature
from lifetail.interference.model import Answer, Model
from lifetail.interference.observations import Observations, resampled

if TYPE_CHECKING:
    from lifetail._types import Floats, Seed, Side, Workers
    from lifetail.laws.base import Law

QUANTITIES = ("reliability", "failure_probability")
METHODS = ("bootstrap", "percentile")


class Recipe(NamedTuple):
    """The data, and how they were fitted."""

    data: Observations
    fitted: Model
    log_odds: float
    method: str
    copula_choice: str | None
    criterion: str


@dataclass(frozen=True, repr=False, eq=False)
class StressStrengthBootstrap(Result):
    """The estimates from resampled data.

    Attributes
    ----------
    method : str
    replicates, failed : int
        The resamples drawn, and those of them that have no estimate.
    bias : float
        Efron's correction: the normal score of the estimate among the resamples. 0 for "percentile".
    log_odds : ndarray
        log(reliability / failure probability) of the others, in rising order.
    """

    method: str
    replicates: int
    failed: int
    bias: float
    log_odds: Floats
    notes: tuple[str, ...]

    def interval(
        self, name: str = "reliability", *, level: float = 0.95, side: Side = "both"
    ) -> tuple[float, float]:
        """The interval for "reliability" or "failure_probability", as (low, high)."""
        sign = 1.0 if as_choice(name, "name", QUANTITIES) == "reliability" else -1.0
        log_odds = self.log_odds if sign > 0.0 else -self.log_odds[::-1]
        ranks = [self._rank(tail, sign * self.bias) for tail in tail_probabilities(level, side)]
        return as_interval([_probability(log_odds[rank - 1]) for rank in ranks], side, 0.0, 1.0)

    def _rank(self, tail: float, bias: float) -> int:
        """Rounded outwards, so that few replicates do not narrow the interval."""
        count = self.log_odds.size
        needed = math.ceil(1.0 / min(tail, 1.0 - tail) - 1.0 - 1e-6)
        if count < needed:
            raise DataError(
                f"{count:,} replicates with an estimate are too few for this level; it needs {needed:,}"
            )
        place = (count + 1) * NormalDist().cdf(normal_quantile(tail) + 2.0 * bias)
        return min(max(math.floor(place + 1e-6) if tail < 0.5 else math.ceil(place - 1e-6), 1), count)


def run_bootstrap(
    recipe: Recipe, method: str, replicates: int, *, rng: Seed, workers: Workers, progress: bool
) -> StressStrengthBootstrap:
    replicates = as_count(replicates, "replicates", maximum=MAX_REPLICATES)
    chunk = chunk_size(recipe.data.stress.size + recipe.data.strength.size, budget=20_000, most=128)
    parametric = as_choice(method, "method", METHODS) == "bootstrap"
    work = partial(_refit, recipe, parametric)
    chunks = run_replicates(work, replicates, chunk=chunk, rng=rng, workers=workers, progress=progress)
    log_odds = np.concatenate(list(chunks))
    log_odds.sort()
    failed = replicates - log_odds.size
    if log_odds.size == 0:
        raise NoMaximumError(f"none of the {replicates:,} resamples has an estimate; fit a simpler family")
    note = f"{failed:,} of {replicates:,} resamples have no estimate and are left out of the interval."
    below = np.mean([np.searchsorted(log_odds, recipe.log_odds, side) for side in ("left", "right")])
    bias = normal_quantile(float(below + 0.5) / (log_odds.size + 1)) if parametric else 0.0
    return StressStrengthBootstrap(
        method, replicates, failed, bias, read_only(log_odds), (note,) if failed else ()
    )


def _probability(log_odds: float) -> float:
    odds = math.exp(-abs(log_odds))
    return (1.0 if log_odds > 0.0 else odds) / (1.0 + odds)


def _simulated(recipe: Recipe, generator: np.random.Generator, size: int) -> tuple[Floats, Floats]:
    stress, strength, copula, _, _ = recipe.fitted
    shapes = (size, recipe.data.stress.size), (size, recipe.data.strength.size)
    if copula is None:
        return stress.rvs(shapes[0], rng=generator), strength.rvs(shapes[1], rng=generator)
    pairs = copula.rvs(shapes[0], rng=generator)
    return stress.ppf(pairs[..., 0]), strength.ppf(pairs[..., 1])


def _refit(recipe: Recipe, parametric: bool, generator: np.random.Generator, size: int) -> Floats:
    stresses, strengths = (
        _simulated(recipe, generator, size) if parametric else resampled(recipe.data, generator, size)
    )
    stress_laws = _fitted_laws(type(recipe.fitted.stress), stresses, recipe.method)
    strength_laws = _fitted_laws(type(recipe.fitted.strength), strengths, recipe.method)
    models = []
    for stress, strength, x, y in zip(stress_laws, strength_laws, stresses, strengths, strict=True):
        if stress is None or strength is None:
            continue
        copula = None
        if recipe.copula_choice is not None:
            try:
                copula = fit_dependence(
                    recipe.copula_choice, recipe.criterion, (stress, x), (strength, y)
                ).best.copula
            except NoMaximumError:
                continue
        models.append(Model(stress, strength, copula, recipe.fitted.s, recipe.fitted.k))
    return np.array([answer.log_reliability - answer.log_failure for answer in _solvable(models)])


def _solvable(models: list[Model]) -> list[Answer]:
    try:
        return many_by_quadrature(models)
    except ConvergenceError:
        return [] if len(models) == 1 else [answer for model in models for answer in _solvable([model])]


def _fitted_laws(family: type[Law], samples: Floats, method: str) -> list[Law | None]:
    try:
        fits = fit_many(family, samples, method=method)
    except DataError:  # a simulated value has overflowed or underflowed
        if len(samples) == 1:
            return [None]
        return [law for sample in samples for law in _fitted_laws(family, sample[None], method)]
    rows = np.transpose([fits.params[name] for name in family._parameter_names]).tolist()
    return [family(*row) if ok else None for row, ok in zip(rows, fits.ok, strict=True)]
