"""The featured design's expected cash flow by year, before and after tax and financing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from math import fsum

import numpy as np

from windstudy.arrays import Floats
from windstudy.report import naming
from windstudy.report.blocks import Cell, Column, Row, Section, Table
from windstudy.report.document import ROUNDED
from windstudy.report.naming import is_real, of_design, units_of
from windstudy.report.units import YEAR, Unit
from windstudy.results.money import CashFlow, EquityCashFlow
from windstudy.results.results import Results


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or (money := results.designs[index].money) is None:
        return None
    tables = [_before_tax(results, index, money.cash_flow)]
    if financing := results.designs[index].financing:
        tables += _after_tax(results, index, financing.cash_flow)
    return Section("cash-flows", "Cash flow", tables)


def yearly_unit(results: Results, revenue: Sequence[float]) -> Unit:
    """A small farm's year would have only two digits."""
    money = units_of(results).money
    return money.finer(money.scale > 1) if max(revenue) < money.scale else money


def _before_tax(results: Results, index: int, flow: CashFlow) -> Table:
    units, money = units_of(results), yearly_unit(results, flow.revenue)
    whose = of_design(results, index)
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
    basis = ", real" if is_real(results) else ", nominal" * bool(results.designs[index].financing)
    note = "Capital is the investment and, in the last year, residual value less decommissioning."
    return Table(
        "cash-flow",
        f"Expected cash flow before tax and financing{basis}{whose}",
        [*columns, *(Column(title, money) for title in titles)],
        rows,
        f"{note * any(flow.capital[1:])} {ROUNDED}".strip(),
        whole=len(rows) <= 32,
    )


def _after_tax(results: Results, index: int, flow: EquityCashFlow) -> Iterator[Table]:
    line = {key: np.array(amounts) for key, amounts in flow}
    revenue = line["contract_revenue"] + line["market_revenue"]
    profit = revenue - line["operating_cost"]
    cash = {
        "Revenue": revenue,
        "Operating cost": -line["operating_cost"],
        "Capital": -line["capital"],
        "Loan and principal": line["borrowed"] - line["principal"],
        "Interest": -line["interest"],
        "Tax": -line["tax"],
        "Cash to equity": line["equity"],
        "Present value": line["discounted"],
    }
    tax = {
        "Contract revenue": line["contract_revenue"],
        "Market revenue": line["market_revenue"],
        "Operating profit": profit,
        "Interest": -line["interest"],
        "Depreciation": -line["depreciation"],
        "Taxable profit": profit - line["interest"] - line["depreciation"],
        "Losses carried forward": line["losses_carried"],
        "Tax paid": line["tax"],
    }
    unit, whose = yearly_unit(results, flow.revenue), of_design(results, index)

    def table(key: str, caption: str, lines: dict[str, Floats]) -> Table:
        used = {
            title: amounts.round(6).tolist() for title, amounts in lines.items() if amounts.any()
        }
        rows = [[y, *(a[y] or "" for a in used.values())] for y in range(len(revenue))]
        columns = [Column("Year", YEAR), *(Column(title, unit) for title in used)]
        return Table(key, f"{caption}, nominal{whose}", columns, rows, whole=len(rows) <= 32)

    whole = table("equity-cash-flow", "Expected cash flow to equity", cash)
    total = Row(["NPV", *[""] * (len(whole.columns) - 2), fsum(flow.discounted)], "total")
    note = f"The workbook has the whole statement, with its tax and its formulas. {ROUNDED}"
    yield replace(whole, rows=[*whole.rows, total], note=note)
    yield replace(table("tax", "Expected revenue and tax", tax), printed=False)
