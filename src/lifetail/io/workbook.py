"""Reads one sheet of an .xlsx workbook into a grid."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from lifetail.errors import DataError, LifetailError
from lifetail.io.cells import Grid, TextCells
from lifetail.io.extras import import_extra
from lifetail.io.layout import TOP_ROWS
from lifetail.io.messages import listed, option, quoted

MAX_INFLATED_BYTES = 200_000_000
MAX_SHEET_CELLS = 10_000_000
_MAX_SHEET_ROWS = 1 << 20
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<>]*</f>(<v ?/>|<v></v>)?</c>')


def read_sheet(content: bytes, name: str, sheet: str | int | None) -> tuple[Grid, str, list[str]]:
    """The grid, the title of its sheet, and notes."""
    try:
        _require_modest_workbook(content, name)
        openpyxl = import_extra("openpyxl", "excel", "reading a workbook")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen, notes = _chosen_sheet(book.worksheets, name, sheet)
            rows = _rows(chosen)
            if _has_uncalculated_formula(content):
                formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)[chosen.title]
                rows = map(_or_formulas, rows, _rows(formulas))
            return _grid(rows), chosen.title, notes
    except (LifetailError, MemoryError):
        raise
    except Exception as error:  # a damaged archive or XML part can raise nearly anything
        raise DataError(f"{name} is damaged, or is not an .xlsx workbook: {quoted(str(error))}") from None


def _require_modest_workbook(content: bytes, name: str) -> None:
    # zipfile never inflates a member past its declared size, so the declarations can be trusted.
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        inflated = sum(member.file_size for member in archive.infolist())
        if inflated > MAX_INFLATED_BYTES:
            raise DataError(
                f"{name} is too large: it inflates to {inflated / 1e6:,.0f} MB, and the limit is "
                f"{MAX_INFLATED_BYTES / 1e6:g} MB; save the sheet as CSV"
            )
        if "[Content_Types].xml" not in archive.namelist():
            raise DataError(f"{name} is an archive but not an .xlsx workbook; save it as .xlsx or as CSV")


def _chosen_sheet(sheets: list[Any], name: str, wanted: str | int | None) -> tuple[Any, list[str]]:
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        keys, key = [title.strip().casefold() for title in titles], str(wanted).strip().casefold()
        numbers = [str(number + 1) for number in range(len(titles))]
        if key not in keys + numbers:
            raise DataError(f"{name} has no sheet {quoted(str(wanted))}; its sheets are {listed(titles)}")
        index = keys.index(key) if key in keys else numbers.index(key)
        return sheets[index], []
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    with_numbers = [sheet for sheet in visible if _has_numbers(sheet)]
    if len(with_numbers) > 1:
        names = listed([sheet.title for sheet in with_numbers])
        raise DataError(f"{name} has data on the sheets {names}; choose one with {option('sheet')}")
    chosen = (with_numbers or visible or sheets)[0]
    others = [title for title in titles if title != chosen.title]
    return chosen, [f"Other sheets were not read: {listed(others)}."] if others else []


def _has_numbers(sheet: Any) -> bool:
    values = (value for row in islice(_rows(sheet), TOP_ROWS) for value in row)
    return any(value is not None and str(value)[:1] in tuple("-0123456789") for value in values)


def _rows(sheet: Any) -> Iterable[Sequence[Any]]:
    sheet.reset_dimensions()  # some programs write a wrong extent, which would cut rows off
    return sheet.iter_rows(values_only=True)


def _has_uncalculated_formula(content: bytes) -> bool:
    """A script can save a formula without its value. Such a cell must not pass for an empty one."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = (archive.read(part) for part in archive.namelist() if "worksheets/" in part)
        return any(b"</f>" in part and _UNCALCULATED.search(part) for part in parts)


def _or_formulas(values: Sequence[Any], formulas: Sequence[Any]) -> list[Any]:
    return [formula if value is None else value for value, formula in zip(values, formulas, strict=True)]


def _grid(rows: Iterable[Sequence[Any]]) -> Grid:
    values: list[Any] = []
    firsts, lines, seen = [0], [], 0
    for line, row in enumerate(rows, start=1):
        seen += len(row)
        if seen > MAX_SHEET_CELLS or line > _MAX_SHEET_ROWS:
            raise DataError(
                f"the sheet is too large: the limits are {MAX_SHEET_CELLS:,} cells and "
                f"{_MAX_SHEET_ROWS:,} rows; save it as CSV"
            )
        filled = [index for index, value in enumerate(row) if value is not None and str(value).strip()]
        if filled:
            values += row[: filled[-1] + 1]
            firsts.append(len(values))
            lines.append(line)
    starts = np.array(firsts, dtype=np.int32)
    widths = np.full(len(lines), np.diff(starts).max(initial=0))
    return Grid(TextCells.from_values(values), starts, np.array(lines, dtype=np.int32), widths)
