"""The surrogate that ranks large lattices, and `clip: best`, beside the exact model."""

import itertools

import numpy as np
import pytest

import windstudy
from tests.made_offshore import WESTERLY, at_sea, lattice
from tests.search.test_lattice import ANY_WAY, energy_study, searched
from tests.support import T, results_from, study_from
from windstudy.analysis import lattice_scans
from windstudy.decision.goal import goals_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.farm.turning import TurningModel
from windstudy.search.optimizers import lattice_ranking, method_for, optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, Stopped
from windstudy.search.spaces.lattice import crowding_of, fixed_layout

SEA = {"rose": [4, 4, 5, 6, 6, 6, 8, 13, 19, 15, 9, 5], "weibull": {"scale": 10, "shape": 2.2}}
SEA |= {"turbulence": 0.06, "resolution": {"speed": 2}}
SPACINGS = {"from": 400, "to": 900}
LEASE = {"boundary": {"polygon": [[0, 0], [3000, 200], [3300, 2000], [600, 2400]]}}
TWELVE = {"boundary": {"rectangle": [0, 0, 1200, 800]}}
GRID = lattice(rows=None, per_row=None, spacing=400, row_spacing=400, centre_x=400, centre_y=400)
NEIGHBOUR = {
    "name": "West",
    "probability": 0.6,
    "turbine": T,
    "design": lattice(rows=2, per_row=2, centre_x=-700, centre_y=100),
}


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(lattice_ranking, "SLOW", 0.0)


def lease(count=20, **keys):
    design = lattice(rows=None, per_row=None, spacing=SPACINGS, row_spacing=SPACINGS, **ANY_WAY)
    return energy_study(design | {"clip": True, "count": {"to": count}}, LEASE, SEA, **keys)


def by_brute_force(given, counts):
    """The best score of any subset of the lattice's positions."""
    everywhere = {key: value for key, value in given["design"].items() if key != "budget"}
    study = study_from(given | {"design": everywhere | {"clip": True, "count": {"from": 1}}})
    every, problem = fixed_layout(study, study.design), Problem(Appraiser(study_from(given)))
    subsets = (list(s) for n in counts for s in itertools.combinations(range(len(every)), n))
    layouts = [Layout(*(one[s] for one in every.turbines), every.lattice) for s in subsets]
    return Scorer(problem, goals_of(study)[0]).scores(layouts).max()


@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize("rows", [3, 4])
def test_a_mirrored_table_is_the_lattices_own(rows, staggered):
    design = lattice(rows=rows, spacing=420, orientation=20, angle=113, staggered=staggered)
    study = study_from(energy_study(design, wind=WESTERLY | {"resolution": {"direction": 0.25}}))
    layout, plain = fixed_layout(study, study.design), Appraiser(study)
    turned = plain.with_energy(TurningModel).energy.energy([layout])
    assert turned.net == pytest.approx(plain.energy.energy([layout]).net, rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"wake": {"model": "jensen"}},
        pytest.param({"wake": {"model": "turbopark"}}, marks=pytest.mark.slow),
        pytest.param(
            {"wake": [{"model": m, "probability": 0.5} for m in ("niayifar", "jensen")]},
            marks=pytest.mark.slow,
        ),
        {"neighbours": [NEIGHBOUR]},
        {"economics": {"export_limit": "25 MW"}},
    ],
)
def test_the_quick_route_is_within_a_fiftieth_of_a_percent_of_the_exact_one(keys, quick):
    turns, angles = {"from": 0, "to": 170, "step": 10}, [60, 75, 90, 105]
    design = lattice(rows=[3, 5], per_row=[3, 5], count=15, orientation=turns, angle=angles)
    given = energy_study(design | {"centre_x": 2000, "centre_y": 900}, wind=SEA, **keys)
    exact = searched(given | {"optimizer": {"method": "exhaustive"}})
    found = searched(given | {"optimizer": {"evaluations": 100}}, effort=0.2)
    assert method_for(found.problem) == "lattice_search"
    assert found.best_score == pytest.approx(exact.best_score, rel=2e-4)


