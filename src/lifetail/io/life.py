"""Reads life data from a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from lifetail.data import LifeData
from lifetail.io import life_columns, vocabulary
from lifetail.io import status as statuses
from lifetail.io.messages import counted, quoted
from lifetail.io.sources import read_table

if TYPE_CHECKING:
    from lifetail._types import Floats
    from lifetail.io.reading import Reading
    from lifetail.io.table import Table

Name = str | int | None


@overload
def read_life_data(source: Any, *, explain: Literal[False] = False, **options: Any) -> LifeData: ...
@overload
def read_life_data(source: Any, *, explain: Literal[True], **options: Any) -> tuple[LifeData, Reading]: ...
def read_life_data(  # type: ignore[misc]
    source: Any,
    *,
    time: Name = None,
    status: Name = None,
    failed: Name = None,
    censored: Name = None,
    count: Name = None,
    lower: Name = None,
    upper: Name = None,
    entry: Name = None,
    failure_value: str | int | None = None,
    suspension_value: str | int | None = None,
    all_failed: bool = False,
    sheet: Name = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    explain: bool = False,
) -> LifeData | tuple[LifeData, Reading]:
    """Reads failures and suspensions from a file as people save it, or from a DataFrame.

    The options are needed only where the table is ambiguous; the error then names the one to give.

    Parameters
    ----------
    source : path, file, DataFrame or mapping
        CSV, TSV, text or .xlsx; ``"-"`` is standard input.
    time, status, count, lower, upper, entry : str or int, optional
        A column's name, or its number from 1. An empty ``upper`` is a suspension, and an empty
        ``lower`` is left censored.
    failed, censored : str or int, optional
        In place of ``status``: the column in which 1 or true marks a failure, or a suspension.
    failure_value, suspension_value : str, optional
        The status that marks a failure, or a suspension; "" is an empty cell. Every other status is
        then the opposite.
    all_failed : bool
        Take every row as a failure, and seek no status column.
    sheet : str or int, optional
        The name of a workbook's sheet, or its number from 1.
    delimiter : {"comma", "semicolon", "tab", "bar", "space", "none"}, optional
    decimal : {"point", "comma"}, optional
    encoding : str, optional
    explain : bool
        Also return the account of how the table was read.

    Returns
    -------
    LifeData, or (LifeData, Reading) with ``explain=True``

    Raises
    ------
    DataError
        For a bad cell, with its line and its text, and for an ambiguity.
    """
    names = {"time": time, "status": status, "failed": failed, "censored": censored, "count": count}
    names |= {"lower": lower, "upper": upper, "entry": entry}
    table = read_table(
        source, sheet=sheet, delimiter=delimiter, decimal=decimal, encoding=encoding, expected=names.values()
    )
    table.choose(**names)
    data, reading = life_data_from(table, statuses.Marks(failure_value, suspension_value, all_failed))
    return (data, reading) if explain else data


def life_data_from(table: Table, marks: statuses.Marks) -> tuple[LifeData, Reading]:
    pair = None if marks.all_failed else life_columns.failure_and_suspension_columns(table)
    data = life_columns.from_two_columns(table, *pair) if pair else _from_rows(table, marks)
    found = [counted(data.n_failures, "failure")] if data.n_failures or not data.n_intervals else []
    found.append(counted(data.n_suspensions, "suspension"))
    if data.n_intervals:
        found.append(f"{counted(data.n_intervals, 'failure')} known only within an interval")
    return data, table.reading(", ".join(found))


def _from_rows(table: Table, marks: statuses.Marks) -> LifeData:
    guessed = not (table.chosen("time") or table.chosen("count"))
    status = statuses.find_status(table, marks.all_failed)
    ends = life_columns.interval_columns(table)
    time = None if ends else table.find("time", vocabulary.TIME)
    count, entry = life_columns.count_column(table), table.find("entry", vocabulary.ENTRY)
    if status is None and not marks.all_failed:
        status = statuses.find_unnamed_status(table, statuses.LIFE_WORDS)
        status = status or statuses.find_modes_with_blanks(table, marks)
    if time:  # a stray line of text is best shown by its first cell
        times = time.numbers()
    events = statuses.read_status(status, statuses.LIFE_WORDS, marks)
    failed = None if events is None else events == statuses.FAILURE
    counts = None if count is None else life_columns.read_counts(count)
    if ends:
        low, high = life_columns.interval_ends(*ends, failed)
        entries = life_columns.read_entries(entry, np.where(low > 0, low, high))
        return LifeData.from_intervals(low, high, counts, entries)
    if time is None:
        time = table.find_numbers("time", vocabulary.TIME)
        times = time.numbers()
    if count and guessed:
        life_columns.require_true_count(count, time)
    if status is None and table.unused() and not marks.all_failed:
        table.note("No status column was found, so every row was read as a failure.")
    if entry is None:
        _note_repair_log(table, times)
    return LifeData(times, failed, counts, life_columns.read_entries(entry, times))


def _note_repair_log(table: Table, times: Floats) -> None:
    """Judged by the first rows: the same unit again and again, each time older."""
    for column in table.unused():
        if column.key not in vocabulary.UNIT:
            continue
        labels = np.array(column.top.texts())
        steps = np.diff(times[: labels.size])[(labels[1:] == labels[:-1]) & (labels[1:] != "")]
        if steps.size >= 3 and steps.min() >= 0 and labels[0].casefold() not in vocabulary.UNITS:
            table.note(
                f"Each row was read as a separate unit, but {quoted(column.name)} repeats with rising times. "
                "If these are repairs of the same machines, use lifetail repair or read_repair_history."
            )
