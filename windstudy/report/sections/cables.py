"""The electrical network and the water that the turbines stand in."""

from collections.abc import Iterator
from functools import partial
from math import fsum

from windstudy.report.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Ref,
    Section,
    Table,
    with_total,
)
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.naming import featured, of_design, turbine_names, units_of
from windstudy.report.units import (
    COUNT,
    FINE_PERCENT,
    GIVEN_METRES,
    KILOMETRES,
    MEGAWATT_HOURS,
    MEGAWATTS,
    METRES,
    Unit,
)
from windstudy.results.design import Design
from windstudy.results.offshore import Network
from windstudy.results.results import Results
from windstudy.wording import capital, counted

DEPTH = METRES.finer()


def section(results: Results) -> Section | None:
    index = featured(results)
    if index is None:
        return None
    design = results.designs[index]
    parts = {
        "cables": list(_network(results, index, design.network)) if design.network else [],
        "sea bed": list(_depths(results, index, design)),
    }
    parts = {name: blocks for name, blocks in parts.items() if blocks}
    if not parts:
        return None
    blocks: list[Block] = []
    for name, part in parts.items():
        blocks += [Heading(capital(name)), *part] if len(parts) > 1 else part
    return Section("cables", capital(" and ".join(parts)), blocks)


def _network(results: Results, index: int, network: Network) -> Iterator[Block]:
    design, segments = results.designs[index], network.segments
    lost = fsum(s.loss_mwh for s in segments) + (network.export.loss_mwh if network.export else 0.0)
    share = lost / (design.expected.net_mwh + lost) if lost else 0.0
    feeders = counted(sum(segment.to is None for segment in segments), "feeder")
    route = (
        "Each row is strung from its end" if network.routing == "rows" else "The cables form a tree"
    )
    yield Paragraph(
        [
            f"{route}, with {feeders} to the substation and "
            f"{counted(network.crossings, 'crossing')} (",
            Ref("cable-map"),
            f"). The array runs at {network.cables[0].voltage:g}\N{NO-BREAK SPACE}kV. Each segment "
            "has the cable with the least price plus present value of losses. The cables lose "
            f"{FINE_PERCENT.text(share)} of the energy that enters them, which the net energy "
            "already allows for.",
        ]
    )
    draw = partial(draw_map, results=results, design_index=index, whole_site=False)
    yield Figure(
        "cable-map",
        "The cable network" + of_design(results, index),
        draw,
        min(map_height(results, [index], whole_site=False), 3.8),
    )
    yield _bill(results, index, network)
    yield _catalogue(results, network)
    yield _segments(results, network, turbine_names(design))


def _bill(results: Results, index: int, network: Network) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for number, cable in enumerate(network.cables):
        if own := [segment for segment in network.segments if segment.cable == number]:
            sums = (fsum(getattr(s, key) for s in own) for key in ("length", "price", "loss_mwh"))
            rows.append((f"Array cable, {cable.name}", len(own), *sums))
    rows.append(("Substation", 1, None, network.substation_price, None))
    if export := network.export:
        length = export.length * export.circuits
        rows.append(("Export cable", export.circuits, length, export.price, export.loss_mwh))
    columns = [
        Column("Part"),
        Column("Number", COUNT),
        Column("Length", KILOMETRES),
        Column("Cost", units_of(results).money),
        Column("Loss a year", MEGAWATT_HOURS),
    ]
    x, y = map(METRES.text, network.substation)
    return Table(
        "cable-network",
        "The network's parts, costs and losses" + of_design(results, index),
        columns,
        with_total(columns, rows, (2, 3, 4)),
        note=f"The substation stands at {x} east, {y} north. Lengths are measured on the map, with "
        "no slack or risers. Costs are at the study's own prices.",
    )


def _catalogue(results: Results, network: Network) -> Table:
    columns = [
        Column("Cable"),
        Column("Voltage", Unit("kV", None)),
        Column("Current", Unit("A", None)),
        Column("Resistance", Unit("Ω/km", None)),
        Column("Capacity", MEGAWATTS.finer(-1)),
        Column("Price, laid", Unit(f"{results.study.currency}/m")),
    ]
    cables = [("Array", cable) for cable in network.cables]
    cables += [("Export", network.export.cable)] if network.export else []
    rows = [
        (f"{use}, {c.name}", c.voltage, c.current, c.resistance, c.capacity, c.price)
        for use, c in cables
    ]
    return Table("cable-types", "The cables on offer", columns, rows)


def _segments(results: Results, network: Network, names: list[str]) -> Table:
    columns = [
        Column("From turbine"),
        Column("To"),
        Column("Cable"),
        Column("Length", METRES),
        Column("Rated load", MEGAWATTS),
        Column("Cost", Unit(results.study.currency)),
        Column("Loss a year", MEGAWATT_HOURS.finer()),
    ]
    rows = [
        (
            name,
            "Substation" if s.to is None else names[s.to],
            network.cables[s.cable].name,
            *(s.length, s.load, s.price, s.loss_mwh),
        )
        for name, s in zip(names, network.segments, strict=True)
    ]
    return Table("cable-segments", "Every array cable", columns, rows, printed=False)


def _depths(results: Results, index: int, design: Design) -> Iterator[Block]:
    depths = [depth for depth in design.depths if depth is not None]
    if not depths:
        return
    low, high, mean = (
        DEPTH.text(d) for d in (min(depths), max(depths), fsum(depths) / len(depths))
    )
    text = f"The turbines stand in {low}" + (
        " of water." if low == high else f" to {high} of water, {mean} on average."
    )
    if limit := results.offshore and results.offshore.depth_limit:
        text += f" The limit is {GIVEN_METRES.text(limit)}."
    if results.study.economics and results.study.economics.foundation_by_depth:
        text += " Each foundation is priced at its own depth."
    yield Paragraph(text)
    yield Table(
        "water-depths",
        "The water depth at each turbine" + of_design(results, index),
        [Column("Turbine"), Column("Depth", DEPTH)],
        list(zip(turbine_names(design), design.depths, strict=True)),
        printed=False,
    )
