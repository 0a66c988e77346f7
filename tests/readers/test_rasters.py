"""GeoTIFF, NetCDF and binary Surfer grids. All expected values are derived."""

import struct

import numpy as np
import pytest
import tifffile
from PIL import Image

from tests.support import fixed, mistakes_in, small, study_from
from windstudy import StudyError
from windstudy.farm.seabed import Seabed
from windstudy.readers.projections import DEGREES, transform
from windstudy.readers.rasters import read_raster

X, Y = 420_500 + 1000.0 * np.arange(4), 6_150_500 + 1000.0 * np.arange(3)
DEPTHS = 10 + np.arange(4) + 10.0 * np.arange(3)[:, None]  # [y, x], from the south
POINT = np.array([[421_000.0, 6_151_000.0]])  # amid 10, 11, 20 and 21


def geo_tags(point=False, code=32632):
    keys = (1, 1, 0, 3, 1024, 0, 1, 1, 1025, 0, 1, 1 + point, 3072, 0, 1, code)
    corner = (X[0], Y[-1]) if point else (X[0] - 500, Y[-1] + 500)
    return {
        33550: (1000.0, 1000.0, 0.0),
        33922: (0.0, 0.0, 0.0, *map(float, corner), 0.0),
        34735: keys,
    }


def geotiff(folder, values=DEPTHS[::-1], tags=None, **options):
    tags = geo_tags() if tags is None else tags
    kinds = {code: "s" if code > 42000 else "H" if code == 34735 else "d" for code in tags}
    extra = [(code, kinds[code], len(value), value) for code, value in tags.items()]
    tifffile.imwrite(folder / "g.tif", values, extratags=extra, **options)
    return folder / "g.tif"


def netcdf(folder, form="NETCDF4", axes=(("y", Y), ("x", X)), grids=None, **attributes):
    library = pytest.importorskip("netCDF4", reason="needs the extra `grids`")
    with library.Dataset(folder / "g.nc", "w", format=form) as dataset:
        for name, values in axes:
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", (name,))[:] = values
        for name, values in (grids or {"depth": DEPTHS}).items():
            variable = dataset.createVariable(name, "i2", [n for n, _ in axes], fill_value=-1)
            variable.setncatts({"scale_factor": 0.5, **attributes})
            variable[:] = values
    return folder / "g.nc"


def at(path, *more):
    return read_raster(path, *more).at(POINT)[0]


pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")


@pytest.mark.parametrize(
    "options",
    [{}, {"compression": "zlib", "tile": (16, 16)}, {"byteorder": ">", "bigtiff": True}],
)
@pytest.mark.parametrize("point", [False, True])
def test_a_geotiff_is_placed_by_its_tags(tmp_path, point, options):
    grid = read_raster(geotiff(tmp_path, tags=geo_tags(point), **options))
    assert (grid.crs, grid.at(POINT)[0]) == ("EPSG:32632", 15.5)


def test_a_geotiff_from_the_south_and_one_with_a_world_file(tmp_path):
    matrix = (1000, 0, 0, X[0] - 500, 0, 1000, 0, Y[0] - 500, *[0] * 7, 1)
    assert at(geotiff(tmp_path, DEPTHS, {34264: matrix})) == 15.5
    with pytest.raises(StudyError, match="does not say where"):
        read_raster(geotiff(tmp_path, tags={}))
    (tmp_path / "g.tfw").write_text(f"1000\n0\n0\n-1000\n{X[0]}\n{Y[-1]}\n")
    assert at(tmp_path / "g.tif") == 15.5


@pytest.mark.parametrize("predictor", [1, 3])
def test_lzw_needs_no_extra(tmp_path, predictor):
    image = Image.fromarray(DEPTHS[::-1].astype("f4"))
    image.save(tmp_path / "g.tif", compression="tiff_lzw", tiffinfo=geo_tags() | {317: predictor})
    assert at(tmp_path / "g.tif") == 15.5


def test_a_geotiffs_blank_scale_and_unit_are_honoured(tmp_path):
    items = '<Item sample="0" role="scale">2</Item><Item sample="0" role="unittype">ft</Item>'
    tags = geo_tags() | {42112: f"<GDALMetadata>{items}</GDALMetadata>", 42113: "33"}
    grid = read_raster(geotiff(tmp_path, DEPTHS[::-1].astype("i2"), tags))
    assert grid.at(POINT)[0] == pytest.approx(31 * 0.3048)
    assert np.isnan(grid.values[-1, -1])


