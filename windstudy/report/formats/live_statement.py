"""The workbook's statements by year, as formulas that an analyst can follow and change.

Each formula is stored with the value that windstudy's own statement gives, for programs that do
not calculate. A test works the formulas out, and holds the two equal.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from windstudy.economics.cashflow import Project, curve_prices, terms_of
from windstudy.economics.finance import Loan, finance_of
from windstudy.report import naming
from windstudy.results.money import Case, EquityCashFlow
from windstudy.results.results import Results
from windstudy.spec.economics import Contract, Economics, Tax
from windstudy.spec.objectives import HIGHEST_IRR
from windstudy.wording import listed

_MOST_SHEETS = 12
_MONEY, _PRICE, _RATIO, _SHARE, _WHOLE = "#,##0", "#,##0.00", "0.000", "0.00%", "0"
_FIRST_ROW = 3
_REFERENCE = re.compile(r"\[([a-z_]+)([<:0]?)\]")


class Line(NamedTuple):
    """One cell, or a row by year. With no formula it is an input, and with no name a heading.

    In a formula, [a] is the line `a` in the same year, [a<] in the year before, [a0] in year 0 and
    [a:] in all years.
    """

    label: str
    name: str = ""
    values: ArrayLike = ()
    digits: str = _MONEY
    formula: str = ""
    in_year_0: str = "0"  # the formula there, for a row that looks at the year before


class LiveStatement(NamedTuple):
    name: str
    caption: str
    note: str
    lines: list[Line]


def statements(results: Results) -> Iterator[LiveStatement]:
    """Of the featured design: one for each set of economics, the likeliest first."""
    index, study = naming.featured(results), results.study
    financing = None if index is None else results.designs[index].financing
    if index is None or financing is None:
        return
    cases = sorted(financing.cases, key=lambda case: -case.probability)[:_MOST_SHEETS]
    for number, case in enumerate(cases, 1):
        economics = study.economics_in(study.listed[case.listed[0]])
        assert economics is not None
        caption = (
            f"Statement by year, in nominal {study.currency}{naming.of_design(results, index)}"
        )
        if len(financing.cases) > 1:
            caption += f": {listed((str(study.listed[i].name) for i in case.listed), 4)}"
        note = (
            "Blue cells are inputs. The design and the loan stay as they are when you change one."
        )
        if len(results.scenarios) > len(financing.cases):
            note += (
                " The energy is the mean of several scenarios. With losses carried, tax is not "
                f"linear in it, so their own mean equity NPV differs: {case.equity_npv:,.0f}."
            ) * economics.carries_losses
        lines = list(_lines(economics, case, financing.cash_flow))
        yield LiveStatement("statement" + f"-{number}" * (number > 1), caption, note, lines)


def _lines(economics: Economics, case: Case, flow: EquityCashFlow) -> Iterator[Line]:
    year, debt = np.arange(economics.lifetime + 1), economics.debt
    contract = economics.contract or Contract.model_construct(price=0.0, share=0.0)
    tax = economics.tax or Tax.model_construct(rate=0.0)
    finance = finance_of([economics])
    project = Project(*np.array([case.net_mwh, case.investment, case.fixed_cost])[:, None, None])
    interest, principal = (np.array(line[: len(year)]) for line in (flow.interest, flow.principal))
    amount, service = flow.borrowed[0], interest + principal
    loan = Loan(np.array([amount]), interest[None], service[None], np.empty((1, 0)))
    after = finance.statement(project, loan)
    before = after.project
    curve = curve_prices(economics, year)
    index = (1 + (economics.inflation or 0)) ** year
    dscr, llcr = finance.cover(before.operating_profit, loan)
    has_curve = isinstance(economics.energy_price, dict)

    yield Line("Inputs")
    yield Line("Net energy in year 1 (MWh)", "mwh", case.net_mwh)
    yield Line("Degradation", "degradation", economics.degradation, _SHARE)
    if not has_curve:
        yield Line("Market price in year 1, per MWh", "base_price", curve[1], _PRICE)
    yield Line("Growth of the market price", "price_growth", economics.price_growth, _SHARE)
    yield Line("Contract price in year 1, per MWh", "agreed", contract.price, _PRICE)
    yield Line("Growth of the contract price", "agreed_growth", contract.growth, _SHARE)
    yield Line("Contracted share", "share", contract.share, _SHARE)
    yield Line("Years of the contract", "term", contract.years or economics.lifetime, _WHOLE)
    yield Line("Factor on all prices", "factor", 1.0, _SHARE)
    yield Line("Inflation", "inflation", economics.inflation or 0.0, _SHARE)
    yield Line("Fixed operating cost in year 1", "fixed", case.fixed_cost)
    yield Line("Operating cost per MWh", "per_mwh", economics.operating_cost.per_mwh, _PRICE)
    yield Line(
        "Growth of the operating cost", "cost_growth", economics.operating_cost.growth, _SHARE
    )
    yield Line("Investment", "investment", case.investment)
    closing = economics.decommissioning - economics.residual_value
    yield Line("Decommissioning less residual value", "closing", closing, _SHARE)
    yield Line("Tax rate", "tax_rate", tax.rate, _SHARE)
    yield Line(
        "Years of depreciation", "write_off", tax.depreciation_years or economics.lifetime, _WHOLE
    )
    yield Line(
        "Losses are carried (1) or refunded (0)", "carries", int(economics.carries_losses), _WHOLE
    )
    yield Line("Loan", "loan", amount)
    yield Line("Interest rate", "rate", debt.rate if debt else 0.0, _SHARE)
    yield Line("Years of the loan", "tenor", debt.years if debt else economics.lifetime, _WHOLE)
    yield Line("Discount rate, nominal", "discount_rate", economics.discount_rate, _SHARE)
    yield Line("Equity rate", "equity_rate", finance.terms.rate[0], _SHARE)

    yield Line("Results")
    npv = terms_of([economics]).npv(project)
    yield Line(
        "NPV before tax and financing",
        "npv",
        npv.item(),
        _MONEY,
        "NPV([discount_rate],[net:])*(1+[discount_rate])",
    )
    yield Line(
        "Equity NPV",
        "equity_npv",
        (after.equity * finance.terms.discount).sum(),
        _MONEY,
        "SUM([present:])",
    )
    irr = finance.equity_irr(project, loan).item()
    # A spreadsheet finds only a rate that is near its first guess.
    rate = f"IRR([equity:],{irr if np.isfinite(irr) else 0.1:.3f})"
    formula = (
        f"IFERROR(IF(AND([equity0]<-1E-9*[investment],{rate}>-1,{rate}<={HIGHEST_IRR:g}),{rate},"
        '"none"),"none")'
    )
    yield Line("Equity IRR", "equity_irr", irr, _SHARE, formula)
    yield Line(
        "Least DSCR",
        "least",
        np.fmin.reduce(dscr.ravel()),
        _RATIO,
        'IF([loan]>0,MIN([dscr:]),"none")',
    )
    ratio = 'IF([loan]>0,SUMPRODUCT([profit:],[loan_discount:])/[loan],"none")'
    yield Line("LLCR", "llcr", llcr.item(), _RATIO, ratio)

    yield Line("Operation")
    yield Line("Year", "year", year, _WHOLE, "[year<]+1")
    yield Line("Price index", "index", index, _RATIO, "[index<]*(1+[inflation])", "1")
    yield Line(
        "Net energy (MWh)",
        "energy",
        before.energy,
        _MONEY,
        "([year]>0)*[mwh]*(1-[degradation])^([year]-1)",
    )
    if has_curve:
        yield Line("Market price before growth, per MWh", "base_price", curve, _PRICE)
    market = (year > 0) * curve * (1 + economics.price_growth) ** (year - 1.0) * index
    formula = "([year]>0)*[factor]*[base_price]*(1+[price_growth])^([year]-1)*[index]"
    yield Line("Market price, per MWh", "market", market, _PRICE, formula)
    sold = before.energy * contract.share * (year <= (contract.years or economics.lifetime))
    yield Line("Contracted energy (MWh)", "sold", sold, _MONEY, "([year]<=[term])*[share]*[energy]")
    formula = "[sold]*[factor]*[agreed]*(1+[agreed_growth])^([year]-1)"
    yield Line("Contract revenue", "contract", before.contract_revenue, _MONEY, formula)
    yield Line(
        "Market revenue", "merchant", before.market_revenue, _MONEY, "([energy]-[sold])*[market]"
    )
    formula = "([year]>0)*([fixed]+[per_mwh]*[energy])*(1+[cost_growth])^([year]-1)*[index]"
    yield Line("Operating cost", "cost", before.operating_cost, _MONEY, formula)
    yield Line(
        "Operating profit (EBITDA)",
        "profit",
        before.operating_profit,
        _MONEY,
        "[contract]+[merchant]-[cost]",
    )
    formula = "[investment]*(([year]=0)+([year]=MAX([year:]))*[closing]*[index])"
    yield Line("Investment and decommissioning", "capital", before.capital, _MONEY, formula)
    yield Line(
        "Cash flow before tax and financing", "net", before.net, _MONEY, "[profit]-[capital]"
    )

    yield Line("Loan")
    discount = finance.loan_discount if debt else 1.0 * (year > 0)
    formula = "([year]>0)*([year]<=[tenor])/(1+[rate])^[year]"
    yield Line("Discount factor at the loan's rate", "loan_discount", discount, _RATIO, formula)
    repayment = debt.repayment if debt and amount else "annuity"
    if repayment == "sculpted":
        yield Line("Shape of the repayments", "shape", service / amount, "0.00000")
    due = {
        "annuity": "[loan]/SUM([loan_discount:])",
        "equal_principal": "([loan]/[tenor]+[interest])",
        "sculpted": "[loan]*[shape]/SUMPRODUCT([shape:],[loan_discount:])",
    }[repayment]
    yield Line("Debt service", "service", service, _MONEY, f"([loan_discount]>0)*{due}")
    yield Line("Interest", "interest", interest, _MONEY, "[rate]*[owed<]")
    yield Line("Principal", "principal", principal, _MONEY, "[service]-[interest]")
    yield Line(
        "Still owed", "owed", amount - principal.cumsum(), _MONEY, "[owed<]-[principal]", "[loan]"
    )
    yield Line("DSCR", "dscr", dscr, _RATIO, 'IF([service]>0,[profit]/[service],"none")')

    yield Line("Tax")
    left = case.investment - after.depreciation.cumsum()
    formula = "IF([year]=MAX([year:]),[book<],MIN([investment]/[write_off],[book<]))"
    yield Line("Depreciation", "depreciation", after.depreciation, _MONEY, formula)
    yield Line("Book value", "book", left, _MONEY, "[book<]-[depreciation]", "[investment]")
    yield Line(
        "Taxable profit",
        "taxable",
        after.taxable_profit,
        _MONEY,
        "[profit]-[interest]-[depreciation]",
    )
    yield Line(
        "Losses carried forward",
        "losses",
        after.losses_carried,
        _MONEY,
        "[carries]*MAX([losses<]-[taxable],0)",
    )
    yield Line("Tax", "tax", after.tax, _MONEY, "[tax_rate]*([taxable]+[losses]-[losses<])")

    yield Line("Equity")
    yield Line(
        "Cash flow to equity",
        "equity",
        after.equity,
        _MONEY,
        "[net]+([year]=0)*[loan]-[service]-[tax]",
    )
    present = after.equity * finance.terms.discount
    yield Line("Present value", "present", present, _MONEY, "[equity]/(1+[equity_rate])^[year]")


def fill(sheet: Worksheet, lines: list[Line], style: Callable[..., Any]) -> None:
    """Labels stand in the first column, and single values or year 0 in the second."""
    rows, row = {}, _FIRST_ROW - 1
    for line in lines:
        row += 1 + (not line.name)
        rows[line.name or line.label] = row
    sizes = {line.name: np.size(line.values) for line in lines}

    def cell(match: re.Match[str], column: int) -> str:
        name, which = match.groups()
        if which == ":":
            first, last = (xl_rowcol_to_cell(rows[name], c, True, True) for c in (1, sizes[name]))
            return f"{first}:{last}"
        if sizes[name] == 1 or which == "0":
            return str(xl_rowcol_to_cell(rows[name], 1, True, True))
        return str(xl_rowcol_to_cell(rows[name], column - (which == "<")))

    for line in lines:
        row, bold = rows[line.name or line.label], line.name in ("", "year", "profit", "equity")
        sheet.write_string(row, 0, line.label, style(bold=bold, indent=int(bool(line.name))))
        for column, value in enumerate(np.ravel(line.values).tolist(), 1):
            if not line.formula:
                sheet.write_number(
                    row, column, value, style(num_format=line.digits, font_color="blue")
                )
                continue
            formula = line.in_year_0 if column == 1 and "<]" in line.formula else line.formula
            formula = _REFERENCE.sub(lambda match, at=column: cell(match, at), formula)  # type: ignore[misc]
            stored = value if np.isfinite(value) else "none"
            sheet.write_formula(
                row,
                column,
                f"={formula}",
                style(num_format=line.digits, bold=bold, align="right"),
                stored,
            )
    sheet.set_column(0, 0, 40)
    sheet.set_column(1, max(sizes.values()), 14)
    sheet.freeze_panes(0, 1)
