"""Whole mix studies on seeded random catalogues, against plain enumeration (derived values).

Each runs twice: as a small study does, from a list, and with lists forbidden, as a large one does.
"""

import itertools
import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import windstudy
from tests.made_mixes import ECONOMICS, random_catalogue
from tests.support import study_from
from windstudy import constraints
from windstudy.constraints.base import Cap
from windstudy.decision import rules
from windstudy.decision.goal import goals_of
from windstudy.decision.valuation import Valuation
from windstudy.economics import costing
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.investment import CostLine
from windstudy.search.spaces.mix import MixSpace
from windstudy.spec.objectives import NO_IRR
from windstudy.spec.rules import RULES, Rule

PAPER = [{"rule": "worst_case"}, {"rule": "expected"}]
TOLERANCES = {"aep": 3000, "npv": 3e6, "lcoe": 10, "irr": 0.02}
TOLERANCES |= {"equity_npv": 3e6, "equity_irr": 0.02}
SETTINGS = [
    ({}, {"economics": ECONOMICS}),
    (
        {"count": {"from": 2, "to": 7}, "count_by_type": {"T0": {"from": 1}, "T1": {"to": 2}}},
        {
            "economics": ECONOMICS | {"other_investment": {"grid": 2e6}, "decommissioning": 0.05},
            "scenarios": [
                {"probability": 0.3, "economics": {"energy_price": 40, "investment_factor": 1.2}},
                {"probability": 0.7},
            ],
        },
    ),
    (
        {"capacity": 15_000},
        {
            "economics": ECONOMICS | {"energy_price": 30},
            "uncertainty": {"speed": {"mast": 0.04}, "energy": {"curve": 0.05}},
        },
    ),
]


@pytest.fixture(params=["listed", "bounded"])
def run(request, monkeypatch):
    if request.param == "bounded":
        monkeypatch.setattr(MixSpace, "listed", lambda space, most: None)
    run = partial(windstudy.run, jobs=1)
    run.lists = request.param == "listed"
    return run


def every_mix(study, most):
    """Counts, with their outcomes, within the study's limits on counts and capacity."""
    design, names = study.design, [turbine.name for turbine in study.turbines]
    mixes = np.array(list(itertools.product(range(most + 1), repeat=len(names))))
    keep = (mixes.sum(1) >= design.count.low) & (mixes.sum(1) <= (design.count.high or most))
    keep &= mixes @ [turbine.rating for turbine in study.turbines] <= (design.capacity or np.inf)
    for name, limit in design.count_by_type.items():
        counts = mixes[:, names.index(name)]
        keep &= (limit.low <= counts) & (counts <= (limit.high or most))
    appraiser = Appraiser(study)
    return mixes[keep], appraiser.outcomes(mixes[keep].astype(float)), appraiser


def counts(results, design):
    return list(results.designs[design].counts.values())


def decided_as_enumeration_does(run, seed, types, most, design, objective, **keys):
    """Checks the decision of every rule, and returns them."""
    swing = [TOLERANCES[objective], -TOLERANCES[objective]]
    settings = [{"rule": rule} for rule in ("expected", "worst_case", "regret", "robust", "cvar")]
    settings.append({"rule": "utility", "risk_tolerance": swing})
    criterion = [each | {"objective": objective} for each in settings]
    study = study_from(random_catalogue(seed, types, design, criterion=criterion, **keys))
    mixes, outcomes, appraiser = every_mix(study, most)
    affordable = np.flatnonzero(outcomes.base_investment <= design["budget"])
    view, results = Valuation(outcomes.take(affordable), appraiser), run(study)
    for goal, decision in zip(goals_of(study), results.decisions, strict=True):
        scores = rules.score(rules.informed(goal, view), view)
        chosen = mixes[affordable].tolist().index(counts(results, decision.design))
        assert scores[chosen] == pytest.approx(scores.max(), rel=1e-9, abs=1e-9)
        value = NO_IRR if decision.value is None else decision.value
        assert value == pytest.approx(rules.reported(goal, scores)[chosen], abs=1e-6)
    return results.decisions


