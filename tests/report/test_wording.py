"""What the first page says. Derived: T makes 8760 MWh at 8 m/s, and 2190 more for each m/s.

With no discounting, one year and 100 per MWh, the NPV is 100 times the energy less the price.
"""

import subprocess
import sys

import pytest

from tests.report.examples import example
from tests.report.reading import table_in, text_of
from tests.support import ROOT, T, fixed, results_from, small
from windstudy.report.blocks import Column, Section, Table
from windstudy.report.brief import brief
from windstudy.report.contents import document_of
from windstudy.report.document import assemble
from windstudy.report.formats.grids import grids
from windstudy.report.formats.html import Cover, Pages

TWO_WINDS = [
    {"name": "calm", "probability": 0.25, "wind": {"speed": 6}},
    {"name": "fresh", "probability": 0.75, "wind": {"speed": 8}},
]
ONE_CELL = {
    "site": {"boundary": {"rectangle": [0, 0, 500, 500]}},
    "design": {"kind": "grid", "cells": [1, 1]},
    "optimizer": {"method": "exhaustive"},
}


def priced(price, economics=None, **keys):
    economics = {"lifetime": 1, "discount_rate": 0, "energy_price": 100} | (economics or {})
    return results_from(small(turbines=[T | {"price": price}], economics=economics, **keys))


def test_sections_with_nothing_to_say_are_absent():
    results = results_from(small())
    titles = [chapter.title for chapter in document_of(results).chapters]
    assert titles == ["Summary", "Energy", "Inputs", "Appendix"]
    assert "The layout makes 8,760 MWh a year from one T turbine" in text_of(results, "summary")


def test_value_and_risk_are_stated():
    text = text_of(priced(500_000, scenarios=TWO_WINDS), "summary")
    assert "(NPV) of 266.5 k EUR" in text
    assert "runs from −62.0 k EUR (calm) to 376.0 k EUR (fresh)" in text
    assert "The chance of a negative NPV is 25 %." in text


def test_an_lcoe_above_the_price_beside_a_positive_npv_is_explained():
    """The LCOE is a quarter of 740,000 / 4380 and three quarters of 740,000 / 8760."""
    text = text_of(priced(740_000, scenarios=TWO_WINDS), "summary")
    assert all(words in text for words in ("26.5 k EUR", "105.59", "by its probability alone"))
    text = text_of(priced(2e6, {"lifetime": 2, "price_growth": "50%"}), "summary")
    assert all(words in text for words in ("114.16", "price of 100.00", "earn 125.00 EUR/MWh"))
    assert "The LCOE" not in text_of(priced(500_000), "summary")


def test_a_shareholder_gets_the_first_page_in_equity():
    """The NPV is 876,000 / 1.1 − 830,000. With a free loan of half, 461,000 / 1.1 − 415,000."""
    terms = {"discount_rate": "10%", "debt": {"rate": 0, "years": 1, "gearing": "50%"}}
    results = priced(830_000, terms, criterion={"objective": "equity_npv"})
    text = text_of(results, "summary")
    assert "worth building" in text
    assert "−33.6 k EUR before tax and financing" in text
    assert "Expected equity NPV: 4.1 k EUR" in brief(results)
    assert "is negative" not in text


def test_a_design_worth_less_than_nothing_is_not_recommended():
    text = text_of(priced(900_000, **ONE_CELL), "summary")
    assert "Do not build." in text
    assert "The expected NPV is negative: −24.0 k EUR." in text


def test_investors_who_disagree_are_told_apart():
    investors = [{"name": "Fund"}, {"name": "Bank", "rule": "worst_case"}]
    results = priced(500_000, scenarios=TWO_WINDS, criterion=investors)
    text = text_of(results, "summary")
    assert "worth building for Fund." in text
    assert "For Bank it is better not to build. The NPV in the worst scenario is −62.0 k" in text
    assert table_in(results, "choices")[2] == [
        "Bank",
        "NPV in the worst scenario",
        "Do not build",
        "−62.0",
    ]
    assert "Bank: 1 × T at 100 m; −62.0 k EUR; do not build" in brief(results)


