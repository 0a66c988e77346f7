"""A project's yearly statement before tax and financing, and the returns that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats
from windstudy.spec.economics import Economics

# ln(1 + rate) from −99.8 % to far past any real return, finest where real returns lie.
_LOG_RATES = 0.25 * np.sinh(np.linspace(-3.9, 4.6, 341))
_CHUNK = 4096


@dataclass(frozen=True, eq=False)
class Project:
    """What money figures follow from. The last axis of each runs over scenarios."""

    energy: Floats  # net MWh in the first year
    investment: Floats
    fixed_cost: Floats  # the first year's operating cost that does not depend on energy


class Statement(NamedTuple):
    """Amounts by [..., scenario, year], or their present values by [..., scenario]."""

    energy: Floats  # MWh
    revenue: Floats
    operating_cost: Floats
    capital: Floats  # the investment, and at the end decommissioning less residual value

    @property
    def net(self) -> Floats:
        return self.revenue - self.operating_cost - self.capital


@dataclass(frozen=True, eq=False)
class Terms:
    """Factors by [scenario, year]. Year 0 is the investment's; past a life's end all are zero."""

    discount: Floats
    output: Floats  # energy, over the first year's
    revenue: Floats  # per first-year MWh
    energy_cost: Floats  # per first-year MWh
    fixed_cost: Floats  # over the first year's
    capital: Floats  # paid, over the investment
    rate: Floats  # [scenario], real

    def statement(self, project: Project) -> Statement:
        energy, fixed_cost = project.energy[..., None], project.fixed_cost[..., None]
        return Statement(
            energy=energy * self.output,
            revenue=energy * self.revenue,
            operating_cost=energy * self.energy_cost + fixed_cost * self.fixed_cost,
            capital=project.investment[..., None] * self.capital,
        )

    @cached_property
    def _per_unit(self) -> Statement:
        """The statement is linear. These are its present values for one unit of each of a
        project's three figures, by [figure, scenario], so that a search need not sum the years."""
        yearly = self.statement(Project(*np.eye(3)[..., None]))
        return Statement(*((line * self.discount).sum(axis=-1) for line in yearly))

    @cached_property
    def energy_value(self) -> Floats:
        """The present value of one more MWh in the first year, by scenario."""
        return np.asarray(self._per_unit.net[0])

    @cached_property
    def break_even(self) -> dict[str, Floats]:
        """Each ratio where the NPV is zero, by scenario."""
        return {"lcoe": self._per_unit.revenue[0] / self._per_unit.energy[0], "irr": self.rate}

    def npv(self, project: Project) -> Floats:
        return _scaled(project, self._per_unit.net)

    def lcoe(self, project: Project) -> Floats:
        """The present value of all costs over that of the energy; NaN where there is no energy."""
        costs = _scaled(project, self._per_unit.operating_cost + self._per_unit.capital)
        energy = project.energy * self._per_unit.energy[0]
        return costs / np.where(energy > 0, energy, np.nan)

    def irr(self, project: Project) -> Floats:
        return irr(self.statement(project).net)


def _scaled(project: Project, per_unit: Floats) -> Floats:
    standing = project.investment * per_unit[1] + project.fixed_cost * per_unit[2]
    return np.asarray(project.energy * per_unit[0] + standing)


def terms_of(scenarios: Sequence[Economics]) -> Terms:
    def column(values: Sequence[float]) -> Floats:
        return np.array(values, dtype=float)[:, None]

    life = column([e.lifetime for e in scenarios])
    year = np.arange(int(life.max()) + 1)
    running = (year >= 1) & (year <= life)

    def growing(rates: Sequence[float]) -> Floats:
        return np.asarray(running * (1 + column(rates)) ** (year - 1.0))

    rate = np.array([(1 + e.discount_rate) / (1 + (e.inflation or 0.0)) - 1 for e in scenarios])
    output = growing([-e.degradation for e in scenarios])
    prices = column([e.energy_price for e in scenarios])
    prices = prices * growing([e.price_growth for e in scenarios])
    costs = growing([e.operating_cost.growth for e in scenarios])
    closing = column([e.decommissioning - e.residual_value for e in scenarios])
    return Terms(
        discount=(year <= life) * (1 + rate[:, None]) ** -year.astype(float),
        output=output,
        revenue=output * prices,
        energy_cost=output * costs * column([e.operating_cost.per_mwh for e in scenarios]),
        fixed_cost=costs,
        capital=(year == 0) + (year == life) * closing,
        rate=rate,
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
