"""A design's energy, turbine by turbine and loss by loss."""

from typing import Any

import numpy as np

from windstudy.analysis.terrain import at_turbines
from windstudy.analysis.wakes import neighbour_effects, under_wake_models
from windstudy.arrays import Floats, Ints
from windstudy.economics.appraisal import Appraiser, Built, Designs
from windstudy.farm.energy import Energy, EnergyModel
from windstudy.farm.gross import named_losses
from windstudy.farm.layout import Layout
from windstudy.results.base import number
from windstudy.results.design import Turbine
from windstudy.results.energy import EXPORT_LIMIT, EXTERNAL_WAKES, WAKES, ByDirection, Loss


def mix_energy_fields(appraiser: Appraiser, counts: Floats) -> dict[str, Any]:
    model = appraiser.energy
    losses = _named_losses(appraiser, model.mix_energy(np.diag(counts)), np.arange(len(counts)))
    return {
        "counts": dict(zip(appraiser.fleet.names, map(round, counts.tolist()), strict=True)),
        "losses": (*losses, *_export_loss(appraiser, model.mix_energy(counts[None]))),
    }


def energy_fields(appraiser: Appraiser, layout: Layout, built: Built) -> dict[str, Any]:
    model, weights = appraiser.energy, appraiser.probabilities
    each = model.by_turbine(layout)
    external = np.zeros_like(each.wake_loss)
    if model.has_neighbours:
        external = each.wake_loss - _alone(model).by_turbine(layout).wake_loss
    from_others = float(external.sum(axis=0) @ weights)
    losses = [Loss(name=WAKES, mwh=float(built.energy.wake_loss[0] @ weights) - from_others)]
    losses += [Loss(name=EXTERNAL_WAKES, mwh=from_others)] * bool(appraiser.study.neighbours)
    losses += _named_losses(appraiser, each, layout.types) + _export_loss(appraiser, built.energy)
    if built.networks:
        in_cables = built.energy.net * (1 - built.delivered)
        losses.append(Loss(name="cables", mwh=float(in_cables[0] @ weights)))
    gross, lost = (tuple((weights @ kw).tolist()) for kw in appraiser.energy.by_direction(layout))
    directions = tuple(appraiser.energy.flow.directions.tolist())
    return {
        "turbines": _turbines(appraiser, layout, each, external, built.delivered),
        "losses": tuple(losses),
        "by_direction": ByDirection(directions=directions, gross_kw=gross, wake_loss_kw=lost),
        "neighbours": neighbour_effects(appraiser, layout),
        "wake_models": under_wake_models(appraiser, layout),
    }


def external_wake_loss(appraiser: Appraiser, designs: Designs, built: Built) -> Floats:
    """MWh by [design, scenario] that removing the neighbours would give back, before `losses`."""
    if isinstance(designs, np.ndarray) or not appraiser.energy.has_neighbours:
        return np.zeros_like(built.energy.wake_loss)
    return built.energy.wake_loss - _alone(appraiser.energy).energy(designs).wake_loss


def _alone(model: EnergyModel) -> EnergyModel:
    return model.changed(lambda _: {"built": ()})


def _export_loss(appraiser: Appraiser, energy: Energy) -> list[Loss]:
    if energy.curtailed is None:
        return []
    return [Loss(name=EXPORT_LIMIT, mwh=float(energy.curtailed[0] @ appraiser.probabilities))]


def _turbines(
    appraiser: Appraiser, layout: Layout, each: Energy, external: Floats, delivered: Floats | float
) -> tuple[Turbine, ...]:
    energies = (each.gross, each.wake_loss, external, each.net * delivered)
    gross, lost, to_others, net = (energy @ appraiser.probabilities for energy in energies)
    degrees: Any = [(None, None)] * len(layout)
    if crs := appraiser.study.loaded.crs:
        from windstudy.readers.projections import to_degrees

        degrees = to_degrees(np.column_stack([layout.x, layout.y]), crs).tolist()
    speeds, levels = at_turbines(appraiser, layout)
    return tuple(
        Turbine(
            x=layout.x[i],
            y=layout.y[i],
            type=appraiser.fleet.names[layout.types[i]],
            hub_height=layout.hub_heights[i],
            gross_mwh=gross[i],
            wake_loss_mwh=lost[i],
            external_wake_loss_mwh=to_others[i],
            net_mwh=net[i],
            mean_speed=number(speeds[i]),
            ground_level=number(levels[i]),
            longitude=number(degrees[i][0]),
            latitude=number(degrees[i][1]),
        )
        for i in range(len(layout))
    )


def _named_losses(appraiser: Appraiser, rows: Energy, types: Ints) -> list[Loss]:
    """Each takes its share of what those before it leave."""
    lost: dict[str, float] = {}
    for index in np.unique(types).tolist():
        waked = (rows.gross - rows.wake_loss)[types == index].sum(axis=0)
        for scenario, left in zip(appraiser.scenarios, waked.tolist(), strict=True):
            shares = named_losses(scenario, appraiser.study.turbines[index].availability)
            for name, share in shares.items():
                lost[name] = lost.get(name, 0.0) + scenario.probability * left * share
                left *= 1 - share
    return [Loss(name=name, mwh=mwh) for name, mwh in lost.items()]
