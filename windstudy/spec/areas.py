"""Shapes on the map, drawn in the study or in a file."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from windstudy.spec.base import Model, Name, Refusal, Text, one_or_more
from windstudy.spec.quantities import (
    SOUND_LEVEL,
    Coordinate,
    Distance,
    Length,
    Point,
    Spacing,
    Surcharge,
    between,
    measured,
    plausible,
)

Ring = Annotated[tuple[Point, ...], Field(min_length=3)]
Line = Annotated[tuple[Point, ...], Field(min_length=2)]
Setback = Annotated[
    Spacing, plausible(0.06, 60, "A bare number is in metres. Write others like 0.5 km or 3 D.")
]
NoiseLimit = Annotated[
    float,
    measured(SOUND_LEVEL),
    between(0, 120, "give dB(A), such as 40"),
    plausible(
        25, 60, "It is the level at the dwelling, not the turbine's sound power.", unit="dB(A)"
    ),
]
Blocked = Literal["roads", "cables"]
SHAPES = ("polygon", "rectangle", "circle", "point", "line")


class Circle(Model):
    centre: Point
    """[x, y] in metres."""
    radius: Length
    """In metres."""


class MapColumns(Model):
    """The heading, or the number from 1, of each column of a table that goes by another name."""

    x: Name | None = None
    """The eastings."""
    y: Name | None = None
    """The northings."""
    longitude: Name | None = None
    """In degrees, in place of `x`."""
    latitude: Name | None = None
    """In degrees, in place of `y`."""
    name: Name | None = None
    """The name of each point or shape."""
    type: Name | None = None
    """In a layout, each turbine's type."""
    hub_height: Name | None = None
    """In a layout, each turbine's hub height."""
    noise_limit: Name | None = None
    """Of each dwelling."""
    value: Name | None = None
    """In a grid, the depth, ground level or speed."""


class GridFile(Model):
    """Values on a grid."""

    file: Text
    """A GeoTIFF, NetCDF, ESRI ASCII, Surfer or xyz file."""
    crs: Text | None = None
    """The grid's coordinate system, where the file does not state it and it is not the site's."""
    variable: Name | None = None
    """Which NetCDF variable or GeoTIFF band to read, where the file has several."""
    sheet: Text | None = None
    """Which sheet of an xlsx file to read."""
    columns: MapColumns | None = None
    """Names the columns of an xyz table."""


class FromFile(Model):
    """The keys of anything that may be drawn in a map file."""

    file: Text | None = None
    """A GeoJSON, KML, KMZ, shapefile or CSV file that holds the shapes."""
    select: Annotated[tuple[Text, ...], one_or_more(Text)] = ()
    """Takes only the file's features whose name matches one of these; `*` stands for any text."""
    sheet: Text | None = None
    """Which sheet of an xlsx file to read."""
    crs: Text | None = None
    """The file's coordinate system, such as EPSG:32632, where the file does not state it."""
    columns: MapColumns | None = None
    """Names the columns of a table, or the attributes of a map file, that go by other names."""


class Area(FromFile):
    """One shape, or a file of them. x is east and y is north."""

    name: Name | None = None
    """Its label on maps and in messages."""
    polygon: Ring | None = None
    """Its corners, [[x, y], ...], in either order."""
    holes: tuple[Ring, ...] = ()
    """Polygons cut out of it."""
    rectangle: tuple[Coordinate, Coordinate, Coordinate, Coordinate] | None = None
    """[west, south, east, north]."""
    circle: Circle | None = None
    """A centre and a radius."""
    point: Point | None = None
    """[x, y], such as a dwelling. It needs a `setback`."""
    line: Line | None = None
    """[[x, y], ...], such as a railway. It needs a `setback`."""
    setback: Setback = Distance(0)
    """How far towers keep from its edge: inside a boundary, outside anything else. `D` is the
    study's largest rotor."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        shapes = [shape for shape in SHAPES if getattr(self, shape) is not None]
        if len(shapes) > 1 or not (shapes or self.file):
            raise Refusal(
                "an area needs exactly one shape", f"give one of {', '.join(SHAPES)} or file"
            )
        box = self.rectangle
        if box and (box[0] >= box[2] or box[1] >= box[3]):
            raise Refusal("the rectangle is empty", "write [west, south, east, north]", "rectangle")
        return self


class Exclusion(Area):
    blocks: Annotated[tuple[Blocked, ...], one_or_more(Blocked)] = ()
    """What must go round it, besides turbines: `roads`, `cables` or both."""


class Dwelling(FromFile):
    """A place where noise and shadow flicker are assessed, or a file of them."""

    name: Name | None = None
    """Its label. The default is its name in the file, else its number."""
    point: Point | None = None
    """[x, y]."""
    noise_limit: NoiseLimit | None = None
    """In dB(A), in place of `constraints.noise.limit`."""

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.point is None and self.file is None:
            raise Refusal("a dwelling needs a point or a file", "write it like {point: [200, 500]}")
        return self


class SoftGround(Area):
    surcharge: Surcharge
    """Added to the foundation price of a turbine that stands here. Where areas overlap, the
    largest counts."""


class Road(FromFile):
    name: Name | None = None
    """Its label on maps."""
    line: Line | None = None
    """[[x, y], ...]. A bare list of points means the same."""

    @model_validator(mode="after")
    def _drawn(self) -> Self:
        if self.line is None and self.file is None:
            raise Refusal("a road needs points or a file", "write it like [[0, 0], [900, 0]]")
        return self


def _bare_line(value: Any) -> Any:
    return {"line": value} if isinstance(value, list | tuple) else value


WrittenRoad = Annotated[Road, BeforeValidator(_bare_line, json_schema_input_type=Road | Line)]


def is_bare_line(value: Any) -> bool:
    """Whether this is a list of points, and not a list of lines."""
    points = value if isinstance(value, list | tuple) else ()
    return bool(points) and all(
        isinstance(point, list | tuple) and all(isinstance(v, int | float | str) for v in point)
        for point in points
    )


def _one_line(roads: Any) -> Any:
    return [roads] if is_bare_line(roads) else roads


Roads = Annotated[tuple[WrittenRoad, ...], BeforeValidator(_one_line), one_or_more(WrittenRoad)]


def _not_bare_points(dwellings: Sequence[Any]) -> Sequence[Any]:
    if any(isinstance(each, list | tuple | int | float) for each in dwellings):
        raise Refusal("the numbers need their key", "write each dwelling like {point: [200, 500]}")
    return dwellings


def _not_bare_corners(areas: Sequence[Any]) -> Sequence[Any]:
    if any(isinstance(area, list | tuple | int | float) for area in areas):
        fix = "write {polygon: [[x, y], ...]} or {rectangle: [west, south, east, north]}"
        raise Refusal("the numbers need the name of their shape", fix)
    return areas


Areas = Annotated[tuple[Area, ...], BeforeValidator(_not_bare_corners), one_or_more(Area)]
Exclusions = Annotated[
    tuple[Exclusion, ...], BeforeValidator(_not_bare_corners), one_or_more(Exclusion)
]
Dwellings = Annotated[
    tuple[Dwelling, ...], BeforeValidator(_not_bare_points), one_or_more(Dwelling)
]
