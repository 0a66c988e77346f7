"""Each mistake in a study gets one message, on its own line of the file."""

import copy
import json

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import windstudy
from tests.support import T, mistakes_in, results_from, small, study_from
from windstudy.errors import key_text
from windstudy.readers.yaml_files import read_yaml
from windstudy.shipped import STUDIES
from windstudy.spec.schema import study_schema
from windstudy.warnings import before_search

GRID = (STUDIES / "risk-grid.yaml").read_text("utf-8")
FAULTS = {
    "typo": ("  lifetime: 20", "  lifetme: 20", "did you mean 'lifetime'"),
    "percent": ("discount_rate: 6%", "discount_rate: 6", "write 6% or 0.06"),
    "unit": ("price: 1.67 M", "price: 1.67 MW", "2.1 M"),
    "choice": ("{model: frandsen", "{model: fransden", "did you mean 'frandsen'"),
    "catalogue": ("use: vestas-v80-2.0", "use: vestas-v80", "vestas-v80-2.0"),
    "tolerance": ("[1 M, neutral", "[0, neutral", "neutral"),
    "cells": ("cells: [10, 10]", "cells: [10, -1]", "at least 1"),
    "required typo": ("surcharge: 25%", "surchage: 25%", "did you mean 'surcharge'"),
    "diameter typo": ("    diameter: 74", "    diamter: 74", "did you mean 'diameter'"),
    "method": ("{method: genetic}", "{method: swarm}", "genetic"),
    "misplaced": ("seed: 1", "roughness: 1", "move it to `site`"),
    "negative sector": ("{NE: 20%, ENE: 70%, E: 10%}", "{NE: -20%, ENE: 110%, E: 10%}", "zero"),
}


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize("name", FAULTS)
def test_one_fault_gives_one_located_message(name):
    right, wrong, fix = FAULTS[name]
    (mistake,) = mistakes_in(GRID.replace(right, wrong, 1))
    assert mistake.line == line_of(GRID, right)
    assert fix in mistake.fix
    assert str(mistake).startswith(f"{mistake.file}:{mistake.line}: {key_text(mistake.key)}: ")


def test_faults_of_every_stage_are_reported_at_once():
    text = GRID
    faults = [FAULTS[name] for name in ("typo", "percent", "unit", "catalogue", "method")]
    faults.append(("probability: 35.75%", "probability: 25.75%", ""))
    for right, wrong, _ in faults:
        text = text.replace(right, wrong, 1)
    lines = [line_of(GRID, right) for right, _, _ in faults[:-1]] + [line_of(GRID, "scenarios:  ")]
    assert [mistake.line for mistake in mistakes_in(text)] == sorted(lines)


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"format": 2}, "format", "upgrade"),
        ({"format": None}, "", "format: 1"),
        ({"wind": {"speed": 8, "rose": [0.4, 0.4]}}, "wind.rose", "sums to 0.8"),
        ({"wind": {"speed": 8, "rose": {"WNWW": 1}}}, "wind.rose.WNWW", "WNW"),
        ({"wind": {"speed": 8, "rose": {"0": 0.5, "360": 0.5}}}, "wind.rose", "same direction"),
        ({"wind": {"speed": 8, "height": 80}}, "wind.height", "shear_exponent"),
        ({"wind": {"weibull": {"scale": 8}}}, "wind.weibull", "shape"),
        ({"wind": {"weibull": {"scale": [8, 9], "shape": 2}}}, "wind.weibull.scale", "no rose"),
        ({"wind": {"speed": 8, "weibull": {"scale": 8, "shape": 2}}}, "wind.weibull", "both"),
        ({"wind": None}, "wind", "no speeds"),
        ({"turbines": [T | {"rated_power": 2}]}, "turbines[0].curve", "rating"),
        ({"turbines": [T | {"hub_height": 40}]}, "turbines[0].hub_height", "ground"),
        ({"turbines": [T | {"availability": "3%"}]}, "turbines[0].availability", "97%"),
        ({"turbines": [T, T]}, "turbines[1].name", "two turbines"),
        ({"criterion": {"objective": "npv"}}, "criterion.objective", "economics"),
        ({"criterion": {"rule": "cvar", "slack": 0.1}}, "criterion.slack", "robust"),
        ({"economics": {"discount_rate": 0.06, "energy_price": 70}}, "turbines[0].price", "price"),
        ({"design": {"kind": "grid", "cells": [3, 3]}}, "site.boundary", "needs a boundary"),
        ({"design": {"kind": "grdi"}}, "design.kind", "did you mean 'grid'"),
        ({"design": {"kind": "fixed", "turbines": [{"x": 0}]}}, "design.turbines[0]", "`y`"),
    ],
)
def test_a_mistake_names_its_key_and_cause(keys, key, words):
    (mistake,) = mistakes_in(small(**keys))
    assert key_text(mistake.key) == key
    assert words in f"{mistake.message} {mistake.fix}"


