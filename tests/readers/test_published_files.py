"""Real files from third parties. Each expected value is published in the file or by its source."""

import csv
import math

import numpy as np
import pytest
import shapely

from tests.support import study_from
from windstudy.readers.climates import read_climate
from windstudy.readers.rasters import read_raster
from windstudy.readers.turbines import read_turbine
from windstudy.readers.turbines.machine import Wanted


@pytest.mark.parametrize(("mean", "mwh"), [(6, 7629), (9, 14_548)])
def test_a_pow_file_gives_the_energy_in_its_notes(shared_data, mean, mwh):
    machine = read_turbine(shared_data / "turbines/breeze/Vestas_V112_3MW.pow", Wanted())
    edges = np.linspace(0, 25, 2501)
    shares = -np.diff(np.exp(-math.pi / 4 * (edges / mean) ** 2))
    power = np.interp(edges[1:] - 0.005, machine.speed, machine.power, left=0)
    assert 8.766 * shares @ power == pytest.approx(mwh, rel=0.003)


def test_the_curves_of_a_library_in_watts_top_at_their_ratings(shared_data):
    folder = shared_data / "turbines/oedb"
    rows = csv.DictReader((folder / "turbine_data.csv").read_text("utf-8").splitlines())
    for row in [row for row in rows if row["has_power_curve"] == "True"][::6]:
        wanted = Wanted(select=row["turbine_type"], diameter=float(row["rotor_diameter"]))
        top = read_turbine(folder / "power_curves.csv", wanted).power.max()
        assert 1000 * top == pytest.approx(float(row["nominal_power"]), rel=0.035)


def test_a_tab_file_gives_the_mean_in_its_title(shared_data):
    climate = read_climate(shared_data / "formats/tab/export_tab_file.tab")
    middles = (climate.edges[1:] + climate.edges[:-1]) / 2
    assert climate.probabilities.sum(axis=0) @ middles == pytest.approx(6.764, abs=0.002)


@pytest.mark.parametrize(
    ("file", "select", "square_metres", "within"),
    [
        ("boem/Wind_Lease_Outlines_2_2023.shp", "OCS-A 0482", 70_098 * 4046.856, 0.001),
        ("hawaii/Boundary.shp", "*", 1_620_072, 0.004),  # Mercator; the figure is for a sphere
    ],
)
def test_a_shapefile_gives_the_area_in_its_table(shared_data, file, select, square_metres, within):
    boundary = {"file": str(shared_data / "formats/boundaries" / file), "select": select}
    site = study_from({"format": 1, "wind": {"speed": 8}, "site": {"boundary": boundary}}).site
    area = sum(shapely.Polygon(each.polygon, each.holes).area for each in site.boundary)
    assert area == pytest.approx(square_metres, rel=within)


def test_a_surfer_grid_gives_the_range_in_its_header(shared_data):
    grid = read_raster(shared_data / "formats/grids/Oesterild_DTM_100m.grd")
    assert (grid.values.min(), grid.values.max()) == (-16.8316, 64.3016)
