"""The lattice: its layouts side by side, its scans and its scatter over restarts."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import fsum

import numpy as np

from windstudy.report.blocks import (
    Block,
    Column,
    Draw,
    Figure,
    Heading,
    Paragraph,
    Ref,
    Row,
    Section,
    Table,
)
from windstudy.report.figures import lattices
from windstudy.report.figures.lattices import NEAR_PEAK
from windstudy.report.naming import (
    LATTICE_VARIABLES,
    Units,
    chosen,
    design_name,
    featured,
    of_design,
    references,
    seeks_least,
    turbine_count,
    units_of,
)
from windstudy.report.units import (
    COUNT,
    DEGREES,
    FINE_PERCENT,
    GIVEN,
    GIVEN_METRES,
    MEGAWATT_HOURS,
    METRES,
    PERCENT,
    Unit,
)
from windstudy.results.design import Design
from windstudy.results.offshore import LatticeDesign, LatticeVariables, Offshore, Scan
from windstudy.results.results import Results
from windstudy.wording import capital, counted

WHOLE_DEGREES = Unit("°")
_DIAMETERS = Unit("D", 2)
_ROSES = {"smooth": "Smooth rose", "stepped": "Stepped rose", "given": "The study's wind"}


def summary(results: Results) -> list[str]:
    index = featured(results)
    lattice = None if index is None else results.designs[index].lattice
    if lattice is None:
        return []
    rows = "staggered row" if lattice.staggered else "row"
    shape = f"{counted(lattice.rows, rows)} of {lattice.per_row}"
    apart, between = (
        f"{METRES.text(length)} ({_DIAMETERS.finer(-1).text(length / lattice.diameter)})"
        for length in (lattice.spacing, lattice.row_spacing)
    )
    return [
        f"The turbines stand in {f'{rows}s, clipped to the site,' if lattice.clipped else shape} "
        f"on a bearing of {DEGREES.text(lattice.orientation)}. The spacing is {apart} along a row "
        f"and {between} from row to row, at an angle of {DEGREES.text(lattice.angle)}."
    ]


def section(results: Results) -> Section | None:
    if not any(results.designs[index].lattice for index in chosen(results)):
        return None
    offshore = results.offshore or Offshore()
    blocks = [
        Paragraph(
            [
                "A row runs along the orientation, a bearing from north. Successive rows lie along "
                "the orientation less the angle, so an angle of 90° makes a rectangle. ",
                Ref("lattice-layouts"),
                " gives each layout's figures.",
            ]
        ),
        _layouts_table(results),
        Heading("Where energy is lost"),
        *_wake_loss(results, offshore),
        Heading("Orientation and angle"),
        *_spread(offshore),
        *_scans(results, offshore),
        Heading("Agreement between restarts"),
        *_restarts(results),
    ]
    return Section("lattice", "Lattice", blocks)


_VARIABLES: tuple[tuple[str, Unit, Callable[[LatticeDesign], float | None]], ...] = (
    ("rows", COUNT, lambda v: None if v.clipped else v.rows),
    ("per_row", COUNT, lambda v: None if v.clipped else v.per_row),
    ("row_spacing", _DIAMETERS, lambda v: v.row_spacing / v.diameter),
    ("spacing", _DIAMETERS, lambda v: v.spacing / v.diameter),
    ("orientation", DEGREES.finer(), lambda v: v.orientation),
    ("angle", DEGREES.finer(), lambda v: v.angle),
    ("centre_x", METRES, lambda v: v.centre_x),
    ("centre_y", METRES, lambda v: v.centre_y),
)


def _layouts_table(results: Results) -> Table:
    shown, units = list(dict.fromkeys([*chosen(results), *references(results)])), units_of(results)
    designs = [results.designs[index] for index in shown]
    rows = list(_layout(designs))
    if len(designs) > 1:  # a lone design's are in the sections that follow
        rows += [*_energy(designs, units), *_money(designs, units)]
    return Table(
        "lattice-layouts",
        "Layouts side by side" if len(shown) > 1 else "The lattice",
        [Column("Figure"), *(Column(design_name(results, index)) for index in shown)],
        rows,
        note="Energy and money are expected values."
        if min(len(results.scenarios), len(shown)) > 1
        else "",
    )


def _heading(title: str, designs: Sequence[Design]) -> Row:
    return Row((title, *[""] * len(designs)), "heading")


def _row(name: str, unit: Unit, values: Sequence[float | None]) -> Iterator[Row]:
    if any(value is not None for value in values):
        yield Row((name, *values), unit=unit)


def _layout(designs: Sequence[Design]) -> Iterator[Row]:
    yield _heading("Layout", designs)
    yield from _row("Turbines", COUNT, [turbine_count(design) for design in designs])
    for key, unit, value in _VARIABLES:
        values = [value(d.lattice) if d.lattice else None for d in designs]
        yield from _row(LATTICE_VARIABLES[key], unit, values)
    if any(d.lattice and d.lattice.staggered for d in designs):
        words = ["yes" if d.lattice and d.lattice.staggered else "no" for d in designs]
        yield Row(("Staggered", *words))
    depths = [[depth for depth in design.depths if depth is not None] for design in designs]
    yield from _row("Mean depth", METRES.finer(), [fsum(d) / len(d) if d else None for d in depths])


def _lines(lines: Sequence[Sequence[tuple[str, float]]], unit: Unit) -> Iterator[Row]:
    """Each design's named amounts."""
    for name in dict.fromkeys(name for each in lines for name, amount in each if amount):
        sums = (fsum(amount for own, amount in each if own == name) for each in lines)
        yield Row((capital(name), *sums), unit=unit)


