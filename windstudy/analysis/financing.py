"""A design as its lender and its shareholders see it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.valuation import Valuation
from windstudy.economics.cashflow import Project, rate_count
from windstudy.economics.finance import EquityStatement
from windstudy.results.base import number
from windstudy.results.money import (
    Case,
    CoverCase,
    EquityCashFlow,
    Financing,
    Lending,
    LoanLimit,
    Swing,
)

_DRAWS = 50_000  # the chance's standard error is then at most 0.23 points
_HIGHEST_PRICES = 1000.0  # times the study's, past which no break-even is looked for


def financing_of(view: Valuation, swings: tuple[Swing, ...]) -> tuple[dict[str, Floats], Financing]:
    """Of one design: its cover ratios by [design, scenario], and the rest."""
    appraiser, finance = view.appraiser, view.appraiser.finance
    weights, project = appraiser.probabilities, appraiser.project(view.outcomes)
    statement = finance.statement(project, view.loan)
    dscr, llcr = finance.cover(statement.project.operating_profit, view.loan)
    before = statement.project
    lines = {
        **before._asdict(),
        **{key: line for key, line in statement._asdict().items() if key != "project"},
        "equity": statement.equity,
        "discounted": statement.equity * finance.terms.discount,
    }
    shape = statement.equity.shape
    expected = {
        k: (weights @ np.broadcast_to(line, shape)[0]).tolist() for k, line in lines.items()
    }
    return {"min_dscr": np.fmin.reduce(dscr, axis=-1), "llcr": llcr}, Financing(
        cash_flow=EquityCashFlow(**expected),
        loss_probability=float(view.loss_probability("equity_npv")[0]),
        tornado=swings,
        break_even_price=_break_even_price(view, project),
        irr_note=" ".join(_irr_notes(view, statement)) or None,
        lending=_lending(view, project, dscr[0]) if finance.debt else None,
        cases=tuple(_cases(view, project)),
    )


def _irr_notes(view: Valuation, statement: EquityStatement) -> Iterator[str]:
    rates = view.figures("equity_irr", view.energy("equity_irr"))[0]
    flows, possible = statement.equity[0], view.probabilities > 0
    unpaid = flows[:, 0] > -1e-9 * view.outcomes.investment[0]
    several = np.array([rate_count(row) > 1 for row in flows]) & np.isfinite(rates)
    for holds, text in (
        (
            np.isinf(rates) | unpaid,
            "The shareholders pay in next to nothing{}, so there is no equity IRR.",
        ),
        (
            np.isnan(rates) & ~unpaid,
            "No rate of return repays the shareholders{}, so there is no equity IRR.",
        ),
        (several, "More than one rate makes the equity NPV zero{}. The equity IRR is the highest."),
    ):
        if count := int((holds & possible).sum()):
            yield text.format(f" in {count} of {len(rates)} scenarios" * (len(rates) > 1))


def _break_even_price(view: Valuation, project: Project) -> float | None:
    """The loan is sized again at each price, as it would be if the study gave that price."""
    from scipy.optimize import brentq

    appraiser, outcomes = view.appraiser, view.outcomes
    shares = appraiser.cover_shares(outcomes)

    def npv(factor: float) -> float:
        finance = replace(appraiser.finance, terms=appraiser.finance.terms.with_prices(factor))
        profits = finance.expected_profit(project, view.probabilities, shares)
        flows = finance.statement(project, finance.loan(outcomes.base_investment, profits)).equity
        return float((flows[0] * finance.terms.discount).sum(axis=1) @ view.probabilities)

    low, high = (0.0, 1.0) if npv(1) > 0 else (1.0, _HIGHEST_PRICES)
    return float(brentq(npv, low, high, xtol=1e-10)) if npv(low) <= 0 < npv(high) else None


def _lending(view: Valuation, project: Project, dscr: Floats) -> Lending:
    debt, loan = view.appraiser.finance.debt, view.loan
    assert debt is not None
    allowed = loan.limits[0].tolist()
    limits = [
        LoanLimit(kind="investment" if debt.gearing is None else "gearing", amount=allowed[0])
    ]
    limits += [LoanLimit(kind="cover", cover=i, amount=a) for i, a in enumerate(allowed[1:])]
    if loan.amount[0] < min(allowed):
        limits.append(LoanLimit(kind="profit", amount=0.0))
    lent = bool(loan.amount[0] > 0)
    return Lending(
        limits=tuple(limits),
        cover=tuple(_cover_cases(view, project)) if lent else (),
        shortfall_probability=_shortfall_probability(view, project, dscr) if lent else None,
    )


def _cover_cases(view: Valuation, project: Project) -> Iterator[CoverCase]:
    """Those that lenders ask for, and the study's own."""
    appraiser, finance = view.appraiser, view.appraiser.finance
    decade = min(10, int(appraiser.lifetimes.min()))
    net, uncertainty = view.outcomes.net[0], appraiser.uncertainty
    varies = np.ptp(net) > 1e-9 * net.max() or (uncertainty and not uncertainty.is_empty)
    usual = [("p50", decade), ("p90", decade), ("p99", 1)] if varies else []
    own = [(cover.energy, cover.years) for cover in appraiser.covers if cover.energy]
    energy = float(project.energy[0] @ view.probabilities)
    for level, years in dict.fromkeys([(None, 1), *usual, *own]):
        share = appraiser.energy_share(view.outcomes, level, years)
        profit = finance.expected_profit(project, view.probabilities, share[None])[0, 0]
        dscr, llcr = finance.cover(profit, view.loan)
        yield CoverCase(
            energy=level,
            years=years if level else None,
            net_mwh=energy * share[0],
            dscr=tuple(map(number, dscr)),
            min_dscr=float(np.nanmin(dscr)),
            llcr=float(llcr),
        )


