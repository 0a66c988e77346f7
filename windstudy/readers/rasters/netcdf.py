"""NetCDF 3 and 4: one variable over two axes, as CF, GEBCO and GMT write it."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import StudyError
from windstudy.readers.headings import METRES, unit_of
from windstudy.readers.projections import DEGREES, factor_into
from windstudy.readers.rasters.grid import Raster, damaged, from_axes, refuse_nodes
from windstudy.readers.text import quoted, refusal, some_of

MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_EAST = re.compile(r"(?i)x|lon(gitude)?|east(ing)?|west_east|projection_x_coordinate|degrees?_?e.*")
_NORTH = re.compile(
    r"(?i)y|lat(itude)?|north(ing)?|south_north|projection_y_coordinate|degrees?_?n.*"
)
_MAIN = ("elevation", "depth", "bathymetry", "z")  # taken where a file has others beside it
_WKT = ("crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "epsg", "crs")


def read_netcdf(path: Path, data: bytes, name: str | None, crs: str | None) -> Raster:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about numpy's version, and attributes of other types
        import netCDF4

        try:
            with netCDF4.Dataset("grid", memory=data) as dataset:
                return _raster(path, dataset, name, crs)
        except StudyError:
            raise
        except Exception as error:  # the library raises several kinds
            raise damaged(path, "NetCDF file") from error


def _raster(path: Path, dataset: Any, name: str | None, crs: str | None) -> Raster:
    east, north = (_axis(path, dataset, pattern) for pattern in (_EAST, _NORTH))
    plane = (*north.dimensions, *east.dimensions)
    variable = _variable(path, dataset, plane, name)
    for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
        if size != 1 and dimension not in plane:
            message = f"{quoted(variable.name)} also varies with {quoted(dimension)}"
            raise refusal(path, message, "export one layer of it")
    refuse_nodes(path, east.size * north.size)
    values = _numbers(variable).squeeze()
    if variable.dimensions.index(plane[0]) > variable.dimensions.index(plane[1]):
        values = values.T
    unit = _text(east, "units")
    angular = unit.lower().startswith("deg") or east.name.lower().startswith("lon")
    crs = crs or _system(dataset, variable) or (DEGREES if angular else None)
    factor = 1.0
    if (length := unit_of(unit)) in METRES and not angular:
        factor = factor_into(str(length), crs)
    grid = from_axes(path, _numbers(east) * factor, _numbers(north) * factor, values, cells=False)
    return replace(grid, crs=crs, unit=_text(variable, "units"), positive=_positive(variable))


def _axis(path: Path, dataset: Any, pattern: re.Pattern[str]) -> Any:
    for variable in dataset.variables.values():
        words = [variable.name, *(_text(variable, k) for k in ("standard_name", "axis", "units"))]
        if variable.ndim == 1 and any(map(pattern.fullmatch, words)):
            return variable
    message = "the file has no axes of x and y, or of longitude and latitude"
    raise refusal(path, message, "export a regular grid, or a GeoTIFF")


def _variable(path: Path, dataset: Any, plane: tuple[str, ...], name: str | None) -> Any:
    grids = {k: v for k, v in dataset.variables.items() if set(plane) <= set(v.dimensions)}
    if not grids or plane[0] == plane[1]:
        raise refusal(path, "the file holds no grid", "export a regular grid, or a GeoTIFF")
    found = [key for key in grids if key.lower() in ((name.lower(),) if name else _MAIN)]
    if len(found) == 1 or (name is None and len(grids) == 1):
        return grids[next(iter(found or grids))]
    message = f"there is no grid {quoted(name)}" if name else "the file holds several grids"
    raise refusal(path, message, f"name one with `variable`: {some_of(list(grids), name)}")


def _system(dataset: Any, variable: Any) -> str | None:
    mapping = dataset.variables.get(_text(variable, "grid_mapping") or "crs")
    for holder in (mapping, variable, dataset):
        if stated := next(filter(None, (_text(holder, key) for key in _WKT)), None):
            return stated
    if mapping is None or not _text(mapping, "grid_mapping_name"):
        return None
    import pyproj

    return pyproj.CRS.from_cf(mapping.__dict__).to_wkt()


def _positive(variable: Any) -> Literal["up", "down"] | None:
    """A `depth` is as often negative as positive, so its name alone says nothing."""
    stated = _text(variable, "positive").lower()
    words = f"{variable.name} {_text(variable, 'standard_name')}".lower()
    if stated == "down":
        return "down"
    return "up" if stated == "up" or re.search("elevation|height_above|altitude", words) else None


def _numbers(variable: Any) -> Floats:
    return np.ma.filled(variable[:].astype(float), np.nan)


def _text(holder: Any, attribute: str) -> str:
    return str(holder.__dict__.get(attribute, "") if holder is not None else "").strip()
