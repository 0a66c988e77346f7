"""The lines of the investment. `costing.COST_LINES` lists those that a study pays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.spec.economics import Economics
from windstudy.spec.turbines import Turbine

_JACKETS_FROM, _JACKETS_TO = 25.0, 55.0  # m of water


@dataclass(frozen=True, eq=False)
class BillOfQuantities:
    """What some designs need built, before any price. Arrays run over all their turbines."""

    types: Ints
    hub_heights: Floats
    total: Callable[[Floats], Floats]  # from a value for each turbine to a sum for each design
    turbines: tuple[Turbine, ...]  # the study's types
    soft_surcharge: Floats | float = 0.0
    depths: Floats | None = None
    road_lengths: Floats | None = None
    network_costs: Mapping[str, Floats] = field(default_factory=dict)  # by design

    def each(self, key: str) -> Floats:
        """A key of the study's `turbines`, such as `price` or `rating`, for each turbine."""
        return np.array([getattr(turbine, key) or 0.0 for turbine in self.turbines])[self.types]


Amounts = Mapping[str, Floats | float]  # by design, under each name that the report prints


class CostLine(NamedTuple):
    """A linear line is a lump sum, a price for each turbine where it stands, and a price for each
    metre of road or cable. Any other is never negative, so that leaving it out gives a bound."""

    group: Literal["turbines", "civil", "electrical", "other"]
    amounts: Callable[[BillOfQuantities, Economics], Amounts]
    is_linear: bool = False
    applies: Callable[[Economics], bool] = lambda economics: True


def turbine_supply(bill: BillOfQuantities, economics: Economics) -> Amounts:
    return {
        "Turbines": bill.total(bill.each("price")),
        "Towers": bill.total(bill.each("tower_price") * bill.hub_heights),
        "Installation": bill.total(bill.each("installation_price")),
    }


def civil_works(bill: BillOfQuantities, economics: Economics) -> Amounts:
    tall = economics.tall_tower
    tall_surcharge = tall.surcharge * (bill.hub_heights > tall.above) if tall else 0.0
    foundations = _foundation_prices(bill, economics) * (1 + tall_surcharge + bill.soft_surcharge)
    roads = 0.0 if bill.road_lengths is None else bill.total(bill.road_lengths)
    return {"Foundations": bill.total(foundations), "Roads": roads * economics.road_price}


def electrical_works(bill: BillOfQuantities, economics: Economics) -> Amounts:
    if economics.electrical == "same_as_civil":
        return {"Electrical works": sum(civil_works(bill, economics).values())}
    return {name.replace("_", " ").capitalize(): cost for name, cost in bill.network_costs.items()}


def _foundation_prices(bill: BillOfQuantities, economics: Economics) -> Floats:
    """The published fit is in EUR, from doi 10.1016/j.rser.2023.113699 as RESKit codes it.
    RESKit labels its figures per kW, but only per MW is plausible."""
    table, depths = economics.foundation_by_depth, bill.depths
    if table is None or depths is None:
        return bill.each("foundation_price")
    if table.depth is not None:
        free = (0.0,) * len(table.depth)
        each = np.interp(depths, table.depth, table.price or free)
        return each + np.interp(depths, table.depth, table.per_kw or free) * bill.each("rating")
    monopile = 181 * depths**2 + 552 * depths + 370_000
    jacket = 103 * depths**2 - 2043 * depths + 478_000
    deeper = np.where(depths <= _JACKETS_TO, jacket, 697 * depths + 1_223_000)  # or a floater
    per_mw = np.where(depths < _JACKETS_FROM, monopile, deeper)
    return per_mw * bill.each("rating") / 1000 * (table.exchange_rate or 1.0)
