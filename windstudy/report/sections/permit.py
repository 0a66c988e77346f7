"""What a permit and a turbine maker ask: noise, flicker, turbulence, and what the limits cost."""

from collections.abc import Iterator, Sequence
from functools import partial

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Ref,
    Row,
    Section,
    Table,
    best_marked,
)
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.figures.permit import draw_calendar, draw_noise
from windstudy.report.text import capital, counted, listed
from windstudy.report.units import (
    COUNT,
    GIVEN,
    GIVEN_METRES,
    METRES,
    PERCENT,
    Number,
    Unit,
)
from windstudy.results.decision import Decision
from windstudy.results.design import Design
from windstudy.results.permit import Dwelling, Permit
from windstudy.results.results import Results
from windstudy.spec.constraints import Flicker, Noise, Turbulence

DECIBELS, HOURS, MINUTES, RATIO = Unit("dB(A)", 1), Unit("h", 1), Unit("min"), Unit("", 3)
_MOST_DWELLINGS = 25  # printed; the CSV file and the workbook have all
_MOST_MAPS = 6
_SUBJECTS = {
    "constraints.noise": "noise",
    "constraints.flicker": "shadow flicker",
    "constraints.turbulence": "turbulence",
    "constraints.oversail": "oversail",
    "constraints.max_slope": "slope",
}


def summary(results: Results) -> str:
    """One sentence, if the study sets any such limit or reports any such figure."""
    index = naming.featured(results)
    if index is None:
        return ""
    design = results.designs[index]
    checks = [check for check in design.checks if check.key in _SUBJECTS]
    found = listed(_worst_figures(design))
    if not checks:
        return found and f"No limit was set on noise, flicker or turbulence: {found}."
    missed = [check for check in checks if not check.met]
    subjects = list(dict.fromkeys(_SUBJECTS[check.key] for check in missed or checks))
    verdict = "does not meet" if missed else "meets"
    text = f"The layout {verdict} the limit{'s' * (len(subjects) > 1)} on {listed(subjects)}"
    return f"{text}: {found}." if found else f"{text}."


def _worst_figures(design: Design) -> Iterator[str]:
    heard = [home for home in design.dwellings if home.noise is not None]
    if heard:
        limited = [home for home in heard if home.noise_limit is not None]
        home = max(limited or heard, key=lambda d: (d.noise or 0) - (d.noise_limit or 0))
        limit = f" against {GIVEN.text(home.noise_limit)}" if limited else ""
        yield f"noise reaches {DECIBELS.text(home.noise)}{limit} at {home.name}"
    if hours := [d.flicker_hours for d in design.dwellings if d.flicker_hours is not None]:
        yield f"shadow flicker is at most {HOURS.text(max(hours))} a year"
    if ratios := _ratios(design):
        yield f"turbulence is at most {PERCENT.text(max(ratios))} of what the class allows"


def _ratios(design: Design) -> list[float]:
    return [t.turbulence_ratio for t in design.turbines or () if t.turbulence_ratio is not None]


def section(results: Results) -> Section | None:
    decision, permit = naming.leading(results), results.permit or Permit()
    if decision is None or decision.design is None:
        return None
    index = decision.design
    parts = {
        "Which limits bind": list(_binding(results, decision, permit)),
        "Dwellings": list(_dwellings(results, index, permit)),
        "Turbulence": list(_turbulence(results, index)),
    }
    blocks = [block for title, part in parts.items() if part for block in (Heading(title), *part)]
    return Section("permit", "Permit and site suitability", blocks) if blocks else None


