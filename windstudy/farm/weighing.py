"""Kernels for the means of power tables over the wind, and for power above an export limit."""

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import kernel


@kernel(fastmath={"reassoc", "contract"})
def weigh(tables: Floats, weights: Floats, rows: Ints, means: Floats) -> None:
    """Set means[table, row] for the given rows of weights [row, direction, speed].

    BLAS would do the same, but its sums depend on its number of threads.
    """
    size = weights.shape[1] * weights.shape[2]
    flat_tables, flat_weights = tables.reshape(-1, size), weights.reshape(-1, size)
    for row in rows:
        weight = flat_weights[row]
        for index in range(len(tables)):
            table, total = flat_tables[index], 0.0
            for cell in range(size):
                total += table[cell] * weight[cell]
            means[index, row] = total


@kernel()
def excess_power(powers: Floats, kept: Floats, limit: float, in_cells: bool) -> Floats:
    """kW above a limit by [1, direction, speed], of power by [group, direction, speed] of which
    the shares `kept` remain after losses.

    Where speeds stand for cells, the midpoint rule errs at the kink that the limit makes, by
    Bernoulli's polynomial B₂ of its place between two speeds. That is made good.
    """
    groups, directions, speeds = powers.shape
    excess, over = np.zeros((1, directions, speeds)), np.empty(speeds)
    for direction in range(directions):
        for speed in range(speeds):
            over[speed] = -limit
            for group in range(groups):
                over[speed] += kept[group] * powers[group, direction, speed]
            excess[0, direction, speed] = max(over[speed], 0.0)
        for speed in range(speeds - 2 if in_cells else 0):
            if over[speed] <= 0 < over[speed + 1]:
                rise = over[speed + 1] - over[speed]
                place = -over[speed] / rise
                # The kink fades as the limit nears the farm's full power.
                error = (place * place - place + 1 / 6) / 2 * min(rise, max(over[speed + 2], 0.0))
                excess[0, direction, speed] += (1 - place) * error
                excess[0, direction, speed + 1] += place * error
    return excess
