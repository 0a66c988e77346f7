"""The results of lattices, cables and depths."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.geometry.polygon import orient

from windstudy.analysis.lattice_scans import direction_gain, scans, spread_curves, wake_map
from windstudy.arrays import Floats
from windstudy.economics.cables import planner
from windstudy.economics.detours import crossings
from windstudy.farm.layout import Layout
from windstudy.farm.zones import polygons_in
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
from windstudy.search.problem import Problem
from windstudy.spec.cables import Cable, Cables, cables_of
from windstudy.spec.seabed import depth_limit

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
        crossings=crossings(list(map(routes.path, range(len(layout))))) if routes.bends else 0,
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
        bends=network.export_bends,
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
