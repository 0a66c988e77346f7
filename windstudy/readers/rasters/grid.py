"""What every raster is reduced to: values at the nodes of a grid."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import StudyError
from windstudy.readers.headings import METRES, METRES_PER_SECOND
from windstudy.readers.projections import system, transform
from windstudy.readers.text import refusal, refuse_past

MOST_NODES = 30_000_000  # a one-degree tile of SRTM has 13 million
FACTORS = (
    METRES | METRES_PER_SECOND | {"cm": 0.01, "mm": 0.001, "fathom": 1.8288, "fathoms": 1.8288}
)
_MOST_RESAMPLED = 700  # nodes along a side
Box = tuple[float, float, float, float]  # west, south, east, north


@dataclass(frozen=True)
class Raster:
    """Values at nodes, signed as in the file, and NaN where there are none."""

    x: Floats  # rising
    y: Floats  # rising
    values: Floats  # [y, x]
    crs: str | None = None  # None where the file does not say
    unit: str = ""  # that the file gives its values in
    positive: Literal["up", "down"] | None = None  # where the file says
    notes: tuple[str, ...] = ()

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


def from_axes(path: Path, x: Floats, y: Floats, values: Floats, *, cells: bool) -> Raster:
    """The raster of values [y, x] on axes that may run either way.

    `cells` reach half their width past their centres, so a raster cut to the site covers it all.
    """
    columns, rows = np.argsort(x), np.argsort(y)
    if not all(len(a) > 1 and (np.diff(a) > 0).all() for a in (x[columns], y[rows])):
        message = "the file does not describe a grid of at least 2 by 2 nodes"
        raise refusal(path, message, "export the grid again")
    if not cells:
        return Raster(x[columns], y[rows], values[np.ix_(rows, columns)])
    doubled = (np.pad(order, 1, "edge") for order in (rows, columns))
    return Raster(_with_rim(x[columns]), _with_rim(y[rows]), values[np.ix_(*doubled)])


def refuse_nodes(path: Path, count: float, most: int = MOST_NODES) -> None:
    refuse_past(path, count, most, "nodes", "clip the grid to the site")


def damaged(path: Path, kind: str) -> StudyError:
    return refusal(path, f"the {kind} is damaged or cut short", "download or export it again")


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
    if system(source).is_geographic and grid.x[-1] > 180:
        nodes[nodes[:, 0] < grid.x[0], 0] += 360
    return replace(grid, x=x, y=y, values=grid.at(nodes).reshape(len(y), len(x)), crs=target)


def cells_of(axis: Floats, at: Floats) -> tuple[np.ndarray, Floats]:
    """The cell of each position and how far across it that lies, which is NaN off the axis."""
    cell = np.clip(np.searchsorted(axis, at) - 1, 0, len(axis) - 2)
    share = (at - axis[cell]) / (axis[cell + 1] - axis[cell])
    return cell, np.where((at >= axis[0]) & (at <= axis[-1]), share, np.nan)


def _span(axis: Floats, low: float, high: float) -> slice:
    first = int(np.clip(np.searchsorted(axis, low) - 1, 0, len(axis) - 2))
    return slice(first, max(int(np.searchsorted(axis, high)) + 1, first + 2))


def _with_rim(centres: Floats) -> Floats:
    half = (centres[1] - centres[0]) / 2
    return np.concatenate([[centres[0] - half], centres, [centres[-1] + half]])
