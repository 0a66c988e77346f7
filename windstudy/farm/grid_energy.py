"""Energy on a resource grid, where each turbine weighs its losses by a climate of its own."""

from collections.abc import Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.gross import each_type
from windstudy.farm.layout import Layout, joined
from windstudy.farm.wake_tables import WakeTables
from windstudy.wind.resource import sector_speeds


def energy(
    model: WakeTables, layouts: Sequence[Layout], with_mean_square: bool
) -> tuple[Floats, ...]:
    """Gross, lost and net MWh and the mean square of power, each by [design, scenario]."""
    assert model.grid
    turbines, starts = joined(layouts)
    climates = model.grid.climates(*turbines.hubs)
    gross = model.gross_in(climates, turbines.types)
    loss, square = np.empty_like(gross), np.empty((len(layouts), len(model.scenarios)))
    for design, (layout, start) in enumerate(zip(layouts, starts.tolist(), strict=True)):
        own = slice(start, start + len(layout))
        for case, (*_, rows) in enumerate(model.cases):
            found = turbine_losses(model, layout, climates[own], case, square=with_mean_square)
            loss[own, rows], square[design, rows] = found
    net = (gross - loss) * model.efficiency[turbines.types]
    gross, loss, net = np.add.reduceat([gross, loss, net], starts, axis=1)
    return gross, loss, np.maximum(net, 0), square


def turbine_losses(
    model: WakeTables,
    layout: Layout,
    own: Floats,
    case: int,
    theirs: bool = False,
    square: bool = False,
) -> tuple[Floats, Floats]:
    """MWh lost by [turbine, one of the case's scenarios], of turbines with the climates `own`, and
    with `theirs` the neighbours'. With `square`, also the mean square of the farm's power."""
    flow, (scalings, of_scenario) = model.sector_flow, model.scalings
    table, climates, windiest = model.grid_table(layout, own, case)
    if not theirs:
        table, climates = table[: len(layout)], own
    if square:
        power, speeds = (
            -table.sum(axis=0),
            (sector_speeds(own) / windiest)[..., None] * flow.speeds,
        )
        for type_index, some in each_type(layout.types):
            power += model.fleet.curves[type_index].power(speeds[some]).sum(axis=0)
    columns = of_scenario[model.cases[case].rows]
    loss, squares = np.zeros((len(table), len(scalings))), np.zeros(len(scalings))
    for column in set(columns.tolist()):
        weights = flow.weights(climates, windiest * scalings[column])
        loss[:, column] = np.einsum("tsv,tsv->t", table, weights)
        if square:  # no state of the farm has one probability, so the turbines' mean serves
            squares[column] = (weights.mean(axis=0) * power**2).sum()
    return loss[:, columns] * model.mwh_per_kw, squares[columns]


def by_direction(model: WakeTables, layout: Layout, own: Floats) -> tuple[Floats, Floats]:
    """Gross and lost mean kW by [scenario, direction], of turbines with the climates `own`."""
    flow, (scalings, of_scenario) = model.sector_flow, model.scalings
    gross, loss = np.zeros((2, len(model.scenarios), len(model.resource.directions)))
    for case, (*_, rows) in enumerate(model.cases):
        table, _, windiest = model.grid_table(layout, own, case, summed=False)
        for column in set(of_scenario[rows].tolist()):
            alike, scaling = rows[of_scenario[rows] == column], scalings[column]
            weights = flow.weights(own, windiest * scaling)[:, flow.sector_of]
            loss[alike] = flow.by_direction(np.einsum("tbv,tbv->b", table[: len(own)], weights))
            for type_index, some in each_type(layout.types):
                power = model.weibull_powers[type_index].by_sector(own[some], scaling)
                gross[alike] += flow.by_direction(power.sum(axis=0)[flow.sector_of])
    return gross, loss
