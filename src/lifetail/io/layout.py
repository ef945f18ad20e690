"""Finds the header of a grid, and the rows that hold no data."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from lifetail.io import vocabulary
from lifetail.io.messages import counted, quoted

if TYPE_CHECKING:
    from collections.abc import Collection

    from lifetail.io.cells import Grid

TOP_ROWS = 200
_MOST_TITLES = 30
_NUMBER = r"[-+]?(\d+|[1-9]\d{0,2}([.,' ]\d{3})+)?(\d[.,]?|[.,]\d+|(?<=\d))([eE][-+]?\d+)?"
_DATE = (
    r"\d{1,4}(?P<mark>[-/.]) ?\d\d?(?P=mark) ?\d{1,4}|\d{1,4}[-/. ]+[^\W\d]{3,9}[-/., ]+\d{1,4}"
    r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}"
)
_VALUE = re.compile(rf"{_NUMBER}|({_DATE})([ T]\d\d?:[\d:.+\-Z APMapm]+)?")
_SPOILED_NUMBER = re.compile(
    r"(?i:about|approx\.?|around|ca?\.?|over|under|\w+ than|[-+<>~≈])? ?[\d.,]*\d ?\S{0,6}|\S+ \d+[.,]\d+"
)


def is_value(text: str) -> bool:
    """Whether a cell looks like a number or a date."""
    return 0 < len(text) <= 60 and _VALUE.fullmatch(text) is not None


def find_header(rows: list[list[str]], expected: Collection[str] = ()) -> int | None:
    """Of the rows of text above the data: the one with most known names, then the widest, then the last."""
    known = vocabulary.COLUMN_NAMES | {vocabulary.name_key(name) for name in expected}
    if (plain := _unmistakable_header(rows, known)) is not None:
        return plain
    width = max(map(len, rows), default=0)
    best, best_score = None, (0, 0)
    for index, row in enumerate(rows):
        values = [is_value(cell) for cell in row]
        # A detail such as "Exported, 2024-01-31" may stand above the header, but a row of data may not.
        if any(values) and (values[0] or len(row) > 2 or (best_score[0] > 0 and best_score[1] == width)):
            if sum(values) > 1 or values[0] or len(row) == width:
                break
        elif not any(values) and _could_be_header(row):
            score = (sum(vocabulary.name_key(cell) in known for cell in row), sum(map(bool, row)))
            if best is not None and index == best + 1 and _belongs_under(rows[best], row, known=score[0] > 0):
                continue
            if score >= best_score:
                best, best_score = index, score
    return best


def _unmistakable_header(rows: list[list[str]], known: frozenset[str]) -> int | None:
    """The first row with two known names that heads data, if nothing above it has the form of those data."""
    forms = [[is_value(cell) for cell in row] for row in rows[:_MOST_TITLES]]
    for index, (row, form) in enumerate(zip(rows[: len(forms) - 1], forms, strict=False)):
        names = {vocabulary.name_key(cell) for cell in row if not any(form)} & known
        if len(names) >= 2 and any(forms[index + 1]) and _could_be_header(row):
            return None if forms[index + 1] in forms[:index] else index
    return None


def _belongs_under(header: list[str], row: list[str], *, known: bool) -> bool:
    """Whether a row is the units of the one above it, or a bad first cell under a name of one word."""
    if (
        is_units_row(row)
        and len(header) >= len(row)
        and (len(header) > 1 or row[0].casefold() not in vocabulary.TIME)
    ):
        return True
    return not known and len(header) == len(row) == 1 and " " not in header[0]


def _could_be_header(row: list[str]) -> bool:
    """A first row of data with a bad number in it, such as "n/a, F" or "12O", must not pass for one."""
    for cell in filter(None, row):
        text = cell.casefold()
        if text in vocabulary.MISSING | vocabulary.INFINITE or re.fullmatch(r"#[a-z/0]+[!?]|```.*", text):
            return False
    if len(row) == 2 and row[1].casefold() in ("f", "s"):
        return vocabulary.name_key(row[0]) in vocabulary.COLUMN_NAMES
    return not (len(row) == 1 and _SPOILED_NUMBER.fullmatch(row[0]))


def is_units_row(row: list[str]) -> bool:
    cells = [cell for cell in row if cell.strip("-:")]
    return (bool(cells) or len(row) > 1) and all(map(vocabulary.is_unit, cells))


def is_list(row: list[str]) -> bool:
    """Whether a file's only row is a sample written across, as in "17.9, 28.9, 33.0, 41.5"."""
    return len(row) >= 4 and all(map(is_value, row))


def with_units_joined(names: list[str], width: int) -> list[str]:
    """Puts "Time (h)" together again, if a cut at spaces left more names than the data have columns."""
    joined: list[str] = []
    for name in names:
        if joined and name.startswith(("(", "[")) and vocabulary.is_unit(name):
            joined[-1] += f" {name}"
        else:
            joined.append(name)
    return joined if len(joined) >= width else names


def with_units_below(names: list[str], row: list[str]) -> list[str]:
    """Makes "Speed (km/h)" of a name and its cell in the row under the header, if that row holds units."""
    if not is_units_row(row):
        return names
    units = [cell.strip("()[]{}") if cell.strip("-:") else "" for cell in row] + [""] * len(names)
    return [f"{name} ({unit})" if name and unit else name for name, unit in zip(names, units, strict=False)]


def data_rows(grid: Grid, header: int | None, place: str) -> tuple[np.ndarray | slice, list[str]]:
    """The rows of data, and a note on each other row but the header."""
    count, first = grid.lines.size, 0 if header is None else header + 1
    skipped = dict.fromkeys(range(header or 0), "above the header")
    if header is not None and first < count and is_units_row(grid.row(first)):
        skipped[first] = "units"
    skipped |= {index: "a comment" for index in _comments(grid) if index >= first}
    for index in range(count - 1, max(first, count - 4), -1):
        if not _is_total(grid.row(index)):
            break
        skipped[index] = "a total"
    notes = [
        f"Skipped {place} {grid.lines[index]} ({why}): {quoted(' '.join(filter(None, grid.row(index))))}."
        for index, why in sorted(skipped.items())[:10]
    ]
    if len(skipped) > 10:
        notes.append(f"Skipped {len(skipped) - 10:,} more such {place}s.")
    if all(index < first for index in skipped):
        return slice(first, count), notes
    return np.setdiff1d(np.arange(first, count), list(skipped), assume_unique=True), notes


def gaps_in_one_column(grid: Grid, first: int, place: str) -> list[str]:
    """A note on the blank rows, which here may be missing values."""
    blank = np.diff(grid.lines[first:]) - 1
    if not blank.any():
        return []
    line = grid.lines[first + np.argmax(blank > 0)] + 1
    return [f"Skipped {counted(int(blank.sum()), f'blank {place}')} within the data, from {place} {line}."]


def _comments(grid: Grid) -> list[int]:
    """Lines that start with "# ", and the fences around a table that was copied from Markdown."""
    content = grid.cells.content
    if b"#" not in content and b"`" not in content:
        return []
    single = np.flatnonzero(grid.widths == 1)
    leading = np.frombuffer(content, dtype=np.uint8)[grid.cells.starts[grid.firsts[single]]]
    marked = single[np.isin(leading, list(b"#`"))].tolist()
    return [index for index in marked if re.match(r"# |#$|```", grid.row(index)[0])]


def _is_total(row: list[str]) -> bool:
    labels = [cell for cell in row if cell and not is_value(cell)]
    return len(labels) == 1 and vocabulary.name_key(labels[0]) in vocabulary.TOTAL_WORDS
