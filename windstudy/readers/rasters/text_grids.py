"""Grids in ESRI ASCII and Surfer form, and as xyz tables."""

import math
import re
import struct
from itertools import chain, islice
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.maps.coordinates import locate_columns, positions
from windstudy.readers.numbers import number
from windstudy.readers.rasters.grid import FACTORS, Raster, damaged, from_axes, refuse_nodes
from windstudy.readers.tables import Column, Table
from windstudy.readers.text import quoted, refusal

_MOST_TEXT_NODES = 10_000_000
_MOST_XYZ_ROWS = 1_000_000
_VALUES = ("depth", "waterdepth", "z", "elevation", "elev", "bathymetry", "height", "value")


def read_esri(path: Path, text: str) -> Raster:
    """A header of keys and values, then cells by row from the north."""
    header: dict[str, float] = {}
    start = 0
    while found := re.compile(r"\s*(?!nan)([a-z_]+)[ \t]+(\S+)", re.IGNORECASE).match(text, start):
        header[found[1].lower()], start = number(found[2].replace(",", ".")), found.end()
    axes = []
    for axis, key in (("x", "ncols"), ("y", "nrows")):
        size = header.get("cellsize", header.get(f"d{axis}", math.nan))
        first = header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", math.nan) + size / 2)
        count = header.get(key, math.nan)
        axes.append((count, first, first + size * (count - 1)))
    x, y = _axes(path, axes, "ncols, nrows, xllcorner, yllcorner and cellsize")
    values = _values(path, text[start:], len(y), len(x))[::-1]
    values = np.where(values == header.get("nodata_value", -9999), np.nan, values)
    return from_axes(path, x, y, values, cells="xllcenter" not in header)


def read_surfer(path: Path, text: str) -> Raster:
    """DSAA, the counts, the ranges of x, y and z, then nodes by row from the south."""
    _, *header = text.split(maxsplit=9)
    numbers = [number(word.replace(",", ".")) for word in header[:6]] + [math.nan] * 6
    axes = [(numbers[0], numbers[2], numbers[3]), (numbers[1], numbers[4], numbers[5])]
    x, y = _axes(path, axes, "the counts of nodes and the ranges of x, y and z")
    return Raster(x, y, _values(path, "".join(header[8:]), len(y), len(x)))


def read_binary_surfer(path: Path, data: bytes) -> Raster:
    """Surfer 6's DSBB, or Surfer 7's DSRB with its sections GRID and DATA."""
    try:
        if data.startswith(b"DSBB"):
            nx, ny, west, east, south, north = struct.unpack_from("<2h4d", data, 4)
            kind, start, blank = "<f4", 56, math.inf
        else:
            at = data.index(b"GRID") + 8
            ny, nx, west, south, dx, dy, _, _, _, blank = struct.unpack_from("<2i8d", data, at)
            east, north = west + dx * (nx - 1), south + dy * (ny - 1)
            kind, start = "<f8", data.index(b"DATA", at + 72) + 8
        values = np.frombuffer(data, kind, nx * ny, start).reshape(ny, nx).astype(float)
    except (struct.error, ValueError):
        raise damaged(path, "Surfer grid") from None
    x, y = _axes(path, [(nx, west, east), (ny, south, north)], "the counts and ranges of nodes")
    return Raster(x, y, np.where(values == blank, np.nan, values))


def _axes(path: Path, axes: list[tuple[float, float, float]], header: str) -> list[Floats]:
    refuse_nodes(path, axes[0][0] * axes[1][0], _MOST_TEXT_NODES)
    if not all(n >= 2 and n % 1 == 0 and -1e8 < a < b - 1e-7 * n and b < 1e8 for n, a, b in axes):
        message = "the header does not describe a grid of at least 2 by 2 nodes"
        raise refusal(path, message, f"it should give {header}")
    return [np.linspace(first, last, int(count)) for count, first, last in axes]


def _values(path: Path, text: str, rows: int, columns: int) -> Floats:
    plain = text if "." in text else text.replace(",", ".")
    words = chain.from_iterable(
        block[0].split() for block in re.finditer(r"(?s).{1,50000}\S*", plain)
    )
    try:
        values = np.fromiter(map(float, islice(words, rows * columns + 1)), float)
    except ValueError as error:
        word = quoted(str(error).partition(": ")[2].strip("'"))
        raise refusal(path, f"{word} is not a number", "export the grid again") from None
    if len(values) != rows * columns:
        found = "more" if len(values) > rows * columns else f"only {len(values):,}"
        message = f"the header promises {columns} by {rows} values, and there are {found}"
        raise refusal(path, message, "export the grid again; it may have been cut short")
    return values.reshape(rows, columns)


def _soundings(column: Column) -> Floats:
    """A blank or a word such as NaN is no value, but a spoilt number is a mistake."""
    values = column.numbers_or_nan() * (column.factor(FACTORS, "depths?|elevations?") or 1)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if any(map(str.isdigit, cell := column.cells[row])):
            message = f"{quoted(cell)} is not a number"
            raise refusal(column.table.path, message, "correct it", column.lines[row])
    return values


def read_xyz(table: Table, crs: str | None) -> Raster:
    path = table.path
    table.refuse_past(_MOST_XYZ_ROWS, "clip it to the site, or export it as ESRI ASCII")
    east, north, angular = locate_columns(table) if table.headings else (0, 1, False)
    others = [at for at, each in enumerate(table.headings) if each.name and at not in (east, north)]
    third = table.find(*_VALUES) if len(others) > 1 else [*others, 2][0]
    if third is None:
        message = f"there is no column of values; the headings are: {table.listing()}"
        raise refusal(path, message, "name it, as in `columns: {value: depth}`", table.header_line)
    xs, ys, zs = table.columns(east, north, third)
    points, implied = positions(xs, ys, angular, crs)
    (x, column), (y, row) = (np.unique(axis, return_inverse=True) for axis in points.T)
    if (
        min(len(x), len(y)) < 2
        or len(x) * len(y) > min(_MOST_TEXT_NODES, 10 * len(points))
        or len(points) < max(len(x), len(y)) + 2
    ):
        message = "the points do not lie in rows and columns"
        raise refusal(path, message, "make a grid of them in a GIS, and export that")
    if len(np.unique(row * len(x) + column)) < len(points):
        raise refusal(path, "some points come more than once", "keep one value for each")
    values = np.full((len(y), len(x)), np.nan)
    values[row, column] = _soundings(zs)
    return Raster(x, y, values, implied, notes=table.usage(east, north, third))
