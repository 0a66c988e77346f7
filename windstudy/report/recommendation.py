"""The first page in sentences: what to build, what it earns, and what others would build."""

from collections.abc import Iterator, Sequence

from windstudy.report import naming, sweeps
from windstudy.report.blocks import KeyFigure
from windstudy.report.naming import (
    OBJECTIVES,
    capacity_factor,
    decision_name,
    design_name,
    in_words,
    is_given,
    is_real,
    units_of,
    wake_share,
)
from windstudy.report.units import FINE_PERCENT, GIVEN_METRES, MEGAWATTS, PERCENT, SPEED, YEARS
from windstudy.results.decision import Decision
from windstudy.results.design import Design
from windstudy.results.energy import EXPORT_LIMIT
from windstudy.results.results import Results
from windstudy.wording import counted, listed, remark

_MOST_OTHERS = 3


def verdict(results: Results) -> tuple[str, str]:
    """The answer in a few words, and the rest of its sentence."""
    decision = naming.leading(results)
    if not results.decisions:
        return _wind_verdict(results)
    if decision is None or decision.design is None:
        reason = results.decisions[0].reason
        return (
            "No design meets the study's limits.",
            f" {remark(reason)}" if reason else "",
        )
    design, units = results.designs[decision.design], units_of(results)
    farm = f"{in_words(design)}, {units.capacity.text(design.capacity)} in all"
    whose = _for_whom(results, decision)
    if not decision.build:
        which = "The given layout" if is_given(results) else "Even the best design found"
        answer = f"It is better not to build{whose}." if whose else "Do not build."
        return answer, f" {which}, {farm}, is worth less than not building."
    if not is_given(results):
        limit = ""
        if decision.budget is not None:
            limit = f", within a budget of {units.money.exact().text(decision.budget)}"
        if decision.planned_energy is not None:
            plan = units.energy.exact().text(decision.planned_energy)
            limit = f", to meet {sweeps.enough_of(results, 'a plan')} of {plan} a year"
        return (
            f"Build {in_words(design)}",
            f", {units.capacity.text(design.capacity)} in all{limit}.",
        )
    if design.expected.npv is None:
        return (
            f"The layout makes {units.energy.text(design.expected.net_mwh)} a year",
            f" from {farm}.",
        )
    if decision.objective == "aep" and design.expected.npv < 0:
        return "The layout does not earn its cost of capital.", f" It has {farm}."
    return f"The layout is worth building{whose}.", f" It has {farm}."


def _for_whom(results: Results, decision: Decision) -> str:
    agreed = len({other.build for other in results.decisions}) == 1
    return "" if agreed else f" for {_investors(results, [decision])}"


def _investors(results: Results, decisions: Sequence[Decision]) -> str:
    """By name, or as "a cautious investor" where that stands for all the cautious ones."""
    names = []
    for decision in decisions:
        attitude, name = naming.attitude_of(results, decision), decision_name(results, decision)
        is_own = results.study.criterion[decision.criterion].name
        alike = [d for d in results.decisions if naming.attitude_of(results, d) == attitude]
        if attitude and all(other in decisions for other in alike):
            names.append(f"a {attitude} investor")
        elif attitude and ", " in name:
            names.append(f"a {attitude} investor ({name.partition(', ')[2]})")
        elif is_own and all(d in decisions for d in results.decisions if d.name == decision.name):
            names.append(f"“{decision.name}”" if decision.name[0].islower() else decision.name)
        else:
            names.append(name if is_own and not name[0].islower() else f"“{name}”")
    return listed(dict.fromkeys(names), 4)


def _wind_verdict(results: Results) -> tuple[str, str]:
    wind = results.conditions
    height = f" at {GIVEN_METRES.text(wind.height)}" if wind.height else ""
    return f"The mean wind speed is {SPEED.text(naming.mean_speed(results))}", f"{height}."


