"""Climates: how likely each direction and speed is, at the wind's own height."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from windstudy.arrays import Floats
from windstudy.wind.rose import Rose, even_directions

_WIDEST_PANEL = 0.5  # m/s


class Climate(Protocol):
    @property
    def sectors(self) -> int:
        """How many sectors describe it; 1 if none do."""

    @property
    def directions(self) -> Floats | None:
        """The only directions that it takes, or None if it takes all."""

    @property
    def speeds(self) -> Floats | None:
        """The only speeds that it takes, or None if it takes all."""

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        """Speeds and probabilities that integrate, over all directions, any function that is
        smooth between `breaks` and zero outside them."""

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        """Probability by [direction, speed], round even `directions` and between `edges`. Its own
        directions or speeds, where it has them, take their place."""

    def scaled(self, factor: float) -> "Climate":
        """With every speed multiplied."""


def gauss_rule(breaks: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights of Gauss-Legendre panels that never straddle a break."""
    fill = np.arange(breaks[0], breaks[-1], _WIDEST_PANEL)
    edges = np.union1d(breaks, fill)
    nodes, weights = _LEGENDRE
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()


_LEGENDRE = np.polynomial.legendre.leggauss(5)


def weibull_mean(scale: Floats | float, shape: Floats) -> Floats:
    from scipy.special import gamma  # slow to import, and most studies never need it

    return np.asarray(scale * gamma(1 + 1 / shape))


def weibull_cells(power: Floats, shape: Floats, edges: Floats) -> Floats:
    """The probability between each two `edges`, along the last axis of `power`: (edges/A)^k."""
    beyond = np.exp(-power)
    # Sheppard's correction: a cell stands for its middle, which would add h²/12 of variance.
    slope = (shape * power * beyond * (shape - 1 - shape * power))[..., 1:-1] / edges[1:-1] ** 2
    widths = edges[1:] - edges[:-1]
    beyond[..., 1:-1] += widths[:-1] * widths[1:] / 24 * slope
    return np.maximum(beyond[..., :-1] - beyond[..., 1:], 0)


@dataclass(frozen=True, eq=False)
class _BySector:
    rose: Rose

    @property
    def sectors(self) -> int:
        return self.rose.sectors

    @property
    def directions(self) -> Floats | None:
        return self.rose.centres

    @property
    def speeds(self) -> Floats | None:
        return None


@dataclass(frozen=True, eq=False)
class SteadyClimate(_BySector):
    speed: float

    @property
    def speeds(self) -> Floats:
        return np.array([self.speed])

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        return self.speeds, np.ones(1)

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        return self.rose.shares(self.rose.frequency, directions)[:, None]

    def scaled(self, factor: float) -> Self:
        return replace(self, speed=self.speed * factor)


@dataclass(frozen=True, eq=False)
class WeibullClimate(_BySector):
    scale: Floats  # by sector
    shape: Floats

    def _parts(self, directions: Floats) -> tuple[Floats, Floats, Floats]:
        """Probability, scale and shape of Weibull laws, each [part, direction, 1]."""
        rose = self.rose
        if rose.spread != "uniform":
            share = rose.shares(rose.frequency, directions)
            parts = [(share, rose.at(self.scale, directions), rose.at(self.shape, directions))]
        else:  # a window on a sector's edge holds two laws, not one law between them
            halves = np.arange(2 * len(directions)) * 180 / len(directions) - 90 / len(directions)
            share = rose.shares(rose.frequency, halves)
            scale, shape = rose.at(self.scale, halves), rose.at(self.shape, halves)
            parts = [(share[half::2], scale[half::2], shape[half::2]) for half in (0, 1)]
        share, scale, shape = np.moveaxis(np.array(parts), 1, 0)[..., None]
        return share, np.maximum(scale, 0.01), np.maximum(shape, 0.5)

    @cached_property
    def _mixture(self) -> tuple[Floats, Floats, Floats]:
        """The distinct laws over all directions."""
        if np.ptp(self.scale) == 0 and np.ptp(self.shape) == 0:
            return np.ones(1), self.scale[:1, None], self.shape[:1, None]
        if self.rose.spread != "smooth":
            return self.rose.frequency, self.scale[:, None], self.shape[:, None]
        share, scale, shape = self._parts(even_directions(self.sectors, 1.0))
        return share.ravel(), scale[0], shape[0]

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        speeds, widths = gauss_rule(breaks)
        share, scale, shape = self._mixture
        power = (speeds / scale) ** shape
        return speeds, share @ (shape * power * np.exp(-power)) * widths / speeds

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        share, scale, shape = self._parts(directions)
        cells = weibull_cells((edges / scale) ** shape, shape, edges)
        return np.asarray((share * cells).sum(axis=0))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)


@dataclass(frozen=True, eq=False)
class HistogramClimate(_BySector):
    """Speeds counted in bins, as in a .tab file, and spread evenly within each."""

    edges: Floats
    probability: Floats  # [sector, bin]

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        inner = self.edges[(self.edges > breaks[0]) & (self.edges < breaks[-1])]
        speeds, widths = gauss_rule(np.union1d(breaks, inner))
        density = np.concatenate([[0], self.probability.sum(axis=0) / np.diff(self.edges), [0]])
        return speeds, density[np.searchsorted(self.edges, speeds)] * widths

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        below = np.clip((edges - self.edges[:-1, None]) / np.diff(self.edges)[:, None], 0, 1)
        return self.rose.shares(self.probability, directions) @ np.diff(below)

    def scaled(self, factor: float) -> Self:
        return replace(self, edges=self.edges * factor)


@dataclass(frozen=True, eq=False)
class TableClimate:
    directions: Floats
    speeds: Floats
    probability: Floats  # [direction, speed]
    sectors: int = 1

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        return self.speeds, self.probability.sum(axis=0)

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        return self.probability

    def scaled(self, factor: float) -> Self:
        return replace(self, speeds=self.speeds * factor)
