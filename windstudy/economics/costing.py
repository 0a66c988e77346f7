"""From layouts or counts to the quantities that they need, and those to each scenario's costs."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.cost_surface import FittedSurface
from windstudy.economics.investment import BillOfQuantities, Line, cost_lines
from windstudy.farm.fleet import Fleet
from windstudy.farm.layout import Layout, joined
from windstudy.spec.economics import Economics
from windstudy.spec.study import Study
from windstudy.wind.scenarios import Scenario

if TYPE_CHECKING:
    from windstudy.farm.site import Ground


class Costing:
    """Geometry and kernels are imported where they are used: a turbine mix needs neither."""

    def __init__(self, study: Study, scenarios: Sequence[Scenario], fleet: Fleet) -> None:
        self._study, self._fleet = study, fleet
        base = study.economics or Economics()
        # Most scenarios share their prices, so each distinct set is worked out once.
        self._prices = [base]
        for scenario in scenarios:
            if (scenario.economics or base) not in self._prices:
                self._prices.append(scenario.economics or base)
        self._of_scenario = [self._prices.index(s.economics or base) for s in scenarios]
        self._surfaces = [
            FittedSurface(p.cost_surface) if p.cost_surface else None for p in self._prices
        ]
        self.has_roads = any(prices.road_price for prices in self._prices)
        self._by_depth = base.foundation_by_depth is not None

    @cached_property
    def ground(self) -> "Ground":
        from windstudy.farm.site import Ground

        return Ground(self._study)

    def layout_quantities(self, layouts: Sequence[Layout]) -> BillOfQuantities:
        turbines, starts = joined(layouts)
        x, y, road_lengths = turbines.x, turbines.y, None
        if self.has_roads:
            from windstudy.economics.roads import road_trees

            _, road_lengths = road_trees(x, y, self.ground.road_distance(x, y), starts)
        return BillOfQuantities(
            types=turbines.types,
            hub_heights=turbines.hub_heights,
            total=lambda values: np.add.reduceat(values, starts),
            soft_surcharge=self.ground.surcharge(x, y),
            depths=self.ground.seabed.depths(x, y) if self._by_depth else None,
            road_lengths=road_lengths,
        )

    def mix_quantities(self, counts: Floats) -> BillOfQuantities:
        anywhere = np.zeros(counts.shape[1])
        return BillOfQuantities(
            types=np.arange(counts.shape[1]),
            hub_heights=np.array([heights[0] for heights in self._fleet.heights]),
            total=lambda values: counts @ values,
            depths=self.ground.seabed.depths(anywhere, anywhere) if self._by_depth else None,
        )

    def capacity(self, quantities: BillOfQuantities) -> Floats:
        return quantities.total(self._fleet.ratings[quantities.types])

    def investments(self, quantities: BillOfQuantities) -> tuple[Floats, Floats]:
        """By design at the study's own prices, and by [design, scenario]."""
        lines = (cost_lines(quantities, self._study.turbines, prices) for prices in self._prices)
        totals = np.array([sum(each.values()) for each in lines])
        return totals[0], totals[self._of_scenario].T

    def expected_lines(
        self, quantities: BillOfQuantities, probabilities: Floats
    ) -> dict[Line, float]:
        """Of the first design. They sum to its expected investment."""
        expected: dict[Line, float] = {}
        weights = np.bincount(self._of_scenario, probabilities, len(self._prices))
        for weight, prices in zip(weights, self._prices, strict=True):
            for line, amounts in cost_lines(quantities, self._study.turbines, prices).items():
                expected[line] = expected.get(line, 0.0) + float(weight * amounts[0])
        return expected

    def fixed_costs(self, quantities: BillOfQuantities) -> Floats:
        """The first year's, by [design, scenario]."""
        capacity, ratings = self.capacity(quantities), self._fleet.ratings
        costs = []
        for prices, surface in zip(self._prices, self._surfaces, strict=True):
            cost = prices.operating_cost.per_kw * capacity + prices.operating_cost.per_year
            if surface:
                counts = [
                    quantities.total(1.0 * (quantities.types == t)) for t in range(len(ratings))
                ]
                cost = cost + surface.annual_cost(ratings, np.column_stack(counts))
            costs.append(cost)
        return np.array(costs)[self._of_scenario].T
