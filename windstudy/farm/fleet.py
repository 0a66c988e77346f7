"""The turbine types at the site's air density, and the cells of speed that their curves need."""

from collections.abc import Iterable, Sequence

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.curves import Curve, curve_of
from windstudy.farm.layout import listed_layout
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study
from windstudy.wind.climate import Climate, gauss_rule
from windstudy.wind.flow import mean_speed
from windstudy.wind.rose import even_directions

Variants = Sequence[tuple[Curve, float]]  # each one's curve and speed factor

_STEPS = (1.0, 0.5, 0.25, 0.125)  # m/s
# The midpoint rule errs one way for a kink on a cell's edge and the other way for one at its
# middle. Cells are offset so that a curve's points fall where that error is zero.
_KINK = 0.5 - 12**-0.5
_TOLERANCE = 4e-4  # of the waked power
_RARE = 1e-3  # of the time
_MOST_CUT_OUTS = 16  # that get an edge of their own
_PAST_CUT_OUT = np.array([1, 1.06, 1.14, 1.25, 1.4, 1.6])  # edges, as multiples of it
_WAKED = (0.95, 0.85, 0.75)  # speeds behind a wake, as shares of the free speed


class Fleet:
    """Arrays run over types, in m and kW. A variant is a type at one of its hub heights."""

    def __init__(self, study: Study, more_hubs: Iterable[tuple[int, float]] = ()) -> None:
        self.air_density = study.air_density
        self.names = [str(turbine.name) for turbine in study.turbines]
        self.curves = [curve_of(turbine, self.air_density) for turbine in study.turbines]
        self.diameters = np.array([turbine.diameter or 0.0 for turbine in study.turbines])
        self.ratings = np.array([turbine.rating for turbine in study.turbines])
        self.heights = [turbine.hub_height or (0.0,) for turbine in study.turbines]
        variants = [(index, h) for index, heights in enumerate(self.heights) for h in heights]
        self.variant_types = np.array([index for index, _ in variants], dtype=np.int64)
        self.variant_heights = np.array([height for _, height in variants])
        # Every type and height that will be evaluated. A given position may have its own height.
        self.hubs = {*variants, *more_hubs}
        for design in (study.design, *(reference.design for reference in study.references)):
            if isinstance(design, Fixed):
                given = listed_layout(study, design)
                self.hubs.update(zip(given.types.tolist(), given.hub_heights.tolist(), strict=True))


def speed_edges(variants: Variants, climates: Sequence[Climate], widest_step: float) -> Floats:
    """The edges, in m/s, of cells over the reference speeds at which any turbine runs."""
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


def spanning_edges(ranges: Sequence[tuple[Curve, tuple[float, ...]]], widest_step: float) -> Floats:
    """As `speed_edges`, for curves with a least, a typical and a greatest speed factor each."""
    low = min(curve.breaks[0] / most for curve, (_, _, most) in ranges)
    high = max(curve.cut_out / typical for curve, (_, typical, _) in ranges)
    last = max(curve.cut_out / max(least, 1e-9) for curve, (least, _, _) in ranges)
    step = widest_step / max(typical for _, (_, typical, _) in ranges)
    fine = np.arange(low + (1 - _KINK) * step, high - step / 4, step)
    # Sheltered turbines still run when the others have stopped, but such winds are rare.
    return np.unique([low, *fine, *np.minimum(high * _PAST_CUT_OUT, max(last, high))])


def default_speed_step(variants: Variants, climates: Sequence[Climate]) -> float:
    """The widest step that integrates the loss to a wake of constant depth accurately."""
    extremes = _extremes(climates)
    for step in _STEPS[:-1]:
        edges = speed_edges(variants, extremes, step)
        if all(_accurate(variants, climate, edges) for climate in extremes):
            return step
    return _STEPS[-1]


def _extremes(climates: Sequence[Climate]) -> list[Climate]:
    """The calmest and the windiest of those that take any speed."""
    smooth = sorted((climate for climate in climates if climate.speeds is None), key=mean_speed)
    return smooth[:1] + smooth[1:][-1:]


def _share_within(climate: Climate, bounds: Floats) -> float:
    speeds, probabilities = climate.speed_rule(bounds[[0, -1]])
    return float(probabilities[(speeds >= bounds[0]) & (speeds <= bounds[-1])].sum())


def _accurate(variants: Variants, climate: Climate, edges: Floats) -> bool:
    cells = climate.weights(even_directions(climate.sectors, 1.0), edges).sum(axis=0)
    middles = (edges[:-1] + edges[1:]) / 2
    speeds, probabilities = climate.speed_rule(np.unique(gauss_rule(edges[[0, -1]])[0]))
    for curve, factor in variants:
        free = curve.power(speeds * factor) @ probabilities
        for share in _WAKED:
            exact = _loss(curve, speeds * factor, share) @ probabilities
            error = _loss(curve, middles * factor, share) @ cells - exact
            if abs(error) > _TOLERANCE * (free - exact):
                return False
    return True


def _loss(curve: Curve, speeds: Floats, share: float) -> Floats:
    return np.where(speeds <= curve.cut_out, curve.power(speeds) - curve.power(speeds * share), 0)
