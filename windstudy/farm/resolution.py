"""How finely speed is divided for the wake loss. Gross energy is integrated apart, and exactly."""

from collections.abc import Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.curves import Curve
from windstudy.farm.fleet import Fleet
from windstudy.wind.climate import Climate, gauss_rule
from windstudy.wind.flow import mean_speed
from windstudy.wind.rose import even_directions

_STEPS = (1.0, 0.5, 0.25, 0.125)  # m/s
# The midpoint rule errs one way for a kink on a cell's edge and the other way for one at its
# middle. Cells are offset so that a curve's points fall where that error is zero.
_KINK = 0.5 - 12**-0.5
_TOLERANCE = 4e-4  # of the waked power
_RARE = 1e-3  # of the time
_MOST_CUT_OUTS = 16  # that get an edge of their own
_WAKED = (0.95, 0.85, 0.75)  # speeds behind a wake, as shares of the free speed


def speed_edges(fleet: Fleet, climates: Sequence[Climate], widest_step: float) -> Floats:
    """The edges, in m/s, of cells over the reference speeds at which any turbine runs."""
    variants = _variants(fleet)
    low = min(curve.breaks[0] / factor for curve, factor in variants)
    cut_outs = np.unique([curve.cut_out / factor for curve, factor in variants])
    step = widest_step / max(factor for _, factor in variants)  # as the top hub sees it
    edges = np.arange(low + (1 - _KINK) * step, cut_outs[-1], step)
    if len(cut_outs) > 1 and any(_share_within(c, cut_outs) > _RARE for c in _extremes(climates)):
        # Here some turbines have stopped, and a wake from the others may start them again.
        fine = np.arange(cut_outs[0], cut_outs[-1], min(step, _STEPS[-1]))
        edges = np.concatenate([edges[edges < cut_outs[0]], fine, cut_outs[:_MOST_CUT_OUTS]])
    edges = np.union1d(edges, [low, cut_outs[-1]])
    return edges[np.diff(edges, append=np.inf) > 1e-9]


def default_speed_step(fleet: Fleet, climates: Sequence[Climate]) -> float:
    """The widest step that gets the loss to a steady wake right."""
    extremes = _extremes(climates)
    for step in _STEPS[:-1]:
        edges = speed_edges(fleet, extremes, step)
        if all(_accurate(fleet, climate, edges) for climate in extremes):
            return step
    return _STEPS[-1]


def _extremes(climates: Sequence[Climate]) -> list[Climate]:
    """The calmest and the windiest of those that take any speed."""
    smooth = sorted((climate for climate in climates if climate.speeds is None), key=mean_speed)
    return smooth[:1] + smooth[1:][-1:]


def _share_within(climate: Climate, bounds: Floats) -> float:
    speeds, probabilities = climate.speed_rule(bounds[[0, -1]])
    return float(probabilities[(speeds >= bounds[0]) & (speeds <= bounds[-1])].sum())


def _variants(fleet: Fleet) -> list[tuple[Curve, float]]:
    """Each one's curve and speed factor."""
    return [
        (fleet.curves[type_index], fleet.speed_factor(hub))
        for type_index, hub in sorted(fleet.hubs)
    ]


def _accurate(fleet: Fleet, climate: Climate, edges: Floats) -> bool:
    cells = climate.weights(even_directions(climate.sectors, 1.0), edges).sum(axis=0)
    middles = (edges[:-1] + edges[1:]) / 2
    speeds, probabilities = climate.speed_rule(np.unique(gauss_rule(edges[[0, -1]])[0]))
    for curve, factor in _variants(fleet):
        free = curve.power(speeds * factor) @ probabilities
        for share in _WAKED:
            exact = _loss(curve, speeds * factor, share) @ probabilities
            error = _loss(curve, middles * factor, share) @ cells - exact
            if abs(error) > _TOLERANCE * (free - exact):
                return False
    return True


def _loss(curve: Curve, speeds: Floats, share: float) -> Floats:
    return np.where(speeds <= curve.cut_out, curve.power(speeds) - curve.power(speeds * share), 0)