def _energy(designs: Sequence[Design], units: Units) -> Iterator[Row]:
    unit, figures = units.energy, [design.expected for design in designs]
    yield _heading("Energy a year", designs)
    yield Row(("Gross energy", *(f.gross_mwh for f in figures)), unit=unit)
    yield from _lines([[(loss.name, -loss.mwh) for loss in d.losses] for d in designs], unit)
    yield Row(("Net energy", *(f.net_mwh for f in figures)), "subtotal", unit)


def _money(designs: Sequence[Design], units: Units) -> Iterator[Row]:
    investments = [design.expected.investment for design in designs]
    if None in investments:
        return
    yield _heading("Money", designs)
    lines = [[(cost.name, cost.amount) for cost in design.costs] for design in designs]
    yield from _lines(lines, units.money)
    yield Row(("Investment", *investments), "subtotal", units.money)
    running = [d.money.cash_flow.operating_cost[1] if d.money else None for d in designs]
    yield from _row("Operating cost, first year", units.money.finer(), running)
    yield from _row("LCOE", units.price, [design.expected.lcoe for design in designs])
    yield from _row("IRR", FINE_PERCENT, [design.expected.irr for design in designs])
    yield from _row("NPV", units.money, [design.expected.npv for design in designs])


def _spread(offshore: Offshore) -> Iterator[Block]:
    if offshore.spread and offshore.scans:  # it shows the two roses of the scans
        yield Figure(
            "rose-spread",
            "The wind by direction, stepped and smooth",
            [partial(lattices.draw_spread, curve=curve) for curve in offshore.spread],
            height=2.2,
            per_row=3,
            note="Both keep each sector's total frequency, and its mean scale and shape.",
        )


def _title(scan: Scan) -> str:
    return _ROSES[scan.rose] + (", staggered" if scan.staggered else "")


def _peak(scan: Scan) -> tuple[float, float, float, float, float]:
    """Its orientation, angle and energy; the lowest energy; and the share that is near the peak."""
    energy = np.array(scan.net_mwh, dtype=float)
    row, column = np.unravel_index(np.nanargmax(energy), energy.shape)
    near = float(np.mean(energy[np.isfinite(energy)] >= NEAR_PEAK * energy[row, column]))
    return scan.orientations[row], scan.angles[column], energy[row, column], np.nanmin(energy), near


def _scans(results: Results, offshore: Offshore) -> Iterator[Block]:
    scans = [s for s in offshore.scans if any(value for row in s.net_mwh for value in row)]
    lattice = None if offshore.design is None else results.designs[offshore.design].lattice
    if not scans or lattice is None or offshore.design is None:
        return
    unit, own = units_of(results).energy, scans[0]
    orientation, angle, peak, lowest, near = _peak(own)
    yield Paragraph(
        [
            Ref("lattice-scan"),
            f" keeps the rows and spacings of {design_name(results, offshore.design)}, and tries "
            f"{len(own.orientations) * len(own.angles):,} orientations and angles. Energy peaks at "
            f"{unit.text(peak)}, with an orientation of {WHOLE_DEGREES.text(orientation)} and an "
            f"angle of {WHOLE_DEGREES.text(angle)}. The poorest choice gives "
            f"{FINE_PERCENT.text(1 - lowest / peak)} less, and {PERCENT.text(near)} of all choices "
            f"reach {PERCENT.text(NEAR_PEAK)} of the peak. The scan ignores costs, cable losses "
            "and whether the lattice fits the site.",
        ]
    )
    marked = [(lattice.angle, lattice.orientation % 180)] if 45 <= lattice.angle <= 135 else []
    panels: list[Draw] = [
        partial(
            lattices.draw_scan,
            scan=scan,
            unit=unit,
            title=_title(scan),
            marked=marked * (scan is own),
        )
        for scan in scans
    ]
    panels.insert(1, partial(lattices.draw_scan_lines, scan=own, unit=unit))
    yield Figure(
        "lattice-scan",
        "Net energy over orientation and angle" + of_design(results, offshore.design),
        panels,
        height=2.6,
        note=f"A white line encloses the layouts that reach {PERCENT.text(NEAR_PEAK)} of the peak.",
    )
    columns = [
        Column("Scan"),
        Column("Orientation", WHOLE_DEGREES, "Peak"),
        Column("Angle", WHOLE_DEGREES, "Peak"),
        Column("Net energy", unit, "Peak"),
        Column("Lowest", unit),
        Column("Layouts near the peak", PERCENT),
    ]
    yield Table(
        "lattice-peaks", "The peak of each scan", columns, [(_title(s), *_peak(s)) for s in scans]
    )
    yield Table(
        "lattice-scan-values",
        "Net energy over orientation and angle",
        [Column("Orientation", WHOLE_DEGREES)]
        + [Column(f"Angle {angle:g}°", MEGAWATT_HOURS) for angle in own.angles],
        [(turn, *row) for turn, row in zip(own.orientations, own.net_mwh, strict=True)],
        printed=False,
    )


