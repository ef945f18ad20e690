"""Finds and reads the columns of a repair log: its units, its clock and its kinds of repair."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail.data.labels import CodedLabels
from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.dates import holds_dates, holds_times_of_day
from lifetail.io.messages import option, quoted

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
    from lifetail.io.column import Column
    from lifetail.io.table import Table

_WHOLE_NUMBER = re.compile(r"(0|[1-9][0-9]{0,17})(\.0+)?")


def unit_column(table: Table) -> Column | None:
    if chosen := table.chosen("unit"):
        return chosen
    keys = [
        (column, re.sub(r" (name|id|no|nr|number|code|tag)$", "", column.key)) for column in table.unused()
    ]
    named = [column for column, key in keys if key in vocabulary.UNIT and key != "id"]
    # A bare "id" is as often the number of the record, which would make a unit of each failure.
    ids = [column for column, key in keys if key == "id" and len(column.distinct()[1]) < table.lines.size]
    return table.only("unit", named or ids)


def clock_column(table: Table, *, prefer_dates: bool) -> tuple[Column, bool]:
    """The column of times, gaps or dates, and whether it holds dates."""
    if gap := table.chosen("gap"):
        if table.chosen("time"):
            raise DataError("give either --time or --gap, not both")
        return gap, False
    column = table.chosen("time")
    if column is None and not prefer_dates:
        named = [c for c in table.unused() if c.key in vocabulary.TIME and not holds_times_of_day(c)]
        column = table.only("time", named)
        if column is None and (gap := table.find("gap", vocabulary.GAP)):
            return gap, False
    if column is None:
        others = [c for c in table.unused() if c.key not in vocabulary.START]
        named = [c for c in others if c.key in vocabulary.DATE]
        column = table.only("time", named or [c for c in others if holds_dates(c)])
    column = column or table.find_numbers("time", vocabulary.TIME)
    return column, holds_dates(column) or column.key in vocabulary.DATE


def operating_times(column: Column, units: np.ndarray, is_start: Booleans, start: Any) -> Floats:
    if start is not None:
        raise DataError(f"{option('start')} is for logs with dates, but {quoted(column.name)} holds numbers")
    times = column.numbers()
    column.require(times >= 0, "a time that is not negative")
    column.require(~is_start | (times == 0), "0 on a row that marks a start, since times count from new")
    same_unit = units[1:] == units[:-1]
    if column is column.table.chosen("gap"):
        order = np.argsort(units, kind="stable")
        with np.errstate(over="ignore"):
            pieces = np.split(times[order], np.flatnonzero(np.diff(units[order])) + 1)
            times[order] = np.concatenate([piece.cumsum() for piece in pieces])
    elif (steps := np.sign(np.diff(times))[same_unit]).size and steps.min() < 0 < steps.max():
        column.table.note(
            f"{quoted(column.name)} is not in order. It was read as cumulative time and sorted; if it holds "
            f"times between failures, give {option('gap')}."
        )
    return times


def unit_labels(column: Column) -> CodedLabels:
    """Labels that are all whole numbers become integers, as they are in a DataFrame."""
    column.require(~column.cells.empty(), "the name of a unit")
    codes, labels = column.distinct()
    if all(map(_WHOLE_NUMBER.fullmatch, labels)):
        numbers, merged = np.unique([int(label.partition(".")[0]) for label in labels], return_inverse=True)
        return CodedLabels(numbers, merged[codes])
    if len({label.casefold() for label in labels}) < len(labels):
        column.table.note(
            f"Names in {quoted(column.name)} that differ only in case were read as different units."
        )
    return _coded(column, codes, labels)


def kind_labels(column: Column, failed: Booleans) -> CodedLabels | None:
    if column.cells.empty().all():
        column.table.note(f"{quoted(column.name)} is empty, so the repairs have no kinds.")
        return None
    codes, labels = column.distinct()
    if (failed & column.cells.empty()).any():
        column.table.note(f"Failures with an empty {quoted(column.name)} were given the kind 'unknown'.")
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(label.casefold(), label or "unknown") for label in labels]
    return _coded(column, codes, labels)


def _coded(column: Column, codes: np.ndarray, labels: list[str]) -> CodedLabels:
    # In an array every label takes the room of the longest.
    column.require(np.array([len(label) <= 200 for label in labels])[codes], "at most 200 characters long")
    return CodedLabels(np.array(labels), codes)
