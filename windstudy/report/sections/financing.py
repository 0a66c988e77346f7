"""The featured design after tax and financing, and the lender's page."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import isclose

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    KeyFigure,
    KeyFigures,
    Paragraph,
    Row,
    Section,
    Table,
)
from windstudy.report.colours import INK
from windstudy.report.figures.style import brand, legend
from windstudy.report.naming import exceedance_name, of_design, units_of
from windstudy.report.sections.cash_flow import yearly_unit
from windstudy.report.sections.outcomes import scenario_table
from windstudy.report.units import (
    FINE_PERCENT,
    GIVEN_PERCENT,
    PERCENT,
    WHOLE_PERCENT,
    YEAR,
    Number,
    Unit,
    chance_text,
)
from windstudy.results.design import Design
from windstudy.results.money import CoverCase, EquityCashFlow, Financing, Lending, LoanLimit
from windstudy.results.results import Results
from windstudy.spec.economics import Debt
from windstudy.wording import capital, counted

RATIO = Unit(digits=2)
_REPAID = {
    "annuity": "as an annuity",
    "equal_principal": "in equal parts",
    "sculpted": "in step with the operating profit (sculpted)",
}


def summary(results: Results, design: Design) -> str:
    """For the first page."""
    financing, money = design.financing, units_of(results).money
    if financing is None:
        return ""
    figures, lending = design.expected, financing.lending
    paid = money.text(-financing.cash_flow.equity[0])
    loan = f"With a loan of {money.text(design.debt)}, the" if design.debt else "The"
    rate = f" and a return of {FINE_PERCENT.text(figures.equity_irr)}" * (
        figures.equity_irr is not None
    )
    text = (
        f"{loan} shareholders pay in {paid}. After tax and financing they can expect an equity NPV "
        f"of {money.text(figures.equity_npv)}{rate}."
    )
    if lending and lending.shortfall_probability is not None and varies(results):
        chance = chance_text(lending.shortfall_probability)
        text += f" The chance that some year's cash does not cover the debt service is {chance}."
    return text


def varies(results: Results) -> bool:
    study = results.study
    return len(results.scenarios) > 1 or bool(study.uncertainty or study.wind.record)


def by_scenario(results: Results, index: int) -> Table | None:
    design, money = results.designs[index], units_of(results).money
    if len(results.scenarios) < 2 or design.financing is None:
        return None
    columns = {
        "equity_npv": Column("Equity NPV", money),
        "equity_irr": Column("Equity IRR", FINE_PERCENT),
    }
    if design.debt:
        columns |= {"min_dscr": Column("Least DSCR", RATIO), "llcr": Column("LLCR", RATIO)}
    caption = "Returns to equity in each scenario, nominal"
    table = scenario_table(results, index, "equity-by-scenario", caption, columns)
    lasting = "A measured year counts here for as much of it as lasts over the project's life."
    return replace(table, note=lasting * ((results.conditions.persistence or 1) < 1))


def shares_figure(results: Results, index: int, flow: EquityCashFlow) -> Figure:
    draw = partial(_draw_shares, flow=flow, unit=yearly_unit(results, flow.revenue))
    caption = f"Who gets the expected operating profit{of_design(results, index)}"
    return Figure("equity-chart", caption, draw, 2.0)


def _draw_shares(ax: Axes, flow: EquityCashFlow, unit: Unit) -> None:
    years = np.arange(1, len(flow.equity))
    parts = (
        ("Interest", flow.interest, "C2", ""),
        ("Principal", flow.principal, brand(0.7), ""),
        ("Tax", flow.tax, "C1", "////"),
        ("Shareholders", np.add(flow.equity, flow.capital), "C0", ""),
    )
    above, below = np.zeros(len(years)), np.zeros(len(years))
    for label, amounts, colour, hatch in parts:
        heights = np.array(amounts)[1:] / unit.scale
        if np.abs(heights).max() > 1e-9:
            bottom = np.where(heights >= 0, above, below)
            ax.bar(years, heights, 0.75, bottom, color=colour, hatch=hatch, label=label)
            above, below = above + heights.clip(0), below + heights.clip(max=0)
    ax.axhline(0, color=INK, linewidth=0.6)
    _by_year(ax, unit.title("Nominal"), len(years))


def _by_year(ax: Axes, label: str, last: int) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], nbins=6))
    ax.set(xlabel="Year", ylabel=label, xlim=(0.4, last + 0.6))
    legend(ax)


def lender_section(results: Results) -> Section | None:
    index, economics = naming.featured(results), results.study.economics
    if index is None or economics is None or (debt := economics.debt) is None:
        return None
    design, whose = results.designs[index], of_design(results, index)
    if (financing := design.financing) is None or (lending := financing.lending) is None:
        return None
    money = units_of(results).money
    blocks: list[Block | None] = [Paragraph(_loan_in_words(results, design, debt, lending))]
    if lending.cover:
        expected = lending.cover[0]
        figures = [
            KeyFigure("Loan", design.debt, money),
            KeyFigure("Gearing", (design.debt or 0) / (design.investment or 1), PERCENT),
            KeyFigure("Least DSCR, expected case", expected.min_dscr, RATIO),
            KeyFigure("LLCR, expected case", expected.llcr, RATIO),
        ]
        if (chance := lending.shortfall_probability) and chance >= 0.01 and varies(results):
            figures.append(KeyFigure("Chance of a DSCR below 1", chance, WHOLE_PERCENT))
        blocks.append(KeyFigures(figures))
    blocks += [
        Paragraph(" ".join([*_lender_risks(results, lending), _break_even(results, financing)])),
        _sources_and_uses(results, index),
        _limits(results, index, debt, lending),
    ]
    if lending.cover:
        cases = _named(lending.cover)
        draw = partial(_draw_cover, cases=cases, years=debt.years)
        blocks += [
            Heading("Cover"),
            Figure("cover-chart", f"Debt service cover ratio by year{whose}", draw, 2.3),
            _cover_table(results, index, financing.cash_flow, debt, cases),
        ]
    return Section("lender", "For the lender", blocks)


def _limit_name(limit: LoanLimit, debt: Debt) -> str:
    if limit.cover is not None:
        cover = debt.cover[limit.cover]
        case = (
            f"at the {exceedance_name(cover.energy, cover.years)}"
            if cover.energy
            else "in the expected case"
        )
        return f"a DSCR of {RATIO.fitting([cover.dscr]).number(cover.dscr)} {case}"
    if limit.kind == "gearing":
        return f"a gearing of {GIVEN_PERCENT.text(debt.gearing)}"
    return "the whole investment" if limit.kind == "investment" else "the operating profit"


def _binding(lending: Lending) -> LoanLimit:
    return min(lending.limits, key=lambda limit: limit.amount)


def _loan_in_words(results: Results, design: Design, debt: Debt, lending: Lending) -> str:
    limit = _limit_name(_binding(lending), debt)
    if not design.debt:
        return f"The project can carry no debt: {limit} allows none. The shareholders pay for all."
    return (
        f"The loan is {units_of(results).money.text(design.debt)}, which is what {limit} allows. "
        f"It bears {GIVEN_PERCENT.text(debt.rate)} interest, and is repaid over "
        f"{counted(debt.years, 'year')} {_REPAID[debt.repayment]}. It is fixed before the wind and "
        "the prices are known. Money in this chapter is nominal."
    )


def _lender_risks(results: Results, lending: Lending) -> Iterator[str]:
    if lending.shortfall_probability is None:
        return
    drawn = results.study.uncertainty or results.study.wind.record
    if varies(results):
        chance = chance_text(lending.shortfall_probability)
        yield f"The chance that cover falls below 1 in some year is {chance}."
    if drawn:
        yield "It counts the scenarios, the lasting uncertainties and each year's own wind."
    else:
        only = "It counts only the scenarios, and" if varies(results) else "The cover here"
        yield f"{only} allows for no error in the energy and no calm year."
    if lending.shortfall_probability:
        yield "There is no reserve account, so the shareholders make good any shortfall."


def _break_even(results: Results, financing: Financing) -> str:
    if (factor := financing.break_even_price) is None:
        return "No level of prices makes the expected equity NPV zero."
    economics = naming.listed_economics(results.study)
    text = f"The shareholders break even with all prices at {PERCENT.text(factor)} of the study's"
    prices = {(e.first_price, e.contract and e.contract.price) for e in economics}
    if len(prices) == 1:
        (market, agreed), unit = prices.pop(), units_of(results).price
        text += f": {unit.text(factor * market)} on the market"
        text += f" and {unit.text(factor * agreed)} under the contract" if agreed else ""
        text += " in the first year"
    debt = economics[0].debt
    return f"{text}." + " The loan is sized again at those prices." * bool(debt and debt.cover)


def _sources_and_uses(results: Results, index: int) -> Table:
    """Expected costs, since those are what the shareholders pay beyond the fixed loan."""
    design = results.designs[index]
    whole, debt = design.expected.investment or 0.0, design.debt or 0.0
    uses = naming.cost_by_group(design)
    rows = []
    for side, lines in (("Sources", {"Loan": debt, "Equity": whole - debt}), ("Uses", uses)):
        rows.append(Row([side], "heading"))
        rows += [
            Row([name, amount, amount / (whole or 1)]) for name, amount in lines.items() if amount
        ]
        rows.append(Row([f"All {side.lower()}", whole, 1.0], "subtotal"))
    columns = [Column("Item"), Column("Amount", units_of(results).money), Column("Share", PERCENT)]
    note = "Fees, interest during construction and reserves count only if the study lists them."
    return Table(
        "sources-and-uses", f"Sources and uses{of_design(results, index)}", columns, rows, note
    )


def _limits(results: Results, index: int, debt: Debt, lending: Lending) -> Table:
    binding = _binding(lending)
    rows: list[list[Cell]] = [
        [
            capital(_limit_name(limit, debt)),
            Number(limit.amount, strong=limit is binding),
            "binds" * (limit is binding),
        ]
        for limit in lending.limits
    ]
    columns = [Column("Limit"), Column("Largest loan", units_of(results).money), Column("")]
    caption = f"Limits on the loan{of_design(results, index)}"
    return Table("loan-limits", caption, columns, rows, printed=len(rows) > 1)


def _named(cases: Sequence[CoverCase]) -> dict[str, CoverCase]:
    """The first is the expected case. It stands for a P50 that cannot be told from it."""
    mean, levels = cases[0], cases[1:]
    same = [
        c for c in levels if c.energy == "p50" and isclose(c.net_mwh, mean.net_mwh, rel_tol=5e-4)
    ]
    others = {exceedance_name(str(c.energy), c.years): c for c in levels if c not in same}
    return {"Expected, P50" if same else "Expected": mean} | others


def _cover_table(
    results: Results, index: int, flow: EquityCashFlow, debt: Debt, named: Mapping[str, CoverCase]
) -> Table:
    money, energy = yearly_unit(results, flow.revenue), units_of(results).energy
    owed, cases = flow.borrowed[0] - np.cumsum(flow.principal), named.values()
    profit = np.subtract(flow.revenue, flow.operating_cost).tolist()
    lines = [profit, flow.interest, flow.principal, owed.round(4).tolist()]
    lines += [case.dscr for case in cases]
    rows = [Row([year, *(line[year] for line in lines)]) for year in range(1, debt.years + 1)]
    rows.append(Row(["Least", *[""] * 4, *(case.min_dscr for case in cases)], "total"))
    rows.append(Row(["LLCR", *[""] * 4, *(case.llcr for case in cases)], "total"))
    columns = [Column("Year", YEAR), Column("Operating profit", money, "Expected")]
    columns += [Column(title, money, "Loan") for title in ("Interest", "Principal", "Still owed")]
    columns += [Column(name, RATIO, "DSCR") for name in named]
    levels = ", ".join(f"{energy.text(case.net_mwh)} ({name})" for name, case in named.items())
    note = (
        "The debt service cover ratio (DSCR) is a year's revenue less operating cost, before tax, "
        "over its interest and principal. The loan life cover ratio (LLCR) is that profit's "
        "present value until the loan ends, at the loan's rate, over the loan. Each case has "
        f"expected prices and costs, and this first-year energy: {levels}."
    )
    caption = f"Repayment and cover by year, nominal{of_design(results, index)}"
    return Table("cover", caption, columns, rows, note, whole=len(rows) <= 32)


def _draw_cover(ax: Axes, cases: Mapping[str, CoverCase], years: int) -> None:
    for name, case in list(cases.items())[:6]:
        ratios = np.array(case.dscr[1 : years + 1], dtype=float)
        ax.plot(np.arange(1, years + 1), ratios, marker="o" * (years == 1), label=name)
    ax.axhline(1, color=INK, linewidth=0.8)
    ax.margins(y=0.12)
    _by_year(ax, "DSCR", years)
