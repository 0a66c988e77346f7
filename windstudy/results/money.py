"""What a design costs and earns."""

from typing import Literal

from windstudy.results.base import Result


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
