"""Under `one_type`: the best layout of each type, side by side."""

from collections.abc import Iterator, Sequence
from functools import partial

from windstudy.report import naming
from windstudy.report.blocks import Column, Figure, Paragraph, Row, Section, Table, best_marked
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.sections.dwellings import (
    DECIBELS,
    HOURS,
    MARGIN,
    nearest_its_limit,
    noise_margin,
)
from windstudy.report.sections.turbulence import ratios_of
from windstudy.report.units import COUNT, FINE_PERCENT, GIVEN_METRES, PERCENT, Unit
from windstudy.results.decision import Decision
from windstudy.results.results import Results
from windstudy.wording import capital, listed

_MOST_MAPS = 6


def section(results: Results) -> Section | None:
    decision = naming.leading(results)
    if decision is None or not (results.permit and results.permit.by_type):
        return None
    found = {e.type: e.design for e in results.permit.by_type if e.design is not None}
    failed = [each.type for each in results.permit.by_type if each.design is None]
    unit, least = naming.value_unit(results, decision), naming.seeks_least(decision)
    values = {name: decision.values[index] for name, index in found.items()}
    ranked = sorted(
        found, key=lambda n: (values[n] is None, (values[n] or 0) * (1 if least else -1))
    )
    measure = naming.measure(results, decision)
    text = f"Each type was laid out under the same limits. {ranked[0]} has the best {measure}"
    if len(ranked) > 1 and (second := values[ranked[1]]) is not None:
        lead = abs(unit.rounded(values[ranked[0]] or 0) - unit.rounded(second))
        text += f", {unit.text(lead)} ahead of {ranked[1]}" if lead else f", as has {ranked[1]}"
        if 0 < lead <= results.permit.luck:
            text += ", which may be the search's own luck"
    text += f". No layout of {listed(failed)} was found that meets the limits." if failed else "."
    indexes = [found[name] for name in ranked]
    per_row = 3 if len(indexes) in (3, 5, 6) else 2
    maps = [
        partial(draw_map, results=results, design_index=found[name], title=name[:24], among=indexes)
        for name in ranked[:_MOST_MAPS]
    ]
    rows = [Row([capital(measure), *best_marked([values[n] for n in ranked], least)], unit=unit)]
    rows += _type_rows(results, decision, indexes)
    columns = [Column(""), *map(Column, ranked)]
    height = map_height(results, indexes, per_row)
    return Section(
        "turbine-types",
        "The best layout of each type",
        [
            Paragraph(text),
            Table("best-of-each-type", "The turbine types compared", columns, rows, whole=True),
            Figure("type-layouts", "Each type's best layout", maps, height, per_row=per_row)
            if len(maps) > 1
            else None,
        ],
    )


def _type_rows(results: Results, decision: Decision, indexes: Sequence[int]) -> Iterator[Row]:
    designs, units = [results.designs[index] for index in indexes], naming.units_of(results)
    yield Row(["Design", *(naming.design_label(results, index) for index in indexes)])
    heights = (sorted({t.hub_height for t in design.turbines or ()}) for design in designs)
    yield Row(["Hub heights (m)", *(", ".join(map(GIVEN_METRES.number, h)) for h in heights)])
    figures: list[tuple[str, Unit, list[float | None]]] = [
        ("Turbines", COUNT, [naming.turbine_count(d) for d in designs]),
        ("Capacity", units.capacity, [d.capacity for d in designs]),
        ("Wake loss", FINE_PERCENT, [naming.wake_share(d.expected) for d in designs]),
        ("Investment", units.money, [d.expected.investment for d in designs]),
    ]
    figures += [
        (f"Expected {label}", units.of(name), [naming.expected(d, name) for d in designs])
        for name, label in naming.OBJECTIVES.items()
        if name != decision.objective or not decision.is_neutral
    ]
    homes = [nearest_its_limit(design.dwellings) for design in designs if design.dwellings]
    flicker = (
        [h.flicker_hours for h in d.dwellings if h.flicker_hours is not None] for d in designs
    )
    noise = ("Highest noise", DECIBELS, [home.noise for home in homes])
    if any(home.noise_limit is not None and home.noise is not None for home in homes):
        noise = ("Least margin to a noise limit", MARGIN, list(map(noise_margin, homes)))
    figures += [
        noise,
        ("Most flicker a year", HOURS, [max(hours, default=None) for hours in flicker]),
        (
            "Highest turbulence, of class",
            PERCENT,
            [max(ratios_of(d), default=None) for d in designs],
        ),
    ]
    for label, unit, values in figures:
        if any(value is not None for value in values):
            yield Row([label, *values], unit=unit)