def worth(results: Results, decision: Decision, design: Design) -> str:
    """What the design makes and earns, and why it was chosen."""
    units, figures = units_of(results), design.expected
    energy = f"{units.energy.text(figures.net_mwh)} a year"
    sentences = []
    if figures.npv is not None:
        real = ", in real terms" if is_real(results) else ""
        real += f"{',' if real else ''} before tax and financing" if design.financing else ""
        sentences.append(
            f"For an investment of {units.money.text(figures.investment)} it is expected to make "
            f"{energy} and a net present value (NPV) of {units.money.text(figures.npv)}{real}."
        )
        if design.money and design.money.payback is not None and not design.financing:
            sentences.append(
                f"Before discounting, it pays back in {YEARS.text(design.money.payback)}."
            )
        sentences += _lcoe_against_price(results, design)
    elif figures.investment:
        cost = units.money.text(figures.investment)
        sentences.append(f"For an investment of {cost} it is expected to make {energy}.")
    elif not is_given(results):
        sentences.append(f"It is expected to make {energy}.")
    if figures.npv is None and figures.gross_mwh > figures.net_mwh:
        wakes = FINE_PERCENT.text(wake_share(figures))
        lost = FINE_PERCENT.text(1 - figures.net_mwh / figures.gross_mwh)
        if figures.wake_loss_mwh:
            rest = (
                "the study counts no other loss" if lost == wakes else f"all losses together {lost}"
            )
            sentences.append(f"Wakes take {wakes} of the gross energy, and {rest}.")
    sentences += [*_why_chosen(results, decision), *_against_references(results, decision)]
    sentences += [*_best_on_average(results, decision), *_export_limit(results, design)]
    return " ".join(sentences)


def _export_limit(results: Results, design: Design) -> Iterator[str]:
    """Says why a farm may be larger than its grid connection."""
    lost = sum(loss.mwh for loss in design.losses if loss.name == EXPORT_LIMIT)
    if (unit := units_of(results).energy).rounded(lost):
        limits = {each.export_limit for each in naming.listed_economics(results.study)}
        size = f" of {MEGAWATTS.exact().text(*limits)}" if len(limits) == 1 else ""
        yield f"The export limit{size} cuts off {unit.text(lost)} a year, which is allowed for."


def _lcoe_against_price(results: Results, design: Design) -> Iterator[str]:
    """Says why, where the cost of energy and the NPV seem to give opposite answers."""
    if naming.headline(results) != "npv":  # the first page then has no LCOE
        return
    economics, npv, lcoe = results.study.economics, design.expected.npv, design.expected.lcoe
    earned = design.money.levelised_price if design.money else None
    if economics is None or npv is None or lcoe is None or earned is None:
        return
    price, side = units_of(results).price.text, "above" if npv > 0 else "below"
    if (lcoe > earned) == (npv > 0):
        yield (
            f"The expected LCOE is {side} the mean price over the life, {price(earned)}, because "
            "it counts each scenario by its probability alone, and the NPV by its energy too."
        )
    elif (lcoe > economics.first_price) == (npv > 0):
        yield (
            f"The LCOE is {side} the study's energy price of {price(economics.first_price)}, but "
            f"over the project's life the energy is expected to earn {price(earned)}, levelised."
        )


def _why_chosen(results: Results, decision: Decision) -> Iterator[str]:
    measure = naming.measure(results, decision)
    value = naming.value_unit(results, decision).text(decision.value)
    if decision.value is None:
        yield f"It has no {measure}."
    elif is_given(results):
        if not decision.is_neutral and decision.traits.needs != "scenario_optima":
            yield f"Its {measure} is {value}."
    elif decision.planned_energy is not None:
        mix = "mix" if decision.gap == 0 else "mix found"
        yield f"It is the cheapest {mix} that makes enough, scored by {measure}: {value}."
    else:
        exact = decision.gap == 0 or (results.optimization and results.optimization.exact)
        among = "Of all possible designs" if exact else "Of the designs tried"
        best = "lowest" if naming.seeks_least(decision) else "highest"
        repeated = decision.is_neutral and not naming.traits(decision.objective).is_ratio
        yield f"{among} it has the {best} {measure}" + ("." if repeated else f": {value}.")


def _against_references(results: Results, decision: Decision) -> Iterator[str]:
    unit = units_of(results).of(decision.objective)
    own = results.designs[decision.design or 0]
    theirs = [
        f"{unit.text(naming.expected(design, decision.objective))} for “{design.reference}”"
        for design in results.designs
        if design.reference and design is not own
    ]
    if theirs:
        figure = OBJECTIVES[decision.objective]
        yield f"By comparison, the expected {figure} is {listed(theirs[:3])}."


def _best_on_average(results: Results, decision: Decision) -> Iterator[str]:
    """The design with the best expected value, unless an investor takes it."""
    comparison = naming.leading_comparison(results)
    if not comparison or is_given(results) or comparison.expected_design in naming.chosen(results):
        return
    index = comparison.expected_design
    difference = _difference(results, results.designs[index], decision)
    figure = OBJECTIVES[decision.objective]
    yield f"The best in expected {figure} alone is {design_name(results, index)}: {difference}."


