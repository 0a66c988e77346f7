"""Tax, the loan and equity. Expected values are derived by hand or by a plain loop over the years,
but for cases F1 to F9, which are from NREL's PySAM 7.1.1 (`Singleowner`)."""

import csv
import itertools

import numpy as np
import pytest

from tests.made_finance import (
    CARRIED,
    CONTRACT,
    CURVE,
    GEARED,
    LOAN,
    ON_P90,
    SCULPTED,
    TAX,
    TEN_PERCENT,
    financed,
    project,
)
from tests.support import mistakes_in, results_from, study_from
from windstudy.warnings import before_search

SAM = {
    "F1": {"debt": None},
    "F2": {},
    "F3": {"debt": GEARED | {"repayment": "equal_principal"}},
    "F4": {"debt": SCULPTED},
    "F6": {"debt": SCULPTED, "energy_price": CURVE, "price_growth": 0.02, "contract": CONTRACT},
    "F9": {"tax": CARRIED},
}
YEARS = np.arange(21)


@pytest.mark.parametrize(
    ("economics", "uncertainty", "debt", "irr", "npv", "dscr"),
    [
        (SAM["F1"], None, 0, 6.3949, -7_652_010, None),
        (SAM["F2"], None, 49_000_000, 10.6045, 4_520_913, 1.419259),
        (SAM["F3"], None, 49_000_000, 9.7971, 3_524_978, 1.172012),
        (SAM["F4"], None, 54_710_473, 12.5817, 6_053_011, 1.3),
        (SAM["F6"], None, 52_137_487, 9.5801, 2_269_192, 1.3),
        (SAM["F9"], None, 49_000_000, 9.5162, 2_916_154, 1.419259),
        ({"debt": ON_P90}, TEN_PERCENT, 49_163_445, 10.7172, 4_639_263, 1.439557),
        (
            {"debt": ON_P90 | {"gearing": 0.65}},
            TEN_PERCENT,
            45_500_000,
            9.9099,
            3_723_371,
            1.555464,
        ),
        ({"inflation": 0.02, "contract": CONTRACT}, None, 49e6, 11.6761, 7_563_624, 1.330997),
    ],
)
def test_reference_projects(economics, uncertainty, debt, irr, npv, dscr):
    design = financed(economics, uncertainty=uncertainty)
    assert design.debt == pytest.approx(debt, abs=1)
    assert design.expected.equity_npv == pytest.approx(npv, abs=1)
    assert design.expected.equity_irr == pytest.approx(irr / 100, abs=1e-6)
    assert design.expected.min_dscr == pytest.approx(dscr, abs=1e-6)


