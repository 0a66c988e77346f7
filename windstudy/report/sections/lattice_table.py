"""Layouts side by side, as in paper E's Table 3."""

from collections.abc import Callable, Iterator, Sequence
from math import fsum

from windstudy.report.blocks import Column, Row, Table
from windstudy.report.naming import (
    LATTICE_VARIABLES,
    Units,
    chosen,
    design_name,
    references,
    turbine_count,
    units_of,
)
from windstudy.report.text import capital
from windstudy.report.units import COUNT, DEGREES, FINE_PERCENT, METRES, Unit
from windstudy.results.design import Design
from windstudy.results.offshore import LatticeDesign
from windstudy.results.results import Results

DIAMETERS = Unit("D", 2)
_VARIABLES: tuple[tuple[str, Unit, Callable[[LatticeDesign], float | None]], ...] = (
    ("rows", COUNT, lambda v: None if v.clipped else v.rows),
    ("per_row", COUNT, lambda v: None if v.clipped else v.per_row),
    ("row_spacing", DIAMETERS, lambda v: v.row_spacing / v.diameter),
    ("spacing", DIAMETERS, lambda v: v.spacing / v.diameter),
    ("orientation", DEGREES.finer(), lambda v: v.orientation),
    ("angle", DEGREES.finer(), lambda v: v.angle),
    ("centre_x", METRES, lambda v: v.centre_x),
    ("centre_y", METRES, lambda v: v.centre_y),
)


def layouts_table(results: Results) -> Table:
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


def _lines(
    lines: Sequence[Sequence[tuple[str, float]]], sums: Sequence[float | None], unit: Unit
) -> Iterator[Row]:
    """Each design's named amounts, which add up to its sum as printed."""
    names = list(dict.fromkeys(name for each in lines for name, amount in each if amount))
    columns = [
        unit.adding_up([fsum(amount for own, amount in each if own == n) for n in names], total)
        for each, total in zip(lines, sums, strict=True)
    ]
    for name, *cells in zip(names, *columns, strict=True):
        yield Row((capital(name), *cells), unit=unit)


def _energy(designs: Sequence[Design], units: Units) -> Iterator[Row]:
    unit, figures = units.energy, [design.expected for design in designs]
    yield _heading("Energy a year", designs)
    yield Row(("Gross energy", *(f.gross_mwh for f in figures)), unit=unit)
    # Gross and net print as they do everywhere else, so the losses take up the rounding.
    lost = [unit.difference(f.net_mwh, f.gross_mwh).shown for f in figures]
    yield from _lines([[(loss.name, -loss.mwh) for loss in d.losses] for d in designs], lost, unit)
    yield Row(("Net energy", *(f.net_mwh for f in figures)), "subtotal", unit)


def _money(designs: Sequence[Design], units: Units) -> Iterator[Row]:
    investments = [design.expected.investment for design in designs]
    if None in investments:
        return
    yield _heading("Money", designs)
    lines = [[(cost.name, cost.amount) for cost in design.costs] for design in designs]
    yield from _lines(lines, investments, units.money)
    yield Row(("Investment", *investments), "subtotal", units.money)
    running = [d.money.cash_flow.operating_cost[1] if d.money else None for d in designs]
    yield from _row("Operating cost, first year", units.money.finer(), running)
    yield from _row("LCOE", units.price, [design.expected.lcoe for design in designs])
    yield from _row("IRR", FINE_PERCENT, [design.expected.irr for design in designs])
    yield from _row("NPV", units.money, [design.expected.npv for design in designs])
