"""A table's text as rows of cells: its delimiter, its header among title rows, and its end."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from windstudy.readers.headings import Heading, heading, squash, unit_of
from windstudy.readers.numbers import is_number

Row = tuple[int, list[str]]  # the line on which it starts, and its cells

BLANKS, WIDE_BLANKS = " ", "  "  # any run of white space; a run of two or more
_DELIMITERS = ("\t", ";", "|", ",", BLANKS, WIDE_BLANKS)
_STAMP = re.compile(
    r"\d{1,4}[-/.:]\w{1,9}[-/.:\w +]*|\d{8}[T ][\d:]+Z?|\d\d? [A-Za-z]{3,9} \d[\d: ]+"
)
_ANGLE_OR_SHAPE = re.compile(r"[-NSEW]? ?\d[\d.,]*(°|[NSEW]$)|[A-Za-z ]+\([( ]*-?[\d.]+ -?\d")
_BLOCK = 1 << 20
_LINES_IN_A_CELL = 6
IsHeader = Callable[[Sequence[Heading]], bool]

HEADER_ROWS = 4  # names, units and a logger's further rows
_FOOTNOTE_CHARACTERS = 5000
_COMMENT = re.compile(r"\s*(#(?![A-Z/0]+[!?]|N/A|\d)|//)")
_SIGN = re.compile(r"(?!n/?an?$)\D{0,4}", re.IGNORECASE)
_SUMMARY = re.compile(r"(grand)?totals?|sum(me)?|mean|average|all(sectors)?|gesamt|omni")


def lines(text: str) -> Iterator[str]:
    """Each line in turn, without ever holding a second copy of the text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def rows(text: str, delimiter: str, first_line: int = 1) -> Iterator[Row]:
    """The rows from a line on, blank ones too. Cells keep any spaces around them."""
    source = islice(enumerate(lines(text), start=1), first_line - 1, None)
    separator = None if delimiter == BLANKS else delimiter
    for start, line in source:
        if '"' not in line and delimiter != WIDE_BLANKS:
            yield start, line.split(separator)
            continue
        held = [line]
        if _leaves_a_quote_open(line, delimiter):
            for _, more in islice(source, _LINES_IN_A_CELL):
                held.append(more)
                if more.count('"') % 2:
                    held = [" ".join(held)]
                    break
        for offset, each in enumerate(held):
            yield start + offset, _split_quoted(each, delimiter)


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date, a time, an angle or a WKT shape, as opposed to words."""
    start = cell.strip()[:40]
    return is_number(cell) or bool(_STAMP.fullmatch(start) or _ANGLE_OR_SHAPE.match(start))


def likely_delimiters(head: str) -> list[str]:
    """Delimiters, best first: the right one leaves the most digits in cells that are values."""
    if declared := re.match(r'\s*"?sep=([^\n"])', head, re.IGNORECASE):
        return [declared[1]]
    sample = "\n".join(line[:1000] for line in head.split("\n")[-400:] if re.search(r"\d", line))
    sample = "\n".join(sample.split("\n")[-40:])
    present = [delimiter for delimiter in _DELIMITERS if delimiter in head]
    ranked = sorted(present, key=lambda delimiter: -_digits_in_values(sample, delimiter))
    if tabs := _tabs_in_each_row(sample):
        # Blanks are then within cells, unless only they part the headings.
        filled = [row for row in rows(head, "\t") if len(row[1]) > tabs and any(row[1])]
        blanks = [] if any(not is_data(row) for row in filled) else [BLANKS, WIDE_BLANKS]
        return [each for each in ranked if each not in (BLANKS, WIDE_BLANKS)] + blanks
    return ranked or [","]


def _tabs_in_each_row(sample: str) -> int:
    """How many tabs part the cells of most rows; 0 if blanks part numbers too."""
    counts = [line.strip(" ").count("\t") for line in sample.split("\n")]
    usual = max(counts, key=counts.count)
    cells = (cell for _, row in rows(sample, "\t") if len(row) == usual + 1 for cell in row)
    joined = any(
        len(words := cell.split()) > 1 and all(map(is_number, words)) and not is_value(cell)
        for cell in cells
    )
    return 0 if joined or _digits_in_values(sample, "\t") == 0 else usual


def _digits_in_values(sample: str, delimiter: str) -> int:
    values = (
        cell
        for _, cells in rows(sample, delimiter)
        if len(cells) > 1
        for cell in cells
        if is_value(cell)
    )
    return sum(map(str.isdigit, "".join(values)))


def _leaves_a_quote_open(line: str, delimiter: str) -> bool:
    """A quote opens a cell only at its start: one within, as in 12", is a character."""
    if line.count('"') % 2 == 0:
        return False
    before = line.replace('""', "").rpartition('"')[0]
    return not before.strip() or before.endswith(delimiter) or before.rstrip().endswith(delimiter)


