"""Tables from delimited text or xlsx, under any title rows and with any delimiter.

Opening a table finds its header. Only the columns that are asked for are then read, so that a
record of a million rows stays small.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, zip_longest
from operator import itemgetter
from pathlib import Path

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.readers import numbers, workbooks
from windstudy.readers.headings import Heading, factor_in, find, squash, unit_of
from windstudy.readers.rows import (
    BLANKS,
    HEADER_ROWS,
    IsHeader,
    Row,
    is_data,
    is_entry,
    likely_delimiters,
    likely_header,
    lines,
    read_header,
    recognised_header,
    rows,
    split_footnotes,
)
from windstudy.readers.text import (
    ZIP_MARK,
    decode,
    quoted,
    read_bytes,
    refusal,
    refuse_past,
    some_of,
)

OVERLONG_FIX = "give every column a heading; with decimal commas, separate cells by semicolons"
_HEAD_LINES = 1500  # within which the header must be
_OTHER_UNIT = re.compile(
    r"(?i)\w{1,4}/[sh]|[cm]m|mi(les?)?|nmi?|yds?|yards?|r?d|(rotor )?diameters?|kno\w+|bft"
)
_LONGEST_LINE = 2_000_000
_HEAD_CHARACTERS = 400_000


@dataclass(frozen=True)
class Column:
    """One column's cells as text, trimmed, with the line of each."""

    table: "Table"
    heading: Heading
    cells: Sequence[str] = field(repr=False)
    lines: Sequence[int] = field(repr=False)

    @cached_property
    def unit(self) -> str:
        """The unit typed beside the numbers, else the heading's, else ""."""
        typed = {numbers.split_unit(cell)[1] for cell in set(self.cells)} - {""}
        if len(units := typed | ({unit_of(self.heading.unit) or ""} - {""})) > 1:
            message = f"{quoted(self.heading.text)} mixes units: {', '.join(sorted(units))}"
            raise refusal(self.table.path, message, "use one unit in a column")
        return typed.pop() if typed else self.heading.unit

    def numbers_or_nan(self) -> Floats:
        """The values, with NaN for each cell that is no finite number."""
        distinct = dict.fromkeys(self.cells)
        mark = numbers.decimal_mark(distinct, self.table.decimal, self.table.delimiter)
        if mark is None:
            cell = next(filter(numbers.is_ambiguous, distinct))
            raise refusal(
                self.table.path,
                f"nothing shows whether {quoted(cell)} has decimals or a thousands separator",
                "save the numbers without thousands separators, or with one more decimal",
                self.lines[self.cells.index(cell)],
            )
        values = {cell: numbers.number(cell, mark) for cell in distinct}
        return np.fromiter(map(values.__getitem__, self.cells), float, len(self.cells))

    def numbers(self) -> Floats:
        """The values. Every cell must be a finite number."""
        values = self.numbers_or_nan()
        for row in np.flatnonzero(np.isnan(values))[:1]:
            if self.cells[row] == workbooks.UNCALCULATED:
                raise workbooks.uncalculated(self.table.path, self.lines[row])
            found = (
                f"{quoted(self.cells[row])}, which is no number" if self.cells[row] else "no value"
            )
            raise refusal(
                self.table.path,
                f"the column {quoted(self.heading.text)} has {found}",
                "give a number, or delete the row",
                self.lines[row],
            )
        return values

    def converted(self, factors: Mapping[str, float], subject: str = "") -> Floats:
        """The values times the factor for the column's unit. With no unit they stand as given."""
        return self.numbers() * (self.factor(factors, subject) or 1)

    def factor(self, factors: Mapping[str, float], subject: str = "") -> float | None:
        """For the unit that the column states, or that a title gives for `subject`, a pattern."""
        if self.unit in factors:
            return factors[self.unit]
        # Brackets may also hold a remark, such as (UTM), which is no unit.
        if self.unit.lower() not in factors and (
            unit_of(self.unit) or _OTHER_UNIT.fullmatch(self.unit)
        ):
            message = f"the column {quoted(self.heading.text)} cannot be in {self.unit}"
            raise refusal(self.table.path, message, f"give it in {' or '.join(factors)}")
        title = rf"(?i)(?:\bunits?|{subject})\b(?:\W*[:=(\[,;\t]|[\w ]{{0,20}}? in )(\D{{1,30}})"
        titles = (re.search(title, line[:200]) for line in self.table.preamble if subject)
        phrases = (self.unit, self.heading.text, *(found[1] for found in titles if found))
        return next(filter(None, (factor_in(each, factors) for each in phrases)), None)


