"""The rows of measured years as a climate of fixed size, whatever the record's length."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windstudy.arrays import Floats, Ints
from windstudy.readers.records.years import Year

DEGREES = 360  # bins of a rose, centred on whole degrees
CLASS_WIDTH = 0.5  # m/s: speeds this alike share a rose
_FINEST = 0.02  # m/s: closer speeds merge into their mean, which keeps their energy


@dataclass(frozen=True, eq=False)
class RecordClimate:
    """Single speeds with their probabilities, each blowing by one of a few roses.

    The probabilities may be signed: the σ methods are differences between climates.
    """

    nodes: Floats  # the speeds, in m/s
    probabilities: Floats
    roses: NDArray[np.float32]  # [rose, degree], each summing to 1
    rose_of: Ints  # for each speed
    few_speeds: bool = False  # so few that wakes are evaluated at each

    @property
    def sectors(self) -> int:
        return 1

    @property
    def directions(self) -> None:
        return None

    @property
    def speeds(self) -> Floats | None:
        return self.nodes if self.few_speeds else None

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        return self.nodes, self.probabilities

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        """Probability by direction and speed cell.

        A speed is shared between the two nearest cell midpoints. Its wake loss is then
        interpolated, where whole-number speeds would otherwise all be rounded the same way.
        """
        roses = _regroup(self.roses, len(directions)).T
        if self.few_speeds:
            return roses[:, self.rose_of] * self.probabilities
        cells = len(edges) - 1
        inside = (self.nodes >= edges[0]) & (self.nodes <= edges[-1])
        place = np.interp(self.nodes[inside], (edges[:-1] + edges[1:]) / 2, np.arange(cells))
        below = place.astype(np.int64)
        rose, probability = self.rose_of[inside], self.probabilities[inside]
        by_rose = np.zeros((len(self.roses), cells + 1))
        np.add.at(by_rose, (rose, below), probability * (1 - (place - below)))
        np.add.at(by_rose, (rose, below + 1), probability * (place - below))
        return roses @ by_rose[:, :cells]

    def scaled(self, factor: float) -> "RecordClimate":
        return replace(self, nodes=self.nodes * factor)

    def moment(self, power: int) -> float:
        return float(self.probabilities @ self.nodes**power)


def speed_class(speeds: Floats, width: float = CLASS_WIDTH) -> Ints:
    """Classes are centred on multiples of their width."""
    return np.floor(speeds / width + 0.5 + 1e-9).astype(np.int64)


def climate_of(speeds: Floats, probabilities: Floats, joint: Floats) -> RecordClimate:
    """Give each speed the rose of its class in `joint[class, degree]`."""
    classes, rose_of = np.unique(speed_class(speeds), return_inverse=True)
    roses, rose_of_class = nearest_roses(joint, classes)
    return RecordClimate(speeds, probabilities, roses.astype(np.float32), rose_of_class[rose_of])


def nearest_roses(joint: Floats, classes: Ints) -> tuple[Floats, Ints]:
    """The roses in `joint`, and for each class its own or else the nearest class's."""
    totals = joint.sum(axis=1)
    known = np.flatnonzero(totals > 0)
    if not len(known):
        return np.full((1, DEGREES), 1 / DEGREES), np.zeros_like(classes)
    nearest = np.abs(classes[:, None] - known).argmin(axis=1)
    return joint[known] / totals[known, None], nearest


