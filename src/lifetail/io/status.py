"""Finds the column that tells failures from suspensions, and reads its words or flags."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from lifetail.errors import DataError
from lifetail.io import legend, vocabulary
from lifetail.io.messages import listed, option, quoted

if TYPE_CHECKING:
    from collections.abc import Mapping

    from lifetail.io.column import Column
    from lifetail.io.table import Table

SUSPENSION, FAILURE, START = 0, 1, 2
LIFE_WORDS = {
    **dict.fromkeys(vocabulary.FAILURE_WORDS, FAILURE),
    **dict.fromkeys(vocabulary.SUSPENSION_WORDS, SUSPENSION),
}
REPAIR_WORDS = {
    **dict.fromkeys(vocabulary.REPAIR_WORDS, FAILURE),
    **dict.fromkeys(vocabulary.END_WORDS, SUSPENSION),
    **dict.fromkeys(vocabulary.START_WORDS, START),
}
_FLAGS = {**dict.fromkeys(vocabulary.TRUE_WORDS, True), **dict.fromkeys(vocabulary.FALSE_WORDS, False)}
_NAMES = vocabulary.STATUS | vocabulary.FAILED | vocabulary.CENSORED | vocabulary.CENSOR
_MAX_LABELS = 1000
_ABOUT_CENSORING = re.compile(r"\b(cens|censor\w*|suspended|suspensions|suspension times?|to suspension)\b")
_ABOUT_MODES = re.compile(r"(failure )?(mode|cause)( of failure)?")


@dataclass(frozen=True)
class Marks:
    """What the user said about the status."""

    failure_value: str | int | None = None
    suspension_value: str | int | None = None
    all_failed: bool = False

    def __post_init__(self) -> None:
        if (self.failure_value is not None) + (self.suspension_value is not None) + bool(self.all_failed) > 1:
            raise DataError("give only one of --failure-value, --suspension-value and --all-failed")


def _find_named_status(table: Table) -> Column | None:
    chosen = [column for role in ("status", "failed", "censored") if (column := table.chosen(role))]
    if len(chosen) > 1:
        raise DataError("give only one of --status, --failed and --censored")
    if chosen:
        return chosen[0]
    named = [column for column in table.unused() if column.key in _NAMES]
    if len(named) == len(table.columns) == 1:  # a lone column named "failures" holds their times
        return None
    if len(named) > 1:  # "State" may be a place, and "Failure" a description
        named = [column for column in named if _top_keys(column) <= {*REPAIR_WORDS, *_FLAGS}] or named
    return table.only("status", named)


def find_unnamed_status(table: Table, words: Mapping[str, int]) -> Column | None:
    """A column that reads like a status. To ignore it would count suspensions as failures."""
    alike = []
    for column in table.unused():
        keys = _top_keys(column) - {""}
        if keys in ({"0"}, {"1"}):  # a sorted file shows its other value only further down
            keys = set(map(vocabulary.cell_key, column.cells.take(column.cells.distinct()[1][:3]).texts()))
        meanings = {words.get(key) for key in keys}
        worded = meanings >= {FAILURE, SUSPENSION} or (keys and None not in meanings and len(min(keys)) > 1)
        flagged = {_FLAGS.get(key) for key in keys} == {True, False} or keys in ({"t", "f"}, {"s", "n"})
        mentioned = keys & {"censored", "suspended", "suspension"} or _ABOUT_CENSORING.search(column.key)
        if worded or flagged or mentioned or keys in ({"f"}, {"s"}):
            alike.append(column)
    return table.only("status", alike)


def find_modes_with_blanks(table: Table, marks: Marks) -> Column | None:
    """A column of failure modes in which some units have none. They may be suspensions."""
    for column in table.unused():
        if not _ABOUT_MODES.fullmatch(column.key):
            continue
        if marks != Marks():
            return table.use("status", column)
        if len({text.casefold() in vocabulary.MISSING for text in column.distinct()[1]}) == 2:
            raise DataError(
                f"some units have no {quoted(column.name)}, which is ambiguous: if they had not failed, "
                f"give {option('suspension_value', 'none')}, and otherwise {option('all_failed')}"
            )
    return None


def _top_keys(column: Column) -> set[str]:
    return set(map(vocabulary.cell_key, set(column.top.texts())))


def find_status(table: Table, all_failed: bool) -> Column | None:
    """The status column that the user chose, or that has a usual name."""
    if not all_failed:
        return _find_named_status(table)
    if any(table.chosen(role) for role in ("status", "failed", "censored")):
        raise DataError("give either --all-failed or a status column, not both")
    return None


def read_status(column: Column | None, words: Mapping[str, int], marks: Marks) -> np.ndarray | None:
    """FAILURE, SUSPENSION or START for each row."""
    value = marks.suspension_value if marks.failure_value is None else marks.failure_value
    if column is None:
        if value is not None:
            flag = "--suspension-value" if marks.failure_value is None else "--failure-value"
            raise DataError(f"{flag} needs a status column; name it with {option('status')}")
        return None
    codes, labels = column.distinct()
    if len(labels) > _MAX_LABELS:
        raise DataError(
            f"the column {quoted(column.name)} has {len(labels):,} different values, such as "
            f"{listed(labels, 3)}, so it is not a status; name the right one with {option('status')}"
        )
    if value is not None:
        return _by_value(column, codes, labels, str(value).strip(), fails=marks.failure_value is not None)
    keys = [vocabulary.cell_key(label) for label in labels]
    flags = dict(_FLAGS)
    if "t" in keys:  # beside T, an F is false and not a failure
        flags["f"] = False
    if {*keys} == {"s", "n"}:  # beside N, an S is "sim" or "si" and not a suspension
        flags["s"] = True
    known = np.array([key in flags or key in words for key in keys])
    counts = words is LIFE_WORDS and column.key in vocabulary.FAILED and all(map(str.isdecimal, keys))
    column.require(
        known[codes],
        "a status such as F or S, failed or suspended, 1 or 0; for other words, give "
        f"{option('failure_value')} or {option('suspension_value')}"
        + (f"; for numbers of units, {option('count')}" if counts else ""),
    )
    flagged = [label for label, key in zip(labels, keys, strict=True) if key in flags]
    true_fails = _true_means_failure(column, flagged, plain="s" not in flags) if flagged else True
    meanings = [flags[key] == true_fails if key in flags else words[key] for key in keys]
    return np.array(meanings, dtype=np.int8)[codes]


def _by_value(column: Column, codes: np.ndarray, labels: list[str], value: str, *, fails: bool) -> np.ndarray:
    """Rows with this value are failures, or else suspensions, and all other rows are the opposite."""
    missing = np.array([label.casefold() in vocabulary.MISSING for label in labels])
    if value.casefold() in vocabulary.MISSING:  # one value, however it is spelled
        marked = missing
    else:
        column.require(~missing[codes], "a status")
        marked = np.array([vocabulary.cell_key(label) == vocabulary.cell_key(value) for label in labels])
    if not marked.any():
        raise DataError(
            f"no cell of the column {quoted(column.name)} is {quoted(value)}; it holds {listed(labels)}"
        )
    if others := [label for label, is_marked in zip(labels, marked, strict=True) if not is_marked]:
        meaning = "not failed" if fails else "failed"
        column.table.note(f"In {quoted(column.name)} these were read as {meaning}: {listed(others)}.")
    return (marked == fails).astype(np.int8)[codes]


def _true_means_failure(column: Column, flagged: list[str], *, plain: bool) -> bool:
    """``plain`` is whether the flags are the kind that a column named "status" uses for a failure."""
    table = column.table
    if column in (table.chosen("failed"), table.chosen("censored")):
        readings: set[bool | None] = {column is table.chosen("failed")}
    elif not (readings := legend.one_means_failure(column.name)):
        if column.key in vocabulary.CENSORED:
            readings = {False}
        elif column.key in vocabulary.FAILED or (column.key in vocabulary.STATUS and plain):
            readings = {True}
    if len(readings := readings - {None}) != 1:
        name = quoted(column.name)
        raise DataError(
            f"the column {name} is ambiguous: it holds {listed(flagged)}, but is 1 (or true) the failure or "
            f"the suspension? Settle it with --failed {name} or --censored {name} (failed= or censored= in "
            f"Python); if it is no status, give {option('all_failed')}"
        )
    fails = bool(readings.pop())
    table.note(f"In {quoted(column.name)}, 1 or true was read as {'a failure' if fails else 'not failed'}.")
    return fails
