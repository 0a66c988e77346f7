"""Grids of depth or elevation: ESRI ASCII, Surfer ASCII, and xyz tables."""

import math
import re
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.headings import METRES
from windstudy.readers.maps.coordinates import has_coordinates, locate_columns, positions
from windstudy.readers.numbers import number
from windstudy.readers.projections import DEGREES, transform
from windstudy.readers.tables import Column, Table, parse_table, read_table
from windstudy.readers.text import companion, quoted, read_text, refusal, suffix

MOST_NODES = 10_000_000
_MOST_XYZ_ROWS = 1_000_000
_MOST_RESAMPLED = 700  # nodes along a side
_DEEPEST = 11_000  # m; anything past it marks a missing value, as Surfer's 1.70141e38 does
_VALUES = ("depth", "waterdepth", "z", "elevation", "elev", "bathymetry", "height", "value")
Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Raster:
    """Values at nodes, signed as in the file, and NaN where there are none."""

    x: Floats  # rising
    y: Floats  # rising
    values: Floats  # [y, x]
    crs: str | None = None  # None where the file does not say

    @property
    def outline(self) -> Floats:
        """Points around its edge."""
        x, y = (np.linspace(axis[0], axis[-1], 9) for axis in (self.x, self.y))
        return np.array([(a, b) for a in x for b in y if a in x[::8] or b in y[::8]])

    def at(self, points: Floats) -> Floats:
        """Bilinear values, and NaN outside."""
        (i, u), (j, v) = cells_of(self.x, points[:, 0]), cells_of(self.y, points[:, 1])
        south, north = (
            self.values[row, i] * (1 - u) + self.values[row, i + 1] * u for row in (j, j + 1)
        )
        return south * (1 - v) + north * v

    def cropped(self, box: Box) -> "Raster":
        """The least part that covers as much of the box as the whole does."""
        columns, rows = _span(self.x, box[0], box[2]), _span(self.y, box[1], box[3])
        values = self.values[rows, columns].copy()
        return replace(self, x=self.x[columns], y=self.y[rows], values=values)


def read_raster(path: Path) -> Raster:
    """The grid in its own coordinates, and their system where the file shows it."""
    if suffix(path) == ".xlsx":
        grid = _xyz(read_table(path, has_coordinates))
    elif (text := read_text(path)).lstrip()[:4] == "DSAA":
        grid = _surfer(path, text)
    elif re.match(r"(?i)\s*n(cols|rows)\s", text):
        grid = _esri(path, text)
    else:
        grid = _xyz(parse_table(text, path, has_coordinates))
    grid.values[~(np.abs(grid.values) <= _DEEPEST) | (np.abs(grid.values) == 9999)] = np.nan
    if np.isnan(grid.values).all():
        raise refusal(path, "the grid holds no values", "export it again")
    if projection := companion(path, ".prj"):
        return replace(grid, crs=read_text(projection).strip())
    # No sea bed is charted in cells of under half a metre on so small a patch.
    small = np.abs(grid.x).max() <= 360 and np.abs(grid.y).max() <= 90
    return replace(grid, crs=DEGREES) if small and np.diff(grid.x).max() < 0.5 else grid


def reprojected(grid: Raster, source: str, target: str, box: Box) -> Raster:
    """The grid over a box of another system, with nodes about four times as close."""
    middle = np.array([[box[0] + box[2], box[1] + box[3]]]) / 2
    steps = np.array([(0, 0), (np.median(np.diff(grid.x)), 0), (0, np.median(np.diff(grid.y)))])
    cell = transform(transform(middle, target, source) + steps, source, target)
    side = np.hypot(*(cell[1:] - cell[0]).T).min() if np.isfinite(cell).all() else math.inf
    x, y = (
        np.linspace(low, high, 2 + int(min(4 * (high - low) / max(side, 1), _MOST_RESAMPLED)))
        for low, high in (box[::2], box[1::2])
    )
    nodes = transform(np.column_stack([each.ravel() for each in np.meshgrid(x, y)]), target, source)
    if source == DEGREES and grid.x[-1] > 180:
        nodes[nodes[:, 0] < grid.x[0], 0] += 360
    return Raster(x, y, grid.at(nodes).reshape(len(y), len(x)), target)


