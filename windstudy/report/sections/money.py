"""The featured design's costs, cash flow and returns."""

from functools import partial
from math import fsum

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Paragraph,
    Row,
    Section,
    Table,
    with_total,
)
from windstudy.report.colours import INK
from windstudy.report.figures.style import legend
from windstudy.report.naming import is_real, of_design, units_of
from windstudy.report.sections import financing
from windstudy.report.units import (
    FINE_PERCENT,
    GIVEN_PERCENT,
    KILOMETRES,
    PERCENT,
    WHOLE_PERCENT,
    YEARS,
    Unit,
)
from windstudy.results.money import CashFlow, Money
from windstudy.results.results import Results
from windstudy.wording import capital, sentence


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or not (results.designs[index].money or results.designs[index].investment):
        return None
    blocks: list[Block | None] = [_cost_table(results, index)]
    if money := results.designs[index].money:
        draw = partial(_draw_cash_flow, flow=money.cash_flow, unit=units_of(results).money)
        caption = f"Expected cash flow before tax, summed year by year{of_design(results, index)}"
        chart = Figure("cash-flow-chart", caption, draw, 2.0)
        if financed := results.designs[index].financing:
            chart = financing.shares_figure(results, index, financed.cash_flow)
        blocks = [
            Paragraph(_opening(results, index)),
            _returns(results, index, money),
            *blocks,
            chart,
        ]
    return Section("money", "Money", blocks)


def _opening(results: Results, index: int) -> str:
    varied = any(
        s.economics and s.economics.model_fields_set & {"discount_rate", "inflation"}
        for s in results.study.scenarios
    )
    derived = varied or is_real(results)
    rate = (FINE_PERCENT if derived else GIVEN_PERCENT).text(results.conditions.real_discount_rate)
    rate = f"each scenario's own rate, {rate} on average" if varied else rate
    terms = "real (net of inflation), " * is_real(results)
    if results.designs[index].financing is None:
        return f"Figures are {terms}before tax and financing, and discounted at {rate}."
    economics = naming.listed_economics(results.study)
    rates = {e.shareholders_rate for e in economics}
    asked = GIVEN_PERCENT.text(rates.pop()) if len(rates) == 1 else "each scenario's own rate"
    if is_real(results):
        text = (
            f"The project's figures are real (net of inflation), and discounted at {rate}. The "
            f"shareholders' are nominal (with inflation), and discounted at {asked}."
        )
    else:
        text = (
            f"The project's figures are discounted at {rate}, and the shareholders' at {asked}. "
            "All are nominal: prices and costs grow only as the study says."
        )
    return text + " The study gives no tax." * (not any(e.tax for e in economics))


def _returns(results: Results, index: int, money: Money) -> Table:
    figures, units = results.designs[index].expected, units_of(results)
    rows = [
        Row(["Investment", figures.investment], unit=units.money),
        Row(["Net present value, NPV", figures.npv], unit=units.money),
        Row(["Internal rate of return, IRR", figures.irr], unit=FINE_PERCENT),
        Row(["Levelised cost of energy, LCOE", figures.lcoe], unit=units.price),
        Row(["Payback", years_or_never(money.payback)], unit=YEARS),
        Row(["Discounted payback", years_or_never(money.discounted_payback)], unit=YEARS),
    ]
    if varies := financing.varies(results):
        rows.append(_chance("Chance of a negative NPV", money.loss_probability))
    note = capital(sentence(money.irr_note)) if money.irr_note else ""
    if financed := results.designs[index].financing:
        basis = "real" if is_real(results) else "nominal"
        rows = [
            Row([f"The project, before tax and financing, {basis}"], "heading"),
            *rows,
            Row(["The shareholders, after tax and financing, nominal"], "heading"),
            Row(["Equity paid in", -financed.cash_flow.equity[0]], unit=units.money),
            Row(["Equity NPV", figures.equity_npv], unit=units.money),
            Row(["Equity IRR", figures.equity_irr], unit=FINE_PERCENT),
            Row(["Break-even level of all prices", financed.break_even_price], unit=PERCENT),
        ]
        if varies:
            rows.append(_chance("Chance of a negative equity NPV", financed.loss_probability))
        note = f"{note} {financed.irr_note or ''}".strip()
    columns = [Column("Measure"), Column("Expected value")]
    return Table("returns", f"Returns{of_design(results, index)}", columns, rows, note)


def _chance(name: str, chance: float) -> Row:
    """The draws behind it are good to half a point."""
    return Row([name, "under 1" if chance < 0.01 else chance], unit=WHOLE_PERCENT)


def years_or_never(years: float | None) -> Cell:
    return "never" if years is None else years


def _cost_table(results: Results, index: int) -> Table:
    design = results.designs[index]
    costs = [cost for cost in design.costs if cost.amount]
    whole = fsum(cost.amount for cost in costs)
    columns = [
        Column("Item"),
        Column("Cost", units_of(results).money),
        Column("Share", PERCENT),
        Column("Per kW", Unit(f"{results.study.currency}/kW")),
    ]
    rows: list[list[Cell]] = [
        [capital(cost.name), cost.amount, cost.amount / whole, cost.amount / design.capacity]
        for cost in costs
    ]
    note = f"The new roads are {KILOMETRES.text(design.road_length)} long." * bool(design.roads)
    money = units_of(results).money
    if money.number(design.investment) != money.number(design.expected.investment):
        own = money.text(design.investment)
        note += f" These are expected costs. At the study's own prices the total is {own}."
    caption = f"Breakdown of the investment{of_design(results, index)}"
    totalled = with_total(columns, rows, [1, 2, 3]) if rows else []
    return Table("costs", caption, columns, totalled, note.strip())


def _draw_cash_flow(ax: Axes, flow: CashFlow, unit: Unit) -> None:
    years = np.arange(len(flow.net))
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.plot(years, np.cumsum(flow.net) / unit.scale, "--", color="C2", label="Undiscounted")
    ax.plot(years, np.cumsum(flow.discounted) / unit.scale, "-", color="C0", label="Discounted")
    npv = fsum(flow.discounted)
    ax.plot(years[-1], npv / unit.scale, "o", color="C0", clip_on=False)
    place = (float(years[-1]), npv / unit.scale)
    ax.annotate(f"NPV\n{unit.number(npv)}", place, (6, 0), textcoords="offset points", va="center")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], nbins=6))
    ax.set(xlabel="Year", ylabel=unit.title("Sum so far"), xlim=(0, years[-1]))
    legend(ax)