@pytest.mark.parametrize("planar", ["contig", "separate"])
def test_one_of_several_bands_must_be_picked(tmp_path, planar):
    bands = np.stack([DEPTHS[::-1], 2 * DEPTHS[::-1]], axis=0 if planar == "separate" else -1)
    path = geotiff(tmp_path, bands, photometric="minisblack", planarconfig=planar)
    with pytest.raises(StudyError, match="variable: 1"):
        read_raster(path)
    assert at(path, "2") == 31


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_netcdf_axes_may_come_in_any_order_and_direction(tmp_path, form):
    values = np.ma.masked_equal(DEPTHS, 33)[::-1].T[None]
    path = netcdf(tmp_path, form, (("time", [0]), ("x", X), ("y", Y[::-1])), {"b": values})
    assert at(path) == 15.5
    assert np.isnan(read_raster(path).values[-1, -1])


def test_one_of_several_variables_must_be_picked(tmp_path):
    path = netcdf(tmp_path, grids={"a": DEPTHS, "b": 2 * DEPTHS})
    with pytest.raises(StudyError, match="`variable`: 'a', 'b'"):
        read_raster(path)
    assert at(path, "b") == 31


def surfer(folder, version=6):
    if version == 6:
        head = b"DSBB" + struct.pack("<2h6d", 4, 3, X[0], X[-1], Y[0], Y[-1], 10, 33)
    else:
        grid = struct.pack("<3i8d", 72, 3, 4, X[0], Y[0], 1000, 1000, 10, 33, 0, 1.70141e38)
        head = b"DSRB" + struct.pack("<2i", 4, 1) + b"GRID" + grid + b"DATA" + struct.pack("<i", 96)
    (folder / "g.grd").write_bytes(head + DEPTHS.astype("<f4" if version == 6 else "<f8").tobytes())
    return folder / "g.grd"


@pytest.mark.parametrize("version", [6, 7])
def test_binary_surfer(tmp_path, version):
    assert at(surfer(tmp_path, version)) == 15.5


@pytest.mark.parametrize(
    "write", [geotiff, netcdf, lambda to: netcdf(to, "NETCDF3_CLASSIC"), surfer]
)
@pytest.mark.parametrize("kept", [0.1, 0.6, 0.97])
def test_a_file_that_is_cut_off_is_refused(tmp_path, write, kept):
    path = write(tmp_path)
    data = path.read_bytes()
    path.write_bytes(data[: int(kept * len(data))])
    with pytest.raises(StudyError, match="cut short"):
        read_raster(path)


def at_sea(file, **site):
    site = {"crs": "EPSG:32632", "offshore": True, "depth": file} | site
    return small(site=site, design=fixed(*POINT.tolist()))


def test_a_chart_in_degrees_with_land_needs_no_word_on_its_sign(tmp_path):
    [(east, north)] = transform(POINT, "EPSG:32632", DEGREES)
    steps = np.array([-0.1, -0.03, 0.03, 0.1])
    levels = np.full((4, 4), -20.0)
    levels[0, 0] = 5
    netcdf(
        tmp_path, axes=(("lat", north + steps), ("lon", east + steps)), grids={"elevation": levels}
    )
    assert Seabed(study_from(at_sea("g.nc"), tmp_path)).depths(*POINT.T) == pytest.approx(20)


def test_a_grid_in_another_system_says_where_it_lies(tmp_path):
    geotiff(tmp_path, tags=geo_tags(code=32633))
    [mistake] = mistakes_in(at_sea("g.tif"), tmp_path)
    assert "no values on the site" in mistake.message
    assert "EPSG:32633" in mistake.message
    study = study_from(at_sea({"file": "g.tif", "crs": "EPSG:32632"}), tmp_path)
    assert study.loaded.depth.at(POINT) == 15.5


def test_a_prj_of_keywords(tmp_path):
    surfer(tmp_path)
    (tmp_path / "g.prj").write_text(
        "Projection UTM\nZone 32\nDatum WGS84\nUnits METERS\nParameters"
    )
    study = study_from(at_sea("g.grd", crs=None), tmp_path)
    assert (study.loaded.crs, study.loaded.depth.at(POINT)) == ("EPSG:32632", 15.5)
    (tmp_path / "g.prj").write_text("Projection LAMBERT\nDatum NAD83\n")
    assert "`crs`" in mistakes_in(at_sea("g.grd"), tmp_path)[0].fix
    assert study_from(at_sea({"file": "g.grd", "crs": "EPSG:32632"}), tmp_path).loaded.depth
