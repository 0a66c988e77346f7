"""Shapes in CSV or xlsx: a row for each point or corner, or a column of WKT."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import METRES, Heading, find
from windstudy.readers.maps import attributes
from windstudy.readers.maps.coordinates import has_coordinates, locate_columns, positions
from windstudy.readers.maps.features import Feature, Kind, Layer, Wanted, gathered, is_closed
from windstudy.readers.maps.geojson import features_of
from windstudy.readers.numbers import is_number, lone_number
from windstudy.readers.tables import Column, Table, read_table
from windstudy.readers.text import label, read_text, refusal, refuse_past

_WKT = ("wkt", "geometry", "geom", "wktgeom", "thegeom")
_NAMES = (
    "name",
    "turbinename",
    "area",
    "zone",
    "polygon",
    "road",
    "feature",
    "label",
    "part",
    "id",
    *("dwelling", "house", "receptor", "address"),
)
_DWELLINGS = re.compile(r"(?i)(?<![a-z])(dwelling|house|home|receptor|residence)s?(?![a-z])")
_MOST_ROWS = 200_000


def read_point_table(path: Path, wanted: Wanted) -> Layer:
    table = read_table(path, _is_header, sheet=wanted.sheet, columns=wanted.columns)
    table.refuse_past(_MOST_ROWS, "keep those near the site")
    if (wkt := table.find(*_WKT)) is not None and not has_coordinates(table.headings):
        return Layer(
            path,
            gathered(path, _from_wkt(table, wkt)),
            notes=table.usage(wkt, *_read(table, wanted)),
        )
    x, y, angular = locate_columns(table)
    named, *others = _read(table, wanted)
    if named is None and not table.header_line and min(x, y):
        named = min(x, y) - 1
    xs, ys, *names = table.columns(x, y, *([] if named is None else [named]))
    points, crs = positions(xs, ys, angular, wanted.crs)
    labels = list(map(label, names[0].cells)) if names else [""] * len(points)
    notes, usage = [], table.usage(x, y, named, *others)
    if wanted.use == "area":  # a list of dwellings is often read again, for their limits
        usage = tuple(f"for its shapes, {note}" for note in usage)
    if not table.headings:
        notes.append(f"with no headings, columns {x + 1} and {y + 1} are read as x and y")
    if wanted.use in ("layout", "dwelling"):
        if (
            wanted.use == "layout"
            and find(table.headings, ["height"])
            and not find(table.headings, attributes.HUB_HEIGHT)
        ):
            notes.append("`height` may be the ground's, and is not used; hubs go by `hub_height`")
        return Layer(path, gathered(path, _points(table, points, labels)), crs, (*notes, *usage))
    features = gathered(path, _drawn(path, points, labels, wanted))
    if len(features) == len(points) > 2:
        notes.append(f"its {len(points):,} rows are read as separate points, not as corners")
    return Layer(path, features, crs, (*notes, *usage))


def _is_header(headings: Sequence[Heading]) -> bool:
    return has_coordinates(headings) or bool(find(headings, _WKT))


def _read(table: Table, wanted: Wanted) -> list[int | None]:
    """The column of names, and then the others that this use takes besides the coordinates."""
    kinds: list[Sequence[str]] = [_NAMES]
    if wanted.use == "layout":
        kinds = [
            (*attributes.TURBINE_NAME, *_NAMES),
            attributes.TYPE,
            attributes.HUB_HEIGHT,
            attributes.DIAMETER,
            attributes.FLAG,
            attributes.STATUS,
        ]
    elif wanted.use == "dwelling":
        kinds += [attributes.NOISE_LIMIT]
    return [next(iter(find(table.headings, keys)), None) for keys in kinds]


def _points(table: Table, points: Floats, names: list[str]) -> Iterator[Feature]:
    """Each with the row's cells that say what it is, which `select` may match."""
    keys = (*attributes.ROLE, *attributes.FLAG, *attributes.STATUS, *attributes.GROUP)
    others = [at for at, each in enumerate(table.headings[:50]) if each.name in keys]
    others += find(table.headings, attributes.NOISE_LIMIT)[:1]
    columns = {c.heading.name: c.cells for c in (table.columns(*others) if others else ())}
    if (at := table.find(*attributes.TYPE)) is not None:
        columns["type"] = table.columns(at)[0].cells
    for length in (attributes.HUB_HEIGHT, attributes.DIAMETER):
        if (at := table.find(*length)) is not None:
            columns[length[0]] = _lengths(table.columns(at)[0], length is attributes.HUB_HEIGHT)
    for row, name in enumerate(names):
        own = {key: label(cells[row]) for key, cells in columns.items()}
        yield Feature("point", (points[row : row + 1],), name, own)


