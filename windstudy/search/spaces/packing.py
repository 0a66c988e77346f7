"""Fit turbines into a site that barely holds them, or find how many it does hold."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.compiled import kernel
from windstudy.search.spaces.region import (
    REGION_SOURCE,
    Region,
    Spacing,
    apart,
    cell_centres,
    settle,
)

SLACK = 5e-4  # m. A site that holds its turbines exactly is reached only in the limit.
PUSH = 0.8  # of an overlap, for each of the pair: overshooting converges sooner
PAIR_CHECKS = 1.5e9  # after which a packing is given up
MOST_ROUNDS = 1500
MOST_ATTEMPTS = 300


@kernel(_nrt=False, depends_on=[REGION_SOURCE])
def spread(region: Region, spacing: Spacing, placed: Floats, rounds: int) -> float:
    """Push close turbines apart and all of them inside. Returns the sum of the overlaps left.

    With `rounds` negative, they are only brought inside.
    """
    x, y, count, overlap = placed[0], placed[1], placed.shape[1], 0.0
    for turn in range(max(rounds, 0) + 1):
        for i in range(count):
            x[i], y[i] = settle(region, x[i], y[i], int(placed[2, i]))
        overlap = worst = 0.0
        for i in range(count if rounds >= 0 else 0):
            for j in range(i):
                dx, dy = x[i] - x[j], y[i] - y[j]
                if dx * dx + dy * dy >= spacing.longest**2:
                    continue
                if dx * dx + dy * dy < 1e-12:  # on one spot: any way apart will do
                    dx, dy = 1e-6 * np.cos(i + j + turn), 1e-6 * np.sin(i + j + turn)
                distance = np.sqrt(dx * dx + dy * dy)
                share = apart(spacing, int(placed[2, i]), int(placed[2, j]), dx, dy)
                short = distance / share - distance
                if short <= 0:
                    continue
                overlap, worst = overlap + short, max(worst, short)
                if turn < rounds:
                    push = (PUSH * short + SLACK / 10) / distance
                    x[i], y[i] = x[i] + push * dx, y[i] + push * dy
                    x[j], y[j] = x[j] - push * dx, y[j] - push * dy
        if worst == 0 or (turn == rounds and worst < SLACK):
            return 0.0
    return overlap


def settled(region: Region, spacing: Spacing, placed: Floats) -> Floats:
    """Each turbine where it stands if that is allowed, or else at an allowed point close by."""
    moved = np.array(placed, float, order="C")
    spread(region, spacing, moved, -1)
    return moved


def allowed_places(region: Region, variant: int | None = None) -> Floats:
    """[(x, y), place]: all of a grid's, or else the edge and a raster of the inside. Without a
    variant, those where any is allowed."""
    start = 0 if variant is None else region.layers[variant]
    cells = slice(start, start + len(region.depth))
    if region.discrete:
        return np.ascontiguousarray(region.pieces[np.unique(region.first[cells]), :2].T)
    edge = region.pieces[region.first[cells].min() : region.last[cells].max(), :2]
    inside = np.array(cell_centres(region))[:, region.inside[cells]]
    return np.hstack([(edge if start else region.rim).T, inside])


class Packer:
    """Packs turbines of one variant."""

    def __init__(
        self,
        region: Region,
        spacing: Spacing,
        variant: int,
        rng: Generator,
        tick: Callable[[], None],
    ) -> None:
        self._region, self._spacing, self._variant = region, spacing, variant
        self._rng, self._tick = rng, tick
        self._places, self._checks = allowed_places(region, variant), PAIR_CHECKS
        axes = np.array([[spacing.east, spacing.north], [spacing.north, -spacing.east]])
        # Turns the unit circle into the ellipse that a turbine keeps clear.
        self._ellipse = axes * [spacing.along[variant], spacing.across[variant]]
        self._least = min(spacing.along[variant], spacing.across[variant])

    def pack(self, wanted: int) -> Floats:
        """[(x, y, variant), turbine] for `wanted` turbines, or for as many as could be placed."""
        best, discrete = self._places[:, :1], self._region.discrete
        for _ in range(int(np.clip(3e7 / (self._places.shape[1] * wanted), 4, 60))):
            self._tick()
            tries = [best, self._sweep(wanted), *([] if discrete else [self._honeycomb(wanted)])]
            best = max(tries, key=lambda points: points.shape[1])
            if best.shape[1] >= wanted:
                break
        while not discrete and best.shape[1] < wanted:
            if (more := self._one_more(best)) is None:
                break
            best = more
        return self._placed(best)

    def _placed(self, points: Floats) -> Floats:
        return np.ascontiguousarray([*points, np.full(points.shape[1], self._variant)])

    def _sweep(self, wanted: int) -> Floats:
        """Cross the site from one side, taking every place that is still free."""
        rng, places = self._rng, self._places
        bearing = rng.choice([rng.uniform(0, 2 * np.pi), rng.integers(4) * np.pi / 2 + 1e-6])
        free = np.argsort(places[0] * np.cos(bearing) + places[1] * np.sin(bearing))
        scaled = np.linalg.inv(self._ellipse) @ (places - places[:, :1])
        taken: list[int] = []
        while free.size and len(taken) < wanted:
            taken.append(free[0])
            free = free[((scaled[:, free] - scaled[:, free[:1]]) ** 2).sum(axis=0) >= 1 - 1e-11]
        return places[:, taken]

    def _honeycomb(self, wanted: int) -> Floats:
        """The densest lattice, at some angle, cut to the site."""
        region, rng = self._region, self._rng
        reach = np.hypot(region.columns * region.cell_width, region.rows * region.cell_height)
        steps = np.arange(-(last := min(int(1.2 * reach / self._least) + 1, 150)), last + 1)
        lattice = (steps[:, None] + steps * np.exp(1j * np.pi / 3)).ravel()
        lattice *= np.exp(2j * np.pi * rng.random()) * (1 + SLACK / self._least)
        points = self._ellipse @ [lattice.real, lattice.imag] + rng.choice(region.rim)[:, None]
        placed = self._placed(points)
        return points[:, (settled(region, self._spacing, placed) == placed).all(axis=0)][:, :wanted]

    def _one_more(self, points: Floats) -> Floats | None:
        """Squeeze in another: shake, move one to a gap, spread, and keep what overlaps less."""
        rng, count = self._rng, points.shape[1] + 1
        best, least = np.hstack([points, _gap(self._places, points, rng)]), np.inf
        for attempt in range(MOST_ATTEMPTS):
            shake = self._least * rng.uniform(0, 0.5) * (attempt > 0)
            trial = self._placed(best + rng.normal(size=best.shape) * shake)
            if attempt % 2:
                moved = rng.integers(count)
                trial[:2, [moved]] = _gap(self._places, np.delete(trial[:2], moved, axis=1), rng)
            overlap, rounds = np.inf, MOST_ROUNDS // 15
            while rounds <= MOST_ROUNDS:
                self._tick()
                before, overlap = overlap, spread(self._region, self._spacing, trial, rounds)
                self._checks -= rounds * count * (count / 2 + 20)
                if overlap == 0:
                    return trial[:2]
                rounds *= 3 if overlap < 0.8 * before else MOST_ROUNDS
            if overlap < least:
                best, least = trial[:2], overlap
            if self._checks < 0:
                break
        return None


def _gap(places: Floats, points: Floats, rng: Generator) -> Floats:
    """Of some random places, the one farthest from any turbine."""
    some = places[:, rng.integers(places.shape[1], size=500)]
    nearest = ((some[:, :, None] - points[:, None]) ** 2).sum(axis=0).min(axis=1)
    return some[:, [np.argmax(nearest)]]
