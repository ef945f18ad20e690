"""The failure history of one repairable unit or of a fleet."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._checks import as_column, require
from lifetail._result import plain, read_only
from lifetail.data.labels import encode_labels
from lifetail.errors import DataError

if TYPE_CHECKING:
    from collections.abc import Sequence

    from numpy.typing import ArrayLike

    from lifetail._types import Booleans, Floats, Integers


@dataclass(frozen=True, init=False, repr=False, eq=False)
class RepairHistory:
    """Failures of units that are repaired and put back to work.

    Parameters
    ----------
    time : array_like
        Operating time since the unit was new, one row for each event. Rows may come in any order.
    unit : array_like, optional
        The number or name of each row's unit. By default there is one unit.
    failed : array_like, optional
        True or 1 for a failure, false or 0 for the end of the unit's observation. A unit without an end
        was observed until its last failure; a unit with only an end never failed.
    kind : array_like, optional
        The kind of intervention that followed each failure. It is ignored on the rows that are ends.

    Attributes
    ----------
    time, failed, gaps : ndarray
        The rows, sorted by unit and time. A gap is the time since the unit's previous row.
    units : ndarray
        The sorted labels of the units.
    offsets : ndarray
        The rows of ``units[j]`` are ``offsets[j]:offsets[j + 1]``.
    kinds : tuple of str
        The sorted kinds of intervention; empty if none were given.
    kind_index : ndarray or None
        Each failure's position in `kinds`; 0 on the rows that are ends.

    Examples
    --------
    >>> RepairHistory([120, 310, 400, 400], unit=["A", "A", "A", "B"], failed=[1, 1, 0, 0])
    RepairHistory(2 failures, 2 units)
    """

    time: Floats
    failed: Booleans
    gaps: Floats
    units: np.ndarray
    offsets: Integers
    kinds: tuple[str, ...]
    kind_index: Integers | None

    def __init__(
        self,
        time: ArrayLike,
        unit: ArrayLike | None = None,
        failed: ArrayLike | None = None,
        kind: ArrayLike | None = None,
    ) -> None:
        times = as_column(time, "time")
        flags = _as_flags(failed, times.size)
        units, unit_index = _encode_units(unit, times.size)
        kinds, kind_index = _encode_kinds(kind, flags)
        if not (times.min() >= 0 and times.max() < np.inf):
            row = int(np.argmin((times >= 0) & (times < np.inf)))
            raise DataError(
                f"unit {units.item(unit_index[row])!r}: time[{row}] is {times[row]}; "
                "it must be finite and not negative, counted from when the unit was new"
            )
        order = _row_order(times, unit_index, flags, kind_index)
        times, flags = times[order].copy(), flags[order]
        offsets = np.searchsorted(unit_index[order], np.arange(units.size + 1)).astype(np.int64, copy=False)
        gaps = times.copy()
        gaps[1:] -= times[:-1]
        gaps[offsets[:-1]] = times[offsets[:-1]]
        self._fill(
            times, flags, gaps, units, offsets, kinds, None if kind_index is None else kind_index[order]
        )
        self._require_ends_last()

    @classmethod
    def from_gaps(cls, gaps: ArrayLike, kind: ArrayLike | None = None) -> RepairHistory:
        """One unit, observed until its last failure, from the times between its failures."""
        values = as_column(gaps, "gaps").copy()
        require((values >= 0) & (values < np.inf), values, "gaps", "finite and not negative")
        with np.errstate(over="ignore"):
            times = values.cumsum()
        if times[-1] == np.inf:
            raise DataError("the gaps add up to more than the largest float; give them in a larger unit")
        flags = np.ones(values.size, dtype=bool)
        offsets = np.array([0, values.size], dtype=np.int64)
        return cls._from_fields(times, flags, values, np.array([1]), offsets, *_encode_kinds(kind, flags))

    @classmethod
    def _from_fields(cls, *values: Any) -> RepairHistory:
        """From trusted fields. Gaps far shorter than the times would be lost by a pass through `time`."""
        history = cls.__new__(cls)
        history._fill(*values)
        return history

    def _fill(self, *values: Any) -> None:
        for name, value in zip(self.__dataclass_fields__, values, strict=True):
            object.__setattr__(self, name, read_only(value) if isinstance(value, np.ndarray) else value)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._from_fields, tuple(getattr(self, field.name) for field in fields(self))

    def _require_ends_last(self) -> None:
        in_place = self.failed.copy()
        in_place[self.offsets[1:] - 1] = True
        if in_place.all():
            return
        row = int(np.argmin(in_place))
        label = self.units.item(int(np.searchsorted(self.offsets, row, side="right")) - 1)
        end, later = self.time[row : row + 2]
        if self.failed[row + 1]:
            raise DataError(f"unit {label!r} has a failure at {later}, after its end of observation at {end}")
        raise DataError(f"unit {label!r} has two ends of observation, at {end} and {later}; keep one")

    @property
    def n_units(self) -> int:
        """The number of units."""
        return self.units.size

    @property
    def n_failures(self) -> int:
        """The number of failures, over all units."""
        return int(np.count_nonzero(self.failed))

    @property
    def n_ties(self) -> int:
        """The number of failures that end a gap of zero."""
        return int(np.count_nonzero(self.failed & (self.gaps == 0)))

    @property
    def end(self) -> Floats:
        """The time until which each unit was observed."""
        return self.time[self.offsets[1:] - 1]

    @property
    def unit(self) -> np.ndarray:
        """The unit of each row."""
        return np.repeat(self.units, np.diff(self.offsets))

    @property
    def kind(self) -> np.ndarray | None:
        """The kind of each row, empty on the ends; None if no kinds were given."""
        if self.kind_index is None:
            return None
        return np.where(self.failed, np.array(self.kinds, dtype=object)[self.kind_index], "")

    def to_dict(self) -> dict[str, Any]:
        """The constructor's arguments, as lists."""
        return plain({"time": self.time, "unit": self.unit, "failed": self.failed, "kind": self.kind})

    def __len__(self) -> int:
        return self.time.size

    def __repr__(self) -> str:
        counts = ((self.n_failures, "failure"), (self.n_units, "unit"))
        return f"RepairHistory({', '.join(f'{n} {noun}' + 's' * (n != 1) for n, noun in counts)})"


