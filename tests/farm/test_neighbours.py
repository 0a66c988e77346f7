"""Neighbouring farms and several wake models. Expected values are derived, or PyWake's."""

import numpy as np
import pytest

import windstudy
from tests import made_terrain as hill
from tests.made_terrain import EAST, JENSEN, NORTH, POINTS, climate, on_hill
from tests.support import T, conclude, fixed, mistakes_in, results_from, small, study_from
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import Layout
from windstudy.report.contents import document_of
from windstudy.wind.scenarios import scenarios

WEST = {"speed": 8, "rose": [0, 0, 0, 1], "sector_spread": "centres"}
LATTICE = {"kind": "lattice", "rows": 1, "per_row": 2, "spacing": "20 D", "row_spacing": "5 D"}
LATTICE |= {"orientation": 0, "centre_x": -700, "centre_y": 1000}
FREE = 8760.0  # MWh of a T at 8 m/s


def neighbour(*points, **keys):
    return {"name": "Old farm", "turbine": T, "design": fixed(*points), **keys}


def behind(metres, expansion=0.075):
    """MWh of a T straight behind another, by Jensen's model."""
    deficit = (1 - 0.2**0.5) / (1 + expansion * metres / 50) ** 2
    return float(hill.power(8 * (1 - deficit))) * 8.76


def table_of(results, key):
    (table,) = [table for table in document_of(results).tables if table.key == key]
    return [list(row.cells) for row in table.styled_rows]


def test_each_neighbour_takes_and_loses_and_is_in_no_total():
    farms = [neighbour((-600, 0), name="Upwind"), neighbour((900, 2000), name="Downwind")]
    given = small(wind=WEST, wake=JENSEN, design=fixed((0, 0), (0, 2000)), neighbours=farms)
    results = results_from(given | {"losses": {"availability": 0.1}})
    design, taken, given_up = results.designs[0], FREE - behind(600), FREE - behind(900)
    assert (design.capacity, design.expected.gross_mwh) == (4000, pytest.approx(2 * FREE))
    assert design.expected.external_wake_loss_mwh == pytest.approx(taken)
    assert design.expected.net_mwh == pytest.approx(0.9 * (2 * FREE - taken))
    losses = {row[0]: row[1] for row in table_of(results, "losses")}
    assert (losses["Internal wakes"], losses["External wakes"]) == pytest.approx((0, -taken))
    upwind, downwind = (row[1:] for row in table_of(results, "neighbour-wakes"))
    assert upwind == pytest.approx([taken, taken / 2 / FREE, 0, 0], abs=1e-4)
    assert downwind == pytest.approx([0, 0, given_up, given_up / FREE], abs=1e-4)


@pytest.mark.parametrize("kind", ["grid", "map", "own rsf"])
def test_on_terrain_a_neighbour_is_like_the_farm_s_own_turbines(tmp_path, kind):
    points = [*POINTS[1:], (EAST, NORTH + 500)]
    climates, factors, farm = [climate(*point) for point in points], None, neighbour(points[-1])
    wind = {"file": hill.wrg(tmp_path)}
    if kind == "map":
        wind = hill.mast_wind(wind["file"])
        factors = [
            hill.mean_speeds(one) / hill.mean_speeds(climate(*hill.MAST)) for one in climates
        ]
        climates = [climate(*hill.MAST)] * 4
    elif kind == "own rsf":
        climates[-1] = climates[-1] - [[0], [1], [0]]
        line = hill.line(*points[-1], values=climates[-1])
        farm["design"] = {"kind": "fixed", "file": hill.written(tmp_path, "old.rsf", [line])}
    given = on_hill(None, points[:-1], wind=wind, neighbours=[farm])
    design = results_from(given, tmp_path).designs[0]
    gross, net = hill.plain_energy(points, climates, factors)
    alone = hill.plain_energy(points[:-1], climates[:-1], factors and factors[:-1])[1]
    assert [turbine.net_mwh for turbine in design.turbines] == pytest.approx(net[:-1], 1e-3)
    (effect,) = design.neighbours
    assert effect.takes_mwh == pytest.approx(alone.sum() - net[:-1].sum(), 0.02)
    assert effect.own_mwh == pytest.approx(gross[-1], 1e-3)
    assert effect.loses_mwh == pytest.approx(gross[-1] - net[-1], 0.02)


def test_off_the_grid_a_neighbour_has_the_nearest_node_s_wind(tmp_path):
    given = on_hill(hill.wrg(tmp_path), neighbours=[neighbour((EAST - 700, NORTH + 510))])
    gross = hill.plain_energy([(0, 0)], [climate(EAST, NORTH + 500)])[0]
    assert results_from(given, tmp_path).designs[0].neighbours[0].own_mwh == pytest.approx(
        gross[0], 1e-3
    )


def test_a_lattice_as_a_neighbour():
    study = study_from(small(wind=WEST, wake=JENSEN, neighbours=[neighbour(design=LATTICE)]))
    assert windstudy.Evaluator(study).aep([0], [0]) == pytest.approx([behind(700)])
    model = EnergyModel(study, scenarios(study))
    lone = model.lone_energy(np.array([0.0, 0, 300]), np.array([0.0, 1000, 2000]), 0, 100)
    assert lone[:, 0] == pytest.approx([behind(700), FREE, behind(1000)], 1e-4)
    x = np.linspace(0, 300, 1500)  # so many are interpolated
    assert model.lone_energy(x, 0 * x, 0, 100)[-1, 0] == pytest.approx(behind(1000), 1e-4)


