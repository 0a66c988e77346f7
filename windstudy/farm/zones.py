"""The study's areas as shapes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from windstudy.arrays import Floats
from windstudy.spec.areas import Area

ARC_SEGMENTS = 64  # in a quarter circle
# A polygon with its corners this much farther out covers the arc that it stands for. The fine
# arcs at a buffer's corners may span up to twice the usual angle.
ARC_COVER = 1 / np.cos(np.pi / 2 / ARC_SEGMENTS)


@dataclass(frozen=True, eq=False)
class Zone:
    """An area as every point within `radius` metres of `core`. Only a circle has a radius."""

    name: str | None
    core: BaseGeometry
    radius: float
    setback: float  # m
    repaired: bool  # its outline crossed itself

    def inset(self, x: Floats, y: Floats) -> Floats:
        """Metres inside the drawn shape; negative outside. Circles are exact."""
        points = shapely.points(x, y)
        if self.core.area == 0:
            return self.radius - np.asarray(shapely.distance(self.core, points))
        inside = np.where(shapely.intersects_xy(self.core, x, y), 1, -1)
        return np.asarray(inside * shapely.distance(self.core.boundary, points))

    def outline(self, growth: float) -> BaseGeometry:
        """A polygon of the shape grown by `growth`, with its corners on the true edge."""
        reach = self.radius + growth
        return self.core.buffer(reach, quad_segs=ARC_SEGMENTS) if reach else self.core

    def within_setback(self) -> BaseGeometry:
        """A polygon that lies wholly inside what a boundary's setback leaves."""
        return self.outline(-self.setback * (1 if self.radius else ARC_COVER))

    def with_setback(self) -> BaseGeometry:
        """A polygon that wholly covers an exclusion and its setback."""
        return self.outline((self.radius + self.setback) * ARC_COVER - self.radius)


def zone_of(area: Area, diameter: float) -> Zone:
    """`diameter` is the metres in a setback of 1 D."""
    setback = area.setback.metres(diameter)
    core: BaseGeometry
    if area.circle and not area.holes:
        return Zone(
            area.name, shapely.Point(area.circle.centre), area.circle.radius, setback, False
        )
    if area.circle:
        core = shapely.Point(area.circle.centre).buffer(area.circle.radius, quad_segs=1024)
    elif area.rectangle:
        core = shapely.box(*area.rectangle)
    elif area.polygon:
        core = shapely.Polygon(area.polygon)
    else:
        core = shapely.LineString(area.line) if area.line else shapely.Point(area.point or ())
    repaired = area.polygon is not None and not core.is_valid
    if repaired:
        core = _enclosed_by(core)
    for hole in area.holes:
        core = core.difference(_enclosed_by(shapely.Polygon(hole)))
    return Zone(area.name, core, 0.0, setback, repaired)


def _enclosed_by(polygon: BaseGeometry) -> BaseGeometry:
    """What a ring that crosses or doubles back on itself encloses."""
    return shapely.union_all(list(polygons_in(shapely.make_valid(polygon))))


def polygons_in(shape: BaseGeometry) -> Iterator[shapely.Polygon]:
    if isinstance(shape, shapely.Polygon) and not shape.is_empty:
        yield shape
    for part in getattr(shape, "geoms", ()):
        yield from polygons_in(part)
