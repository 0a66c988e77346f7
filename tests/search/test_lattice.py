import itertools

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

import windstudy
from tests.made_offshore import WESTERLY, at_sea, lattice
from tests.support import T, mistakes_in, results_from, study_from
from windstudy import constraints
from windstudy.constraints.base import Cap
from windstudy.decision.goal import goals_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.lattice import Parallelogram
from windstudy.farm.turning import RollingModel, TurningModel
from windstudy.search.optimizers import method_for, optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, Stopped
from windstudy.search.spaces.lattice import fixed_layout
from windstudy.spec.lattice import Lattice

ANY_WAY = {"orientation": {"from": 0, "to": 180}, "angle": {"from": 45, "to": 135}}
L_SHAPE = [[0, 0], [4000, 0], [4000, 1500], [1500, 1500], [1500, 4000], [0, 4000]]
BOX = {"rectangle": [0, 0, 4000, 2000]}
FILL = lattice(rows=None, per_row=None, clip=True)


def searched(given, seed=1, **options):
    """One restart of the study's optimizer."""
    problem = Problem(Appraiser(study_from(given)))
    scorer = Scorer(problem, goals_of(problem.study)[0], **{"effort": 0.1} | options)
    optimizer(method_for(problem)).search(problem, scorer, np.random.default_rng(seed), [])
    return scorer


def energy_study(design, site=None, wind=WESTERLY, **keys):
    return at_sea(site, design=design, wind=wind, criterion={"objective": "aep"}, **keys)


def layout_of(design, site=None):
    study = study_from(at_sea(site, design=design))
    return fixed_layout(study, study.design)


def test_a_lattice_survives_being_saved():
    given = lattice(rows={"from": 2, "to": 6}, per_row=[3, 7], spacing={"from": "5 D", "to": "9 D"})
    design = Lattice.model_validate(given | {"angle": {"from": 60, "to": 90, "step": 15}})
    assert design.angle.values == (60, 75, 90)
    assert Lattice.model_validate(design.model_dump(mode="json")) == design


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"spacing": 7}, "less than `min_spacing`"),
        ({"rows": 2.5}, "whole numbers"),
        ({"rows": {"to": 5}}, "no start"),
        ({"angle": 180}, "outside the range"),
        ({"spacing": {"from": 400, "to": "9 D"}}, "mixed"),
        ({"orientation": {"from": 350, "to": 10}}, "backwards"),
        ({"count": 10}, "never gives a count"),
        ({"rows": None}, "`rows` is missing"),
        ({"rows": None, "clip": True}, "no boundary"),
        ({"type": "U"}, "no turbine is named"),
        ({"hub_height": 90}, "hub height of 90"),
    ],
)
def test_mistakes(keys, words):
    (mistake,) = mistakes_in(at_sea(design=lattice(**keys)))
    assert words in mistake.message


def test_exhaustive_needs_steps_and_a_reference_needs_values():
    study = at_sea(design=lattice(angle={"from": 60, "to": 90}))
    assert "step" in mistakes_in(study | {"optimizer": {"method": "exhaustive"}})[0].fix
    reference = {"name": "R", "design": study["design"]}
    assert "leaves a choice" in mistakes_in(study | {"references": [reference]})[0].message


def test_a_lattice_with_no_centre_finds_a_place_in_an_l_shaped_site():
    layout = layout_of(lattice(), {"boundary": {"polygon": L_SHAPE}})
    assert shapely.intersects_xy(shapely.Polygon(L_SHAPE).buffer(1e-3), layout.x, layout.y).all()


def test_towers_on_the_boundary_are_inside_it():
    """Derived: 9 × 5 positions at 500 m, of which the exclusion takes the middle one."""
    site = {"boundary": BOX, "exclusions": {"circle": {"centre": [2000, 1000], "radius": 100}}}
    assert len(layout_of(FILL, site)) == 44
    capped = layout_of(FILL | {"capacity": "9 MW"}, site)
    assert np.hypot(capped.x - 2000, capped.y - 1000) == pytest.approx([500] * 4)


@pytest.mark.parametrize(
    ("site", "derived"),
    [
        ({"boundary": BOX, "depth": [BOX | {"depth": 20}]}, 9 * 5),
        ({"boundary": {"circle": {"centre": [0, 0], "radius": 2500}}}, 81),  # Gauss's count
        ({"boundary": BOX, "exclusions": {"point": [2000, 1000], "setback": 500}}, 9 * 5 - 1),
    ],
)
def test_towers_on_an_arc_or_on_the_edge_of_a_depth_zone_are_kept(site, derived):
    assert len(layout_of(FILL, site)) == derived


