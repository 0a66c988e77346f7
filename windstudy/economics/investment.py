"""What a design costs to build, line by line."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.economics.foundations import foundation_prices
from windstudy.spec.economics import Economics
from windstudy.spec.turbines import Turbine

Group = Literal["turbines", "civil", "electrical", "other"]


class Line(NamedTuple):
    group: Group
    name: str


@dataclass(frozen=True, eq=False)
class BillOfQuantities:
    """What some designs need built, before any price. Arrays run over all their turbines."""

    types: Ints
    hub_heights: Floats
    total: Callable[[Floats], Floats]  # from a value for each turbine to a sum for each design
    soft_surcharge: Floats | float = 0.0
    depths: Floats | None = None
    road_lengths: Floats | None = None
    network_costs: Mapping[str, Floats] = field(default_factory=dict)  # by design


def cost_lines(
    quantities: BillOfQuantities, turbines: tuple[Turbine, ...], economics: Economics
) -> dict[Line, Floats]:
    """Each line's amount for each design. The lines sum to the investment."""

    def each(key: str) -> Floats:
        return np.array([getattr(turbine, key) or 0.0 for turbine in turbines])[quantities.types]

    foundation = each("foundation_price")
    if economics.foundation_by_depth is not None and quantities.depths is not None:
        foundation = foundation_prices(
            economics.foundation_by_depth, quantities.depths, each("rating")
        )
    tall = economics.tall_tower
    tall_surcharge = tall.surcharge * (quantities.hub_heights > tall.above) if tall else 0.0
    foundations = quantities.total(foundation * (1 + tall_surcharge + quantities.soft_surcharge))
    nothing = np.zeros_like(foundations)
    roads = (
        nothing if quantities.road_lengths is None else quantities.total(quantities.road_lengths)
    )
    lines = {
        Line("turbines", "Turbines"): quantities.total(each("price")),
        Line("turbines", "Towers"): quantities.total(each("tower_price") * quantities.hub_heights),
        Line("turbines", "Installation"): quantities.total(each("installation_price")),
        Line("civil", "Foundations"): foundations,
        Line("civil", "Roads"): roads * economics.road_price,
    }
    if economics.electrical == "same_as_civil":
        lines[Line("electrical", "Electrical works")] = foundations + roads * economics.road_price
    for name, cost in quantities.network_costs.items():
        lines[Line("electrical", name.replace("_", " ").capitalize())] = cost
    for name, amount in economics.other_investment.items():
        lines[Line("other", name)] = nothing + amount
    if economics.investment_factor != 1:
        change = (economics.investment_factor - 1) * sum(lines.values(), nothing)
        line = Line("other", "Cost overrun or saving")
        lines[line] = lines.get(line, nothing) + change
    return lines
