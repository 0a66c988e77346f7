"""Whether the study's grids give the wind and the ground wherever it needs them."""

import numpy as np

from windstudy.arrays import Bools, Floats
from windstudy.errors import Key, Mistake
from windstudy.farm.layout import Layout
from windstudy.farm.neighbours import positions_of
from windstudy.readers.wind_fields import WindField, nearest_of
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study
from windstudy.wind.resource import Resource, VaryingResource, resource_of, site_shear

_ELSEWHERE = 20_000  # m; a mistaken coordinate system lands further off than this
_SAME_HEIGHT = 0.51  # m


def of_site(study: Study) -> Mistakes:
    """The boundary, the map's position and the neighbours."""
    resource = resource_of(study)
    key = ("wind", "map", "file") if study.wind.map else ("wind", "file")
    if isinstance(resource, VaryingResource) and resource.is_grid and study.site.boundary:
        from windstudy.farm.site import Ground

        corners, points = np.reshape(Ground(study).bounds, (2, 2)), resource.known_points
        if (gap := _gap(corners, points)) > 0:
            yield _misplaced("the site's boundary", corners, resource, gap, key)
            return
    if isinstance(resource, VaryingResource) and study.wind.position:
        position = np.array([study.wind.position])
        if not resource.covers(position[:, 0], position[:, 1], study.largest_rotor / 2)[0]:
            message = f"{_name(study)} has no wind at this point; {_extent(resource.known_points)}"
            fix = "give [x, y] in the site's coordinates, at a place where the map has values"
            yield Mistake(message, fix, ("wind", "position"))
    for index, neighbour in enumerate(study.neighbours):
        own = study.loaded.neighbour_winds.get(index)
        if (field := own or study.loaded.wind_field) and not field.is_grid:
            x, y = positions_of(neighbour)
            x, y = own.points.T if own and len(own.points) == len(x) else (x, y)
            layout = Layout(
                x, y, np.zeros(len(x), np.int64), neighbour.hub_heights * np.ones(len(x))
            )
            yield from _without_shear(study, field, layout, ("neighbours", index))


def of_layout(resource: Resource, layout: Layout, key: Key = ()) -> Mistakes:
    """A given layout's turbines."""
    study = resource.study
    if isinstance(resource, VaryingResource):
        radii = np.array([(turbine.diameter or 0.0) / 2 for turbine in study.turbines])
        off = ~resource.covers(layout.x, layout.y, radii[layout.types])
        if off.any():
            yield _off_the_resource(resource, layout, off, key)
        elif (field := study.loaded.wind_field) and not (key and field.is_grid):
            # Loading has already held the study's own hubs against a grid's height.
            yield from _without_shear(study, field, layout, key)
    if key and (elevation := study.loaded.elevation):
        off = np.isnan(elevation.at(np.column_stack([layout.x, layout.y])))
        if off.any():
            message = f"{_turbines(layout, off)} where `site.elevation` has no ground level"
            yield Mistake(message, "move the turbines, or use a grid that covers them", key)


def _off_the_resource(resource: VaryingResource, layout: Layout, off: Bools, key: Key) -> Mistake:
    name, points = _name(resource.study), resource.known_points
    turbines = np.column_stack([layout.x, layout.y])
    if off.all() and (gap := _gap(turbines, points)) > _ELSEWHERE:
        return _misplaced("the layout", turbines, resource, gap, key)
    x, y = layout.x[off][:1], layout.y[off][:1]
    nearest = points[nearest_of(points, x, y)[0]]
    away = f"{float(np.hypot(x - nearest[0], y - nearest[1])[0]):,.0f} m away"
    if resource.is_grid:
        where = "off the grid" if _gap(np.column_stack([x, y]), points) > 0 else "among blank nodes"
        message = f"{_turbines(layout, off)} {where} of {name}, whose nearest node is {away}"
        return Mistake(
            f"{message}; {_extent(points)}", "move it, or use a grid that covers it", key
        )
    return Mistake(
        f"{_turbines(layout, off)} more than a rotor's radius from every point of {name}; the "
        f"nearest is {away}",
        "export the file again for this layout, or use a .wrg that covers the site",
        key,
    )


def _misplaced(
    what: str, points: Floats, resource: VaryingResource, gap: float, key: Key
) -> Mistake:
    message = (
        f"{what} lies {gap / 1000:,.1f} km from {_name(resource.study)}: "
        f"{_extent(points, 'it spans')}, and {_extent(resource.known_points)}"
    )
    if gap <= _ELSEWHERE:
        return Mistake(message, "use a grid that covers the site", key)
    fix = (
        "they seem to be in different coordinate systems; set `site.crs` to that of the wind's "
        "file, and give the rest in it or in files that name their own"
    )
    return Mistake(message, fix, key)


def _without_shear(study: Study, field: WindField, layout: Layout, key: Key) -> Mistakes:
    """Where a file has one height, only the study's shear can carry it to another."""
    if len(field.layers) > 1 or site_shear(study.site):
        return
    heights = field.layers[0].at(layout.x, layout.y, np.inf)[1]
    heights = np.where(np.isnan(heights), field.heights[0], heights)
    if (other := np.abs(heights - layout.hub_heights) > _SAME_HEIGHT).any():
        at = int(other.argmax())
        yield Mistake(
            f"{field.name} gives the wind at {heights[at]:g} m, and a hub is at "
            f"{layout.hub_heights[at]:g} m",
            "add `site.roughness` or `site.shear_exponent`",
            key,
        )


def _turbines(layout: Layout, off: Bools) -> str:
    at, more = int(off.argmax()), int(off.sum()) - 1
    name = (layout.names and layout.names[at]) or at + 1
    others = f", like {more:,} more," if more else ""
    return f"turbine {name} at [{layout.x[at]:.0f}, {layout.y[at]:.0f}]{others} stands"


def _name(study: Study) -> str:
    field = study.loaded.wind_field or study.loaded.map_field
    return field.name if field else "the speed map"


def _gap(one: Floats, other: Floats) -> float:
    """Metres between the boxes round two sets of points; not above zero if they meet."""
    ahead, behind = one.min(axis=0) - other.max(axis=0), other.min(axis=0) - one.max(axis=0)
    return float(np.maximum(ahead, behind).max())


def _extent(points: Floats, subject: str = "the wind is given for") -> str:
    (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
    return f"{subject} x {west:.0f} to {east:.0f}, y {south:.0f} to {north:.0f}"
