"""Where turbines may stand, in a form that compiled code can ask a million times a second."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Bools, Floats, Ints
from windstudy.compiled import inline

REGION_SOURCE = Path(__file__)  # for the cache of kernels that call `settle`
RIM_POINTS = 4096
INSET = 1e-5  # m, so that rounding never puts a point of the edge outside


class Region(NamedTuple):
    """A raster over the allowed area. Each cell knows the pieces of the edge that matter to it.

    The cell centres of a grid are a region too: nothing is inside, and each piece is one point.
    Variants that are allowed on different ground have different layers of cells.
    """

    west: float
    south: float
    cell_width: float
    cell_height: float
    columns: int
    rows: int
    layers: Ints  # [variant]: the first cell of its layer
    inside: Bools  # [cell]: its centre is allowed
    first: Ints  # [cell]: its pieces are first to last, the last left out
    last: Ints
    pieces: Floats  # [piece, (x0, y0, x1, y1)]
    depth: Floats  # [cell] of the first layer: about how far inside its centre is; negative outside
    rim: Floats  # [point, (x, y)], evenly along the edge
    area: float
    discrete: bool


class Spacing(NamedTuple):
    """`constraints.siting.Ellipse` for compiled code. Of a pair's half-axes the larger apply."""

    along: Floats  # [variant], in m
    across: Floats
    east: float  # the unit vector of `along`
    north: float
    longest: float  # of all the half-axes


def layered(regions: Sequence[Region], layers: Ints) -> Region:
    """Regions on one raster, of which the first holds the others. `layers` is by variant."""
    offsets = np.cumsum([0, *(len(region.pieces) for region in regions)])
    return regions[0]._replace(
        layers=layers * len(regions[0].inside),
        inside=np.concatenate([region.inside for region in regions]),
        first=np.concatenate([region.first + offsets[k] for k, region in enumerate(regions)]),
        last=np.concatenate([region.last + offsets[k] for k, region in enumerate(regions)]),
        pieces=np.concatenate([region.pieces for region in regions]),
    )


def region_of_area(area: BaseGeometry, cells: int, within: BaseGeometry | None = None) -> Region:
    """The raster covers the area, or `within` if that is given, with `cells` along its longer
    side. Their number affects speed, not the edge."""
    west, south, east, north = (area if within is None else within).bounds
    inset = area.buffer(-INSET, join_style="mitre")
    area = area if inset.is_empty else inset
    size = max(east - west, north - south) / cells
    # Odd margins keep cell centres off an edge drawn in round numbers.
    west, south = west - size * 1.2137, south - size * 1.3719
    columns, rows = int((east - west) / size) + 2, int((north - south) / size) + 2
    inside = shapely.contains_xy(area, *centres(west, south, size, size, columns, rows))
    pieces = _pieces(area, 0.99 * size)
    corners = ((pieces - [west, south] * 2) / size).astype(np.int64)
    # A piece is shorter than a cell, so the corners of its box name every cell that it touches.
    touched = corners[:, [1, 1, 3, 3]] * columns + corners[:, [0, 2, 0, 2]]
    listed = np.unique(touched * len(pieces) + np.arange(len(pieces))[:, None])
    cell, piece = np.divmod(listed, len(pieces))
    limits = np.searchsorted(cell, np.arange(rows * columns + 1))
    on_edge = np.diff(limits) > 0
    distance, nearest = _nearest(on_edge, rows, (size, size))
    lender = np.where(inside, np.arange(rows * columns), nearest)
    return Region(
        *(west, south, size, size, columns, rows, np.zeros(1, np.int64), inside),
        *(limits[lender], limits[lender + 1], pieces[piece]),
        depth=np.where(inside, distance, -distance),
        rim=_rim(pieces),
        area=area.area,
        discrete=False,
    )


def region_of_cells(
    west: float, south: float, width: float, height: float, allowed: Bools
) -> Region:
    """The centres of the cells of a grid, where `allowed[row, column]`; row 0 is the southmost."""
    rows, columns = allowed.shape
    x, y = centres(west, south, width, height, columns, rows)
    outside, nearest = _nearest(allowed.ravel(), rows, (height, width))
    inward = ndimage.distance_transform_edt(np.pad(allowed, 1), (height, width))[1:-1, 1:-1].ravel()
    rim = np.column_stack([x, y])[(inward > 0) & (inward <= max(width, height))]
    around = np.argsort(np.arctan2(*(rim - rim.mean(axis=0)).T), kind="stable")
    return Region(
        *(float(west), float(south), float(width), float(height), columns, rows),
        np.zeros(1, np.int64),
        *(np.zeros(rows * columns, np.bool_), nearest, nearest + 1, np.column_stack([x, y, x, y])),
        depth=inward - outside,
        rim=rim[around],
        area=float(allowed.sum() * width * height),
        discrete=True,
    )


