"""Reads life data from a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from lifetail.data import LifeData
from lifetail.errors import DataError
from lifetail.io import status as statuses
from lifetail.io import vocabulary
from lifetail.io.messages import counted, option, quoted
from lifetail.io.sources import read_table

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
    from lifetail.io.column import Column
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
    failure_value : str, optional
        The status that marks a failure. Every other status is then a suspension.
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
    data, reading = life_data_from(table, failure_value=failure_value, all_failed=all_failed)
    return (data, reading) if explain else data


def life_data_from(
    table: Table, *, failure_value: str | int | None = None, all_failed: bool = False
) -> tuple[LifeData, Reading]:
    if not all_failed and (pair := _failure_and_suspension_columns(table)):
        data = _from_two_columns(table, *pair)
    else:
        status = statuses.find_status(table, all_failed)
        ends = _interval_columns(table)
        time = None if ends else table.find("time", vocabulary.TIME)
        count, entry = _count_column(table), table.find("entry", vocabulary.ENTRY)
        if status is None and not all_failed:
            status = statuses.find_unnamed_status(table, statuses.LIFE_WORDS)
        events = statuses.read_status(status, statuses.LIFE_WORDS, failure_value)
        failed = None if events is None else events == statuses.FAILURE
        counts = None if count is None else _counts(count)
        if ends:
            low, high = _interval_ends(*ends, failed)
            data = LifeData.from_intervals(low, high, counts, _entries(entry, np.where(low > 0, low, high)))
        else:
            times = (time or table.find_numbers("time", vocabulary.TIME)).numbers()
            if status is None and table.unused() and not all_failed:
                table.note("No status column was found, so every row was read as a failure.")
            data = LifeData(times, failed, counts, _entries(entry, times))
    found = f"{counted(data.n_failures, 'failure')}, {counted(data.n_suspensions, 'suspension')}"
    if data.n_intervals:
        found += f", {counted(data.n_intervals, 'failure')} known only within an interval"
    return data, table.reading(found)


def _failure_and_suspension_columns(table: Table) -> tuple[Column, Column] | None:
    failures, suspensions = table.chosen("failed"), table.chosen("censored")
    if failures and suspensions:
        return failures, suspensions
    if failures or suspensions or table.chosen("status"):
        return None
    kinds = (vocabulary.FAILED, vocabulary.CENSORED)
    found = [[c for c in table.unused() if c.key in names and c.is_numeric()] for names in kinds]
    if any(len(columns) != 1 for columns in found):
        return None
    return table.use("failed", found[0][0]), table.use("censored", found[1][0])


def _from_two_columns(table: Table, failures: Column, suspensions: Column) -> LifeData:
    """Beside a time, they count the units that failed and were suspended then. Alone, they list times."""
    if not table.chosen("time") and not any(column.is_numeric() for column in table.unused()):
        lists = [column.numbers(blank=np.nan) for column in (failures, suspensions)]
        for column, values in zip((failures, suspensions), lists, strict=True):
            column.require(~np.isnan(values) | column.cells.empty(), "a number, or empty")
        failed, suspended = (values[~np.isnan(values)] for values in lists)
        table.note("The two columns were read as lists of times.")
        return LifeData(np.append(failed, suspended), np.arange(failed.size + suspended.size) < failed.size)
    count, entry = _count_column(table), table.find("entry", vocabulary.ENTRY)
    times = table.find_numbers("time", vocabulary.TIME).numbers()
    if count is not None:
        raise DataError(
            f"{quoted(failures.name)} and {quoted(suspensions.name)} count units, and so does "
            f"{quoted(count.name)}; name a single status column with {option('failed')}"
        )
    counts = np.column_stack([_counts(failures, blank=0), _counts(suspensions, blank=0)])
    rows, sides = np.nonzero(counts)
    entries = _entries(entry, times)
    table.note(f"{quoted(failures.name)} and {quoted(suspensions.name)} were read as numbers of units.")
    return LifeData(times[rows], sides == 0, counts[rows, sides], None if entries is None else entries[rows])


def _interval_columns(table: Table) -> tuple[Column, Column] | None:
    if table.chosen("lower") or table.chosen("upper"):
        if table.chosen("time"):
            raise DataError("give either --time, or --lower and --upper")
        lower, upper = table.find("lower", vocabulary.LOWER), table.find("upper", vocabulary.UPPER)
        return lower or table.find_numbers("lower"), upper or table.find_numbers("upper", vocabulary.TIME)
    lowers = [column for column in table.unused() if column.key in vocabulary.LOWER]
    uppers = [column for column in table.unused() if column.key in vocabulary.UPPER]
    if table.chosen("time") or not (lowers and uppers and any(c.is_numeric() for c in lowers + uppers)):
        return None
    if times := [column.name for column in table.unused() if column.key in vocabulary.TIME]:
        raise DataError(
            f"the table has the ends of intervals, and also {quoted(times[0])}; "
            f"choose with {option('time')}, or with --lower and --upper"
        )
    return table.find_numbers("lower", vocabulary.LOWER), table.find_numbers("upper", vocabulary.UPPER)


def _interval_ends(lower: Column, upper: Column, failed: Booleans | None) -> tuple[Floats, Floats]:
    low, high = lower.numbers(blank=-np.inf), upper.numbers(blank=np.inf)
    upper.require(high >= low, "no less than the lower end of its row")
    upper.require(np.isfinite(low) | np.isfinite(high), "a number, since the lower end is empty")
    if failed is None:
        return low, high
    upper.require(
        failed | (high == np.inf) | (high == low),
        f"empty for a suspension; if {quoted(lower.name)} is the age at entry, "
        f"give {option('entry')} and --time",
    )
    return low, np.where(failed, np.where(high == np.inf, low, high), np.inf)


def _count_column(table: Table) -> Column | None:
    if chosen := table.chosen("count"):
        return chosen
    named = [column for column in table.unused() if column.key in vocabulary.COUNT]
    if len(named) == len(table.columns) == 1:
        return None
    count = table.only("count", [column for column in named if not _is_label(column)])
    for column in table.unused() if count is None else ():
        if column.is_numeric() and {*column.key.split()} & {*vocabulary.COUNT, "weight"}:
            table.note(
                f"{quoted(column.name)} was not read as a count. If it is one, give {option('count')}."
            )
    return count


def _is_label(column: Column) -> bool:
    """A "Number" may only number the rows, and "Units" may hold "hours"."""
    if column.key not in ("n", "num", "number", "units"):
        return False
    if not column.is_numeric():
        return True
    values = np.sort(column.cells.parse(".")[0])
    return values.size >= 4 and bool((np.diff(values) == 1).all())


def _counts(column: Column, blank: float | None = None) -> Floats:
    counts = column.numbers(blank=blank)
    column.require(
        (counts >= 0) & (counts <= 2**53) & (counts == np.floor(counts)), "a whole number of units"
    )
    return counts


def _entries(column: Column | None, latest: Floats) -> Floats | None:
    if column is None:
        return None
    entries = column.numbers(blank=0)
    column.require(entries <= latest, "no later than the time of its row")
    return entries
