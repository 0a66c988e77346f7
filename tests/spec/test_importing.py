"""windIO systems as studies. Each expected value is derived by hand from the sample."""

import pytest

from tests.readers.samples import WINDIO_SYSTEM, WINDIO_TURBINE, refused, saved
from tests.support import study_from
from windstudy.spec.importing import import_windio

TABLE = WINDIO_SYSTEM[WINDIO_SYSTEM.index("      probability") :].partition("\n")[0]
WEIBULL = (
    "      weibull_a: {data: [7, 9], dims: [wind_direction]}\n      weibull_k: {data: 2, dims: []}"
)


@pytest.fixture
def imported(tmp_path):
    def importer(*changes):
        text = WINDIO_SYSTEM
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        saved(tmp_path, "turbine.yaml", WINDIO_TURBINE)
        return study_from(import_windio(saved(tmp_path, "system.yaml", text)))

    return importer


def test_a_system_becomes_a_study_that_stands_alone(imported):
    study = imported()
    assert study.wind.table.probability == ((0.25, 0), (0.45, 0.3))
    assert (study.wind.height, study.site.shear_exponent, study.wind.turbulence) == (100, 0.2, 0.1)
    assert (study.wake.model, study.wake.expansion) == ("jensen", 0.02 + 0.3 * 0.1)
    assert study.turbines[0].curve.power == (0, 1000, 2000, 2000)
    assert [(each.x, each.y) for each in study.design.turbines] == [(100, 200), (600, 200)]
    assert (study.site.boundary[0].polygon[2], study.site.exclusions[0].circle.radius) == (
        (900, 400),
        20,
    )


def test_weibull_sectors_are_put_in_order_from_north(imported):
    wind = imported((TABLE, WEIBULL), ("[90, 270]", "[180, 360]")).wind
    assert (wind.rose, wind.weibull.scale, wind.weibull.shape) == ((0.75, 0.25), (9, 7), (2, 2))


def test_types_go_by_index_and_further_layouts_become_references(imported):
    layout = "- coordinates: {x: [100, 600], y: [200, 200]}"
    study = imported(
        (
            "turbines: !include turbine.yaml",
            "turbine_types:\n    0: &t !include turbine.yaml\n    4: *t",
        ),
        (
            layout,
            f"{layout}\n      turbine_types: [4, 0]\n    {layout}\n      turbine_types: [0, 0]",
        ),
    )
    assert [each.type for each in study.design.turbines] == ["T (4)", "T"]
    assert [each.type for each in study.references[0].design.turbines] == ["T", "T"]


def test_mercator_metres_are_moved_to_true_ones(imported):
    # At 60° N a Mercator metre is half a true one.
    north = 8_362_699
    study = imported(
        ("y: [200, 200]}", f"y: [{north}, {north}], crs: 'EPSG:3395'}}"),
        ("[0, 0, 400, 400]", f"[{north - 99}, {north - 99}, {north + 99}, {north + 99}]"),
        ("  exclusions:\n    circle: {center: {x: 450, y: 350}, radius: 20}\n", ""),
    )
    first, second = study.design.turbines
    assert study.loaded.crs == "EPSG:32631"
    assert second.x - first.x == pytest.approx(250, rel=0.005)


def test_what_cannot_be_carried_over_is_in_the_notes(imported):
    study = imported(
        ("name: Jensen", "name: SuperGaussian"),
        ("  analysis:\n", "  analysis:\n    blockage_model: {name: Rathmann}\n"),
    )
    assert "SuperGaussian is not available; gaussian stands in" in study.notes
    assert "blockage model" in study.notes


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("dims: [wind_speed, wind_direction]", "dims: [x, wind_direction]"), "varies with x"),
        (("[8, 12]", "[8, 12, 16]"), "its dims need (3, 2)"),
        ((TABLE, "      time: [0, 1]"), "`wind.record`"),
        ((TABLE, WEIBULL), "centred on north"),
        (("[0.25, 0.75]", "[0.25, 0.55]"), "sums to 0.8"),
        (("wind_farm:", "farm:"), "no windIO wind energy system"),
    ],
)
def test_a_system_that_no_study_can_hold_is_refused(imported, change, cause):
    with refused(cause):
        imported(change)


@pytest.mark.parametrize(
    ("k_a", "k_b", "expansion"),
    [(0.0, 0.04, 0.04), (0.04, 0.0, 0.04), (0.38, 0.004, 0.042), (0.004, 0.38, 0.042)],
)
def test_size_tells_which_coefficient_multiplies_the_turbulence(imported, k_a, k_b, expansion):
    study = imported(("k_a: 0.02", f"k_a: {k_a}"), ("k_b: 0.3", f"k_b: {k_b}"))
    assert study.wake.expansion == pytest.approx(expansion)


def test_turbines_keep_their_identifiers(imported):
    layout = "- coordinates: {x: [100, 600], y: [200, 200]}"
    study = imported((layout, f"{layout}\n      turbine_identifiers: [WTG07, 12]"))
    assert [each.name for each in study.design.turbines] == ["WTG07", "12"]
