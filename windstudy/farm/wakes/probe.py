"""One wake on its own, for searches that keep their own sums of deficits."""

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.simd.lanes import WIDTH, spread
from windstudy.farm.simd.memory import load, store
from windstudy.farm.wakes.model import (
    PARTS,
    Pairs,
    WakeModel,
    footprint_of,
    source_of,
    term_of,
    waked_of,
)


def fill_deficits(
    model: WakeModel,
    along: Floats,
    across: Floats,
    source: tuple[float, float, float],
    target: tuple[float, float],
    deficits: Floats,
) -> None:
    """Write the deficit at each point, as a share of a free speed that the two turbines share.

    Each turbine is a diameter and a hub height, and the source also a thrust coefficient. The
    arrays are whole vectors long.
    """
    one = spread(1.0)
    emitted = source_of(model, spread(source[2]), one, one)
    padded = (*emitted, one, one, one)[:4]
    sizes = spread(source[0]), spread(source[1]), spread(target[0]), spread(target[1])
    parts, lanes = np.zeros((PARTS, WIDTH)), np.empty(WIDTH)
    for first in range(0, len(deficits), WIDTH):
        pairs = Pairs(load(along, first), load(across, first), *sizes)
        for part, values in enumerate(footprint_of(model, pairs)):
            store(parts, part * WIDTH, values)
        for lane in range(WIDTH):
            footprint = parts[0, lane], parts[1, lane], parts[2, lane], parts[3, lane]
            store(lanes, 0, waked_of(model, one, term_of(model, footprint, padded)))
            deficits[first + lane] = 1.0 - max(lanes[0], 0.0)
