"""A project's yearly statement before tax and financing, and the returns that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.spec.economics import Contract, Economics

# ln(1 + rate) from −99.8 % to far past any real return, finest where real returns lie.
_LOG_RATES = 0.25 * np.sinh(np.linspace(-3.9, 4.6, 341))
_CHUNK = 4096
_NO_CONTRACT = Contract.model_construct(share=0.0, price=0.0)


@dataclass(frozen=True, eq=False)
class Project:
    """What money figures follow from. The last axis of each runs over scenarios."""

    energy: Floats  # net MWh in the first year
    investment: Floats
    fixed_cost: Floats  # the first year's operating cost that does not depend on energy
    price: Floats | None = None  # a factor on the market price

    @cached_property
    def figures(self) -> tuple[Floats, Floats, Floats, Floats | float]:
        """The four in which the statement is linear: energy, investment, fixed cost, and the MWh
        that would earn on the market what `price` adds."""
        premium = 0.0 if self.price is None else self.energy * (self.price - 1)
        return self.energy, self.investment, self.fixed_cost, premium

    def times(self, per_unit: Floats) -> Floats:
        """The sum of its figures, each times `per_unit[figure, scenario]`."""
        standing = self.investment * per_unit[1] + self.fixed_cost * per_unit[2]
        total = self.energy * per_unit[0] + standing
        return np.asarray(total if self.price is None else total + self.figures[3] * per_unit[3])


class Statement(NamedTuple):
    """Amounts by [..., scenario, year], or their present values by [..., scenario]."""

    energy: Floats  # MWh
    contract_revenue: Floats
    market_revenue: Floats
    operating_cost: Floats
    capital: Floats  # the investment, and at the end decommissioning less residual value

    @property
    def revenue(self) -> Floats:
        return self.contract_revenue + self.market_revenue

    @property
    def operating_profit(self) -> Floats:
        return self.revenue - self.operating_cost

    @property
    def net(self) -> Floats:
        return self.operating_profit - self.capital


@dataclass(frozen=True, eq=False)
class Terms:
    """Factors by [scenario, year]. Year 0 is the investment's; past a life's end all are zero."""

    discount: Floats
    output: Floats  # energy, over the first year's
    contract_revenue: Floats  # per first-year MWh
    market_revenue: Floats  # per first-year MWh
    energy_cost: Floats  # per first-year MWh
    fixed_cost: Floats  # over the first year's
    capital: Floats  # paid, over the investment
    rate: Floats  # [scenario]

    def statement(self, project: Project) -> Statement:
        return self._statement(*project.figures)

    def _statement(self, *figures: Floats | float) -> Statement:
        energy, investment, fixed_cost, premium = (np.asarray(f)[..., None] for f in figures)
        return Statement(
            energy=energy * self.output,
            contract_revenue=energy * self.contract_revenue,
            market_revenue=(energy + premium) * self.market_revenue,
            operating_cost=energy * self.energy_cost + fixed_cost * self.fixed_cost,
            capital=investment * self.capital,
        )

    def with_prices(self, factor: float) -> "Terms":
        contract, market = self.contract_revenue * factor, self.market_revenue * factor
        return replace(self, contract_revenue=contract, market_revenue=market)

    def at_rate(self, rate: Floats) -> "Terms":
        ratio, year = (1 + self.rate) / (1 + rate), np.arange(self.discount.shape[1])
        return replace(self, discount=self.discount * ratio[:, None] ** year, rate=rate)

    @cached_property
    def per_unit(self) -> Statement:
        """For one unit of each of a project's figures, by [figure, scenario, year]."""
        return self._statement(*np.eye(4)[..., None])

    @cached_property
    def _present(self) -> Statement:
        """The present values of `per_unit`, so that a search need not sum the years."""
        return Statement(*((line * self.discount).sum(axis=-1) for line in self.per_unit))

    @cached_property
    def _present_net(self) -> Floats:
        return self._present.net

    @property
    def energy_value(self) -> Floats:
        """The present value of one more MWh in the first year, by scenario."""
        return np.asarray(self._present_net[0])

    @property
    def market_share(self) -> Floats:
        """Of the revenue's present value, by scenario."""
        return np.asarray(self._present.market_revenue[0] / self._present.revenue[0].clip(1e-300))

    @cached_property
    def break_even(self) -> dict[str, Floats]:
        """Each ratio where the NPV is zero, by scenario."""
        return {"lcoe": self._present.revenue[0] / self._present.energy[0], "irr": self.rate}

    def npv(self, project: Project) -> Floats:
        return project.times(self._present_net)

    def lcoe(self, project: Project) -> Floats:
        """The present value of all costs over that of the energy; NaN where there is no energy."""
        costs = project.times(self._present.operating_cost + self._present.capital)
        energy = project.energy * self._present.energy[0]
        return costs / np.where(energy > 0, energy, np.nan)

    def irr(self, project: Project) -> Floats:
        return irr(self.statement(project).net)


def curve_prices(economics: Economics, years: Ints) -> Floats:
    """The market price in each year, before its growth and inflation."""
    curve = economics.price_curve
    return np.asarray(np.interp(years, list(curve), list(curve.values())))


