"""Mix studies from end to end. Expected values are derived by hand unless a test says otherwise."""

import subprocess
import sys

import pytest

import windstudy
from tests.made_mixes import ECONOMICS, random_catalogue, two_types
from tests.support import ROOT, T, mistakes_in, results_from, study_from
from tests.test_docs import blocks, data
from windstudy.report.sections import mix_text
from windstudy.report.sections.mix import section as mix_section
from windstudy.runner.executors import Executor
from windstudy.runner.running import explore, finish
from windstudy.shipped import STUDIES


def counts(results, design):
    return None if design is None else list(results.designs[design].counts.values())


def answers(results):
    return [counts(results, decision.design) for decision in results.decisions]


def remarks(results):
    return " ".join(mix_text.remarks(results, results.mix.steps)).replace("\xa0", " ")


def by_setting(results):
    return {(d.name, d.budget or d.planned_energy): d for d in results.decisions}


def with_built_in_curves(example, **design):
    """Two of paper C's five curves are built in. A best mix of those stays the best."""
    study = data((STUDIES / example).read_text("utf-8"))
    study["turbines"] = [each for each in study["turbines"] if each["name"] in ("E82", "V112")]
    return results_from(study | {"design": study["design"] | design})


def test_paper_cs_most_efficient_budget():
    """Published: 20 M. The energies are from a separate plain implementation of the paper."""
    results = with_built_in_curves("mix-budget.yaml")
    e82, decisions = results.mix.offers[0], by_setting(results)
    assert (round(e82.lowest_mwh, 1), round(e82.expected_mwh, 1)) == (3214.7, 4201.6)
    assert "efficient budget is 20\xa0M" in mix_text.most_efficient(results)
    for name, mwh in (("guaranteed", 16_074), ("expected", 21_008)):
        decision = decisions[name, 20e6]
        assert (counts(results, decision.design), round(decision.value)) == ([5, 0], mwh)


def test_paper_cs_plans_that_need_only_built_in_curves():
    """From that implementation."""
    results = with_built_in_curves("mix-energy.yaml", planned_energy=[12e3, 20e3])
    for setting, mix, cost in (
        (("expected", 12e3), [1, 1], 10.57),
        (("guaranteed", 20e3), [4, 1], 22.56),
    ):
        design = by_setting(results)[setting].design
        assert counts(results, design) == mix
        assert round(results.designs[design].investment / 1e6, 2) == cost


def test_paper_cs_budgets_give_the_reference_values(shared_data):
    """From a separate plain implementation of the paper."""
    results = windstudy.run(windstudy.load(shared_data.parent / "studies/mix-budget.yaml"), jobs=1)
    offers, decisions = results.mix.offers, by_setting(results)
    assert [round(o.expected_mwh, 1) for o in offers] == [4201.6, 9180.1, 4442.4, 3535.5, 6639.3]
    assert [round(o.lowest_mwh, 1) for o in offers] == [3214.7, 7159.6, 3377.4, 2695.9, 5201.7]
    for budget, mix, *energies in (
        (14e6, [0, 0, 0, 4, 0], 10_784, 14_142),
        (18e6, [1, 0, 0, 4, 0], 13_998, 18_344),
        (20e6, [5, 0, 0, 0, 0], 16_074, 21_008),
    ):
        for name, mwh in zip(("guaranteed", "expected"), energies, strict=True):
            decision = decisions[name, budget]
            assert counts(results, decision.design) == mix
            assert counts(results, decision.pointwise.design) == mix
            assert round(decision.value) == round(decision.pointwise.target_mwh) == mwh
    # Published: the paper too finds 20 million the most efficient.
    assert "efficient budget is 20\xa0M" in mix_text.most_efficient(results)


def test_paper_cs_plans_give_the_reference_values(shared_data):
    """From a separate plain implementation of the paper."""
    results = windstudy.run(windstudy.load(shared_data.parent / "studies/mix-energy.yaml"), jobs=1)
    reference = {
        ("guaranteed", 12e3): ([1, 0, 0, 1, 1], 14.02, [0, 0, 1, 1, 1], 14.57, 10_806),
        ("expected", 12e3): ([1, 0, 0, 0, 1], 10.57, [2, 0, 0, 1, 0], 11.33, 11_501),
        ("guaranteed", 20e3): ([4, 0, 0, 0, 1], 22.56, [4, 0, 2, 0, 0], 24.36, 19_118),
        ("expected", 20e3): ([0, 0, 1, 2, 1], 17.67, [3, 0, 0, 2, 0], 18.90, 19_526),
    }
    for setting, expected in reference.items():
        decision = by_setting(results)[setting]
        assert expected == (
            counts(results, decision.design),
            round(results.designs[decision.design].investment / 1e6, 2),
            counts(results, decision.pointwise.design),
            round(decision.pointwise.target_cost / 1e6, 2),
            round(decision.pointwise.target_mwh),
        )


