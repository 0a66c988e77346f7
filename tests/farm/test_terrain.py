"""Energy where the wind varies across the site. Expected values are derived, by the plain model
of `made_terrain`, unless a peer is named."""

import csv
from functools import cache

import numpy as np
import pytest

import windstudy
from tests import made_terrain as hill
from tests.made_terrain import (
    BOUNDARY,
    EAST,
    JENSEN,
    MAST,
    NORTH,
    POINTS,
    climate,
    mast_wind,
    on_hill,
)
from tests.support import T, fixed, mistakes_in, results_from, small, study_from
from windstudy import warnings
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import listed_layout
from windstudy.farm.site import Ground
from windstudy.wind.scenarios import scenarios

NODES = [(EAST + 250 * i, NORTH + 250 * j) for i, j in ((0, 2), (2, 2), (5, 1))]


def energies(given, folder=None):
    """Gross and net MWh of each turbine, in the first scenario."""
    study = study_from(given, folder)
    model, layout = EnergyModel(study, scenarios(study)), listed_layout(study, study.design)
    each = model.by_turbine(layout)
    assert model.energy([layout]).net[0] == pytest.approx(each.net.sum(axis=0))
    gross, lost = (kw.sum(axis=1) * model.mwh_per_kw for kw in model.by_direction(layout))
    assert gross - lost == pytest.approx((each.gross - each.wake_loss).sum(axis=0), 1e-6)
    return each.gross[:, 0], each.net[:, 0]


@cache
def expected(points=tuple(POINTS), height=100, factor=1.0):
    climates = [climate(*point, height) * [[1], [factor], [1]] for point in points]
    return hill.plain_energy(points, climates)


def agree(ours, theirs):
    assert ours[0] == pytest.approx(theirs[0], 3e-4)
    assert ours[1] == pytest.approx(theirs[1], 1e-3)
    assert (theirs[0] - theirs[1]).max() > 0.02 * theirs[0].max()  # or wakes would go untested


@pytest.mark.parametrize("x_fastest", [False, True])
def test_a_wrg_in_either_order(tmp_path, x_fastest):
    file = hill.written(tmp_path, "hill.wrg", hill.wrg_lines(x_fastest=x_fastest))
    agree(energies(on_hill(file), tmp_path), expected())


def test_a_folder_of_grd_files(tmp_path):
    agree(energies(on_hill(hill.grd_set(tmp_path)), tmp_path), expected())


def test_an_rsf_is_both_wind_and_layout(tmp_path):
    file = hill.rsf(tmp_path, NODES)
    given = on_hill(file, design={"kind": "fixed", "file": file})
    agree(energies(given, tmp_path), expected(tuple(NODES)))
    names = [turbine.name for turbine in results_from(given, tmp_path).designs[0].turbines]
    assert names == ["WTG 1", "WTG 2", "WTG 3"]


def test_between_heights_the_climate_is_linear_in_the_logarithm(tmp_path):
    files = [hill.wrg(tmp_path, height, f"{height}.wrg") for height in (200, 50)]
    agree(energies(on_hill(files), tmp_path), expected())
    agree(energies(on_hill(hill.grd_set(tmp_path, (50, 200))), tmp_path), expected())
    said = warnings.before_search(study_from(on_hill(files), tmp_path))
    assert any("between 50 and 200 m, which are far apart" in text for text in said)


def test_one_height_is_carried_by_the_study_s_shear_and_a_scenario_scales_it(tmp_path):
    file, factor = hill.wrg(tmp_path, 50), 2**0.2
    reference = expected(height=50, factor=factor)
    agree(energies(on_hill(file, site={"shear_exponent": 0.2}), tmp_path), reference)
    listed = [{"probability": 0.5, "wind": {"speed_factor": f}} for f in (factor, 0.9)]
    agree(
        energies(on_hill(file, scenarios=listed, site={"shear_exponent": 0}), tmp_path), reference
    )


def test_a_geotiff_carries_the_mast_s_climate(tmp_path):
    def speed(x, y):
        return 7 + (x - EAST) / 1000 - (y - NORTH) / 2000

    given = on_hill(None, wind=mast_wind(hill.geotiff(tmp_path, "speed.tif", speed)))
    factors = [[speed(*point) / speed(*MAST)] * 4 for point in POINTS]
    agree(energies(given, tmp_path), hill.plain_energy(POINTS, [climate(*MAST)], factors))


