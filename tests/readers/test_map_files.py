"""Map files and depth grids. Each expected value is what the test wrote, or derived beside it."""

import numpy as np
import pytest
import shapely

from tests.readers import samples
from tests.readers.samples import box, geojson, kml, refused, saved, shapefile_parts, zipped
from windstudy.readers import projections
from windstudy.readers.maps import read_map
from windstudy.readers.maps.features import Wanted
from windstudy.readers.rasters import read_raster

PLOTS = {
    "Lease": [box(8, 55, 8.5, 55.25), box(8.25, 55.1, 8.35, 55.2)[::-1]],
    "Wood": [box(9, 55, 9.1, 55.1)],
}
WKT = "".join(f'"{shapely.Polygon(r[0], r[1:]).wkt}",{name}\n' for name, r in PLOTS.items())
FORMS = {
    "a.geojson": geojson(*(({"Site_Name": n}, "MultiPolygon", [r]) for n, r in PLOTS.items())),
    "a.kml": kml(**PLOTS),
    "a.kmz": zipped({"files/icon.png": b"", "doc.kml": kml(**PLOTS)}),
    "a.zip": zipped(shapefile_parts(4326, **PLOTS)),
}


@pytest.fixture
def read(tmp_path):
    def reader(name, content, use="boundary", **wanted):
        return read_map(saved(tmp_path, name, content), Wanted(use, **wanted))

    return reader


def areas(layer):
    return [shapely.Polygon(each.rings[0], each.rings[1:]).area for each in layer.features]


@pytest.mark.parametrize("name", FORMS)
def test_every_format_gives_the_named_polygon_with_its_hole(read, name):
    layer = read(name, FORMS[name], select=["lea*"])
    assert areas(layer) == pytest.approx([0.5 * 0.25 - 0.01])
    assert projections.transform(np.array([[8.0, 55]]), layer.crs, "EPSG:4326").tolist() == [
        [8, 55]
    ]


def test_a_table_may_hold_wkt(read):
    layer = read("a.csv", "WKT,name\n" + WKT, select=["Wood"], crs="EPSG:4326")
    assert areas(layer) == pytest.approx([0.01])


def test_select_falls_back_on_other_attributes_and_on_folders(read):
    text = geojson(*(({"name": n, "lease": n[0] + "-1"}, "Polygon", r) for n, r in PLOTS.items()))
    assert [each.name for each in read("a.json", text, select=["W-1"]).features] == ["Wood"]
    assert len(read("a.kml", kml(**PLOTS), select=["Plots"]).features) == 2
    with refused("matches 'Woods'", "'Wood', 'Lease'"):
        read("a.json", text, select=["Lease", "Woods"])


def test_geojson_in_metres_is_not_taken_for_degrees(read):
    feature = ({}, "Polygon", [box(4e5, 6e6, 4.1e5, 6.1e6)])
    stated = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    assert read("a.geojson", geojson(feature)).crs is None
    assert projections.code(read("a.geojson", geojson(feature, crs=stated)).crs) == "EPSG:25832"


@pytest.mark.parametrize(
    ("rows", "wanted", "kinds"),
    [
        ("a,0,0 b,90,0 c,0,90", {"use": "boundary"}, ["polygon"]),
        ("a,0,0 b,90,0 c,0,90", {"use": "area", "setback": True}, ["point"] * 3),
        ("a,0,0 b,90,0 c,0,90 d,0,0", {"use": "area", "setback": True}, ["polygon"]),
        ("a,0,0 a,90,0 a,0,90 b,0,0 b,-90,0 b,0,-90", {"use": "area"}, ["polygon"] * 2),
        (",0,0 ,90,0 ,0,90 ,0,0 ,0,-1 ,-90,0 ,0,-90", {"use": "boundary"}, ["polygon"] * 2),
        ("a,0,0 a,90,0 b,0,90 b,0,0", {"use": "road"}, ["line"] * 2),
    ],
)
def test_rows_of_points_draw_what_their_names_and_use_imply(read, rows, wanted, kinds):
    layer = read("a.csv", "name,x,y\n" + rows.replace(" ", "\n"), **wanted)
    assert [feature.kind for feature in layer.features] == kinds


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("Lat;Long\n55°30'36\"N;7° 45′ W", [-7.75, 55.51]),
        ("latitude,longitude (°W)\n-55.51,7.75", [-7.75, -55.51]),
        ("UTM Y [km],UTM X [km]\n6151.5,424", [424_000, 6_151_500]),
        ("T1\t424000\t6151500\tMy type\n", [424_000, 6_151_500]),
        ("1 424000 6151500\n2 425000 6151500\n", [424_000, 6_151_500]),
    ],
)
def test_coordinates_are_read_as_people_write_them(read, text, point):
    assert read("a.txt", text, "layout").points[0] == pytest.approx(point)