def test_a_curve_in_the_wrong_unit_is_never_used():
    for power in ([0, 2e6, 2e6], [0, 2, 2]):
        (mistake,) = mistakes_in(small(turbines=[T | {"curve": T["curve"] | {"power": power}}]))
        assert "give it in kW" in mistake.fix


def test_scenarios_merge_mappings_and_replace_roses():
    study = study_from(
        small(
            wind={"weibull": {"scale": 7, "shape": 2}, "rose": {"N": 0.5, "S": 0.5}},
            turbines=[T | {"price": 1}],
            economics={"discount_rate": 0.06, "energy_price": 70, "operating_cost": {"per_kw": 30}},
            scenarios=[
                {
                    "probability": 1,
                    "wind": {"weibull": {"scale": 9}, "rose": {"E": 1}},
                    "economics": {"operating_cost": {"growth": 0.02}},
                }
            ],
        )
    )
    wind, economics = study.wind_in(study.scenarios[0]), study.economics_in(study.scenarios[0])
    assert (wind.weibull.scale, wind.weibull.shape, wind.rose) == ((9,), (2,), {"E": 1})
    cost = economics.operating_cost
    assert (economics.energy_price, cost.per_kw, cost.growth) == (70, 30, 0.02)


def test_defaults_that_shape_a_result_are_listed():
    defaults = {d.key: d.value for d in results_from(small(hours_per_year=None)).defaults}
    assert defaults["hours_per_year"] == "8766"
    assert defaults["wake.expansion"] == "0.075"
    assert defaults["site.air_density"] == "1.225"
    assert "seed" not in defaults


@pytest.fixture(scope="module")
def validator():
    schema = study_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("example", sorted(STUDIES.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_schema_accepts_every_example(example, validator):
    validator.validate(json.loads(json.dumps(read_yaml(example).data)))


def test_the_schema_refuses_an_unknown_key(validator):
    with pytest.raises(jsonschema.ValidationError):
        validator.validate(small(wind={"sped": 8}))


def _places(value, key=()):
    children = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value[:2])
        if isinstance(value, list)
        else ()
    )
    for part, child in children:
        yield (*key, part)
        yield from _places(child, (*key, part))


ODD = [None, True, -1, 0, 1e30, "", "x", "5 D", [], [[]], [1, "x"], {}, {"x": 1}, {"from": 2}]
WRITTEN = read_yaml(STUDIES / "risk-grid.yaml").data


@settings(max_examples=150)
@given(
    st.lists(st.tuples(st.sampled_from(list(_places(WRITTEN))), st.sampled_from(ODD)), max_size=3)
)
def test_any_odd_value_loads_or_gets_a_located_message(changes):
    data = copy.deepcopy(WRITTEN)
    for key, value in sorted(dict(changes).items(), key=lambda change: -len(change[0])):
        holder = data
        for part in key[:-1]:
            holder = holder[part]
        holder[key[-1]] = value
    try:
        study_from(data)
    except windstudy.StudyError as error:
        assert error.mistakes
        assert all(mistake.line and mistake.fix for mistake in error.mistakes)


