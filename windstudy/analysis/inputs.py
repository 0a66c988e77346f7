"""The wind and the turbines as the run used them."""

from collections.abc import Sequence

import numpy as np

from windstudy.analysis.terrain import terrain_of
from windstudy.economics.appraisal import Appraiser
from windstudy.errors import key_text
from windstudy.farm.fleet import Fleet
from windstudy.results import inputs
from windstudy.results.design import Design
from windstudy.spec.study import Study
from windstudy.spec.wake import keyed
from windstudy.wind.flow import flow_grid, mean_speed, sector_shares
from windstudy.wind.resource import reference_height
from windstudy.wind.scenarios import Scenario

_POOLED_STEP = 3.0  # degrees
_POOLED_EDGES = np.append(np.arange(41.0), 100)  # m/s


def scenarios_of(scenarios: Sequence[Scenario]) -> tuple[inputs.Scenario, ...]:
    sectors = _rose_sectors(scenarios)
    return tuple(
        inputs.Scenario(
            name=scenario.name,
            probability=scenario.probability,
            mean_speed=mean_speed(scenario.climate),
            rose=tuple(sector_shares(scenario.climate, sectors).tolist()),
        )
        for scenario in scenarios
    )


def _rose_sectors(scenarios: Sequence[Scenario]) -> int:
    """The rose's own number where it can be drawn."""
    climate = max((scenario.climate for scenario in scenarios), key=lambda one: one.sectors)
    sectors = climate.sectors
    if sectors == 1 and climate.directions is not None:
        sectors = len(climate.directions)
    return sectors if 4 <= sectors <= 36 else 36 if sectors > 36 else 12


def conditions_of(
    appraiser: Appraiser, scenarios: Sequence[inputs.Scenario], designs: Sequence[Design]
) -> inputs.Conditions:
    study, fleet, weights = appraiser.study, appraiser.fleet, appraiser.probabilities
    speed = float(weights @ [scenario.mean_speed for scenario in scenarios])
    heights = {turbine.hub_height for design in designs for turbine in design.turbines or ()}
    flow = appraiser.energy.flow if heights else None
    heights = heights or set(fleet.variant_heights.tolist()) - {0.0}
    terms, shear = appraiser.terms, appraiser.energy.resource.shear
    lasts = terms is not None and appraiser.measured_years > 0
    return inputs.Conditions(
        height=reference_height(study),
        mean_speed=speed,
        rose=tuple((weights @ [scenario.rose for scenario in scenarios]).tolist()),
        hub_speeds=tuple(
            inputs.HubSpeed(hub_height=height, mean_speed=speed * shear(height))
            for height in sorted(heights)
        ),
        air_density=fleet.air_density,
        wake_expansion=study.wake.expansion_at(study.site) if flow else None,
        directions=len(flow.directions) if flow else None,
        speeds=len(flow.speeds) if flow else None,
        real_discount_rate=float(weights @ terms.rate) if terms else None,
        persistence=float(weights @ appraiser.persistence) if lasts else None,
        terrain=terrain_of(appraiser, heights),
        neighbours=tuple(
            inputs.Neighbour(
                name=one.name,
                probability=one.probability,
                turbine=one.turbine.name or "",
                diameter=one.diameter,
                capacity=len(one.x) * one.turbine.rating,
                hub_heights=np.unique(one.hub_heights).tolist(),
                points=np.column_stack([one.x, one.y]).tolist(),
            )
            for one in (appraiser.energy.neighbours if study.neighbours else ())
        ),
    )


def turbine_types_of(study: Study, fleet: Fleet) -> tuple[inputs.TurbineType, ...]:
    types = []
    for name, turbine, curve in zip(fleet.names, study.turbines, fleet.curves, strict=True):
        thrust = turbine.curve.thrust if turbine.curve else None
        speeds = np.union1d(curve.breaks, np.arange(np.ceil(curve.breaks[0]), curve.cut_out, 0.5))
        types.append(
            inputs.TurbineType(
                name=name,
                diameter=turbine.diameter,
                rated_power=turbine.rating,
                speed=tuple(speeds.tolist()),
                power=tuple(curve.power(speeds).tolist()),
                thrust=None if thrust is None else tuple(curve.thrust(speeds).tolist()),
                generic_thrust=thrust == "generic",
                source=study.loaded.sources.get(name),
            )
        )
    return tuple(types)


def defaults_of(appraiser: Appraiser, conditions: inputs.Conditions) -> tuple[inputs.Default, ...]:
    """Those that loading listed, and those that only a run can work out."""
    study, budget = appraiser.study, appraiser.uncertainty
    defaults = dict(study.loaded.defaults)
    if study.site.air_density is None:
        defaults["site.air_density"] = f"{conditions.air_density:.4g}"
    for key, wake in keyed(study) if conditions.directions else ():
        if wake.expansion is None and (expansion := wake.expansion_at(study.site)) is not None:
            defaults[key_text((*key, "expansion"))] = str(expansion)
    any_speed = any(scenario.climate.speeds is None for scenario in appraiser.scenarios)
    if conditions.speeds and any_speed and study.wind.resolution.speed is None:
        defaults["wind.resolution.speed"] = f"{appraiser.energy.speed_step:g}"
    if not any(w.rose or w.table or w.file or w.record for w in map(study.wind_in, study.listed)):
        defaults |= {"wind.rose": "all directions alike"} if conditions.directions else {}
    given = study.uncertainty and study.uncertainty.yearly_speed
    if study.design and budget and budget.yearly_speed and not given:
        defaults["uncertainty.yearly_speed"] = f"{budget.yearly_speed:g}"
    return tuple(inputs.Default(key=key, value=value) for key, value in defaults.items())


def pooled_wind(study: Study, scenarios: Sequence[Scenario]) -> inputs.PooledWind | None:
    """None where there is no layout to export, or where the study's own keys say it exactly."""
    if not study.has_positions or inputs.is_plain(study):
        return None
    grid = flow_grid([scenario.climate for scenario in scenarios], _POOLED_STEP, _POOLED_EDGES)
    table = np.tensordot([scenario.probability for scenario in scenarios], grid.weights, 1).round(8)
    used = table.any(axis=0)
    return inputs.PooledWind(
        directions=grid.directions.tolist(),
        speeds=grid.speeds[used].tolist(),
        probability=table[:, used].tolist(),
    )