def _split_quoted(line: str, delimiter: str) -> list[str]:
    if delimiter == WIDE_BLANKS:
        return [cell.strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if delimiter == BLANKS:
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:  # a cell of absurd length
        return line.split(delimiter)


def is_entry(cells: list[str]) -> bool:
    """Whether a row is not blank, a comment or a total."""
    first = next((cell for cell in cells if cell.strip()), None)
    return not (first is None or _COMMENT.match(first) or _SUMMARY.fullmatch(squash(first)))


def is_data(row: Row) -> bool:
    return _values(row) == 2 and is_entry(row[1])


def recognised_header(filled: list[Row], is_header: IsHeader, delimiter: str) -> int | None:
    """The last acceptable row before the data: a preamble may use the same words."""
    found = None
    for at, row in enumerate(filled):
        if is_data(row):
            if found is not None and abs(len(row[1]) - len(filled[found][1])) <= 1:
                break
        elif len(row[1]) > 1 and is_header(list(map(heading, _names(row[1][:2000], delimiter)))):
            following = filled[at + 1 : at + HEADER_ROWS + 2]
            repeat = found is not None and row[1] == filled[found][1]
            if not repeat and (not following or any(map(_values, following))):
                found = at
    return found


def likely_header(filled: list[Row]) -> int | None:
    """The fullest row of words just above the first run of data rows."""
    starts = (at for at in range(len(filled)) if all(map(is_data, filled[at : at + 3])))
    start = next(starts, len(filled))
    least = max(2, _filled_cells(filled[start]) - 1) if start < len(filled) else 2
    above = range(max(0, start - HEADER_ROWS), start)
    words = [at for at in above if not _values(filled[at]) and _filled_cells(filled[at]) >= least]
    return max(words, key=lambda at: _filled_cells(filled[at]), default=None)


def read_header(filled: list[Row], at: int, delimiter: str) -> tuple[tuple[Heading, ...], int]:
    """The headings of this row with any units below it, and the first row of data."""
    units: list[str] = []
    start = at + 1
    for row in filled[start : at + HEADER_ROWS]:
        cells = _names(row[1], delimiter, join_units=False)
        has_units = _are_units([cell.strip() for cell in cells])
        is_rule = not squash("".join(cells))
        # Any other row of words is a spoilt row of data, and must not vanish.
        if _values(row) or not (units or has_units or is_rule or not is_entry(row[1])):
            break
        units = units or (cells if has_units else [])
        start += 1
    names = _names(filled[at][1], delimiter)
    return tuple(map(heading, names, units + [""] * len(names))), start


def split_footnotes(text: str, delimiter: str) -> tuple[str, tuple[str, ...]]:
    """The text without its closing remarks, and those. A blank row tells them from spoilt data."""
    tail = text[-_FOOTNOTE_CHARACTERS:].split("\n")
    cut = len(tail)
    for at in range(len(tail) - 1, 0, -1):
        filled = [cell for _, cells in rows(tail[at], delimiter) for cell in cells if cell.strip()]
        if len(filled) > 1 or any(map(is_value, filled)):
            break
        cut = cut if filled else at
    notes = tuple(line for line in tail[cut:] if squash(line))
    return (text[: -len("\n".join(tail[cut:]))] if notes else text), notes


def _are_units(cells: list[str]) -> bool:
    """Some unit is known or in brackets, or every cell is as short as a unit's sign."""
    known = any(unit_of(cell) or cell[:1] in ("[", "(") for cell in cells)
    return known or (any(cells) and all(_SIGN.fullmatch(cell) for cell in cells))


def _values(row: Row) -> int:
    """How many cells are values, counting no further than two."""
    return len(list(islice(filter(is_value, row[1][:200]), 2)))


def _filled_cells(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row[1])


def _names(cells: list[str], delimiter: str, join_units: bool = True) -> list[str]:
    """A header's cells without the mark that makes it a comment to other programs."""
    names = [cells[0].lstrip("#/ "), *cells[1:]]
    if not delimiter.startswith(BLANKS):
        return names
    joined: list[str] = []
    for name in filter(None, names):
        if join_units and joined and name[0] in "[(":
            joined[-1] += f" {name}"
        else:
            joined.append(name)
    return joined
