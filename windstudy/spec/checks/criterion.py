"""Can every criterion be answered from what the study gives?"""

from windstudy import limits
from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes, choose_from
from windstudy.spec.objectives import OBJECTIVES
from windstudy.spec.study import Study

_MONEY_FIGURES = ("npv", "lcoe", "irr", "payback")


def objectives(study: Study) -> Mistakes:
    for index, criterion in enumerate(study.criterion):
        if criterion.objective != "aep" and study.economics is None:
            yield Mistake(
                f"the objective `{criterion.objective}` needs `economics`",
                "add `economics`, or write `objective: aep`",
                ("criterion", index, "objective"),
            )


def decision_count(study: Study) -> int:
    """One for each criterion and each of its risk tolerances. A mix's own sweep multiplies it."""
    return sum(len(criterion.risk_tolerance or (0,)) for criterion in study.criterion)


def settings(study: Study) -> Mistakes:
    names = [criterion.name for criterion in study.criterion]
    for index, criterion in enumerate(study.criterion):
        place = ("criterion", index)
        if criterion.name is not None and criterion.name in names[:index]:
            message = f"two criteria are named '{criterion.name}'"
            yield Mistake(message, "give each its own name", (*place, "name"))
        if (
            criterion.minimum_npv is not None
            and not OBJECTIVES[criterion.objective or "aep"].is_money
        ):
            message = "`minimum_npv` has no meaning for this objective"
            yield Mistake(message, "remove it", (*place, "minimum_npv"))
        if criterion.sigma is not None and study.wind.record is None:
            message = "`sigma` names a method for a measured record, and the study has none"
            yield Mistake(message, "remove it", (*place, "sigma"))
    if (decisions := decision_count(study)) > limits.GOALS:
        message = f"{decisions:,} decisions are more than the limit of {limits.GOALS:,}"
        yield Mistake(message, "shorten the sweeps", ("criterion",))


def published(study: Study) -> Mistakes:
    references = [reference.name for reference in study.references]
    scenarios = [str(scenario.name) for scenario in study.listed]
    product = study.wind.record or study.wind.intervals
    swept = study.design is not None and study.design.kind == "mix"
    for index, figure in enumerate(study.published):
        place = ("published", index)
        if figure.reference is not None and figure.reference not in references:
            fix = choose_from(figure.reference, references) if references else "add `references`"
            yield Mistake("no reference has this name", fix, (*place, "reference"))
        if figure.scenario is not None and figure.scenario not in scenarios and not product:
            fix = choose_from(figure.scenario, scenarios)
            yield Mistake("no scenario has this name", fix, (*place, "scenario"))
        if figure.decision > decision_count(study) and not swept:
            fix = f"give a number from 1 to {decision_count(study)}"
            yield Mistake("the study has no such decision", fix, (*place, "decision"))
        if figure.figure in _MONEY_FIGURES and study.economics is None:
            yield Mistake("this figure needs `economics`", "add them", (*place, "figure"))
