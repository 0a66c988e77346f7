"""A layout's wakes: under other models, between it and its neighbours, and across the ground."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from windstudy.analysis.terrain import surface_of
from windstudy.arrays import Floats
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.energy import Energy, EnergyModel
from windstudy.farm.layout import Layout
from windstudy.farm.probes import neighbour_energy, speed_shares
from windstudy.results.energy import NeighbourEffect, UnderWakeModel, WakeField
from windstudy.spec.objectives import OBJECTIVES, Objective
from windstudy.spec.study import Study
from windstudy.spec.wake import MODELS, Wake
from windstudy.wind.scenarios import Scenario

Change = Callable[[Scenario], dict[str, Any]]

_FIELD_NODES = 22_000
_LEAST_SHAPE = np.array([0.9, 0.4])  # the field's width and height, over the greater of the two
_MAIN_WIDTH = 30  # degrees over which the main wind is sought
_PART_LOAD = 0.45  # of the farm's power: there thrust, and so every wake, is strong


def wake_models(study: Study) -> list[Wake]:
    """The study's own, and then with their defaults the others that its inputs allow.

    A model that reads no thrust curve exists for benchmarks, and is not added.
    """
    turbines = [*study.turbines, *(neighbour.turbine for neighbour in study.neighbours)]
    thrust = all(turbine.curve and turbine.curve.thrust is not None for turbine in turbines)
    turbulence = all(study.wind_in(listed).turbulence is not None for listed in study.listed)
    named = {wake.model for wake in study.wakes}
    others = [Wake(model=model) for model in MODELS if model not in named]
    allowed = [w for w in others if w.needs_thrust and thrust and turbulence >= w.needs_turbulence]
    return [*study.wakes, *allowed]


def _after_changes(
    appraiser: Appraiser, layouts: Sequence[Layout], changes: Sequence[Change]
) -> Iterator[tuple[Energy, Valuation]]:
    """The layouts' energy and valuation after each change to every scenario. What is built, cables
    and all, stays as it is, and so does the loan."""
    outcomes, own = appraiser.outcomes(layouts), appraiser.energy.energy(layouts).net
    planned = Valuation(outcomes, appraiser)
    for change in changes:
        energy = appraiser.energy.changed(change).energy(layouts)
        net = energy.net * np.divide(outcomes.net, own, out=np.ones_like(own), where=own > 0)
        changed = Valuation(replace(outcomes, net=net), appraiser)
        if appraiser.is_financed:
            changed.loan = planned.loan
        yield energy, changed


def _with_model(wake: Wake) -> Change:
    return lambda _: {"wake": wake}


def _with_neighbour(index: int, built: bool) -> Change:
    return lambda scenario: {"built": scenario.built_with(index, built)}


def _npv(valuation: Valuation) -> float | None:
    return float(valuation.mean("npv")[0]) if valuation.appraiser.terms else None


def _equity_npv(valuation: Valuation) -> float | None:
    return float(valuation.mean("equity_npv")[0]) if valuation.appraiser.is_financed else None


def under_wake_models(appraiser: Appraiser, layout: Layout) -> tuple[UnderWakeModel, ...]:
    """For a study with a search, whose layouts may suit one model, or with several models."""
    study, weights = appraiser.study, appraiser.probabilities
    wakes = wake_models(study) if study.needs_search else study.wakes
    if len(wakes) < 2 or len(layout) + len(study.neighbours) < 2:
        return ()
    found = _after_changes(appraiser, [layout], [_with_model(wake) for wake in wakes])
    return tuple(
        UnderWakeModel(
            name=wake.label,
            probability=wake.probability if wake in study.wakes else None,
            wake_loss_mwh=energy.wake_loss[0] @ weights,
            net_mwh=valuation.outcomes.net[0] @ weights,
            npv=_npv(valuation),
            equity_npv=_equity_npv(valuation),
        )
        for wake, (energy, valuation) in zip(wakes, found, strict=True)
    )


def values_by_model(
    appraiser: Appraiser, layouts: Sequence[Layout], objective: Objective
) -> tuple[Floats, dict[str, Floats]]:
    """Each layout's expected objective, more being better: in the study, and under each model."""
    wakes = wake_models(appraiser.study)
    found = _after_changes(appraiser, layouts, [lambda _: {}, *map(_with_model, wakes)])
    own, *others = (valuation.mean(objective) for _, valuation in found)
    return own, {wake.label: values for wake, values in zip(wakes, others, strict=True)}


def neighbour_effects(appraiser: Appraiser, layout: Layout) -> tuple[NeighbourEffect, ...]:
    model, weights, effects = appraiser.energy, appraiser.probabilities, []
    for index, neighbour in enumerate(model.neighbours):
        changes = [_with_neighbour(index, built) for built in (True, False)]
        (waked, if_built), (clear, if_not) = _after_changes(appraiser, [layout], changes)
        own, taken = neighbour_energy(model, layout, index)
        effects.append(
            NeighbourEffect(
                name=neighbour.name,
                takes_mwh=(waked.wake_loss - clear.wake_loss)[0] @ weights,
                own_mwh=own @ weights,
                loses_mwh=taken @ weights,
                net_mwh=[one.outcomes.net[0] @ weights for one in (if_built, if_not)],
                npv=[_npv(if_built), _npv(if_not)],
                equity_npv=[_equity_npv(if_built), _equity_npv(if_not)],
            )
        )
    return tuple(effects)


