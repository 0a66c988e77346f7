"""Coordinate systems: reading them, moving between them, and judging one as a site's map."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Mistake, StudyError
from windstudy.readers.headings import METRES
from windstudy.readers.numbers import lone_number
from windstudy.readers.text import quoted

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

DEGREES = "EPSG:4326"
MOST_DISTORTION = 0.005  # of any distance; UTM stays within 0.001 in its own zone
# Bare words are left out, as PROJ would take the first system whose name is at all alike.
_FORMS = re.compile(
    r"(?i)\d+|[a-z]+:+[\w+]+|urn:\S+|https?://www\.opengis\.net/\S+|\+?(proj|init)=.*|\w+ ?\[.*",
    re.DOTALL,
)
_NAMES_A_FILE = re.compile(
    r"(?i)grids\s*=(?!@null\b)|init\s*=(?!epsg:)|file\s*=|PARAMETERFILE|pipeline"
)
_DATUMS = {"WGS84": DEGREES, "WGS1984": DEGREES, "NAD83": "EPSG:4269", "NAD27": "EPSG:4267"}
_DATUMS |= {
    "ETRS89": "EPSG:4258",
    "ETRS1989": "EPSG:4258",
    "ED50": "EPSG:4230",
    "GDA94": "EPSG:4283",
}


@dataclass(frozen=True)
class Fit:
    """How well a system serves as a map around one place."""

    distortion: float  # the largest relative error of a distance; infinite for a mirror image
    north: float  # the grid bearing of true north, in degrees


@lru_cache(maxsize=32)
def system(text: str) -> "CRS":
    """The coordinate system of an EPSG code, WKT or PROJ text."""
    import pyproj

    pyproj.network.set_network_enabled(False)  # it could otherwise fetch datum grids
    plain = re.sub(r"(?i)\A(?:\+?init=)?epsg[:\s]*(\d+)\Z", r"EPSG:\1", text.strip())
    fix = "give an EPSG code, such as EPSG:32632 for UTM zone 32N or EPSG:4326 for degrees"
    unknown = StudyError(Mistake(f"{quoted(text)} is not a known coordinate system", fix))
    if re.match(r"(?i)projection\s+\w+\s*\n", plain):
        return _from_keywords(plain)
    if not _FORMS.fullmatch(plain) or _NAMES_A_FILE.search(plain) or len(plain) > 20_000:
        raise unknown
    try:
        crs = pyproj.CRS.from_user_input(plain)
        crs = crs.to_2d() if len(crs.axis_info) > 2 else crs  # it would lose an ESRI name's code
    except (pyproj.exceptions.ProjError, UnicodeError):
        raise unknown from None
    if not (crs.is_projected or crs.is_geographic):
        raise unknown
    return crs


def _from_keywords(text: str) -> "CRS":
    """ArcInfo's older .prj, with lines such as `Projection UTM` and `Zone 32`."""
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    said = dict(re.findall(r"(?m)^\s*([A-Z]+)[ \t]+(\S+)", text.upper()))
    datum = _DATUMS.get(said.get("DATUM", said.get("SPHEROID", "")).replace("_", ""))
    zone, shift = said.get("ZONE", ""), lone_number(said.get("YSHIFT", "0"))
    if datum and said["PROJECTION"] == "GEOGRAPHIC" and said.get("UNITS", "DD") == "DD":
        return system(datum)
    plain = said.get("UNITS", "METERS") == "METERS" and lone_number(said.get("XSHIFT", "0")) == 0
    utm = said["PROJECTION"] == "UTM" and re.fullmatch(r"-?(0?[1-9]|[1-5]\d|60)", zone)
    if datum and utm and plain and shift in (0, 1e7):
        half = "S" if shift or int(zone) < 0 else "N"
        name = f"{system(datum).name} / UTM zone {abs(int(zone))}{half}"
        return ProjectedCRS(
            UTMConversion(str(abs(int(zone))), half), name, geodetic_crs=system(datum)
        )
    message = f"the .prj file's {quoted(said['PROJECTION'])} system is in a form that is not read"
    raise StudyError(Mistake(message, "give its EPSG code with `crs`, beside the file's name"))


