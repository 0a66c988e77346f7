"""What searches are given of each constraint equals the final check. All values are derived."""

import sys
from pathlib import Path

import numpy as np
import pytest
import shapely

from tests.made_permits import (
    LARGE,
    RATED,
    WESTERLY,
    constraint,
    hill,
    homes,
    layout,
    neighbour,
    permitted,
    problem_of,
    scattered,
)
from windstudy.constraints import allowed_area, allows, assessment, constraints_of, limits_of
from windstudy.constraints.base import Cap
from windstudy.constraints.dwellings import Flicker, Noise
from windstudy.constraints.siting import ellipse_of
from windstudy.constraints.surroundings import spacing_direction
from windstudy.constraints.turbulence import Turbulence
from windstudy.farm.layout import Layout

BOUNDARY = [
    {"rectangle": [0, 0, 800, 1500]},
    {"rectangle": [800, 0, 1500, 900]},
    {"circle": {"centre": [1250, 1250], "radius": 240}},
]
EXCLUSIONS = [
    {"circle": {"centre": [400, 400], "radius": 90}},
    {"line": [[0, 1200], [700, 1000]], "setback": 20},
]


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    elevation = hill(folder, lambda x, y: 40 * np.sin(x / 300) + y / 50)
    site = homes((-500, 700), (2100, 900), (700, 2000), (9000, 0), elevation=elevation)
    site |= {"boundary": BOUNDARY, "exclusions": EXCLUSIONS}
    site["dwellings"][1]["noise_limit"] = 41
    by_sector = {"scale": np.linspace(6, 10, 12).tolist(), "shape": 2}
    given = permitted(
        site=site,
        wind={**WESTERLY, "weibull": by_sector},
        turbines=[{**RATED, "hub_height": [60, 100]}, {**LARGE, "turbulence_class": "A+"}],
        neighbours=[neighbour((1700, 100), (-400, -300))],
        design={
            "kind": "free",
            "count": 3,
            "one_type": True,
            "min_spacing": {"along": "5 D", "across": 300},
        },
        constraints={
            "noise": {"limit": 42, "ground": 0.7},
            "flicker": {"hours": 40, "minutes": 50},
            "turbulence": {"wohler": 8, "allowance": 0.03},
            "oversail": False,
            "max_slope": 0.12,
        },
    )
    return problem_of(given, folder)


def lone_loads(limit, farm):
    places = zip(farm.x[:, None], farm.y[:, None], farm.types, farm.hub_heights, strict=True)
    return sum(limit.loads(*place)[0] for place in places)


def test_each_is_missed_in_a_search_just_where_the_final_check_fails(problem):
    layouts = [scattered(problem, 1 + seed % 3, seed, width=1500) for seed in range(45)]
    layouts = [each for each in layouts if problem.ground.allows(each.x, each.y).all()]
    layouts += [
        layout((1400, 200)),
        layout((50, 650), (50, 750), (60, 550), (60, 850)),
        layout((100, 700), (100, 1400)),
        layout((700, 100), (700, 250)),
    ]
    outcomes = problem.appraiser.outcomes(layouts)
    for limit in (each for each in problem.constraints if not each.by_construction):
        met = [
            all(check.met for check in limit.checks(one, outcomes.take([at])))
            for at, one in enumerate(layouts)
        ]
        assert (limit.excess(layouts, outcomes) == 0).tolist() == met, limit.name
        assert len(set(met)) == 2, limit.name


def test_noise_loads_add_up_to_the_level(problem):
    noise, farm = constraint(problem, Noise), scattered(problem, 6, seed=1)
    around, nobody = noise.around, Layout(*np.empty((2, 0)), np.empty(0, np.int64), np.empty(0))
    total, others = (
        10 ** (assessment.noise_levels(around, each, around.x, around.y) / 10)
        for each in (farm, nobody)
    )
    shares = (total - others) / (10 ** (around.noise_limits / 10) - others)
    assert noise.usage(farm) == pytest.approx(shares, rel=1e-8)
    assert lone_loads(noise, farm) == pytest.approx(shares, rel=1e-8)


def test_flicker_is_counted_alike_and_its_loads_bound_it(problem):
    flicker, farm = constraint(problem, Flicker), scattered(problem, 12, seed=2)
    hours, minutes = assessment.flicker_times(flicker.around, farm)
    usage = flicker.usage(farm).reshape(3, -1)  # the fourth dwelling is out of reach
    assert hours[:3].all()
    assert 40 * usage[:, 0] == pytest.approx(hours[:3])
    assert 50 * usage[:, 1:].max(axis=1) == pytest.approx(minutes[:3])
    assert (lone_loads(flicker, farm) >= usage.ravel() - 1e-12).all()


