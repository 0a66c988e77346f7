"""The designs that are exported, and all that their maps show, in longitude and latitude."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windstudy.readers.projections import DEGREES, transform
from windstudy.report.naming import chosen, design_label
from windstudy.results.base import Point, Ring
from windstudy.results.design import Design, Turbine
from windstudy.results.inputs import Site, Zone
from windstudy.results.offshore import Network
from windstudy.results.results import Results
from windstudy.spec.design import Fixed
from windstudy.wording import printable

Kind = Literal[
    "turbine", "boundary", "exclusion", "soft ground", "road", "new road", "cable", "substation"
]
Facts = dict[str, str | float | None]


@dataclass(frozen=True)
class Place:
    kind: Kind
    name: str
    shape: Literal["Point", "LineString", "Polygon"]
    rings: tuple[list[list[float]], ...]  # a polygon's are closed, its outline anticlockwise
    facts: Facts


def exported(results: Results) -> dict[str, Design]:
    """Each layout that a decision chose, and then each reference, by the stem of its files."""
    own = [at for at in chosen(results) if not results.designs[at].reference]
    designs = {f"design-{design_label(results, at)}": results.designs[at] for at in own}
    references = (design for design in results.designs if design.reference)
    designs |= {f"reference-{number}": design for number, design in enumerate(references, start=1)}
    return {stem: _named(results, design) for stem, design in designs.items() if design.turbines}


def _named(results: Results, design: Design) -> Design:
    """Each turbine with the client's name for it, or else with T and its number."""
    references = {each.name: each.design for each in results.study.references}
    written = references.get(design.reference) if design.reference else results.study.design
    given = {each.name for each in written.turbines} if isinstance(written, Fixed) else set()
    turbines = tuple(
        each if each.name in given - {None} else each.model_copy(update={"name": f"T{number}"})
        for number, each in enumerate(design.turbines or (), start=1)
    )
    return design.model_copy(update={"turbines": turbines})


def turbine_facts(turbine: Turbine) -> Facts:
    return {
        "type": turbine.type,
        "hub_height_m": turbine.hub_height,
        "gross_mwh": round(turbine.gross_mwh, 3),
        "wake_loss_mwh": round(turbine.wake_loss_mwh, 3),
        "net_mwh": round(turbine.net_mwh, 3),
    }


def degrees(points: Sequence[Point], crs: str) -> list[list[float]]:
    """To eight decimals, which is a millimetre."""
    return transform(np.array(points), crs, DEGREES).round(8).tolist()


def design_places(design: Design, crs: str) -> Iterator[Place]:
    for turbine in design.turbines or ():
        rings = (degrees([(turbine.x, turbine.y)], crs),)
        yield Place("turbine", printable(str(turbine.name)), "Point", rings, turbine_facts(turbine))
    for road in design.roads:
        yield Place("new road", "New road", "LineString", (degrees(road, crs),), {})
    if design.network:
        yield from _cable_places(design.network, crs)


def _cable_places(network: Network, crs: str) -> Iterator[Place]:
    yield Place("substation", "Substation", "Point", (degrees([network.substation], crs),), {})
    runs = [(network.cables[each.cable].name, each.path, each.length) for each in network.segments]
    if export := network.export:
        runs.append(
            (export.cable.name, (network.substation, *export.bends, export.landfall), export.length)
        )
    for name, path, length in runs:
        yield Place(
            "cable", name, "LineString", (degrees(path, crs),), {"length_m": round(length, 1)}
        )


def site_places(site: Site, crs: str) -> Iterator[Place]:
    parts: dict[Kind, Sequence[Zone]] = {
        "boundary": site.boundary,
        "exclusion": site.exclusions,
        "soft ground": site.soft_ground,
    }
    for kind, zones in parts.items():
        for zone in zones:
            # A dwelling is drawn as the ground that it bars.
            for polygon in zone.polygons or zone.with_setback:
                rings = [_turned(polygon.outer, 1), *(_turned(hole, -1) for hole in polygon.holes)]
                closed = tuple(degrees(ring, crs) for ring in rings)
                yield Place(kind, zone.name or kind.capitalize(), "Polygon", closed, {})
    for road in site.roads:
        yield Place("road", "Road", "LineString", (degrees(road, crs),), {})


def _turned(ring: Ring, sense: int) -> Ring:
    """Closed, and anticlockwise for a sense of 1."""
    closed = ring if ring[0] == ring[-1] else (*ring, ring[0])
    x, y = (np.array(closed) - closed[0]).T
    return closed if sense * (x[:-1] @ y[1:] - y[:-1] @ x[1:]) > 0 else closed[::-1]
