"""Tax, the loan and the shareholders' cash flow, all in nominal money. See docs/finance.md."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.economics.cashflow import Project, Statement, Terms, irr, terms_of
from windstudy.spec.economics import Debt, Economics, Tax
from windstudy.spec.objectives import HIGHEST_IRR

_NO_TAX = Tax.model_construct(rate=0.0, losses="refunded")
_NO_EQUITY = 1e-9  # of the investment


class Loan(NamedTuple):
    """Fixed for each design before the scenario is known."""

    amount: Floats  # [design]
    interest: Floats  # [design, year]
    service: Floats  # [design, year]: interest and principal
    limits: Floats  # [design, limit]: what the investment or gearing allows, and then each cover

    def of(self, designs: slice) -> "Loan":
        return Loan(*(each[designs] for each in self))


class EquityStatement(NamedTuple):
    """By [design, ..., scenario, year]."""

    project: Statement
    borrowed: Floats
    interest: Floats
    principal: Floats
    depreciation: Floats
    losses_carried: Floats  # at the year's end
    tax: Floats  # negative where it is refunded

    @property
    def taxable_profit(self) -> Floats:
        return self.project.operating_profit - self.interest - self.depreciation

    @property
    def equity(self) -> Floats:
        return self.project.net + self.borrowed - self.interest - self.principal - self.tax


@dataclass(frozen=True, eq=False)
class Finance:
    terms: Terms  # nominal, and discounted at the equity rate
    tax_rate: Floats  # [scenario]
    carries_losses: Bools  # [scenario]
    depreciation: Floats  # [scenario, year], over the investment
    debt: Debt | None

    @property
    def break_even(self) -> dict[str, Floats]:
        return {"equity_irr": self.terms.rate}

    def expected_profit(
        self, project: Project, probabilities: Floats, energy_shares: Floats
    ) -> Floats:
        """Revenue less running costs by [case, design, year], as a mean over the scenarios, with
        the energy scaled by `energy_shares[case, design]`."""
        margin, _, fixed, _ = self.terms.per_unit.operating_profit
        by_energy = (project.energy * probabilities) @ margin
        return np.asarray(
            energy_shares[..., None] * by_energy + (project.fixed_cost * probabilities) @ fixed
        )

    def loan(self, investment: Floats, profits: Floats) -> Loan:
        """For `investment[design]`. `profits[case, design, year]` are those of each cover's case,
        or of the expected one where there is no cover."""
        debt = self.debt
        if debt is None:
            nothing = np.zeros(profits.shape[1:])
            return Loan(nothing[:, 0], nothing, nothing, nothing[:, :1])
        shape = self._service_shape(debt, profits[0])
        due = np.where(shape > 0, shape, np.nan)
        limits = [investment * (1.0 if debt.gearing is None else debt.gearing)]
        for cover, profit in zip(debt.cover, profits, strict=False):
            limits.append(np.fmax(np.fmin.reduce(profit / due, axis=1) / cover.dscr, 0))
        amount = np.minimum.reduce(limits) * shape.any(axis=1)
        service = amount[:, None] * shape
        return Loan(amount, service @ self._interest_on_service, service, np.array(limits).T)

    def _service_shape(self, debt: Debt, profit: Floats) -> Floats:
        """The service of each unit of debt, by [design, year]."""
        discount = self.loan_discount
        if debt.repayment == "sculpted":  # a year that makes a loss pays nothing
            paid = np.maximum(profit, 0) * (discount > 0)
            return np.asarray(paid / np.maximum(paid @ discount, 1e-300)[:, None])
        if debt.repayment == "annuity":
            return np.broadcast_to((discount > 0) / discount.sum(), profit.shape)
        owed = 1 - (np.arange(len(discount)) - 1) / debt.years
        return np.broadcast_to((discount > 0) * (1 / debt.years + debt.rate * owed), profit.shape)

    @cached_property
    def loan_discount(self) -> Floats:
        """By year, at the loan's rate, and zero outside its years."""
        year, debt = np.arange(self.depreciation.shape[1], dtype=float), self.debt
        if debt is None:
            return np.zeros_like(year)
        return np.where((year >= 1) & (year <= debt.years), (1 + debt.rate) ** -year, 0.0)

    @cached_property
    def _interest_on_service(self) -> Floats:
        """By [year of the service, year of the interest]. What is owed at any time is the present
        value of the service still to come."""
        rate, year = self.debt.rate if self.debt else 0.0, np.arange(len(self.loan_discount))
        ahead = year[:, None] - year
        return np.asarray(((ahead >= 0) & (year >= 1)) * rate * (1 + rate) ** -(ahead + 1.0))

    def cover(self, profit: Floats, loan: Loan) -> tuple[Floats, Floats]:
        """One design's DSCR by [..., year] and LLCR by [...]. NaN where nothing is due."""
        service, amount = (
            np.where(each[0] > 0, each[0], np.nan) for each in (loan.service, loan.amount)
        )
        return profit / service, profit @ self.loan_discount / amount

    def statement(self, project: Project, loan: Loan) -> EquityStatement:
        before = self.terms.statement(project)
        by_design = (-1, *(1,) * (project.energy.ndim - 1), loan.service.shape[1])
        interest, service = loan.interest.reshape(by_design), loan.service.reshape(by_design)
        borrowed = np.outer(loan.amount, np.arange(by_design[-1]) == 0).reshape(by_design)
        depreciation = project.investment[..., None] * self.depreciation
        profit = before.operating_profit - interest - depreciation
        # Tax is due on each new peak of the cumulative profit, which is zero in year 0.
        so_far = np.cumsum(profit, axis=-1)
        carried = (np.maximum.accumulate(so_far, axis=-1) - so_far) * self.carries_losses[:, None]
        tax = self.tax_rate[:, None] * np.diff(so_far + carried, axis=-1, prepend=0)
        lines = borrowed, interest, service - interest, depreciation, carried, tax
        return EquityStatement(before, *lines)

    def equity_irr(self, project: Project, loan: Loan) -> Floats:
        """NaN where no rate repays the equity, and infinite where it gains on next to no outlay."""
        flows = self.statement(project, loan).equity
        pays_in = -flows[..., 0] > _NO_EQUITY * project.investment
        rates, gains = irr(flows), (flows * self.terms.discount).sum(axis=-1) > 0
        usable = pays_in & (rates <= HIGHEST_IRR)
        return np.where(usable, rates, np.where(gains, np.inf, np.nan))

    def equity_npv(self, project: Project, loan: Loan) -> Floats:
        """The present value of the statement's `equity`, found without writing out its years."""
        by_design = (len(loan.amount), *(1,) * (project.energy.ndim - 2), -1)
        discount = self.terms.discount.T
        borrowing = loan.amount[:, None] - loan.service @ discount
        if not self.carries_losses.any():
            borrowing += self.tax_rate * (loan.interest @ discount)
            return np.asarray(project.times(self._after_tax) + borrowing.reshape(by_design))
        from windstudy.economics.carried_losses import present_tax  # numba is slow to import

        shape = np.broadcast_shapes(project.energy.shape, project.investment.shape)
        figures = np.empty((4, *shape))
        figures[0], figures[1], figures[2], figures[3] = project.figures
        tax = present_tax(
            figures.reshape(4, len(loan.amount), -1, shape[-1]),
            self._cumulative_profit,
            np.cumsum(loan.interest, axis=1),
            self._tax_weights,
            self.carries_losses,
        )
        return np.asarray(
            self.terms.npv(project) + borrowing.reshape(by_design) - tax.reshape(shape)
        )

    @cached_property
    def _profit(self) -> Floats:
        """Taxable profit before interest, by [figure, scenario, year], as `Terms.per_unit`."""
        profit = self.terms.per_unit.operating_profit
        profit[1] -= self.depreciation
        return profit

    @cached_property
    def _after_tax(self) -> Floats:
        flows = self.terms.per_unit.net - self.tax_rate[:, None] * self._profit
        return np.asarray((flows * self.terms.discount).sum(axis=-1))

    @cached_property
    def _cumulative_profit(self) -> Floats:
        return np.cumsum(self._profit, axis=-1)

    @cached_property
    def _tax_weights(self) -> Floats:
        """What each unit of profit taxed up to a year adds to the tax's present value."""
        return -self.tax_rate[:, None] * np.diff(self.terms.discount, axis=1, append=0)


def finance_of(scenarios: Sequence[Economics]) -> Finance:
    terms, taxes = terms_of(scenarios, for_equity=True), [e.tax or _NO_TAX for e in scenarios]
    year = np.arange(terms.discount.shape[1])
    written_off = [  # whatever is left goes in the life's last year
        np.where(year < e.lifetime, np.minimum(year / (tax.depreciation_years or e.lifetime), 1), 1)
        for e, tax in zip(scenarios, taxes, strict=True)
    ]
    return Finance(
        terms=terms,
        tax_rate=np.array([tax.rate for tax in taxes]),
        carries_losses=np.array([e.carries_losses for e in scenarios]),
        depreciation=np.diff(written_off, axis=1, prepend=0),
        debt=scenarios[0].debt,
    )