def test_turbulence_is_the_same_and_its_pairs_bound_it(problem):
    turbulence, farm = constraint(problem, Turbulence), scattered(problem, 12, seed=3)
    ratios = assessment.turbulence_ratios(turbulence.around, farm) / 1.03
    assert turbulence.excess([farm], None) == pytest.approx(
        (ratios - 1).clip(min=0).sum(), rel=1e-6
    )
    ambient = (0.12 / 1.03 / np.where(farm.types, 0.18, 0.16)) ** 8
    usage = turbulence.usage(farm)
    assert usage == pytest.approx((ratios**8 - ambient) / (1 - ambient), rel=1e-6)
    variants = np.searchsorted([60, 100, 120], farm.hub_heights)
    for i, variant in enumerate(variants):
        loads = turbulence.base_loads(farm.x[[i]], farm.y[[i]], variant) + sum(
            turbulence.pair_loads(farm.x[[j]] - farm.x[i], farm.y[[j]] - farm.y[i], other, variant)
            for j, other in enumerate(variants)
            if j != i
        )
        assert usage[i] - 1e-9 <= loads.max() <= 2 * usage[i]


@pytest.mark.parametrize("kind", [0, 1])
def test_the_allowed_area_is_all_allowed_and_leaves_little_out(problem, kind):
    x, y = np.random.default_rng(kind).uniform(0, 1500, (2, 3000))
    allowed = allows(problem.constraints, problem.ground, x, y, kind)
    area = allowed_area(problem.constraints, problem.ground, kind)
    inside = shapely.contains_xy(area, x, y)
    assert allowed[inside].all()
    assert inside.sum() > 0.85 * allowed.sum()
    sited = [each for each in problem.constraints if each.barred(kind) is not None]
    for east, north in shapely.get_coordinates(area)[::25]:
        lone = Layout(np.array([east]), np.array([north]), np.array([kind]), np.array([100.0]))
        assert all(limit.met for limit in limits_of(sited, lone, None))


def test_a_rotor_may_span_two_parcels_and_touch_the_edge(problem):
    (oversail,) = (each for each in problem.constraints if each.name == "Oversail")
    x, y = np.array([(800, 450), (50, 700), (49.9, 700), (540, 400), (539.9, 400)]).T
    assert oversail.allows(x, y, 0).tolist() == [True, True, False, True, False]
    met = [all(c.met for c in oversail.checks(layout(p), None)) for p in zip(x, y, strict=True)]
    assert met == [True, True, False, True, False]


def test_the_ellipse_lies_along_the_commonest_wind(problem):
    assert spacing_direction(problem.study) == 240
    bearings = np.radians([240, 60, 150, 195])
    needed = ellipse_of(problem.study).shortfall(np.sin(bearings), np.cos(bearings), 0, 1) + 1
    assert needed == pytest.approx([650, 650, 300, (2 / (650**-2 + 300**-2)) ** 0.5])


def functions_run_by(work):
    """Those of the constraints' package, as (module, name)."""
    seen, folder = set(), str(Path(assessment.__file__).parent)

    def note(frame, event, argument):
        if frame.f_code.co_filename.startswith(folder):
            seen.add((Path(frame.f_code.co_filename).stem, frame.f_code.co_qualname))

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        work()
    finally:
        sys.setprofile(before)
    return seen


def test_the_final_check_and_the_searches_share_only_their_inputs(problem):
    farm = scattered(problem, 9, seed=4)
    checking, steering = (
        [each for each in constraints_of(problem.appraiser) if not isinstance(each, Cap)]
        for _ in range(2)  # each side has its own, so that no cache hides a call
    )

    def steer():
        for each in steering:
            each.allows(farm.x, farm.y, 0), each.barred(0)
            each.loads(farm.x, farm.y, 0, 100.0), each.usage(farm)
            if not each.by_construction:
                each.excess([farm], None)

    checked = functions_run_by(lambda: limits_of(checking, farm, None))
    steered = functions_run_by(steer)
    assert {"assessment", "clearances"} <= {module for module, _ in checked}
    assert not {"assessment", "clearances"} & {module for module, _ in steered}
    shared = {name for module, name in checked & steered if module != "surroundings"}
    assert shared == {"SiteConstraint.around", "Slope._most"}
