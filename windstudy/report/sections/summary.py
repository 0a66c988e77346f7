"""The first page: the recommendation, its value and its risk."""

from collections.abc import Iterator
from functools import partial

from windstudy.report import naming, recommendation, risks
from windstudy.report.blocks import (
    Block,
    Bullets,
    Column,
    Figure,
    KeyFigures,
    Paragraph,
    Section,
    Strong,
    Table,
    with_total,
)
from windstudy.report.figures.maps import FEW_TURBINES, draw_layout, map_height
from windstudy.report.figures.roses import draw_rose, is_even
from windstudy.report.sections import (
    financing,
    lattice,
    mix_text,
    outcome_curve,
    outcomes,
    permit,
    resource,
    wakes,
)
from windstudy.report.units import COUNT, GIVEN_KILOWATTS
from windstudy.results.results import Results

_ROOM = {"A4": 7.7, "Letter": 7.0}  # inches that the title, answer and key figures leave of a page
_INCHES_A_LINE, _LETTERS_A_LINE, _LETTERS_A_LEAD = 0.2, 105, 80
_DISTRIBUTION, _CAPTION = 1.4, 0.55  # inches
_LEAST_MAP, _LEAST_CROWDED_MAP, _FULL_MAP = 2.3, 3.0, 4.0  # inches


def section(results: Results) -> Section:
    answer, rest = recommendation.verdict(results)
    figures = recommendation.key_figures(results)
    if results.resource and not results.decisions:
        figures = resource.key_figures(results.resource)
    texts, warnings = _paragraphs(results), risks.warnings(results)
    lines = sum(len(text) // _LETTERS_A_LINE + 1.5 for text in texts if text)
    lines += sum(len(text) // _LETTERS_A_LINE + 1.1 for text in warnings) + 1.8 * bool(warnings)
    lines += 1.3 * (len(answer + rest) // _LETTERS_A_LEAD)
    return Section(
        "summary",
        "Summary",
        [
            Paragraph([Strong(answer), rest], "lead"),
            KeyFigures(figures),
            *map(Paragraph, texts),
            Bullets(warnings, "To keep in mind"),
            *_pictures(results, _ROOM[results.study.report.paper] - _INCHES_A_LINE * lines),
        ],
    )


def _paragraphs(results: Results) -> list[str]:
    decision = naming.leading(results)
    if decision is None or decision.design is None:
        return [" ".join(resource.summary(results))]
    design = results.designs[decision.design]
    return [
        recommendation.worth(results, decision, design),
        financing.summary(results, design),
        " ".join([*lattice.summary(results), *mix_text.summary(results)]),
        f"{risks.risk(results, design)} {wakes.summary(results, design)}".strip(),
        permit.summary(results),
        recommendation.others(results, decision),
    ]


def _pictures(results: Results, room: float) -> Iterator[Block]:
    index = naming.featured(results)
    if not results.decisions and not is_even(results.conditions.rose):
        rose = partial(draw_rose, frequencies=results.conditions.rose)
        yield Figure("summary-rose", "Share of the time by wind direction", rose, 3.0)
    elif index is not None and naming.is_mix(results):
        yield _mix(results, index)
        if spread := outcome_curve.figure(results, _DISTRIBUTION):
            yield spread
        if len(results.scenarios) > 1:
            yield outcomes.spread_figure(results, [index], "aep", "energy-spread")
    elif index is not None:
        spread = outcome_curve.figure(results, _DISTRIBUTION)
        # The map takes what is left of the page. Too small to read, it goes whole to the next.
        left = room - (_DISTRIBUTION + _CAPTION) * (spread is not None)
        crowded = naming.turbine_count(results.designs[index]) > FEW_TURBINES
        least = _LEAST_CROWDED_MAP if crowded else _LEAST_MAP
        height = min(map_height(results, [index]), left if left >= least else _FULL_MAP)
        draw = partial(draw_layout, results=results, design_index=index)
        layout = Figure("layout", f"The layout{naming.of_design(results, index)}", draw, height)
        yield from filter(None, (spread, layout))


def _mix(results: Results, index: int) -> Table:
    counts = results.designs[index].counts or {}
    columns = [
        Column("Type"),
        Column("Rated power", GIVEN_KILOWATTS),
        Column("Turbines", COUNT),
        Column("Capacity", naming.units_of(results).capacity),
    ]
    rows = [
        (kind.name, kind.rated_power, count, count * kind.rated_power)
        for kind in results.turbine_types
        if (count := counts.get(kind.name))
    ]
    caption = f"The mix{naming.of_design(results, index)}"
    return Table("the-mix", caption, columns, with_total(columns, rows, [2, 3]))
