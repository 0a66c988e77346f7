"""From layouts or counts to a bill of quantities, and from that to each scenario's costs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from windstudy import limits
from windstudy.arrays import Floats, Ints
from windstudy.economics import investment
from windstudy.economics.investment import BillOfQuantities, CostLine
from windstudy.farm.fleet import Fleet
from windstudy.farm.layout import Layout, joined
from windstudy.spec.economics import CostSurface, Economics
from windstudy.spec.study import Study
from windstudy.wind.scenarios import Scenario

if TYPE_CHECKING:
    from windstudy.economics.detours import Detours
    from windstudy.farm.site import Ground

_Key = tuple[str, str]  # a line's group and name
COST_LINES: tuple[CostLine, ...] = (
    CostLine("turbines", investment.turbine_supply, is_linear=True),
    CostLine("civil", investment.civil_works, is_linear=True),
    CostLine("electrical", investment.electrical_works, is_linear=True),
    CostLine("other", lambda bill, economics: economics.other_investment, is_linear=True),
)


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
        self.surfaces = [
            FittedSurface(p.cost_surface) if p.cost_surface else None for p in self._prices
        ]
        self.has_roads = any(prices.road_price for prices in self._prices)
        self._by_depth = base.foundation_by_depth is not None
        used = [line for line in COST_LINES if any(map(line.applies, self._prices))]
        self.investment_is_linear = all(line.is_linear for line in used)
        self.is_linear = self.investment_is_linear and not any(self.surfaces)  # running costs too
        self.lump_sum = least_costs(study)[0]  # of the linear lines, at the study's own prices

    @cached_property
    def ground(self) -> "Ground":
        from windstudy.farm.site import Ground

        return Ground(self._study)

    @cached_property
    def road_detours(self) -> "Detours | None":
        from windstudy.economics.detours import detours_for

        return detours_for(self._study, self.ground, "roads")

    def layout_quantities(self, layouts: Sequence[Layout]) -> BillOfQuantities:
        turbines, starts = joined(layouts)
        x, y, lengths = turbines.x, turbines.y, None
        if self.has_roads:
            from windstudy.economics.roads import road_lengths

            lengths = road_lengths(self.ground, self.road_detours, x, y, starts)
        bill = self.single_turbines(turbines.types, turbines.hub_heights, x, y)
        return replace(bill, total=lambda each: np.add.reduceat(each, starts), road_lengths=lengths)

    def single_turbines(
        self, types: Ints, heights: Floats, x: Floats, y: Floats, road: float = 0.0
    ) -> BillOfQuantities:
        """Farms of one turbine each, with `road` metres of new road."""
        depths = self.ground.seabed.depths(x, y) if self._by_depth else None
        site = self.ground.surcharge(x, y), depths, np.full(len(types), road)
        return BillOfQuantities(types, heights, np.asarray, self._study.turbines, *site)

    def mix_quantities(self, counts: Floats) -> BillOfQuantities:
        types, anywhere = np.arange(counts.shape[1]), np.zeros(counts.shape[1])
        heights = np.array([heights[0] for heights in self._fleet.heights])
        depths = self.ground.seabed.depths(anywhere, anywhere) if self._by_depth else None
        return BillOfQuantities(types, heights, counts.__matmul__, self._study.turbines, 0, depths)

    def capacity(self, bill: BillOfQuantities) -> Floats:
        return bill.total(self._fleet.ratings[bill.types])

    def investments(self, bill: BillOfQuantities) -> tuple[Floats, Floats]:
        """By design at the study's own prices, and by [design, scenario]."""
        totals = np.array([sum(_priced(bill, p).values()) for p in self._prices])
        return totals[0], totals[self._of_scenario].T

    def expected_lines(self, bill: BillOfQuantities, chances: Floats) -> dict[_Key, float]:
        """Of one design, by group and name. They sum to its expected investment."""
        expected: dict[_Key, float] = {}
        weights = np.bincount(self._of_scenario, chances, len(self._prices))
        for weight, prices in zip(weights, self._prices, strict=True):
            for key, amount in _priced(bill, prices).items():
                expected[key] = expected.get(key, 0.0) + float(weight * np.sum(amount))
        return expected

    def fixed_costs(self, bill: BillOfQuantities) -> Floats:
        """The first year's operating cost that does not depend on energy, by [design, scenario]."""
        capacity, ratings = self.capacity(bill), self._fleet.ratings
        costs = []
        for prices, surface in zip(self._prices, self.surfaces, strict=True):
            cost = prices.operating_cost.per_kw * capacity + prices.operating_cost.per_year
            if surface:
                counts = [bill.total(1.0 * (bill.types == t)) for t in range(len(ratings))]
                cost = cost + surface.annual_cost(ratings, np.column_stack(counts))
            costs.append(cost)
        return np.array(costs)[self._of_scenario].T


