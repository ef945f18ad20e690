"""One column of a table, read as numbers or as labels, with errors that give the line and the text."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.layout import TOP_ROWS
from lifetail.io.messages import option, quoted

if TYPE_CHECKING:
    from lifetail._types import Booleans, Floats
    from lifetail.io.cells import NumberCells, TextCells
    from lifetail.io.table import Table

DECIMAL_MARKS = {"point": ".", "comma": ","}


class Column:
    def __init__(self, table: Table, index: int, name: str) -> None:
        self.table, self.index, self.name = table, index, name
        self.key = vocabulary.name_key(name)

    @cached_property
    def cells(self) -> TextCells | NumberCells:
        return self.table.cells(self.index, slice(None))

    @cached_property
    def top(self) -> TextCells | NumberCells:
        """The first cells, which are enough to tell what kind of column this is."""
        return self.table.cells(self.index, slice(TOP_ROWS))

    def is_numeric(self) -> bool:
        """Whether most of the first cells that are not empty hold numbers."""
        numeric = ~(np.isnan(self.top.parse(".")[0]) & np.isnan(self.top.parse(",")[0]))
        return bool(2 * numeric.sum() > (~self.top.empty()).sum())

    def numbers_the_rows(self) -> bool:
        """Whether the values are consecutive whole numbers, in any order."""
        return bool((np.diff(np.sort(self.cells.parse(".")[0])) == 1).all())

    def text(self, row: int) -> str:
        return self.cells.take(slice(row, row + 1)).texts()[0]

    def describe(self, row: int) -> str:
        """Such as "line 7, column 'Hours' is 'abc'"."""
        text = self.text(row)
        return f"{self.table.where(row)}, column {quoted(self.name)} is {quoted(text) if text else 'empty'}"

    def refuse(self, row: int, wanted: str) -> NoReturn:
        raise DataError(f"{self.describe(row)}; it must be {wanted}")

    def require(self, ok: Booleans, wanted: str) -> None:
        """Raises for the first row that is not ok."""
        if not ok.all():
            self.refuse(int(np.argmin(ok)), wanted)

    def distinct(self) -> tuple[np.ndarray, list[str]]:
        """A code for each row, and the text of each code, in order of appearance."""
        codes, firsts = self.cells.distinct()
        return codes, self.cells.take(firsts).texts()

    def numbers(self, *, blank: float | None = None) -> Floats:
        """A finite number for each row. With ``blank``, empty and "n/a" cells take that value."""
        values = self._parse()
        unread = np.flatnonzero(np.isnan(values))
        if unread.size == 0:
            return values
        if blank is None:
            self.refuse(int(unread[0]), "a finite number")
        allowed = set(vocabulary.MISSING)
        if math.isinf(blank):
            signs = ("", "+") if blank > 0 else ("-",)
            allowed |= {sign + word for word in vocabulary.INFINITE for sign in signs}
        firsts = unread[self.cells.take(unread).distinct()[1]][:TOP_ROWS]
        for row, text in zip(firsts, self.cells.take(firsts).texts(), strict=True):
            if text.casefold() not in allowed:
                self.refuse(int(row), "a number, or empty")
            if text and text.casefold() in vocabulary.MISSING:
                self.table.note(f"In {quoted(self.name)}, {quoted(text)} was read as an empty cell.")
        values[unread] = blank
        return values

    def sample(self) -> Floats:
        """The numbers of a column that may end before its neighbours do."""
        filled = np.flatnonzero(~self.cells.empty())
        values = self._parse()[: filled[-1] + 1 if filled.size else 1]
        self.require(~np.isnan(values), "a finite number")
        return values

    def _parse(self) -> Floats:
        if self.table.decimal:
            return self.cells.parse(DECIMAL_MARKS[self.table.decimal])[0]
        point, marked = self.cells.parse(".")
        if not marked or (_evident_mark(self.top) == "." and not np.isnan(point).any()):
            if marked and any("," in text for text in self.top.texts()):
                self.table.note(f"In {quoted(self.name)} the comma was read as a thousands separator.")
            return point
        comma = self.cells.parse(",")[0]
        lead = int(np.isnan(comma).sum() - np.isnan(point).sum())
        mark = "." if lead > 0 else "," if lead < 0 else self._settle(point, comma)
        if mark == ",":
            self.table.note(f"In {quoted(self.name)} the comma was read as the decimal mark.")
        elif (np.abs(point) > np.abs(comma)).any():
            self.table.note(f"In {quoted(self.name)} the comma was read as a thousands separator.")
        return point if mark == "." else comma

    def _settle(self, point: Floats, comma: Floats) -> str:
        """The decimal mark of a column that reads as well with either, as "1,234" does."""
        differ = np.abs(point - comma) > 0
        if not differ.any():
            return "."
        row = int(np.argmax(differ))
        only_points = bool((np.abs(point[differ]) < np.abs(comma[differ])).all())
        # Points are decimal unless something hints otherwise: semicolons, or 850 standing beside 1.200.
        beside_whole = bool((np.abs(point[~differ]) >= 100).any())
        delimiter = self.table.delimiter
        if only_points and (delimiter == "comma" or (delimiter != "semicolon" and not beside_whole)):
            return "."
        marks = {_evident_mark(other.top) for other in self.table.columns if other.is_numeric()} - {""}
        if len(marks) == 1 and self.table.delimiter not in ("sheet", "frame"):
            return marks.pop()
        raise DataError(
            f"{self.describe(row)}, which is ambiguous: {point[row]:.15g} with a decimal point, or "
            f"{comma[row]:.15g} with a decimal comma; settle it with {option('decimal', *DECIMAL_MARKS)}"
        )


def _evident_mark(cells: TextCells | NumberCells) -> str:
    """The mark with which more of the cells are numbers, or nothing."""
    lead = int(np.isnan(cells.parse(",")[0]).sum() - np.isnan(cells.parse(".")[0]).sum())
    return "." if lead > 0 else "," if lead < 0 else ""
