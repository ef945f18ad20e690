"""Finds and reads the columns of life data: pairs of columns, intervals, counts and entries."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifetail.data import LifeData
from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.messages import option, quoted

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
    from lifetail.io.column import Column
    from lifetail.io.table import Table

#: A column "N" with values this large is as likely to hold cycles to failure as numbers of units.
_LIKE_CYCLES = 1000


def failure_and_suspension_columns(table: Table) -> tuple[Column, Column] | None:
    failures, suspensions = table.chosen("failed"), table.chosen("censored")
    if failures and suspensions:
        return failures, suspensions
    if failures or suspensions or table.chosen("status"):
        return None
    if any(column.key in ("status", "event") for column in table.unused()):
        subjects: tuple[set[str], ...] = (set(), set())
    else:
        subjects = ({"failed", "failure", "failures"}, {"suspended", "suspension", "suspensions", "censored"})
    kinds = list(zip((vocabulary.FAILED, vocabulary.CENSORED), subjects, strict=True))
    for timed in (False, True):
        alike = [c for c in table.unused() if _is_timed(c) == timed and c.is_numeric()]
        found = [[c for c in alike if c.key in names or _subject(c) in loose] for names, loose in kinds]
        if all(len(columns) == 1 for columns in found):
            return table.use("failed", found[0][0]), table.use("censored", found[1][0])
    return None


def _is_timed(column: Column) -> bool:
    return not vocabulary.TIME.isdisjoint(column.key.split())


def _subject(column: Column) -> str:
    """The "failures" of "Number of failures", and the "suspension" of "Time to suspension"."""
    framing = vocabulary.COUNTING | vocabulary.TIME | {"to", "at"}
    return " ".join(word for word in column.key.split() if word not in framing)


def from_two_columns(table: Table, failures: Column, suspensions: Column) -> LifeData:
    """Beside a time, they count the units that failed and were suspended then. Alone, they list times."""
    alone = not any(column.is_numeric() for column in table.unused())
    if not table.chosen("time") and (alone or _is_timed(failures)):
        if counts_beside := [c for c in table.unused() if c.key in vocabulary.COUNT and not _is_label(c)]:
            raise DataError(f"{quoted(counts_beside[0].name)} cannot count two lists; use a status column")
        lists = [column.numbers(blank=np.nan) for column in (failures, suspensions)]
        for column, values in zip((failures, suspensions), lists, strict=True):
            column.require(~np.isnan(values) | column.cells.empty(), "a number, or empty")
        failed, suspended = (values[~np.isnan(values)] for values in lists)
        table.note("The two columns were read as lists of times.")
        return LifeData(np.append(failed, suspended), np.arange(failed.size + suspended.size) < failed.size)
    count, entry = count_column(table), table.find("entry", vocabulary.ENTRY)
    times = table.find_numbers("time", vocabulary.TIME).numbers()
    if count is not None:
        raise DataError(
            f"{quoted(failures.name)} and {quoted(suspensions.name)} count units, and so does "
            f"{quoted(count.name)}; name a single status column with {option('failed')}"
        )
    counts = np.column_stack([read_counts(failures, blank=0), read_counts(suspensions, blank=0)])
    rows, sides = np.nonzero(counts)
    entries = read_entries(entry, times)
    table.note(f"{quoted(failures.name)} and {quoted(suspensions.name)} were read as numbers of units.")
    return LifeData(times[rows], sides == 0, counts[rows, sides], None if entries is None else entries[rows])


def interval_columns(table: Table) -> tuple[Column, Column] | None:
    if table.chosen("lower") or table.chosen("upper"):
        if table.chosen("time"):
            raise DataError("give either --time, or --lower and --upper")
        lower, upper = table.find("lower", vocabulary.LOWER), table.find("upper", vocabulary.UPPER)
        return lower or table.find_numbers("lower"), upper or table.find_numbers("upper", vocabulary.TIME)
    lowers = [column for column in table.unused() if column.key in vocabulary.LOWER]
    uppers = [column for column in table.unused() if column.key in vocabulary.UPPER]
    inspected = [column for column in lowers if column.key in vocabulary.INSPECTED and column.is_numeric()]
    if inspected and not uppers and not table.chosen("time"):
        return table.find_numbers("lower", vocabulary.INSPECTED), table.find_numbers("upper", vocabulary.TIME)
    if table.chosen("time") or not (lowers and uppers and any(c.is_numeric() for c in lowers + uppers)):
        return None
    if times := [column.name for column in table.unused() if column.key in vocabulary.TIME]:
        raise DataError(
            f"the table has the ends of intervals, and also {quoted(times[0])}; "
            f"choose with {option('time')}, or with --lower and --upper"
        )
    return table.find_numbers("lower", vocabulary.LOWER), table.find_numbers("upper", vocabulary.UPPER)


def interval_ends(lower: Column, upper: Column, failed: Booleans | None) -> tuple[Floats, Floats]:
    low, high = lower.numbers(blank=-np.inf), upper.numbers(blank=np.inf)
    upper.require(high >= low, "no less than the lower end of its row")
    upper.require(np.isfinite(low) | np.isfinite(high), "a number, since the lower end is empty")
    if lower.key in vocabulary.INSPECTED and upper.key in vocabulary.TIME:  # each row's state ends at upper
        suspended = np.zeros(low.size, dtype=bool) if failed is None else ~failed
        lower.require(suspended | np.isfinite(low), "a number: the time itself for an exact failure, or 0")
        low = np.where(suspended, high, low)
    if failed is None:
        return low, high
    upper.require(
        failed | (high == np.inf) | (high == low),
        f"empty for a suspension; if {quoted(lower.name)} is the age at entry, "
        f"give {option('entry')} and --time",
    )
    return low, np.where(failed, np.where(high == np.inf, low, high), np.inf)


def count_column(table: Table) -> Column | None:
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


def require_true_count(count: Column, time: Column) -> None:
    """In a fatigue test "N" is the life, and the number beside it is the stress."""
    unnamed = vocabulary.TIME.isdisjoint(vocabulary.words(time.name))
    if count.key == "n" and unnamed and np.median(count.numbers()) >= _LIKE_CYCLES:
        raise DataError(
            f"the column {quoted(count.name)} is ambiguous: is it the life or the number of units? "
            f"Name it with {option('time')} or {option('count')}"
        )


def _is_label(column: Column) -> bool:
    """A "Number" may only number the rows, and "Units" may hold "hours"."""
    if column.key not in ("n", "num", "number", "units"):
        return False
    return not column.is_numeric() or (column.table.lines.size >= 4 and column.numbers_the_rows())


def read_counts(column: Column, blank: float | None = None) -> Floats:
    counts = column.numbers(blank=blank)
    column.require(
        (counts >= 0) & (counts <= 2**53) & (counts == np.floor(counts)), "a whole number of units"
    )
    return counts


def read_entries(column: Column | None, latest: Floats) -> Floats | None:
    if column is None:
        return None
    entries = column.numbers(blank=0)
    column.require(entries <= latest, "no later than the time of its row")
    return entries
