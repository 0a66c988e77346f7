"""A first choice among a lattice's positions, for `clip: best`.

It takes a farm's value to be a sum over turbines less a sum over pairs, in units of one unwaked
turbine's energy. That only proposes layouts: a `Scorer` decides among them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.compiled import kernel
from windstudy.decision.goal import Goal
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.gross import Hub
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.lattice_surrogate import pair_losses
from windstudy.farm.layout import Layout
from windstudy.farm.lone_energy import LoneEnergyMap
from windstudy.search.optimizers.anneal.surrogate import slopes_at
from windstudy.search.problem import Problem
from windstudy.search.spaces.lattice import some_of

_FIRST_PRICE, _PRICE_RISE, _PRICE_ROUNDS = 0.01, 1.7, 16  # of a dwelling's whole limit
_NUDGE = 1e-3


@dataclass(frozen=True, eq=False)
class Terms:
    """Of all the positions of one lattice."""

    values: Floats  # of a turbine on its own
    places: Ints  # two pairs with the same difference of these lose the same
    losses: Floats  # by that difference, counted from the middle
    loads: Floats  # [position, receiver]; see `Constraint.loads`
    unit: float  # of value, in the goal's score

    def between(self, one: Ints | int, other: Ints) -> Floats:
        return np.asarray(
            self.losses[len(self.losses) // 2 + self.places[one] - self.places[other]]
        )

    def gains(self, kept: Bools) -> Floats:
        """What each position adds to the others that are kept."""
        gains = self.values.copy()
        for one in np.flatnonzero(kept).tolist():
            gains -= self.between(one, np.arange(len(kept)))
        return gains

    def chosen(self, kept: Bools, count: int) -> Bools:
        """So many positions, starting from those `kept`, that no single swap improves. A receiver
        that is overloaded raises its price until it is not."""
        prices = np.zeros(self.loads.shape[1])
        for _ in range(_PRICE_ROUNDS):
            kept = kept.copy()
            values = self.values - self.loads @ prices
            _improve(values, self.places, self.losses, kept, count)
            over = self.loads[kept].sum(axis=0) > 1
            if not over.any():
                break
            prices[over] = np.maximum(_PRICE_RISE * prices[over], _FIRST_PRICE)
        return kept


@dataclass(frozen=True)
class _Rates:
    energy: Floats  # by scenario, per net MWh
    investment: float
    unit: float
    pairs: Callable[[Floats, Floats], Floats]


class Positions:
    """The goal is made linear at the first layout of each turbine, as `appraiser` values it."""

    def __init__(
        self, problem: Problem, goal: Goal, appraiser: Appraiser, site: LoneEnergyMap
    ) -> None:
        self._problem, self._goal, self._appraiser, self._site = problem, goal, appraiser, site
        self._rates: dict[Hub, _Rates] = {}

    def best(self, every: Layout, start: Ints, compactness: float) -> Ints:
        """As many positions as in `start`. Cables and roads are not sums over pairs, so in their
        place a turbine at the edge of a round farm about the centre loses `compactness`."""
        lattice, terms = cast(Parallelogram, every.lattice), self.terms(every, start)
        away = np.hypot(every.x - lattice.centre_x, every.y - lattice.centre_y)
        values = terms.values - compactness * away / max(away[start].max(), 1.0)
        none = np.zeros(len(every), bool)
        return np.flatnonzero(replace(terms, values=values).chosen(none, len(start)))

    def terms(self, every: Layout, start: Ints) -> Terms:
        lattice, costing = cast(Parallelogram, every.lattice), self._appraiser.costing
        x, y, types, heights = every.turbines
        hub = int(types[0]), float(heights[0])
        if hub not in self._rates:
            self._rates[hub] = self._rates_at(some_of(every, start), hub)
        rates = self._rates[hub]
        values = self._site.at(x, y, hub) @ rates.energy
        if rates.investment:
            costs = costing.investments(costing.single_turbines(types, heights, x, y))[0]
            values = values - rates.investment * (costs - costs.min())
        along, across = lattice.steps(x, y)
        width = 2 * along.max() + 1
        row, place = np.divmod(np.arange(width * (2 * across.max() + 1)), width)
        apart = (place - along.max()) * lattice.step, (row - across.max()) * lattice.row_spacing
        losses = rates.pairs(*replace(lattice, centre_x=0, centre_y=0).place(*apart))
        loads = (constraint.loads(x, y, *hub) for constraint in self._problem.constraints)
        stacked = np.hstack([np.zeros((len(x), 0)), *(one for one in loads if one is not None)])
        return Terms(values, across * width + along, losses, stacked, rates.unit)

    def _rates_at(self, layout: Layout, hub: Hub) -> _Rates:
        appraiser, one_turbine = self._appraiser, self._site.usual(hub)
        outcomes = appraiser.outcomes([layout])
        slopes = slopes_at(outcomes, self._goal, appraiser, one_turbine)
        twice = outcomes.take([0, 0])
        twice = replace(twice, net=twice.net + np.outer([0, _NUDGE], one_turbine))
        low, high = np.nan_to_num(
            score(self._goal, Valuation(twice, appraiser)), posinf=0, neginf=0
        )
        pairs = pair_losses(self._problem.appraiser.energy, hub, slopes.energy)
        return _Rates(slopes.energy, slopes.investment, abs(high - low) / _NUDGE or 1.0, pairs)


@kernel(_nrt=False)
def _improve(gains: Floats, places: Ints, losses: Floats, kept: Bools, count: int) -> None:
    """Add the best positions until `count` are kept, and then move each turbine in turn to its
    best. `gains` enters as the positions' own values."""
    size, middle, have = len(places), len(losses) // 2, 0
    for one in range(size):
        if kept[one]:
            have += 1
            for other in range(size):
                gains[other] -= losses[middle + places[one] - places[other]]
    last, unmoved = 0, 0
    while have < count or unmoved < count:
        best = -1
        if have == count:
            last = (last + 1) % size
            if not kept[last]:
                continue
            best, kept[last], have = last, False, have - 1
            for other in range(size):
                gains[other] += losses[middle + places[last] - places[other]]
        was = best
        for other in range(size):
            if not kept[other] and (best < 0 or gains[other] > gains[best] + 1e-9):
                best = other
        kept[best], have, unmoved = True, have + 1, unmoved + 1 if best == was else 0
        for other in range(size):
            gains[other] -= losses[middle + places[best] - places[other]]
