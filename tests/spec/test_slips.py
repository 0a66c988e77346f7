"""Slips of unit or sense draw a warning that names them, and sound studies draw none."""

from copy import deepcopy
from typing import get_args

import pytest

import windstudy
from tests.support import ROOT, T, fixed, study_from
from windstudy.readers.catalogue import catalogue
from windstudy.spec.plausibility import range_of
from windstudy.spec.quantities import Distance
from windstudy.spec.study import Study
from windstudy.spec.validation import models_in
from windstudy.warnings.inputs import before_search

SOUND = {
    "format": 1,
    "site": {"boundary": {"rectangle": [0, 0, 2400, 1500]}, "shear_exponent": 0.16},
    "wind": {"height": 80, "weibull": {"scale": 7.6, "shape": 2.1}},
    "turbines": {"use": "vestas-v80-2.0", "hub_height": 80, "price": "2 M"},
    "losses": {"availability": "3%"},
    "economics": {"discount_rate": "6%", "energy_price": 66, "operating_cost": {"per_kw": 32}},
    "design": {"kind": "free", "count": 4},
}
CURVE = {"speed": [3, 5, 8, 10, 12, 14, 25], "power": [0, 154, 696, 1341, 1866, 2000, 2000]}


def warnings_with(changes):
    study = deepcopy(SOUND)
    for dotted, value in changes.items():
        *path, last = dotted.split(".")
        part = study
        for step in path:
            part = part.setdefault(step, {})
        part[last] = value
    return list(before_search(study_from(study)))


def curve(**changes):
    return CURVE | {"thrust": 0.8} | changes


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("hours_per_year", 365, "hours_per_year"),
        ("site.shear_exponent", 0.9, "roughness"),
        ("site.roughness", 3, "class"),
        ("site.air_density", 0.6, "1.225"),
        ("site.boundary.rectangle", [0, 0, 2.4, 1.5], "km"),
        ("site.exclusions", {"point": [9, 9], "setback": 0.5}, "0.5 km"),
        ("site.exclusions", {"point": [-6000, 9], "setback": "70 D"}, "metres"),
        ("site.dwellings", {"point": [900, 45_000]}, "44 km from the site"),
        ("site.boundary", {"polygon": [[0, 0], [2400, 0], [2400, 150_000], [0, 1500]]}, "Corner 3"),
        ("design", fixed((0, 0), (0.5, 0), (1, 0)), "km or in degrees"),
        ("design", fixed((0, 0), (500, 0), (90_000, 0)), "Turbine 3 stands"),
        ("wind.height", 10, "for the hub already"),
        ("wind.height", 262, "feet"),
        ("wind.weibull.scale", 17, "mph"),
        ("wind.weibull.shape", 7.6, "shape"),
        ("wind.speed_factor", 1.5, "speed_factor"),
        ("wind.turbulence", 0.5, "turbulence"),
        ("wake.expansion", 0.3, "expansion"),
        ("turbines.diameter", 40, "radius"),
        ("turbines", SOUND["turbines"] | {"diameter": 262, "hub_height": 160}, "W/m²"),
        ("turbines.hub_height", 200, "feet"),
        ("turbines.hub_height", 42, "clears the ground"),
        ("turbines.rated_power", 1890, "105.8%"),
        ("turbines.availability", 0.6, "97%"),
        ("turbines.sound_power", 45, "sound power"),
        ("turbines.price", 2000, "2.1 M"),
        ("turbines.price", "2000 M", "one turbine's price"),
        ("turbines.tower_price", "300 k", "each metre"),
        ("turbines.foundation_price", 350, "350 k"),
        ("turbines.curve", curve(power=[0, 154, 696, 134, 1866, 2000, 2000]), "134 kW at 10 m/s"),
        ("turbines.curve", curve(power=[0, 514, 696, 1341, 1866, 2000, 2000]), "59%"),
        ("turbines.curve", curve(speed=[7, 11, 18, 22, 27, 31, 56]), "mph"),
        ("turbines.curve", curve(speed=[3, 5, 8, 10, 12, 14, 15]), "cut-out"),
        ("turbines.curve", curve(speed=[3, 5, 8, 10, 12, 14, 52]), "last speed"),
        ("turbines.curve", curve(power=[0, 154, 696, 1341, 1866, 2000, 200]), "digit lost"),
        ("turbines.curve", curve(power=[0, 154, 696, 1341, 2000, 1800, 2000]), "1,800 kW at 14"),
        ("turbines.curve", curve(thrust=[0.8, 0.8, 0.08, 0.8, 0.7, 0.3, 0.1]), "0.08 at 8 m/s"),
        ("turbines.curve", curve(thrust=0.45), "power coefficient"),
        ("losses.availability", "97%", "write 3%"),
        ("losses.icing", 0.5, "0.5% meant"),
        ("losses.icing", "0.02%", "2% meant"),
        ("losses.wake", "8%", "twice"),
        ("losses.P90", "10%", "`uncertainty`"),
        ("uncertainty.speed.mast", 0.5, "0.5% meant"),
        ("economics.discount_rate", "0.06%", "6% meant"),
        ("economics.discount_rate", 0.6, "discount_rate"),
        ("economics.price_growth", 0.5, "0.5% meant"),
        ("economics.degradation", 0.2, "0.2% meant"),
        ("economics.decommissioning", 0.9, "decommissioning"),
        ("economics.lifetime", 2, "lifetime"),
        ("economics.energy_price", 0.066, "/kWh"),
        ("economics.energy_price", 6.6, "energy_price"),
        ("economics.energy_price", "6.6 /kWh", "per MWh"),
        ("economics.operating_cost.per_kw", 32_000, "per MW"),
        ("economics.operating_cost.per_kw", 640, "one year"),
        ("economics.operating_cost.per_mwh", 0.01, "/kWh"),
        ("economics.operating_cost.per_year", 50, "80 k"),
        ("economics.other_investment.grid", 3.5, "2.1 M"),
        ("economics.other_investment.grid", "3500 M", "`k` meant"),
        ("economics.operating_cost.per_year", "40 M", "whole life"),
        ("economics.export_limit", 500, "30 MW"),
        ("turbines.foundation_price", "35 M", "whole farm"),
        ("wind", {"speed": 29}, "km/h"),
        ("site.boundary.rectangle", [0, 0, 2.4e6, 1.5e6], "2,400 km across"),
        ("economics.road_price", 150_000, "/km"),
        ("economics.investment_factor", 2.5, "110%"),
        ("design.min_spacing", 3, "3 D"),
        ("design.min_spacing", "300 D", "metres"),
        ("design.capacity", 20, "MW"),
        ("design.budget", 20, "2.1 M"),
        ("criterion", {"rule": "cvar", "tail": "90%"}, "10%"),
        ("criterion", {"rule": "utility", "risk_tolerance": 5}, "5 M"),
    ],
)
def test_a_slip_is_named(key, value, words):
    assert any(words in each for each in warnings_with({key: value}))