def _binding(results: Results, decision: Decision, permit: Permit) -> Iterator[Block]:
    if not permit.loosened:
        return
    index = decision.design or 0
    design, units = results.designs[index], naming.units_of(results)
    pressed = {check.key for check in design.checks if check.binding}
    sign = naming.traits(decision.objective).sign
    gains = {each.key: sign * (each.gain or 0) for each in permit.loosened}
    eased = sorted(permit.loosened, key=lambda each: -gains[each.key])
    unit = units.of(decision.objective).with_sign()
    gaining = [each for each in eased if unit.rounded(gains[each.key]) > 0]
    binding = [each for each in eased if each in gaining or each.key in pressed]
    measure = naming.measure(results, decision)
    if decision.traits.needs:
        measure = f"expected {naming.OBJECTIVES[decision.objective]}"
    text = "None of these limits binds"
    if binding:
        text = f"The design is held back by the limits on {listed(e.name.lower() for e in binding)}"
    if gaining:
        top = gaining[0]
        text += (
            f". Easing {top.name.lower()} ({top.step}) is worth most: it improves the {measure} by "
            f"{units.of(decision.objective).text(gains[top.key])}"
        )
    yield Paragraph([f"{text} (", Ref("looser-limits"), ")."])
    by_energy = decision.objective == "aep"
    columns = [
        Column("Limit"),
        Column("Binds"),
        Column("Eased to"),
        Column(capital(measure), unit, "Change"),
        *[Column("Net energy", units.energy.with_sign(), "Change")] * (not by_energy),
        Column("Turbines", COUNT.with_sign(), "Change"),
    ]
    rows = [
        (
            each.name,
            "Yes" if each in binding else "No",
            capital(each.step),
            each.gain,
            *[each.more_mwh] * (not by_energy),
            each.turbines - naming.turbine_count(design),
        )
        for each in eased
    ]
    exact = results.optimization is not None and results.optimization.exact
    how = (
        "Every design was tried again with one limit eased and the others kept."
        if exact
        else "Each row is the best that a short search found, starting from this design, with one "
        "limit eased and the others kept. A full search may gain more, and a small gain may be "
        "the search's own luck."
    )
    caption = f"What the design would gain from a looser limit{naming.of_design(results, index)}"
    yield Table("looser-limits", caption, columns, rows, f"{how} The gains do not add up.")


def _dwellings(results: Results, index: int, permit: Permit) -> Iterator[Block]:
    design = results.designs[index]
    homes, of_design = design.dwellings, naming.of_design(results, index)
    if not homes:
        return
    yield Paragraph(
        " ".join([*_noise_text(results, homes), *_flicker_text(results, homes)])
        or (
            "Noise needs each turbine's sound power, and shadow flicker the site's place on the "
            "earth."
        )
    )
    if len(homes) <= _MOST_DWELLINGS:
        yield _by_dwelling(results, design, homes, "dwellings", f"Each dwelling{of_design}")
    else:
        caption = f"The {_MOST_DWELLINGS} most affected of {len(homes):,} dwellings{of_design}"
        yield _by_dwelling(results, design, _most_affected(homes), "worst-dwellings", caption)
        yield _by_dwelling(results, design, homes, "dwellings", f"Each dwelling{of_design}", False)
    if noise := permit.noise_map:
        shape = (noise.y[-1] - noise.y[0]) / (noise.x[-1] - noise.x[0])
        yield Figure(
            "noise-contours",
            f"Noise contours{of_design}",
            partial(draw_noise, results=results, design_index=index, noise=noise),
            min(4.3 * shape + 0.5, 4.6),
            "Every place is taken to be downwind of every turbine, with the ear 4 m up.",
        )
    if permit.calendars:
        panels = [
            partial(
                draw_calendar, calendar=calendar, title=_calendar_title(homes[calendar.dwelling])
            )
            for calendar in permit.calendars
        ]
        note = "Local mean time is the sun's, with no time zone or summer time."
        yield Figure("flicker-calendar", f"When shadows can flicker{of_design}", panels, 2.1, note)


def _calendar_title(home: Dwelling) -> str:
    name = home.name if len(home.name) <= 24 else f"{home.name[:23]}…"
    return f"{name}, {HOURS.text(home.flicker_hours)} a year"


def _noise_text(results: Results, homes: Sequence[Dwelling]) -> Iterator[str]:
    if homes[0].noise is None:
        return
    loudest = max(homes, key=lambda home: home.noise or 0)
    yield f"Noise is highest at {loudest.name}, with {DECIBELS.text(loudest.noise)}."
    if over := [home.name for home in homes if _spare(home) < -1e-9]:
        yield f"It passes the limit at {listed(over, 5)}."
    elif any(home.noise_limit is not None for home in homes):
        yield "It is within the limit wherever one is set."
    if any(farm.turbine.sound_power is not None for farm in results.study.neighbours):
        yield "The neighbouring turbines are counted, as if all were built."


