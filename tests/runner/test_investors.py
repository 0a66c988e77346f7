"""What must hold between the investors of any one report."""

import numpy as np
import pytest

import windstudy
from tests.grids import random_grid
from tests.support import results_from
from windstudy.decision.rules.utility import certainty_equivalent
from windstudy.shipped import STUDIES


@pytest.fixture(scope="module", params=[1, 2, 5])
def hurried(request):
    """Searches so short that only the shared candidates keep the investors consistent."""
    study = random_grid(request.param, "genetic", cells=(6, 6), most=6)
    return results_from(study | {"optimizer": {"method": "genetic", "evaluations": 120}})


def test_no_investors_design_loses_by_their_own_rule(hurried):
    for decision in hurried.decisions:
        least_is_best = decision.rule in ("regret", "robust") or decision.objective == "lcoe"
        others = [value for value in decision.values if value is not None]
        assert decision.value == pytest.approx((min if least_is_best else max)(others), rel=1e-11)


def test_each_scenarios_own_design_is_the_best_in_it(hurried):
    (comparison,) = hurried.comparisons
    matrix = np.array([getattr(d.by_scenario, comparison.objective) for d in hurried.designs])
    best = matrix.min(axis=0) if comparison.objective == "lcoe" else matrix.max(axis=0)
    assert matrix[list(comparison.own_designs), range(3)] == pytest.approx(best)
    assert comparison.optima == pytest.approx(best)


@pytest.fixture(scope="module")
def risk_grid():
    """With the first of its restarts alone."""
    study = windstudy.load(STUDIES / "risk-grid.yaml")
    optimizer = study.optimizer.model_copy(update={"restarts": 1})
    return windstudy.run(study.model_copy(update={"optimizer": optimizer}), jobs=1)


def test_risk_grid_reaches_its_known_optimum(risk_grid):
    """Derived by a separate implementation; for WTA, by a plain sum in steps of 0.0001 m/s."""
    averse, neutral, *seeking = (risk_grid.designs[d.design] for d in risk_grid.decisions)
    assert risk_grid.decisions[1].value == pytest.approx(19.300e6, rel=1e-4)
    assert neutral.investment == pytest.approx(19.6e6)
    assert neutral.by_scenario.npv[:3] == pytest.approx([34.612e6, 21.320e6, 7.942e6], rel=1e-4)
    assert {(t.type, t.hub_height) for t in neutral.turbines} == {("WTB", 100)}
    assert averse.by_scenario.npv == pytest.approx(neutral.by_scenario.npv)
    for design in seeking:
        assert {turbine.type for turbine in design.turbines} == {"WTA"}
        assert design.by_scenario.npv[:3] == pytest.approx(
            [34_688_274, 21_319_814, 7_789_526], abs=5
        )


def test_at_a_switch_the_investor_is_indifferent(risk_grid):
    chances = np.array([scenario.probability for scenario in risk_grid.scenarios])
    switches = risk_grid.comparisons[0].switches
    assert switches
    for switch in switches:
        pair = np.array(
            [risk_grid.designs[i].by_scenario.npv for i in (switch.before, switch.after)]
        )
        before, after = certainty_equivalent(pair, chances, switch.risk_tolerance)
        assert before == pytest.approx(after, abs=1)


def test_published_figures_stand_beside_ours(risk_grid):
    ours = {(figure.figure, figure.scenario): figure.ours for figure in risk_grid.published}
    assert ours["mean_power", None] == pytest.approx(3847, abs=1)
    assert ours["npv", "S3"] == pytest.approx(7.942e6, rel=1e-4)


def test_a_reference_inside_the_design_space_is_a_candidate():
    study = random_grid(1, "exhaustive")
    best = results_from(study)
    turbines = best.designs[best.decisions[0].design].turbines
    built = [{"x": t.x, "y": t.y, "type": t.type} for t in turbines]
    outside = [place | {"x": place["x"] + 7} for place in built]
    references = [
        {"name": name, "design": {"kind": "fixed", "turbines": places}}
        for name, places in (("built", built), ("off the grid", outside))
    ]
    idle = {"method": "genetic", "evaluations": 4}
    results = results_from(study | {"references": references, "optimizer": idle})
    assert results.designs[results.decisions[0].design].reference == "built"
    assert [d.reference for d in results.designs if not d.eligible] == ["off the grid"]
