"""The `free` design space: turbines anywhere on the site. A grid is the same with fewer places.

A search holds a layout as `placed[(x, y, variant), turbine]`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Bools, Floats, Ints
from windstudy.constraints.siting import ellipse_of
from windstudy.farm.layout import Layout
from windstudy.farm.site import Ground
from windstudy.search.problem import Problem
from windstudy.search.spaces.grid import cell_edges, most_allowed
from windstudy.search.spaces.packing import SLACK, allowed_places, pack, settled
from windstudy.search.spaces.region import Region, centres, region_of_area, region_of_cells
from windstudy.spec.design import Free, Grid

APART = 0.01  # m, where the study asks for no spacing: two turbines never share a spot


@dataclass(frozen=True, eq=False)
class Space:
    region: Region
    places: Floats  # [(x, y), place], allowed and spread over the site
    types: Ints  # [variant]
    heights: Floats
    spacings: Floats  # [variant]: the larger of a pair's two applies
    fewest: int
    most: int  # no more than could conceivably fit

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
        placed = np.vstack([settled(self.region, np.array([layout.x, layout.y])), same.argmax(1)])
        return placed if self.overlap(placed) == 0 else None

    def overlap(self, placed: Floats) -> float:
        """The sum of the metres by which pairs stand too close (Messac et al. 2012, eq. 20)."""
        spacings = self.spacings[placed[2].astype(np.int64)]
        points = placed[0] + 1j * placed[1]
        short = np.maximum(spacings[:, None], spacings) - np.abs(points[:, None] - points)
        np.fill_diagonal(short, 0)
        return float(short[short > SLACK].sum()) / 2

    def packed(self, rng: Generator, tick: Callable[[], None]) -> Floats:
        """The fewest turbines allowed, of the variant that needs least room; or all that fit."""
        variant = int(self.spacings.argmin())
        points = pack(self.region, self.spacings[variant], self.fewest, rng, tick)
        return np.vstack([points, np.full(points.shape[1], variant)])

    def random_places(self, count: int, rng: Generator) -> Floats:
        return self.places[:, rng.integers(self.places.shape[1], size=count)]


def space_of(problem: Problem) -> Space | None:
    """None where the site has no place for any turbine."""
    design, ground, fleet = cast(Free | Grid, problem.study.design), problem.ground, problem.fleet
    spacings = np.maximum(ellipse_of(problem.study).along[fleet.variant_types], APART)
    most = most_allowed(problem.study)
    if isinstance(design, Grid):
        allowed, corner_and_size = _cells(design, ground)
        if not allowed.any():
            return None
        region, room = region_of_cells(*corner_and_size, allowed), int(allowed.sum())
        spacings -= 1e-6  # cells that are just the spacing apart, but for rounding
    else:
        if ground.allowed.is_empty:
            return None
        region = region_of_area(ground.allowed, cells=96 if most <= 6 else 256)
        room = _room(ground, float(spacings.min()))
    fewest = design.count.low
    return Space(
        region,
        allowed_places(region),
        fleet.variant_types,
        fleet.variant_heights,
        spacings,
        fewest,
        max(min(most, room), fewest),
    )


def _cells(design: Grid, ground: Ground) -> tuple[Bools, tuple[float, float, float, float]]:
    (west, next_x, *_), (south, next_y, *_) = cell_edges(design, ground)
    (columns, rows), width, height = design.cells, next_x - west, next_y - south
    x, y = centres(west, south, width, height, columns, rows)
    return ground.allows(x, y).reshape(rows, columns), (west, south, width, height)


def _room(ground: Ground, spacing: float) -> int:
    """No more turbines than this fit: each needs a disc of its own."""
    covered = ground.allowed.buffer(spacing / 2, quad_segs=16).area
    return int(1.01 * covered / (np.pi * spacing**2 / 4))
