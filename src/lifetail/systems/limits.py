"""Ultimate and penultimate laws of large systems (Reis 2011, chapters 2 to 4)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lifetail._checks import as_choice
from lifetail._result import Result, number, table, with_notes
from lifetail.errors import DataError
from lifetail.systems.attraction import attracted, extreme_value_law, von_mises_constants, von_mises_shape
from lifetail.systems.distance import largest_distance
from lifetail.systems.layout import USE_EXACT, Blocks, read_layout
from lifetail.systems.structure import MAX_COPIES, System

if TYPE_CHECKING:
    from lifetail.laws import Law

_THEOREMS = {
    ("ultimate", "max"): "Reis 2.1",
    ("ultimate", "min"): "Reis 2.2",
    ("penultimate", "max"): "Reis 3.2",
    ("penultimate", "min"): "Reis 3.3",
    ("several", "max"): "Reis 4.1",
    ("several", "min"): "Reis 4.2",
}
_POOR_ERROR = 0.05
_DECILES = np.arange(1, 10) / 10


@dataclass(frozen=True, repr=False, eq=False)
class LimitLaw(Result):
    """An extreme-value law that approximates a large system, with the means to judge it.

    Attributes
    ----------
    kind : str
        "ultimate" or "penultimate".
    theorem : str
        The theorem that covers the structure.
    max_error : float
        The largest difference between the cdf of `law` and that of the system.
        It says nothing of the relative error far in a tail.
    rate : float or None
        What the theorem needs to be small, for n blocks of l parts: ``(l / n) n**(n / l) e_n``, where e_n is
        the distance of the extreme of n parts from its own limit; times ``log(n)**2`` for the
        penultimate law. It is sufficient, not necessary. None for a system of one level, and NaN
        where floating point cannot resolve the extreme of n parts.
    law : Law
        A Gumbel or GEV law; GumbelMin or GEVMin where the outer structure is series.
    dominant : Law
        The kind of part that decides the system's life.
    notes : tuple of str
    """

    kind: str
    theorem: str
    max_error: float
    rate: float | None
    law: Law
    dominant: Law
    notes: tuple[str, ...]

    def summary(self) -> str:
        """The result as text for a person."""
        rows = [("Largest cdf error", self.max_error), ("Rate condition", self.rate)]
        heading = f"{self.kind.capitalize()} law ({self.theorem}): {self.law!r}"
        return with_notes(f"{heading}\nDominant part: {self.dominant!r}\n{table(rows)}", self.notes)


def limit_law(system: Law, *, kind: str | None = None, shape: str | None = None) -> LimitLaw:
    """The extreme-value law that approximates a large series or parallel system.

    Parameters
    ----------
    system : System
        Many copies of a part, in series or in parallel; or many equal blocks, each of copies of a part
        joined in the other way; or several kinds of such blocks, all of one length.
    kind : {"ultimate", "penultimate"}, optional
        The limit itself, or the GEV law whose shape depends on the size, which is usually much closer.
        The default is the penultimate law, unless there are several kinds of block.
    shape : {"asymptotic", "von_mises"}, optional
        The penultimate shape: ``-(xi + 1) / log(n)`` for parts of index xi in n blocks, or the exact
        von Mises function. The default is the first; a system of one level has only the second.

    Returns
    -------
    LimitLaw

    Raises
    ------
    DataError
        If no theorem covers the structure, or the parts lie in no domain of attraction.
    """
    as_choice(kind, "kind", ("ultimate", "penultimate", None))
    as_choice(shape, "shape", ("asymptotic", "von_mises", None))
    if kind == "ultimate" and shape is not None:
        raise DataError('shape belongs to the penultimate law; leave it out with kind="ultimate"')
    extreme, kinds = read_layout(system)
    if len(kinds) > 1:
        if kind == "penultimate" or shape is not None:
            raise DataError(
                'no theorem gives a penultimate law for several kinds of part; use kind="ultimate"'
            )
        return _several_kinds(system, extreme, kinds)
    one_kind = _one_level if kinds[0].length == 1 else _two_levels
    return one_kind(system, extreme, kinds[0], kind or "penultimate", shape)


def every_limit_law(system: Law) -> dict[str, LimitLaw]:
    """Each approximation that the structure has, by a label for people."""
    kinds = read_layout(system)[1]
    limits = {"Ultimate": limit_law(system, kind="ultimate")}
    if len(kinds) == 1:
        if kinds[0].length > 1:
            limits["Penultimate, asymptotic shape"] = limit_law(system, shape="asymptotic")
        limits["Penultimate, von Mises shape"] = limit_law(system, shape="von_mises")
    return limits


def _one_level(system: Law, extreme: str, blocks: Blocks, kind: str, shape: str | None) -> LimitLaw:
    if shape == "asymptotic":
        raise DataError('the asymptotic shape needs blocks of parts in two levels; use shape="von_mises"')
    attraction = attracted(blocks.part, extreme)
    xi = attraction.xi if kind == "ultimate" else von_mises_shape(blocks.part, blocks.count, extreme)
    law = extreme_value_law(*von_mises_constants(blocks.part, blocks.count, extreme), xi, extreme)
    return _judged(system, kind, "Fisher-Tippett-Gnedenko", law, None, blocks.part, attraction.notes)


def _two_levels(system: Law, extreme: str, blocks: Blocks, kind: str, shape: str | None) -> LimitLaw:
    inner = attracted(blocks.part, _opposite(extreme))
    xi, rate, notes = 0.0, _rate(blocks, inner.xi, inner.extreme), inner.notes
    if kind == "penultimate":
        rate *= math.log(blocks.count) ** 2
        if shape == "von_mises":
            xi = von_mises_shape(blocks.block, blocks.count, extreme)
        else:
            xi = -(inner.xi + 1) / math.log(blocks.count)
        if inner.xi == -1 and shape != "von_mises":
            notes += ("The parts have index -1, for which the penultimate law is the Gumbel limit itself.",)
    law = extreme_value_law(*von_mises_constants(blocks.block, blocks.count, extreme), xi, extreme)
    return _judged(system, kind, _THEOREMS[kind, extreme], law, rate, blocks.part, notes)


def _several_kinds(system: Law, extreme: str, kinds: list[Blocks]) -> LimitLaw:
    inner = [attracted(blocks.part, _opposite(extreme)) for blocks in kinds]
    indices = [attraction.xi for attraction in inner]
    if 0.0 in indices or len(set(indices)) < len(indices):
        raise DataError(
            "no limit theorem covers this system: the kinds of part must have distinct indices, none zero, "
            f"and theirs are {', '.join(map(number, indices[:6]))}. {USE_EXACT}"
        )
    # At the median the kinds' log tails add up to log(1/2); each one's share is its hold on the system.
    median = system.median()
    log_tails = [b.count * (b.block.logcdf if extreme == "max" else b.block.logsf)(median) for b in kinds]
    leader = log_tails.index(min(log_tails))
    dominant, total = kinds[leader], sum(blocks.count for blocks in kinds)
    loc, scale = von_mises_constants(dominant.block, total, extreme)
    shift = scale * math.log(dominant.count / total)
    law = extreme_value_law(loc + shift if extreme == "max" else loc - shift, scale, 0.0, extreme)
    notes = [note for attraction in inner for note in attraction.notes][:1]
    if indices[leader] != min(indices):
        notes.append(
            f"The theorem names the kind of least index, {kinds[indices.index(min(indices))].part!r}, "
            f"but at this size {dominant.part!r} decides the life, and the law is built on it."
        )
    if (share := log_tails[leader] / sum(log_tails)) < 0.9:
        notes.append(f"The dominant kind has only {share:.0%} of the system's log tail at the median.")
    rate = max(_rate(blocks, xi, _opposite(extreme)) for blocks, xi in zip(kinds, indices, strict=True))
    return _judged(system, "ultimate", _THEOREMS["several", extreme], law, rate, dominant.part, tuple(notes))


def _judged(
    system: Law, kind: str, theorem: str, law: Law, rate: float | None, part: Law, notes: tuple[str, ...]
) -> LimitLaw:
    error = largest_distance(system, law)
    if rate is not None and rate > 1:
        notes += (f"The rate condition is {rate:.3g}, not small, so the theorem promises nothing here.",)
    if error > _POOR_ERROR:
        notes += (f"The cdf is off by up to {error:.2g}; use the exact law of the system.",)
    return LimitLaw(kind, theorem, error, rate, law, part, notes)


def _rate(blocks: Blocks, xi: float, extreme: str) -> float:
    """Reis 2.8."""
    n, length = blocks.count, blocks.length
    # A stable part has no error at any n; the power of n would blow its rounding up.
    pair, limit = _extreme_and_limit(blocks.part, 2, xi, extreme)
    if abs(limit.cdf(pair.ppf(_DECILES)) - _DECILES).max() < 1e-10:
        return 0.0
    try:
        error = max(
            largest_distance(*_extreme_and_limit(blocks.part, min(n, MAX_COPIES), xi, extreme)), 1e-16
        )
    except DataError:
        return math.nan
    log_rate = math.log(length / n * error) + n / length * math.log(n)
    return math.exp(log_rate) if log_rate < 709 else math.inf


def _extreme_and_limit(part: Law, n: int, xi: float, extreme: str) -> tuple[Law, Law]:
    limit = extreme_value_law(*von_mises_constants(part, n, extreme), xi, extreme)
    return System(part, k=1 if extreme == "max" else n, n=n), limit


def _opposite(extreme: str) -> str:
    return "min" if extreme == "max" else "max"
