"""GeoTIFF: one band, placed by its tags or by a world file."""

import io
import logging
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from windstudy.errors import StudyError
from windstudy.readers.numbers import lone_number
from windstudy.readers.rasters.grid import Raster, damaged, from_axes, refuse_nodes
from windstudy.readers.text import companion, read_text, refusal

MARKS = (b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_USER_DEFINED = 32767
_PIXEL_IS_POINT = 2
_FEET = (9002, 9003)
_PICTURES = (2, 3, 6)  # RGB, palette and YCbCr
Affine = tuple[float, float, float, float, float, float]  # x = a·column + b·row + c; y with d, e, f


def read_geotiff(path: Path, data: bytes, band: str | None, crs: str | None) -> Raster:
    import tifffile

    logging.getLogger("tifffile").setLevel(logging.CRITICAL)  # it logs what is refused below
    try:
        with tifffile.TiffFile(io.BytesIO(data)) as tiff:
            page = tiff.pages.first
            tags = {tag.name: tag.value for tag in page.tags}
            keys = page.geotiff_tags or {}
            index = _band(path, page, band)
            values = _pixels(path, data, page)[index]
        a, b, c, d, e, f = _placement(path, tags, keys)
        blank = float(tags.get("GDAL_NODATA", "nan").replace(",", "."))
        stated = _band_metadata(tags.get("GDAL_METADATA", ""), index)
        scale, offset = float(stated.get("scale", 1)), float(stated.get("offset", 0))
    except StudyError:
        raise
    except Exception as error:  # tifffile and the codecs let through whatever damage provokes
        raise damaged(path, "GeoTIFF") from error
    if abs(b) > 1e-9 * abs(a) or abs(d) > 1e-9 * abs(e):
        raise refusal(path, "the grid is rotated", "export it north up, as gdalwarp does")
    with np.errstate(all="ignore"):  # the blank is compared in the pixels' own precision
        values = np.where(values == blank, np.nan, values.astype(float) * scale + offset)
    rows, columns = values.shape
    cells = keys.get("GTRasterTypeGeoKey") != _PIXEL_IS_POINT
    grid = from_axes(path, c + a * np.arange(columns), f + e * np.arange(rows), values, cells=cells)
    unit = stated.get("unittype") or ("ft" if keys.get("VerticalUnitsGeoKey") in _FEET else "")
    return replace(grid, crs=crs or _system(path, keys), unit=unit)


def _band(path: Path, page: Any, band: str | None) -> int:
    count = page.samplesperpixel
    if page.photometric in _PICTURES:
        message = "this is a picture of a map, and holds colours in place of values"
        raise refusal(path, message, "export the data itself as a GeoTIFF of one band")
    if band is None and count == 1:
        return 0
    if band is None or not band.isdecimal() or not 1 <= int(band) <= count:
        message = f"the GeoTIFF has {count} band{'s' * (count > 1)}"
        raise refusal(path, message, "pick one by its number, as in `variable: 1`")
    return int(band) - 1


def _pixels(path: Path, data: bytes, page: Any) -> np.ndarray:
    """[band, row, column]."""
    import tifffile

    refuse_nodes(path, max(page.size, np.prod(page.chunks, dtype=float)))
    if max(map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))) > len(data):
        raise damaged(path, "GeoTIFF")
    try:
        planes = page.asarray(squeeze=False)[:, 0]  # bands come first or last
        return np.moveaxis(planes, -1, 1).reshape(-1, page.imagelength, page.imagewidth)
    except (ValueError, ImportError, NotImplementedError) as error:
        if "imagecodecs" not in str(error) and not isinstance(error, ImportError):
            raise
    # LZW and the floating-point predictor are common, and Pillow has both for these types.
    if page.shaped[0] * page.shaped[-1] == 1 and page.dtype.str[1:] in ("f4", "i2", "u2", "i4"):
        from PIL import Image

        if data.startswith(b"II"):
            with Image.open(io.BytesIO(data)) as image:
                return np.asarray(image)[None]
    packing = tifffile.COMPRESSION(page.compression).name
    fix = "run `pip install imagecodecs`, or export the grid without compression"
    raise refusal(path, f"this GeoTIFF's {packing} compression needs another package", fix)


def _placement(path: Path, tags: Mapping[str, Any], keys: Mapping[str, Any]) -> Affine:
    """From a pixel's column and row to its centre."""
    if matrix := tags.get("ModelTransformationTag"):
        a, b, _, c, d, e, _, f = np.ravel(matrix)[:8]
    elif "ModelPixelScaleTag" in tags and "ModelTiepointTag" in tags:
        column, row, _, x, y = np.ravel(tags["ModelTiepointTag"])[:5]
        a, b, d, e = tags["ModelPixelScaleTag"][0], 0, 0, -tags["ModelPixelScaleTag"][1]
        c, f = x - a * column, y - e * row
    elif world := companion(path, ".tfw"):
        a, d, b, e, c, f = map(lone_number, read_text(world).split())
        return a, b, c, d, e, f
    else:
        message = "the TIFF does not say where it lies"
        raise refusal(path, message, "export it as a GeoTIFF, or put its .tfw file beside it")
    half = 0 if keys.get("GTRasterTypeGeoKey") == _PIXEL_IS_POINT else 0.5
    return a, b, c + a * half, d, e, f + e * half


def _band_metadata(xml: str, index: int) -> dict[str, str]:
    """GDAL's scale, offset and unit of one band."""
    items = re.findall(rf'sample="{index}" role="(\w+)">([^<]*)<', xml)
    return dict(items)


def _system(path: Path, keys: Mapping[str, Any]) -> str | None:
    projected = keys.get("GTModelTypeGeoKey") == 1 or "ProjectedCSTypeGeoKey" in keys
    code = keys.get("ProjectedCSTypeGeoKey" if projected else "GeographicTypeGeoKey")
    if code and code != _USER_DEFINED:
        return f"EPSG:{int(code)}"
    for text in map(str, keys.values()):
        if wkt := re.search(r"ESRI PE String = (.*\])", text):
            return wkt[1]
    if projected and "ProjectionGeoKey" in keys:
        message = "the GeoTIFF's coordinate system has no EPSG code"
        raise refusal(path, message, "give it with `crs`, as a code, WKT or PROJ text")
    return None
