"""The results of lattices, cables and depths."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.economics.cables import planner
from windstudy.farm.layout import Layout
from windstudy.farm.zones import polygons_in
from windstudy.results.design import Design
from windstudy.results.inputs import Polygon
from windstudy.results.offshore import (
    CableType,
    DepthBand,
    Export,
    LatticeDesign,
    LatticeVariables,
    Network,
    Offshore,
    Segment,
)
from windstudy.runner.lattice_scans import direction_gain, scans, spread_curves, wake_map
from windstudy.search.problem import Problem
from windstudy.spec.cables import Cable, Cables, cables_of
from windstudy.spec.seabed import depth_limit

SLIPPING = 1e-3  # of the energy: the accuracy that the default resolution promises
BANDS = 8  # the most shades of depth on a map
BAND_WIDTHS = (0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)


def variables_of(problem: Problem, layout: Layout | None) -> LatticeVariables | None:
    if layout is None or layout.lattice is None:
        return None
    diameter = problem.fleet.diameters[layout.types[0]]
    return LatticeVariables(**asdict(layout.lattice), diameter=diameter)


def lattice_of(problem: Problem, layout: Layout) -> LatticeDesign | None:
    variables = variables_of(problem, layout)
    if variables is None:
        return None
    return LatticeDesign(**dict(variables), direction_gain=direction_gain(problem, layout))


def depths_of(problem: Problem, layout: Layout) -> tuple[float | None, ...]:
    if problem.study.site.depth is None:
        return ()
    depths = problem.ground.seabed.depths(layout.x, layout.y).tolist()
    return tuple(None if np.isnan(depth) else depth for depth in depths)


def network_of(problem: Problem, layout: Layout) -> Network | None:
    cables, appraiser = cables_of(problem.study), problem.appraiser
    if cables is None:
        return None
    built = appraiser.build([layout])
    network, routes = built.networks[0], built.networks[0].routes
    lost = float((built.energy.net * (1 - built.delivered))[0] @ appraiser.probabilities)
    per_factor = lost / network.loss_factor if network.loss_factor else 0.0
    laying = cables.laying_price or 0.0
    return Network(
        routing="rows" if routes.by_rows else "tree",
        substation=routes.substation,
        substation_price=network.substation_price,
        cables=tuple(_cable_type(cable, cables, laying) for cable in network.catalogue),
        segments=tuple(
            Segment(
                to=None if parent == len(layout) else parent,
                path=routes.path(turbine).tolist(),
                cable=network.cables[turbine],
                length=network.lengths[turbine],
                load=network.loads[turbine],
                price=network.prices[turbine],
                loss_mwh=network.loss_factors[turbine] * per_factor,
            )
            for turbine, parent in enumerate(routes.parents.tolist())
        ),
        export=_export(network, cables, per_factor),
    )


def _cable_type(cable: Cable, cables: Cables, laying: float) -> CableType:
    return CableType(
        name=cable.label,
        voltage=cable.voltage,
        current=cable.current,
        resistance=cable.resistance,
        capacity=cable.capacity(cables.power_factor),
        price=(cable.price or 0.0) + laying,
    )


def _export(network: planner.Network, cables: Cables, per_factor: float) -> Export | None:
    if cables.export is None:
        return None
    return Export(
        cable=_cable_type(cables.export, cables, 0.0),
        landfall=cables.export.landfall,
        circuits=network.export_circuits,
        length=network.export_length,
        price=network.export_price,
        loss_mwh=network.export_loss_factor * per_factor,
    )


def offshore_results(
    problem: Problem, layouts: Sequence[Layout], featured: int | None
) -> Offshore | None:
    """`layouts` are those of the results' designs, and `featured` is the one to look into."""
    bands, limit = _depth_bands(problem, layouts), depth_limit(problem.study)
    if featured is None or layouts[featured].lattice is None:
        return Offshore(depth_bands=bands, depth_limit=limit) if bands or limit else None
    return Offshore(
        design=featured,
        scans=scans(problem, layouts[featured]),
        wake_map=wake_map(problem, layouts[featured]),
        spread=spread_curves(problem),
        depth_bands=bands,
        depth_limit=limit,
    )