def terms_of(scenarios: Sequence[Economics], for_equity: bool = False) -> Terms:
    """In real money at the discount rate or, `for_equity`, in nominal money at the equity rate."""

    def column(values: Sequence[float]) -> Floats:
        return np.array(values, dtype=float)[:, None]

    life, inflation = (
        column([e.lifetime for e in scenarios]),
        column([e.inflation or 0 for e in scenarios]),
    )
    year = np.arange(int(life.max()) + 1)
    running = (year >= 1) & (year <= life)

    def growing(rates: Sequence[float]) -> Floats:
        return np.asarray(running * (1 + column(rates)) ** (year - 1.0))

    rate = (1 + column([e.discount_rate for e in scenarios])) / (1 + inflation) - 1
    index = (1 + inflation) ** year
    from_real, from_nominal = (index, 1.0) if for_equity else (1.0, 1 / index)
    if for_equity:
        rate = column([e.shareholders_rate for e in scenarios])
    output = growing([-e.degradation for e in scenarios])
    market = np.array([curve_prices(e, year) for e in scenarios])
    market = market * growing([e.price_growth for e in scenarios]) * from_real
    contracts = [e.contract or _NO_CONTRACT for e in scenarios]
    share = column([c.share for c in contracts]) * (
        year <= column([c.years or np.inf for c in contracts])
    )
    agreed = column([c.price for c in contracts]) * growing([c.growth for c in contracts])
    costs = growing([e.operating_cost.growth for e in scenarios]) * from_real
    closing = column([e.decommissioning - e.residual_value for e in scenarios]) * from_real
    return Terms(
        discount=(year <= life) * (1 + rate) ** -year.astype(float),
        output=output,
        contract_revenue=output * share * agreed * from_nominal,
        market_revenue=output * (1 - share) * market,
        energy_cost=output * costs * column([e.operating_cost.per_mwh for e in scenarios]),
        fixed_cost=costs,
        capital=(year == 0) + (year == life) * closing,
        rate=rate[:, 0],
    )


def persistence(terms: Terms, measured_years: int) -> Floats:
    """κ by scenario: how much of one measured year's departure from the mean lasts for a life.

    The years of the life average out, and the record's own mean is uncertain.
    """
    discount = terms.discount[:, 1:]
    return np.sqrt((discount**2).sum(axis=1) / discount.sum(axis=1) ** 2 + 1 / measured_years)


def irr(flows: Floats) -> Floats:
    """The rate at which the NPV of flows [..., year] is zero, or NaN where there is none.

    Of several, it is the highest at which the NPV falls through zero as the rate rises.
    """
    rows = flows.reshape(-1, flows.shape[-1])
    rates = [_irr(rows[start : start + _CHUNK]) for start in range(0, len(rows), _CHUNK)]
    return np.concatenate(rates).reshape(flows.shape[:-1])


def rate_count(flows: Floats) -> int:
    """How many rates make the NPV of one project's flows zero."""
    return int(np.count_nonzero(np.diff(_profile(_normalised(flows[None]))[0] > 0)))


def _normalised(rows: Floats) -> Floats:
    size = np.abs(rows).max(axis=1, keepdims=True)
    return rows / np.where(size > 0, size, 1)


def _profile(rows: Floats) -> Floats:
    return rows @ np.exp(-np.outer(np.arange(rows.shape[1]), _LOG_RATES))


def _irr(rows: Floats) -> Floats:
    rows = _normalised(rows)
    positive = _profile(rows) > 0
    falls, rises = positive[:, :-1] & ~positive[:, 1:], ~positive[:, :-1] & positive[:, 1:]
    crossings = np.where(falls.any(axis=1, keepdims=True), falls, rises)
    last = crossings.shape[1] - 1 - np.argmax(crossings[:, ::-1], axis=1)
    low, high = _LOG_RATES[last], _LOG_RATES[last + 1]
    starts_positive = positive[np.arange(len(rows)), last]
    found = crossings.any(axis=1)
    years, guess = np.arange(rows.shape[1]), (low + high) / 2
    for _ in range(60):  # Newton's method, kept inside the bracket
        terms = rows * np.exp(-guess[:, None] * years)
        value, slope = terms.sum(axis=1), -terms @ years
        short = (value > 0) == starts_positive
        low, high = np.where(short, guess, low), np.where(short, high, guess)
        newton = guess - value / np.where(slope != 0, slope, np.inf)
        inside, last_guess = (newton >= low) & (newton <= high), guess
        guess = np.where(inside, newton, (low + high) / 2)
        if not (found & (np.abs(guess - last_guess) > 1e-13)).any():
            break
    return np.where(found, np.expm1(guess), np.nan)


def payback(flows: Floats) -> float | None:
    """Years until the cumulative flow first reaches zero, interpolated; None if it never does."""
    cumulative = np.cumsum(flows)
    if cumulative[0] >= 0:
        return 0.0 if cumulative[-1] >= 0 else None
    reached = np.flatnonzero(cumulative >= 0)
    if not len(reached):
        return None
    year = int(reached[0])
    return year - float(cumulative[year] / flows[year])