@pytest.mark.parametrize("case", SAM)
def test_every_year_is_as_in_sam(shared_data, case):
    with (shared_data / "reference/finance_pysam_cashflows.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == case]
    flow = financed(SAM[case]).financing.cash_flow
    names = {"equity": "equity_flow", "operating_cost": "opex"}
    for line in ("equity", "revenue", "operating_cost", "interest", "principal", "tax"):
        theirs = [float(row[names.get(line, line)]) for row in rows]
        assert getattr(flow, line) == pytest.approx(theirs, abs=1), line


def taxes(profits, tax):
    paid, carried = [], 0.0
    for profit in profits:
        taxed = profit if tax["losses"] == "refunded" else max(profit - carried, 0)
        carried += taxed - profit
        paid.append(tax["rate"] * taxed)
    return paid


BUSY = {"energy_price": CURVE, "contract": CONTRACT | {"growth": 0.015}, "decommissioning": 0.08}


@pytest.mark.parametrize(
    ("repayment", "tax", "inflation"),
    list(
        itertools.product(
            ["annuity", "equal_principal", "sculpted"],
            [TAX, CARRIED, CARRIED | {"depreciation_years": 25}, None],
            [0, 0.025],
        )
    ),
)
def test_the_lines_add_up_under_every_option(repayment, tax, inflation):
    debt = GEARED | {"repayment": repayment, "cover": [{"dscr": 1.5}]}
    design = financed(BUSY | {"debt": debt, "tax": tax, "inflation": inflation or None})
    line = {key: np.array(amounts) for key, amounts in design.financing.cash_flow}
    running, index = YEARS > 0, (1 + inflation) ** YEARS
    energy = running * 150_000 * 0.998 ** (YEARS - 1.0)
    sold = 0.7 * energy * (YEARS <= 12)
    price = np.interp(YEARS, [1, 10, 20], [70, 50, 45]) * 1.01 ** (YEARS - 1.0) * index
    revenue = sold * 60 * 1.015 ** (YEARS - 1.0) + (energy - sold) * price
    profit = revenue - running * (2e6 + 2 * energy) * 1.02 ** (YEARS - 1.0) * index
    assert line["contract_revenue"] + line["market_revenue"] == pytest.approx(revenue)
    assert revenue - line["operating_cost"] == pytest.approx(profit)

    owed, service = design.debt - line["principal"].cumsum(), line["interest"] + line["principal"]
    assert line["interest"][1:] == pytest.approx(0.05 * owed[:-1], abs=1e-3)
    assert owed[15:] == pytest.approx(0, abs=1e-3)
    dscr = profit[1:16] / service[1:16]
    level = {"annuity": service[1:16], "equal_principal": line["principal"][1:16], "sculpted": dscr}
    assert level[repayment] == pytest.approx(level[repayment][0])
    assert max(design.debt / 49e6, 1.5 / dscr.min()) == pytest.approx(1)
    assert design.expected.min_dscr == pytest.approx(dscr.min())
    assert design.expected.llcr == pytest.approx(profit[1:16] @ 1.05 ** -YEARS[1:16] / design.debt)

    assert line["depreciation"].sum() == pytest.approx(70e6)
    assert line["depreciation"][1] == pytest.approx(
        70e6 / (tax["depreciation_years"] if tax else 20)
    )
    paid = taxes(profit - line["interest"] - line["depreciation"], tax) if tax else 0 * YEARS
    assert line["tax"] == pytest.approx(paid, abs=1e-3)

    capital = 70e6 * ((YEARS == 0) + (YEARS == 20) * 0.08 * index)
    equity = profit - capital + design.debt * (YEARS == 0) - service - paid
    assert line["equity"] == pytest.approx(equity)
    assert design.expected.equity_npv == pytest.approx(equity @ 1.08**-YEARS)
    assert design.expected.equity_npv == pytest.approx(line["discounted"].sum())
    assert equity @ (1 + design.expected.equity_irr) ** -YEARS == pytest.approx(0, abs=0.1)
    assert design.money.cash_flow.net == pytest.approx((profit - capital) / index)
    assert design.expected.npv == pytest.approx((profit - capital) @ 1.08**-YEARS)


def test_tax_and_debt_leave_the_projects_own_figures_alone():
    bare = {"tax": None, "debt": None, "equity_rate": None}
    plain, design = financed(bare, criterion=None), financed()
    assert plain.financing is plain.expected.equity_npv is None
    assert plain.money == design.money
    assert financed(bare).expected.equity_npv == pytest.approx(plain.expected.npv)


def test_scenarios_change_prices_the_contract_and_tax_but_not_the_loan():
    own = {"energy_price": CURVE, "contract": CONTRACT, "tax": CARRIED}
    changes = [
        {"energy_price": {5: 40, 15: 80}},
        {"energy_price": 45, "contract": {"price": 75}, "lifetime": 25},
        {"tax": {"rate": 0.35, "losses": "refunded"}},
    ]
    merged = [
        own | changes[0],
        own | changes[1] | {"contract": CONTRACT | {"price": 75}},
        own | {"tax": TAX | {"rate": 0.35}},
    ]
    chances = (0.5, 0.3, 0.2)
    scenarios = [{"probability": p, "economics": e} for p, e in zip(chances, changes, strict=True)]
    design, apart = financed(own, scenarios=scenarios), [financed(each) for each in merged]
    for key in ("npv", "equity_npv", "equity_irr", "min_dscr", "llcr"):
        values = [getattr(one.expected, key) for one in apart]
        assert getattr(design.by_scenario, key) == pytest.approx(values)
        assert getattr(design.expected, key) == pytest.approx(np.dot(chances, values))


def test_a_calm_scenario_breaks_its_cover_and_gets_no_smaller_loan():
    winds = [{"probability": 0.5, "wind": {"speed": 4 + 8 * e / 8760}} for e in (2250, 3750)]
    design = financed({"debt": SCULPTED}, scenarios=winds)
    assert design.debt == pytest.approx(54_710_473, abs=1)
    assert design.by_scenario.min_dscr[0] < 1 < 1.3 < design.by_scenario.min_dscr[1]
    assert design.financing.lending.shortfall_probability == 0.5


def test_a_scenario_may_lose_the_contract():
    scenarios = [{"probability": 1, "economics": {"contract": None}}]
    design = financed({"contract": CONTRACT}, scenarios=scenarios)
    assert design.expected.equity_npv == pytest.approx(4_520_913, abs=1)


def test_a_scenario_cannot_change_the_loan():
    scenarios = [{"probability": 1, "economics": {"debt": {"rate": 0.07}}}]
    (mistake,) = mistakes_in(project(scenarios=scenarios))
    assert "debt" in mistake.message


def test_cover_at_each_exceedance_level():
    uncertainty = {"energy": {"all": 0.08}, "yearly_energy": 0.1}
    cases = financed(uncertainty=uncertainty).financing.lending.cover
    shares = {
        (None, None): 1,
        ("p50", 10): 1,
        ("p90", 10): 1 - 1.281552 * np.sqrt(0.08**2 + 0.1**2 / 10),
        ("p99", 1): 1 - 2.326348 * np.hypot(0.08, 0.1),
    }
    assert {(case.energy, case.years): case.dscr[1] for case in cases} == pytest.approx(
        {key: (150_000 * share * 58 - 2e6) / 4_720_772.09 for key, share in shares.items()}
    )


def test_the_chance_of_a_short_year_is_good_to_a_point():
    from scipy.stats import norm

    uncertainty = {"energy": {"all": 0.08}, "yearly_energy": 0.1, "price": 0.15}
    lending = financed({"contract": CONTRACT}, uncertainty=uncertainty).financing.lending
    z, year = norm.ppf((np.arange(200) + 0.5) / 200), YEARS[1:16]
    spread, share = np.sqrt(np.log(1 + 0.15**2)), 0.7 * (year <= 12)
    market = 60 * 1.01 ** (year - 1) * np.exp(spread * z - spread**2 / 2)[:, None]
    margin = share * 60 + (1 - share) * market - 2 * 1.02 ** (year - 1)
    needed = (4_720_772.09 + 2e6 * 1.02 ** (year - 1)) / margin / (150_000 * 0.998 ** (year - 1))
    covered = norm.sf(needed, 1 + 0.08 * z[:, None, None], 0.1).prod(axis=-1)
    assert 0.1 < covered.mean() < 0.9
    assert lending.shortfall_probability == pytest.approx(1 - covered.mean(), abs=0.01)


@pytest.mark.parametrize("debt", [GEARED, SCULPTED])
def test_at_the_break_even_prices_equity_gains_nothing(debt):
    own = {"debt": debt, "tax": CARRIED, "contract": CONTRACT}
    price = 60 * financed(own).financing.break_even_price
    even = financed(own | {"energy_price": price, "contract": CONTRACT | {"price": price}})
    assert even.expected.equity_npv == pytest.approx(0, abs=1)


def test_the_equity_tornado_equals_studies_with_the_input_changed():
    own = {"tax": CARRIED}
    swings = {swing.name: swing.npv_raised for swing in financed(own).financing.tornado}
    changes = {
        "Energy price": {"energy_price": 66},
        "Investment": {"investment_factor": 1.1, "debt": LOAN | {"gearing": 0.7 / 1.1}},
        "Equity rate": {"equity_rate": 0.09},
    }
    for name, change in changes.items():
        assert swings[name] == pytest.approx(financed(own | change).expected.equity_npv)


def test_a_loan_longer_than_the_life_is_refused():
    (mistake,) = mistakes_in(project({"debt": GEARED | {"years": 25}}))
    assert mistake.message == "the loan runs for 25 years, but the project's life is only 20"
    assert results_from(project({"debt": GEARED | {"years": 20}})).designs[0].debt == 49e6


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"export_limit": 30}, "30 MW"),
        ({"tax": {"rate": "0.25%"}}, "25% meant"),
        ({"contract": {"price": 0.06}}, "/kWh"),
        ({"energy_price": {1: 70, 10: 0.05}}, "/kWh"),
        ({"debt": GEARED | {"gearing": 0.07}}, "share that is lent"),
        ({"debt": GEARED | {"years": 1}}, "whole term"),
        ({"debt": LOAN}, "pays for the whole investment"),
        ({"debt": ON_P90}, "no `uncertainty`"),
        ({"debt": LOAN | {"cover": {"dscr": 1.3, "energy": "p50", "years": 30}}}, "outlast"),
        ({"equity_rate": 0.03}, "lower return than the lender"),
    ],
)
def test_a_slip_draws_one_warning(slip, words):
    (warning,) = before_search(study_from(project(slip)))
    assert words in warning
