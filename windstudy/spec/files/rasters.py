"""Grids of depth, ground level and wind speed, brought onto the site's map."""

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key, Mistake, StudyError
from windstudy.readers import projections
from windstudy.readers.rasters import Raster, read_raster, reprojected
from windstudy.spec.areas import GridFile
from windstudy.spec.files.frame import Frame, is_near
from windstudy.spec.files.reading import Reading

GRID_KEYS = ("crs", "variable", "sheet", "columns")  # of a `GridFile`: how its file is read
_MARGIN = 2000  # m around the site, for the map and for a substation outside it


def read_grid_file(given: GridFile, key: Key, reading: Reading) -> tuple[Key, Raster] | None:
    """An entry for `reading.rasters`, or None if the file is at fault."""
    key = key if key[-1] == "file" else (*key, "file")
    with reading.at(*key):
        columns = given.columns.model_dump(exclude_none=True) if given.columns else None
        path = reading.path(given.file)
        grid = read_raster(path, given.variable, crs=given.crs, sheet=given.sheet, columns=columns)
        if grid.crs:  # a wrong system is this file's fault
            projections.to_degrees(grid.outline.mean(axis=0, keepdims=True), grid.crs)
        reading.note(given.file, grid.notes)
        return key, grid
    return None


def on_site(grid: Raster, frame: Frame, site: Floats | None, also: Floats) -> Raster:
    """The part of the grid around the site and the points `also`; all of it if there is no site."""
    outline = frame.metres(grid.outline, grid.crs)
    points = outline if site is None else site
    if np.isfinite(points).all():
        margin, held = 0 if site is None else _MARGIN, np.vstack([points, also])
        box = (*(held.min(axis=0) - margin), *(held.max(axis=0) + margin))
        if grid.crs and frame.crs and projections.code(grid.crs) != frame.crs:
            part = reprojected(grid, grid.crs, frame.crs, box)
        else:
            part = grid.cropped(box)
        if is_near(part.outline, points, 0) and np.isfinite(part.values).any():
            return part
    own = f"in {projections.title(grid.crs)}" if grid.crs else "and names no coordinate system"
    there = f" in {projections.title(frame.crs)}" if frame.crs else ""
    message = f"the grid has no values on the site: it spans {_extent(grid.outline)} {own}"
    message += "" if site is None else f", and the site {_extent(site)}{there}"
    fix = "if it is in another coordinate system, give that with `crs` beside it, and `site.crs`"
    raise StudyError(Mistake(message, fix))


def _extent(points: Floats) -> str:
    (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
    return f"x {west:.7g} to {east:.7g}, y {south:.7g} to {north:.7g}"
