"""Weighted rows of one or more years, and the climate that they are as they stand."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.records.years import Year
from windstudy.wind.record.climate import (
    CLASS_WIDTH,
    DEGREES,
    RecordClimate,
    climate_of,
    merged_speeds,
    nearest_roses,
    speed_class,
)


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
