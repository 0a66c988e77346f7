"""The site as plain rings, ready to draw."""

from shapely.geometry.base import BaseGeometry

from windstudy.farm.site import Ground
from windstudy.farm.zones import Zone, polygons_in
from windstudy.results import inputs
from windstudy.results.base import Ring
from windstudy.search.spaces.grid import cell_edges
from windstudy.spec.design import Grid
from windstudy.spec.study import Study

_DETAIL = 0.2  # m: finer than any map shows


def site_of(study: Study, ground: Ground) -> inputs.Site:
    edges = cell_edges(study.design, ground) if isinstance(study.design, Grid) else ((), ())
    return inputs.Site(
        boundary=tuple(_zone(zone, -zone.setback) for zone in ground.boundary),
        exclusions=tuple(_zone(zone, zone.setback) for zone in ground.exclusions),
        soft_ground=tuple(_zone(zone, zone.setback, extra) for zone, extra in ground.soft_ground),
        roads=tuple(road.line for road in study.site.roads if road.line),
        grid_x=tuple(edges[0]),
        grid_y=tuple(edges[1]),
        crs=study.loaded.crs,
        north=study.loaded.north,
    )


def _zone(zone: Zone, growth: float, surcharge: float | None = None) -> inputs.Zone:
    drawn = zone.outline(0)
    return inputs.Zone(
        name=zone.name,
        polygons=_polygons(drawn),
        path=_ring(drawn) if drawn.geom_type in ("Point", "LineString") else (),
        with_setback=_polygons(zone.outline(growth).simplify(_DETAIL)) if growth else (),
        surcharge=surcharge,
    )


def _polygons(shape: BaseGeometry) -> tuple[inputs.Polygon, ...]:
    return tuple(
        inputs.Polygon(outer=_ring(polygon.exterior), holes=tuple(map(_ring, polygon.interiors)))
        for polygon in polygons_in(shape)
    )


def _ring(line: BaseGeometry) -> Ring:
    return tuple((round(point[0], 3), round(point[1], 3)) for point in line.coords)
