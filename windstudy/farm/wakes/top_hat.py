"""What the top-hat wakes share: a disc that widens in a straight line, and sums of squares."""

import math
from typing import NamedTuple

from windstudy.compiled import inline
from windstudy.farm.simd.functions import log, segment_share
from windstudy.farm.simd.lanes import Lanes, maximum, spread, sqrt
from windstudy.farm.wakes.model import Pairs, Reach

# 0.5/ln(hub/z0) has a pole where the hub is as low as the roughness, far outside the law's range.
_LEAST_LOG = 1.0


class TopHat(NamedTuple):
    """The base of such a model. Its fields are those of `Settings`."""

    expansion: float
    roughness: float
    squared_overlap: bool

    def reach(self, lowest_hub: float) -> Reach:
        if self.roughness > 0:
            return Reach(0.5 / max(math.log(lowest_hub / self.roughness), _LEAST_LOG), 0.5, 0.5)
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
    apart_squared = maximum(pairs.across * pairs.across + rise * rise, 1e-20)
    apart = sqrt(apart_squared)

    # The common chord cuts a segment off each disc, and the two segments make up the overlap.
    inverse = 1.0 / (apart * wake * rotor)  # one division serves for all three
    excess = (wake - rotor) * (wake + rotor)
    of_wake = segment_share(0.5 * (apart_squared + excess) * rotor * inverse)
    of_rotor = segment_share(0.5 * (apart_squared - excess) * wake * inverse)
    radii = wake * wake * apart * inverse
    overlap = of_rotor + of_wake * radii * radii

    narrowing = 0.5 * pairs.source_diameter * apart * rotor * inverse
    return narrowing * narrowing, overlap if model.squared_overlap else overlap * overlap