def test_wake_models_and_possible_neighbours_multiply_the_scenarios():
    wakes = [JENSEN | {"probability": 0.8}, JENSEN | {"expansion": 0.04, "probability": 0.2}]
    given = small(wind=WEST, wake=wakes, neighbours=[neighbour((-600, 0), probability=0.6)])
    results = results_from(given)
    assert [s.probability for s in results.scenarios] == pytest.approx([0.48, 0.32, 0.12, 0.08])
    assert results.scenarios[3].name == "jensen 0.04, Old farm not built"
    wide, narrow = behind(600), behind(600, 0.04)
    assert results.designs[0].by_scenario.net_mwh == pytest.approx([wide, FREE, narrow, FREE])
    by_model = [row[3] for row in table_of(results, "wake-models")]
    assert by_model == pytest.approx([0.6 * wide + 0.4 * FREE, 0.6 * narrow + 0.4 * FREE])
    ((_, *risk),) = table_of(results, "neighbour-risks")
    assert risk == pytest.approx([0.6, 0.8 * wide + 0.2 * narrow, FREE])


def test_the_worth_of_knowing_a_neighbour_s_plans():
    """Of two cells, each lies behind a neighbour: one far and certain, one near and possible."""
    farms = [neighbour((-1500, 500), name="Far"), neighbour((0, 1500), probability=0.5)]
    results = results_from(
        small(
            site={"boundary": {"rectangle": [0, 0, 1000, 2000]}},
            wind=WEST,
            wake=JENSEN,
            neighbours=farms,
            design={"kind": "grid", "cells": [1, 2], "count": 1},
        )
    )
    assert results.decisions[0].value == pytest.approx(behind(2000))
    worth = (FREE - behind(2000)) / 2
    assert results.comparisons[0].neighbour_information == {"Old farm": pytest.approx(worth)}
    (risks,) = [chapter for chapter in document_of(results).chapters if chapter.key == "risks"]
    assert any("Knowing the plans for" in str(block) for block in risks.blocks)


@pytest.mark.parametrize(("across", "survives"), [(140, False), (600, True)])
def test_a_gain_that_another_model_denies_draws_a_warning(across, survives):
    """At 500 m Jensen's wake ends 137.5 m from its axis. A Gaussian one has no edge."""
    given = small(
        site={"boundary": {"rectangle": [0, 0, 9000, 1000]}},
        wind=WEST,
        wake=JENSEN,
        design={"kind": "free", "count": 2, "min_spacing": "2 D"},
        references=[{"name": "Client's", "design": fixed((0, 0), (9000, 700))}],
        optimizer={"effort": 0.01},
    )
    layout = Layout(
        np.array([0.0, 500]), np.array([0.0, across]), np.zeros(2, int), np.full(2, 100.0)
    )
    results = conclude(study_from(given), [layout])
    said = [text for text in results.warnings if "does not survive" in text]
    assert [model.name for model in results.designs[0].wake_models] == [
        "jensen 0.075",
        "frandsen",
        "gaussian",
    ]
    assert len(said) == (not survives)


def test_a_neighbour_s_mistakes():
    for farms, words in (
        ([neighbour((500_000, 0))], "nowhere near the site"),
        ([neighbour(design=LATTICE | {"centre_x": 500_000})], "nowhere near the site"),
        ([neighbour((900, 0))] * 2, "two neighbours are named"),
        ([neighbour((900, 0), turbine=T | {"hub_height": None})], "hub"),
    ):
        assert words in mistakes_in(small(neighbours=farms))[0].message


def test_an_export_limit_caps_each_wind_condition():
    """From a separate implementation: ten unwaked V80, Weibull 8 and 2, 16 MW."""
    results = results_from(
        small(
            hours_per_year=None,
            wind={"weibull": {"scale": 8, "shape": 2}},
            turbines=[{"use": "vestas-v80-2.0", "hub_height": 70, "price": 1e6}],
            wake={"model": "none"},
            economics={"discount_rate": 0.06, "energy_price": 50, "export_limit": "16 MW"},
            design=fixed(*((500 * n, 0) for n in range(10))),
        )
    )
    figures = results.designs[0].expected
    assert (figures.gross_mwh, figures.net_mwh) == pytest.approx((58_165, 54_154), 2e-4)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("model", ["jensen", "niayifar"])
def test_terrain_and_a_neighbour_of_another_type_against_pywake(tmp_path, model):
    pytest.importorskip("py_wake", reason="PyWake is a peer, from benchmarks/requirements.txt")
    from tests.farm.pywake_terrain import pywake_energy

    large = T | {"name": "L", "diameter": 130, "hub_height": 120}
    others = [(EAST + 20, NORTH + 150), (EAST + 60, NORTH + 850)]
    wind = {"file": hill.wrg(tmp_path), "turbulence": 0.08}
    farms = [neighbour(*others, turbine=large)]
    given = on_hill(None, wind=wind, site={"shear_exponent": 0.2}, neighbours=farms)
    design = results_from(given | {"wake": {"model": model}}, tmp_path).designs[0]
    climates = [climate(*point) for point in POINTS]
    climates += [climate(*point) * [[1], [1.2**0.2], [1]] for point in others]
    net = pywake_energy([*POINTS, *others], climates, [T] * 4 + [large] * 2, model, 0.08)
    assert [turbine.net_mwh for turbine in design.turbines] == pytest.approx(net[:4], 1e-3)
    (effect,) = design.neighbours
    assert effect.own_mwh - effect.loses_mwh == pytest.approx(net[4:].sum(), 1e-3)
