"""How the choice moves with risk tolerance (paper A's Tables VII and IX, and its Figure 5)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Paragraph, Table
from windstudy.report.figures.style import legend, short
from windstudy.report.naming import OBJECTIVES, tolerance_text, units_of
from windstudy.report.sections import outcomes
from windstudy.report.units import Unit
from windstudy.results.decision import Decision
from windstudy.results.results import Results
from windstudy.wording import capital

_MOST_CURVES = 6


def blocks(results: Results) -> Iterator[Block | None]:
    utility = [
        d
        for d in results.decisions
        if "risk_tolerance" in d.traits.settings and d.design is not None
    ]
    scaled = any(criterion.minimum_npv is not None for criterion in results.study.criterion)
    printed = len(utility) > 1 or scaled  # a lone investor's figures are among the investors'
    if utility and printed:
        yield Paragraph(
            "The risk tolerance ρ says how an investor weighs good outcomes against bad. A small "
            "positive ρ is very cautious, a neutral investor counts only the expected value, and a "
            "negative ρ seeks risk, the more so the nearer it is to zero."
        )
    for objective in dict.fromkeys(decision.objective for decision in utility):
        own = [decision for decision in utility if decision.objective == objective]
        own.sort(key=lambda d: -1 / d.risk_tolerance if d.risk_tolerance else 0.0)
        suffix = "" if objective == utility[0].objective else f"-{objective}"
        if len(results.scenarios) > 1:
            matrix = outcomes.matrix(
                results,
                objective,
                f"risk-tolerance{suffix}",
                f"{capital(OBJECTIVES[objective])} in each scenario as the investor grows bolder",
                "Risk tolerance",
                [(_attitude(results, d), d.design) for d in own if d.design is not None],
            )
            differ = len({decision.design for decision in own}) > 1
            yield replace(matrix, printed=matrix.printed and (differ or scaled))
        yield replace(_utilities(results, own, f"utility{suffix}"), printed=printed)
        if printed:
            yield _curves(results, own, f"utility-curves{suffix}")


def _attitude(results: Results, decision: Decision) -> str:
    tolerance = tolerance_text(results, decision.objective, decision.risk_tolerance)
    name = results.study.criterion[decision.criterion].name
    return f"{tolerance} ({short(name, 20)})" if name else tolerance


def _utilities(results: Results, decisions: Sequence[Decision], key: str) -> Table:
    objective = decisions[0].objective
    unit = units_of(results).of(objective)
    columns = [
        Column("Risk tolerance"),
        Column("Design"),
        Column(f"Expected {OBJECTIVES[objective]}", unit),
        Column("Certainty equivalent", unit),
    ]
    rows: list[list[Cell]] = [
        [
            _attitude(results, d),
            naming.design_label(results, d.design or 0),
            naming.expected(results.designs[d.design or 0], objective),
            d.value,
        ]
        for d in decisions
    ]
    note = (
        "The certainty equivalent is the sure value that this investor would swap for the design."
    )
    scales = {(d.utility.low, d.utility.high) for d in decisions if d.utility}
    if scales:
        columns.append(Column("Expected utility", Unit(digits=4)))
        for row, decision in zip(rows, decisions, strict=True):
            row.append(decision.utility.expected if decision.utility else None)
    if len(scales) == 1:
        ((low, high),) = scales
        note += f" Utility is 0 at {unit.text(low)} and 1 at {unit.text(high)}."
    if any(d.utility and d.utility.below_minimum for d in decisions):
        columns.append(Column("Falls below the minimum NPV"))
        for row, decision in zip(rows, decisions, strict=True):
            row.append(
                "in some scenario"
                if decision.utility and decision.utility.below_minimum
                else "never"
            )
    return Table(key, "What each choice is worth to its investor", columns, rows, note)


def _curves(results: Results, decisions: Sequence[Decision], key: str) -> Figure | None:
    scale = next(
        (d.utility for d in decisions if d.utility and d.utility.high > d.utility.low), None
    )
    if scale is None:
        return None
    distinct = list({decision.risk_tolerance: decision for decision in decisions}.values())
    spread = np.linspace(0, len(distinct) - 1, min(len(distinct), _MOST_CURVES)).round()
    drawn = [distinct[int(place)] for place in spread]
    objective = decisions[0].objective
    draw = partial(
        _draw_curves,
        curves={_attitude(results, d): d.risk_tolerance for d in drawn},
        ends=(scale.low, scale.high),
        name=capital(OBJECTIVES[objective]),
        unit=units_of(results).of(objective),
    )
    note = "A curve that bends down is cautious: it values a gain less than it fears an equal loss."
    return Figure(key, "Utility curves", draw, 2.4, note)


def _draw_curves(
    ax: Axes, curves: dict[str, float | None], ends: tuple[float, float], name: str, unit: Unit
) -> None:
    """The shape of 1 − exp(−V/ρ) between the ends, with close points where it turns sharply."""
    edge = np.geomspace(1e-5, 0.5, 60)
    shares = np.concatenate([[0], edge, 1 - edge[::-1], [1]])
    for label, tolerance in curves.items():
        utility = shares
        if tolerance is not None:
            bend = (ends[1] - ends[0]) / abs(tolerance)
            cautious = np.expm1(-bend * shares) / np.expm1(-bend)
            utility = cautious if tolerance > 0 else 1 - cautious[::-1]
        ax.plot((ends[0] + shares * (ends[1] - ends[0])) / unit.scale, utility, label=label)
    ax.set(xlabel=unit.title(name), ylabel="Utility")
    legend(ax)
