"""The featured design's energy: gross to net, and by scenario, direction and turbine."""

from collections.abc import Iterator
from functools import partial
from itertools import accumulate

from windstudy.report import naming
from windstudy.report.blocks import (
    Block,
    Column,
    Figure,
    Heading,
    Paragraph,
    Row,
    Section,
    Table,
    with_total,
)
from windstudy.report.figures.maps import draw_wake_map, map_height
from windstudy.report.naming import capacity_factor, of_design, units_of
from windstudy.report.sections import directions, outcomes, wakes
from windstudy.report.units import (
    COUNT,
    FINE_PERCENT,
    GIVEN_METRES,
    MEGAWATT_HOURS,
    METRES,
    PERCENT,
    SPEED,
)
from windstudy.results.design import Design, Figures, Turbine
from windstudy.results.energy import WAKES
from windstudy.results.results import Results
from windstudy.wording import capital

_FEW = 40  # turbines


def section(results: Results) -> Section | None:
    index = naming.featured(results)
    if index is None:
        return None
    return Section(
        "energy",
        "Energy",
        [
            Paragraph(_opening(results, index)),
            _loss_table(results, index),
            wakes.exchange_table(results, index),
            _by_type(results, index),
            Heading("By scenario"),
            *outcomes.energy_blocks(results, index),
            Heading("By direction"),
            *directions.energy_blocks(results, index),
            wakes.field_figure(results),
            Heading("By turbine"),
            *_by_turbine(results, index),
        ],
    )


def _opening(results: Results, index: int) -> str:
    design, unit = results.designs[index], units_of(results).energy
    subject = naming.design_name(results, index) if len(results.designs) > 1 else "The farm"
    text = (
        f"{subject} is expected to make {unit.text(design.expected.net_mwh)} a year after all "
        f"losses, a capacity factor of {PERCENT.text(capacity_factor(results, design))}."
    )
    if results.study.economics and results.study.economics.degradation:
        text += " This is the first year's energy; the cash flow allows for its decline."
    return text


def _loss_table(results: Results, index: int) -> Table:
    design, unit = results.designs[index], units_of(results).energy
    gross, net = design.expected.gross_mwh, design.expected.net_mwh
    losses = [loss for loss in design.losses if loss.mwh or design.turbines]
    before = accumulate((-loss.mwh for loss in losses), initial=gross)
    rows = [Row(["Gross energy", gross], "subtotal")]
    for loss, left in zip(losses, before, strict=False):
        share = loss.mwh / left if left else 0.0
        name = "internal wakes" if loss.name == WAKES and design.neighbours else loss.name
        rows.append(Row([capital(name), -loss.mwh, share, 1 - share]))
    kept = net / gross if gross else 1.0
    rows.append(Row(["Net energy", net, 1 - kept, kept], "total"))
    return Table(
        "losses",
        f"From gross to net energy{of_design(results, index)}",
        [
            Column("Step"),
            Column("Energy a year", unit),
            Column("Loss", FINE_PERCENT),
            Column("Efficiency", FINE_PERCENT),
        ],
        rows,
        "Each loss is a share of what is left before it, so the efficiencies multiply."
        * (len(losses) > 1),
        printed=bool(losses),
    )


def _by_type(results: Results, index: int) -> Table | None:
    """For a mix, whose turbines of one type all make the same."""
    if results.mix is None:
        return None
    design = results.designs[index]
    columns = [
        Column("Type"),
        Column("Turbines", COUNT),
        Column("Each", MEGAWATT_HOURS, "Net energy a year"),
        Column("Together", units_of(results).energy, "Net energy a year"),
        Column("Share", PERCENT),
    ]
    whole = design.expected.net_mwh
    rows = [
        (offer.name, count, offer.expected_mwh, made, made / whole if whole else None)
        for offer in results.mix.offers
        if (count := (design.counts or {}).get(offer.name))
        for made in [count * offer.expected_mwh]
    ]
    caption = f"Expected energy of each type{of_design(results, index)}"
    return Table("type-energy", caption, columns, with_total(columns, rows, [1, 3, 4]))


def _by_turbine(results: Results, index: int) -> Iterator[Block]:
    design = results.designs[index]
    turbines = design.turbines or ()
    if not turbines:
        return
    shares = [naming.wake_share(turbine) for turbine in turbines]
    if max(shares) - min(shares) > 1e-3:
        worst = [round(share, 9) for share in shares].index(round(max(shares), 9))
        yield Paragraph(
            f"Wake losses run from {FINE_PERCENT.text(min(shares))} to "
            f"{FINE_PERCENT.text(max(shares))}. "
            f"Turbine {naming.turbine_names(design)[worst]} loses the most."
        )
        if len(turbines) > 2:
            draw = partial(draw_wake_map, results=results, design_index=index)
            caption = f"Wake loss of each turbine{of_design(results, index)}"
            tallest = 3.5 if len(turbines) <= _FEW else 4.6  # many numbers need the room
            height = min(map_height(results, [index], whole_site=False), tallest)
            yield Figure("wake-map", caption, draw, height)
    yield _turbine_table(results, index, design)


def _turbine_table(results: Results, index: int, design: Design) -> Table:
    turbines, figures = design.turbines or (), design.expected
    unit = MEGAWATT_HOURS.finer(2 * (max(t.gross_mwh for t in turbines) < 100))
    offered = {
        "type": Column("Type"),
        "hub_height": Column("Hub height", GIVEN_METRES),
        "ground_level": Column("Ground level", METRES),
        "mean_speed": Column("Mean wind", SPEED),
    }
    varied = {key: c for key, c in offered.items() if len({getattr(t, key) for t in turbines}) > 1}
    losses = {"wake_loss_mwh": Column("Wake loss", FINE_PERCENT)}
    if design.neighbours:
        losses["external_wake_loss_mwh"] = Column("External part", FINE_PERCENT)
    columns = [Column("Turbine"), *varied.values(), Column("Gross energy", unit)]
    columns += [*losses.values(), Column("Net energy", unit)]

    def energies(of: Turbine | Figures) -> list[float]:
        lost = (getattr(of, key) / (of.gross_mwh or 1) for key in losses)
        return [of.gross_mwh, *lost, of.net_mwh]

    rows = [
        Row([name, *(getattr(t, key) for key in varied), *energies(t)])
        for name, t in zip(naming.turbine_names(design), turbines, strict=True)
    ]
    total = Row(["Farm", *[""] * len(varied), *energies(figures)], "total")
    caption = f"Yearly energy of each turbine{of_design(results, index)}"
    note = "The wake loss and its external part are shares of the gross energy."
    return Table("turbine-energy", caption, columns, [*rows, total], note * bool(design.neighbours))