def test_the_tail_of_a_cost_is_its_dear_end():
    criterion = {"objective": "lcoe", "rule": "cvar", "tail": "25%"}
    text = text_of(priced(219_000, scenarios=TWO_WINDS, criterion=criterion), "summary")
    assert "mean LCOE in the dearest 25 % of outcomes is 50.00 EUR/MWh" in text


def test_a_site_that_holds_nothing_says_so():
    design = {"kind": "grid", "cells": [1, 1], "budget": "1 k"}
    text = text_of(priced(500_000, **ONE_CELL | {"design": design}), "summary")
    assert "No design meets the study's limits." in text


def test_defaults_are_marked():
    rows = table_in(priced(500_000), "economics")
    assert ["Lifetime (years)", "1", "study"] in rows
    assert ["Growth of the energy price (% a year)", "0", "default"] in rows


def test_published_figures_stand_beside_ours():
    published = [{"figure": "net_mwh", "value": "8 GWh", "source": "A paper", "note": "Why."}]
    rows = table_in(results_from(small(published=published)), "published-figures")
    assert rows[-1] == ["Net energy (MWh)", "8,000", "8,760", "+760", "+9.50", "(1)"]


@pytest.mark.parametrize("count", [9, 216])
def test_many_scenarios_stay_within_the_page(count):
    scenarios = [
        {"name": f"Scenario number {i}", "probability": 1 / count, "wind": {"speed": 6 + i / 100}}
        for i in range(count)
    ]
    results = priced(500_000, scenarios=scenarios, **ONE_CELL)
    tables = {table.key: table for table in document_of(results).tables}
    assert len(tables["money-by-scenario"].rows) == count + 1
    for table in (table for table in tables.values() if table.printed):
        pieces = grids(table)
        assert sum(len(piece.head) - 1 for piece in pieces) >= len(table.columns) - 1
        assert all(len(piece.head) <= 12 for piece in pieces)


def test_no_scenario_is_called_the_likeliest_where_several_are():
    def text(*chances):
        scenarios = [
            {"name": f"S{i}", "probability": chance, "wind": {"speed": 6 + i}}
            for i, chance in enumerate(chances)
        ]
        return text_of(priced(500_000, scenarios=scenarios, **ONE_CELL), "decisions")

    assert "The likeliest scenario is S1," in text(0.3, 0.4, 0.3)
    assert "One of the two likeliest scenarios is S0," in text(0.4, 0.4, 0.2)
    assert "likeliest" not in text(0.5, 0.5)
    wind = {"intervals": {"scale": [7, 8, 9, 10], "shape": [2, 2.2]}}
    assert "likeliest" not in text_of(priced(500_000, wind=wind, **ONE_CELL))


@pytest.mark.parametrize(("lasting", "said"), [({}, True), ({"energy": {"wakes": "3%"}}, False)])
def test_a_p90_of_yearly_variation_alone_says_so(lasting, said):
    results = priced(500_000, uncertainty={"yearly_energy": "6%"} | lasting)
    assert ("counts only the variation between years" in text_of(results, "summary")) == said


def test_a_robust_design_that_is_beaten_on_mean_and_sigma_is_flagged():
    results = example("robust-layout")
    own = results.comparisons[0].risks[results.decisions[0].design]

    def text(sigma):
        rival = own.model_copy(update={"mean": 40.0, "sigma": sigma})
        comparison = results.comparisons[0].model_copy(update={"front": (rival,)})
        return text_of(results.model_copy(update={"comparisons": (comparison,)}), "summary")

    assert "a better expected LCOE, 40.00 USD/MWh, and no larger a σ" in text(own.sigma)
    assert "no larger a σ" not in text(1.01 * own.sigma)


def test_a_scenarios_own_prices_have_their_units():
    dear = {"energy_price": 120, "operating_cost": {"per_kw": 30}, "discount_rate": "5%"}
    scenarios = [TWO_WINDS[0] | {"economics": dear}, TWO_WINDS[1]]
    assert table_in(priced(500_000, scenarios=scenarios), "scenarios")[1][-1] == (
        "discount rate 5 %; energy price 120 EUR/MWh; operating cost per kW 30 EUR"
    )


