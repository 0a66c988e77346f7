"""Map files. A format is one module and one line of READERS."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from windstudy.arrays import Floats
from windstudy.readers.maps.features import (
    Layer,
    Wanted,
    fits_degrees,
    fitted,
    refuse_vertices,
    renamed,
    selected,
)
from windstudy.readers.maps.geojson import read_geojson
from windstudy.readers.maps.kml import read_kml
from windstudy.readers.maps.shapefiles import read_shapefile
from windstudy.readers.maps.tabular import read_point_table, read_rsf_points
from windstudy.readers.projections import system, title
from windstudy.readers.text import refusal, suffix

READERS = {
    **dict.fromkeys((".geojson", ".json"), read_geojson),
    **dict.fromkeys((".kml", ".kmz"), read_kml),
    **dict.fromkeys((".shp", ".zip", ".dbf", ".shx", ".prj"), read_shapefile),
    ".rsf": read_rsf_points,
}
_UNSUPPORTED = {
    ".wrg": "wind resource grids",
    **dict.fromkeys((".dxf", ".dwg"), "CAD drawings"),
    ".gpkg": "GeoPackages",
    ".gpx": "GPS tracks",
    ".map": "WAsP maps",
}


def read_map(path: Path, wanted: Wanted) -> Layer:
    """The selected features, in the file's own coordinates. Any other file is a table."""
    kind = suffix(path)
    if kind in _UNSUPPORTED:
        message = f"{_UNSUPPORTED[kind]} ({kind}) are not supported"
        raise refusal(path, message, "export it as GeoJSON, KML, a shapefile or CSV")
    layer = READERS.get(kind, read_point_table)(path, wanted)
    if not layer.features:
        raise refusal(path, "there are no shapes in it", "export it again")
    if wanted.columns and kind in READERS:
        layer = renamed(layer, wanted.columns)
    layer = replace(selected(layer, wanted.select), crs=wanted.crs or layer.crs)
    vertices = np.concatenate([ring for feature in layer.features for ring in feature.rings])
    refuse_vertices(path, len(vertices))
    if not (np.abs(vertices) < 1e8).all():
        raise refusal(path, "a coordinate is missing or beyond any map", "export it again")
    if layer.crs is None and _looks_like_degrees(vertices):
        raise refusal(
            path,
            "the coordinates look like degrees, but the file does not say so",
            "if x is longitude and y latitude, add `crs: EPSG:4326`; or head the columns so",
        )
    if layer.crs and _looks_like_degrees(vertices) and system(layer.crs).is_projected:
        message = f"the coordinates look like degrees, but are said to be in {title(layer.crs)}"
        raise refusal(path, message, "give `crs: EPSG:4326`; the study's own system is `site.crs`")
    return fitted(layer, wanted)


def _looks_like_degrees(vertices: Floats) -> bool:
    """No site is a few metres across."""
    in_range = fits_degrees(vertices) or fits_degrees(vertices[:, ::-1])
    return in_range and np.ptp(vertices, axis=0).max() < 10 and bool((vertices % 1).any())