def _shortfall_probability(view: Valuation, project: Project, dscr: Floats) -> float:
    """Of a DSCR below 1 in some year. Every design meets the same draws."""
    appraiser, terms, service = view.appraiser, view.appraiser.finance.terms, view.loan.service[0]
    short = 1 - 1e-9  # a loan that is sized to a cover of 1 meets it
    if appraiser.uncertainty is None:
        return min(float((dscr < short).any(axis=1) @ view.probabilities), 1.0)
    rng, due = np.random.default_rng(appraiser.study.seed), np.flatnonzero(service > 0)
    net, sensitivity = view.outcomes.net[0], appraiser.sensitivity_in(view.outcomes)[0]
    scenario, energy = appraiser.uncertainty.draws(rng, _DRAWS, int(due[-1]), net, sensitivity)
    spread = np.sqrt(np.log1p(appraiser.money_sigmas[0] ** 2))
    price = rng.lognormal(-(spread**2) / 2, spread, (_DRAWS, 1))
    margin, _, fixed, market = terms.per_unit.operating_profit[:, :, due]
    by_mwh = margin[scenario] + (price - 1) * market[scenario]
    profit = energy[:, due - 1] * by_mwh + (project.fixed_cost[0, :, None] * fixed)[scenario]
    return float((profit < short * service[due]).any(axis=1).mean())


def _cases(view: Valuation, project: Project) -> Iterator[Case]:
    """Scenarios with the same economics, taken together."""
    scenarios, study = view.appraiser.scenarios, view.appraiser.study
    economics = [study.economics_in(listed) for listed in study.listed]
    firsts = np.array([economics.index(each) for each in economics])
    case_of = firsts[[scenario.group for scenario in scenarios]]
    equity_npv = view.values("equity_npv")
    for first in np.unique(case_of[view.probabilities > 0]).tolist():
        weights = view.probabilities * (case_of == first)
        arrays = project.energy, project.investment, project.fixed_cost, equity_npv
        energy, investment, fixed_cost, npv = (each[0] @ weights / weights.sum() for each in arrays)
        yield Case(
            listed=tuple(np.flatnonzero(firsts == first).tolist()),
            probability=weights.sum(),
            net_mwh=energy,
            investment=investment,
            fixed_cost=fixed_cost,
            equity_npv=npv,
        )
