"""The `free` design space: turbines anywhere on the site. A grid is the same with fewer places.

A search holds a layout as `placed[(x, y, variant), turbine]`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import shapely
from numpy.random import Generator

from windstudy.arrays import Floats, Ints
from windstudy.constraints import allowed_area, allows
from windstudy.constraints.siting import Ellipse, ellipse_of
from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.search.spaces.grid import cell_edges, most_allowed, type_groups
from windstudy.search.spaces.packing import SLACK, Packer, allowed_places, settled, spread
from windstudy.search.spaces.region import (
    Region,
    Spacing,
    centres,
    layered,
    region_of_area,
    region_of_cells,
)
from windstudy.spec.design import Free, Grid

APART = 0.01  # m, where the study asks for no spacing: two turbines never share a spot


@dataclass(frozen=True, eq=False)
class Space:
    region: Region
    variants: Ints  # [variant]: its number in the fleet
    types: Ints
    heights: Floats
    ellipse: Ellipse
    fewest: int
    most: int  # no more than could conceivably fit

    @cached_property
    def places(self) -> Floats:
        """[(x, y), place], spread over the ground where some variant is allowed."""
        return allowed_places(self.region)

    @cached_property
    def spacing(self) -> Spacing:
        ellipse = self.ellipse
        along, across = ellipse.along[self.types], ellipse.across[self.types]
        return Spacing(along, across, ellipse.east, ellipse.north, float(np.max([along, across])))

    @property
    def closest(self) -> float:
        """Metres between the nearest two turbines that are allowed."""
        return float(np.min(self.spacing[:2]))

    @property
    def width(self) -> float:
        """From corner to corner."""
        region = self.region
        return float(np.hypot(region.columns * region.cell_width, region.rows * region.cell_height))

    @property
    def varied(self) -> bool:
        """Whether there is more to choose than positions."""
        return len(self.types) > 1 or self.fewest < self.most

    def layout(self, placed: Floats) -> Layout:
        variants = placed[2].astype(np.int64)
        x, y = placed[0].copy(), placed[1].copy()
        return Layout(x, y, self.types[variants], self.heights[variants])

    def placed(self, layout: Layout) -> Floats | None:
        """None for a layout from outside this space."""
        same = (layout.types[:, None] == self.types) & (layout.hub_heights[:, None] == self.heights)
        if not same.any(axis=1).all() or not self.fewest <= len(layout) <= self.most:
            return None
        placed = self.settled(np.array([layout.x, layout.y, same.argmax(axis=1)]))
        return placed if self.overlap(placed) == 0 else None

    def settled(self, placed: Floats) -> Floats:
        """With every turbine on allowed ground."""
        return settled(self.region, self.spacing, placed)

    def spread(self, placed: Floats, rounds: int) -> tuple[Floats, float]:
        """Settled and pushed apart, and the metres of overlap that are left."""
        moved = np.array(placed, float, order="C")
        return moved, spread(self.region, self.spacing, moved, rounds)

    def shortfalls(self, placed: Floats) -> Floats:
        """By [turbine, turbine], the metres by which a pair stands too close."""
        x, y, types = placed[0], placed[1], self.types[placed[2].astype(np.int64)]
        return self.ellipse.shortfall(x[:, None] - x, y[:, None] - y, types[:, None], types)

    def overlap(self, placed: Floats) -> float:
        """The sum of the shortfalls (Messac et al. 2012, eq. 20)."""
        short = np.triu(self.shortfalls(placed), 1)
        return float(short[short > SLACK].sum())

    def packed(self, rng: Generator, tick: Callable[[], None]) -> Floats:
        """The fewest turbines allowed, of the variant that needs least room; or all that fit."""
        variant = int(np.argmin(self.spacing.along * self.spacing.across))
        return Packer(self.region, self.spacing, variant, rng, tick).pack(self.fewest)

    def random_places(self, count: int, rng: Generator) -> Floats:
        return self.places[:, rng.integers(self.places.shape[1], size=count)]


def spaces_of(problem: Problem) -> list[Space]:
    """One, or with `one_type` one for each type. A type that may stand nowhere is left out."""
    study, fleet, ellipse = problem.study, problem.fleet, ellipse_of(problem.study)
    # Cells may be just the spacing apart, but for rounding.
    on_grid = isinstance(study.design, Grid)
    along, across = np.maximum([ellipse.along, ellipse.across], APART) - 1e-6 * on_grid
    ellipse, spaces = replace(ellipse, along=along, across=across), []
    fewest = cast(Free | Grid, study.design).count.low
    for group in type_groups(study):
        most = most_allowed(study, group)
        closest = float(np.min([along[group], across[group]]))
        regions, room = _cells(problem, group) if on_grid else _areas(problem, group, most, closest)
        if not regions:
            continue
        variants = np.flatnonzero(np.isin(fleet.variant_types, list(regions)))
        types, distinct = fleet.variant_types[variants], {id(r): r for r in regions.values()}
        layers = np.array([list(distinct).index(id(regions[kind])) for kind in types.tolist()])
        region = layered(list(distinct.values()), layers)
        heights, most = fleet.variant_heights[variants], max(min(most, room), fewest)
        spaces.append(Space(region, variants, types, heights, ellipse, fewest, most))
    return spaces


def _areas(
    problem: Problem, types: list[int], most: int, closest: float
) -> tuple[dict[int, Region], int]:
    """Each type's region, after their union as type -1; and a count that no layout can pass."""
    areas = {kind: allowed_area(problem.constraints, problem.ground, kind) for kind in types}
    areas = {kind: area for kind, area in areas.items() if area.area > 0}
    if not areas:
        return {}, 0
    distinct = list(dict.fromkeys(areas.values()))
    whole = distinct[0] if len(distinct) == 1 else shapely.union_all(distinct)
    cells = 96 if most <= 6 else 256
    made = {area: region_of_area(area, cells, whole) for area in dict.fromkeys([whole, *distinct])}
    # Each turbine needs a disc of its own.
    room = 1.01 * whole.buffer(closest / 2, quad_segs=16).area / (np.pi * closest**2 / 4)
    return {kind: made[area] for kind, area in ({-1: whole} | areas).items()}, int(room)


def _cells(problem: Problem, types: list[int]) -> tuple[dict[int, Region], int]:
    """As `_areas`, for a grid."""
    design, ground = cast(Grid, problem.study.design), problem.ground
    (west, next_x, *_), (south, next_y, *_) = cell_edges(design, ground)
    frame, (columns, rows) = (west, south, next_x - west, next_y - south), design.cells
    x, y = centres(*frame, columns, rows)
    masks = {k: allows(problem.constraints, ground, x, y, k).reshape(rows, columns) for k in types}
    masks = {-1: np.any(list(masks.values()), axis=0)} | masks
    made = {mask.tobytes(): region_of_cells(*frame, mask) for mask in masks.values() if mask.any()}
    regions = {kind: made[mask.tobytes()] for kind, mask in masks.items() if mask.any()}
    return regions, int(masks[-1].sum())
