"""Neighbouring farms: where their turbines stand, and the wind that they stand in."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.curves import Curve, curve_of
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.layout import Layout
from windstudy.readers.wind_fields import FREQUENCY, WindField
from windstudy.spec import neighbours as spec
from windstudy.spec.lattice import Lattice
from windstudy.spec.study import Study
from windstudy.spec.turbines import Turbine
from windstudy.wind.flow import mean_speed
from windstudy.wind.resource import (
    GriddedResource,
    Resource,
    VaryingResource,
    resource_of,
    sector_speeds,
    site_shear,
)
from windstudy.wind.rose import spread_over
from windstudy.wind.scenarios import Scenario


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Another farm, of one turbine type. It casts and receives wakes, and is in no total."""

    name: str
    probability: float  # that it is built
    x: Floats
    y: Floats
    hub_heights: Floats
    diameter: float
    curve: Curve
    turbine: Turbine
    # From its own .rsf or the site's grid, by [turbine, part, sector]. It is empty if the
    # neighbour stands in the study's own climate.
    climates: Floats
    site_speeds: Floats  # the mean of the study's own climate in each of those sectors
    site_speed: float  # and in all of them

    def layout(self, type_index: int) -> Layout:
        return Layout(self.x, self.y, np.full(len(self.x), type_index), self.hub_heights)

    def on_resource(self, resource: Resource, type_index: int) -> Layout:
        """With any turbine that is off the map moved to the nearest point on it."""
        x, y = self.x, self.y
        if isinstance(resource, VaryingResource):
            x, y = resource.nearest_covered(x, y)
        return Layout(x, y, np.full(len(x), type_index), self.hub_heights)

    def speed_factors(self, resource: Resource) -> Floats:
        """By [turbine, direction], or with one column for all directions."""
        if len(self.climates):
            shares = resource.sector_shares(len(self.site_speeds))
            return np.asarray(sector_speeds(self.climates) / self.site_speeds @ shares)
        factors = resource.speed_factors(*self.on_resource(resource, 0).hubs)
        return factors[:, :1] if (factors == factors[:, :1]).all() else factors

    def scalings(self, scenarios: Sequence[Scenario]) -> list[float]:
        """A windier scenario is windier by as much in the neighbour's own climates."""
        return [mean_speed(scenario.climate) / self.site_speed for scenario in scenarios]


def neighbours_of(study: Study, scenarios: Sequence[Scenario]) -> tuple[Neighbour, ...]:
    resource, found = resource_of(study), []
    names = spec.neighbour_names(study.neighbours)
    for index, (name, given) in enumerate(zip(names, study.neighbours, strict=True)):
        x, y = positions_of(given)
        heights = np.array(given.hub_heights) * np.ones(len(x))
        climates = _climates(study.loaded.neighbour_winds.get(index), resource, x, y, heights)
        speeds = (
            _site_speeds(resource, scenarios, climates.shape[2]) if len(climates) else (x[:0], 0.0)
        )
        turbine = given.turbine
        machine = turbine.diameter or 0.0, curve_of(turbine, study.air_density), turbine
        found.append(Neighbour(name, given.probability, x, y, heights, *machine, climates, *speeds))
    return tuple(found)


def positions_of(neighbour: spec.Neighbour) -> tuple[Floats, Floats]:
    design = neighbour.design
    if not isinstance(design, Lattice):
        x, y = np.array([(position.x, position.y) for position in design.turbines]).T.copy()
        return x, y
    diameter = neighbour.turbine.diameter or 0.0
    values = {key: v.values[0] * v.scale(diameter) for key, v in design.variables.items()}
    rows, per_row = int(values.pop("rows")), int(values.pop("per_row"))
    shape = Parallelogram(
        rows=rows, per_row=per_row, staggered=design.staggered, clipped=False, **values
    )
    return shape.positions()


def _climates(
    own: WindField | None, resource: Resource, x: Floats, y: Floats, heights: Floats
) -> Floats:
    grid = resource if isinstance(resource, GriddedResource) else None
    if own is None:
        return grid.climates(*grid.nearest_covered(x, y), heights) if grid else np.zeros((0, 3, 1))
    if len(points := own.points) == len(x):  # the file's own numbers, which a `crs` may have moved
        x, y = points.T
    climates = own.at(x, y, heights, site_shear(resource.study.site))
    if grid is None or own.sectors == grid.sectors:
        return climates
    width = 360 / grid.sectors
    centres = np.arange(grid.sectors, dtype=np.float64) * width
    climates = climates @ spread_over(np.eye(own.sectors), centres, width, "uniform").T
    climates[:, FREQUENCY] /= climates[:, FREQUENCY].sum(axis=1, keepdims=True)
    return climates


def _site_speeds(
    resource: Resource, scenarios: Sequence[Scenario], sectors: int
) -> tuple[Floats, float]:
    """The first listed scenario's mean speed without its `speed_factor`: by sector and in all."""
    study, first = resource.study, [scenario for scenario in scenarios if scenario.group == 0]
    climates = [scenario.climate for scenario in first]
    weights = np.array([scenario.probability + 1e-12 for scenario in first])
    often, total = resource.sector_moments(climates, weights, sectors)
    overall = max(total.sum() / often.sum(), 0.01)
    speeds = np.where((often > 1e-9) & (total > 0), total / np.maximum(often, 1e-9), overall)
    factor = study.wind_in(study.listed[0]).speed_factor
    return speeds / factor, float(overall / factor)