def test_a_wrg_as_a_map_carries_each_sector(tmp_path):
    given = on_hill(None, wind=mast_wind(hill.wrg(tmp_path)))
    factors = [hill.mean_speeds(climate(*p)) / hill.mean_speeds(climate(*MAST)) for p in POINTS]
    agree(energies(given, tmp_path), hill.plain_energy(POINTS, [climate(*MAST)], factors))


def test_a_wrg_of_one_point_is_one_climate_for_the_site(tmp_path):
    file = hill.written(tmp_path, "mast.wrg", [f"1 1 {MAST[0]} {MAST[1]} 0", hill.line(*MAST)])
    agree(energies(on_hill(file), tmp_path), hill.plain_energy(POINTS, [climate(*MAST)] * 4))


def test_a_lib_is_linear_in_the_logarithms_of_height_and_roughness(tmp_path):
    rows = ["Atlas", "2 2 2", "0.01 1.0", "50 200"]
    rows += ["40 60", "7 8", "2 2", "9 12", "2 2", "60 40", "5 6", "2 2", "7 10", "2 2"]
    given = on_hill(hill.written(tmp_path, "site.lib", rows), site={"roughness": 0.1})
    wind = study_from(given, tmp_path).wind
    assert (wind.height, wind.weibull.scale) == (100, pytest.approx((7, 9)))
    assert scenarios(study_from(given, tmp_path))[0].climate.rose.frequency == pytest.approx(0.5)
    (mistake,) = mistakes_in(given | {"site": {}}, tmp_path)
    assert "site.roughness" in mistake.fix


@pytest.mark.parametrize("source", ["wrg", "grd", "tif"])
def test_ground_levels_and_slopes(tmp_path, source):
    given = on_hill(hill.grd_set(tmp_path) if source == "grd" else hill.wrg(tmp_path))
    if source == "tif":
        file = hill.geotiff(tmp_path, "ground.tif", hill.level)
        given = small(site={"elevation": {"file": file}}, design=fixed(*POINTS))
    given |= {"constraints": {"max_slope": "20%"}}  # any source of levels serves it
    ground, (x, y) = Ground(study_from(given, tmp_path)), np.transpose(POINTS).astype(float)
    assert ground.levels(x, y) == pytest.approx(hill.level(x, y))
    assert ground.slopes(x, y) == pytest.approx(0.1)


def test_turbines_keep_off_blank_nodes(tmp_path):
    lines = hill.wrg_lines()
    lines[1 + 3 * 5 + 2] = hill.line(EAST + 750, NORTH + 500, values=np.zeros((3, 4)))
    file = hill.written(tmp_path, "hill.wrg", lines)
    (mistake,) = mistakes_in(on_hill(file), tmp_path)
    assert "turbine 2 at [500610, 6100530] stands among blank nodes of hill.wrg" in mistake.message
    free = {"kind": "free", "count": 3, "min_spacing": "2 D"}
    study = study_from(on_hill(file, site={"boundary": BOUNDARY}, design=free), tmp_path)
    assert Ground(study).allowed.area == pytest.approx(1500 * 1000 - 500 * 500, 1e-3)
    assert any("blank on 17 % of the site" in text for text in warnings.before_search(study))


def test_a_turbine_off_the_grid(tmp_path):
    file = hill.wrg(tmp_path)
    (mistake,) = mistakes_in(on_hill(file, [*POINTS, (EAST + 1800, NORTH)]), tmp_path)
    assert "turbine 5 at [501800, 6100000] stands off the grid of hill.wrg" in mistake.message
    assert "300 m away" in mistake.message
    with pytest.raises(windstudy.StudyError, match="off the grid"):
        windstudy.Evaluator(study_from(on_hill(file), tmp_path)).aep([EAST - 1], [NORTH])