def test_a_scenarios_slip_is_named_once_and_an_inherited_one_is_not_repeated():
    own = {"price_growth": 0.5, "operating_cost": {"per_mwh": 5}}
    scenarios = [{"probability": 0.5, "economics": own}, {"probability": 0.5}]
    first, second = warnings_with({"scenarios": scenarios, "economics.operating_cost.per_year": 50})
    assert first.startswith("`scenarios[0].economics.price_growth` is 50%")
    assert "operating_cost.per_year" in second


@pytest.mark.parametrize(("currency", "rate"), [("EUR", 1), ("JPY", 160), ("Taler", 900)])
def test_prices_are_judged_in_the_studys_currency(currency, rate):
    prices = {"turbines.price": 2e6, "economics.energy_price": 66, "economics.road_price": 150}
    prices["economics.operating_cost.per_kw"] = 32
    local = {"currency": currency} | {key: rate * price for key, price in prices.items()}
    assert warnings_with(local) == []
    assert len(warnings_with(local | {"economics.energy_price": 66_000 * rate})) == 1


def test_no_built_in_turbine_draws_a_warning():
    turbines = [T, *({"use": name} for name in catalogue())]
    keys = {"turbines": turbines, "economics": None, "wake.model": "none", "wind.height": None}
    assert warnings_with(keys) == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("studies/*.yaml")), ids=lambda path: path.stem)
def test_no_example_draws_a_false_alarm(path):
    assert list(before_search(windstudy.load(path))) == []


def _is_quantity(annotation):
    if annotation in (float, Distance) or hasattr(annotation, "in_diameters"):
        return True
    return any(map(_is_quantity, get_args(annotation)))


def test_every_quantity_has_a_plausible_range():
    models, unranged = [Study], []
    for model in models:
        model.model_rebuild()
        for name, field in model.model_fields.items():
            models += [
                each for each in dict.fromkeys(models_in(field.annotation)) if each not in models
            ]
            if _is_quantity(field.annotation) and range_of(model, name) is None:
                unranged.append(f"{model.__name__}.{name}")
    assert len(models) > 30
    assert unranged == []
