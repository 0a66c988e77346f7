"""Numbers as people and spreadsheets write them: 1234.5, 1,234.5, 1.234,5, 1 234,5 and 12 kW."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

from windstudy.readers.headings import unit_of

_LARGEST = 1e40  # above any mark for a missing value, and safe to square
_EXPONENT = r"(?:[eE][-+]?\d+)?"
_GRAMMARS = {  # by decimal mark
    ".": re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[, ']\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"
    ),
    ",": re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[. ']\d{{3}})+)(?:,\d+)?|,\d+){_EXPONENT}"),
}
_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d*)?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_THREE_DIGITS = re.compile(r"\W\d{3}(?!\d)")
_HUNDREDS = re.compile(r"-?[1-9]\d\d")
_WHOLE = re.compile(r"-?\d{1,3}")
_WITH_UNIT = re.compile(r"([-+.,]*\d[\d.,' ]*(?:[eE][-+]?\d+)?)(\D.*)")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "º": "°"})


def split_unit(cell: str) -> tuple[str, str]:
    """A cell's number in plain characters, and the unit typed beside it, if any."""
    if len(cell) > 60:
        return "", ""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(_SIGNS))
    cell = cell.strip()
    if (match := _WITH_UNIT.fullmatch(cell)) and (unit := unit_of(match[2])):
        return match[1].strip(), unit
    return cell, ""


def number(cell: str, decimal: str = ".") -> float:
    """The cell's value, or NaN. `decimal` only decides forms like 1,234 that read both ways."""
    if decimal == "." and _PLAIN.fullmatch(cell):
        return float(cell)
    text, _ = split_unit(cell)
    for mark in (decimal, other_mark(decimal)):
        if _GRAMMARS[mark].fullmatch(text):
            value = float(re.sub(f"[{other_mark(mark)} ']", "", text).replace(",", "."))
            return value if abs(value) < _LARGEST else math.nan
    return math.nan


def lone_number(cell: str) -> float:
    """The value of a number outside any column, where a comma can only mark decimals."""
    return number(cell, "," if "," in cell else ".")


def is_number(cell: str) -> bool:
    return not math.isnan(number(cell))


def is_ambiguous(cell: str) -> bool:
    """Whether the cell's one point or comma could mark either decimals or thousands."""
    return bool(_AMBIGUOUS.fullmatch(split_unit(cell)[0]))


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


def shown_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some cells can be read with one only and none with the other only."""
    marks = set()
    for cell in cells:
        text, _ = split_unit(cell)
        fits = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(text)]
        if len(fits) == 1:
            marks.add(fits[0])
    return marks.pop() if len(marks) == 1 else None


def implied_mark(cells: Collection[str]) -> str | None:
    """The decimal mark, where one column's number format gives it away.

    A format that leaves 815 bare would not write 1.18 as 1.180, so there the point marks thousands.
    """
    padded = [text for text in _doubtful(cells) if text.endswith("0")]
    return other_mark(padded[0][-4]) if padded and _has(cells, _HUNDREDS) else None


def decimal_mark(cells: Collection[str], table_mark: str | None, delimiter: str) -> str | None:
    """The decimal mark of a column, or None if that is truly open.

    `table_mark` is what the table's other columns show.
    """
    doubtful = _doubtful(cells)
    if not doubtful:
        return "."
    if known := shown_mark(cells) or table_mark:
        return known
    marks = {text[-4] for text in doubtful}
    if marks == {"."} and delimiter == ",":  # where points mark thousands, commas part no cells
        return "."
    if implied := implied_mark(cells):
        return implied
    padded = any(text.endswith("0") for text in doubtful)
    like_thousands = _has(cells, _HUNDREDS) or (padded and _has(cells, _WHOLE))
    if marks == {","} and delimiter == ",":
        return "." if like_thousands else None
    if like_thousands or len(marks) > 1:
        return None
    return marks.pop() if marks == {"."} or delimiter == ";" else None


def _doubtful(cells: Iterable[str]) -> list[str]:
    return [
        split_unit(cell)[0] for cell in filter(_THREE_DIGITS.search, cells) if is_ambiguous(cell)
    ]


def _has(cells: Iterable[str], form: re.Pattern[str]) -> bool:
    return any(form.fullmatch(split_unit(cell)[0]) for cell in cells)