@dataclass(frozen=True)
class Table:
    path: Path
    text: str = field(repr=False)
    delimiter: str
    headings: tuple[Heading, ...]  # empty if there is no header
    header_line: int  # 0 if there is no header
    first_line: int  # of the data
    recognised: bool = False  # whether `is_header` accepted the header
    decimal: str | None = None  # the mark that the first rows show
    footnotes: tuple[str, ...] = ()  # the lines of words below the data, which `text` lacks

    @property
    def preamble(self) -> list[str]:
        """The lines above the header."""
        return list(islice(lines(self.text), (self.header_line or self.first_line) - 1))

    @property
    def first_row(self) -> list[str]:
        """The cells of the first row of data; none if there is no such row."""
        return next(self.rows(), (0, []))[1]

    def rows(self) -> Iterator[Row]:
        """The data rows, without blank rows, comments, totals and repeats of the header."""
        head = islice(rows(self.text, self.delimiter, self.header_line or 1), HEADER_ROWS + 1)
        header = [cells for line, cells in head if 0 < self.header_line <= line < self.first_line]
        for row in rows(self.text, self.delimiter, self.first_line):
            cells = row[1]
            if (cells and cells[0][:1].isdigit()) or (is_entry(cells) and cells not in header):
                yield row

    def find(self, *names: str) -> int | None:
        """The column that goes by the first of these squashed names that any does."""
        return self.only(find(self.headings, names))

    def only(self, found: Sequence[int]) -> int | None:
        """The one of these columns, if any. Several are refused."""
        found = [at for at in found if self.headings[at].chosen] or found
        if len(found) > 1:
            texts = " and ".join(quoted(self.headings[index].text) for index in found[:4])
            message = f"the columns {texts} seem to hold the same thing"
            raise refusal(self.path, message, "delete or rename all but one", self.header_line)
        return found[0] if found else None

    def columns(self, *indices: int, overlong: list[int] | None = None) -> list[Column]:
        """Read these columns in one pass. A short row is taken to end in blanks.

        A row with more cells than the header is refused, as its values may have slipped. Given
        a list `overlong`, such a row is left out and its line is put there.
        """
        width, needed = len(self.headings), max(indices) + 1
        pick = itemgetter(*indices, 0)
        starts: list[int] = []
        found: list[list[str]] = [[] for _ in indices]
        distinct: dict[str, str] = {}  # a value that repeats is held once
        source = self.rows()
        while block := list(islice(source, 500)):
            picked = []
            for line, cells in block:
                if len(cells) > width > 0 and not self._fits(line, cells, overlong):
                    continue
                starts.append(line)
                picked.append(pick(cells if len(cells) >= needed else cells + [""] * needed))
            for column, texts in zip(found, zip(*picked, strict=True), strict=False):
                trimmed = list(map(str.strip, texts))
                column.extend(map(distinct.setdefault, trimmed, trimmed))
        if not starts:
            raise refusal(self.path, "the table has no rows of data", "export it again")
        for column in found if workbooks.UNCALCULATED in distinct else ():
            if workbooks.UNCALCULATED in column:
                raise workbooks.uncalculated(
                    self.path, starts[column.index(workbooks.UNCALCULATED)]
                )
        return [
            Column(self, self._heading(i), c, starts) for i, c in zip(indices, found, strict=True)
        ]

    def refuse_past(self, most_rows: int, fix: str) -> None:
        refuse_past(self.path, self.text.count("\n"), most_rows, "rows", fix)

    def listing(self) -> str:
        """The headings, for a message."""
        return ", ".join(quoted(each.text) for each in self.headings[:30] if each.text) or "none"

    def usage(self, *used: int | None) -> tuple[str, ...]:
        """A note of which columns are used and which are not, unless all are used."""
        taken = [each.text for at, each in enumerate(self.headings) if at in used]
        left = [each.text for at, each in enumerate(self.headings) if at not in used and each.text]
        note = f"the columns used are {some_of(taken, most=12)}; not used: {some_of(left, most=12)}"
        return (note,) if left else ()

    def _heading(self, index: int) -> Heading:
        return self.headings[index] if index < len(self.headings) else Heading(f"{index + 1}")

    def _fits(self, line: int, cells: list[str], overlong: list[int] | None) -> bool:
        extra = "".join(cells[len(self.headings) :]).strip()
        if not extra or extra.startswith("#"):
            return True
        if overlong is None:
            raise refusal(
                self.path,
                f"this row has {len(cells)} cells under {len(self.headings)} headings",
                OVERLONG_FIX,
                line,
            )
        overlong.append(line)
        return False