@pytest.mark.parametrize("origin", [(0, 0), (424_000, 6_150_000)])
@pytest.mark.parametrize("row_given", [False, True])
def test_a_lattice_finds_the_only_place_where_it_fits(origin, row_given):
    """Derived: a comb whose teeth are 10 m wide, and evenly spaced only at 5130 to 6130 m."""
    teeth = [0, 730, 1900, 2650, 3800, 5130, 5630, 6130, 7000, 9000]
    areas = [np.add([x, 0, x + 10, 1000], origin * 2).tolist() for x in teeth]
    design = lattice(centre_y=origin[1] + 500 if row_given else None)
    layout = layout_of(design, {"boundary": [{"rectangle": area} for area in areas]})
    assert np.unique(layout.x - origin[0]) == pytest.approx([5130, 5630, 6130], abs=1e-6)
    assert np.unique(layout.y - origin[1]) == pytest.approx([0, 500, 1000], abs=1e-6)


@pytest.mark.parametrize(
    ("site", "method"),
    [({}, "lattice_exhaustive"), ({"soft_ground": BOX | {"surcharge": 0.2}}, "lattice_search")],
)
def test_the_centre_is_searched_only_where_it_changes_the_cost(site, method):
    study = at_sea({"boundary": BOX} | site, design=lattice(orientation=[0, 30]))
    assert method_for(Problem(Appraiser(study_from(study)))) == method


@pytest.mark.parametrize("method", ["auto", "exhaustive"])
def test_a_clipped_lattice_is_cut_to_its_budget(method):
    """Derived: 21 M buys ten turbines."""
    design = FILL | {"centre_x": 2000, "centre_y": 1000, "budget": "21 M"}
    settings = {"method": method, "effort": 0.1, "restarts": 1}
    results = results_from(at_sea({"boundary": BOX}, design=design, optimizer=settings))
    assert len(results.designs[results.decisions[0].design].turbines) == 10


@pytest.mark.parametrize("method", ["auto", "evolutionary", "exhaustive"])
def test_a_budget_buys_more_turbines_at_a_lower_investment_factor(method):
    """Derived: 21 M over 80 % of 2 M is 13.1."""
    design = FILL | {"centre_x": 2000, "centre_y": 1000, "budget": "21 M"}
    given = energy_study(design, {"boundary": BOX}, economics={"investment_factor": 0.8})
    assert len(searched(given | {"optimizer": {"method": method}}).best) == 13


class Cubes(Cap):
    """Far from proportional to the count, and known to a search by its excess alone."""

    name, most = "Cubes", 400

    def amounts(self, designs, outcomes):
        return self.counts(designs).sum(axis=1) ** 3.0


@pytest.mark.parametrize("method", ["auto", "evolutionary", "exhaustive"])
def test_a_clipped_lattice_is_cut_to_any_constraint(method, monkeypatch):
    """Derived: 7³ is 343, and 8³ is 512."""
    monkeypatch.setattr(constraints, "CONSTRAINTS", [*constraints.CONSTRAINTS, Cubes])
    design = FILL | {"centre_x": 2000, "centre_y": 1000, "angle": [80, 90]}
    given = energy_study(design, {"boundary": BOX}, optimizer={"method": method})
    assert len(searched(given).best) == 7


def test_a_restart_reports_the_exact_value_of_its_lattice():
    """The search itself runs on a cheaper model, which is a little off between its directions."""
    design = lattice(per_row=4, spacing=420, orientation={"from": 10.2, "to": 10.8}, angle=71)
    settings = {"method": "evolutionary", "evaluations": 60, "restarts": 2}
    results = results_from(energy_study(design) | {"optimizer": settings})
    restarts = results.optimization.searches[0].restarts
    assert max(r.value for r in restarts) == pytest.approx(results.decisions[0].value, rel=1e-12)
    for restart in restarts:
        counts, values = zip(*restart.history, strict=True)
        assert (sorted(counts), sorted(values)) == (list(counts), list(values))


def test_a_lease_too_large_to_fill_draws_a_warning():
    site = {"boundary": {"rectangle": [0, 0, 30_000, 30_000]}}
    results = results_from(at_sea(site, design=FILL, wake={"model": "none"}))
    assert any("own limit of 2,000" in warning for warning in results.warnings)


def test_one_row_needs_no_room_between_rows():
    assert len(layout_of(lattice(rows=1, row_spacing=1))) == 3


@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize("orientation", [0, 37, 211.3])
def test_turning_the_table_agrees_with_turning_the_farm(staggered, orientation):
    design = lattice(per_row=4, spacing=420, orientation=orientation, angle=71, staggered=staggered)
    study = study_from(energy_study(design)).with_loaded(north=2.4)
    layout, plain = fixed_layout(study, study.design), Appraiser(study)
    rolled = plain.with_energy(RollingModel).energy.energy([layout], True)
    direct = plain.energy.energy([layout], True)
    assert rolled.wake_loss == pytest.approx(direct.wake_loss, rel=1e-7)
    assert rolled.mean_square == pytest.approx(direct.mean_square, rel=1e-7)
    finely = energy_study(design, wind=WESTERLY | {"resolution": {"direction": 0.25}})
    fine = Appraiser(study_from(finely).with_loaded(north=2.4)).energy.energy([layout])
    turned = plain.with_energy(TurningModel).energy.energy([layout])
    assert turned.net == pytest.approx(fine.net, rel=1e-4)


