"""A long table's columns through numpy's parser: faster than row by row, and in less memory.

numpy gets the lines that have one cell for each heading. All other lines, and all cells that are
not plain decimals, go the table's ordinary way, so results and line numbers are the same.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import compress, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windstudy.arrays import Floats, Ints
from windstudy.errors import StudyError
from windstudy.readers import numbers
from windstudy.readers.rows import BLANKS, WIDE_BLANKS, lines
from windstudy.readers.tables import Column, Table

Texts = NDArray[np.bytes_]

_WORTHWHILE = 100_000  # characters
_BLOCK = 20_000  # lines
_WIDEST = 60  # characters of a cell that could be a number or a time
_SAMPLE = 500  # cells that show a column's decimal mark


class _Cells(Sequence[str]):
    """Text held as UTF-8 in one array."""

    def __init__(self, data: Texts) -> None:
        self.data = data

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, rows: Any) -> Any:
        picked = self.data[rows]
        return picked.decode() if isinstance(picked, bytes) else _Cells(picked)

    def __iter__(self) -> Iterator[str]:
        return map(bytes.decode, self.data.tolist())


class _BulkColumn(Column):
    cells: _Cells

    @cached_property
    def unit(self) -> str:
        worded = (_letters(self.cells.data) > ord("9")).any(axis=0)
        return Column(self.table, self.heading, self.cells[worded], ()).unit

    def numbers_or_nan(self) -> Floats:
        data, table = self.cells.data, self.table
        sample = set(self.cells[:: len(data) // _SAMPLE + 1])
        mark = numbers.shown_mark(sample)
        if not (mark := mark or numbers.decimal_mark(sample, table.decimal, table.delimiter)):
            return super().numbers_or_nan()
        values = _decimals(data, mark)
        plain = np.isfinite(values)
        others = list(self.cells[~plain])
        read = {cell: numbers.number(cell, mark) for cell in set(others)}
        values[~plain] = [read[cell] for cell in others]
        return values


def read_columns(table: Table, indices: Sequence[int], overlong: list[int]) -> list[Column]:
    """As `Table.columns`."""
    if len(table.text) < _WORTHWHILE or table.delimiter in (WIDE_BLANKS, '"'):
        return table.columns(*indices, overlong=overlong)
    source = lines(table.text)
    head, blocks, line = list(islice(source, table.first_line - 1)), [], table.first_line
    while block := list(islice(source, _BLOCK)):
        rows, cells = _regular_rows(table, block, indices)
        odd = np.setdiff1d(np.arange(len(block)), rows, assume_unique=True)
        places, more, too_long = _row_by_row(table, head + [block[row] for row in odd], indices)
        overlong += (line + odd[too_long]).tolist()
        order = np.argsort(rows := np.r_[rows, odd[places]])
        cells = [np.concatenate(parts)[order] for parts in zip(cells, more, strict=True)]
        blocks.append((line + rows[order], cells))
        line += len(block)
    starts: Any = np.concatenate([rows for rows, _ in blocks])
    if not len(starts):
        return table.columns(*indices, overlong=overlong)  # which says why there are no rows
    joined = (_Cells(np.concatenate([cells.pop(0) for _, cells in blocks])) for _ in indices)
    return [_BulkColumn(table, table.headings[index], next(joined), starts) for index in indices]


def _regular_rows(
    table: Table, block: list[str], wanted: Sequence[int]
) -> tuple[Ints, list[Texts]]:
    """Which lines are plain rows of data, and their cells by column."""
    width, delimiter = len(table.headings), None if table.delimiter == BLANKS else table.delimiter
    regular = [
        line.isascii() and (line.count(delimiter) + 1 if delimiter else len(line.split())) == width
        for line in block
    ]
    if width < 2 or not any(regular):
        return np.zeros(0, np.int64), [np.zeros(0, "S1") for _ in wanted]
    options: Any = {"delimiter": delimiter, "usecols": (0, *wanted), "comments": None, "ndmin": 1}
    widths = ",".join(["S8", f"S{_WIDEST}", *["S32"] * len(wanted[1:])])
    opening, *cells = map(
        _trimmed, np.loadtxt(compress(block, regular), widths, unpack=True, **options)
    )
    # A comment, a total or a repeated header has no digit in the first of the wanted columns.
    digits = _letters(cells[0]) - np.uint8(ord("0")) < 10
    kept = digits.any(axis=0) & ~np.isin(opening.astype("S1"), [b"#", b"/"])
    return np.flatnonzero(regular)[kept], [each[kept] for each in cells]


def _trimmed(cells: Texts) -> Texts:
    cells = cells.astype(f"S{np.strings.str_len(cells).max(initial=1)}")
    padded = any(map(cells.tobytes().__contains__, b' \t"'))
    return np.strings.strip(cells, b' \t"') if padded else cells


def _letters(cells: Texts) -> NDArray[np.uint8]:
    """The cells' bytes by [place in the cell, row]."""
    return cells.view(np.uint8).reshape(len(cells), cells.itemsize).T.copy()


def _decimals(cells: Texts, mark: str) -> Floats:
    """The values of cells like -12.5, and NaN for all others. numpy takes five times as long."""
    letters = _letters(cells)
    negative = letters[0] == ord("-")
    letters[0, negative] = 0
    values = np.zeros(len(cells))
    digits, marks, decimals = np.zeros((3, len(cells)), np.uint8)
    for letter in letters:
        digit = letter - np.uint8(ord("0"))
        values = np.where(digit < 10, values * 10 + digit, values)
        digits += digit < 10
        decimals += (digit < 10) & (marks > 0)
        marks += letter == ord(mark)
    values /= (10.0 ** np.arange(len(letters) + 1))[decimals] * np.where(negative, -1, 1)
    plain = (digits > 0) & (marks <= 1) & (digits + marks == (letters > 0).sum(axis=0))
    return np.where(plain, values, np.nan)


def _row_by_row(
    table: Table, text: list[str], indices: Sequence[int]
) -> tuple[list[int], list[Texts], list[int]]:
    """Of lines under the table's own head: which are rows, their cells, and which are too long."""
    found: list[Column] = []
    too_long: list[int] = []
    with suppress(StudyError):  # none is a row of data
        found = replace(table, text="\n".join(text)).columns(*indices, overlong=too_long)
    places = [line - table.first_line for line in found[0].lines] if found else []
    columns = [column.cells for column in found] or [[] for _ in indices]
    cells = [np.array([cell[:_WIDEST].encode() for cell in each], bytes) for each in columns]
    return places, cells, [line - table.first_line for line in too_long]