def _as_flags(failed: Any, length: int) -> Booleans:
    if failed is None:
        return np.ones(length, dtype=bool)
    values = as_column(failed, "failed", length=length)
    flags = values == 1
    require(flags | (values == 0), values, "failed", "true or 1 for a failure, false or 0 for an end")
    return flags


def _row_order(times: Floats, units: Integers, flags: Booleans, kinds: Integers | None) -> Integers | slice:
    """By unit and time; at one time, failures by kind and then the end, whatever order they came in."""
    keys = (~flags, times, units) if kinds is None else (kinds, ~flags, times, units)
    if _is_sorted(keys):
        return slice(None)
    # A log in date order needs only a stable sort by unit, which on small integers is a radix sort.
    order = np.argsort(units.astype(np.min_scalar_type(units.max())), kind="stable")
    by_unit = [key[order] for key in keys]
    if not _is_sorted(by_unit[-2:]):
        return np.lexsort(keys)
    tied = np.append(False, (np.diff(by_unit[-1]) == 0) & (np.diff(by_unit[-2]) == 0))
    rows = np.flatnonzero(tied | np.roll(tied, -1))
    order[rows] = order[rows[np.lexsort([key[rows] for key in by_unit])]]
    return order


def _is_sorted(keys: Sequence[np.ndarray]) -> bool:
    """By the last key first, as in ``lexsort``."""
    in_order = keys[0][1:] >= keys[0][:-1]
    for key in keys[1:]:
        in_order = (key[1:] > key[:-1]) | ((key[1:] == key[:-1]) & in_order)
    return bool(in_order.all())


def _encode_units(unit: Any, length: int) -> tuple[np.ndarray, Integers]:
    if unit is None:
        return np.array([1]), np.zeros(length, dtype=np.int64)
    return encode_labels(unit, "unit", length)


def _encode_kinds(kind: Any, flags: Booleans) -> tuple[tuple[str, ...], Integers | None]:
    if kind is None or not flags.any():
        return (), None
    labels, codes = encode_labels(kind, "kind", flags.size, used=flags)
    index = np.zeros(flags.size, dtype=np.int64)
    index[flags] = codes
    return tuple(map(str, labels.tolist())), index
