"""A design's figures, cash flow, payback and sensitivity, and the distribution of its outcome."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from windstudy.analysis.energy import external_wake_loss
from windstudy.analysis.financing import financing_of
from windstudy.arrays import Floats
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser, Built, Designs
from windstudy.economics.cashflow import Project, Terms, irr, payback, rate_count
from windstudy.economics.outcomes import Outcomes
from windstudy.results.base import number
from windstudy.results.money import CashFlow, Distribution, Money, Swing
from windstudy.spec.objectives import HIGHEST_IRR, OBJECTIVES, Objective

_PRICES, _WIND, _RATE = 0.10, 0.05, 0.01  # the tornado's steps


def money_fields(
    appraiser: Appraiser, designs: Designs, built: Built, outcomes: Outcomes
) -> dict[str, Any]:
    terms, weights = appraiser.terms, appraiser.probabilities
    investment = float(outcomes.base_investment[0])
    priced = bool(terms or investment or any(t.price is not None for t in appraiser.study.turbines))
    view, unknown = Valuation(outcomes, appraiser), outcomes.net * np.nan
    figures: dict[str, Any] = {
        "gross_mwh": outcomes.gross,
        "wake_loss_mwh": outcomes.wake_loss,
        "external_wake_loss_mwh": external_wake_loss(appraiser, designs, built),
        "net_mwh": outcomes.net,
        "investment": outcomes.investment if priced else unknown,
    }
    for name, measure in OBJECTIVES.items():
        if name != "aep" and (appraiser.is_financed or not measure.of_equity):
            figures[name] = view.figures(name, view.energy(name)) if terms else unknown
    financed: dict[str, Any] = {}
    winds = {
        sign: appraiser.lasting(appraiser.net_in_wind(designs, 1 + sign * _WIND) * built.delivered)
        for sign in ((-1, 1) if terms else ())
    }
    if appraiser.is_financed:
        ratios, financing = financing_of(view, _tornado(view, winds, of_equity=True))
        figures, financed = figures | ratios, {"debt": view.loan.amount[0], "financing": financing}
    possible, lines = weights > 0, appraiser.costing.expected_lines(built.quantities, weights)
    return {
        "investment": investment if priced else None,
        "by_scenario": {key: tuple(map(number, rows[0])) for key, rows in figures.items()},
        "expected": {
            k: number(rows[0, possible] @ weights[possible]) for k, rows in figures.items()
        },
        "costs": [
            {"group": g, "name": n, "amount": cost} for (g, n), cost in lines.items() if cost
        ],
        "money": _money(view, winds),
        "distribution": _distribution(view, appraiser.study.criterion[0].objective or "aep"),
        **financed,
    }


def _distribution(view: Valuation, objective: Objective) -> Distribution | None:
    measure, (values, chances) = OBJECTIVES[objective], view.fine().split(objective)
    values, chances = measure.sign * values[0, chances > 0], chances[chances > 0]
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        return None
    order, wanted = np.argsort(values, kind="stable"), np.arange(1, 100) / 100
    values, chances = values[order], chances[order]
    loss = min(float(chances[values < 0].sum()), 1.0) if measure.is_money else None
    if measure.missing is not None:
        values[np.isin(values, (measure.missing, HIGHEST_IRR))] = np.nan
    if len(values) > len(view.probabilities):  # draws, each from the middle of its slice
        percentiles = np.interp(wanted, np.cumsum(chances) - chances / 2, values)
    else:
        percentiles = values[np.searchsorted(np.cumsum(chances), wanted - 1e-9)]
    known = tuple(map(number, percentiles))
    return Distribution(objective=objective, percentiles=known, loss_probability=loss)


def _money(view: Valuation, winds: dict[int, Floats]) -> Money | None:
    appraiser, terms = view.appraiser, view.appraiser.terms
    if terms is None:
        return None
    project = appraiser.project(view.outcomes)
    statement = terms.statement(project)
    lines = {
        "energy_mwh": statement.energy,
        "revenue": statement.revenue,
        "operating_cost": statement.operating_cost,
        "capital": statement.capital,
        "net": statement.net,
        "discounted": statement.net * terms.discount,
    }
    expected = {key: appraiser.probabilities @ line[0] for key, line in lines.items()}
    return Money(
        cash_flow=CashFlow(**{key: line.tolist() for key, line in expected.items()}),
        payback=payback(expected["net"]),
        discounted_payback=payback(expected["discounted"]),
        irr_note=_irr_note(statement.net[0]),
        loss_probability=float(view.loss_probability("npv")[0]),
        tornado=_tornado(view, winds, of_equity=False),
        levelised_price=number(terms.break_even["lcoe"] @ view.probabilities),
    )


def _irr_note(flows: Floats) -> str | None:
    def where(count: int) -> str:
        return "" if len(flows) == 1 else f" in {count} of {len(flows)} scenarios"

    notes = []
    if none := int(np.isnan(irr(flows)).sum()):
        notes.append(f"No rate makes the NPV zero{where(none)}, so there is no IRR.")
    counts = [rate_count(row) for row in flows]
    if several := sum(count > 1 for count in counts):
        notes.append(
            f"{'Two' if max(counts) == 2 else 'Several'} rates make the NPV zero{where(several)}, "
            "because late cash flows are negative. The IRR given is the one at which the NPV falls "
            "through zero."
        )
    return " ".join(notes) or None


def _tornado(view: Valuation, winds: dict[int, Floats], of_equity: bool) -> tuple[Swing, ...]:
    """`winds` is the energy in a calmer and in a windier climate. The loan stays as it is."""
    appraiser, project = view.appraiser, view.appraiser.project(view.outcomes)
    terms = appraiser.finance.terms if of_equity else cast(Terms, appraiser.terms)
    price = "Market price" if terms.contract_revenue.any() else "Energy price"
    rate = "Equity rate" if of_equity else "Discount rate"

    def changes(sign: int) -> dict[tuple[str, str], tuple[Terms, Project]]:
        factor, step = 1 + sign * _PRICES, f"{100 * _PRICES:g} %"
        dearer = replace(
            terms, energy_cost=terms.energy_cost * factor, fixed_cost=terms.fixed_cost * factor
        )
        return {
            (price, step): (replace(terms, market_revenue=terms.market_revenue * factor), project),
            ("Wind speed", f"{100 * _WIND:g} %"): (terms, replace(project, energy=winds[sign])),
            ("Investment", step): (terms, replace(project, investment=project.investment * factor)),
            ("Operating cost", step): (dearer, project),
            (rate, f"{100 * _RATE:g} point"): (terms.at_rate(terms.rate + sign * _RATE), project),
        }

    def npv(terms: Terms, project: Project) -> float:
        if of_equity:
            values = replace(appraiser.finance, terms=terms).equity_npv(project, view.loan)
        else:
            values = terms.npv(project)
        return float(values[0] @ view.probabilities)

    lowered, raised = ({key: npv(*case) for key, case in changes(s).items()} for s in (-1, 1))
    return tuple(
        Swing(name=name, step=step, npv_lowered=low, npv_raised=raised[name, step])
        for (name, step), low in lowered.items()
        if low != raised[name, step]
    )
