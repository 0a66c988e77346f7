"""The permit at a glance: each subject's worst figure beside its limit, and which limits bind."""

from collections.abc import Iterator
from dataclasses import dataclass

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Paragraph, Ref, Row, Section, Span, Table
from windstudy.report.sections import dwellings, looser_limits, turbulence
from windstudy.report.sections.dwellings import DECIBELS, HOURS, MINUTES
from windstudy.report.units import GIVEN, METRES, PERCENT, Number, Unit
from windstudy.results.design import Design
from windstudy.results.results import Results
from windstudy.wording import capital, counted, listed

_SUBJECTS = {
    "constraints.noise": "noise",
    "constraints.flicker": "shadow flicker",
    "constraints.turbulence": "turbulence",
    "constraints.oversail": "oversail",
    "constraints.max_slope": "slope",
}


@dataclass(frozen=True)
class _Worst:
    """One subject's figure where it is nearest its limit."""

    subject: str
    unit: Unit
    place: str
    value: float
    most: float | None
    constraint: str  # its key under `constraints`
    phrase: str  # within a sentence

    @property
    def is_over(self) -> bool:
        return self.most is not None and self.value > self.most + 1e-9


def summary(results: Results) -> str:
    """One sentence, if the study sets any such limit or reports any such figure."""
    index = naming.featured(results)
    if index is None:
        return ""
    design = results.designs[index]
    checks = [check for check in design.checks if check.key in _SUBJECTS]
    phrases = [each.phrase for each in _worst(results, design) if each.phrase]
    found = phrases and f"At worst, {listed(phrases)}."
    if not checks:
        return f"The study enforces no limit for a permit. {found}" if found else ""
    missed = [check for check in checks if not check.met]
    subjects = list(dict.fromkeys(_SUBJECTS[check.key] for check in missed or checks))
    verdict = "does not meet" if missed else "meets"
    text = f"The layout {verdict} the limit{'s' * (len(subjects) > 1)} on {listed(subjects)}."
    return f"{text} {found}" if found else text


def section(results: Results) -> Section | None:
    decision = naming.leading(results)
    if decision is None or decision.design is None:
        return None
    blocks = [*_at_a_glance(results, decision.design), *looser_limits.blocks(results, decision)]
    return Section("permit", "Permit and site suitability", blocks) if blocks else None


def methods(results: Results) -> Iterator[tuple[str, str]]:
    """For the appendix: those that gave a figure, each with its limits."""
    index = naming.featured(results)
    if index is None:
        return
    design = results.designs[index]
    yield from dwellings.methods(results, design)
    yield from turbulence.methods(results, design)
    blocked = {what for area in results.study.site.exclusions for what in area.blocks}
    if design.roads:
        start = (
            "the turbines and the existing roads" if results.study.site.roads else "the turbines"
        )
        way = "take no notice of exclusions"
        if "roads" in blocked:
            way = "go round the exclusions that block them"
        text = f"New roads are the shortest tree of links between {start}. They {way}."
        yield "Roads", f"{text} Slope, turning circles and the site's boundary are not considered."
    if design.network:
        way = "go round the exclusions that block them" if "cables" in blocked else "run straight"
        text = (
            f"Cables {way}, and need not keep inside the boundary. Each carries its share of the "
            "farm's power by rating, and loses 3I²R, with I = P/(√3·V·cos φ). The network is a "
            "good one, not a proven optimum."
        )
        yield "Cables", text


def _worst(results: Results, design: Design) -> Iterator[_Worst]:
    wanted, homes = results.study.constraints, design.dwellings
    if homes and homes[0].noise is not None:
        home = dwellings.nearest_its_limit(homes)
        level, most = home.noise or 0.0, home.noise_limit
        against = "" if most is None else f" against {GIVEN.text(most)}"
        phrase = f"noise is {DECIBELS.text(level)}{against} at {home.name}"
        phrase += " (the nearest to its limit)" * any((d.noise or 0) > level for d in homes)
        yield _Worst("Noise", DECIBELS, home.name, level, most, "noise", phrase)
    if homes and homes[0].flicker_hours is not None:
        for key, unit, period in (("hours", HOURS, "a year"), ("minutes", MINUTES, "a day")):
            times = [getattr(home, f"flicker_{key}") for home in homes]
            time, most = max(times), getattr(wanted.flicker, key, None)
            place = homes[times.index(time)].name if time else ""
            phrase = f"shadows flicker for {unit.text(time)} a year" * (key == "hours" and time > 0)
            yield _Worst(f"Shadow flicker in {period}", unit, place, time, most, "flicker", phrase)
    if ratios := turbulence.ratios_of(design):
        ratio, most = max(ratios), turbulence.most_allowed(results)
        place = f"Turbine {naming.turbine_names(design)[ratios.index(ratio)]}"
        phrase = f"turbulence is {PERCENT.text(ratio)} of what the turbine's class is built for"
        yield _Worst("Turbulence, of class", PERCENT, place, ratio, most, "turbulence", phrase)


def _at_a_glance(results: Results, index: int) -> Iterator[Block]:
    design, rows = results.designs[index], []
    for each in _worst(results, design):
        key = f"constraints.{each.constraint}"
        own = [c for c in design.checks if (c.key, c.unit) == (key, each.unit.label)]
        level = each.unit.number(each.value) == each.unit.number(each.most)
        result = naming.check_result(not each.is_over, own[0].binding if own else level)
        result += "" if getattr(results.study.constraints, each.constraint) else ", not enforced"
        cells: list[Cell] = [each.subject, each.place, Number(each.value, strong=each.is_over)]
        judged: list[Cell] = ["", "No limit set"] if each.most is None else [each.most, result]
        rows.append(Row([*cells, *judged], unit=each.unit))
    for check in design.checks:
        if check.key in ("constraints.oversail", "constraints.max_slope"):
            unit = METRES.finer() if check.unit == "m" else Unit(check.unit, 1)
            limit = check.least if check.most is None else check.most
            found = Number(check.actual, strong=not check.met)
            name = check.name + ", to spare" * (check.most is None)
            result = naming.check_result(check.met, check.binding)
            rows.append(Row([name, "", found, limit, result], unit=unit))
    if not rows:
        return
    missed = sum(str(row.cells[-1]).startswith("Not met") for row in rows)
    verdict = f"{capital(counted(missed, 'figure is', 'figures are'))} past a limit. " * bool(
        missed
    )
    text: list[Span] = [verdict, Ref("permit-figures"), " gives each figure at its worst."]
    behind = {"neighbourhood": design.dwellings, "suitability": turbulence.ratios_of(design)}
    if chapters := [Ref(key) for key, figures in behind.items() if figures]:
        text += [" The details are under ", chapters[0]]
        text += [" and ", chapters[1], "."] if chapters[1:] else ["."]
    if results.study.site.exclusions:
        text += [" ", Ref("site-limits"), " lists the exclusions and their setbacks."]
    yield Paragraph(text)
    columns = [Column(title) for title in ("Subject", "Where", "Found", "Limit", "Result")]
    caption = f"What a permit and a turbine maker ask{naming.of_design(results, index)}"
    yield Table("permit-figures", caption, columns, rows)
