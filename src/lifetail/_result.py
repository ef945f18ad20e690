"""What every result shares: immutability, a short repr, a dictionary form and text tables."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NoReturn, TypeVar

import numpy as np

Value = TypeVar("Value")


class FrozenDict(dict[str, Value]):
    """A read-only dict that, unlike a mapping proxy, can be pickled."""

    __slots__ = ()

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("this mapping is read-only; copy it with dict()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Result:
    """Base of results. Declare a subclass with ``@dataclass(frozen=True, repr=False, eq=False)``.

    Fields whose names start with an underscore stay out of ``to_dict`` and the repr.
    """

    def summary(self) -> str:
        """The result as text for a person."""
        rows = [(name, value) for name, value in self._public_fields().items() if _is_scalar(value)]
        return with_notes(table(rows), getattr(self, "notes", ()))

    def to_dict(self) -> dict[str, Any]:
        """The result as plain dicts, lists, strings and numbers."""
        return plain(self._public_fields())

    def _public_fields(self) -> dict[str, Any]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return {field.name: getattr(self, field.name) for field in fields if field.name[0] != "_"}

    def __repr__(self) -> str:
        scalars = [(name, value) for name, value in self._public_fields().items() if _is_scalar(value)]
        shown = (f"{k}={v!r}" if isinstance(v, str) else f"{k}={number(v)}" for k, v in scalars[:4])
        return f"{type(self).__name__}({', '.join(shown)})"


def _is_scalar(value: Any) -> bool:
    return isinstance(value, str | int | float | np.generic)


def read_only(array: np.ndarray) -> np.ndarray:
    """Locks an array that the library owns, and returns it."""
    array.setflags(write=False)
    return array


def plain(value: Any) -> Any:
    """Arrays, mappings, laws and results as built-in containers, at any depth."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, type):
        return value.__name__
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.to_dict() if hasattr(value, "to_dict") else value


def number(value: Any, digits: int = 6) -> str:
    """A table cell: floats to so many significant digits, and a dash for what is missing."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "-"
    return f"{value:.{digits}g}" if isinstance(value, float) else str(value)


def table(rows: Iterable[Sequence[Any]], header: Sequence[str] | None = None) -> str:
    """Aligned text: the first column to the left, the others to the right."""
    cells = [list(header)] if header else []
    cells += [[number(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells
    )


def with_notes(text: str, notes: Iterable[str]) -> str:
    return "\n".join([text, *(f"Note: {note}" for note in notes)])