@pytest.mark.slow
def test_the_search_of_a_lease_is_as_good_on_the_surrogate_and_needs_its_work(monkeypatch):
    def best(effort):
        return max(searched(lease(), seed, effort=effort).best_score for seed in (1, 2))

    exact, lazy = best(0.5), best(0.005)
    monkeypatch.setattr(lattice_ranking, "SLOW", 0.0)
    assert best(0.5) > exact * (1 - 2e-4)
    assert lazy < exact * (1 - 1e-3)


def test_the_search_finds_a_narrow_optimum():
    """Derived: 25 turbines at 500 m fit this square, turned by 30°, only along its sides. Cut to a
    hundredth of its work, the search places fewer."""
    corners = 2100 * np.array([0, 1, 1 + 1j, 1j]) * np.exp(1j * np.radians(30))
    site = {"boundary": {"polygon": np.column_stack([corners.real, corners.imag]).tolist()}}
    design = lattice(rows=None, per_row=None, clip=True, orientation={"from": 0, "to": 90})
    design |= {"angle": {"from": 80, "to": 100}, "spacing": {"from": 500, "to": 700}}
    given = energy_study(design, site, wake={"model": "none"}, wind={"speed": 8})
    assert len(searched(given, effort=1).best) == 25
    assert len(searched(given, effort=0.01).best) < 25


def test_the_engine_takes_over_where_the_surrogate_misleads(quick, monkeypatch):
    gave_way = []
    monkeypatch.setattr(lattice_ranking, "TOLERANCE", 0.0)
    give_way = lattice_ranking.Ranking.give_way
    monkeypatch.setattr(
        lattice_ranking.Ranking, "give_way", lambda self: gave_way.append(give_way(self))
    )
    scorer = searched(lease(9, optimizer={"population": 20}))
    assert gave_way
    assert scorer.best_score == scorer.scores([scorer.best])[0]


def test_a_few_directions_are_never_ranked_by_the_surrogate(quick):
    wind = {"speed": 8, "rose": {"W": 1}, "sector_spread": "centres"}
    problem = Problem(Appraiser(study_from(energy_study(lattice(**ANY_WAY), wind=wind))))
    assert not lattice_ranking.pace_of(problem).is_quick


def test_a_search_on_the_surrogate_reports_progress_and_keeps_its_best_when_stopped(quick):
    problem = Problem(Appraiser(study_from(lease(9))))
    scorer = Scorer(problem, goals_of(problem.study)[0], should_stop=lambda: scorer.share_done > 0)
    with pytest.raises(Stopped):
        optimizer("lattice_search").search(problem, scorer, np.random.default_rng(1), [])
    assert 0 < scorer.share_done < 0.1
    assert scorer.best_score == pytest.approx(scorer.estimate, rel=0.02)


def test_a_stepped_space_that_is_slow_to_try_in_full_is_searched():
    steps = {"angle": {"from": 45, "to": 135, "step": 1}, "spacing": [500, 600, 700, 800]}
    for size, method in ((3, "lattice_exhaustive"), (25, "lattice_search")):
        design = lattice(rows=size, per_row=size, **steps)
        given = energy_study(design, wind=SEA, wake={"model": "turbopark"})
        assert method_for(Problem(Appraiser(study_from(given)))) == method


def test_a_slow_scan_takes_fewer_angles():
    problem = Problem(Appraiser(study_from(energy_study(lattice(), wind=SEA))))
    assert lattice_scans.scan_angles(problem, 9) == list(range(45, 136))
    assert lattice_scans.scan_angles(problem, 2000) == list(range(45, 136, 5))


def test_a_rose_on_its_centre_lines_is_scanned_beside_a_smooth_one():
    given = energy_study(lattice(rows=2), wind=WESTERLY | {"sector_spread": "centres"})
    results = results_from(given)
    own, smooth, _ = results.offshore.scans
    assert own.net_mwh[90][45] == pytest.approx(results.decisions[0].value, abs=0.1)
    finely = WESTERLY | {"sector_spread": "smooth", "resolution": {"direction": 0.25}}
    study = study_from(given | {"wind": finely})
    derived = Appraiser(study).energy.energy([fixed_layout(study, study.design)]).net[0, 0]
    assert smooth.net_mwh[90][45] == pytest.approx(derived, rel=1e-4)


@pytest.mark.parametrize("keys", [{"wake": {"model": "none"}}, {"neighbours": [NEIGHBOUR]}])
def test_there_is_no_scan_without_wakes_or_beside_a_neighbour(keys):
    design = lattice(rows=2, centre_x=2000, centre_y=0)
    assert results_from(energy_study(design, **keys)).offshore.scans == ()