@pytest.mark.parametrize("objective", ["aep", "npv", "lcoe", "irr"])
@pytest.mark.parametrize("seed", range(3))
def test_every_rule_finds_the_best_affordable_mix(run, seed, objective):
    limits, keys = SETTINGS[seed]
    drawn = "uncertainty" in keys
    most, budget = (10, 16e6) if drawn else (16, 28e6)
    design = limits | {"budget": budget}
    for decision in decided_as_enumeration_does(run, seed, 4, most, design, objective, **keys):
        own_sigma = drawn and decision.rule in ("cvar", "utility")
        unbounded = objective in ("lcoe", "irr") and (own_sigma or decision.rule == "robust")
        assert decision.gap == 0 or (unbounded and decision.gap is None)


TAX = {"rate": 0.3, "depreciation_years": 4, "losses": "carried"}
LOAN = {"rate": 0.05, "years": 12, "gearing": 0.7}
FINANCED = {  # each with whether equity NPV is concave in the counts
    "carried losses": ({"tax": TAX, "debt": LOAN}, True),
    "and an export limit": ({"tax": TAX, "debt": LOAN, "export_limit": 9000}, True),
    "and a cover": (
        {"tax": TAX, "debt": LOAN | {"cover": {"dscr": 2}}, "export_limit": 9e3},
        False,
    ),
    "sold at a loss": ({"export_limit": 3000, "operating_cost": {"per_mwh": 90}}, False),
}


@pytest.mark.parametrize("case", FINANCED)
@pytest.mark.parametrize(
    "objective", ["equity_npv", pytest.param("equity_irr", marks=pytest.mark.slow)]
)
def test_the_shareholders_best_mix(run, case, objective):
    keys, concave = FINANCED[case]
    economics = ECONOMICS | {"equity_rate": 0.09, "other_investment": {"grid": 3e6}} | keys
    design = {"budget": 26e6, "count": {"from": 2, "to": 8}}
    for each in decided_as_enumeration_does(run, 5, 3, 8, design, objective, economics=economics):
        keeps_concavity = each.rule != "robust" and (each.risk_tolerance or 0) >= 0
        proven = run.lists or (concave and keeps_concavity and objective == "equity_npv")
        assert each.gap == (0 if proven else None)


def transformers(bill, economics):
    return {"Transformers": 2.5e6 * np.ceil(bill.total(bill.each("rating")) / 8000)}


def discount(bill, economics):
    """From the seventh turbine on, all are so much cheaper that seven cost less than six."""
    return {
        "Discount": -0.3 * bill.total(bill.each("price")) * (bill.total(1.0 + 0 * bill.types) > 6)
    }


class Variety(Cap):
    """No type is more than 60 % of the farm, so removing a turbine can break it."""

    name, most = "Commonest type", 0.6

    def amounts(self, designs, outcomes):
        return designs.max(axis=1) / np.maximum(designs.sum(axis=1), 1)


def median(goal, view):
    return np.median(view.split(goal.objective)[0], axis=1)


@pytest.mark.parametrize("new", [transformers, discount, Variety, median])
@pytest.mark.parametrize("question", [{"budget": 24e6}, {"planned_energy": 30_000}])
def test_what_the_bounds_do_not_know_gives_no_false_proof(run, monkeypatch, new, question):
    criterion = {"objective": "npv" if "budget" in question else "aep", "rule": "worst_case"}
    if new is Variety:
        monkeypatch.setattr(constraints, "CONSTRAINTS", [*constraints.CONSTRAINTS, new])
    elif new is median:
        criterion["rule"] = "median"
        monkeypatch.setitem(RULES, "median", Rule("Median", "median {figure}"))
        monkeypatch.setitem(sys.modules, f"{rules.__name__}.median", SimpleNamespace(score=new))
    else:
        monkeypatch.setattr(costing, "COST_LINES", (*costing.COST_LINES, CostLine("other", new)))
    keys = {"economics": ECONOMICS | {"energy_price": 120}, "uncertainty": {"energy": {"a": 0.1}}}
    study = study_from(random_catalogue(4, 3, question, criterion=criterion, **keys))
    mixes, outcomes, appraiser = every_mix(study, 18)
    score = rules.score(goals_of(study)[0], Valuation(outcomes, appraiser))
    allowed = Variety(appraiser).amounts(mixes, outcomes) <= (0.6 if new is Variety else 1)
    if "budget" in question:
        merit = np.where(allowed & (outcomes.base_investment <= 24e6), score, -np.inf)
    else:
        merit = np.where(allowed & (score >= 30_000), -outcomes.base_investment, -np.inf)
    results = run(study)
    (decision,) = results.decisions
    found = merit[mixes.tolist().index(counts(results, decision.design))]
    assert found > -np.inf
    assert decision.gap is None or found + decision.gap >= merit.max() - 1e-3
    if MixSpace.listed.__name__ == "listed":
        assert (found, decision.gap) == (merit.max(), 0)


