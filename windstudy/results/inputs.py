"""The study's inputs as they were used, ready to draw."""

from typing import Literal

from windstudy.results.base import Point, Result, Ring
from windstudy.spec.study import Study


class Scenario(Result):
    name: str
    probability: float
    mean_speed: float  # at `Conditions.height`
    rose: tuple[float, ...]  # by equal sector, the first centred on north


class Polygon(Result):
    outer: Ring
    holes: tuple[Ring, ...] = ()


class Zone(Result):
    name: str | None
    polygons: tuple[Polygon, ...]  # none for a point or a line
    path: tuple[Point, ...] = ()  # the point or the line
    with_setback: tuple[Polygon, ...] = ()  # none without a setback
    surcharge: float | None = None


class Site(Result):
    boundary: tuple[Zone, ...] = ()
    exclusions: tuple[Zone, ...] = ()
    soft_ground: tuple[Zone, ...] = ()
    roads: tuple[tuple[Point, ...], ...] = ()
    grid_x: tuple[float, ...] = ()  # the edges of a grid's cells
    grid_y: tuple[float, ...] = ()
    crs: str | None = None
    north: float = 0.0  # the grid bearing of true north, in degrees


class TurbineType(Result):
    """Its curves are sampled at the site's air density."""

    name: str
    diameter: float | None
    rated_power: float
    speed: tuple[float, ...]
    power: tuple[float, ...]
    thrust: tuple[float, ...] | None
    generic_thrust: bool
    source: str | None


class HubSpeed(Result):
    hub_height: float
    mean_speed: float


class Surface(Result):
    """Values at the nodes of an even grid, coarse enough to draw."""

    west: float
    south: float
    east: float
    north: float
    rows: tuple[str, ...]  # from the south: numbers between spaces, and nan where there is none

    @property
    def values(self) -> list[list[float]]:
        return [[float(word) for word in row.split()] for row in self.rows]


class Terrain(Result):
    """How the wind and the ground vary across the site."""

    source: str | None = None  # the file that says how the wind varies
    kind: Literal["grid", "points", "map"] | None = None
    heights: tuple[float, ...] = ()  # of that file's layers
    height: float | None = None  # of `speeds`; None if they hold at every hub
    speeds: Surface | None = None  # the expected mean, in m/s
    speed_range: tuple[float, float] | None = None  # of the same, within the boundary
    levels: Surface | None = None  # of the ground, in m


class Neighbour(Result):
    name: str
    probability: float
    turbine: str
    diameter: float
    capacity: float  # kW in all
    hub_heights: tuple[float, ...]  # each once
    points: tuple[Point, ...]


class Conditions(Result):
    """Values that the run worked out or took by default."""

    height: float | None  # of the scenarios' speeds; None if they hold at every hub
    mean_speed: float
    rose: tuple[float, ...]
    hub_speeds: tuple[HubSpeed, ...]
    air_density: float
    wake_expansion: float | str | None = None
    directions: int | None = None  # at which wakes were evaluated
    speeds: int | None = None
    real_discount_rate: float | None = None  # expected over the scenarios
    persistence: float | None = None  # κ, where a record's years feed money figures
    terrain: Terrain | None = None
    neighbours: tuple[Neighbour, ...] = ()


class Default(Result):
    key: str
    value: str


class PooledWind(Result):
    """Speeds are at `Conditions.height`, and directions are from true north."""

    directions: tuple[float, ...]
    speeds: tuple[float, ...]
    probability: tuple[tuple[float, ...], ...]  # [direction, speed]


def is_plain(study: Study) -> bool:
    """Whether the wind is one table, or one Weibull climate over whole sectors, just as written."""
    wind = study.wind
    spread = wind.weibull is not None and wind.sector_spread != "centres"
    return not study.scenarios and wind.speed_factor == 1 and (spread or wind.table is not None)
