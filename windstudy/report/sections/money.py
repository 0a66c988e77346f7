"""The featured design's costs, cash flow and returns."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate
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
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    with_total,
)
from windstudy.report.colours import INK
from windstudy.report.document import ROUNDED
from windstudy.report.figures.style import legend
from windstudy.report.naming import is_real, of_design, units_of
from windstudy.report.text import capital, sentence
from windstudy.report.units import FINE_PERCENT, KILOMETRES, PERCENT, YEAR, YEARS, Unit
from windstudy.results.money import CashFlow, Money
from windstudy.results.results import Results


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or not (results.designs[index].money or results.designs[index].investment):
        return None
    blocks: list[Block | None] = [_cost_table(results, index)]
    if money := results.designs[index].money:
        blocks = [
            Paragraph(_opening(results)),
            _returns(results, index, money),
            Heading("Investment"),
            *blocks,
            Heading("Cash flow"),
            *_cash_flow(results, index, money.cash_flow),
        ]
    return Section("money", "Money", blocks)


def _opening(results: Results) -> str:
    rate = FINE_PERCENT.text(results.conditions.real_discount_rate)
    varied = any(
        s.economics and s.economics.model_fields_set & {"discount_rate", "inflation"}
        for s in results.study.scenarios
    )
    rate = f"each scenario's own rate, {rate} on average" if varied else rate
    terms = "real (net of inflation), " * is_real(results)
    return f"Figures are {terms}before tax and financing, and discounted at {rate}."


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
    if len(results.scenarios) > 1 or results.study.uncertainty:
        rows.append(Row(["Chance of a negative NPV", money.loss_probability], unit=PERCENT))
    note = capital(sentence(money.irr_note)) if money.irr_note else ""
    columns = [Column("Measure"), Column("Expected value")]
    return Table("returns", f"Returns{of_design(results, index)}", columns, rows, note)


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


def _cash_flow(results: Results, index: int, flow: CashFlow) -> Iterator[Block]:
    units = units_of(results)
    money, whose = units.money, of_design(results, index)
    draw = partial(_draw_cash_flow, flow=flow, unit=money)
    yield Figure("cash-flow-chart", f"Expected cash flow, summed year by year{whose}", draw, 2.4)
    if max(flow.revenue) < money.scale:  # a small farm's year would have only two digits
        money = money.finer(money.scale > 1)
    running = list(accumulate(flow.discounted))
    lines = {"Revenue": flow.revenue, "Operating cost": [-cost for cost in flow.operating_cost]}
    lines = {title: amounts for title, amounts in lines.items() if any(amounts)}
    lines["Capital"] = [-cost for cost in flow.capital]
    rows = []
    for year, parts in enumerate(zip(*lines.values(), strict=True)):
        cells: list[Cell] = [part or "" for part in parts]
        cells += [flow.net[year], flow.discounted[year], running[year]]
        rows.append(Row([year, flow.energy_mwh[year] or "", *cells]))
    rows.append(Row(["NPV", *[""] * (len(lines) + 2), running[-1]], "total"))
    titles = (*lines, "Net cash flow", "Present value", "Running sum")
    columns = [Column("Year", YEAR), Column("Net energy", units.energy)]
    note = "Capital is the investment and, in the last year, residual value less decommissioning."
    yield Table(
        "cash-flow",
        f"Expected cash flow{whose}",
        [*columns, *(Column(title, money) for title in titles)],
        rows,
        f"{note * any(flow.capital[1:])} {ROUNDED}".strip(),
        whole=len(rows) <= 32,
    )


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
    ax.set(xlabel="Year", ylabel=unit.title("Cumulative cash flow"), xlim=(0, years[-1]))
    legend(ax)