def test_a_budget_below_the_cheapest_turbine_does_not_stop_the_sweep():
    results = results_from(two_types({"budget": [2e6, 3e6, 7e6, 8e6]}))
    assert answers(results) == [None, [1, 0], [1, 1], [0, 2]]
    assert [d.value for d in results.decisions[1:]] == pytest.approx([8760, 21_900, 26_280])
    assert (results.decisions[0].build, results.decisions[0].pointwise) == (False, None)
    assert "At 2 M EUR there is no answer" in remarks(results)
    assert "costs 3,000,000 EUR" in remarks(results)
    assert "At 3 M EUR the budget is too small for even one turbine of U" in remarks(results)


def test_an_empty_band_loses_only_the_papers_answer():
    design = {"planned_energy": [5000, 9000, 1e6], "minimum_share": 0.9, "count": {"to": 9}}
    results = results_from(two_types(design))
    assert answers(results) == [[1, 0], [1, 0], None]
    assert [d.pointwise is not None for d in results.decisions] == [False, True, False]
    assert "At 5 GWh and 1,000 GWh the pointwise procedure has no answer" in remarks(results)
    assert "At 9 GWh the band between the minimum and the plan holds only one" in remarks(results)


def test_a_plan_is_met_in_full_by_default_and_equal_costs_go_to_more_energy():
    # Four T and three U both cost 12 M, and nothing cheaper makes 35,040 MWh but two U and a T.
    limited = {"planned_energy": 35_040, "count_by_type": {"T": {"to": 4}}}
    assert answers(results_from(two_types(limited))) == [[1, 2]]
    alike = [T | {"price": 3e6}, T | {"name": "U", "price": 3e6, "availability": 0.99}]
    results = results_from(two_types({"planned_energy": 17_000}, turbines=alike[::-1]))
    assert answers(results) == [[0, 2]]
    assert "needs a minimum share below 100" in remarks(results)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({}, [0, 4]),
        ({"count_by_type": {"U": {"to": 1}}}, [4, 1]),
        ({"count_by_type": {"T": 2}}, [2, 2]),
        ({"count_by_type": {"T": {"from": 0, "to": 3}}}, [0, 4]),
        ({"count_by_type": {"U": 0}}, [5, 0]),
        ({"count": 5}, [4, 1]),
        ({"count": {"to": 3}}, [0, 3]),
        ({"capacity": "8 MW"}, [1, 2]),
        ({"count": {"from": 6}}, None),
    ],
)
def test_limits(limits, expected):
    assert answers(results_from(two_types({"budget": 16e6} | limits))) == [expected]


def test_one_type_sets_the_best_mix_of_each_side_by_side():
    """Mixed, 10 M buys two T and a U, for 30,660 MWh. Three T make 26,280, and so do two U."""
    results = results_from(two_types({"budget": 10e6, "one_type": True}))
    (decision,) = results.decisions
    assert counts(results, decision.design) == [0, 2]
    assert [counts(results, each) for each in decision.by_type] == [[3, 0], [0, 2]]
    tables = {getattr(block, "key", ""): block for block in mix_section(results).blocks}
    assert [row[1:3] for row in tables["mix-by-type"].rows] == [["T", 3], ["U", 2]]


def test_a_budget_also_pays_for_lump_sums_and_equal_lcoes_use_it():
    criterion = {"objective": "lcoe"}
    plain = two_types({"budget": 13e6}, economics=ECONOMICS, criterion=criterion)
    assert answers(results_from(plain)) == [[0, 3]]
    plain["economics"] = ECONOMICS | {"other_investment": {"grid": 5e6}}
    results = results_from(plain)
    assert (answers(results), results.designs[0].investment) == ([[0, 2]], 13e6)


def test_types_that_differ_only_in_name_do_not_defeat_the_proof():
    twins = [T | {"name": f"T{index}", "price": 3e6} for index in range(8)]
    design = {"budget": 401e6, "count_by_type": {"T0": {"to": 5}, "T7": {"from": 2}}}
    results = results_from(two_types(design, turbines=twins))
    assert (answers(results), results.decisions[0].gap) == ([[5, 126, 0, 0, 0, 0, 0, 2]], 0)