def read_table(
    path: Path,
    is_header: IsHeader | None = None,
    *,
    sheet: str | None = None,
    limit: int = limits.FILE_BYTES,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """Open a table. `is_header` says whether a row holds the headings that the caller looks for.

    If no row does, the header is the row of words above the data, and `recognised` is false.
    `columns` gives the heading, or the number from 1, of any column that goes by another name.
    """
    return table_of(
        path, read_bytes(path, limit), is_header, sheet=sheet, limit=limit, columns=columns
    )


def table_of(
    path: Path,
    data: bytes,
    is_header: IsHeader | None,
    *,
    sheet: str | None = None,
    limit: int = limits.FILE_BYTES,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """As `read_table`, for a file that is already read."""
    if not columns:
        return _opened(path, data, is_header, sheet, limit)
    words = [text for text in columns.values() if not text.isdecimal()]

    def has_words(headings: Sequence[Heading]) -> bool:
        return all(_headed(headings, text) for text in words)

    table = _opened(path, data, has_words if words else is_header, sheet, limit)
    width = len(table.first_row)
    headings = list(table.headings or (Heading(f"{at + 1}") for at in range(width)))
    for name, text in columns.items():
        found = _headed(table.headings, text)
        if not found and text.isdecimal() and 0 < int(text) <= len(headings):
            found = [int(text) - 1]
        if (at := table.only(found) if len(found) != 1 else found[0]) is None:
            fix = f"in `columns`, give `{name}` one of these, or its number: {table.listing()}"
            raise refusal(
                path, f"there is no column {quoted(text)}", fix, table.header_line or None
            )
        headings[at] = replace(headings[at], name=squash(name), chosen=True)
    recognised = bool(is_header and is_header(headings))
    return replace(table, headings=tuple(headings), recognised=recognised)


def _headed(headings: Sequence[Heading], text: str) -> list[int]:
    """The columns with this heading, or failing that with this heading and a unit."""
    same = [at for at, each in enumerate(headings) if squash(each.text) == squash(text)]
    return same or [at for at, each in enumerate(headings) if each.name == squash(text)]


def _opened(
    path: Path, data: bytes, is_header: IsHeader | None, sheet: str | None, limit: int
) -> Table:
    if not data.startswith(ZIP_MARK):
        return parse_table(decode(path, data), path, is_header)
    texts = workbooks.sheets(path, data, limit)
    names = ", ".join(map(quoted, texts))
    if sheet is not None:
        texts = {name: text for name, text in texts.items() if squash(name) == squash(sheet)}
        if not texts:
            raise refusal(path, f"there is no sheet {quoted(sheet)}", f"choose from {names}")
    tables = {n: parse_table(t, path, is_header, "\t") for n, t in texts.items() if t.strip()}
    if not tables:
        raise refusal(path, "the workbook is empty", "save it again")
    fitting = [name for name, table in tables.items() if table.recognised]
    if len(fitting) > 1:
        message = f"several sheets hold such a table: {', '.join(map(quoted, fitting))}"
        raise refusal(path, message, "name one with `sheet`")
    table = tables[fitting[0]] if fitting else max(tables.values(), key=lambda t: len(t.text))
    if not fitting and any(each.text == workbooks.UNCALCULATED for each in table.headings):
        raise workbooks.uncalculated(path, table.header_line)
    return table


def parse_table(
    text: str, path: Path, is_header: IsHeader | None = None, delimiter: str | None = None
) -> Table:
    """Open a table that is already text. `path` is for messages."""
    _refuse_endless_line(text, path)
    head = "\n".join(islice(lines(text[:_HEAD_CHARACTERS]), _HEAD_LINES))
    delimiters = [delimiter] if delimiter else likely_delimiters(head)
    fitting = []
    for each in delimiters if is_header else ():
        filled = _filled_rows(head, each)
        if is_header and (at := recognised_header(filled, is_header, each)) is not None:
            fitting.append(table := replace(_table(path, text, each, filled, at), recognised=True))
            # Blanks may have split a heading of several words.
            if each != BLANKS or len(table.headings) == len(table.first_row):
                return table
    if fitting:
        return fitting[0]
    filled = _filled_rows(head, delimiters[0])
    return _table(path, text, delimiters[0], filled, likely_header(filled))


def _refuse_endless_line(text: str, path: Path) -> None:
    """Splitting one into cells would take many times the file's size."""
    for start in range(0, len(text) - _LONGEST_LINE, _LONGEST_LINE):
        if text.find("\n", start, start + _LONGEST_LINE) < 0:
            message = f"a line is longer than the limit of {_LONGEST_LINE:,} characters"
            raise refusal(
                path, message, "check that this is a table", text.count("\n", 0, start) + 1
            )


def _filled_rows(head: str, delimiter: str) -> list[Row]:
    return [(line, cells) for line, cells in rows(head, delimiter) if "".join(cells).strip()]


def _table(path: Path, text: str, delimiter: str, filled: list[Row], header: int | None) -> Table:
    headings: tuple[Heading, ...] = ()
    if header is None:
        start = _first_without_header(filled)
    else:
        headings, start = read_header(filled, header, delimiter)
    header_line = 0 if header is None else filled[header][0]
    after = filled[-1][0] + 1 if filled else 1
    first_line = filled[start][0] if start < len(filled) else after
    decimal = _decimal_mark([cells[:200] for _, cells in filled[start : start + 100]], delimiter)
    text, notes = split_footnotes(text, delimiter) if start < len(filled) - 1 else (text, ())
    return Table(
        path, text, delimiter, headings, header_line, first_line, decimal=decimal, footnotes=notes
    )


def _first_without_header(filled: list[Row]) -> int:
    """Titles are passed over, but not a row as wide as the data, which is spoilt data."""
    start = next((at for at, row in enumerate(filled) if is_data(row)), 0)
    while (
        start
        and len(filled[start - 1][1]) == len(filled[start][1])
        and any(map(numbers.is_number, filled[start - 1][1]))
    ):
        start -= 1
    return start


def _decimal_mark(sample: list[list[str]], delimiter: str) -> str | None:
    if shown := numbers.shown_mark({cell for cells in sample for cell in cells}):
        return shown
    implied = set(map(numbers.implied_mark, zip_longest(*sample, fillvalue=""))) - {None, delimiter}
    return implied.pop() if len(implied) == 1 else None
