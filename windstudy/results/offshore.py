"""Lattices, cables and the sea bed."""

from typing import Literal

from windstudy.results.base import Point, Result
from windstudy.results.inputs import Polygon

Matrix = tuple[tuple[float, ...], ...]


class LatticeVariables(Result):
    """In metres and degrees."""

    centre_x: float
    centre_y: float
    rows: int  # before clipping
    per_row: int
    row_spacing: float
    spacing: float  # before staggering shrinks it
    orientation: float
    angle: float
    staggered: bool
    clipped: bool
    diameter: float


class LatticeDesign(LatticeVariables):
    # The share of its energy that it owes to the study's direction step, against a finer one.
    direction_gain: float | None


class Segment(Result):
    """The cable that leaves one turbine. They are listed in the turbines' order."""

    to: int | None  # a turbine's index, or None for the substation
    path: tuple[Point, ...]
    cable: int  # an index into the network's `cables`
    length: float
    load: float  # rated kW
    price: float  # with laying, at the study's own prices
    loss_mwh: float  # expected


class CableType(Result):
    name: str
    voltage: float  # kV
    current: float  # A
    resistance: float  # Ω/km
    capacity: float
    price: float  # per metre, laid


class Export(Result):
    cable: CableType
    landfall: Point
    circuits: int
    length: float
    price: float
    loss_mwh: float
    bends: tuple[Point, ...] = ()  # round exclusions, on the way to the landfall


class Network(Result):
    routing: Literal["rows", "tree"]
    substation: Point
    substation_price: float
    cables: tuple[CableType, ...]
    segments: tuple[Segment, ...]
    export: Export | None
    crossings: int = 0  # of array cables, on their ways round exclusions


class Scan(Result):
    """Expected net energy before cable losses, whether or not the lattice would fit the site."""

    rose: Literal["smooth", "stepped", "given"]
    staggered: bool
    orientations: tuple[float, ...]
    angles: tuple[float, ...]
    net_mwh: tuple[tuple[float | None, ...], ...]  # [orientation][angle]; None below `min_spacing`


class WakeMap(Result):
    """By [direction][speed], with speeds at the wind's own height."""

    directions: tuple[float, ...]
    speeds: tuple[float, ...]
    loss_kw: Matrix
    loss_mwh: Matrix  # sums to the expected wake loss


class SpreadCurve(Result):
    """A quantity that is given by sector, at each whole degree from north."""

    quantity: Literal["frequency", "scale", "shape"]  # a frequency is per degree
    stepped: tuple[float, ...]
    smooth: tuple[float, ...]


class DepthBand(Result):
    shallowest: float
    deepest: float
    polygons: tuple[Polygon, ...]


class Offshore(Result):
    design: int | None = None  # whose scans and wake map these are
    scans: tuple[Scan, ...] = ()  # the study's own rose and rows first
    wake_map: WakeMap | None = None
    spread: tuple[SpreadCurve, ...] = ()
    depth_bands: tuple[DepthBand, ...] = ()  # shallow to deep
    depth_limit: float | None = None
