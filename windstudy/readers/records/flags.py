"""Columns in which a file itself says that a row, or one sensor's value, is not to be used."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Bools
from windstudy.readers.headings import Heading, squash
from windstudy.readers.numbers import number
from windstudy.readers.records.columns import given, height_of
from windstudy.readers.records.settings import Settings
from windstudy.readers.tables import Column, Table
from windstudy.readers.text import quoted, some_of

# What a column's name says about its codes.
_SENSES = {
    "marks bad": "((is)?(disabled?|invalid|excluded?|rejected|bad|ice|iced|icing|ignored?|deleted)"
    "|(sensor)?faulty?|deaktiviert|ungültig)(flag)?|(sample|data)status",
    "marks good": "(is)?(valid(ity)?|enabled|good|ok|used?|included?|gültig)(flag)?",
    "share": "dataavailability",  # as a lidar logs it
    "remark": "comments?|remarks?",
    "unsaid": "(data|sensor)?(quality|qc|qa|status|error)(flags?|code)?|flag(s|ged)?|qf",
}
_NO = {"", "0", "false", "no", "n", "f", "-", "nan"}
_GOOD = {"ok", "good", "valid", "pass", "passed", "normal", "none"}
_BAD = re.compile("bad|invalid|suspect|error|erroneous|fail(ed)?|ic(e|ed|ing)|disabled|rejected")
_LEAST_AVAILABLE = 0.8
_MOST_CODES = 30  # a column with more holds a quantity


@dataclass(frozen=True)
class Flag:
    column: int
    sense: str
    covers: tuple[int, ...]  # the columns that it speaks of
    good: tuple[str, ...] = ()  # the codes that the study keeps


def find_flags(
    table: Table, settings: Settings, taken: set[int], read: Sequence[int]
) -> list[Flag]:
    """The flags of the columns that are `read`. Those that are `taken` are no flags themselves."""
    kept = dict(zip(given(table, list(settings.keep), "keep"), settings.keep.values(), strict=True))
    flags = []
    for index, each in enumerate(table.headings):
        sense, subject = next(_readings(each), ("", ""))
        covers = tuple(i for i in read if _speaks_of(subject, each, table.headings[i]))
        if index in kept:
            flags.append(Flag(index, "given", covers or tuple(read), kept[index]))
        elif sense and covers and index not in taken:
            flags.append(Flag(index, sense, covers))
    return flags


def flagged_rows(flag: Flag, column: Column, warnings: list[str]) -> Bools | None:
    """The rows that a flag rules out, or None where the column's codes cannot be understood."""
    if flag.sense == "share":
        shares = column.numbers_or_nan()
        return shares < _LEAST_AVAILABLE * (100 if (shares > 1).any() else 1)
    counts = Counter(column.cells)
    codes = {cell: _code(cell) for cell in counts}
    if flag.sense == "given":
        bad = {cell for cell in counts if codes[cell] not in map(_code, flag.good)}
    elif flag.sense == "remark":
        bad = {cell for cell in counts if _BAD.fullmatch(codes[cell])}
    elif len(counts) > _MOST_CODES:
        return None
    elif flag.sense == "marks bad":
        bad = {cell for cell in counts if codes[cell] not in _NO | _GOOD}
    elif flag.sense == "marks good":
        bad = {c for c in counts if codes[c] in _NO - {""} or _BAD.fullmatch(codes[c])}
    else:
        usual = counts.most_common(1)[0][0]
        clear = codes[usual] in _NO | _GOOD
        bad = {cell for cell in counts if _BAD.fullmatch(codes[cell])}
        others = [c for c in counts if c != usual and c not in bad and codes[c] not in _GOOD]
        others = [cell for cell in others if not (clear and codes[cell] in _NO)]
        if others:
            name = column.heading.text
            warnings.append(
                f"The record does not say what the codes in {quoted(name)} mean. Most rows have "
                f"{quoted(usual)}, and those with {some_of(others) or 'none'} are "
                f"{'left out' if clear else 'counted too'}. List the good codes under "
                f"wind.record.keep, as in {{{quoted(name, 200)}: [{quoted(usual)}]}}."
            )
        bad |= set(others) if clear else set()
    return np.fromiter(map(bad.__contains__, column.cells), bool, len(column.cells))


def _readings(column: Heading) -> Iterator[tuple[str, str]]:
    """How a name reads as a flag: its sense, and what stands before or after that, squashed."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split(r"[|(\[]", column.text[:200])[0])
    words = [squash(word) for word in re.split(r"[\s_]+", text)]
    for size in (3, 2, 1):
        for own, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            for sense, names in _SENSES.items():
                if re.fullmatch(names, "".join(own)):
                    yield sense, "".join(rest)


def _speaks_of(subject: str, flag: Heading, column: Heading) -> bool:
    if re.fullmatch(r"\d+m\w*", subject):  # windPRO's status of all that one height logged
        return height_of(flag) == height_of(column)
    return subject in ("", "row", "record", "wind") or squash(column.text).startswith(subject)


def _code(cell: str) -> str:
    value = number(cell)
    return cell.strip().casefold() if np.isnan(value) else f"{value:g}"