def _priced(bill: BillOfQuantities, economics: Economics, linear: bool = False) -> dict[_Key, Any]:
    """Every line, or the `linear` ones alone, with `investment_factor` as one more."""
    priced: dict[_Key, Any] = {}
    for line in (x for x in COST_LINES if x.applies(economics) and (x.is_linear or not linear)):
        for name, amount in line.amounts(bill, economics).items():
            key = line.group, name
            priced[key] = priced[key] + amount if key in priced else amount
    if economics.investment_factor != 1:
        key = "other", "Cost overrun or saving"
        priced[key] = priced.get(key, 0) + (economics.investment_factor - 1) * sum(priced.values())
    return priced


def most_affordable(study: Study, budget: float) -> int:
    """No design within the budget has more turbines."""
    lump_sum, each = least_costs(study)
    most = (budget * (1 + 1e-9) - lump_sum) / each.min() if each.min() > 0 else np.inf
    return int(np.clip(most, 0, limits.TURBINES))


def least_costs(study: Study) -> tuple[float, Floats]:
    """At the study's own prices: the lump sums, and by type the least that each turbine adds. That
    is at its cheapest height and depth, on firm ground by a road."""
    economics, water = study.economics or Economics(), study.site.depth
    table = economics.foundation_by_depth
    # A table's lowest price is at one of its rows, and the published fit's is at the shore.
    tried = [water.value] if water and not water.varies else (table and table.depth) or [0.0]
    heights = [turbine.hub_height or (0.0,) for turbine in study.turbines]
    cases = [(t, h, depth) for t, own in enumerate(heights) for h in own for depth in tried]
    types, hubs, depths = np.array(cases).reshape(-1, 3).T
    # The first design has no turbine, and each of the others has one.
    bill = BillOfQuantities(
        types.astype(np.int64), hubs, lambda each: np.append(0, each), study.turbines, 0, depths
    )
    costs = np.asarray(sum(_priced(bill, economics, linear=True).values()))
    least = [costs[1:][types == index].min() for index in range(len(heights))]
    return float(costs[0]), np.array(least) - costs[0]


class FittedSurface:
    """Yearly farm cost by rated power and count (Messac et al. 2012, eq. 7 and 8): multiquadrics
    through every row of the table, with ratings in MW."""

    def __init__(self, spec: CostSurface) -> None:
        self._rows = np.array([(row.rated_power / 1000, row.count) for row in spec.table])
        self._smoothing, costs = spec.smoothing, [row.per_kw for row in spec.table]
        self._coefficients = np.linalg.pinv(self._basis(self._rows)) @ costs

    def per_kw(self, rated_kw: ArrayLike, counts: ArrayLike) -> Floats:
        """Outside the table a multiquadric grows without bound, so the value at its edge holds."""
        farms = np.stack(np.broadcast_arrays(np.asarray(rated_kw) / 1000, counts), axis=-1)
        return np.maximum(self._basis(self._clipped(farms)) @ self._coefficients, 0.0)

    def annual_cost(self, rated_kw: Floats, counts: ArrayLike) -> Floats:
        """Of farms given as `counts[..., type]`."""
        return (self.per_kw(rated_kw, counts) * rated_kw * np.asarray(counts)).sum(axis=-1)

    def covers(self, rated_kw: float, count: float) -> bool:
        farm = np.array([rated_kw / 1000, count])
        return bool((self._clipped(farm) == farm).all())

    def _clipped(self, farms: Floats) -> Floats:
        return farms.clip(self._rows.min(axis=0), self._rows.max(axis=0))

    def _basis(self, farms: Floats) -> Floats:
        return np.sqrt(((farms[..., None, :] - self._rows) ** 2).sum(axis=-1) + self._smoothing**2)
