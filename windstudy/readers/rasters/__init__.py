"""Grids of depth, ground level or wind speed. A file's first bytes tell its format."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from windstudy.readers.headings import factor_in, unit_of
from windstudy.readers.maps.coordinates import has_coordinates
from windstudy.readers.projections import DEGREES
from windstudy.readers.rasters import geotiff, netcdf, text_grids
from windstudy.readers.rasters.grid import FACTORS, Raster, cells_of, reprojected
from windstudy.readers.tables import table_of
from windstudy.readers.text import ZIP_MARK, companion, decode, read_bytes, read_text, refusal

__all__ = ["Raster", "cells_of", "read_raster", "reprojected"]

_DEEPEST = 11_000  # m; anything past it marks a missing value, as Surfer's 1.70141e38 does


def read_raster(
    path: Path,
    variable: str | None = None,
    *,
    crs: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Raster:
    """The grid in its own coordinates, with values in m or m/s where the file gives a unit.

    `variable` picks a NetCDF variable or a GeoTIFF band, and `crs` overrides the file's system.
    """
    prj = read_text(beside).strip() if (beside := companion(path, ".prj")) else None
    crs = crs or prj
    data = read_bytes(path)
    if data.startswith(geotiff.MARKS):
        grid = geotiff.read_geotiff(path, data, variable, crs)
    elif data.startswith(netcdf.MARKS):
        grid = netcdf.read_netcdf(path, data, variable, crs)
    elif data.startswith((b"DSBB", b"DSRB")):
        grid = text_grids.read_binary_surfer(path, data)
    elif (text := "" if data.startswith(ZIP_MARK) else decode(path, data)).lstrip()[:4] == "DSAA":
        grid = text_grids.read_surfer(path, text)
    elif re.match(r"(?i)\s*n(cols|rows)\s", text):
        grid = text_grids.read_esri(path, text)
    else:
        table = table_of(path, data, has_coordinates, sheet=sheet, columns=columns)
        grid = text_grids.read_xyz(table, crs)
    values = grid.values
    values[np.abs(values) == 9999] = np.nan
    unit = "ft" if re.search(r"(?im)^zunits\s+feet", prj or "") else grid.unit
    values *= FACTORS.get(unit_of(unit) or "") or factor_in(unit, FACTORS) or 1
    values[~(np.abs(values) <= _DEEPEST)] = np.nan
    if np.isnan(values).all():
        raise refusal(path, "the grid holds no values", "export it again")
    # Nothing is mapped in cells of under half a metre on so small a patch.
    small = np.abs(grid.x).max() <= 360 and np.abs(grid.y).max() <= 90
    implied = DEGREES if small and np.diff(grid.x).max() < 0.5 else None
    return replace(grid, crs=crs or grid.crs or implied)
