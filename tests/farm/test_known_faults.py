"""Small studies on which other tools have given a plausible wrong figure. Derived by hand."""

import pytest

import windstudy
from tests.farm.energy_cases import evaluator, load
from tests.support import T, small, study_from
from tests.test_docs import blocks, data
from windstudy import StudyError
from windstudy.spec.wake import MODELS, warnings

every_model = pytest.mark.parametrize("model", MODELS)


@pytest.fixture
def kw(tmp_path):
    """Mean kW of a layout of turbine T."""

    def mean_power(model, wind, x=(0,), y=(0,), turbine=T, wake=(), heights=None, **keys):
        keys |= {"wind": {"turbulence": 0.06, **wind}, "wake": {"model": model, **dict(wake)}}
        return evaluator(tmp_path, turbines=[turbine], **keys).aep(x, y, None, heights)[0] / 8.76

    return mean_power


def steady(direction):
    return {"speed": 8, "rose": {str(direction): 1}, "sector_spread": "centres"}


@every_model
def test_no_hidden_default_touches_the_smallest_study(kw, model):
    assert kw(model, {"speed": 8}) == pytest.approx(1000, rel=1e-14)


@every_model
@pytest.mark.parametrize(("speed", "expected"), [(8, 869.2), (15, 2000), (25.5, 0)])
def test_thin_air_lowers_neither_rated_power_nor_cut_out(kw, model, speed, expected):
    power = kw(model, {"speed": speed}, site={"air_density": 1.0})
    assert power == pytest.approx(expected, abs=0.05)


@every_model
def test_a_last_row_of_zero_power_changes_nothing(kw, model):
    ended = T | {"curve": T["curve"] | {"speed": [4, 12, 25, 26], "power": [0, 2000, 2000, 0]}}
    stormy, pair = {"weibull": {"scale": 18, "shape": 2}}, ([0, 500], [0, 0])
    assert kw(model, stormy, *pair, turbine=ended) == kw(model, stormy, *pair)
    assert kw(model, {"speed": 25.5}, turbine=ended) == 0


@every_model
def test_shear_moves_the_speed_to_the_hub(kw, model):
    power = kw(model, {"speed": 8, "height": 100}, heights=120, site={"shear_exponent": 0.2})
    assert 4 + power / 250 == pytest.approx(8.297, abs=5e-4)


def test_two_in_line(kw):
    power = kw("jensen", steady(270), [0, 500], [0, 0], wake={"expansion": 0.05})
    assert power == pytest.approx(1508.6, abs=0.05)


@pytest.mark.parametrize("model", [model for model in MODELS if model != "none"])
def test_a_direction_is_where_the_wind_comes_from(tmp_path, model):
    """The west turbine's curve has half the power, so a wake on it costs half as much."""
    half = T | {"name": "half", "curve": T["curve"] | {"power": [0, 1000, 1000]}}
    listed = [{"probability": 0.25, "wind": steady(direction)} for direction in (270, 90, 0, 180)]
    keys = {"wind": {"turbulence": 0.06}, "wake": {"model": model}, "scenarios": listed}
    aep = evaluator(tmp_path, turbines=[T, half], **keys).aep([0, 500], [0, 0], ["half", "T"])
    west, east, north, south = 1500 - aep / 8.76
    assert west > 200
    assert (east, north, south) == pytest.approx((west / 2, 0, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("wake", "key", "words"),
    [
        ({"model": "jenson"}, "model", "did you mean 'jensen'"),
        ({"model": "turbopark"}, "model", "wind.turbulence"),
        ({"expansion": 4}, "expansion", "between 0 and 0.3"),
        ({"expansion": "rough"}, "expansion", "`roughness`"),
        ({"expansion": "roughness"}, "expansion", "site.roughness"),
        ({"model": "gaussian", "expansion": "roughness"}, "expansion", "top-hat"),
    ],
)
def test_a_wake_that_cannot_be_computed_is_refused(tmp_path, wake, key, words):
    with pytest.raises(StudyError, match=words) as refusal:
        load(tmp_path, wake=wake)
    assert [mistake.key for mistake in refusal.value.mistakes] == [("wake", key)]


def test_an_option_that_the_model_does_not_read_draws_a_warning(tmp_path):
    wake = {"model": "iea37", "expansion": 0.05}
    study = load(tmp_path, wake=wake)
    assert list(warnings(study)) == ["wake.expansion has no effect with wake.model iea37."]


def test_the_manuals_snippets_run(tmp_path):
    turbines, wake = map(data, blocks("docs/wakes.md", "yaml"))
    study = study_from(small(**turbines, **wake, design=None), tmp_path)
    pair = windstudy.Evaluator(study).aep([0, 500], [0, 0], ["iea-15", "enercon-e82-2.3"])
    assert 0 < pair[0] < 8.76 * 17_350