@pytest.mark.parametrize(("orientation", "fits"), [(90, True), (0, False)])
def test_rows_may_be_close_across_an_ellipse(orientation, fits):
    """Derived: 500 m along a row and 300 m between rows, in an ellipse that points west."""
    spacing = {"along": 500, "across": 300, "direction": 270}
    design = lattice(row_spacing=300, orientation=orientation, min_spacing=spacing)
    problem = Problem(Appraiser(study_from(at_sea(design=design))))
    ellipse = next(c.ellipse for c in problem.constraints if hasattr(c, "ellipse"))
    shape = fixed_layout(problem.study, problem.study.design).lattice
    assert (crowding_of(shape, ellipse, 0) == 0) == fits


def test_clipping_drops_the_rotors_that_would_oversail():
    """Derived: of 4 × 3 positions, two are off the edge."""
    given = at_sea(TWELVE, design=GRID | {"clip": True}, constraints={"oversail": False})
    study = study_from(given)
    assert len(fixed_layout(study, study.design)) == 2


BEST_CASES = {
    "energy": ({"count": 5}, {"criterion": {"objective": "aep"}}),
    "neighbour": ({"count": 5}, {"neighbours": [NEIGHBOUR]}),
    "number": ({"count": {"from": 3, "to": 9}}, {"economics": {"energy_price": 17.5}}),
    "lcoe": (
        {"count": {"from": 3, "to": 9}},
        {"criterion": {"objective": "lcoe"}, "economics": {"other_investment": {"grid": 1e6}}},
    ),
    "budget": (
        {"count": {"from": 3, "to": 6}, "budget": 10.5e6},
        {
            "site": {"soft_ground": {"rectangle": [500, -10, 1300, 900], "surcharge": "200%"}},
            "turbines": [T | {"price": 1.8e6, "foundation_price": 2e5}],
        },
    ),
    "noise": (
        {"count": 5},
        {
            "site": {"dwellings": [{"name": "Mill", "point": [-400, -200]}]},
            "turbines": [T | {"price": 2e6, "sound_power": 105}],
            "constraints": {"noise": {"limit": 38}},
        },
    ),
}


@pytest.mark.parametrize("case", BEST_CASES)
def test_the_best_positions_are_those_that_brute_force_finds(case):
    design, keys = BEST_CASES[case]
    keys = keys | {"site": TWELVE | keys.get("site", {})}
    wind = WESTERLY | {"resolution": {"direction": 5, "speed": 2}}
    given = at_sea(design=GRID | {"clip": "best"} | design, wind=wind, **keys)
    found = searched(given)  # with too little effort to try them all
    count = found.problem.study.design.count
    derived = by_brute_force(given, range(count.low, count.high + 1))
    assert np.isfinite(derived)
    assert found.best_score == pytest.approx(derived, rel=1e-9)


@pytest.mark.parametrize("method", ["auto", "exhaustive"])
def test_a_design_and_a_reference_keep_the_best_positions_and_claim_no_proof(method):
    best, central = (GRID | {"clip": clip, "count": 10} for clip in ("best", True))
    references = [{"name": "Best", "design": best}, {"name": "Central", "design": central}]
    given = energy_study(best, TWELVE, optimizer={"method": method, "effort": 0.2})
    results = results_from(given | {"references": references})
    energy = {one.reference: one.expected.net_mwh for one in results.designs}
    derived = by_brute_force(given, [10])
    assert (results.decisions[0].value, energy["Best"]) == pytest.approx((derived, derived))
    assert energy["Central"] < 0.999 * derived
    assert not results.optimization.exact


def test_the_surrogate_chooses_positions_as_well_as_the_engine(monkeypatch):
    given = energy_study(GRID | {"clip": "best", "count": 16}, LEASE, SEA)
    exact = searched(given, effort=0.3)
    monkeypatch.setattr(lattice_ranking, "SLOW", 0.0)
    found = searched(given, effort=0.3)
    assert found.best_score > exact.best_score * (1 - 2e-4)
    evaluator = windstudy.Evaluator(found.problem.study)
    assert evaluator.aep(found.best.x, found.best.y)[0] == pytest.approx(found.best_score)
