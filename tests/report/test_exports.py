"""Exports are read back, and must give the run's own positions and energy."""

import json

import numpy as np
import pytest
import shapely

from tests.readers.samples import TAB, box, saved
from tests.support import T, fixed, results_from, small, study_from
from windstudy.report.exports import exports
from windstudy.spec.importing import import_windio

EAST, NORTH = 650_000, 6_100_000
HOSTILE = '=T <b>&"'
SITE = {
    "crs": "EPSG:32632",
    "shear_exponent": 0.15,
    "air_density": 1.1,
    "boundary": {
        "name": "Lease",
        "polygon": box(EAST, NORTH, EAST + 2000, NORTH + 2000),
        "holes": [box(EAST + 100, NORTH + 1500, EAST + 300, NORTH + 1700)],
    },
    "exclusions": {"point": [EAST + 1800, NORTH + 200], "setback": 150},
}
TURBINES = [
    {"x": EAST + 500.25, "y": NORTH + 900, "type": "T", "hub_height": 100, "name": "1"},
    {"x": EAST + 1000, "y": NORTH + 950, "type": HOSTILE, "hub_height": 100, "name": HOSTILE},
    {"x": EAST + 1500, "y": NORTH + 900, "type": "T", "hub_height": 120, "name": "NO"},
]
STUDY = small(
    hours_per_year=None,
    site=SITE,
    wind={"height": 80, "rose": [10, 20, 30, 40], "weibull": {"scale": [7, 8, 9, 10], "shape": 2}},
    turbines=[T | {"hub_height": [100, 120]}, T | {"name": HOSTILE}],
    wake={"model": "jensen", "expansion": 0.05},
    design={"kind": "fixed", "turbines": TURBINES},
)


@pytest.fixture(scope="module")
def results():
    return results_from(STUDY)


def net(results):
    return results.designs[0].expected.net_mwh


def imported(results, folder):
    return import_windio(saved(folder, "windio.yaml", exports(results)["windio.yaml"]))


@pytest.mark.parametrize("name", ["design-A.csv", "design-A.geojson", "design-A.kml"])
def test_an_exported_layout_reads_back_to_the_millimetre(results, tmp_path, name):
    saved(tmp_path, name, exports(results)[name])
    study = study_from(STUDY | {"design": {"kind": "fixed", "file": name}}, tmp_path)
    assert [each.model_dump() for each in study.design.turbines] == [
        pytest.approx(each, abs=0.0015) for each in TURBINES
    ]


def test_geojson_keeps_to_its_standard_and_its_energies_add_up(results):
    features = json.loads(exports(results)["design-A.geojson"])["features"]
    lease = shapely.geometry.shape(features[0]["geometry"])
    assert lease.exterior.is_ccw and not lease.interiors[0].is_ccw
    assert lease.bounds == pytest.approx((11.35, 55.02, 11.38, 55.04), abs=0.01)
    energies = [each["properties"].get("net_mwh", 0) for each in features]
    assert sum(energies) == pytest.approx(net(results), abs=0.01)


def test_turbines_without_names_are_numbered():
    rows = exports(results_from(small(design=fixed((0, 0), (0, 500)))))["design-A.csv"].split()
    assert [row[:3] for row in rows[1:]] == [b"T1,", b"T2,"]


def test_windio_keeps_names_and_niayifars_model_and_warns_of_its_coefficients(tmp_path):
    wind = STUDY["wind"] | {"turbulence": "8%"}
    results = results_from(STUDY | {"wind": wind, "wake": {"model": "niayifar"}})
    again = study_from(imported(results, tmp_path))
    assert [each.name for each in again.design.turbines] == ["1", HOSTILE, "NO"]
    assert again.wake.model == "niayifar"
    assert b"FOXES and WIFA" in exports(results)["windio.yaml"]


def test_a_name_cannot_become_a_formula(results):
    assert b"'=T" in exports(results)["design-A.csv"]


def test_windio_gives_the_same_energy_and_ground_when_imported(results, tmp_path):
    again = results_from(imported(results, tmp_path))
    assert net(again) == pytest.approx(net(results), rel=1e-4)
    ground = [shapely.Polygon(area.polygon).area for area in again.study.site.boundary]
    assert sum(ground) == pytest.approx(2000**2 - 200**2)
    (barred,) = again.study.site.exclusions
    assert shapely.Polygon(barred.polygon).area == pytest.approx(np.pi * 150**2, rel=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"wind": {"speed": 8, "rose": {"W": 1}, "sector_spread": "centres"}},
        {"wind": {"file": "mast.tab", "height": 100}},
        {
            "wind": {"weibull": {"scale": 8, "shape": 2}},
            "scenarios": [
                {"probability": 0.3},
                {"probability": 0.7, "wind": {"speed_factor": 1.2}},
            ],
        },
    ],
    ids=["steady", "tab", "scenarios"],
)
def test_any_other_wind_goes_out_as_its_expected_table(tmp_path, keys):
    saved(tmp_path, "mast.tab", TAB)
    first = results_from(
        small(hours_per_year=None, design=fixed((0, 0), (500, 0)), **keys), tmp_path
    )
    assert set(exports(first)) == {"design-A.csv", "windio.yaml"}  # it has no place on the earth
    assert net(results_from(imported(first, tmp_path))) == pytest.approx(net(first), rel=0.002)


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
def test_windio_passes_its_own_validator(results, tmp_path):
    windio = pytest.importorskip("windIO")
    for each in (results, results_from(small())):
        path = saved(tmp_path, "windio.yaml", exports(each)["windio.yaml"])
        checked = windio.validate(path, "plant/wind_energy_system")
        assert len(checked["wind_farm"]["layouts"]) == 1