def factor_into(unit: str, crs: str | None) -> float:
    """The factor from a unit of length to a system's own, or to metres if there is no system."""
    own = system(crs).axis_info[0].unit_conversion_factor if crs and system(crs).is_projected else 1
    # A system in survey feet is meant by `ft` too.
    return 1.0 if math.isclose(METRES[unit], own, rel_tol=1e-4) else METRES[unit] / own


def transform(points: Floats, source: str, target: str) -> Floats:
    """Points [point, east|north] in another system. One that has no place there is infinite."""
    if source == target:
        return points
    x, y = _transformer(source, target).transform(points[:, 0].tolist(), points[:, 1].tolist())
    return np.column_stack([x, y])


def to_degrees(points: Floats, crs: str) -> Floats:
    """Longitudes and latitudes. Points that are not on the earth are refused."""
    degrees = transform(points, crs, DEGREES)
    if not (np.abs(degrees) <= (360, 90)).all():
        x, y = points[np.argmin((np.abs(degrees) <= (360, 90)).all(axis=1))]
        message = f"the point ({x:.10g}, {y:.10g}) is not on the earth in {title(crs)}"
        raise StudyError(Mistake(message, "correct `crs`, and check that x is east and y north"))
    return degrees


def middle(degrees: Floats) -> Floats:
    """The middle of the points' bounding box, even across the date line."""
    east = (degrees[:, 0] - degrees[0, 0] + 180) % 360 - 180
    longitude = degrees[0, 0] + (east.min() + east.max()) / 2
    return np.array(
        [(longitude + 180) % 360 - 180, (degrees[:, 1].min() + degrees[:, 1].max()) / 2]
    )


def utm_zone(place: Floats) -> str:
    """The WGS 84 UTM zone of a longitude and latitude."""
    zone = int((place[0] + 180) % 360 // 6) + 1
    return f"EPSG:{(32600 if place[1] >= 0 else 32700) + zone}"


def fit(crs: str, place: Floats) -> Fit:
    """Walk a little way east and north on the ellipsoid, and see where the map puts the steps."""
    import pyproj

    step = 50.0
    walked = pyproj.Geod(ellps="WGS84").fwd(
        [place[0]] * 4, [place[1]] * 4, [90, 270, 0, 180], [step] * 4
    )
    mapped = transform(np.column_stack(walked[:2]), DEGREES, crs)
    if not np.isfinite(mapped).all():
        return Fit(math.inf, 0.0)
    east, north = (mapped[::2] - mapped[1::2]) / (2 * step)
    scales = np.linalg.svd([east, north], compute_uv=False)
    mirrored = east[0] * north[1] - east[1] * north[0] <= 0
    return Fit(
        math.inf if mirrored else float(np.abs(scales - 1).max()), math.degrees(math.atan2(*north))
    )


def is_metric(crs: str) -> bool:
    known = system(crs)
    return known.is_projected and all(axis.unit_conversion_factor == 1 for axis in known.axis_info)


def title(crs: str) -> str:
    """The system's code and name, for people."""
    name = system(crs).name
    if re.fullmatch(r"\w+:\w+", crs):
        return f"{crs} ({name})"
    return quoted(crs, 60) if name == "unknown" else name


def code(crs: str) -> str:
    """The system's EPSG code if it has one, else the text as it is."""
    found = system(crs).to_epsg()
    return f"EPSG:{found}" if found else crs


@lru_cache(maxsize=32)
def _transformer(source: str, target: str) -> "Transformer":
    import pyproj

    try:
        return pyproj.Transformer.from_crs(system(source), system(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        message = f"there is no way from {title(source)} to {title(target)}"
        raise StudyError(Mistake(message, "give `crs` as an EPSG code")) from None