@pytest.mark.parametrize("seed", range(2))
def test_the_papers_answer_to_a_budget(run, seed):
    study = study_from(random_catalogue(seed, 4, {"budget": [13e6, 27e6]}, criterion=PAPER))
    mixes, outcomes, appraiser = every_mix(study, 16)
    results = run(study)
    for decision in results.decisions:
        affordable = outcomes.base_investment <= decision.budget
        energy = np.where(affordable[:, None], outcomes.net, 0)
        optima = energy.max(axis=0)
        target = optima.min() if decision.rule == "worst_case" else optima @ appraiser.probabilities
        nearest = energy.argmax(axis=0)[np.argmin(abs(optima - target))]
        assert counts(results, decision.pointwise.design) == mixes[nearest].tolist()
        assert decision.pointwise.target_mwh == pytest.approx(target)
        used = outcomes.base_investment[nearest] / decision.budget
        assert decision.pointwise.efficiency == pytest.approx(used)


def efficient(cost, energy, least, plan):
    """Paper C, eq. 23 to 32."""
    band = np.flatnonzero((least <= energy) & (energy <= plan))
    c, e = cost[band], energy[band]
    c_0, c_min = plan * c.max() / e.max(), least * c.min() / e.min()
    return band[np.argmin(((c - c_min) / (c_0 - c_min)) ** 2 + ((plan - e) / (plan - least)) ** 2)]


@pytest.mark.parametrize("seed", range(3))
def test_both_answers_to_a_plan(run, seed):
    plan, least = 40_000, 34_000
    criterion = [*PAPER, {"rule": "cvar"}, {"rule": "utility", "risk_tolerance": [5000, -5000]}]
    design = {"planned_energy": plan, "minimum_share": 0.85, "count": {"to": 14}}
    study = study_from(random_catalogue(seed, 4, design, criterion=criterion))
    mixes, outcomes, appraiser = every_mix(study, 14)
    cost, weights, results = outcomes.base_investment, appraiser.probabilities, run(study)
    for goal, decision in zip(goals_of(study), results.decisions, strict=True):
        value = rules.score(goal, Valuation(outcomes, appraiser))
        cheapest = np.lexsort((-value, cost, value < least))[0]
        assert (counts(results, decision.design), decision.gap) == (mixes[cheapest].tolist(), 0)
    if not np.all(((least <= outcomes.net) & (outcomes.net <= plan)).any(axis=0)):
        assert [decision.pointwise for decision in results.decisions] == [None] * 5
        return
    own = [efficient(cost, energy, least, plan) for energy in outcomes.net.T]
    c, e = cost[own], outcomes.net[own, range(len(own))]
    targets = [(c.max(), e.min()), (c @ weights, e @ weights)]
    for decision, (target_cost, target_mwh) in zip(results.decisions, targets, strict=False):
        at = np.argmin(np.hypot((c - target_cost) / c.max(), (e - target_mwh) / e.max()))
        found = decision.pointwise
        assert counts(results, found.design) == mixes[own[at]].tolist()
        expected = (target_cost, target_mwh, e[at] / plan)
        assert (found.target_cost, found.target_mwh, found.efficiency) == pytest.approx(expected)