def merged_speeds(speeds: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The distinct speeds and their probabilities, at most fifty to the m/s."""
    # Calms stay apart: merged into a speed near zero, they would wreck a fit in its logarithm.
    group = np.unique(np.rint(speeds / _FINEST) - (speeds == 0), return_inverse=True)[1]
    total = np.bincount(group, weights)
    # Rounding keeps a speed that is exactly the cut-out from slipping past it.
    return np.round(np.bincount(group, weights * speeds) / total, 8), total / total.sum()


def combined(climates: Sequence[RecordClimate], factors: Sequence[float]) -> RecordClimate:
    """The weighted sum of climates."""
    offsets = np.cumsum([0] + [len(climate.roses) for climate in climates[:-1]])
    return RecordClimate(
        np.concatenate([climate.nodes for climate in climates]),
        np.concatenate([c.probabilities * f for c, f in zip(climates, factors, strict=True)]),
        np.concatenate([climate.roses for climate in climates]),
        np.concatenate([c.rose_of + o for c, o in zip(climates, offsets, strict=True)]),
        all(climate.few_speeds for climate in climates),
    )


def _regroup(roses: NDArray[np.floating], count: int) -> Floats:
    """Share roses by degree among `count` equal sectors, the first centred on north."""
    edges = (np.arange(count + 1) - 0.5) * DEGREES / count + 0.5  # from the first bin's edge
    turns, within = np.divmod(edges, DEGREES)
    degree = within.astype(np.int64)
    shares = roses / roses.sum(axis=1, keepdims=True, dtype=np.float64)
    before = np.cumsum(shares, axis=1) - shares
    running = turns + before[:, degree] + shares[:, degree] * (within - degree)
    return np.maximum(np.diff(running, axis=1), 0)


@dataclass(frozen=True, eq=False)
class Sample:
    """Wind conditions whose weights sum to 1."""

    speed: Floats  # m/s
    direction: Floats  # degrees; NaN where unknown
    direction_step: Floats  # the degrees in which it was logged
    relative_density: Floats  # over the record's mean; 1 where density is not used
    weight: Floats

    @cached_property
    def equivalent_speed(self) -> Floats:
        """The speed that carries the same power in air of the record's mean density."""
        return self.speed * np.cbrt(self.relative_density)


def sample_of(years: Sequence[Year], mean_density: float | None) -> Sample:
    """Pool years, each with the same weight."""
    density = np.concatenate([year.rows.density for year in years])
    return Sample(
        np.concatenate([year.rows.speed for year in years]),
        np.concatenate([year.rows.direction for year in years]),
        np.concatenate([year.direction_step for year in years]),
        density / mean_density if mean_density else np.ones(len(density)),
        np.concatenate([year.weight for year in years]) / len(years),
    )


def measured_joint(sample: Sample, width: float = CLASS_WIDTH) -> Floats:
    """Weight by [speed class, degree] of the rows that have a direction.

    A direction logged in steps is spread over its step, or turbines could hide between steps.
    """
    classes = speed_class(sample.equivalent_speed, width)
    joint = np.zeros((classes.max() + 1, DEGREES))
    known = np.isfinite(sample.direction)
    for step in np.unique(sample.direction_step[known]):
        rows = known & (sample.direction_step == step)
        count = round(DEGREES / step)
        cell = classes[rows] * count + np.rint(sample.direction[rows] / step).astype(int) % count
        by_step = np.bincount(cell, sample.weight[rows], len(joint) * count)
        joint += by_step.reshape(-1, count) @ _spread(count)
    return joint


def filled_joint(sample: Sample, record_joint: Floats, width: float = CLASS_WIDTH) -> Floats:
    """As `measured_joint`, where a row without a direction takes the rose of like speeds."""
    joint = measured_joint(sample, width)
    unknown = np.isnan(sample.direction)
    classes = speed_class(sample.equivalent_speed[unknown], width)
    weight = np.bincount(classes, sample.weight[unknown], len(joint))
    roses, nearest = nearest_roses(
        record_joint, speed_class(np.arange(len(joint), dtype=np.float64) * width)
    )
    return joint + weight[:, None] * roses[nearest]


def empirical_climate(sample: Sample, record_joint: Floats) -> RecordClimate:
    speeds, probabilities = merged_speeds(sample.equivalent_speed, sample.weight)
    return climate_of(speeds, probabilities, filled_joint(sample, record_joint))


def _spread(count: int) -> Floats:
    """[sector, degree]: the share of each of `count` equal sectors that lies in each degree."""
    width = DEGREES / count
    apart = np.abs((np.arange(DEGREES) - np.arange(count)[:, None] * width + 180) % 360 - 180)
    return np.clip(width / 2 + 0.5 - apart, 0, 1) / width
