"""How sure the energy is: its exceedance levels and its uncertainty budget."""

from collections.abc import Iterator, Sequence
from functools import partial
from math import hypot

from matplotlib.axes import Axes

from windstudy.report import risks
from windstudy.report.blocks import Block, Column, Figure, Paragraph, Row, Table
from windstudy.report.figures.style import MARKERS, legend
from windstudy.report.naming import of_design, units_of
from windstudy.report.units import COUNT, FINE_PERCENT, PERCENT, Unit
from windstudy.results.exceedance import Exceedance, UncertaintyBudget
from windstudy.results.results import Results
from windstudy.wording import capital, counted, listed

_LEVELS = ("p50", "p75", "p90", "p99")


def blocks(results: Results, index: int) -> Iterator[Block]:
    levels, unit = results.designs[index].exceedance, units_of(results).energy
    budget = results.designs[index].uncertainty
    if not levels:
        return
    text = (
        "P90 is the energy that is exceeded with a probability of 90 %, and likewise for the other "
        "levels."
    )
    if levels[-1].sigma < levels[0].sigma:
        text += " Good and bad years average out, so a longer horizon is more certain."
    yield Paragraph(text + risks.only_yearly(results.designs[index]))
    yield Table(
        "exceedance",
        f"Mean yearly net energy by probability of exceedance{of_design(results, index)}",
        [
            Column("Horizon", Unit("years")),
            *(Column(level.upper(), unit) for level in _LEVELS),
            Column("Standard deviation", PERCENT),
        ],
        [[e.years, *(getattr(e, level) for level in _LEVELS), e.sigma] for e in levels],
        "The scenarios make the distribution uneven, so its median, P50, is not the expected value."
        * (
            unit.number(levels[-1].p50) != unit.number(results.designs[index].expected.net_mwh)
            and len(results.scenarios) > max(1, budget.record_years if budget else 0)
        ),
    )
    caption = "How far the energy may fall short of its median"
    yield Figure("shortfall", caption, partial(_draw_levels, levels=levels, unit=unit), 1.75)
    if budget:
        yield _budget(budget, levels)


def _draw_levels(ax: Axes, levels: Sequence[Exceedance], unit: Unit) -> None:
    places = range(len(levels))
    low, high = ([getattr(e, level) / unit.scale for e in levels] for level in ("p99", "p50"))
    ax.hlines(places, low, high, color="C2", linewidth=0.8)
    for level, marker in reversed(list(zip(_LEVELS, MARKERS, strict=False))):
        values = [getattr(e, level) / unit.scale for e in levels]
        colour = "C1" if level == "p90" else "C0"
        ax.plot(values, places, marker, color=colour, markersize=6, ls="", label=level.upper())
    ax.set_yticks(places, [f"Over {e.years} year{'s' * (e.years > 1)}" for e in levels])
    ax.set(xlabel=unit.title("Mean yearly net energy"), ylim=(len(levels) - 0.5, -0.5))
    ax.grid(False)
    legend(ax)


def _budget(budget: UncertaintyBudget, levels: Sequence[Exceedance]) -> Table:
    rows, in_speed = [], any(item.speed_sigma for item in budget.items)
    groups = (
        ("Lasting for the whole life", ("speed", "energy", "scenarios"), "All lasting sources"),
        (
            "Partly averaging out" if budget.record_years else "Averaging out over the years",
            ("yearly",),
            "",
        ),
    )
    for title, kinds, together in groups:
        items = [item for item in budget.items if item.kind in kinds]
        rows += [Row([title], "heading")] * bool(items)
        rows += [
            Row([capital(i.name), *[i.speed_sigma or ""] * in_speed, i.energy_sigma]) for i in items
        ]
        if len(items) > 1:
            rows.append(
                Row(
                    [together, *[""] * in_speed, hypot(*(i.energy_sigma for i in items))],
                    "subtotal",
                )
            )
    note = f"The sources are independent and add in squares. {_yearly_note(budget, levels)}"
    if budget.sensitivity is not None and in_speed:
        more = COUNT.finer(2).number(budget.sensitivity)
        note += f" On this farm 1 % more wind speed gives {more} % more energy."
    return Table(
        "uncertainty",
        "Uncertainty budget, as standard deviations",
        [
            Column("Source"),
            *[Column("In speed", FINE_PERCENT)] * in_speed,
            Column("In energy", FINE_PERCENT),
        ],
        rows,
        note,
    )


def _yearly_note(budget: UncertaintyBudget, levels: Sequence[Exceedance]) -> str:
    if not budget.record_years:
        return "Over N years the yearly one shrinks by √N."
    factors = listed(
        f"{COUNT.finer(2).number(factor)} over {counted(level.years, 'year')}"
        for factor, level in zip(budget.horizon_factors, levels, strict=True)
    )
    return (
        f"The yearly one rests on {counted(budget.record_years, 'year')} of wind, with the usual "
        f"variation counted as four more. It is multiplied by {factors}, which includes the error "
        "of the record's own mean, and follows Student's distribution with "
        f"{budget.record_years + 3} degrees of freedom."
    )
