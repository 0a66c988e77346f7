"""Effective turbulence at each turbine."""

from collections.abc import Iterator

from windstudy.report import naming
from windstudy.report.blocks import Column, Paragraph, Section, Table
from windstudy.report.units import GIVEN, GIVEN_PERCENT, PERCENT, Number, Unit
from windstudy.results.design import Design
from windstudy.results.results import Results
from windstudy.spec.constraints import Turbulence
from windstudy.wording import counted


def ratios_of(design: Design) -> list[float]:
    return [t.turbulence_ratio for t in design.turbines or () if t.turbulence_ratio is not None]


def most_allowed(results: Results) -> float:
    return 1 + (results.study.constraints.turbulence or Turbulence()).allowance


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or not (ratios := ratios_of(results.designs[index])):
        return None
    most, names = most_allowed(results), naming.turbine_names(results.designs[index])
    over = sum(ratio > most + 1e-9 for ratio in ratios)
    verdict = f"In all, {counted(over, 'turbine is', 'turbines are')}" if over else "No turbine is"
    text = (
        "Effective turbulence, from the ambient wind and the wakes around a turbine, is given as a "
        "share of what its class is built for, at the worst wind speed. It is highest at turbine "
        f"{names[ratios.index(max(ratios))]}, with {PERCENT.text(max(ratios))}. {verdict} above "
        f"{GIVEN_PERCENT.text(most)}"
        f"{'' if results.study.constraints.turbulence else ', which the study does not enforce'}."
    )
    if any(farm.probability > 0 for farm in results.study.neighbours):
        text += " The neighbouring turbines' wakes are counted, as if all were built."
    text += " This does not replace the turbine maker's own check."
    return Section("suitability", "Turbulence", [Paragraph(text), _by_turbine(results, index)])


def _by_turbine(results: Results, index: int) -> Table:
    design, most = results.designs[index], most_allowed(results) + 1e-9
    turbines, ratios = design.turbines or (), ratios_of(design)
    classes = {str(kind.name): kind.turbulence_class or "" for kind in results.study.turbines}
    rotors = {kind.name: kind.diameter or 1.0 for kind in results.turbine_types}
    rows = []
    for name, one, ratio in zip(naming.turbine_names(design), turbines, ratios, strict=True):
        gaps = (
            abs(complex(t.x - one.x, t.y - one.y)) / max(rotors[t.type], rotors[one.type])
            for t in turbines
            if t is not one
        )
        marked = Number(ratio, strong=ratio > most)
        rows.append((name, classes[one.type], min(gaps, default=None), marked))
    columns = [
        Column("Turbine"),
        Column("Class"),
        Column("Nearest", Unit("D", 1)),
        Column("Of class", PERCENT),
    ]
    note = "“Nearest” is the distance to the farm's next tower, in rotor diameters."
    note += " Bold is past the limit." * (max(ratios) > most)
    caption = f"Effective turbulence at each turbine{naming.of_design(results, index)}"
    return Table("turbulence", caption, columns, rows, note, folds_from=8)


def methods(results: Results, design: Design) -> Iterator[tuple[str, str]]:
    if not ratios_of(design):
        return
    wohler = (results.study.constraints.turbulence or Turbulence()).wohler
    text = (
        "Frandsen's method is used as in IEC 61400-1, with a Wöhler exponent of "
        f"{GIVEN.text(wohler)}, at each whole speed from 0.6 of rated to cut-out. The ambient "
        "turbulence is the same from every direction, and in each the nearest turbine within ten "
        "diameters adds its wake. There is no term for a large farm or for complex terrain, and no "
        "compliance with the standard is claimed."
    )
    yield "Effective turbulence", text
