"""A table whose columns are found by role, and which keeps the account of how it was read."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lifetail._result import FrozenDict
from lifetail.errors import DataError
from lifetail.io import vocabulary
from lifetail.io.column import Column
from lifetail.io.messages import listed, option, quoted
from lifetail.io.reading import Reading

if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence

    import numpy as np

    from lifetail.io.cells import NumberCells, TextCells


class Table:
    """A role, such as "time", is also the name of the option that chooses its column outright."""

    def __init__(
        self,
        names: Sequence[str],
        cells: Callable[[int, slice], TextCells | NumberCells],
        lines: np.ndarray,
        *,
        source: str,
        form: str,
        delimiter: str,
        decimal: str | None,
        notes: Sequence[str] = (),
    ) -> None:
        self.cells, self.lines = cells, lines
        self.source, self.form, self.delimiter, self.decimal = source, form, delimiter, decimal
        every = [Column(self, index, name or f"column {index + 1}") for index, name in enumerate(names)]
        self.columns = [
            c for c in every if names[c.index] or not (c.top.empty().all() and c.cells.empty().all())
        ]
        # pandas and R write their row numbers first, and give that column no name.
        self._index = every[0] if len(every) > 1 and not names[0] and all(names[1:]) else None
        self._roles: dict[str, Column] = {}
        self._notes = list(notes)

    def where(self, row: int) -> str:
        return f"{place_word(self.delimiter)} {self.lines[row]}"

    def note(self, sentence: str) -> None:
        if sentence not in self._notes:
            self._notes.append(sentence)

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column not in self._roles.values()]

    def use(self, role: str, column: Column) -> Column:
        for other, taken in self._roles.items():
            if taken is column and other != role:
                raise DataError(f"the column {quoted(column.name)} cannot be both {other} and {role}")
        self._roles[role] = column
        return column

    def named(self, name: str | int) -> Column:
        """The column with this name, in any case and with or without its unit, or with this number from 1."""
        text = str(name).strip()
        for matches in (
            [column for column in self.columns if column.name == text],
            [column for column in self.columns if column.name.casefold() == text.casefold()],
            [column for column in self.columns if str(column.index + 1) == text],
            [column for column in self.columns if column.key == vocabulary.name_key(text) != ""],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                numbers = " or ".join(str(column.index + 1) for column in matches[:8])
                raise DataError(f"several columns are named {quoted(text)}; give its number: {numbers}")
        raise DataError(f"there is no column {quoted(text)}; the columns are {_names(self.columns)}")

    def choose(self, **names: str | int | None) -> None:
        """Gives roles to the columns that the user named. Call it before any search."""
        for role, name in names.items():
            if name is not None:
                self.use(role, self.named(name))

    def chosen(self, role: str) -> Column | None:
        return self._roles.get(role)

    def find(self, role: str, names: Collection[str] = ()) -> Column | None:
        """The column chosen for the role, or else the unused one that has one of these lower-case names."""
        return self.chosen(role) or self.only(role, [c for c in self.unused() if c.key in names])

    def find_numbers(self, role: str, names: Collection[str] = ()) -> Column:
        """As ``find``; or else the column with such a word in its name, or the only one that measures."""
        if column := self.find(role, names):
            return column
        others = [column for column in self.unused() if column.key not in vocabulary.BOOKKEEPING]
        others = [column for column in others if not (column is self._index and column.numbers_the_rows())]
        numeric = [column for column in others if column.is_numeric()]
        alike = [c for c in others if any(word in names for word in vocabulary.words(c.name))]
        # A column with the right name and bad cells must be reported, not passed over for a wrong one.
        spoiled = [column for column in alike if column.top.texts()[0][:1].isdigit()]
        lone = others if len(others) == 1 else []
        if column := self.only(role, [c for c in alike if c in numeric] or spoiled or numeric or lone):
            return column
        raise DataError(f"found no {role} column among {_names(self.columns)}; name it with {option(role)}")

    def only(self, role: str, candidates: Sequence[Column]) -> Column | None:
        """Gives the role to a single candidate; several are an ambiguity."""
        if len(candidates) > 1:
            raise DataError(
                f"the {role} column could be any of {_names(candidates)}; choose with {option(role)}"
            )
        return self.use(role, candidates[0]) if candidates else None

    def reading(self, found: str = "") -> Reading:
        """The account so far. ``found`` says what the rows hold, such as "6 failures"."""
        roles = sorted(self._roles.items(), key=lambda item: item[1].index)
        columns = FrozenDict({role: column.name for role, column in roles})
        unused = tuple(column.name for column in self.unused())
        return Reading(self.source, self.form, self.lines.size, found, columns, unused, tuple(self._notes))


def place_word(delimiter: str) -> str:
    return {"sheet": "row", "frame": "position"}.get(delimiter, "line")


def _names(columns: Sequence[Column]) -> str:
    return listed([column.name for column in columns])
