"""A design's energy, turbine by turbine and loss by loss."""

from typing import Any

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.economics.appraisal import Appraiser, Built
from windstudy.farm.energy import Energy, named_losses
from windstudy.farm.layout import Layout
from windstudy.results.base import number
from windstudy.results.design import Turbine
from windstudy.results.energy import ByDirection, Loss


def mix_energy_fields(appraiser: Appraiser, counts: Floats) -> dict[str, Any]:
    by_type = appraiser.energy.mix_energy(np.diag(counts))
    return {
        "counts": dict(zip(appraiser.fleet.names, map(round, counts.tolist()), strict=True)),
        "losses": tuple(_named_losses(appraiser, by_type, np.arange(len(counts)))),
    }


def energy_fields(appraiser: Appraiser, layout: Layout, built: Built) -> dict[str, Any]:
    weights, each = appraiser.probabilities, appraiser.energy.by_turbine(layout)
    losses = [Loss(name="wakes", mwh=float(built.energy.wake_loss[0] @ weights))]
    losses += _named_losses(appraiser, each, layout.types)
    if built.networks:
        in_cables = built.energy.net * (1 - built.delivered)
        losses.append(Loss(name="cables", mwh=float(in_cables[0] @ weights)))
    gross, lost = (tuple((weights @ kw).tolist()) for kw in appraiser.energy.by_direction(layout))
    directions = tuple(appraiser.energy.flow.directions.tolist())
    return {
        "turbines": _turbines(appraiser, layout, each, built.delivered),
        "losses": tuple(losses),
        "by_direction": ByDirection(directions=directions, gross_kw=gross, wake_loss_kw=lost),
    }


def _turbines(
    appraiser: Appraiser, layout: Layout, each: Energy, delivered: Floats | float
) -> tuple[Turbine, ...]:
    energies = (each.gross, each.wake_loss, each.net * delivered)
    gross, lost, net = (energy @ appraiser.probabilities for energy in energies)
    degrees: Any = [(None, None)] * len(layout)
    if crs := appraiser.study.loaded.crs:
        from windstudy.readers.projections import to_degrees

        degrees = to_degrees(np.column_stack([layout.x, layout.y]), crs).tolist()
    return tuple(
        Turbine(
            x=layout.x[i],
            y=layout.y[i],
            type=appraiser.fleet.names[layout.types[i]],
            hub_height=layout.hub_heights[i],
            gross_mwh=gross[i],
            wake_loss_mwh=lost[i],
            net_mwh=net[i],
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