def test_a_farm_that_loses_money_is_not_built():
    results = results_from(two_types({"budget": 13e6}, economics=ECONOMICS | {"energy_price": 5}))
    assert (answers(results), results.decisions[0].build) == ([[1, 0]], False)


def test_a_search_cut_short_says_so_and_its_gap_covers_the_optimum():
    seeking = {"rule": "utility", "risk_tolerance": -1e5}
    study = random_catalogue(2, 12, {"budget": 400e6}, criterion=seeking)
    (exact,) = results_from(study).decisions
    results = results_from(study | {"optimizer": {"evaluations": 1}})
    (short,) = results.decisions
    assert exact.gap == 0 < short.gap
    assert short.value <= exact.value <= short.value + short.gap
    assert "without a proof" in results.warnings[0]


def test_a_stopped_sweep_keeps_the_answers_that_it_has():
    study, executor = study_from(two_types({"budget": [3e6, 8e6]})), Executor()
    results = finish(explore(study, executor, progress=lambda now: now.ended and executor.stop()))
    assert results.unfinished
    assert answers(results) == [[1, 0], None]


def test_the_manuals_snippets_complete_the_example():
    study = data((ROOT / "studies/mix-budget.yaml").read_text("utf-8"))
    for snippet in blocks("docs/mix.md", "yaml"):
        study |= data(snippet)
    results = results_from(study)
    assert len(results.scenarios) == 216
    assert all(d.counts["V80"] <= 3 and d.counts["N90"] >= 1 for d in results.designs)


def test_one_depth_prices_a_mixs_foundations():
    """Published: 393,620 EUR a MW in 10 m of water."""
    keys = {"turbines": [T | {"price": 2e6}], "site": {"offshore": True, "depth": 10}}
    economics = {"discount_rate": 0.05, "energy_price": 50, "foundation_by_depth": "published"}
    results = results_from(two_types({"budget": 9e6}, economics=economics, **keys))
    assert results.designs[0].investment == pytest.approx(3 * (2e6 + 2 * 393_620))


def test_a_small_mix_loads_no_heavy_library():
    heavy = {"numba", "scipy", "shapely", "matplotlib"}
    code = (
        "import sys, windstudy; windstudy.run(windstudy.load('studies/mix-energy.yaml')); "
        f"print(sorted({heavy} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr


@pytest.mark.parametrize(
    ("design", "keys", "key", "words"),
    [
        ({}, {}, "design", "needs a `budget` or"),
        ({"budget": 9e6, "planned_energy": 9e3}, {}, "planned_energy", "not both"),
        ({"budget": 9e6, "minimum_share": 0.9}, {}, "minimum_share", "no meaning"),
        ({"budget": 9e6, "count_by_type": {"u": 1}}, {}, "u", "did you mean 'U'"),
        ({"budget": 9e6, "count_by_type": {"U": -1}}, {}, "U", "not a count"),
        ({"budget": 9e6, "count": 2, "count_by_type": {"U": 3}}, {}, "count_by_type", "most is 2"),
        ({"budget": 9e6, "count_by_type": {"T": 0, "U": 0}}, {}, "count_by_type", "allow 0"),
        ({"planned_energy": 9e3}, {"turbines": [T]}, "price", "no price"),
        ({"budget": 9e6}, {"turbines": [T | {"price": 0}]}, "price", "costs nothing"),
        (
            {"budget": 9e6},
            {"turbines": [T | {"price": 1, "hub_height": [80, 90]}]},
            "hub_height",
            "one hub",
        ),
        (
            {"budget": 9e6},
            {"economics": ECONOMICS | {"electrical": "cables"}},
            "electrical",
            "no positions",
        ),
        ({"planned_energy": 9e3}, {"criterion": {"rule": "regret"}}, "rule", "no energy"),
        (
            {"planned_energy": 9e3},
            {"economics": ECONOMICS, "criterion": {"objective": "npv"}},
            "objective",
            "met by energy",
        ),
    ],
)
def test_mistakes(design, keys, key, words):
    (mistake,) = mistakes_in(two_types(design, **keys))
    assert mistake.key[-1] == key
    assert words in str(mistake)


def test_a_large_study_with_no_bound_gets_a_mix_and_no_claim():
    criterion = {"objective": "lcoe", "rule": "robust"}
    study = random_catalogue(1, 12, {"budget": 400e6}, economics=ECONOMICS, criterion=criterion)
    results = results_from(study | {"optimizer": {"effort": 0.01}})
    (decision,) = results.decisions
    assert decision.gap is None
    assert decision.value <= decision.values[decision.first_step]
    assert "without a proof" in results.warnings[0]