def _wake_loss(results: Results, offshore: Offshore) -> Iterator[Block]:
    wakes = offshore.wake_map
    if wakes is None or offshore.design is None:
        return
    by_speed = np.sum(wakes.loss_mwh, axis=0)
    step, height = np.diff(wakes.speeds).max(), results.conditions.height
    where = f"at {GIVEN_METRES.text(height)}" if height else "at hub height"
    low, high = np.array(wakes.speeds)[
        np.searchsorted(by_speed.cumsum() / by_speed.sum(), (0.05, 0.95))
    ]
    yield Paragraph(
        [
            "Wakes take most where the wind blows along a line of turbines (",
            Ref("wake-loss-map"),
            f"). At least 90\N{NO-BREAK SPACE}% of the loss falls between {low - step / 2:.0f} and "
            f"{high + step / 2:.0f}\N{NO-BREAK SPACE}m/s, for the wind {where}.",
        ]
    )
    yield Figure(
        "wake-loss-map",
        "Wake loss by wind speed and direction" + of_design(results, offshore.design),
        [
            partial(lattices.draw_wake_loss, wakes=wakes, weighed=weighed, where=where)
            for weighed in (False, True)
        ],
        height=2.8,
        note="The energy lost is the power lost, weighted by how often each wind blows.",
    )


_Pair = Callable[[LatticeVariables], tuple[float, float]]
_SCATTERS: tuple[tuple[str, tuple[str, str], _Pair], ...] = (
    ("Centre", ("East (km)", "North (km)"), lambda v: (v.centre_x / 1e3, v.centre_y / 1e3)),
    ("Angles", ("Angle (°)", "Orientation (°)"), lambda v: (v.angle, v.orientation)),
    (
        "Spacings",
        ("Along a row (D)", "From row to row (D)"),
        lambda v: (v.spacing / v.diameter, v.row_spacing / v.diameter),
    ),
)


def _restarts(results: Results) -> Iterator[Block]:
    searches = results.optimization.searches if results.optimization else ()
    search = next((search for search in searches if not search.side), None)
    if search is None:
        return
    found = [(r.lattice, r.value, n) for n, r in enumerate(search.restarts, 1) if r.lattice]
    if len(found) < 2:
        return
    sign = 1 if seeks_least(search) else -1
    ranked = sorted(found, key=lambda one: np.inf if one[1] is None else sign * one[1])
    yield Paragraph(
        "Each restart searches on its own. Where they reach nearly the same value with different "
        "variables, the optimum is broad, and other concerns may settle the choice."
    )
    is_share = search.traits.needs == "best_mean"
    value = GIVEN if is_share else units_of(results).of(search.objective).finer()
    columns = [
        Column("Restart", Unit()),
        Column("Rows", Unit()),
        Column("Per row", Unit()),
        Column("Row spacing", _DIAMETERS),
        Column("Spacing", _DIAMETERS),
        Column("Orientation", DEGREES),
        Column("Angle", DEGREES),
        Column("Value", value),
    ]
    rows = [
        Row(
            (
                n,
                v.rows,
                v.per_row,
                v.row_spacing / v.diameter,
                v.spacing / v.diameter,
                v.orientation,
                v.angle,
                best,
            )
        )
        for v, best, n in found
    ]
    yield Table(
        "lattice-restarts", f"The best lattice of each restart: {search.name}", columns, rows
    )
    panels = [
        partial(lattices.draw_scatter, points=points, title=title, labels=labels)
        for title, labels, pair in _SCATTERS
        if len(set(points := [pair(variables) for variables, _, _ in ranked])) > 1
    ]
    if panels:
        caption = "The variables' scatter over restarts"
        yield Figure("lattice-scatter", caption, panels, height=2.3, per_row=max(len(panels), 2))
