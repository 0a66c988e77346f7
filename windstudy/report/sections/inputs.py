"""What the study was given: site, wind, turbines and economics."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.axes import Axes

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
)
from windstudy.report.figures.style import legend, short
from windstudy.report.sections import assumptions, site, wind
from windstudy.report.units import GIVEN_KILOWATTS, GIVEN_METRES, GIVEN_PERCENT, Unit, money_unit
from windstudy.results.inputs import TurbineType
from windstudy.results.results import Results
from windstudy.wording import listed, remark, sentence

_MOST_CURVES = 6


def section(results: Results) -> Section:
    notes = results.study.notes
    return Section(
        "inputs",
        "Inputs",
        [
            Paragraph(notes.strip()) if notes else None,
            Bullets([remark(note) for note in results.notes]),
            Heading("Site"),
            *site.blocks(results),
            Heading("Wind"),
            *wind.blocks(results),
            Heading("Turbines"),
            *_turbines(results),
            Heading("Assumptions"),
            assumptions.site_table(results),
            assumptions.economics_table(results),
            assumptions.cost_surface_table(results),
            assumptions.foundation_table(results),
        ],
    )


def _turbines(results: Results) -> Iterator[Block]:
    types = results.turbine_types
    if not types or results.study.design is None:
        return
    yield _turbine_table(results)
    used = {name for design in results.designs for name, _ in naming.machines(design)}
    drawn = types if len(types) <= _MOST_CURVES else [t for t in types if t.name in used] or types
    panels = [partial(_draw_curves, types=drawn[:_MOST_CURVES], thrust=False)]
    if (
        any(t.thrust for t in drawn)
        and any(wake.needs_thrust for wake in results.study.wakes)
        and not naming.is_mix(results)
    ):
        panels.append(partial(_draw_curves, types=drawn[:_MOST_CURVES], thrust=True))
    caption = f"Power{' and thrust' * (len(panels) - 1)} curves at the site's air density"
    note = f"The figure shows {len(drawn[:_MOST_CURVES])} of the {len(types)} types."
    yield Figure("curves", caption, panels, 2.3, note if len(types) > _MOST_CURVES else "")


def _turbine_table(results: Results) -> Table:
    types, given = results.turbine_types, results.study.turbines
    currency = results.study.currency

    def prices(title: str, key: str, per: str = "") -> tuple[Column, Sequence[Cell]]:
        amounts = [getattr(turbine, key) for turbine in given]
        unit = money_unit(currency, amounts)
        return Column(
            title, Unit(unit.label + per, 0, unit.scale).fitting(amounts), "Price of one"
        ), amounts

    columns: list[tuple[Column, Sequence[Cell]]] = [
        (Column("Type"), [t.name for t in types]),
        (Column("Rated power", GIVEN_KILOWATTS), [t.rated_power for t in types]),
        (Column("Rotor diameter", GIVEN_METRES), [t.diameter for t in types]),
        (Column("Hub height", GIVEN_METRES), [_heights(t.hub_height or ()) for t in given]),
        (Column("Availability", GIVEN_PERCENT), [t.availability for t in given]),
        prices("Turbine", "price"),
        prices("Installation", "installation_price"),
        prices("Tower", "tower_price", "/m"),
        prices("Foundation", "foundation_price"),
    ]
    kept = [(column, cells) for column, cells in columns if any(cells)]
    rows = [Row(cells) for cells in zip(*(cells for _, cells in kept), strict=True)]
    return Table("turbines", "Turbines on offer", [c for c, _ in kept], rows, _sources(types))


def _heights(heights: Sequence[float]) -> Cell:
    if len(heights) <= 1:
        return heights[0] if heights else None
    if len(heights) <= 3:
        return ", ".join(map(GIVEN_METRES.number, heights))
    return f"{GIVEN_METRES.number(min(heights))} to {GIVEN_METRES.number(max(heights))}"


def _sources(types: Sequence[TurbineType]) -> str:
    by_source: dict[str, list[str]] = {}
    for kind in (kind for kind in types if kind.source):
        by_source.setdefault(kind.source or "", []).append(kind.name)
    notes = [sentence(f"Curve of {listed(names)}: {source}") for source, names in by_source.items()]
    if generic := [kind.name for kind in types if kind.generic_thrust]:
        notes.append(f"The thrust of {listed(generic)} is a generic curve, not the maker's.")
    return " ".join(notes)


def _draw_curves(ax: Axes, types: Sequence[TurbineType], thrust: bool) -> None:
    for kind in types:
        values = kind.thrust if thrust else kind.power
        # A type without thrust still takes its turn, so that both panels share their line styles.
        ax.plot(
            kind.speed if values else [], values or [], label=short(kind.name, 20) if values else ""
        )
    ax.set(xlabel="Wind speed at the hub (m/s)", xlim=(0, None), ylim=(0, None))
    ax.set_ylabel("Thrust coefficient" if thrust else "Power (kW)")
    if len(types) > 1:
        legend(ax, [line for line in ax.lines if len(line.get_xydata())])  # type: ignore[arg-type]
