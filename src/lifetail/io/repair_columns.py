"""Finds and reads the columns of a repair log: its units, its clock and its kinds of repair."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail.data.labels import CodedLabels
from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.dates import ORDERS, holds_dates, holds_times_of_day, seconds
from lifetail.io.layout import is_value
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


def unit_column_by_ends(table: Table, n_ends: int) -> Column:
    """Several ends of observation show that there are several units, so an "id" names them."""
    if column := table.find("unit", {"id"}):
        return column
    raise DataError(
        f"the log has {n_ends:,} ends of observation, but a unit has one at most; "
        f"name the column of the units with {option('unit')}"
    )


def clock_column(table: Table, *, prefer_dates: bool) -> tuple[Column, bool]:
    """The column of times, gaps or dates, and whether it holds dates."""
    if gap := table.chosen("gap"):
        if table.chosen("time"):
            raise DataError("give either --time or --gap, not both")
        return gap, False
    column = table.chosen("time")
    if column is None:
        others = [c for c in table.unused() if c.key not in vocabulary.START]
        named_dates = [c for c in others if c.key in vocabulary.DATE]
        dated = named_dates or [c for c in others if holds_dates(c)]
        if not prefer_dates:
            named = [c for c in others if c.key in vocabulary.TIME and not holds_times_of_day(c)]
            # Beside a date, a duration is that of the repair.
            column = table.only("time", [c for c in named if not (dated and c.key == "duration")])
            if column and named_dates and column.is_numeric():
                _require_growth(column, named_dates[0])
            if column is None and (gap := table.only("gap", list(filter(_is_named_as_gaps, others)))):
                return gap, False
        column = column or table.only("time", dated) or table.find_numbers("time", vocabulary.TIME)
    return column, holds_dates(column) or column.key in vocabulary.DATE


def _is_named_as_gaps(column: Column) -> bool:
    about_gaps = vocabulary.ABOUT_GAPS.search(" ".join(vocabulary.words(column.name)))
    return column.key in vocabulary.GAP or bool(about_gaps and column.is_numeric())


def _require_growth(clock: Column, dates: Column) -> None:
    """Hours that fall as the dates go on are no age: they may be downtime, or times between failures."""
    unit = clock.table.chosen("unit")
    if unit is None and len(clock.table.unused()) > 1:  # another column may tell units apart
        return
    times = np.fmax(clock.top.parse(".")[0], clock.top.parse(",")[0])
    units = unit.top.distinct()[0] if unit else np.zeros(times.size)
    falls = (units[:, None] == units) & (times[:, None] > times)
    for order in ORDERS:
        when = np.array([seconds(text, order) for text in dates.top.texts()])
        if not np.isnan(when).all() and not (falls & (when[:, None] < when)).any():
            return
    if holds_dates(dates):
        raise DataError(
            f"{quoted(clock.name)} does not grow with {quoted(dates.name)}, so it may not be the time since "
            f"new; name the right column with {option('time')} or {option('gap')}"
        )


def end_column(table: Table, end: Any) -> Column | None:
    """The column that ``end`` names, if it is no time or date."""
    if (
        not isinstance(end, str)
        or is_value(end.strip())
        or any(seconds(end, o) == seconds(end, o) for o in ORDERS)
    ):
        return None
    try:
        return table.use("end", table.named(end))
    except DataError:
        raise DataError(f"{option('end')} is {quoted(end)}, which is no column, time or date") from None


def one_for_each_unit(column: Column, values: Floats, units: np.ndarray, what: str) -> Floats:
    """A unit's start or end may stand on any of its rows, and must be the same wherever it does."""
    given = ~np.isnan(values)
    each = np.full(units.max() + 1, np.inf)
    np.minimum.at(each, units[given], values[given])
    column.require(~given | (values == each[units]), f"the same {what} as on its unit's other rows")
    if np.isinf(each).any():
        row = int(np.argmax(np.isinf(each[units])))
        raise DataError(f"the unit on {column.table.where(row)} has no {what}")
    return each


def note_what_is_ignored(table: Table) -> None:
    """Columns that would change the result if they mean what their names suggest."""
    if table.chosen("unit") is None and table.unused():
        table.note(f"All rows were read as one unit. If a column names the units, give {option('unit')}.")
    for column in table.unused():
        if column.key in vocabulary.END:
            table.note(f"If {quoted(column.name)} is the end of observation, name it with {option('end')}.")
        elif column.key in vocabulary.COUNT and column.is_numeric() and not column.numbers_the_rows():
            table.note(f"{quoted(column.name)} was not read as a count: each row is one event.")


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
