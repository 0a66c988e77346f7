"""The wind: one climate, intervals for it, or a measured record."""

from typing import Annotated, Literal, Self

from pydantic import Field, PlainSerializer, model_validator

from windstudy import limits
from windstudy.spec.areas import GridFile
from windstudy.spec.base import Count, Model, Name, Refusal, Text, one_or_more
from windstudy.spec.quantities import (
    ANY_VALUE,
    NUMBER,
    SHARE,
    SPEED,
    Angle,
    Factor,
    Height,
    Loss,
    Number,
    Point,
    Speed,
    between,
    measured,
    plausible,
)
from windstudy.spec.ranges import sweep
from windstudy.spec.record import Record
from windstudy.spec.rose import Rose, whole_of

SOURCES = ("speed", "weibull", "table", "file", "intervals", "record")

Scale = Annotated[
    Speed, between(0.5, 40, "give the Weibull scale in m/s, such as 8.5"), plausible(0.5, 18)
]
Shape = Annotated[
    Number,
    between(0.7, 30, "give the Weibull shape, which is usually near 2"),
    plausible(0.9, 5, "The shape k is near 2. Are `scale` and `shape` swapped?"),
]
Frequency = Annotated[float, measured(SHARE), Field(ge=0), ANY_VALUE]


class Weibull(Model):
    scale: Annotated[tuple[Scale, ...], one_or_more(Scale)] = ()
    """In m/s: one value, or one for each sector of the rose."""
    shape: Annotated[tuple[Shape, ...], one_or_more(Shape)] = ()
    """One value, or one for each sector."""


class Table(Model):
    """Wind conditions that are summed exactly as given."""

    directions: Annotated[tuple[Angle, ...], Field(min_length=1, max_length=3600)]
    """Where the wind comes from, in degrees clockwise from north."""
    speeds: Annotated[tuple[Speed, ...], Field(min_length=1, max_length=1000)]
    """In m/s."""
    probability: tuple[tuple[Frequency, ...], ...]
    """A row for each direction and a column for each speed, summing to 1 or 100."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.probability) != len(self.directions):
            raise Refusal(
                f"{len(self.probability)} rows for {len(self.directions)} directions",
                "give one row for each direction",
                "probability",
            )
        for index, row in enumerate(self.probability):
            if len(row) != len(self.speeds):
                message = f"{len(row)} values for {len(self.speeds)} speeds"
                raise Refusal(message, "give one value for each speed", "probability", index)
        whole_of(map(sum, self.probability), "the table")
        return self


class Intervals(Model):
    """Weibull parameters known only within bounds. Every pair of values is a scenario."""

    scale: Annotated[tuple[Scale, ...], sweep(SPEED)]
    """In m/s, as `{from, to, points}`, a list or one value."""
    shape: Annotated[tuple[Shape, ...], sweep(NUMBER)]
    """As `{from, to, points}`, a list or one value."""


class Resolution(Model):
    direction: Annotated[Angle, between(0.05, 30, "give degrees, such as 1")] = 1.0
    """The widest step between the directions at which wakes are evaluated."""
    speed: Annotated[Speed, between(0.02, 2, "give m/s, such as 0.5")] | None = None
    """The widest step between their speeds. The default is the widest of 1, 0.5, 0.25 and
    0.125 m/s that integrates the study's curves well within 0.1 %."""


def _written_files(files: tuple[str, ...]) -> str | list[str]:
    return files[0] if len(files) == 1 else list(files)


Files = Annotated[
    tuple[Text, ...],
    Field(min_length=1, max_length=20),
    one_or_more(Text),
    PlainSerializer(_written_files),
]


class ClimateColumns(Model):
    """The heading, or the number from 1, of each column that goes by another name."""

    direction: Name | None = None
    """Where the wind comes from."""
    frequency: Name | None = None
    """Each row's share of the time."""
    scale: Name | None = None
    """The Weibull scale, A."""
    shape: Name | None = None
    """The Weibull shape, k."""
    speed: Name | None = None
    """In a table with a row for each direction and speed, in place of `scale` and `shape`."""


class Wind(Model):
    height: Height | None = None
    """The height of these speeds. Left out, they hold at every hub."""
    rose: Rose | None = None
    """How often the wind comes from each sector: a list that starts with the one centred on
    north, or a mapping from names (`ENE`) or degrees. Left out, all directions are equally
    likely."""
    sectors: Annotated[Count, Field(le=limits.SECTORS)] | None = None
    """The number of sectors of a rose given as a mapping. The default is 16 for names; for degrees,
    the widest sectors that fit, 30° at most."""
    sector_spread: Literal["smooth", "uniform", "centres"] = "smooth"
    """How a sector's time is spread: along a smooth curve, evenly, or all on its centre line."""
    speed: Speed | None = None
    """One steady speed."""
    weibull: Weibull | None = None
    """A Weibull distribution of speed."""
    table: Table | None = None
    """Probabilities by direction and speed."""
    file: Files | None = None
    """One climate: a WAsP .tab file, a Global Wind Atlas .lib, a one-point .wrg, or a sector
    Weibull table in CSV or xlsx. Or a climate for each place: a .wrg, an .rsf, a folder of WAsP
    .grd files, or a list of those, one for each height."""
    sheet: Text | None = None
    """Which sheet of an xlsx `file` to read."""
    columns: ClimateColumns | None = None
    """Names the columns of a table in `file` whose headings are not recognised."""
    intervals: Intervals | None = None
    """Bounds on the Weibull parameters."""
    record: Record | None = None
    """A measured time series. Each of its years is a scenario."""
    position: Point | None = None
    """[x, y] of the place where these speeds hold. It is needed with `map`."""
    map: GridFile | None = None
    """Carries the wind from `position` to each turbine, by the ratio of the map's mean speeds: a
    raster such as a GeoTIFF, or by sector a .wrg, an .rsf or a folder of WAsP .grd files."""
    speed_factor: Annotated[Factor, plausible(0.7, 1.3)] = 1.0
    """Multiplies every speed: a long-term correction, or a windier or calmer scenario."""
    turbulence: (
        Annotated[
            Loss,
            between(0.005, 0.6, "give it like 6%"),
            plausible(0.02, 0.25, "It is about 6% at sea and 11% on land."),
        ]
        | None
    ) = None
    """Ambient turbulence intensity, for wake models that use it."""
    resolution: Resolution = Resolution.model_construct()
    """How finely wakes are integrated over a sector climate or a record."""

    @property
    def sources(self) -> list[str]:
        """The keys that give speeds here. A complete wind has exactly one."""
        return [source for source in SOURCES if getattr(self, source) is not None]
