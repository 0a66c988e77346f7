"""What the lender's and the shareholders' pages say of projects at the edge. Values are derived."""

import pytest

from tests.made_finance import CONTRACT, GEARED, SCULPTED, project
from tests.support import results_from
from windstudy.report.blocks import Paragraph, Table
from windstudy.report.contents import document_of

BY_IRR = [{"objective": "equity_irr"}, {"objective": "equity_irr", "rule": "worst_case"}]


def report_of(economics, **keys):
    results = results_from(project(economics, **keys))
    blocks = [block for section in document_of(results).chapters for block in section.blocks]
    words = [str(block.text) for block in blocks if isinstance(block, Paragraph)]
    words += [block.note for block in blocks if isinstance(block, Table)]
    return results, " ".join([*words, *results.warnings]).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize("debt", [SCULPTED, GEARED | {"repayment": "sculpted"}])
def test_a_project_that_earns_less_than_it_costs_to_run_has_no_loan_and_no_irr(debt):
    results, words = report_of({"debt": debt, "energy_price": 12}, criterion=BY_IRR)
    design = results.designs[0]
    assert design.debt == 0
    assert design.expected.min_dscr is design.expected.llcr is design.expected.equity_irr is None
    assert [(each.value, each.build) for each in results.decisions] == [(None, False)] * 2
    assert "The project can carry no debt" in words
    assert "No rate of return repays the shareholders, so there is no equity IRR." in words


@pytest.mark.parametrize("gearing", [1, 0.999])
def test_shareholders_who_pay_nothing_in_have_no_irr(gearing):
    economics = {"debt": GEARED | {"gearing": gearing}, "energy_price": 90}
    results, words = report_of(economics, criterion=BY_IRR)
    assert results.designs[0].expected.equity_irr is None
    assert [(each.value, each.build) for each in results.decisions] == [(None, True)] * 2
    assert "pay in next to nothing, so there is no equity IRR" in words
    assert "judge by `equity_npv`" in words


def test_a_loan_that_the_expected_profit_does_not_cover_draws_a_warning():
    assert "no lender would make this loan" in report_of({"energy_price": 40})[1]
    assert not results_from(project()).warnings


def test_scenarios_of_price_give_a_chance_of_a_short_year_and_no_p90():
    scenarios = [
        {"probability": chance, "economics": {"energy_price": price}}
        for chance, price in ((0.25, 40), (0.75, 80))
    ]
    results, words = report_of({}, scenarios=scenarios)
    assert "below 1 in some year is 25 %. It counts only the scenarios" in words
    assert [case.energy for case in results.designs[0].financing.lending.cover] == [None]


def test_real_and_nominal_money_are_labelled():
    results, words = report_of({"inflation": 0.02, "contract": CONTRACT})
    captions = {table.key: table.caption for table in document_of(results).tables}
    assert "real" in captions["cash-flow"]
    assert all("nominal" in captions[key] for key in ("equity-cash-flow", "tax", "cover"))
    assert "real (net of inflation), and discounted at 5.88 %" in words
    assert "nominal (with inflation), and discounted at 8 %" in words
