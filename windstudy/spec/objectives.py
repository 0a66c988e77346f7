"""What can be optimised. Each money figure is the method of its name in economics/cashflow.py
or, if it is the shareholders', in economics/finance.py."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from windstudy.spec.economics import Economics
from windstudy.spec.quantities import ENERGY, MONEY, PER_MWH, SHARE, Unit

Objective = Literal["aep", "npv", "lcoe", "irr", "equity_npv", "equity_irr"]


class Measure(NamedTuple):
    label: str
    unit: Unit
    # Whether it is linear in a scenario's energy and costs, under these economics.
    is_linear: Callable[[Economics], bool] = lambda economics: False
    sign: int = 1  # −1 where less is better
    missing: float | None = None  # for a ratio: the value that stands in where it is undefined
    work: int = 2  # the time to compute one value, relative to net energy
    of_equity: bool = False  # after tax and financing

    @property
    def is_ratio(self) -> bool:
        return self.missing is not None

    @property
    def is_money(self) -> bool:
        """An amount, which is zero if nothing is built."""
        return self.unit is MONEY


def _has_linear_finance(economics: Economics) -> bool:
    debt = economics.debt
    return not (economics.carries_losses or (debt and (debt.cover or debt.repayment == "sculpted")))


NO_IRR, NO_LCOE = -1.0, 1e12
HIGHEST_IRR = 10.0  # above it so little equity is paid in that a rate of return says nothing
OBJECTIVES: dict[Objective, Measure] = {
    "aep": Measure("net energy", ENERGY, lambda economics: True, work=1),
    "npv": Measure("NPV", MONEY, lambda economics: True),
    "lcoe": Measure("LCOE", PER_MWH, sign=-1, missing=NO_LCOE),
    "irr": Measure("IRR", SHARE, missing=NO_IRR, work=100),
    "equity_npv": Measure("equity NPV", MONEY, _has_linear_finance, work=4, of_equity=True),
    "equity_irr": Measure("equity IRR", SHARE, missing=NO_IRR, work=150, of_equity=True),
}