@pytest.mark.parametrize(
    ("right", "slip", "words"),
    [
        ("price: 2.1 M", "price: 2.1", "2.1 M"),
        ("0.07 /kWh", "0.07", "0.07 /kWh"),
        ("availability: 5%", "availability: 95%", "write 5%"),
        ("  lifetime: 20", "  operating_cost: {per_kw: 40000}", "per MW"),
    ],
)
def test_a_likely_slip_of_unit_draws_a_warning(right, slip, words):
    assert not list(before_search(study_from(GRID)))
    (warning,) = set(before_search(study_from(GRID.replace(right, slip, 1))))
    assert words in warning


@pytest.mark.parametrize(
    "design",
    [{"kind": "fixed", "turbines": [{"x": "abc", "y": 0}]}, {"kind": "grid", "cells": [0, 3]}],
)
def test_a_mistake_in_one_place_hides_none_elsewhere(design):
    study = small(
        site={"boundary": {"rectangle": [0, 0, 9, 9]}},
        wind={"speed": 8, "height": 80},
        turbines=[
            {"use": "vestas-v81", "price": 1},
            T | {"price": "dear"},
            T | {"name": "U", "curve": {"speed": [4, 25], "power": [0, 2000]}},
        ],
        economics={"discount_rate": 6},
        design=design,
    )
    found = {key_text(mistake.key) for mistake in mistakes_in(study)}
    assert {key for key in found if not key.startswith("design")} == {
        "wind.height",
        "turbines[0].use",
        "turbines[1].price",
        "turbines[2].curve.thrust",
        "turbines[2].price",
        "economics.discount_rate",
        "economics.energy_price",
    }
    assert len(found) == 8


@pytest.mark.parametrize("key", ["boundary", "exclusions"])
@pytest.mark.parametrize("numbers", [[[0, 0], [900, 0], [0, 600]], [0, 0, 900, 600]])
def test_an_area_of_bare_numbers_is_one_mistake_that_names_the_shapes(key, numbers):
    (mistake,) = mistakes_in(small(site={key: numbers}))
    assert mistake.key == ("site", key)
    assert "{polygon:" in mistake.fix


FINE = {"direction": 0.05, "speed": 0.02}  # 7,200 directions, and about 1,000 speeds
TEN = [{"probability": 0.1}] * 10


def test_loading_refuses_too_many_wind_conditions():
    """Derived: 10 × 7,200 × 1,000."""
    wind = {"weibull": {"scale": 8, "shape": 2}, "resolution": FINE}
    (mistake,) = mistakes_in(small(wind=wind, scenarios=TEN))
    assert mistake.key == ("wind", "resolution")
    assert "about 72,000,000 wind conditions" in mistake.message


def test_a_run_counts_the_wind_conditions_that_loading_estimated():
    """Derived: T runs from 4 to 25 m/s, which makes 8 × 7,200 × 1,051."""
    wind = {"weibull": {"scale": 8, "shape": 2}, "resolution": FINE}
    study = study_from(small(wind=wind, scenarios=[{"probability": 0.125}] * 8))
    with pytest.raises(windstudy.StudyError, match="about 60,537,600 wind conditions"):
        windstudy.Evaluator(study).aep([0], [0])


def test_scenarios_of_one_speed_each_are_not_taken_for_a_grid_of_speeds():
    """Derived: T makes 1000 kW at 8 m/s."""
    scenarios = [scenario | {"wind": {"speed": 8}} for scenario in TEN]
    study = study_from(small(wind={"resolution": FINE}, scenarios=scenarios))
    assert windstudy.Evaluator(study).aep([0], [0]) == pytest.approx([8760] * 10)