def test_the_inputs_give_foundation_prices_by_depth():
    economics = {
        "lifetime": 1,
        "discount_rate": 0,
        "energy_price": 100,
        "foundation_by_depth": {"depth": [10, 30], "price": ["1.25 M", "2 M"]},
    }
    study = small(site={"depth": 20}, turbines=[T | {"price": 1}], economics=economics)
    assert table_in(results_from(study), "foundations") == [
        ["Water depth (m)", "Price of one (M EUR)"],
        ["10", "1.25"],
        ["30", "2.00"],
    ]


def test_the_brief_needs_no_matplotlib():
    code = "import sys, windstudy.report.brief; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_an_export_limit_that_cuts_energy_is_on_the_first_page():
    """The turbine makes 1000 kW all year."""
    text = text_of(priced(500_000, {"export_limit": "0.9 MW"}), "summary")
    assert "The export limit of 0.9 MW cuts off 876 MWh a year" in text
    assert "export" not in text_of(priced(500_000, {"export_limit": "2 MW"}), "summary")


def test_a_cautious_choice_is_compared_with_all_uncertainties():
    """Its worst year is below the first design's, and would make it look worse in every way."""
    results = example("onshore")
    bold, cautious = (results.designs[decision.design] for decision in results.decisions)
    assert min(cautious.by_scenario.equity_npv) < min(bold.by_scenario.equity_npv)
    own, other = (f"{d.distribution.percentiles[9] / 1e6:.2f}" for d in (cautious, bold))
    said = f"a 90 % chance of at least {own} M EUR, against {other} M EUR for Design A"
    assert said.replace("-", "−") in text_of(results, "summary")


def test_a_limit_has_one_verdict_in_the_permit_and_in_the_appendix():
    results = example("onshore")
    design = results.designs[0]
    for binding, verdict in ((True, "Met, at the limit"), (False, "Met")):
        checks = tuple(check.model_copy(update={"binding": binding}) for check in design.checks)
        designs = (design.model_copy(update={"checks": checks}), *results.designs[1:])
        rows = table_in(results.model_copy(update={"designs": designs}), "permit-figures")
        assert {row[-1] for row in rows[1:]} == {verdict, "No limit set"}


def test_a_shareholder_gets_the_wake_models_in_equity_with_the_loan_as_it_is():
    """A free loan is sized for a cover of 2, and after a year the shareholders get what is left."""
    debt = {"rate": 0, "years": 1, "cover": [{"dscr": 2}]}
    results = priced(
        500_000,
        {"discount_rate": "10%", "debt": debt},
        wind={"speed": 8, "rose": [1, 0, 0, 0], "sector_spread": "centres"},
        wake=[{"model": "jensen", "probability": 0.5}, {"model": "none", "probability": 0.5}],
        design=fixed((0, 0), (0, 400)),
        criterion={"objective": "equity_npv"},
    )
    (design,) = results.designs
    loan = 100 * design.expected.net_mwh / 2
    wanted = [(100 * m.net_mwh - loan) / 1.1 - (1e6 - loan) for m in design.wake_models]
    assert [model.equity_npv for model in design.wake_models] == pytest.approx(wanted)
    header, *rows = table_in(results, "wake-models")
    assert header[-1] == "Equity NPV (M EUR)"
    assert [row[-1] for row in rows] == [f"{value / 1e6:.2f}" for value in wanted]


def test_a_long_table_in_runs_is_not_broken_across_pages():
    rows = [(str(number), 1.0, 2.0) for number in range(67)]
    table = Table("long", "Long", [Column("A"), Column("B"), Column("C")], rows)
    pages = Pages(assemble([Section("s", "S", [table])]), Cover("Title"), dict)
    assert 'class="table whole"' in pages.html("print")


def test_a_hub_far_above_the_wind_is_called_an_offer_where_a_search_may_pass_it_over():
    keys = {"wind": {"speed": 8, "height": 10}, "turbines": [T | {"hub_height": [80, 105]}]}
    site = ONE_CELL["site"] | {"shear_exponent": 0.1}
    text = text_of(results_from(small(**ONE_CELL | keys | {"site": site})), "summary")
    assert "The highest hub on offer, at 105 m, is 10.5 times as high as the wind" in text
