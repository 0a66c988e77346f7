"""What a design costs and earns."""

from operator import add
from typing import Literal

from windstudy.results.base import Result
from windstudy.spec.objectives import Objective


class Cost(Result):
    """One line of the expected investment."""

    group: Literal["turbines", "civil", "electrical", "other"]
    name: str
    amount: float


class CashFlow(Result):
    """Expected values by year, from year 0. net = revenue − operating_cost − capital."""

    energy_mwh: tuple[float, ...]
    revenue: tuple[float, ...]
    operating_cost: tuple[float, ...]
    capital: tuple[float, ...]  # the investment, and at the end decommissioning less residual value
    net: tuple[float, ...]
    discounted: tuple[float, ...]  # sums to the expected NPV


class Swing(Result):
    """The expected NPV with one input lowered and raised by `step`."""

    name: str
    step: str
    npv_lowered: float
    npv_raised: float


class Money(Result):
    cash_flow: CashFlow
    payback: float | None  # years, of the expected cash flow
    discounted_payback: float | None
    irr_note: str | None
    loss_probability: float  # of an NPV below zero, with the study's uncertainty
    tornado: tuple[Swing, ...]
    levelised_price: float | None = None  # the revenue's present value over the energy's


class Distribution(Result):
    """Of one objective, over the scenarios and the study's `uncertainty`."""

    objective: Objective
    percentiles: tuple[float | None, ...]  # the 1st to the 99th; None where there is no such figure
    loss_probability: float | None  # of falling below zero, for an NPV

    def percentile(self, per_cent: int) -> float | None:
        return self.percentiles[per_cent - 1]


class EquityCashFlow(Result):
    """Expected values by year, from year 0, in nominal money. equity = contract_revenue +
    market_revenue − operating_cost − capital + borrowed − interest − principal − tax."""

    energy: tuple[float, ...]  # MWh
    contract_revenue: tuple[float, ...]
    market_revenue: tuple[float, ...]
    operating_cost: tuple[float, ...]
    capital: tuple[float, ...]
    borrowed: tuple[float, ...]
    interest: tuple[float, ...]
    principal: tuple[float, ...]
    depreciation: tuple[float, ...]
    losses_carried: tuple[float, ...]  # at the year's end
    tax: tuple[float, ...]
    equity: tuple[float, ...]
    discounted: tuple[float, ...]  # sums to the expected equity NPV

    @property
    def revenue(self) -> tuple[float, ...]:
        return tuple(map(add, self.contract_revenue, self.market_revenue))


class LoanLimit(Result):
    """The loan is the least of these. `profit` stands for a loan that no year could repay."""

    kind: Literal["investment", "gearing", "cover", "profit"]
    cover: int | None = None  # an index into the study's `debt.cover`
    amount: float


class CoverCase(Result):
    """Cover at expected prices and costs, with the energy at one level in every year."""

    energy: str | None  # such as p90; None is the expected case
    years: int | None
    net_mwh: float  # in the first year
    dscr: tuple[float | None, ...]  # by year from year 0; None where nothing is due
    min_dscr: float
    llcr: float


class Lending(Result):
    limits: tuple[LoanLimit, ...]
    cover: tuple[CoverCase, ...]
    shortfall_probability: float | None  # of a DSCR below 1 in some year


class Case(Result):
    """The scenarios that share their economics, with their mean figures. The workbook has a
    statement for each."""

    listed: tuple[int, ...]  # indexes into the study's `scenarios`
    probability: float
    net_mwh: float
    investment: float
    fixed_cost: float  # the first year's operating cost that does not depend on energy
    equity_npv: float


class Financing(Result):
    cash_flow: EquityCashFlow
    loss_probability: float  # of an equity NPV below zero, with the study's uncertainty
    tornado: tuple[Swing, ...]  # of the equity NPV, with the loan as it is
    break_even_price: float | None  # the factor on all prices for an expected equity NPV of zero
    irr_note: str | None
    lending: Lending | None  # None without `debt`
    cases: tuple[Case, ...]
