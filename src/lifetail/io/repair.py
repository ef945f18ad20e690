"""Reads a repair log from a table."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from lifetail._checks import as_finite
from lifetail.data import RepairHistory
from lifetail.errors import DataError
from lifetail.io import status as statuses
from lifetail.io import vocabulary
from lifetail.io.dates import holds_dates
from lifetail.io.messages import counted, option, quoted
from lifetail.io.service_time import days_in_service
from lifetail.io.sources import read_table

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
    from lifetail.io.column import Column
    from lifetail.io.reading import Reading
    from lifetail.io.table import Table

Name = str | int | None


@overload
def read_repair_history(source: Any, *, explain: Literal[False] = False, **options: Any) -> RepairHistory: ...
@overload
def read_repair_history(
    source: Any, *, explain: Literal[True], **options: Any
) -> tuple[RepairHistory, Reading]: ...
def read_repair_history(  # type: ignore[misc]
    source: Any,
    *,
    time: Name = None,
    gap: Name = None,
    unit: Name = None,
    kind: Name = None,
    status: Name = None,
    failed: Name = None,
    censored: Name = None,
    failure_value: str | int | None = None,
    all_failed: bool = False,
    start: Any = None,
    end: Any = None,
    date_order: str | None = None,
    sheet: Name = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    explain: bool = False,
) -> RepairHistory | tuple[RepairHistory, Reading]:
    """Reads a repair log from a file as people save it, or from a DataFrame.

    Parameters
    ----------
    source : path, file, DataFrame or mapping
        CSV, TSV, text or .xlsx; ``"-"`` is standard input.
    time : str or int, optional
        The name, or the number from 1, of the column of cumulative times or of dates. Dates become
        days since the start of service.
    gap : str or int, optional
        In place of ``time``: the column of times between failures.
    unit, kind, status, failed, censored : str or int, optional
        The other columns. A row that is not a failure ends its unit's observation.
    start : date or str, optional
        The start of service of all units, or the column that holds each unit's.
    end : date, str or float, optional
        The end of observation of every unit that has no such row.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read 01/02/03, where no other date shows it.
    failure_value, all_failed, sheet, delimiter, decimal, encoding, explain
        As for :func:`read_life_data`.

    Returns
    -------
    RepairHistory, or (RepairHistory, Reading) with ``explain=True``

    Raises
    ------
    DataError
        For a bad cell, with its line and its text, and for an ambiguity.
    """
    names = {"time": time, "gap": gap, "unit": unit, "kind": kind}
    names |= {"status": status, "failed": failed, "censored": censored}
    table = read_table(
        source, sheet=sheet, delimiter=delimiter, decimal=decimal, encoding=encoding, expected=names.values()
    )
    table.choose(**names)
    history, reading = history_from(
        table, start=start, end=end, date_order=date_order, failure_value=failure_value, all_failed=all_failed
    )
    return (history, reading) if explain else history


def history_from(
    table: Table,
    *,
    start: Any = None,
    end: Any = None,
    date_order: str | None = None,
    failure_value: str | int | None = None,
    all_failed: bool = False,
) -> tuple[RepairHistory, Reading]:
    status = statuses.find_status(table, all_failed)
    unit = _unit_column(table)
    clock, dated = _clock_column(table, prefer_dates=start is not None)
    if status is None and not all_failed:
        status = statuses.find_unnamed_status(table, statuses.REPAIR_WORDS)
    kind = table.find("kind", vocabulary.KIND)
    if unit is None and table.unused():
        table.note(f"All rows were read as one unit. If a column names the units, give {option('unit')}.")
    events = statuses.read_status(status, statuses.REPAIR_WORDS, failure_value)
    if events is None:
        events = np.full(table.lines.size, statuses.FAILURE)
    failed, is_start = events == statuses.FAILURE, events == statuses.START
    codes, labels = _unit_labels(unit) if unit else (np.zeros(events.size, dtype=np.int64), np.array([1]))
    if dated:
        times, ends = days_in_service(clock, codes, is_start, start, end, date_order)
    else:
        times = _operating_times(clock, codes, is_start, start)
        ends = None if end is None else np.full(labels.size, _end_time(end))
    kinds = None if kind is None else _kind_labels(kind, failed)
    columns = [times, codes, failed, kinds]
    if is_start.any():
        table.note(f"Rows that mark a start of service: {is_start.sum():,}.")
        columns = [None if column is None else column[~is_start] for column in columns]
    if ends is not None:
        clock.require(times <= ends[codes], f"no later than {option('end')}")
        columns = _with_ends(ends, *columns)
    times, codes, failed, kinds = columns
    if is_start.any() and np.unique(codes).size < labels.size:
        idle = labels[np.setdiff1d(np.arange(labels.size), codes)[0]]
        raise DataError(
            f"the unit {quoted(str(idle))} has only a start; give it an end, or give {option('end')}"
        )
    history = RepairHistory(times, None if unit is None else labels[codes], failed, kinds)
    found = f"{counted(history.n_failures, 'failure')} of {counted(history.n_units, 'unit')}, "
    return history, table.reading(
        found + f"{counted(len(history) - history.n_failures, 'end')} of observation"
    )


def _unit_column(table: Table) -> Column | None:
    if chosen := table.chosen("unit"):
        return chosen
    keys = [
        (column, re.sub(r" (name|id|no|nr|number|code|tag)$", "", column.key)) for column in table.unused()
    ]
    named = [column for column, key in keys if key in vocabulary.UNIT and key != "id"]
    # A bare "id" is as often the number of the record, which would make a unit of each failure.
    ids = [column for column, key in keys if key == "id" and len(column.distinct()[1]) < table.lines.size]
    return table.only("unit", named or ids)


def _clock_column(table: Table, *, prefer_dates: bool) -> tuple[Column, bool]:
    """The column of times, gaps or dates, and whether it holds dates."""
    if gap := table.chosen("gap"):
        if table.chosen("time"):
            raise DataError("give either --time or --gap, not both")
        return gap, False
    column = table.chosen("time")
    if column is None and not prefer_dates:
        column = table.find("time", vocabulary.TIME)
        if column is None and (gap := table.find("gap", vocabulary.GAP)):
            return gap, False
    if column is None:
        others = [c for c in table.unused() if c.key not in vocabulary.START]
        named = [c for c in others if c.key in vocabulary.DATE]
        column = table.only("time", named or [c for c in others if holds_dates(c)])
    column = column or table.find_numbers("time", vocabulary.TIME)
    return column, holds_dates(column) or column.key in vocabulary.DATE


def _operating_times(column: Column, units: np.ndarray, is_start: Booleans, start: Any) -> Floats:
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


def _end_time(end: Any) -> float:
    try:
        return as_finite(float(end) if isinstance(end, str) else end, "end")
    except ValueError:
        raise DataError(f"{option('end')} is {quoted(str(end))}; it must be a time like the log's") from None


def _unit_labels(column: Column) -> tuple[np.ndarray, np.ndarray]:
    """Labels that are all whole numbers become integers, as they are in a DataFrame."""
    column.require(~column.cells.empty(), "the name of a unit")
    codes, labels = column.distinct()
    if all(re.fullmatch(r"(0|[1-9][0-9]{0,17})(\.0+)?", label) for label in labels):
        numbers, merged = np.unique([int(label.partition(".")[0]) for label in labels], return_inverse=True)
        return merged[codes], numbers
    if len({label.casefold() for label in labels}) < len(labels):
        column.table.note(
            f"Names in {quoted(column.name)} that differ only in case were read as different units."
        )
    return codes, _label_array(column, codes, labels)


def _kind_labels(column: Column, failed: Booleans) -> np.ndarray | None:
    if column.cells.empty().all():
        column.table.note(f"{quoted(column.name)} is empty, so the repairs have no kinds.")
        return None
    codes, labels = column.distinct()
    if (failed & column.cells.empty()).any():
        column.table.note(f"Failures with an empty {quoted(column.name)} were given the kind 'unknown'.")
    spellings: dict[str, str] = {}
    labels = [spellings.setdefault(label.casefold(), label or "unknown") for label in labels]
    return _label_array(column, codes, labels)[codes]


def _label_array(column: Column, codes: np.ndarray, labels: list[str]) -> np.ndarray:
    # Every row takes the room of the longest label.
    column.require(np.array([len(label) <= 200 for label in labels])[codes], "at most 200 characters long")
    return np.array(labels)


def _with_ends(ends: Floats, times: Any, units: Any, failed: Any, kinds: Any) -> list[Any]:
    """Adds an end of observation to each unit that has none."""
    open_units = np.setdiff1d(np.arange(ends.size), units[~failed])
    return [
        np.append(times, ends[open_units]),
        np.append(units, open_units),
        np.append(failed, np.zeros(open_units.size, dtype=bool)),
        None if kinds is None else np.append(kinds, [""] * open_units.size),
    ]