def _flicker_text(results: Results, homes: Sequence[Dwelling]) -> Iterator[str]:
    if homes[0].flicker_hours is None:
        return
    shaded = [home for home in homes if home.flicker_hours]
    if not shaded:
        yield "No rotor's shadow reaches a dwelling."
        return
    worst = max(shaded, key=lambda home: home.flicker_hours or 0)
    longest = max(shaded, key=lambda home: home.flicker_minutes or 0)
    yield (
        f"Shadows can flicker at {counted(len(shaded), 'dwelling')}, for up to "
        f"{HOURS.text(worst.flicker_hours)} a year at {worst.name} and "
        f"{MINUTES.text(longest.flicker_minutes)} in a day at {longest.name}. That is the worst "
        "case: clouds, calms and rotors that face elsewhere all shorten it."
    )
    if results.study.constraints.flicker is None:
        yield "The study sets no limit on flicker."


def _spare(home: Dwelling) -> float:
    if home.noise is None or home.noise_limit is None:
        return float("inf")
    return home.noise_limit - home.noise


def _most_affected(homes: Sequence[Dwelling]) -> list[Dwelling]:
    """By turns the nearest to its noise limit, the most shaded, and that with the longest day."""
    by_noise = sorted(homes, key=lambda d: (_spare(d), -(d.noise or 0), d.distance))
    by_hours = sorted(by_noise, key=lambda d: -(d.flicker_hours or 0))
    by_day = sorted(by_noise, key=lambda d: -(d.flicker_minutes or 0))
    turns = dict.fromkeys(
        home for each in zip(by_noise, by_hours, by_day, strict=True) for home in each
    )
    return sorted(list(turns)[:_MOST_DWELLINGS], key=by_noise.index)


def _by_dwelling(
    results: Results,
    design: Design,
    homes: Sequence[Dwelling],
    key: str,
    caption: str,
    printed: bool = True,
) -> Table:
    flicker = results.study.constraints.flicker
    names = [t.name or str(number) for number, t in enumerate(design.turbines or (), start=1)]

    def marked(value: float | None, most: float | None) -> Number:
        return Number(value, strong=value is not None and most is not None and value > most + 1e-9)

    noise = [marked(d.noise, d.noise_limit) for d in homes]
    hours = [marked(d.flicker_hours, flicker and flicker.hours) for d in homes]
    minutes = [marked(d.flicker_minutes, flicker and flicker.minutes) for d in homes]
    heard, shaded = homes[0].noise is not None, homes[0].flicker_hours is not None
    limited = heard and any(home.noise_limit is not None for home in homes)
    offered: list[tuple[bool, Column, Sequence[Cell]]] = [
        (True, Column("Dwelling"), [d.name for d in homes]),
        (not printed, Column("East", METRES), [d.x for d in homes]),
        (not printed, Column("North", METRES), [d.y for d in homes]),
        (True, Column("Turbine", group="Nearest"), [names[d.nearest_turbine] for d in homes]),
        (True, Column("Distance", METRES, "Nearest"), [d.distance for d in homes]),
        (heard, Column("Level", DECIBELS, "Noise"), noise),
        (limited, Column("Limit", DECIBELS.exact(), "Noise"), [d.noise_limit for d in homes]),
        (shaded, Column("In a year", HOURS, "Shadow flicker"), hours),
        (shaded, Column("Longest day", MINUTES, "Shadow flicker"), minutes),
    ]
    columns, cells = zip(*((c, values) for wanted, c, values in offered if wanted), strict=True)
    notes = ["Bold is past a limit."] * any(cell.strong for cell in (*noise, *hours, *minutes))
    if flicker:
        limits = ((flicker.hours, HOURS, "year"), (flicker.minutes, MINUTES, "day"))
        each = [
            f"{u.exact().text(most)} a {period}" for most, u, period in limits if most is not None
        ]
        notes.append(f"Flicker is limited to {listed(each)}.")
    return Table(key, caption, columns, list(zip(*cells, strict=True)), " ".join(notes), printed)


