"""Turnbull's nonparametric maximum likelihood estimate, for any censoring and late entry.

Probability can only lie in certain cells. In the cells' cumulative hazards h the log-likelihood is concave:
sum(count log(1 - exp(-sum of h over the row's cells))) - sum(h * units known to outlive the cell).
EM steps alternate with steps of the iterative convex minorant method (Pan and Chappell, 1998).
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifetail._core.estimators.isotonic import isotonic
from lifetail.errors import ConvergenceError
from lifetail.fitting.risk_sets import entry_times, last_alive, units_from

if TYPE_CHECKING:
    from lifetail._types import Floats, Integers
    from lifetail.data import LifeData

MAX_ITERATIONS = 5000
_TOLERANCE = 1e-8


class Cells(NamedTuple):
    """The cells that get probability. Each reaches from just after `start` to `end`."""

    start: Floats
    end: Floats
    #: -log of the chance to outlive the cell, for a unit that reaches it.
    hazard: Floats
    #: Units known to have outlived it.
    survivors: Floats
    #: Whether every failure lies in a known cell, so that the estimate is a life table.
    is_table: bool


def turnbull(data: LifeData) -> Cells:
    present = data.count > 0
    lower, entry = last_alive(data)[present], entry_times(data)[present]
    upper, count = data.upper[present], data.count[present]
    ended = upper < np.inf
    # A cell runs from a lower end to the next upper end or entry, with no other lower end between.
    lowers, ends = np.unique(lower), np.unique(np.concatenate([upper[ended], entry]))
    before = np.searchsorted(lowers, ends) - 1
    is_cell = np.diff(before, prepend=-1) > 0
    start, end = lowers[before[is_cell]], ends[is_cell]
    survivors = units_from(lower, count, end) - units_from(entry, count, end)

    first, stop = (np.searchsorted(end, side[ended], side="right") for side in (lower, upper))
    spans, merged = np.unique(first * (end.size + 1) + stop, return_inverse=True)
    first, stop = np.divmod(spans, end.size + 1)
    rows = _Rows(first, stop, np.bincount(merged, count[ended]).astype(float), end.size)
    hazard = _hazards(rows, survivors)
    kept = hazard > 0
    is_table = bool((rows.stop - rows.first == 1).all())
    return Cells(start[kept], end[kept], hazard[kept], survivors[kept], is_table)


class _Rows(NamedTuple):
    """Failures, each somewhere in the cells first, ..., stop - 1."""

    first: Integers
    stop: Integers
    weight: Floats
    cells: int

    def row_sums(self, by_cell: Floats) -> Floats:
        total = np.concatenate([[0.0], np.cumsum(by_cell)])
        return np.where(
            self.stop - self.first == 1, by_cell[self.first], total[self.stop] - total[self.first]
        )

    def cell_sums(self, by_row: Floats) -> Floats:
        size = self.cells + 1
        return np.cumsum(np.bincount(self.first, by_row, size) - np.bincount(self.stop, by_row, size))[:-1]


def _hazards(rows: _Rows, survivors: Floats) -> Floats:
    """Nobody need outlive a cell without survivors, and the rows that reach it then say nothing more."""
    fatal = (survivors == 0) & (rows.cell_sums(rows.weight) > 0)
    hazard = np.where(fatal, np.inf, 0.0)
    telling = rows.row_sums(fatal.astype(float)) == 0
    rows = _Rows(rows.first[telling], rows.stop[telling], rows.weight[telling], rows.cells)
    open_cells = rows.cell_sums(rows.weight) > 0
    if open_cells.any():
        place = np.concatenate([[0], np.cumsum(open_cells)])
        rows = _Rows(place[rows.first], place[rows.stop], rows.weight, int(place[-1]))
        with np.errstate(all="ignore"):
            hazard[open_cells] = _maximize(rows, survivors[open_cells])
    return hazard


def _maximize(rows: _Rows, survivors: Floats) -> Floats:
    hazard = np.log1p(rows.cell_sums(rows.weight / (rows.stop - rows.first)) / survivors)
    covering = rows.cell_sums(rows.weight)
    for _ in range(MAX_ITERATIONS):
        pull = _pull(rows, hazard)
        excess = pull / survivors - 1.0
        if np.where(hazard > 0, np.abs(excess), excess).max() < _TOLERANCE:
            return hazard
        hazard = _minorant_step(rows, survivors, hazard * (pull + covering) / (survivors + covering))
    raise ConvergenceError(f"Turnbull's estimate did not converge in {MAX_ITERATIONS} iterations")


def _pull(rows: _Rows, hazard: Floats) -> Floats:
    """The gradient of the log-likelihood, but for the survivors' term."""
    return rows.cell_sums(rows.weight / np.expm1(rows.row_sums(hazard)))


def _minorant_step(rows: _Rows, survivors: Floats, hazard: Floats) -> Floats:
    """A diagonal Newton step in the cumulative hazard, made monotone and then shortened until it gains."""
    sums = rows.row_sums(hazard)
    bend = rows.weight / (np.expm1(sums) * -np.expm1(-sums))
    size = rows.cells + 1
    curvature = (np.bincount(rows.first, bend, size) + np.bincount(rows.stop, bend, size))[1:]
    curvature = np.maximum(curvature, 1e-3)
    gradient = -np.diff(_pull(rows, hazard) - survivors, append=0.0)
    target = np.maximum(isotonic(np.cumsum(hazard) + gradient / curvature, curvature), 0.0)
    step = np.diff(target, prepend=0.0) - hazard
    for _ in range(30):
        change = np.log1p(-np.expm1(-rows.row_sums(step)) / np.expm1(sums))
        if rows.weight @ change >= survivors @ step and rows.row_sums(hazard + step).min() > 0:
            return hazard + step
        step /= 2
    return hazard
