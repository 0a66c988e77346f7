"""The present value of tax where losses are carried forward, fast enough for a search.

A test holds it equal to the tax line of `Finance.statement`.
"""

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.compiled import kernel


@kernel()
def present_tax(
    figures: Floats, profit: Floats, interest: Floats, weights: Floats, carries: Bools
) -> Floats:
    """By [design, draw, scenario], for a project's `figures[figure, design, draw, scenario]`.

    `profit[figure, scenario, year]`, for one unit of each figure, and `interest[design, year]` are
    cumulative. The profit taxed up to a year is the highest that their difference has reached.
    """
    _, designs, draws, scenarios = figures.shape
    tax = np.empty((designs, draws, scenarios))
    energy, investment, premium = np.empty(draws), np.empty(draws), np.empty(draws)
    taxed, present = np.empty(draws), np.empty(draws)
    for d in range(designs):
        for s in range(scenarios):
            for n in range(draws):
                energy[n], investment[n] = figures[0, d, n, s], figures[1, d, n, s]
                premium[n], taxed[n], present[n] = figures[3, d, n, s], 0.0, 0.0
            refunded = not carries[s]
            for year in range(1, profit.shape[2]):
                a, b, c = profit[0, s, year], profit[1, s, year], profit[3, s, year]
                rest = profit[2, s, year] * figures[2, d, 0, s] - interest[d, year]
                weight = weights[s, year]
                for n in range(draws):  # innermost, so that it runs on vectors
                    so_far = a * energy[n] + b * investment[n] + c * premium[n] + rest
                    peak = so_far if refunded | (so_far > taxed[n]) else taxed[n]
                    taxed[n] = peak
                    present[n] += weight * peak
            for n in range(draws):
                tax[d, n, s] = present[n]
    return tax
