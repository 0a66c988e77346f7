"""The position in each row of a table: metres, or degrees in decimals or with minutes."""

import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import StudyError
from windstudy.readers.headings import METRES, Heading, find, heading
from windstudy.readers.numbers import is_number, lone_number, number
from windstudy.readers.projections import DEGREES, factor_into, system
from windstudy.readers.tables import Column, Table
from windstudy.readers.text import quoted, refusal, some_of

_SYSTEM = (
    r"(utm\d*[ns]?|zone\d+[ns]?|wgs84|etrs89|bng|osgb|local|grid|dd|dms|pos(ition)?|coord(inate)?s?"
    r"|location|point|turbine|wtg|layout){0,4}"
)
_METRIC = [
    re.compile(f"{_SYSTEM}({names}){_SYSTEM}(m|ft)?")
    for names in ("x|x?eastings?x?|east|e|rechtswert|ost", "y|y?northings?y?|north|n|hochwert|nord")
]
_ANGULAR = [
    re.compile(f"{_SYSTEM}({names}){_SYSTEM}")
    for names in ("x?(longitude|long?|lng|längengrad)x?", "y?(latitude|lat|breitengrad)y?")
]
_SYSTEM_COLUMNS = ("epsg", "epsgcode", "srid", "crs", "utmzone")
_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([-+NSEW]?) ?{_PART}(?:[°d: ]+(?:{_PART}(?:['′’: ]+(?:{_PART}[\"”′' ]*)?)?)?)?([NSEW]?)"
)


def coordinate_columns(headings: Sequence[Heading]) -> tuple[list[list[int]], bool] | None:
    """The columns that may be x and that may be y, and whether they are longitude and latitude."""
    named = {each.name: at for at, each in enumerate(headings) if each.chosen}
    if {"longitude", "latitude"} <= named.keys():
        return [[named["longitude"]], [named["latitude"]]], True
    if {"x", "y"} <= named.keys():
        own = heading(headings[named["x"]].text)
        angular = own.unit == "deg" or bool(_ANGULAR[0].fullmatch(own.name))
        return [[named["x"]], [named["y"]]], angular
    for patterns in (_METRIC, _ANGULAR):
        found = [
            [at for at, each in enumerate(headings) if p.fullmatch(each.name)] for p in patterns
        ]
        if all(found):
            return found, patterns is _ANGULAR or headings[found[0][0]].unit == "deg"
    return None


def has_coordinates(headings: Sequence[Heading]) -> bool:
    return coordinate_columns(headings) is not None


def locate_columns(table: Table) -> tuple[int, int, bool]:
    """The columns of x and y, and whether they are in degrees."""
    if found := coordinate_columns(table.headings):
        (xs, ys), angular = found
        return table.only(xs) or 0, table.only(ys) or 0, angular
    rows = [cells for _, cells in islice(table.rows(), 3)] if not table.headings else []
    numeric = [at for at, cell in enumerate(rows[0] if rows else []) if is_number(cell)]
    if len(numeric) > 2 and _counts_rows([cells[numeric[0] : numeric[0] + 1] for cells in rows]):
        numeric = numeric[1:]
    if len(numeric) < 2 or numeric[1] != numeric[0] + 1:
        raise refusal(
            table.path,
            f"there are no columns of coordinates; the headings are: {table.listing()}",
            "head them `x` and `y`, or `longitude` and `latitude`; or name them, as in "
            "`columns: {x: East, y: North}`",
            table.header_line or None,
        )
    return numeric[0], numeric[1], False


def positions(x: Column, y: Column, angular: bool, crs: str | None) -> tuple[Floats, str | None]:
    """The points [row, x|y], and their system: `crs`, or else one that the table states."""
    if angular:
        return np.column_stack([_degrees(x, "EW"), _degrees(y, "NS")]), DEGREES
    crs = crs or _stated_system(x.table)
    factors = {unit: factor_into(unit, crs) for unit in METRES}
    east, north = (each.factor(factors, r"coord\w*|positions?") for each in (x, y))
    points = [x.numbers() * (east or north or 1), y.numbers() * (north or east or 1)]
    return np.column_stack(points), crs


def _stated_system(table: Table) -> str | None:
    """The one projection whose EPSG code is in a title, a heading or a column of its own."""
    words = [*table.preamble, *(each.text for each in table.headings)]
    for at in find(table.headings, _SYSTEM_COLUMNS)[:1]:
        cells = set(table.columns(at)[0].cells) - {""}
        # 32U and 32V are one zone.
        if len({re.sub(r"\D", "", cell) for cell in cells}) > 1:
            message = f"the rows are in several coordinate systems: {some_of(sorted(cells))}"
            raise refusal(table.path, message, "give them all in one, or as longitude and latitude")
        words += [f"EPSG:{cell}" if cell.isdecimal() else cell for cell in cells]
    codes = set(re.findall(r"(?i)epsg\W{0,3}(\d{4,5})\b", " ".join(words)))
    projected = []
    for code in codes:
        with suppress(StudyError):  # it may be that of the heights
            projected += [f"EPSG:{code}"] * system(code).is_projected
    return projected[0] if len(projected) == 1 else None


def _counts_rows(cells: list[list[str]]) -> bool:
    values = [number("".join(cell)) for cell in cells]
    return values[0] < 1000 and values == [values[0] // 1 + step for step in range(len(values))]


def _degrees(column: Column, hemispheres: str) -> Floats:
    values = np.array([_angle(cell, hemispheres) for cell in column.cells])
    for row in np.flatnonzero(np.isnan(values))[:1]:
        raise refusal(
            column.table.path,
            f"{quoted(column.cells[row])} in the column {quoted(column.heading.text)} is no angle",
            f"write it like 55.4861 or 55°29'10\"{hemispheres[0]}",
            column.lines[row],
        )
    return (
        -np.abs(values) if re.search(rf"[(\[° ]{hemispheres[1]}\b", column.heading.text) else values
    )


def _angle(cell: str, hemispheres: str) -> float:
    if is_number(cell) and not cell.endswith(("W", "w")):
        return lone_number(cell)
    plain = unicodedata.normalize("NFKC", cell[:40].replace("º", "°").replace("−", "-"))
    found = _SEXAGESIMAL.fullmatch(plain)
    if not found or (found[1] + found[5]) not in ("", "+", "-", *hemispheres):
        return math.nan
    degrees, minutes, seconds = (
        float((part or "0").replace(",", ".")) for part in found.groups()[1:4]
    )
    sign = -1 if (found[1] + found[5]) in ("-", hemispheres[1]) else 1
    return (
        sign * (degrees + minutes / 60 + seconds / 3600) if max(minutes, seconds) < 60 else math.nan
    )