def cell_centres(region: Region) -> tuple[Floats, Floats]:
    return centres(*region[:6])


def centres(
    west: float, south: float, width: float, height: float, columns: int, rows: int
) -> tuple[Floats, Floats]:
    row, column = np.divmod(np.arange(rows * columns), columns)
    return west + (column + 0.5) * width, south + (row + 0.5) * height


def _nearest(marked: Bools, rows: int, sizes: tuple[float, float]) -> tuple[Floats, Ints]:
    """For each cell, the distance to the nearest marked one, and which that is."""
    unmarked = ~marked.reshape(rows, -1)
    distance, (row, column) = ndimage.distance_transform_edt(unmarked, sizes, return_indices=True)
    return distance.ravel(), (row * unmarked.shape[1] + column).ravel().astype(np.int64)


def _pieces(area: BaseGeometry, longest: float) -> Floats:
    rings = shapely.segmentize(shapely.get_rings(shapely.get_parts(area)), longest)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return np.hstack([points[:-1], points[1:]])[ring[:-1] == ring[1:]]


def _rim(pieces: Floats) -> Floats:
    lengths = np.hypot(*(pieces[:, 2:] - pieces[:, :2]).T)
    ends = np.cumsum(lengths)
    marks = (np.arange(RIM_POINTS) + 0.5) * ends[-1] / RIM_POINTS
    piece = np.searchsorted(ends, marks)
    back = ((ends[piece] - marks) / lengths[piece])[:, None]
    return pieces[piece, 2:] * (1 - back) + pieces[piece, :2] * back


@inline
def cell_of(region: Region, x: float, y: float) -> int:
    """The raster cell of a point, or the nearest one."""
    column = int(min(max((x - region.west) / region.cell_width, 0.0), region.columns - 1.0))
    row = int(min(max((y - region.south) / region.cell_height, 0.0), region.rows - 1.0))
    return row * region.columns + column


@inline
def foot(x: float, y: float, x0: float, y0: float, x1: float, y1: float) -> tuple[float, float]:
    """The point of a line segment that is nearest to (x, y)."""
    dx, dy = x1 - x0, y1 - y0
    share = min(max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy + 1e-30), 0.0), 1.0)
    return x0 + share * dx, y0 + share * dy


@inline
def settle(region: Region, x: float, y: float, variant: int) -> tuple[float, float]:
    """The point itself if it is allowed, or else a point of the edge close to it."""
    cell = cell_of(region, x, y)
    own = region.layers[variant] + cell
    inside = region.inside[own] != 0
    if region.first[own] == region.last[own]:
        return x, y
    centre_x = region.west + (cell % region.columns + 0.5) * region.cell_width
    centre_y = region.south + (cell // region.columns + 0.5) * region.cell_height
    to_x, to_y = x - centre_x, y - centre_y
    within = abs(to_x) <= region.cell_width / 2 and abs(to_y) <= region.cell_height / 2
    least, best_x, best_y = np.inf, x, y
    for k in range(region.first[own], region.last[own]):
        x0, y0 = region.pieces[k, 0], region.pieces[k, 1]
        x1, y1 = region.pieces[k, 2], region.pieces[k, 3]
        # Each piece crossed on the way from the cell's centre swaps inside and outside.
        side0 = to_x * (y0 - centre_y) - to_y * (x0 - centre_x) > 0
        side1 = to_x * (y1 - centre_y) - to_y * (x1 - centre_x) > 0
        centre_side = (x1 - x0) * (centre_y - y0) - (y1 - y0) * (centre_x - x0) > 0
        point_side = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) > 0
        inside ^= (side0 != side1) & (centre_side != point_side)
        foot_x, foot_y = foot(x, y, x0, y0, x1, y1)
        gap = (foot_x - x) ** 2 + (foot_y - y) ** 2
        if gap < least:
            least, best_x, best_y = gap, foot_x, foot_y
    return (x, y) if inside and within else (best_x, best_y)


@inline
def apart(spacing: Spacing, one: int, other: int, dx: float, dy: float) -> float:
    """The distance between two variants, over the least that is allowed in its bearing."""
    along = max(spacing.along[one], spacing.along[other])
    across = max(spacing.across[one], spacing.across[other])
    u = (dx * spacing.east + dy * spacing.north) / along
    v = (dx * spacing.north - dy * spacing.east) / across
    return np.sqrt(u * u + v * v)
