"""What a report says in words about a study of turbine mixes."""

from collections.abc import Callable, Iterator, Sequence

from windstudy.report import naming, sweeps
from windstudy.report.units import FINE_PERCENT, Unit, energy_unit, money_unit
from windstudy.results.decision import Decision
from windstudy.results.mix import Step
from windstudy.results.results import Results
from windstudy.wording import counted, listed, remark

_MOST_NAMED = 6


def amount_unit(results: Results) -> Unit:
    """Of the budgets or the plans."""
    amounts = [sweeps.amount(decision) for decision in results.decisions]
    if results.decisions[0].budget:
        return money_unit(results.study.currency, amounts).exact()
    return energy_unit(amounts).exact()


def series_name(results: Results, series: sweeps.Series) -> str:
    """The criterion's name, without the budget or plan that tells its decisions apart."""
    firsts = tuple(each[0] for each in sweeps.series_of(results))
    return naming.decision_name(results.model_copy(update={"decisions": firsts}), series[0])


def summary(results: Results) -> list[str]:
    """For the first page."""
    leading = naming.leading(results)
    if results.mix is None or leading is None:
        return []
    sentences, steps = [], len(results.mix.steps)
    if steps > 1 and leading.budget:
        sentences.append(
            f"Of the {counted(steps, 'budget')} tried, {amount_unit(results).text(leading.budget)} "
            f"is the most efficient: this mix uses "
            f"{FINE_PERCENT.text(sweeps.efficiency(results, leading))} of it."
        )
    if steps > 1 and leading.planned_energy:
        sentences.append(f"The report answers {counted(steps, 'plan')} in the same way.")
    return [*sentences, _no_wakes(results)]


def _no_wakes(results: Results) -> str:
    if results.study.losses:
        return "A mix has no positions, so wakes count only as far as a named loss allows for them."
    return "A mix has no positions, so wakes are left out: a real layout will lose energy to them."


def question(results: Results) -> str:
    if results.decisions[0].budget:
        asked = "the affordable mix that is best by each criterion"
    else:
        enough = sweeps.enough_of(results, "the plan")
        asked = f"the cheapest mix whose yearly energy, by each criterion, is at least {enough}"
    proven = all(decision.gap == 0 for decision in results.decisions)
    proof = "Each is" if proven else "Where its gap is zero, each is"
    text = f"This section gives {asked}. {proof} proven against all possible mixes."
    return f"{text} {_no_wakes(results)}"


def procedure(results: Results) -> str:
    if not any(decision.pointwise for decision in results.decisions):
        return ""
    own = "the most energy for the budget"
    if results.decisions[0].planned_energy:
        own = "the mix nearest to both the least cost and the full plan, without passing the plan"
    return (
        "Beside the exact answer stands that of the pointwise procedure. It finds in each scenario "
        f"alone {own}. The worst or the mean of those optima is its target, and it returns the "
        "optimum nearest to that target. Such a mix suits one scenario, so it can do worse than "
        "the exact answer over them all."
    )


def most_efficient(results: Results) -> str:
    all_series = sweeps.series_of(results)
    found: dict[str, list[str]] = {}
    for series in all_series:
        if len(series) > 1 and (best := sweeps.all_most_efficient(results, series)):
            share = FINE_PERCENT.text(sweeps.efficiency(results, best[0]))
            *smaller, largest = (amount_unit(results).text(d.budget) for d in best)
            equal = (
                f"; {listed(smaller, _MOST_NAMED)} {'does' if len(smaller) == 1 else 'do'} as well"
            )
            text = f"most efficient budget is {largest}, of which the mix uses {share}"
            text += equal * bool(smaller)
            found.setdefault(text, []).append(f"“{series_name(results, series)}”")
    sentences = [
        f"The {text}." if len(all_series) == 1 else f"For {listed(names, _MOST_NAMED)} the {text}."
        for text, names in list(found.items())[:_MOST_NAMED]
    ]
    why = "Turbines come whole, so most budgets leave some money unspent."
    return " ".join([why, *sentences]) if sentences else ""


def remarks(results: Results, steps: Sequence[Step]) -> Iterator[str]:
    """Why an answer is missing, or is less sure than the others."""
    unit, scenarios = amount_unit(results), len(results.scenarios)
    amounts = [sweeps.amount(decision) for decision in sweeps.series_of(results)[0]]

    def at(values: Sequence[float]) -> str:
        return "At " + listed(map(unit.text, dict.fromkeys(values)), _MOST_NAMED)

    def where(holds: Callable[[Step], object]) -> list[float]:
        return [amount for amount, step in zip(amounts, steps, strict=True) if holds(step)]

    yield from _unanswered(results, at)
    too_dear: dict[tuple[str, ...], list[float]] = {}
    for amount, step in zip(amounts, steps, strict=True):
        if 0 < len(step.too_dear) < len(results.turbine_types):
            too_dear.setdefault(step.too_dear, []).append(amount)
    for names, budgets in too_dear.items():
        yield f"{at(budgets)} the budget is too small for even one turbine of {listed(names)}."
    if results.decisions[0].planned_energy and (empty := where(lambda step: step.empty_scenarios)):
        yield (
            f"{at(empty)} the pointwise procedure has no answer: in "
            f"{_some([step.empty_scenarios for step in steps], scenarios)} no mix makes between "
            "the minimum and the plan. A lower minimum share widens that band. The exact answer "
            "may pass the plan, and does not need it."
        )
    if narrow := where(lambda step: step.narrow_scenarios):
        yield (
            f"{at(narrow)} the band between the minimum and the plan holds only one or two mixes "
            f"in {_some([step.narrow_scenarios for step in steps], scenarios)}, which leaves the "
            "pointwise procedure little choice there."
        )
    if where(lambda step: step.pointwise == "no_band"):
        yield "The pointwise procedure is left out, because it needs a minimum share below 100 %."
    if large := where(lambda step: step.pointwise == "too_large"):
        yield (
            f"{at(large)} the pointwise procedure is left out, because solving every scenario "
            "alone would take too long. A shorter sweep or a higher effort brings it back."
        )
    if unproven := where(lambda step: step.pointwise == "unproven"):
        yield f"{at(unproven)} the pointwise procedure rests on some optima that were not proven."


def _unanswered(results: Results, at: Callable[[Sequence[float]], str]) -> Iterator[str]:
    all_series = sweeps.series_of(results)
    cases: dict[tuple[str, tuple[float, ...]], list[str]] = {}
    for series in all_series:
        for reason in dict.fromkeys(d.reason for d in series if d.reason):
            amounts = tuple(sweeps.amount(d) for d in series if d.reason == reason)
            cases.setdefault((reason, amounts), []).append(f"“{series_name(results, series)}”")
    for (reason, amounts), names in cases.items():
        whose = "" if len(names) == len(all_series) else f" for {listed(names, _MOST_NAMED)}"
        yield f"{at(amounts)} there is no answer{whose}. {remark(reason)}"


def _some(counts: Sequence[int], scenarios: int) -> str:
    if scenarios == 1:
        return "the study's scenario"
    up_to = "up to " if len(set(counts) - {0}) > 1 else ""
    return f"{up_to}{max(counts):,} of the {scenarios:,} scenarios"


def gap_unit(results: Results, decision: Decision) -> Unit:
    money = naming.units_of(results).money
    return (money if decision.planned_energy else naming.value_unit(results, decision)).finer(2)
