"""Every way of giving wind, as one list of scenarios with probabilities."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from statistics import fmean
from typing import Any

import numpy as np

from windstudy.spec.economics import Economics
from windstudy.spec.neighbours import neighbour_names
from windstudy.spec.rose import sector_frequencies
from windstudy.spec.study import Study
from windstudy.spec.wake import Wake
from windstudy.spec.wind import Intervals, Wind
from windstudy.wind.climate import (
    Climate,
    HistogramClimate,
    SteadyClimate,
    TableClimate,
    WeibullClimate,
)
from windstudy.wind.resource import GriddedResource, reference_height, shear_factor
from windstudy.wind.rose import Rose
from windstudy.wind.turbulence import ambient_intensity


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    probability: float
    climate: Climate  # at the study's reference height
    turbulence: float | None
    losses: Mapping[str, float]
    economics: Economics | None
    group: int  # the listed scenario that it comes from
    year: str | None  # of a record
    wake: Wake
    built: tuple[int, ...] = ()  # the neighbours that are built, as indexes into the study's

    def built_with(self, neighbour: int, built: bool) -> tuple[int, ...]:
        """`built`, with one neighbour's fate settled."""
        return tuple(sorted({*self.built, neighbour} - (set() if built else {neighbour})))


def speed_factor(study: Study, wind: Wind) -> float:
    """From a scenario's speeds as given to its speeds at the reference height."""
    height = reference_height(study)
    return wind.speed_factor * (shear_factor(study.site, wind.height, height) if height else 1.0)


def scenarios(study: Study) -> tuple[Scenario, ...]:
    """Every listed scenario, under each wake model, with each set of neighbours, in each of its
    climates: the intervals' grid or the record's years. The last of these varies fastest."""
    total = math.fsum(listed.probability or 0 for listed in study.listed)
    years, surroundings = _years(study), _surroundings(study)
    found = []
    for group, listed in enumerate(study.listed):
        wind, economics = study.wind_in(listed), study.economics_in(listed)
        factor, turbulence = speed_factor(study, wind), _turbulence(study, wind)
        climates = [
            (label, weight, climate if factor == 1 else climate.scaled(factor))
            for label, weight, climate in years or _climates(study, wind)
        ]
        for (words, chance, wake, built), (label, weight, climate) in product(
            surroundings, climates
        ):
            names = [listed.name] if study.scenarios or not (label or words) else []
            found.append(
                Scenario(
                    name=", ".join(filter(None, [*names, words, label])),
                    probability=chance * weight * (listed.probability or 0) / total,
                    climate=climate,
                    turbulence=turbulence,
                    losses={**study.losses, **listed.losses},
                    economics=economics,
                    group=group,
                    year=label if years else None,
                    wake=wake,
                    built=built,
                )
            )
    return tuple(found)


def measured_years(cases: Sequence[Scenario]) -> int:
    """How many years of a record they hold; 0 without one."""
    return len({case.year for case in cases} - {None})


def _surroundings(study: Study) -> list[tuple[str, float, Wake, tuple[int, ...]]]:
    """The name and probability of each wake model with each set of neighbours that may be built.
    Neighbours are built or not independently of each other."""
    if not study.has_positions and study.design is not None:
        return [("", 1.0, study.wake, ())]
    several, total = len(study.wakes) > 1, math.fsum(wake.probability for wake in study.wakes)
    options: list[list[tuple[str, float, Any]]] = [
        [(wake.label * several, wake.probability / total, wake) for wake in study.wakes]
    ]
    for index, name in enumerate(neighbour_names(study.neighbours)):
        chance = study.neighbours[index].probability
        both = [(f"{name} built", chance, index), (f"{name} not built", 1 - chance, None)]
        options.append(both if 0 < chance < 1 else [("", 1.0, index if chance else None)])
    return [
        (
            ", ".join(filter(None, names)),
            math.prod(chances),
            wake,
            tuple(index for index in built if index is not None),
        )
        for names, chances, (wake, *built) in (zip(*one, strict=True) for one in product(*options))
    ]


