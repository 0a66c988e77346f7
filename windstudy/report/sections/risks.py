"""What can go wrong with the featured design."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Heading, Section, Table
from windstudy.report.colours import INK
from windstudy.report.figures.style import brand, legend
from windstudy.report.naming import of_design, units_of
from windstudy.report.sections import exceedance, financing, outcomes, wakes
from windstudy.report.units import Unit
from windstudy.results.money import Swing
from windstudy.results.results import Results
from windstudy.wording import capital


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None:
        return None
    blocks: list[Block | None] = [
        Heading("How sure the energy is"),
        *exceedance.blocks(results, index),
    ]
    if money := results.designs[index].money:
        objective, financed = naming.headline(results), results.designs[index].financing
        swings = financed.tornado if financed and objective == "equity_npv" else money.tornado
        blocks += [
            Heading(f"What moves the {naming.OBJECTIVES[objective]}"),
            *_tornado(results, index, objective, swings),
        ]
    blocks += wakes.risk_blocks(results, index)
    if money and not _has_own_chapter(results):
        blocks += [Heading("By scenario"), *_by_scenario(results, index)]
    return Section("risks", "Risks", blocks)


def _has_own_chapter(results: Results) -> bool:
    """Tables of a record's years are evidence, and too long for the client's chapters."""
    return not naming.is_foreseeable(results) and len(results.scenarios) <= outcomes.MOST_PRINTED


def years_section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None or not results.designs[index].money or not _has_own_chapter(results):
        return None
    title = "Returns by year of wind" if naming.only_years(results) else "Returns by scenario"
    return Section("wind-years", title, _by_scenario(results, index))


def _by_scenario(results: Results, index: int) -> list[Block | None]:
    return [*outcomes.money_blocks(results, index), financing.by_scenario(results, index)]


def _tornado(
    results: Results, index: int, objective: str, swings: Sequence[Swing]
) -> Iterator[Block]:
    if not swings:
        return
    unit, base = units_of(results).money, naming.expected(results.designs[index], objective) or 0.0
    name = naming.OBJECTIVES[objective]
    has_loan = objective != "npv" and results.designs[index].debt
    held = "The design and its loan stay as they are." if has_loan else "The design stays as it is."
    ordered = sorted(swings, key=lambda swing: -abs(swing.npv_raised - swing.npv_lowered))
    yield Figure(
        "tornado",
        f"Expected {name} with one input changed at a time{of_design(results, index)}",
        partial(_draw_tornado, swings=ordered, base=base, unit=unit, name=name),
        1.0 + 0.3 * len(swings),
        f"The line marks the {name} with no change, {unit.text(base)}. {held}",
    )
    columns = [Column("Input"), Column("Step")]
    columns += [Column(f"{capital(name)} if {way}", unit) for way in ("lower", "higher")]
    rows: list[list[Cell]] = [[s.name, s.step, s.npv_lowered, s.npv_raised] for s in ordered]
    yield Table(
        "sensitivity", f"Expected {name} with one input changed", columns, rows, printed=False
    )


def _draw_tornado(ax: Axes, swings: Sequence[Swing], base: float, unit: Unit, name: str) -> None:
    places = range(len(swings))
    for label, key, colour in (
        ("lower", "npv_lowered", brand(0.6)),
        ("higher", "npv_raised", "C0"),
    ):
        values = [getattr(swing, key) for swing in swings]
        widths = [(value - base) / unit.scale for value in values]
        bars = ax.barh(places, widths, 0.6, base / unit.scale, color=colour, label=f"Input {label}")
        ax.bar_label(bars, [unit.number(value) for value in values], padding=3)
    ax.axvline(base / unit.scale, color=INK, linewidth=0.7)
    ax.set_yticks(places, [f"{capital(swing.name)} ±{swing.step}" for swing in swings])
    ax.use_sticky_edges = False
    ax.margins(x=0.2)
    ax.invert_yaxis()
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    ax.set_xlabel(unit.title(capital(name)))
    ax.grid(False)
    legend(ax)
