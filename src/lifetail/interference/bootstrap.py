"""The percentile bootstrap of a stress-strength fit (Lima, Algorithm 3.2.1)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifetail._checks import as_choice, as_count
from lifetail._inference import as_interval, tail_probabilities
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


class Recipe(NamedTuple):
    """The data, and how they were fitted."""

    data: Observations
    families: tuple[type[Law], type[Law]]
    method: str
    copula_choice: str | None
    criterion: str
    s: int
    k: int


@dataclass(frozen=True, repr=False, eq=False)
class StressStrengthBootstrap(Result):
    """The estimates from resampled data.

    Attributes
    ----------
    replicates, failed : int
        The resamples drawn, and those of them that have no estimate.
    log_odds : ndarray
        log(reliability / failure probability) of the others, in rising order.
    """

    replicates: int
    failed: int
    log_odds: Floats
    notes: tuple[str, ...]

    def interval(
        self, name: str = "reliability", *, level: float = 0.95, side: Side = "both"
    ) -> tuple[float, float]:
        """The percentile interval for "reliability" or "failure_probability", as (low, high)."""
        of_reliability = as_choice(name, "name", QUANTITIES) == "reliability"
        log_odds = self.log_odds if of_reliability else -self.log_odds[::-1]
        bounds = [_probability(log_odds[self._rank(tail) - 1]) for tail in tail_probabilities(level, side)]
        return as_interval(bounds, side, 0.0, 1.0)

    def _rank(self, tail: float) -> int:
        """Rounded outwards, so that few replicates do not narrow the interval."""
        count, outer = self.log_odds.size, min(tail, 1.0 - tail)
        from_end = math.floor(outer * (count + 1) + 1e-9)
        if from_end < 1:
            raise DataError(
                f"{count:,} replicates with an estimate are too few for this level; "
                f"it needs at least {math.ceil(1.0 / outer - 1.0 - 1e-9):,}"
            )
        return from_end if tail < 0.5 else count + 1 - from_end


def run_bootstrap(
    recipe: Recipe, replicates: int, *, rng: Seed, workers: Workers, progress: bool
) -> StressStrengthBootstrap:
    replicates = as_count(replicates, "replicates", maximum=MAX_REPLICATES)
    chunk = chunk_size(recipe.data.stress.size + recipe.data.strength.size, budget=20_000, most=128)
    work = partial(_refit, recipe)
    chunks = run_replicates(work, replicates, chunk=chunk, rng=rng, workers=workers, progress=progress)
    log_odds = np.concatenate(list(chunks))
    log_odds.sort()
    failed = replicates - log_odds.size
    if log_odds.size == 0:
        raise NoMaximumError(f"none of the {replicates:,} resamples has an estimate; fit a simpler family")
    note = f"{failed:,} of {replicates:,} resamples have no estimate and are left out of the interval."
    return StressStrengthBootstrap(replicates, failed, read_only(log_odds), (note,) if failed else ())


def _probability(log_odds: float) -> float:
    odds = math.exp(-abs(log_odds))
    return (1.0 if log_odds > 0.0 else odds) / (1.0 + odds)


def _refit(recipe: Recipe, generator: np.random.Generator, size: int) -> Floats:
    stresses, strengths = resampled(recipe.data, generator, size)
    stress_laws = _fitted_laws(recipe.families[0], stresses, recipe.method)
    strength_laws = _fitted_laws(recipe.families[1], strengths, recipe.method)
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
        models.append(Model(stress, strength, copula, recipe.s, recipe.k))
    return np.array([answer.log_reliability - answer.log_failure for answer in _solvable(models)])


def _solvable(models: list[Model]) -> list[Answer]:
    try:
        return many_by_quadrature(models)
    except ConvergenceError:
        return [] if len(models) == 1 else [answer for model in models for answer in _solvable([model])]


def _fitted_laws(family: type[Law], samples: Floats, method: str) -> list[Law | None]:
    fits = fit_many(family, samples, method=method)
    rows = np.transpose([fits.params[name] for name in family._parameter_names]).tolist()
    return [family(*row) if ok else None for row, ok in zip(rows, fits.ok, strict=True)]
