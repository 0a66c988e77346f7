"""Each measured year, and all of them pooled, under every distribution."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.records.years import WindRecord, Year
from windstudy.spec.study import Study
from windstudy.wind.record import families
from windstudy.wind.record.climate import (
    RecordClimate,
    Sample,
    climate_of,
    empirical_climate,
    filled_joint,
    measured_joint,
    sample_of,
)
from windstudy.wind.record.kde import KernelDensity, kernel_density

_LEAST_FOR_TREND = 5  # years
_SIGNIFICANCE = 0.05
_FEW_SPEEDS = 40  # as in a record of whole numbers; no more than a grid of speeds would have


@dataclass(frozen=True, eq=False)
class Span:
    """One or more years, and the distributions fitted to them as they are asked for."""

    years: Sequence[Year]
    mean_density: float | None  # kg/m³
    record_joint: Floats  # the whole record's, for rows without a direction
    few_speeds: bool
    _fits: dict[str, families.Fit] = field(default_factory=dict)

    @property
    def sample(self) -> Sample:
        return sample_of(self.years, self.mean_density)

    @cached_property
    def empirical(self) -> RecordClimate:
        climate = empirical_climate(self.sample, self.record_joint)
        return replace(climate, few_speeds=self.few_speeds)

    @cached_property
    def kde(self) -> KernelDensity:
        return kernel_density(self.sample, self.record_joint)

    def fit(self, family: str) -> families.Fit:
        if family not in self._fits:
            speeds, probabilities = self.empirical.nodes, self.empirical.probabilities
            self._fits[family] = families.fit(family, speeds, probabilities)
        return self._fits[family]

    def with_roses(self, speeds: Floats, probabilities: Floats) -> RecordClimate:
        """A climate of these speeds, each with the rose that these years have at that speed."""
        return climate_of(speeds, probabilities, filled_joint(self.sample, self.record_joint))

    def climate(self, distribution: str) -> RecordClimate:
        if distribution in families.FAMILIES:
            return self.with_roses(families.SPEEDS, self.fit(distribution).probabilities())
        return self.kde.climate if distribution == "kde" else self.empirical

    def mean_cube(self, distribution: str) -> float:
        """Of the equivalent speed, in m³/s³. A family's is integrated to infinity."""
        if distribution in families.FAMILIES:
            return self.fit(distribution).mean_cube
        return self.climate(distribution).moment(3)


class MeasuredWind:
    """A study's record, year by year and pooled."""

    def __init__(self, record: WindRecord, distribution: str, samples: int) -> None:
        self.record, self.distribution, self.samples = record, distribution, samples
        sample = sample_of(record.years, record.density)
        self._joint = measured_joint(sample)
        self._few_speeds = len(np.unique(sample.equivalent_speed)) <= _FEW_SPEEDS
        self.years = [self.span([year]) for year in record.years]
        self.pooled = self.span(record.years)

    def span(self, years: Sequence[Year]) -> Span:
        return Span(years, self.record.density, self._joint, self._few_speeds)

    @property
    def labels(self) -> list[str]:
        return [year.block.label for year in self.record.years]


# Scenarios, σ and the report all ask for the same fits, which take a while on a long record.
_measured_wind = lru_cache(maxsize=1)(MeasuredWind)


def measured_wind(study: Study) -> MeasuredWind:
    if study.loaded.record is None or (spec := study.wind.record) is None:
        raise ValueError("the study has no loaded record")
    return _measured_wind(study.loaded.record, spec.distribution, spec.samples)


@dataclass(frozen=True)
class Trend:
    per_decade: float  # as a share of the mean speed
    p_value: float
    is_significant: bool


def trend_of(record: WindRecord) -> Trend | None:
    """The least-squares line through the years' mean speeds, with a t-test of its slope."""
    if len(record.years) < _LEAST_FOR_TREND:
        return None
    from scipy.special import stdtr

    years = np.array([year.block.year for year in record.years], float)
    speeds = np.array([year.weight @ year.rows.speed for year in record.years])
    x, y, freedom = years - years.mean(), speeds / speeds.mean() - 1, len(years) - 2
    slope = x @ y / (x @ x)
    error = max(np.sqrt(((y - slope * x) ** 2).sum() / freedom / (x @ x)), 1e-9)
    p_value = float(2 * stdtr(freedom, -abs(slope) / error))
    return Trend(float(10 * slope), p_value, p_value < _SIGNIFICANCE)


def yearly_climates(study: Study) -> dict[str, RecordClimate]:
    """The equally likely years by label, in speeds equivalent at the study's air density."""
    wind = measured_wind(study)
    climates = (year.climate(wind.distribution) for year in wind.years)
    return dict(zip(wind.labels, climates, strict=True))
