"""What an engineer needs to check the work and to repeat it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Heading,
    Paragraph,
    Row,
    Section,
    Strong,
    Table,
)
from windstudy.report.sections import distributions, methods, permit, search
from windstudy.report.units import COUNT, GIVEN_METRES, METRES, Unit
from windstudy.results.permit import Check
from windstudy.results.results import Results
from windstudy.wording import counted

_MOST_OTHER_TURBINES = 60
_COORDINATE = Unit("m", 1)
_DEGREES = Unit("°", 6)


def section(results: Results) -> Section:
    return Section(
        "appendix",
        "Appendix",
        [
            Heading("Coordinates"),
            *_coordinates(results),
            Heading("Constraint checks"),
            _checks(results),
            *distributions.blocks(results, in_appendix=True),
            Heading("The search"),
            *search.blocks(results),
            Heading("Methods"),
            *methods.methods(results),
            *(Paragraph([Strong(f"{name}. "), text]) for name, text in permit.methods(results)),
            Heading("Limits"),
            methods.limits(results),
            Heading("Repeating this study"),
            *_provenance(results),
        ],
    )


def _coordinates(results: Results) -> Iterator[Block]:
    first, *others = naming.chosen(results) or [0]
    if not results.designs or not results.designs[first].turbines:
        return
    few = (
        len(others) < 4
        and sum(naming.turbine_count(results.designs[i]) for i in others) <= _MOST_OTHER_TURBINES
    )
    shown = [first, *others * few]
    for index in shown:
        key = "coordinates" if index == first else f"coordinates-{index + 1}"
        caption = f"Turbine positions{naming.of_design(results, index)}"
        table = _positions(results, [index], key, caption)
        if index == shown[-1] and len(results.designs) > len(shown):
            rest = "The workbook and the CSV files give the positions in every design."
            table = replace(table, note=f"{table.note} {rest}".strip())
        yield table
    if len(results.designs) > 1:
        everything = range(len(results.designs))
        yield _positions(results, everything, "all-coordinates", "Positions in every design", False)


def _positions(
    results: Results, indexes: Sequence[int], key: str, caption: str, printed: bool = True
) -> Table:
    turbines = [
        (index, number, turbine)
        for index in indexes
        for number, turbine in enumerate(results.designs[index].turbines or (), start=1)
    ]
    kinds = {(turbine.type, turbine.hub_height) for *_, turbine in turbines}
    mixed = len(kinds) > 1 or not printed
    offered: list[tuple[bool, Column, list[Cell]]] = [
        (
            len(indexes) > 1,
            Column("Design"),
            [naming.design_label(results, i) for i, *_ in turbines],
        ),
        (True, Column("Turbine"), [str(number) for _, number, _ in turbines]),
        (
            any(t.name not in (None, str(number)) for _, number, t in turbines),
            Column("Name"),
            [t.name for *_, t in turbines],
        ),
        (mixed, Column("Type"), [t.type for *_, t in turbines]),
        (mixed, Column("Hub height", GIVEN_METRES), [t.hub_height for *_, t in turbines]),
        (True, Column("East", _COORDINATE), [t.x for *_, t in turbines]),
        (True, Column("North", _COORDINATE), [t.y for *_, t in turbines]),
        (
            bool(results.site.crs),
            Column("Longitude", _DEGREES),
            [t.longitude for *_, t in turbines],
        ),
        (bool(results.site.crs), Column("Latitude", _DEGREES), [t.latitude for *_, t in turbines]),
    ]
    columns, cells = zip(*((c, values) for wanted, c, values in offered if wanted), strict=True)
    notes = []
    if not mixed:
        ((name, height),) = kinds
        notes.append(f"The type is {name} and the hub height {GIVEN_METRES.text(height)}.")
    if results.site.crs:
        notes.append(f"East and north are in {results.site.crs}; longitude and latitude in WGS 84.")
    rows = list(zip(*cells, strict=True))
    return Table(key, caption, columns, rows, " ".join(notes), printed, folds_from=6)


def _checks(results: Results) -> Table:
    indexes = [i for i in naming.chosen(results) if results.designs[i].checks][:6]
    checks = [check for index in indexes for check in results.designs[index].checks]
    offered = {"At least": "least", "At most": "most"}
    bounds = {
        t: key for t, key in offered.items() if any(getattr(c, key) is not None for c in checks)
    }
    rows = []
    for index in indexes:
        rows += [Row([naming.design_name(results, index)], "heading")] * (len(results.designs) > 1)
        rows += [_check(results, check, bounds.values()) for check in results.designs[index].checks]
    columns = [Column(title) for title in ("Limit", *bounds, "Found", "Result")]
    note = (
        "Checked apart from the search, to 1 mm. For a boundary or an exclusion the figure is the "
        "nearest tower's clearance, beyond any setback."
    )
    return Table("checks", "The study's limits, and how they are met", columns, rows, note)


def _check(results: Results, check: Check, bounds: Iterable[str]) -> Row:
    units = naming.units_of(results)
    unit = {"m": METRES.finer(), "count": COUNT, "money": units.money, "kW": units.capacity}
    result = naming.check_result(check.met, check.binding)
    limits = ("" if (limit := getattr(check, key)) is None else limit for key in bounds)
    return Row(
        [check.name, *limits, check.actual, result],
        unit=unit.get(check.unit, Unit(check.unit, 1)),
    )


def _provenance(results: Results) -> Iterator[Block]:
    wind = results.conditions
    text = (
        f"This report was made by windstudy {results.version} with seed {results.study.seed}. The "
        "same study, files, seed and version give the same results on one machine."
    )
    if wind.directions and wind.speeds:
        grid = f"{counted(wind.directions, 'direction')} and {counted(wind.speeds, 'speed')}"
        text += f" Wakes were evaluated at {grid}."
    yield Paragraph(text)
    if results.defaults:
        yield Paragraph(f"Keys left at their defaults: {_defaults(results)}.", "small")
    columns = [Column("Key"), Column("Default")]
    defaults = [[default.key, default.value] for default in results.defaults]
    yield Table("defaults", "Keys left at their defaults", columns, defaults, printed=False)
    files = list(results.input_hashes.items())
    columns = [Column("File"), Column("SHA-256", wraps=False)]
    yield Table("input-files", "Input files", columns, files)


def _defaults(results: Results) -> str:
    """A default that several items of a list share is given once, with all their indexes."""
    indexes: dict[tuple[str, str], list[str]] = {}
    for default in results.defaults:
        head, index, tail = re.split(r"(?<=\[)(\d+)|$", default.key, maxsplit=1)
        indexes.setdefault((head, f"{tail} = {default.value}"), []).append(index or "")
    return "; ".join(head + _indexes(shared) + tail for (head, tail), shared in indexes.items())


def _indexes(indexes: list[str]) -> str:
    unbroken = len(indexes) > 3 and indexes == list(map(str, range(len(indexes))))
    return f"0 to {indexes[-1]}" if unbroken else ", ".join(indexes)