def test_a_loop_in_a_drawn_outline_is_kept_as_ground(read):
    side = [[x, 0] for x in range(0, 1001, 100)]
    ring = [*side, [1000, 1100], [1100, 1000], [0, 1000], [0, 0]]
    layer = read("a.geojson", geojson(({"name": "Wood"}, "Polygon", [ring])))
    assert sorted(areas(layer)) == [5000, 1e6]
    assert "'Wood'" in layer.notes[0]


@pytest.mark.parametrize(
    ("name", "content", "wanted", "cause"),
    [
        ("a.csv", "x,y\n0,0\n90,0\n0,90", {"use": "area", "setback": True}, "such as dwellings"),
        ("a.csv", "x,y\n0,0\n90,90\n90,0\n0,80", {}, "corners in order"),
        ("a.csv", "x,y\n8.1,55\n8.2,55\n8.1,55.1", {}, "`crs: EPSG:4326`"),
        ("a.kml", kml(**PLOTS), {"crs": "EPSG:32632"}, "look like degrees"),
        ("a.csv", "a,b\n0,0\n90,0\n0,90", {}, "'a', 'b'"),
        ("a.json", geojson(({}, "Point", [8, 55])), {}, "needs polygons"),
        ("a.json", "[" * 99 + "]" * 99, {}, "nesting"),
        ("a.kml", "<kml><NetworkLink/></kml>", {}, "not followed"),
        ("a.shp", shapefile_parts(4326, **PLOTS)["site.shp"][:-8], {}, "cut short"),
        ("a.rsf", "T1 1 2", {"use": "layout"}, "cut short"),
    ],
    ids=lambda value: value[:12].split("\n")[0] if isinstance(value, str) else "",
)
def test_a_doubtful_map_is_refused_with_its_cause(read, name, content, wanted, cause):
    with refused(cause):
        read(name, content, **wanted)


@pytest.mark.parametrize("text", ["UTM", "EPSG:1", "+proj=utm +zone=32 +nadgrids=beside.gsb"])
def test_a_system_is_never_guessed_and_names_no_file(text):
    with refused("not a known coordinate system"):
        projections.system(text)


@pytest.mark.parametrize(
    "text",
    [
        samples.ESRI.replace("corner 950", "center 1000").replace("corner 1950", "center 2000"),
        samples.SURFER,
        samples.XYZ,
        "x;y;depth\n" + samples.XYZ.replace(" ", ";").replace(".", ","),
    ],
    ids=["esri", "surfer", "xyz", "csv"],
)
def test_every_grid_format_gives_the_same_nodes_from_the_south(tmp_path, text):
    grid = read_raster(saved(tmp_path, "grid", text))
    assert (grid.x.tolist(), grid.y.tolist(), grid.crs) == ([1000, 1100, 1200], [2000, 2100], None)
    np.testing.assert_array_equal(grid.values, [[-10, -11, -12], [-13, -14.5, np.nan]])


def test_a_raster_given_by_its_corner_holds_out_to_its_edges(tmp_path):
    grid = read_raster(saved(tmp_path, "grid", samples.ESRI))
    points = np.array([[950, 1950], [960, 2050], [1050, 2000], [949, 2000]])
    np.testing.assert_array_equal(grid.at(points), [-10, -11.5, -10.5, np.nan])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (samples.ESRI[:-5], "only 5"),
        (samples.ESRI.replace("ncols 3", "ncols 9000000"), "limit"),
        (samples.SURFER.replace("-11", "x"), "'x' is not a number"),
        ("0 0 5\n10 3 6\n25 9 7\n31 14 8\n", "rows and columns"),
    ],
    ids=["short", "huge", "word", "scattered"],
)
def test_a_doubtful_grid_is_refused_with_its_cause(tmp_path, text, cause):
    with refused(cause):
        read_raster(saved(tmp_path, "grid", text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("site_dwellings.csv", "x,y\n0,0\n90,0\n0,90"),
        ("a.csv", "house,x,y\nA,0,0\nB,90,0\nC,0,90"),
        ("a.csv", "x,y\n0,0\n90,0\n180,0"),
    ],
)
def test_rows_that_can_only_be_dwellings_are_points(read, name, text):
    layer = read(name, text, use="area", setback=True)
    assert [feature.kind for feature in layer.features] == ["point"] * 3
    assert "separate points" in layer.notes[0]


@pytest.mark.parametrize(
    "header", ["UTM Easting Zone 32,UTM Northing Zone 32", "EastingM,NorthingM", "x_local,y_local"]
)
def test_coordinates_under_longer_headings(read, header):
    assert read("a.csv", header + "\n100,200", use="layout").points.tolist() == [[100, 200]]


def test_a_layouts_bare_height_is_not_passed_over_in_silence(read):
    assert "`hub_height`" in read("a.csv", "x,y,height\n100,200,90", use="layout").notes[0]
