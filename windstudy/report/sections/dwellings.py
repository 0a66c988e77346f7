"""Noise and shadow flicker at each dwelling, with the contours and the calendars."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import log10

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Paragraph, Section, Table
from windstudy.report.figures.maps import wide_map_height
from windstudy.report.figures.permit import draw_calendar, draw_noise
from windstudy.report.units import GIVEN, METRES, Number, Unit
from windstudy.results.design import Design
from windstudy.results.permit import Dwelling, Permit
from windstudy.results.results import Results
from windstudy.spec.constraints import Flicker, Noise
from windstudy.spec.turbines import Turbine
from windstudy.wording import counted, listed

DECIBELS, MARGIN = Unit("dB(A)", 1), Unit("dB", 1)
HOURS, MINUTES = Unit("h", 1), Unit("min")
_MOST_DWELLINGS = 25  # printed; the CSV file and the workbook have all


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or not results.designs[index].dwellings:
        return None
    blocks = list(_dwellings(results, index, results.permit or Permit()))
    return Section("neighbourhood", "Dwellings", blocks)


def nearest_its_limit(homes: Sequence[Dwelling]) -> Dwelling:
    """By noise. Where none has a limit, it is the loudest."""
    return min(homes, key=lambda home: (noise_margin(home), -(home.noise or 0)))


def _dwellings(results: Results, index: int, permit: Permit) -> Iterator[Block]:
    design = results.designs[index]
    homes, of_design = design.dwellings, naming.of_design(results, index)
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
            wide_map_height(shape),
            "Every place is taken to be downwind of every turbine, with the ear 4 m up. A "
            "circled dwelling has its name and level beside it.",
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
    if over := [home.name for home in homes if noise_margin(home) < -1e-9]:
        yield f"It is over the limit at {listed(over, 5)}."
    elif level := [home.name for home in homes if not DECIBELS.rounded(min(noise_margin(home), 1))]:
        yield (
            f"It is over no limit, but right at the limit at {listed(level, 5)}, which leaves no "
            "margin for doubt in the sound power or the method."
        )
    elif (tightest := nearest_its_limit(homes)).noise_limit is not None:
        margin = MARGIN.text(noise_margin(tightest))
        yield f"It is within every limit, with {margin} to spare at {tightest.name}."
    farms = (farm for farm in results.study.neighbours if farm.probability > 0)
    if any(farm.turbine.sound_power is not None for farm in farms):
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


def noise_margin(home: Dwelling) -> float:
    """The dB by which it is under its noise limit."""
    if home.noise is None or home.noise_limit is None:
        return float("inf")
    return home.noise_limit - home.noise


def _most_affected(homes: Sequence[Dwelling]) -> list[Dwelling]:
    """By turns the nearest to its noise limit, the most shaded, and that with the longest day."""
    by_noise = sorted(homes, key=lambda d: (noise_margin(d), -(d.noise or 0), d.distance))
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
    names = naming.turbine_names(design)

    def marked(value: float | None, most: float | None) -> Number:
        return Number(value, strong=value is not None and most is not None and value > most + 1e-9)

    noise = [marked(d.noise, d.noise_limit) for d in homes]
    hours = [marked(d.flicker_hours, flicker.hours if flicker else None) for d in homes]
    minutes = [marked(d.flicker_minutes, flicker.minutes if flicker else None) for d in homes]
    heard, shaded = homes[0].noise is not None, homes[0].flicker_hours is not None
    limited = heard and any(home.noise_limit is not None for home in homes)
    offered: list[tuple[bool, Column, Sequence[Cell]]] = [
        (True, Column("Dwelling"), [d.name for d in homes]),
        (True, Column("East", METRES), [d.x for d in homes]),
        (True, Column("North", METRES), [d.y for d in homes]),
        (True, Column("Turbine", group="Nearest"), [names[d.nearest_turbine] for d in homes]),
        (True, Column("Distance", METRES, "Nearest"), [d.distance for d in homes]),
        (heard, Column("Level", DECIBELS, "Noise"), noise),
        (limited, Column("Limit", DECIBELS.exact(), "Noise"), [d.noise_limit for d in homes]),
        (shaded, Column("In a year", HOURS, "Shadow flicker"), hours),
        (shaded, Column("Longest day", MINUTES, "Shadow flicker"), minutes),
    ]
    columns, cells = zip(*((c, values) for wanted, c, values in offered if wanted), strict=True)
    notes = ["Bold is past a limit."] * any(cell.strong for cell in (*noise, *hours, *minutes))
    if len(homes) < len(design.dwellings):
        notes.append("They are chosen by noise and by flicker; the workbook has every dwelling.")
    if heard:
        powers = (f"{_sound_power(t.sound_power)} for {t.name}" for t in _used(results, design))
        notes.append(f"Sound power: {listed(powers, 4)}.")
    if shaded:
        notes.append(f"A rotor's shadow counts within {(flicker or Flicker()).reach}.")
    if flicker:
        limits = ((flicker.hours, HOURS, "year"), (flicker.minutes, MINUTES, "day"))
        each = [
            f"{u.exact().text(most)} a {period}" for most, u, period in limits if most is not None
        ]
        notes.append(f"Flicker is limited to {listed(each)}.")
    return Table(key, caption, columns, list(zip(*cells, strict=True)), " ".join(notes), printed)


def _used(results: Results, design: Design) -> Iterator[Turbine]:
    names = {turbine.type for turbine in design.turbines or ()}
    return (kind for kind in results.study.turbines if kind.name in names)


def _sound_power(given: float | tuple[float, ...] | None) -> str:
    if isinstance(given, tuple):
        return f"{DECIBELS.text(10 * log10(sum(10 ** (band / 10) for band in given)))} in all bands"
    return DECIBELS.text(given)


def methods(results: Results, design: Design) -> Iterator[tuple[str, str]]:
    wanted = results.study.constraints
    if any(home.noise is not None for home in design.dwellings):
        banded = all(isinstance(t.sound_power, tuple) for t in results.study.turbines)
        text = (
            "Levels follow the general method of ISO 9613-2:1996 in eight octave bands, with a "
            f"ground factor of {GIVEN.text((wanted.noise or Noise()).ground)} and air at 10 °C "
            "and 70 % humidity. Each turbine is a point at its hub, at its full sound power"
            f"{'' if banded else ', and a total is split into bands by the German LAI spectrum'}. "
            "Every dwelling is downwind, with the ear 4 m up. Hills neither screen nor focus the "
            "sound, nothing is added for tones or for uncertainty, and no compliance with the "
            "standard is claimed."
        )
        yield "Noise", text
    if any(home.flicker_hours is not None for home in design.dwellings):
        text = (
            "A minute counts if a rotor's disc hides the sun's centre from a point 2 m up, with "
            "the sun more than 3° high and the turbine within "
            f"{(wanted.flicker or Flicker()).reach}. The sky is always clear, rotors always turn "
            "and face the sun, and nothing screens them. Only the farm's own turbines count."
        )
        yield "Shadow flicker", text
