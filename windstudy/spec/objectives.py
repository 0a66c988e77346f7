"""What can be optimised. Each one's figure is the method of its name in economics/cashflow.py."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from windstudy.spec.economics import Economics
from windstudy.spec.quantities import ENERGY, MONEY, PER_MWH, SHARE, Unit

Objective = Literal["aep", "npv", "lcoe", "irr"]


class Measure(NamedTuple):
    label: str
    unit: Unit
    # In a scenario's energy and costs, under these economics.
    is_linear: Callable[[Economics], bool] = lambda economics: False
    sign: int = 1  # −1 where less is better
    missing: float | None = None  # for a ratio: what ranks a project that has none
    work: int = 2  # of one value, where an energy's is 1

    @property
    def is_ratio(self) -> bool:
        return self.missing is not None

    @property
    def is_money(self) -> bool:
        """An amount, which is zero if nothing is built."""
        return self.unit is MONEY


NO_IRR, NO_LCOE = -1.0, 1e12
OBJECTIVES: dict[Objective, Measure] = {
    "aep": Measure("net energy", ENERGY, lambda economics: True, work=1),
    "npv": Measure("NPV", MONEY, lambda economics: True),
    "lcoe": Measure("LCOE", PER_MWH, sign=-1, missing=NO_LCOE),
    "irr": Measure("IRR", SHARE, missing=NO_IRR, work=100),
}
