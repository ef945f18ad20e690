"""Reads a repair log from a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from lifetail._checks import as_finite
from lifetail.data import RepairHistory
from lifetail.data.labels import CodedLabels
from lifetail.errors import DataError
from lifetail.io import repair_columns, vocabulary
from lifetail.io import status as statuses
from lifetail.io.messages import counted, option, quoted
from lifetail.io.service_time import days_in_service
from lifetail.io.sources import read_table

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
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
    suspension_value: str | int | None = None,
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
        The end of observation of every unit that has no such row, or the column that holds each unit's.
    date_order : {"dmy", "mdy", "ymd"}, optional
        How to read 01/02/03, where no other date shows it.
    failure_value, suspension_value, all_failed, sheet, delimiter, decimal, encoding, explain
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
    marks = statuses.Marks(failure_value, suspension_value, all_failed)
    history, reading = history_from(table, marks, start=start, end=end, date_order=date_order)
    return (history, reading) if explain else history


def history_from(
    table: Table, marks: statuses.Marks, *, start: Any, end: Any, date_order: str | None
) -> tuple[RepairHistory, Reading]:
    if end_column := repair_columns.end_column(table, end):
        end = None
    status = statuses.find_status(table, marks.all_failed)
    unit = repair_columns.unit_column(table)
    clock, dated = repair_columns.clock_column(table, prefer_dates=start is not None)
    if status is None and not marks.all_failed:
        status = statuses.find_unnamed_status(table, statuses.REPAIR_WORDS)
    kind = table.find("kind", vocabulary.KIND)
    events = statuses.read_status(status, statuses.REPAIR_WORDS, marks)
    if events is None:
        events = np.full(table.lines.size, statuses.FAILURE)
    if unit is None and (n_ends := np.count_nonzero(events == statuses.SUSPENSION)) > 1:
        unit = repair_columns.unit_column_by_ends(table, int(n_ends))
    failed, is_start = events == statuses.FAILURE, events == statuses.START
    units = (
        repair_columns.unit_labels(unit) if unit else CodedLabels(np.array([1]), np.zeros(events.size, int))
    )
    kinds = repair_columns.kind_labels(kind, failed) if kind else None
    if dated:
        times, ends = days_in_service(clock, units.codes, is_start, start, end, date_order)
    else:
        times = repair_columns.operating_times(clock, units.codes, is_start, start)
        ends = None if end is None else np.full(units.labels.size, _end_time(end))
        if end_column:
            given = end_column.numbers(blank=np.nan)
            ends = repair_columns.one_for_each_unit(end_column, given, units.codes, "end of observation")
    repair_columns.note_what_is_ignored(table)
    if ends is not None:
        clock.require(times <= ends[units.codes], f"no later than {option('end')}")
    if is_start.any():
        table.note(f"Rows that mark a start of service: {is_start.sum():,}.")
    if is_start.any() or ends is not None:
        times, units, failed, kinds = _from_start_to_end(times, units, events, kinds, ends)
    history = RepairHistory(times, units, failed, kinds)
    found = f"{counted(history.n_failures, 'failure')} of {counted(history.n_units, 'unit')}"
    if n_closed := len(history) - history.n_failures:
        found += f", {counted(n_closed, 'end')} of observation"
    return history, table.reading(found)


def _end_time(end: Any) -> float:
    try:
        return as_finite(float(end) if isinstance(end, str) else end, "end")
    except ValueError:
        raise DataError(f"{option('end')} is {quoted(str(end))}; it must be a time like the log's") from None


def _from_start_to_end(
    times: Floats, units: CodedLabels, events: np.ndarray, kinds: CodedLabels | None, ends: Floats | None
) -> tuple[Floats, CodedLabels, Booleans, CodedLabels | None]:
    """Drops the rows that mark a start, and gives an end from ``ends`` to each unit that has none."""
    kept, every = events != statuses.START, np.arange(units.labels.size)
    if ends is None:
        if (idle := np.setdiff1d(every, units.codes[kept])).size:
            name = quoted(str(units.labels[idle[0]]))
            raise DataError(f"the unit {name} has only a start; give it an end, or give {option('end')}")
        added, ends = every[:0], times[:0]
    else:
        added = np.setdiff1d(every, units.codes[events == statuses.SUSPENSION])
    zeros = np.zeros(added.size, dtype=int)
    return (
        np.append(times[kept], ends[added]),
        CodedLabels(units.labels, np.append(units.codes[kept], added)),
        np.append(events[kept], zeros) == statuses.FAILURE,
        kinds and CodedLabels(kinds.labels, np.append(kinds.codes[kept], zeros)),
    )