def _turbulence(results: Results, index: int) -> Iterator[Block]:
    design, wanted = results.designs[index], results.study.constraints.turbulence
    ratios, turbines = _ratios(design), design.turbines or ()
    if not ratios:
        return
    most = 1 + (wanted.allowance if wanted else 0.0)
    names = [turbine.name or str(number) for number, turbine in enumerate(turbines, start=1)]
    over = sum(ratio > most + 1e-9 for ratio in ratios)
    verdict = (
        f"{capital(counted(over, 'turbine is', 'turbines are'))} above it"
        if over
        else "None is above it"
    )
    yield Paragraph(
        "The ratio is a turbine's effective turbulence, from the ambient wind and the wakes around "
        "it, over what its class is built for, at the worst wind speed. It is highest at turbine "
        f"{names[ratios.index(max(ratios))]}, with {RATIO.text(max(ratios))}. The limit is "
        f"{GIVEN.text(most)}{'' if wanted else ', though the study does not enforce it'}. "
        f"{verdict}. This does not replace the turbine maker's own check."
    )
    classes = {str(kind.name): kind.turbulence_class or "" for kind in results.study.turbines}
    rotors = {kind.name: kind.diameter or 1.0 for kind in results.turbine_types}
    rows = []
    for name, one, ratio in zip(names, turbines, ratios, strict=True):
        gaps = (
            abs(complex(t.x - one.x, t.y - one.y)) / max(rotors[t.type], rotors[one.type])
            for t in turbines
            if t is not one
        )
        marked = Number(ratio, strong=ratio > most + 1e-9)
        rows.append((name, classes[one.type], min(gaps, default=None), marked))
    columns = [
        Column("Turbine"),
        Column("Class"),
        Column("Nearest", Unit("D", 1)),
        Column("Ratio", RATIO),
    ]
    note = "“Nearest” is the distance to the farm's next tower, in rotor diameters."
    caption = f"Effective turbulence at each turbine{naming.of_design(results, index)}"
    yield Table(
        "turbulence",
        caption,
        columns,
        rows,
        note + " Bold is past the limit." * bool(over),
        folds_from=8,
    )


def by_type(results: Results) -> Section | None:
    """Under `one_type`: the best layout of each type, side by side."""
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
    text = f"Each type had a search of its own, under the same limits. {ranked[0]} has the best {measure}"
    if len(ranked) > 1 and (second := values[ranked[1]]) is not None:
        lead = abs(unit.rounded(values[ranked[0]] or 0) - unit.rounded(second))
        text += f", {unit.text(lead)} ahead of {ranked[1]}"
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
        ("Wake loss", PERCENT, [naming.wake_share(d.expected) for d in designs]),
        ("Investment", units.money, [d.expected.investment for d in designs]),
    ]
    figures += [
        (f"Expected {label}", units.of(name), [naming.expected(d, name) for d in designs])
        for name, label in naming.OBJECTIVES.items()
        if name != decision.objective or not decision.is_neutral
    ]
    for label, unit, key in (
        ("Highest noise", DECIBELS, "noise"),
        ("Most flicker a year", HOURS, "flicker_hours"),
    ):
        known = (
            [getattr(h, key) for h in d.dwellings if getattr(h, key) is not None] for d in designs
        )
        figures.append((label, unit, [max(each, default=None) for each in known]))
    figures.append(
        ("Highest turbulence ratio", RATIO, [max(_ratios(d), default=None) for d in designs])
    )
    for label, unit, values in figures:
        if any(value is not None for value in values):
            yield Row([label, *values], unit=unit)


def methods(results: Results) -> Iterator[tuple[str, str]]:
    """For the appendix: those that gave a figure, each with its limits."""
    index, wanted = naming.featured(results), results.study.constraints
    design = None if index is None else results.designs[index]
    home = design.dwellings[0] if design and design.dwellings else None
    if home and home.noise is not None:
        yield (
            "Noise",
            (
                "Levels follow the general method of ISO 9613-2:1996 in eight octave bands, with a "
                f"ground factor of {GIVEN.text((wanted.noise or Noise()).ground)} and air at 10 °C "
                "and 70 % humidity. Each turbine is a point at its hub, at its full sound power. "
                "Hills neither screen nor focus the sound, nothing is added for tones or for "
                "uncertainty, and no compliance with the standard is claimed."
            ),
        )
    if home and home.flicker_hours is not None:
        yield (
            "Shadow flicker",
            (
                "A minute counts if a rotor's disc hides the sun's centre from a point 2 m up, "
                "with the sun more than 3° high and the turbine within "
                f"{(wanted.flicker or Flicker()).reach}. The sky is always clear, rotors always "
                "turn and face the sun, and nothing screens them. Only the farm's own turbines "
                "count."
            ),
        )
    if design and _ratios(design):
        yield (
            "Effective turbulence",
            (
                "Frandsen's method is used as in IEC 61400-1, with a Wöhler exponent of "
                f"{GIVEN.text((wanted.turbulence or Turbulence()).wohler)}, at each whole speed "
                "from 0.6 of rated to cut-out. In each direction the nearest turbine within ten "
                "diameters adds its wake. There is no term for a large farm or for complex "
                "terrain, and no compliance with the standard is claimed."
            ),
        )