def others(results: Results, leading: Decision) -> str:
    """What the other investors would do. A mix's sweep has a section of its own."""
    step = (leading.budget, leading.planned_energy)
    peers = [d for d in results.decisions if (d.budget, d.planned_energy) == step]
    if len(peers) < 2:
        return ""
    results = results.model_copy(update={"decisions": tuple(peers)})  # so no name has a budget
    by_answer: dict[int | None, list[Decision]] = {}
    for decision in peers:
        by_answer.setdefault(decision.design if decision.build else None, []).append(decision)
    if len(by_answer) == 1:
        return f"{'Both' if len(peers) == 2 else 'All the'} criteria lead to this answer."
    own = by_answer.pop(leading.design if leading.build else None)
    sentences = [f"This is the answer for {_investors(results, own)}."]
    for index, members in list(by_answer.items())[:_MOST_OTHERS]:
        who = _investors(results, members)
        if index is None:
            sentences += [f"For {who} it is better not to build.", *_why_not(results, members)]
        elif is_given(results):
            sentences.append(f"For {who} it is worth building.")
        else:
            difference = _difference(results, results.designs[index], leading)
            sentences.append(f"For {who} it is {design_name(results, index)}: {difference}.")
    if len(by_answer) > _MOST_OTHERS:
        more = counted(len(by_answer) - _MOST_OTHERS, "more answer")
        sentences.append(f"Other criteria give {more}.")
    return " ".join(sentences)


def _why_not(results: Results, decisions: Sequence[Decision]) -> Iterator[str]:
    """For one investor whose own figure shows the loss. A regret or a spread does not."""
    decision, *rest = decisions
    if not rest and decision.value is not None and decision.traits.needs is None:
        value = naming.value_unit(results, decision).text(decision.value)
        which = f" for {design_name(results, decision.design or 0)}" * (len(results.designs) > 1)
        yield f"The {naming.measure(results, decision)} is {value}{which}."


def _difference(results: Results, design: Design, leading: Decision) -> str:
    """Its turbines if they differ from the leading design's, and what it gives."""
    featured = results.designs[leading.design or 0]
    alike = naming.machines(design) == naming.machines(featured)
    objective = naming.headline(results)
    unit = units_of(results).of(objective)
    values = [value for value in naming.by_scenario(design, objective) if value is not None]
    text = "another layout" if alike else naming.makeup(design, 3)
    mean = unit.text(naming.expected(design, objective))
    worst = f" ({unit.text(min(values))} in the worst scenario)" if len(values) > 1 else ""
    own, other = (naming.likely_range(results, each, objective) for each in (design, featured))
    if own and other:  # the scenarios alone would hide why a cautious investor prefers it
        name = design_name(results, leading.design or 0)
        worst = (
            f" and a 90 % chance of at least {unit.text(own[0])}, against "
            f"{unit.text(other[0])} for {name}"
        )
    return f"{text}, with an expected {OBJECTIVES[objective]} of {mean}{worst}"


def key_figures(results: Results) -> list[KeyFigure]:
    index = naming.featured(results)
    if index is None:
        return []
    design, units = results.designs[index], units_of(results)
    figures = design.expected
    energy = KeyFigure("Net energy a year", figures.net_mwh, units.energy)
    investment = KeyFigure("Investment", figures.investment or None, units.money)
    if naming.traits(naming.headline(results)).of_equity:
        shown = [
            energy,
            investment,
            KeyFigure("Loan", design.debt or None, units.money),
            KeyFigure("Expected equity NPV", figures.equity_npv, units.money),
            KeyFigure("Return on equity (IRR)", figures.equity_irr, FINE_PERCENT),
        ]
    elif figures.npv is not None:
        shown = [
            energy,
            investment,
            KeyFigure("Expected NPV", figures.npv, units.money),
            KeyFigure("Rate of return (IRR)", figures.irr, FINE_PERCENT),
            KeyFigure("Cost of energy (LCOE)", figures.lcoe, units.price),
        ]
    else:
        shown = [
            energy,
            KeyFigure("Capacity", design.capacity, units.capacity),
            KeyFigure("Capacity factor", capacity_factor(results, design), PERCENT),
            KeyFigure("Wake loss", wake_share(figures) if design.turbines else None, FINE_PERCENT),
            investment,
        ]
    return [figure for figure in shown if figure.value is not None]