def _lengths(column: Column, strict: bool) -> list[str]:
    """In metres. A blank leaves the length to the turbine's type."""
    given = [row for row, cell in enumerate(column.cells) if (cell if strict else is_number(cell))]
    filled = replace(
        column, cells=[column.cells[r] for r in given], lines=[column.lines[r] for r in given]
    )
    metres = dict(zip(given, filled.converted(METRES).tolist(), strict=True))
    return [str(metres.get(row, "")) for row in range(len(column.cells))]


def _drawn(path: Path, points: Floats, names: list[str], wanted: Wanted) -> Iterator[Feature]:
    """Rows that share a name make one shape. With a name each, they are corners or dwellings."""
    joined: Kind = "line" if wanted.use == "road" else "polygon"
    runs = [(name, len(list(rows))) for name, rows in groupby(names)]
    if len(runs) == len(names) > 1 and (wanted.use != "area" or is_closed(points)):
        runs = [("", len(names))]
    starts = np.cumsum([count for _, count in runs])[:-1]
    for (name, _), run in zip(runs, np.split(points, starts), strict=True):
        for ring in _closed_rings(run) if joined == "polygon" else [run]:
            if len(ring) > 1 and (wanted.use != "area" or not wanted.setback or is_closed(ring)):
                yield Feature(joined, (ring,), name)
            elif _are_points(ring, f"{path.stem} {name}"):
                yield from (Feature("point", (point[None],), name) for point in ring)
            else:
                raise refusal(
                    path,
                    "the rows could be the corners of an area, or points such as dwellings",
                    "repeat an area's first corner last, or give each point its own `name`",
                )


def _are_points(rows: Floats, words: str) -> bool:
    """Whether they are called dwellings, or are too few or too much in line to enclose anything."""
    return bool(_DWELLINGS.search(words) or np.linalg.matrix_rank(rows - rows[0]) < 2)


def _closed_rings(points: Floats) -> Iterator[Floats]:
    """A ring ends where it comes back to its first corner, and the next one starts after it."""
    corners, start = points.tolist(), 0
    for at, corner in enumerate(corners):
        if at == len(corners) - 1 or (at > start + 2 and corner == corners[start]):
            yield points[start : at + 1]
            start = at + 1


def _from_wkt(table: Table, at: int) -> Iterator[Feature]:
    import shapely

    others = [index for index, each in enumerate(table.headings[:50]) if index != at and each.name]
    shapes, *columns = table.columns(at, *others)
    keys = [each.heading.name + "ft" * (each.heading.unit == "ft") for each in columns]
    for row, text in enumerate(shapes.cells):
        # GEOS reads nested collections by recursion, with no limit, and curves have no vertices.
        plain = text.upper().count("COLLECTION") < 9 and not re.search("(?i)curve|circ|surf", text)
        with np.errstate(all="ignore"):
            shape = shapely.from_wkt(text, on_invalid="ignore") if plain else None
        if shape is None:
            raise refusal(
                table.path,
                "this row's shape is not valid WKT",
                "export it again",
                shapes.lines[row],
            )
        own = {key: label(column.cells[row]) for key, column in zip(keys, columns, strict=True)}
        yield from features_of(table.path, shape.__geo_interface__, own)


def read_rsf_points(path: Path, wanted: Wanted) -> Layer:
    """The places in a WAsP .rsf file: a name, x and y in ten characters each. Its heights are
    those of its wind, and the study gives the hubs'."""
    text = read_text(path)
    refuse_past(path, text.count("\n"), _MOST_ROWS, "rows", "keep the turbines' rows alone")
    features = []
    for line, row in enumerate(text.split("\n"), start=1):
        if not row.strip():
            continue
        place = [lone_number(row[start : start + 10]) for start in (10, 20)]
        if len(row) < 72 or np.isnan(place).any():
            message = "this line does not have a name, x and y in ten characters each, then a wind"
            raise refusal(path, message, "export the file again; it may have been cut short", line)
        features.append(Feature("point", (np.array([place]),), label(row[:10])))
    return Layer(path, gathered(path, features))