def test_a_turbine_far_from_every_point_of_an_rsf(tmp_path):
    given = on_hill(hill.rsf(tmp_path, NODES), [NODES[0], (NODES[1][0] + 51, NODES[1][1])])
    (mistake,) = mistakes_in(given, tmp_path)
    assert "turbine 2" in mistake.message
    assert "more than a rotor's radius" in mistake.message


@pytest.mark.parametrize(
    "keys",
    [
        {"design": fixed((4_300_000, 3_500_000))},
        {
            "site": {"boundary": {"rectangle": [0, 0, 2000, 2000]}},
            "design": {"kind": "free", "count": 3, "min_spacing": "2 D"},
        },
    ],
)
def test_a_grid_in_another_coordinate_system(tmp_path, keys):
    (mistake,) = mistakes_in(on_hill(hill.wrg(tmp_path), **keys), tmp_path)
    assert "km from hill.wrg" in mistake.message
    assert "different coordinate systems" in mistake.fix


def test_what_a_varying_wind_cannot_serve(tmp_path):
    file, mast = hill.wrg(tmp_path), mast_wind("hill.wrg")
    free = {"kind": "free", "count": 3, "min_spacing": "2 D"}
    limited = {"discount_rate": 0.06, "energy_price": 50, "export_limit": 5000}
    for given, words in (
        (on_hill(hill.rsf(tmp_path), site={"boundary": BOUNDARY}, design=free), "serve a search"),
        (on_hill(file, turbines=[T | {"price": 1e6}], economics=limited), "export limit"),
        (on_hill(file, turbines=[T | {"hub_height": 120}]), "a hub is at 120 m"),
        (on_hill(None, wind=mast | {"position": None}), "a point to start from"),
        (on_hill(None, wind=mast | {"position": [EAST - 900, NORTH]}), "no wind at this point"),
    ):
        assert [words in mistake.message for mistake in mistakes_in(given, tmp_path)] == [True]


@pytest.mark.parametrize(
    ("case", "wind", "gross", "net"),
    [
        ("A", "parque_ficticio_grd", 22_669.2, 22_390.2),
        ("B", "parque_ficticio_grd", 62_167.1, 60_744.0),
        ("C", "parque_ficticio_grd", 18_789.9, 17_027.4),
        ("A", "parque_ficticio_30m.wrg", 22_680.3, 22_401.8),
        ("C", "parque_ficticio_30m_x_fastest.wrg", 18_800.6, 17_037.7),
    ],
)
def test_wasp_s_teaching_site(shared_data, case, wind, gross, net):
    """From PyWake 2.6.20 for the .grd set, and from a separate implementation for the .wrg."""
    with (shared_data / "reference/terrain_reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == case]
    name, hub = ("Vestas-V80", 70) if case == "B" else ("Bonus_1_MW", 30)
    turbine = {"file": str(shared_data / f"formats/wtg/{name}.wtg"), "hub_height": hub}
    points = [(float(row["x"]), float(row["y"])) for row in rows]
    ours = energies(on_hill(str(shared_data / "formats/wrg" / wind), points, turbines=[turbine]))
    assert ours[0].sum() == pytest.approx(gross, 1e-4)
    assert ours[1].sum() == pytest.approx(net, 1e-3)
    if wind.endswith("grd"):
        assert ours[1] == pytest.approx([float(row["net_mwh"]) for row in rows], 1e-3)


def test_dnv_s_rsf_and_the_global_wind_atlas(shared_data):
    """From PyWake 2.6.20 and windkit."""
    file = str(shared_data / "formats/wrg/M3_100m_My Turbines.rsf")
    turbine = {"file": str(shared_data / "formats/wtg/Vestas-V80.wtg"), "hub_height": 100}
    design = {"kind": "fixed", "file": file}
    gross, net = energies(on_hill(file, turbines=[turbine], wake=JENSEN, design=design))
    assert (gross.sum(), net.sum()) == (
        pytest.approx(84_039.0, 1e-4),
        pytest.approx(69_415.1, 1e-3),
    )
    atlas = {"file": str(shared_data / "formats/gwa/gwa3_gwc_j9mubhkw.lib")}
    results = results_from(small(wind=atlas, site={"roughness": 0.03}))
    assert results.conditions.mean_speed == pytest.approx(8.12596, 1e-5)
