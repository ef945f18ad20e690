"""The virtual ages that a process gives to a history."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail.errors import DataError
from lifetail.repair.models import likelihood_of

if TYPE_CHECKING:
    from lifetail._core.kijima.likelihood import Likelihood
    from lifetail._types import Floats
    from lifetail.data.repair import RepairHistory
    from lifetail.repair.process import KijimaProcess


def _weights_for(process: KijimaProcess, history: RepairHistory) -> tuple[float, ...]:
    if process._kinds and not history.kinds and history.n_failures:
        raise DataError("mix gives a weight to each kind of intervention, but the history has no kinds")
    return process._weights(history.kinds) or (1.0,)


def recursion_of(
    process: KijimaProcess, history: RepairHistory, resolution: float | None = None
) -> tuple[Likelihood, tuple[float, ...]]:
    """The kernel, and a solution that holds the process's q and weights."""
    weights = _weights_for(process, history)
    return likelihood_of(history, len(weights), resolution), (0.0, 0.0, 1.0, process.q, *weights)


def ages_before(process: KijimaProcess, history: RepairHistory) -> Floats:
    """At the start of each row's gap."""
    likelihood, solution = recursion_of(process, history)
    with np.errstate(over="ignore"):
        return np.exp(likelihood.log_ages(solution, 0)[0])


def ages_after(process: KijimaProcess, history: RepairHistory) -> Floats:
    keep = process._keep(np.array(_weights_for(process, history)))
    ages = ages_before(process, history)
    with np.errstate(over="ignore"):
        repaired = keep[history.kind_index if keep.size > 1 else 0] * ages + process.q * history.gaps
        return np.where(history.failed, repaired, ages + history.gaps)


def present_state(process: KijimaProcess, history: RepairHistory) -> tuple[Floats, Floats]:
    """For each unit, the virtual age after its last repair, and the time that it has run since."""
    last = history.offsets[1:] - 1
    repaired = history.failed[last]
    ages = np.where(repaired, ages_after(process, history)[last], ages_before(process, history)[last])
    return ages, np.where(repaired, 0.0, history.gaps[last])


def present_age(process: KijimaProcess, history: RepairHistory, unit: Any) -> float:
    return ages_after(process, history)[history.offsets[unit_position(history, unit) + 1] - 1]


def unit_position(history: RepairHistory, unit: Any) -> int:
    """None will do for the only unit."""
    labels = history.units.tolist()
    if unit is None and len(labels) > 1:
        raise DataError(f"the history has {len(labels)} units; say which, such as unit={labels[0]!r}")
    if unit is not None and not (np.isscalar(unit) and unit in labels):
        raise DataError(f"there is no unit {unit!r}; the first is {labels[0]!r}")
    return 0 if unit is None else labels.index(unit)
