"""Finds the column that tells failures from suspensions, and reads its words or flags."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.messages import listed, option, quoted

if TYPE_CHECKING:
    from collections.abc import Mapping

    from lifetail._types import Booleans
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
_ABOUT_CENSORING = re.compile(r"\b(cens|censor\w*|suspended)\b")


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
        flagged = {_FLAGS.get(key) for key in keys} == {True, False} or keys == {"t", "f"}
        mentioned = keys & {"censored", "suspended", "suspension"} or _ABOUT_CENSORING.search(column.key)
        if worded or flagged or mentioned or keys in ({"f"}, {"s"}):
            alike.append(column)
    return table.only("status", alike)


def _top_keys(column: Column) -> set[str]:
    return set(map(vocabulary.cell_key, set(column.top.texts())))


def find_status(table: Table, all_failed: bool) -> Column | None:
    """The status column that the user chose, or that has a usual name."""
    if not all_failed:
        return _find_named_status(table)
    if any(table.chosen(role) for role in ("status", "failed", "censored")):
        raise DataError("give either --all-failed or a status column, not both")
    return None


def read_status(
    column: Column | None, words: Mapping[str, int], failure_value: str | int | None
) -> np.ndarray | None:
    """FAILURE, SUSPENSION or START for each row."""
    if column is None:
        if failure_value is not None:
            raise DataError(f"--failure-value needs a status column; name it with {option('status')}")
        return None
    codes, labels = column.distinct()
    if len(labels) > _MAX_LABELS:
        raise DataError(
            f"the column {quoted(column.name)} has {len(labels):,} different values, such as "
            f"{listed(labels, 3)}, so it is not a status; name the right one with {option('status')}"
        )
    keys = [vocabulary.cell_key(label) for label in labels]
    if failure_value is not None:
        missing = np.array([label.casefold() in vocabulary.MISSING for label in labels])
        column.require(~missing[codes], "a status")
        return _by_value(column, labels, keys, str(failure_value))[codes].astype(np.int8)
    # Beside T, an F is false and not a failure.
    flags = {**_FLAGS, "f": False} if "t" in keys else _FLAGS
    known = np.array([key in flags or key in words for key in keys])
    column.require(
        known[codes],
        "a status such as F or S, failed or suspended, 1 or 0; for other words, name the one that marks a "
        f"failure with {option('failure_value')}",
    )
    flagged = [label for label, key in zip(labels, keys, strict=True) if key in flags]
    true_fails = _true_means_failure(column, flagged) if flagged else True
    meanings = [flags[key] == true_fails if key in flags else words[key] for key in keys]
    return np.array(meanings, dtype=np.int8)[codes]


def _by_value(column: Column, labels: list[str], keys: list[str], value: str) -> Booleans:
    fails = np.array(keys) == vocabulary.cell_key(value.strip())
    if not fails.any():
        raise DataError(
            f"no cell of the column {quoted(column.name)} is {quoted(value)}; it holds {listed(labels)}"
        )
    others = [label for label, failed in zip(labels, fails, strict=True) if not failed]
    if others:
        column.table.note(f"In {quoted(column.name)} these were read as not failed: {listed(others)}.")
    return fails


def _true_means_failure(column: Column, flagged: list[str]) -> bool:
    table = column.table
    legend = " ".join(vocabulary.words(column.name)).removeprefix(column.key)  # as in "Status (0 = failed)"
    if column in (table.chosen("failed"), table.chosen("censored")):
        fails = column is table.chosen("failed")
    elif column.key in vocabulary.CENSORED:
        fails = False
    elif column.key in vocabulary.FAILED or (column.key in vocabulary.STATUS and _agrees(legend)):
        fails = True
    else:
        name = quoted(column.name)
        raise DataError(
            f"the column {name} is ambiguous: it holds {listed(flagged)}, but is 1 (or true) the failure or "
            f"the suspension? Settle it with --failed {name} or --censored {name} (failed= or censored= in "
            f"Python); if it is no status, give {option('all_failed')}"
        )
    meaning = "a failure" if fails else "not failed"
    table.note(f"In {quoted(column.name)}, 1 or true was read as {meaning}.")
    return fails


def _agrees(legend: str) -> bool:
    """Whether a legend in the name, if there is one, has 1 for a failure."""
    words = legend.split()
    after = {flag: words[words.index(flag) + 1] for flag in ("0", "1") if flag in words[:-1]}
    return LIFE_WORDS.get(after.get("1", "")) != SUSPENSION and LIFE_WORDS.get(after.get("0", "")) != FAILURE
