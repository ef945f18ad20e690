"""Opens any source of data as a table."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from lifetail._checks import as_choice
from lifetail.errors import DataError
from lifetail.io import layout, vocabulary
from lifetail.io.cells import MAX_COLUMNS, Grid, NumberCells, TextCells
from lifetail.io.column import DECIMAL_MARKS
from lifetail.io.decoding import tidy, to_utf8
from lifetail.io.delimited import DELIMITERS, read_grid
from lifetail.io.files import read_bytes, source_name
from lifetail.io.messages import option, quoted
from lifetail.io.table import Table, place_word


def read_table(
    source: Any,
    *,
    sheet: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    expected: Collection[str | int | None] = (),
) -> Table:
    """A path, "-", an open file, a DataFrame or a mapping of columns. ``expected`` names mark the header."""
    decimal = _by_name(decimal, "decimal", DECIMAL_MARKS)
    delimiter = _by_name(delimiter, "delimiter", DELIMITERS)
    if isinstance(source, Mapping) or hasattr(source, "iloc"):
        return _from_columns(_named_columns(source), decimal)
    name, content = source_name(source), read_bytes(source)
    if content.startswith(b"PK\x03\x04"):
        from lifetail.io.workbook import read_sheet

        grid, title, notes = read_sheet(content, name, sheet)
        delimiter, form = "sheet", f"sheet {quoted(title)}"
    elif sheet is not None:
        raise DataError(f"{name} is not an .xlsx workbook, so it has no sheet {quoted(str(sheet))}")
    else:
        text, encoding = to_utf8(content, name, encoding)
        grid, delimiter, notes = read_grid(text, delimiter, decimal)
        form = f"{encoding}, " + ("one column" if delimiter == "none" else f"{delimiter}-separated")
    place = place_word(delimiter)
    header = layout.find_header(grid.top(layout.TOP_ROWS), [n for n in expected if isinstance(n, str)])
    rows, skipped = layout.data_rows(grid, header, place)
    firsts, stops, lines = grid.firsts[:-1][rows], grid.firsts[1:][rows], grid.lines[rows]
    if lines.size == 0:
        raise DataError(f"{name} is empty" if grid.lines.size == 0 else _no_data(name, grid, place))
    if header is None and lines.size == 1 and layout.is_list(grid.row(np.arange(grid.lines.size)[rows][0])):
        firsts = np.arange(firsts[0], stops[0], dtype=firsts.dtype)
        stops, lines = firsts + 1, np.repeat(lines, firsts.size)
        skipped.append(f"The numbers on {place} {lines[0]} were read as one column.")
    names = _column_names(grid, header, lines, stops - firsts, place)
    if delimiter == "space":
        names = layout.with_units_joined(names, int((stops - firsts).max()))
    if header is not None:
        names = layout.with_units_below(names, grid.row(header + 1))
    if len(names) == 1:
        skipped += layout.gaps_in_one_column(grid, 0 if header is None else header, place)
    return Table(
        names,
        lambda index, part: grid.column(index, firsts[part], stops[part]),
        lines,
        source=name,
        form=form + (", no header" if header is None else ""),
        delimiter=delimiter,
        decimal=decimal,
        notes=notes + skipped,
    )


def _by_name(value: str | None, name: str, marks: Mapping[str, str]) -> str | None:
    """The name of a mark that was given by its name or as itself."""
    names = {mark: key for key, mark in marks.items()}
    return as_choice(names.get(value, value) if isinstance(value, str) else value, name, [*marks, None])


def _no_data(name: str, grid: Grid, place: str) -> str:
    last = quoted(" ".join(grid.row(grid.lines.size - 1)))
    return f"{name} has no rows of data with a number in them; {place} {grid.lines[-1]} is {last}"


def _column_names(
    grid: Grid, header: int | None, lines: np.ndarray, filled: np.ndarray, place: str
) -> list[str]:
    widest = int(filled.max())
    if widest > MAX_COLUMNS:
        raise DataError(f"the table has {widest:,} columns; the limit is {MAX_COLUMNS:,}")
    if header is None:
        return [""] * widest
    if widest > grid.widths[header]:
        row = int(np.searchsorted(grid.lines, lines[np.argmax(filled > grid.widths[header])]))
        raise DataError(
            f"{place} {grid.lines[row]} has {len(grid.row(row))} cells, {quoted(' | '.join(grid.row(row)))}, "
            f"but the header on {place} {grid.lines[header]} has {grid.widths[header]}; put quotes around "
            f"a cell that holds the separator, or give {option('delimiter')}"
        )
    names = [" ".join(name.removeprefix("# ").split()) for name in grid.row(header)]
    return names + [""] * (widest - len(names))


def _named_columns(source: Any) -> list[tuple[Any, Any]]:
    """The columns, after any level of a pandas index that is named like one, such as "unit"."""
    if isinstance(source, Mapping):
        return list(source.items())
    is_series = hasattr(source, "to_frame")
    pairs = list((source.to_frame() if is_series else source).items())
    wanted = vocabulary.UNIT if is_series else vocabulary.COLUMN_NAMES
    wanted -= {vocabulary.name_key(str(name)) for name, _ in pairs}
    return [
        (name, source.index.get_level_values(level))
        for level, name in enumerate(source.index.names)
        if vocabulary.name_key(str(name)) in wanted
    ] + pairs


def _from_columns(pairs: list[tuple[Any, Any]], decimal: str | None) -> Table:
    try:
        lengths = {len(values) for _, values in pairs}
    except TypeError:
        raise DataError("each column of the table must be a sequence of cells") from None
    if len(lengths) > 1:
        raise DataError(f"the columns of the table differ in length: {min(lengths)} and {max(lengths)}")
    if not any(lengths):
        raise DataError("the table has no rows of data")
    columns = [_cells_of(values) for _, values in pairs]
    rows = np.flatnonzero(~np.logical_and.reduce([cells.empty() for cells in columns]))
    if rows.size == 0:
        raise DataError("the table has no rows of data")
    blank = lengths.pop() - rows.size
    if blank and len(columns) == 1:  # here a missing value cannot be told from a blank row
        rows, blank = np.arange(rows.size + blank), 0
    return Table(
        [tidy(str(name)).strip() for name, _ in pairs],
        lambda index, part: columns[index].take(rows[part]),
        rows,
        source="the table",
        form="",
        delimiter="frame",
        decimal=decimal,
        notes=[f"Rows with every cell empty were skipped: {blank:,}."] if blank else [],
    )


def _cells_of(values: Any) -> TextCells | NumberCells:
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind in "fiu" and values.ndim == 1:
        if not isinstance(values, np.ma.MaskedArray):
            return NumberCells(np.asarray(values))
        values = values.tolist()
    if hasattr(values, "factorize"):
        try:
            codes, distinct = values.factorize()
        except TypeError:  # cells that cannot be hashed, such as lists
            return TextCells.from_values(list(values))
        return TextCells.from_values([*distinct, None]).take(codes)  # a missing value has the code -1
    return TextCells.from_values(list(values))