def _turbulence(study: Study, wind: Wind) -> float | None:
    """The wake models take one intensity, so a measured one is carried to the hubs' mean height."""
    hubs = [height for turbine in study.turbines for height in turbine.hub_height or ()]
    if not (hubs and wind.record):
        return wind.turbulence
    return ambient_intensity(study, wind, shear_factor(study.site, wind.height, fmean(hubs)))


def _years(study: Study) -> list[tuple[str, float, Climate]]:
    if study.wind.record is None:
        return []
    from windstudy.wind.record.years import yearly_climates

    climates = yearly_climates(study)
    return [(str(label), 1 / len(climates), climate) for label, climate in climates.items()]


def _climates(study: Study, wind: Wind) -> Iterator[tuple[str, float, Climate]]:
    if wind.intervals is None:
        yield "", 1.0, _climate(study, wind)
        return
    rose = _rose(wind)
    for name, weight, scale, shape in interval_points(wind.intervals):
        yield name, weight, _weibull(rose, (scale,), (shape,))


def _climate(study: Study, wind: Wind) -> Climate:
    if wind.table is not None:
        table = np.array(wind.table.probability)
        directions = np.array(wind.table.directions) % 360
        return TableClimate(directions, np.array(wind.table.speeds), table / table.sum())
    if wind.weibull is not None:
        return _weibull(_rose(wind), wind.weibull.scale, wind.weibull.shape)
    if study.loaded.wind_field:
        return GriddedResource(study, study.loaded.wind_field).mean_climate
    if wind.file is not None:
        binned = study.loaded.climates[wind.file[0]]
        frequency = binned.probabilities.sum(axis=1)
        rose = Rose(frequency, wind.sector_spread, float(binned.directions[0]))
        return HistogramClimate(rose, binned.edges, binned.probabilities)
    return SteadyClimate(_rose(wind), wind.speed or 0.0)


def _rose(wind: Wind) -> Rose:
    if wind.rose is None:
        return Rose(np.ones(1), "uniform")
    return Rose(np.array(sector_frequencies(wind.rose, wind.sectors)), wind.sector_spread)


def _weibull(rose: Rose, scale: tuple[float, ...], shape: tuple[float, ...]) -> WeibullClimate:
    by_sector = np.ones(rose.sectors)
    return WeibullClimate(rose, by_sector * scale, by_sector * shape)


def interval_points(intervals: Intervals) -> list[tuple[str, float, float, float]]:
    """The name, weight, scale and shape of every pair, by rising scale and then shape.

    Each is uniform over its interval, and the weights are the trapezoid rule's (paper C, eq. 16).
    """
    scales, shapes = _axis(intervals.scale), _axis(intervals.shape)
    return [
        (f"scale {scale_name}, shape {shape_name}", across * along, scale, shape)
        for scale_name, across, scale in scales
        for shape_name, along, shape in shapes
    ]


def _axis(given: Sequence[float]) -> list[tuple[str, float, float]]:
    """The label, weight and value of each distinct point. They need not be evenly spaced."""
    values = sorted(set(given))
    weights = [1.0]
    if len(values) > 1:
        halves = np.diff(values) / (2 * (values[-1] - values[0]))
        weights = (np.append(halves, 0) + np.append(0, halves)).tolist()
    return list(zip(_labels(values), weights, values, strict=True))


def _labels(values: Sequence[float]) -> list[str]:
    """All with the same decimals: as few as are exact, or else as tell them apart."""
    for decimals in range(1, 17):
        labels = [f"{value:.{decimals}f}" for value in values]
        exact = all(float(label) == value for label, value in zip(labels, values, strict=True))
        if exact or (decimals >= 3 and len(set(labels)) == len(labels)):
            break
    return labels