def test_exhaustive_finds_what_a_plain_loop_does():
    turns, angles = [10.5 * step for step in range(17)], [60, 90, 110]
    given = energy_study(
        lattice(rows=[2, 3], per_row=[2, 3], count=6, orientation=turns, angle=angles)
    )
    evaluator = windstudy.Evaluator(study_from(given))
    derived = max(
        evaluator.aep(*Parallelogram(0, 0, rows, 6 // rows, 500, 500, turn, angle).positions())[0]
        for rows, turn, angle in itertools.product((2, 3), turns, angles)
    )
    scorer = searched(given | {"optimizer": {"method": "exhaustive"}})
    assert scorer.best_score == pytest.approx(derived, rel=1e-9)


@pytest.mark.parametrize("seed", [1, 2])
def test_auto_is_at_least_as_good_as_evolutionary(seed):
    design = lattice(rows={"from": 2, "to": 4}, count={"to": 9}, **ANY_WAY)
    scores = [
        searched(energy_study(design, optimizer={"method": m, "population": 12}), seed).best_score
        for m in ("evolutionary", "auto")
    ]
    assert scores[1] >= scores[0] * (1 - 1e-4)  # the two are picked on finer directions


def test_a_search_does_not_slip_between_coarse_directions():
    def best(step):
        wind = WESTERLY | {"resolution": {"direction": step}}
        study = energy_study(lattice(**ANY_WAY), wind=wind, optimizer={"population": 20})
        return searched(study).best.lattice

    assert best(22.5) == best(1)


def test_a_lattice_that_slips_between_directions_draws_a_warning():
    wind = WESTERLY | {"resolution": {"direction": 22.5}}
    study = study_from(energy_study(lattice(rows=1, orientation=101.25, spacing=900), wind=wind))
    results = windstudy.run(study, jobs=1)
    assert results.designs[0].lattice.direction_gain > 0.01
    assert any("slip between" in warning for warning in results.warnings)


@pytest.mark.parametrize("clip", [False, True])
def test_every_limit_holds_in_a_tight_site(clip):
    spacing = {"from": "2 D", "to": "12 D"}
    size = None if clip else {"from": 1, "to": 6}
    design = lattice(rows=size, per_row=size, spacing=spacing, row_spacing=spacing, **ANY_WAY)
    design |= {"clip": clip, "min_spacing": "4 D", "count": {"from": 6}, "budget": "25 M"}
    site = {"boundary": {"polygon": L_SHAPE}, "exclusions": {"point": [700, 700], "setback": 400}}
    layout = searched(energy_study(design, site, optimizer={"population": 30})).best
    assert len(layout) == 12  # derived: all that the budget buys
    assert pdist(np.column_stack([layout.x, layout.y])).min() >= 400 - 1e-3
    assert shapely.intersects_xy(shapely.Polygon(L_SHAPE).buffer(1e-3), layout.x, layout.y).all()
    assert np.hypot(layout.x - 700, layout.y - 700).min() >= 400 - 1e-3


def test_the_search_chooses_a_type_and_height_for_the_whole_farm():
    study = energy_study(lattice(spacing="5 D"), {"shear_exponent": 0.1}, WESTERLY | {"height": 80})
    weak = {"speed": [4, 12, 25], "power": [0, 900, 900], "thrust": 0.8}
    study["turbines"] = [
        T | {"name": "Weak", "curve": weak, "price": 1e6},
        T | {"diameter": 120, "hub_height": [80, 110], "price": 1e6},
    ]
    layout = searched(study).best
    assert (set(layout.types), set(layout.hub_heights), layout.lattice.spacing) == ({1}, {110}, 600)


def test_wind_from_one_direction_is_searched_as_it_is():
    wind = {"speed": 8, "rose": {"W": 1}, "sector_spread": "centres"}
    study = energy_study(lattice(**ANY_WAY), wind=wind, optimizer={"population": 20})
    assert searched(study).best_score == pytest.approx(9 * 8760)  # derived: no wakes at all


def test_a_fixed_number_of_evaluations_is_kept_to():
    scorer = searched(energy_study(lattice(**ANY_WAY), optimizer={"population": 20}), allowance=130)
    assert 130 <= scorer.evaluations <= 135  # the finalists are scored once more


def test_a_stopped_search_keeps_its_best_so_far():
    problem = Problem(Appraiser(study_from(energy_study(lattice(**ANY_WAY)))))
    scorer = Scorer(problem, goals_of(problem.study)[0], should_stop=lambda: True)
    with pytest.raises(Stopped):
        optimizer("evolutionary").search(problem, scorer, np.random.default_rng(1), [])
    assert len(scorer.found(False).candidates[0]) == 9
