"""The site: where turbines may stand, its roads, and how its air behaves."""

from typing import Annotated

from pydantic import BeforeValidator

from windstudy.readers.headings import STANDARD_DENSITY
from windstudy.spec.areas import Areas, Dwellings, Exclusions, GridFile, Roads, SoftGround
from windstudy.spec.base import Model, Refusal, Text, one_or_more
from windstudy.spec.quantities import (
    ANY_VALUE,
    LENGTH,
    Angle,
    Density,
    Length,
    Number,
    between,
    plausible,
)
from windstudy.spec.seabed import WrittenDepth

Roughness = Annotated[
    Length,
    between(1e-6, 4, "give metres, such as 0.03"),
    plausible(1e-5, 1.6, "Is it a roughness class? Class 2 is 0.1 m, and class 3 is 0.4 m."),
]
ShearExponent = Annotated[
    Number,
    between(-0.5, 1, "give it like 0.14"),
    plausible(0.04, 0.45, "It is about 0.1 at sea and 0.2 on land. Is this a `roughness`?"),
]


def density_at(level: float) -> float:
    """Of the standard atmosphere, `level` metres above the sea."""
    return float(STANDARD_DENSITY * (1 - 2.25577e-5 * min(level, 11_000)) ** 4.2559)


def _not_one_level(value: object) -> object:
    try:
        density = density_at(LENGTH.read(value))
    except Refusal:
        return value
    raise Refusal(
        "this takes a file of ground levels, and not one height above the sea",
        f"for the thinner air there, write `air_density: {density:.3f}` in its place",
    )


class Location(Model):
    latitude: Annotated[Angle, between(-90, 90, "give degrees north"), ANY_VALUE]
    """In degrees north."""
    longitude: Annotated[Angle, between(-180, 360, "give degrees east"), ANY_VALUE]
    """In degrees east."""


class Site(Model):
    crs: Text | None = None
    """The coordinate system of the study's x and y, such as EPSG:32632. With map files the
    default is the site's UTM zone."""
    boundary: Areas = ()
    """Where towers may stand: one area or a list."""
    exclusions: Exclusions = ()
    """Where they may not."""
    soft_ground: Annotated[tuple[SoftGround, ...], one_or_more(SoftGround)] = ()
    """Where foundations cost more."""
    roads: Roads = ()
    """Existing roads, from which new ones may start."""
    dwellings: Dwellings = ()
    """Where noise and shadow flicker are assessed: points, or files of them."""
    location: Location | None = None
    """Where on the earth the site is, for the sun's path. Only where there is no `crs`."""
    elevation: Annotated[GridFile, BeforeValidator(_not_one_level)] | None = None
    """Ground levels, in metres."""
    offshore: bool = False
    """At sea wakes widen more slowly."""
    roughness: Roughness | None = None
    """Roughness length in metres, for a logarithmic wind profile."""
    shear_exponent: ShearExponent | None = None
    """Exponent of a power-law wind profile. It takes the place of `roughness` for shear."""
    air_density: Density | None = None
    """In kg/m³. The default is the record's, else 1.225."""
    depth: WrittenDepth | None = None
    """Water depth: a number, zones or a grid file."""
    max_depth: Annotated[Length, plausible(3, 1500, "Give metres of water.")] | None = None
    """No turbine stands in deeper water."""
