"""Jensen's top-hat wake, δ = (1 − √(1 − Ct))·(D/W)², added in squares as Katić did."""

import math
from typing import NamedTuple

from windstudy.compiled import inline
from windstudy.farm.simd.functions import log, segment_share
from windstudy.farm.simd.lanes import Lanes, maximum, spread, sqrt
from windstudy.farm.wakes import Pairs, Physics, Reach, Rotor, Settings

# 0.5/ln(hub/z0) has a pole where the hub is as low as the roughness, far outside the law's range.
_LEAST_LOG = 1.0


class TopHat(NamedTuple):
    """A disc that widens in a straight line. Squares of deficits add. See `Settings`."""

    expansion: float
    roughness: float
    squared_overlap: bool

    def reach(self, lowest_hub: float) -> Reach:
        if self.roughness > 0:
            height = math.log(lowest_hub / self.roughness)
            return Reach(0.5 / (height if height > _LEAST_LOG else _LEAST_LOG), 0.5, 0.5)
        return Reach(self.expansion, 0.5, 0.5)

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        return free - sqrt(total)


@inline
def disc(model: TopHat, pairs: Pairs) -> tuple[Lanes, Lanes]:
    """(D/W)² for a wake of diameter W, and the weight that its squared deficit has on the rotor."""
    expansion = spread(model.expansion)
    if model.roughness > 0:
        expansion = 0.5 / maximum(log(pairs.source_height / model.roughness), _LEAST_LOG)
    wake = 0.5 * pairs.source_diameter + expansion * pairs.along
    rotor = 0.5 * pairs.target_diameter
    rise = pairs.target_height - pairs.source_height
    apart = sqrt(maximum(pairs.across * pairs.across + rise * rise, 1e-20))
    share = overlap(wake, rotor, apart)
    narrowing = 0.5 * pairs.source_diameter * apart * rotor * (1.0 / (apart * wake * rotor))
    return narrowing * narrowing, share if model.squared_overlap else share * share


@inline
def overlap(wake: Lanes, rotor: Lanes, apart: Lanes) -> Lanes:
    """The share of a rotor's disc inside a wake's, from their radii and centres' distance."""
    # The common chord cuts a segment off each disc, and the two segments make up the overlap.
    inverse = 1.0 / (apart * wake * rotor)  # one division serves for all, and for `disc`
    excess = (wake - rotor) * (wake + rotor)
    of_wake = segment_share(0.5 * (apart * apart + excess) * rotor * inverse)
    of_rotor = segment_share(0.5 * (apart * apart - excess) * wake * inverse)
    radii = wake * wake * apart * inverse
    return of_rotor + of_wake * radii * radii


class Jensen(TopHat):
    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        dilution, weight = disc(self, pairs)
        return (dilution * dilution * weight,)

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
        deficit = rotor.free * (1.0 - sqrt(1.0 - rotor.thrust))
        return (deficit * deficit,)

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        return footprint[0] * source[0]


def build(settings: Settings) -> Physics:
    model = Jensen(settings.expansion, settings.roughness, settings.squared_overlap)
    return Physics(model, adds_in_squares=True, monotone=True)