def _depth_bands(problem: Problem, layouts: Sequence[Layout]) -> tuple[DepthBand, ...]:
    depth, ground = problem.study.site.depth, problem.ground
    corners = [np.column_stack([layout.x, layout.y]) for layout in layouts]
    corners += [np.reshape(ground.bounds, (2, 2))] if ground.boundary else []
    if depth is None or not depth.varies or not corners:
        return ()
    low, high = np.vstack(corners).min(axis=0), np.vstack(corners).max(axis=0)
    margin = max(0.04 * float((high - low).max()), 200.0)
    low, high = low - margin, high + margin
    listed = {zone.depth for zone in depth.zones} | {depth.value or 0.0}
    if depth.zones and len(listed) <= BANDS:
        spans = [(level, level) for level in sorted(listed - {0.0})]
    else:
        x, y = np.meshgrid(*np.linspace(low, high, 400).T)
        spans = _round_spans(ground.seabed.depths(x.ravel(), y.ravel()))
    window = shapely.box(*low, *high)
    shapes = [ground.seabed.between(window, min(a, b - 1e-9), b) for a, b in spans]
    return tuple(
        DepthBand(shallowest=a, deepest=b, polygons=_polygons(shape.simplify(margin / 50)))
        for (a, b), shape in zip(spans, shapes, strict=True)
        if shape.area
    )


def _round_spans(depths: Floats) -> list[tuple[float, float]]:
    wet = depths[depths > 0]
    if not len(wet):
        return []
    width = next((w for w in BAND_WIDTHS if np.ptp(wet) < w * (BANDS - 1)), BAND_WIDTHS[-1])
    steps = np.arange(np.ceil(wet.min() / width) - 1, np.ceil(wet.max() / width) + 1)
    return list(pairwise((steps * width).tolist()))


def _polygons(shape: BaseGeometry) -> tuple[Polygon, ...]:
    return tuple(
        Polygon(
            outer=np.round(part.exterior.coords, 1).tolist(),
            holes=tuple(np.round(hole.coords, 1).tolist() for hole in part.interiors),
        )
        for part in map(orient, polygons_in(shape))  # holes wind the other way, as maps need
    )


def design_warnings(problem: Problem, design: Design) -> Iterator[str]:
    """Each reads on from the design's name."""
    if design.lattice:
        yield from _lattice_warnings(problem, design.lattice)
        if design.lattice.clipped and len(design.turbines or ()) == limits.TURBINES:
            yield f"is held back by windstudy's own limit of {limits.TURBINES:,} turbines."
    if design.network:
        yield from _network_warnings(problem, design.network)


def _lattice_warnings(problem: Problem, lattice: LatticeDesign) -> Iterator[str]:
    variables = getattr(problem.study.design, "variables", {})
    names = {"row_spacing": "spacing from row to row", "spacing": "spacing along a row"}
    for name, words in (names | {"angle": "angle"}).items():
        variable = variables.get(name)
        if variable and variable.continuous:
            value = getattr(lattice, name) / variable.scale(lattice.diameter)
            if np.isclose(value, variable.values).any():
                yield f"has its {words} at an end of its range. A wider range might do better."
    gain = lattice.direction_gain
    if gain is not None and abs(gain) > SLIPPING:
        how = "slip between" if gain > 0 else "line up with"
        yield (
            f"has rows that {how} the directions at which wakes were evaluated, which makes its "
            f"energy {abs(gain):.2%} too {'high' if gain > 0 else 'low'}. "
            "Set `wind.resolution.direction` to 0.5 or less."
        )


def _network_warnings(problem: Problem, network: Network) -> Iterator[str]:
    ground = problem.ground
    x, y = np.array([network.substation]).T
    if not ground.allows(x, y)[0]:
        yield (
            "has its substation where no turbine could stand. Check that the place is permitted, "
            "or give `economics.cables.substation.position`."
        )
    paths = [segment.path for segment in network.segments]
    paths += [(network.substation, network.export.landfall)] if network.export else []
    cables = shapely.MultiLineString(paths)
    crossed = [zone for zone in ground.exclusions if zone.outline(0).intersects(cables)]
    if crossed:
        names = ", ".join(list(dict.fromkeys(zone.name or "unnamed" for zone in crossed))[:5])
        yield f"has cables that cross exclusions ({names}). A way round them is not priced."