def neighbour_information(objective: Objective, pool: Valuation) -> dict[str, float]:
    """For each neighbour that may or may not be built: what it would add to the expected
    objective to learn which, before choosing among the candidates."""
    appraiser, values = pool.appraiser, pool.values(objective)
    nothing = 0.0 if OBJECTIVES[objective].is_money else -np.inf  # a loss need not be built
    blind = max(float(pool.mean(objective).max()), nothing)
    worth = {}
    for index, neighbour in enumerate(appraiser.energy.neighbours):
        if 0 < neighbour.probability < 1:
            built = np.array([index in scenario.built for scenario in appraiser.scenarios])
            parts = (values[:, rows] @ pool.probabilities[rows] for rows in (built, ~built))
            gain = sum(max(float(part.max()), nothing) for part in parts) - blind
            worth[neighbour.name] = gain if gain > 1e-11 * abs(blind) else 0.0
    return worth


def wake_field(
    appraiser: Appraiser, layouts: Sequence[Layout], design: int | None
) -> WakeField | None:
    """Of the featured design, under the likeliest wake model and with every neighbour."""
    if design is None:
        return None
    layout = layouts[design]
    study, everyone = appraiser.study, tuple(range(len(appraiser.study.neighbours)))
    if study.wake.model == "none" or len(layout) + len(everyone) < 2:
        return None
    model = appraiser.energy.changed(lambda _: {"wake": study.wake, "built": everyone})
    direction = _main_direction(appraiser, layout)
    factor = float(model.resource.speed_factors(*layout.hubs)[:, direction].mean())
    speed = _part_load_speed(model, layout, factor) if factor > 0 else 0.0
    if speed <= 0:
        return None
    x, y = _field_axes(model, layout)
    east, north = (each.ravel() for each in np.meshgrid(x, y))
    height = float(layout.hub_heights.mean())
    probes = Layout(east, north, np.zeros(len(east), np.int64), np.full(len(east), height))
    deficits = 1 - speed_shares(model, layout, probes, direction, speed, 0)
    return WakeField(
        design=design,
        model=study.wake.label,
        direction=model.flow.directions[direction],
        height=height,
        speed=speed * factor,
        neighbours=tuple(neighbour.name for neighbour in model.neighbours),
        deficits=surface_of(x, y, deficits.reshape(len(y), len(x)).clip(0, 1), 3),
    )


def _main_direction(appraiser: Appraiser, layout: Layout) -> int:
    """The middle of the sector that brings the most energy."""
    model = appraiser.energy
    gross = appraiser.probabilities @ model.by_direction(layout)[0]
    apart = np.abs((model.flow.directions[:, None] - model.flow.directions + 180) % 360 - 180)
    around = (np.maximum(1 - apart / _MAIN_WIDTH, 0) @ gross) * (gross > 0)
    # Of equal directions, as under an even rose, the one nearest the west.
    best = np.flatnonzero(around >= around.max() * (1 - 1e-6))
    return int(best[np.abs(model.flow.directions[best] - 270).argmin()])


def _part_load_speed(model: EnergyModel, layout: Layout, factor: float) -> float:
    """The scenarios' speed that puts the farm at part load, in whole m/s at the hubs. A wind with
    only one speed keeps it."""
    if len(model.flow.speeds) == 1:
        return float(model.flow.speeds[0])
    whole = np.arange(1.0, 30.0)
    power = sum(model.fleet.curves[index].power(whole) for index in layout.types.tolist())
    return float(whole[np.argmax(power >= _PART_LOAD * np.max(power))] / factor)


def _field_axes(model: EnergyModel, layout: Layout) -> tuple[Floats, Floats]:
    """Round the layout, with room for its wakes and for the nearer part of each neighbour."""
    points = np.column_stack([layout.x, layout.y])
    rotor = float(model.fleet.diameters[layout.types].max())
    low, high = points.min(axis=0), points.max(axis=0)
    reach = max(0.8 * float((high - low).max()), 30 * rotor)
    for neighbour in model.neighbours:
        theirs = np.column_stack([neighbour.x, neighbour.y])
        near = ((theirs > low - reach) & (theirs < high + reach)).all(axis=1)
        points = np.vstack([points, theirs[near]])
    margin = max(0.1 * float(np.ptp(points, axis=0).max()), 6 * rotor)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    spare = np.maximum((high - low).max() * _LEAST_SHAPE - (high - low), 0) / 2
    low, high = low - spare, high + spare
    step = max(float(np.sqrt(np.prod(high - low) / _FIELD_NODES)), rotor / 5)
    x, y = (np.arange(start, end + step, step) for start, end in zip(low, high, strict=True))
    return x, y
