"""GeoJSON, and the same nested coordinates from shapefiles and WKT."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from windstudy import limits
from windstudy.arrays import Floats
from windstudy.readers.maps.features import (
    Feature,
    Kind,
    Layer,
    Wanted,
    attributes_of,
    fits_degrees,
    gathered,
    name_among,
)
from windstudy.readers.projections import DEGREES
from windstudy.readers.text import quoted, read_text, refusal, refuse_past

_MOST_VALUES = 4_000_000
_KINDS: dict[str, Kind] = {"point": "point", "linestring": "line", "polygon": "polygon"}


def read_geojson(path: Path, wanted: Wanted) -> Layer:
    text = read_text(path)
    values = sum(map(text.count, "[{,"))  # each would take some 50 bytes
    refuse_past(path, values, _MOST_VALUES, "values", "clip the file to the site")
    try:
        root = json.loads(text, parse_int=_whole)
    except json.JSONDecodeError as error:
        fix = "correct it, or export the file again"
        raise refusal(path, f"this is not valid JSON: {error.msg}", fix, error.lineno) from None
    except RecursionError:
        raise _too_deep(path) from None
    features = gathered(path, features_of(path, root, {}))
    crs = _stated_crs(root)
    # The standard says degrees, but projected metres are often written with no word of it.
    if crs is None and all(fits_degrees(feature.rings[0]) for feature in features):
        crs = DEGREES
    return Layer(path, features, crs)


def features_of(
    path: Path, item: Any, attributes: Mapping[str, str], depth: int = 0
) -> Iterator[Feature]:
    """The simple shapes within any GeoJSON object."""
    if depth > limits.NESTING:
        raise _too_deep(path)
    if item is None:
        return
    kind = str(item.get("type")).lower() if isinstance(item, dict) else None
    if isinstance(item, list):
        within = item
    elif kind == "feature":
        properties = item["properties"] if isinstance(item.get("properties"), dict) else {}
        attributes = attributes_of({"id": item.get("id"), **properties})
        within = [item.get("geometry")]
    elif kind in ("featurecollection", "geometrycollection"):
        within = [item.get("features") or item.get("geometries")]
    elif kind and kind.removeprefix("multi") in _KINDS:
        yield from _shapes(path, kind, item.get("coordinates"), attributes)
        return
    else:
        found = (
            f"the type {quoted(kind)}" if kind not in (None, "none") else "something with no `type`"
        )
        raise refusal(path, f"this is not GeoJSON: it holds {found}", "export it as GeoJSON")
    for each in within:
        yield from features_of(path, each, attributes, depth + 1)


def _shapes(
    path: Path, kind: str, coordinates: Any, attributes: Mapping[str, str]
) -> Iterator[Feature]:
    simple, name = _KINDS[kind.removeprefix("multi")], name_among(attributes)
    try:
        for part in coordinates if kind.startswith("multi") else [coordinates]:
            if len(part):
                rings = {"point": [[part]], "line": [part], "polygon": part}[simple]
                yield Feature(simple, tuple(map(_ring, rings)), name, attributes)
    except (TypeError, ValueError, LookupError):
        message = f"the coordinates of {quoted(name) if name else 'a feature'} do not make a {kind}"
        raise refusal(path, message, "give each position as two numbers, [x, y]") from None


def _ring(positions: Any) -> Floats:
    ring = np.array([position[:2] for position in positions], dtype=float)
    if ring.ndim != 2 or ring.shape[1] != 2:
        raise ValueError
    return ring


def _stated_crs(root: Any) -> str | None:
    """The `crs` member of the 2008 format, which QGIS and ogr2ogr still write."""
    crs = root.get("crs") if isinstance(root, dict) else None
    if isinstance(crs, dict) and isinstance(properties := crs.get("properties"), dict):
        crs = properties.get("name") or properties.get("code") or properties.get("href")
    return str(crs) if crs else None


def _whole(digits: str) -> int | float:
    return int(digits) if len(digits) < 20 else float(digits)


def _too_deep(path: Path) -> Exception:
    message = f"the nesting is deeper than the limit of {limits.NESTING} levels"
    return refusal(path, message, "export the file again")
