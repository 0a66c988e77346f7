"""Each investor's design, what the others' are worth to them, and what caution costs."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
)
from windstudy.report.figures.style import label_points, legend, short
from windstudy.report.naming import OBJECTIVES, decision_name, design_label, is_given, units_of
from windstudy.report.units import Number
from windstudy.results.decision import Comparison, Decision
from windstudy.results.results import Results
from windstudy.spec.objectives import NO_IRR
from windstudy.wording import capital

_MOST_CELLS = 400
_MOST_ACROSS = 10


def section(results: Results) -> Section | None:
    sweep = {(decision.budget, decision.planned_energy) for decision in results.decisions}
    if len(sweep) != 1 or naming.featured(results) is None:
        return None  # along a mix's sweep each decision has designs of its own to choose from
    if all_agree(results):
        return None  # the section on decisions says so
    blocks = choices(results)
    if not is_given(results):
        for heading, parts in (
            ("Risk against return", _risk_and_return),
            ("Where the choice switches", _switches),
            ("What knowing the scenario is worth", information),
        ):
            blocks.append(Heading(heading))
            blocks += [block for c in results.comparisons for block in parts(results, c)]
    return Section("investors", "Investors", blocks)


def all_agree(results: Results) -> bool:
    """Whether one layout is the best for each criterion, risk tolerance and scenario."""
    best = {decision.design for decision in results.decisions} | {*naming.first_steps(results)}
    for each in results.comparisons:
        best |= {each.expected_design, each.likeliest_design, *each.own_designs}
        best |= {index for switch in each.switches for index in (switch.before, switch.after)}
    return len(best) == 1 and not (is_given(results) or naming.is_mix(results))


def choices(results: Results) -> list[Block | None]:
    return [_choices(results), _matrix(results)] if len(results.decisions) > 1 else []


def _in_units(
    results: Results, titles: Sequence[str], rows: Sequence[Sequence[Cell]], lead: Sequence[Column]
) -> tuple[list[Column], list[Row]]:
    """A row for each decision. Where their units differ, each row names its own."""
    units = [naming.value_unit(results, decision) for decision in results.decisions]
    values = [[c.value for c in row if isinstance(c, Number)] for row in rows]
    if len(set(units)) == 1:
        unit = units[0].resolving(values)
        return [*lead, *(Column(title, unit) for title in titles)], [Row(row) for row in rows]
    styled = [Row(r, unit=u.resolving([v])) for r, u, v in zip(rows, units, values, strict=True)]
    return [*lead, *map(Column, titles)], styled


def _choices(results: Results) -> Table:
    rows: list[list[Cell]] = [
        [
            decision_name(results, d),
            capital(naming.measure(results, d)),
            _answer(results, d),
            d.value,
        ]
        for d in results.decisions
    ]
    lead = [Column("Investor"), Column("Judges by"), Column("Choice")]
    lacking = any(
        None in naming.by_scenario(results.designs[d.design], d.objective)
        for d in results.decisions
        if d.design is not None and naming.traits(d.objective).missing == NO_IRR
    )
    note = (
        "A scenario in which no rate of return repays the money counts as a total loss." * lacking
    )
    caption = "What each investor chooses"
    return Table("choices", caption, *_in_units(results, ["Value"], rows, lead), note)


def _answer(results: Results, decision: Decision) -> str:
    if decision.design is None:
        return "Nothing is feasible"
    name = naming.design_name(results, decision.design)
    if is_given(results) and len(results.designs) == 1:
        return "Build" if decision.build else "Do not build"
    return name if decision.build else f"Do not build (best: {name})"


def _matrix(results: Results) -> Table | None:
    indexes = sorted({*naming.chosen(results), *naming.references(results)})
    if len(results.designs) <= _MOST_ACROSS:
        indexes = list(range(len(results.designs)))
    if len(indexes) < 2 or not all(d.values for d in results.decisions):
        return None
    rows: list[list[Cell]] = [
        [decision_name(results, d), *(Number(d.values[i], strong=i == d.design) for i in indexes)]
        for d in results.decisions
    ]
    note = "Each line is that investor's own measure, with their best design in bold."
    if least := [d for d in results.decisions if naming.seeks_least(d)]:
        note += " Less is better for a cost, a regret or a spread."
    if any(d.values[index] is None for d in least for index in indexes):
        note += " A dash marks a design that the rule bars."
    if not all(results.designs[index].eligible for index in indexes):
        note += " A reference from outside the design space cannot be chosen."
    name = naming.design_name if len(indexes) <= 6 else design_label
    titles = [name(results, index) for index in indexes]
    columns, styled = _in_units(results, titles, rows, [Column("Investor")])
    caption = "What every design is worth to every investor"
    return Table("worth", caption, columns, styled, note, len(rows) * len(indexes) <= _MOST_CELLS)


def _key(results: Results, comparison: Comparison, stem: str) -> str:
    return stem if comparison is results.comparisons[0] else f"{stem}-{comparison.objective}"


def _risk_and_return(results: Results, comparison: Comparison) -> Iterator[Block | None]:
    points = {(risk.mean, risk.sigma) for risk in (*comparison.front, *comparison.risks)}
    if len(points) < 2 or not any(sigma for _, sigma in points):
        return
    figure = OBJECTIVES[comparison.objective]
    note = "No design tried beats one on the line in both expected value and spread."
    note += " The line may run on beyond the frame."
    if len(comparison.front) < 2:
        note = "One design has both the best expected value and the least spread."
    if comparison.sigma:
        note += f" The spread is by the {comparison.sigma.replace('_', ' ')} method."
    yield Figure(
        _key(results, comparison, "risk-return"),
        f"Expected {figure} against its spread",
        partial(_draw_front, results=results, comparison=comparison),
        2.8,
        note,
    )
    yield _price_of_caution(results, comparison)


def _draw_front(ax: Axes, results: Results, comparison: Comparison) -> None:
    unit, figure = units_of(results).of(comparison.objective), OBJECTIVES[comparison.objective]
    front = [(risk.sigma / unit.scale, risk.mean / unit.scale) for risk in comparison.front]
    if len(front) > 1:
        ax.plot(
            *zip(*front, strict=True), ".-", color="C2", lw=0.8, ms=4, label="Efficient designs"
        )
    taken = naming.chosen(results)
    places = {
        risk.design: (risk.sigma / unit.scale, risk.mean / unit.scale)
        for risk in comparison.risks
        if risk.design is not None
    }
    for label, face, is_taken in (
        ("Other design of this report", "white", False),
        ("An investor's best", "C0", True),
    ):
        if own := [place for index, place in places.items() if (index in taken) == is_taken]:
            ax.plot(*zip(*own, strict=True), "o", color="C0", mfc=face, ms=6, ls="", label=label)
    ax.margins(0.1, 0.16)
    # The front runs on to tiny farms, which would squeeze the designs that matter into one spot.
    low, high = np.min(list(places.values()), axis=0), np.max(list(places.values()), axis=0)
    if np.all(high - low > 1e-6 * np.abs(high)):
        margin = 0.25 * (high - low)
        ax.set_xlim(max(low[0] - margin[0], 0), high[0] + margin[0])
        ax.set_ylim(low[1] - margin[1], high[1] + margin[1])
    ax.set_xlabel(unit.title(f"Standard deviation of {figure}"))
    ax.set_ylabel(unit.title(f"Expected {figure}"))
    label_points(ax, [(short(design_label(results, i), 18), place) for i, place in places.items()])
    legend(ax)


def _price_of_caution(results: Results, comparison: Comparison) -> Table | None:
    objective, neutral = comparison.objective, comparison.expected_design
    others = [index for index in sorted(naming.chosen(results)) if index != neutral]
    risks = {risk.design: risk for risk in comparison.risks}
    if not others or not risks.keys() >= {neutral, *others}:
        return None

    shown = (neutral, *others)
    note = f"{naming.design_name(results, neutral)} has the best expected {OBJECTIVES[objective]}."
    ranges = (naming.likely_range(results, results.designs[index], objective) for index in shown)
    ends: list[tuple[float | None, float | None]] = [each for each in ranges if each]
    if len(ends) == len(shown):
        names = ["Bad case", "Good case"]
        note += " One outcome in ten is worse than the bad case, and one better than the good."
    else:
        names = ["Worst scenario", "Best scenario"]
        ends = [_worst_and_best(results, index, objective) for index in shown]
    titles = ["Expected", "Standard deviation", *names * (len(results.scenarios) > 1)]
    table = {
        index: [risks[index].mean, risks[index].sigma, *pair][: len(titles)]
        for index, pair in zip(shown, ends, strict=True)
    }
    base = table[neutral]
    unit = units_of(results).of(objective).resolving(zip(*table.values(), strict=True))
    rows: list[list[Cell]] = [
        [
            design_label(results, index),
            *values,
            *("" if index == neutral else cell for cell in map(unit.difference, values, base[:3])),
        ]
        for index, values in table.items()
    ]
    against = f"Against {naming.design_name(results, neutral)}"
    return Table(
        _key(results, comparison, "caution"),
        "The price of caution, or of boldness",
        [
            Column("Design"),
            *(Column(title, unit, capital(OBJECTIVES[objective])) for title in titles),
            *(Column(title, unit, against) for title in titles[:3]),
        ],
        rows,
        note,
    )


def _worst_and_best(
    results: Results, index: int, objective: str
) -> tuple[float | None, float | None]:
    values = zip(
        naming.by_scenario(results.designs[index], objective), results.scenarios, strict=True
    )
    known = [value for value, scenario in values if value is not None and scenario.probability]
    worst, best = (max, min) if naming.traits(objective).sign < 0 else (min, max)
    return worst(known, default=None), best(known, default=None)


def _switches(results: Results, comparison: Comparison) -> Iterator[Block]:
    figure, switches = OBJECTIVES[comparison.objective], comparison.switches
    if not any(risk.sigma for risk in comparison.risks):
        return
    if not switches:
        name = naming.design_name(results, comparison.expected_design)
        yield Paragraph(f"Judged by {figure}, no risk tolerance leads to building any but {name}.")
        return
    unit = units_of(results).of(comparison.objective)
    rows: list[list[Cell]] = [
        [
            "Cautious" if switch.risk_tolerance > 0 else "Seeks risk",
            Number(switch.risk_tolerance, float(f"{switch.risk_tolerance:.3g}")),
            naming.design_name(results, switch.before),
            naming.design_name(results, switch.after),
        ]
        for switch in switches
    ]
    others, most = "", max(switch.missed_gain for switch in switches)
    if unit.rounded(most):
        more = naming.gain_text(results, comparison.objective, most)
        others = f" At a switch, another design that was tried is worth up to {more} more."
    yield Table(
        _key(results, comparison, "switches"),
        f"Risk tolerances at which the choice by {figure} switches, from cautious to bold",
        [
            Column("Attitude"),
            Column("Risk tolerance ρ", unit.exact()),
            Column("A more cautious investor takes"),
            Column("A bolder one takes"),
        ],
        rows,
        f"Only this report's designs are compared.{others} The most cautious may build none.",
    )


def information(results: Results, comparison: Comparison) -> Iterator[Block]:
    if not naming.is_foreseeable(results):
        return
    figure, gain = OBJECTIVES[comparison.objective], comparison.perfect_information
    if (amount := naming.gain_text(results, comparison.objective, gain)) is None:
        yield Paragraph(f"Knowing the scenario in advance would not improve the expected {figure}.")
        return
    text = f"Knowing the scenario before choosing would improve the expected {figure} by {amount}."
    if naming.traits(comparison.objective).is_money:
        text += " That is the most that more measurement could earn by telling the scenarios apart."
    yield Paragraph(text)