def cells_of(axis: Floats, at: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of each position and how far across it that lies, which is NaN off the axis."""
    cell = np.clip(np.searchsorted(axis, at) - 1, 0, len(axis) - 2)
    share = (at - axis[cell]) / (axis[cell + 1] - axis[cell])
    return cell, np.where((at >= axis[0]) & (at <= axis[-1]), share, np.nan)


def _span(axis: Floats, low: float, high: float) -> slice:
    first = int(np.clip(np.searchsorted(axis, low) - 1, 0, len(axis) - 2))
    return slice(first, max(int(np.searchsorted(axis, high)) + 1, first + 2))


def _esri(path: Path, text: str) -> Raster:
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
    if "xllcenter" in header:
        return Raster(x, y, values)
    # Cells reach half their width past their centres, so a raster cut to the site covers it all.
    return Raster(_with_rim(x), _with_rim(y), np.pad(values, 1, "edge"))


def _with_rim(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2
    return np.concatenate([[centres[0] - half], centres, [centres[-1] + half]])


def _surfer(path: Path, text: str) -> Raster:
    """DSAA, the counts, the ranges of x, y and z, then nodes by row from the south."""
    _, *header = text.split(maxsplit=9)
    numbers = [number(word.replace(",", ".")) for word in header[:6]] + [math.nan] * 6
    axes = [(numbers[0], numbers[2], numbers[3]), (numbers[1], numbers[4], numbers[5])]
    x, y = _axes(path, axes, "the counts of nodes and the ranges of x, y and z")
    return Raster(x, y, _values(path, "".join(header[8:]), len(y), len(x)))


def _axes(path: Path, axes: list[tuple[float, float, float]], header: str) -> list[Floats]:
    if axes[0][0] * axes[1][0] > MOST_NODES:
        message = f"the grid has more than the limit of {MOST_NODES:,} nodes"
        raise refusal(path, message, "clip it to the site")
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
    values = column.numbers_or_nan() * METRES.get(column.unit, 1)
    for row in np.flatnonzero(np.isnan(values)).tolist():
        if any(map(str.isdigit, cell := column.cells[row])):
            message = f"{quoted(cell)} is not a number"
            raise refusal(column.table.path, message, "correct it", column.lines[row])
    return values


def _xyz(table: Table) -> Raster:
    path = table.path
    table.refuse_past(_MOST_XYZ_ROWS, "clip it to the site, or export it as ESRI ASCII")
    east, north, angular = locate_columns(table) if table.headings else (0, 1, False)
    others = [at for at, each in enumerate(table.headings) if each.name and at not in (east, north)]
    third = table.find(*_VALUES) if len(others) > 1 else [*others, 2][0]
    if third is None:
        message = f"there is no column of depths; the headings are: {table.listing()}"
        raise refusal(path, message, "head it `depth`", table.header_line)
    xs, ys, zs = table.columns(east, north, third)
    points, crs = positions(xs, ys, angular, None)
    (x, column), (y, row) = (np.unique(axis, return_inverse=True) for axis in points.T)
    if (
        min(len(x), len(y)) < 2
        or len(x) * len(y) > min(MOST_NODES, 10 * len(points))
        or len(points) < max(len(x), len(y)) + 2
    ):
        message = "the points do not lie in rows and columns"
        raise refusal(path, message, "make a grid of them in a GIS, and export that")
    if len(np.unique(row * len(x) + column)) < len(points):
        raise refusal(path, "some points come more than once", "keep one value for each")
    values = np.full((len(y), len(x)), np.nan)
    values[row, column] = _soundings(zs)
    return Raster(x, y, values, crs)
