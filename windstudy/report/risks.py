"""What can go wrong, in the sentences and warnings of the first page."""

from collections.abc import Iterator

from windstudy.report import naming
from windstudy.report.naming import OBJECTIVES, design_name, is_given, units_of
from windstudy.report.recommendation import verdict
from windstudy.report.units import chance_text
from windstudy.results.decision import Decision
from windstudy.results.design import Design
from windstudy.results.money import Financing, Money
from windstudy.results.results import Results
from windstudy.wording import capital, counted, listed, remark

_LIMITS = {"count": "number of turbines", "money": "budget", "kW": "capacity"}


def risk(results: Results, design: Design) -> str:
    """What can go wrong."""
    sentences = [*_range(results, design), *_chance_of_loss(results, design)]
    if design.exceedance:
        level = design.exceedance[-1]
        sentences.append(
            f"There is a 90 % chance that the energy over {counted(level.years, 'year')} averages "
            f"at least {units_of(results).energy.text(level.p90)} a year (P90)."
            + only_yearly(design)
        )
    if not sentences:
        sentences.append(
            "The study has one scenario and no uncertainty, so it does not measure risk."
        )
    returns = _returns(results, design)
    if returns and returns.tornado and len(sentences) < 3:
        swing = min(returns.tornado, key=lambda s: min(s.npv_lowered, s.npv_raised))
        way = "lower" if swing.npv_lowered < swing.npv_raised else "higher"
        low = units_of(results).money.text(min(swing.npv_lowered, swing.npv_raised))
        name = OBJECTIVES[naming.headline(results)]
        sentences.append(
            f"If the {swing.name.lower()} were {swing.step} {way}, the {name} would be {low}."
        )
    return " ".join(sentences)


def _returns(results: Results, design: Design) -> Money | Financing | None:
    return design.financing if naming.traits(naming.headline(results)).of_equity else design.money


def only_yearly(design: Design) -> str:
    """A sentence to follow a P90 that leaves out what is usually the larger part of the risk."""
    if design.uncertainty is None or any(i.kind != "yearly" for i in design.uncertainty.items):
        return ""
    return " This counts only the variation between years, and no error in the wind data or models."


def _range(results: Results, design: Design) -> Iterator[str]:
    objective = naming.headline(results)
    unit = units_of(results).of(objective)
    values = zip(naming.by_scenario(design, objective), results.scenarios, strict=True)
    known = [(value, s.name) for value, s in values if value is not None and s.probability > 0]
    if len(known) < 2:
        return
    across = f"Across the {scenarios_in_words(results)} the {OBJECTIVES[objective]}"
    # By printed value, so that of scenarios that tie the first is named on every machine.
    low, high = (unit.text(pick(known)[0]) for pick in (min, max))
    if low == high:
        yield f"{across} stays at {low}."
        return
    first, last = (next(n for v, n in known if unit.text(v) == end) for end in (low, high))
    if results.study.wind.intervals or max(len(first), len(last)) > 40:
        yield f"{across} runs from {low} to {high}."
    else:
        yield f"{across} runs from {low} ({first}) to {high} ({last})."


def scenarios_in_words(results: Results) -> str:
    years = results.resource if naming.only_years(results) else None
    return counted(len(results.scenarios), years.kind_of_year if years else "scenario")


def _chance_of_loss(results: Results, design: Design) -> Iterator[str]:
    returns = _returns(results, design)
    if returns is None or (len(results.scenarios) == 1 and not results.study.uncertainty):
        return
    if returns.loss_probability == 0 and results.study.uncertainty is None:
        yield "None of them gives a loss."
    else:
        name = OBJECTIVES[naming.headline(results)]
        start = "With all uncertainties, the" if naming.more_than_scenarios(results) else "The"
        yield f"{start} chance of a negative {name} is {chance_text(returns.loss_probability)}."


def warnings(results: Results) -> list[str]:
    """The run's own, and what the featured design's figures call for."""
    decision = naming.leading(results)
    found: list[str] = []
    if decision and decision.design is not None:
        found += _cautions(results, decision, results.designs[decision.design])
    said = verdict(results)[1].strip()
    return [
        text for text in dict.fromkeys([*map(remark, results.warnings), *found]) if text != said
    ]


def _cautions(results: Results, decision: Decision, design: Design) -> Iterator[str]:
    money = units_of(results).money
    objective = naming.headline(results)
    if (value := naming.expected(design, objective) or 0.0) < 0:
        yield f"The expected {OBJECTIVES[objective]} is negative: {money.text(value)}."
    for low in (d for d in results.decisions if d.utility and d.utility.below_minimum):
        name = capital(
            design_name(results, low.design or 0) if len(results.designs) > 1 else "the design"
        )
        minimum = money.exact().text(results.study.criterion[low.criterion].minimum_npv)
        yield f"{name} falls below the minimum NPV of {minimum} in at least one scenario."
    yield from _steadier_and_better(results, decision)
    if is_given(results) or naming.is_mix(results) or not decision.build:
        return
    # A search always presses on the boundary and the spacing, and a fixed count is no limit.
    held = [
        _LIMITS[check.unit]
        for check in design.checks
        if check.binding and check.unit in _LIMITS and check.least != check.most
        if check.most and (check.unit != "count" or check.actual == check.most)
    ]
    if held:
        yield f"The design is at the limit on the {listed(held)}. A looser limit might do better."


def _steadier_and_better(results: Results, decision: Decision) -> Iterator[str]:
    """`robust` divides σ by the mean, so a design can climb its ranking by costing more."""
    comparison = naming.leading_comparison(results)
    if decision.slack is None or not comparison or comparison.sigma != decision.sigma:
        return
    own, unit = comparison.risks[decision.design or 0], units_of(results).of(decision.objective)
    sign = naming.traits(decision.objective).sign
    better = [
        risk
        for risk in comparison.front
        if risk.sigma <= own.sigma and sign * (unit.rounded(risk.mean) - unit.rounded(own.mean)) > 0
    ]
    if better:
        yield (
            f"Another design tried has a better expected {OBJECTIVES[decision.objective]}, "
            f"{unit.text(better[0].mean)}, and no larger a σ. This criterion ranks it lower only "
            "because it divides σ by the mean."
        )
