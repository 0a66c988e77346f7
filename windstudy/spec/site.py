"""The site: where turbines may stand, its roads, and how its air behaves."""

from typing import Annotated

from windstudy.spec.areas import Areas, SoftGround, WrittenRoad
from windstudy.spec.base import Model, Text, one_or_more
from windstudy.spec.quantities import Density, Length, Number, between
from windstudy.spec.seabed import WrittenDepth


class Site(Model):
    crs: Text | None = None
    """The coordinate system of the study's x and y, such as EPSG:32632. With map files the
    default is the site's UTM zone."""
    boundary: Areas = ()
    """Where towers may stand: one area or a list."""
    exclusions: Areas = ()
    """Where they may not."""
    soft_ground: Annotated[tuple[SoftGround, ...], one_or_more(SoftGround)] = ()
    """Where foundations cost more."""
    roads: Annotated[tuple[WrittenRoad, ...], one_or_more(WrittenRoad)] = ()
    """Existing roads, from which new ones may start."""
    offshore: bool = False
    """At sea wakes widen more slowly."""
    roughness: Annotated[Length, between(1e-6, 4, "give metres, such as 0.03")] | None = None
    """Roughness length in metres, for a logarithmic wind profile."""
    shear_exponent: Annotated[Number, between(-0.5, 1, "give it like 0.14")] | None = None
    """Exponent of a power-law wind profile. It takes the place of `roughness` for shear."""
    air_density: Density | None = None
    """In kg/m³. The default is the record's, else 1.225."""
    depth: WrittenDepth | None = None
    """Water depth: a number, zones or a grid file."""
    max_depth: Length | None = None
    """No turbine stands in deeper water."""
