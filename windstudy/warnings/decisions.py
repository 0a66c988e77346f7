"""Decisions that may not mean what a reader takes them to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from windstudy.decision.goal import Goal, goals_of
from windstudy.economics.draws import ENERGY_FACTORS
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.economics.appraisal import Appraiser
    from windstudy.results.decision import Decision
    from windstudy.results.design import Design
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

_THIN_TAIL = "`uncertainty` is resolved to a tail of 1%, so a thinner one looks too mild."


def before_search(study: Study) -> Iterator[str]:
    uncertain = study.uncertainty is not None
    varied = len(study.scenarios) > 1 or len(study.wakes) > 1 or study.neighbours
    winds = map(study.wind_in, study.listed)
    certain = not (uncertain or varied or any(wind.record or wind.intervals for wind in winds))
    for goal in goals_of(study) if study.design else ():
        if certain and not goal.is_neutral:
            yield _no_spread(goal)
        if uncertain and "tail" in goal.traits.settings and goal.tail < 1 / ENERGY_FACTORS:
            yield _THIN_TAIL


def _no_spread(goal: Goal | Decision) -> str:
    return (
        f"The rule `{goal.rule}` sees no spread in the outcomes, so it has no risk to weigh. Add "
        f"scenarios that differ{', or `uncertainty`' * goal.traits.sees_uncertainty}."
    )


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    appraiser, decisions, designs = problem.appraiser, results.decisions, results.designs
    if results.chosen and not results.mix:
        yield from _better_references(designs, decisions)
    for decision in decisions:
        if decision.design is None:
            continue
        design = designs[decision.design]
        if not design.expected.net_mwh:
            yield "No turbine ever runs in this wind, so the design makes no energy."
        if not decision.is_neutral and not any(
            _sees_spread(appraiser, decision, one) for one in designs
        ):
            yield _no_spread(decision)
        if decision.objective == "lcoe" and None in design.by_scenario.lcoe:
            yield "A scenario makes no energy, so it has no cost of energy and ranks as the worst."
        if appraiser.splits and (decision.tail or 1) < 1 / ENERGY_FACTORS:
            yield _THIN_TAIL
        budget = decision.budget or getattr(appraiser.study.design, "budget", None)
        dearest = max(investment or 0 for investment in design.by_scenario.investment)
        if isinstance(budget, float) and dearest > budget * (1 + 1e-9) >= (design.investment or 0):
            yield "In a scenario with higher costs, the investment passes the budget."


def _sees_spread(appraiser: Appraiser, decision: Decision, design: Design) -> bool:
    key = "net_mwh" if decision.objective == "aep" else decision.objective
    chances = zip(getattr(design.by_scenario, key), appraiser.probabilities, strict=True)
    values = [value or 0.0 for value, chance in chances if chance > 0]
    differs = max(values) - min(values) > 1e-12 * max(map(abs, values))
    return differs or (appraiser.splits and decision.traits.sees_uncertainty)


def _better_references(designs: Sequence[Design], decisions: Sequence[Decision]) -> Iterator[str]:
    from windstudy.decision.valuation import sign_of

    for decision in decisions:
        sign = -1 if decision.traits.needs else sign_of(decision.objective)
        for design, value in zip(designs, decision.values, strict=True):
            if design.eligible or value is None or decision.value is None:
                continue
            if sign * (value - decision.value) > 1e-9 * abs(decision.value):
                yield (
                    f"The reference layout '{design.reference}' scores better than the chosen "
                    "design, but is outside this study's design space or limits."
                )
