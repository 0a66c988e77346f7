import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from tests.made_sites import EAST, NORTH, priced, problem_from
from windstudy.farm.layout import Layout
from windstudy.search.spaces.free import spaces_of
from windstudy.search.spaces.packing import Packer, settled
from windstudy.search.spaces.region import Spacing, region_of_area, region_of_cells

SPACING = Spacing(np.array([200.0]), np.array([200.0]), 0.0, 1.0, 200.0)


def settled_points(region, points):
    return settled(region, SPACING, np.vstack([points, 0 * points[0]]))[:2]


@pytest.fixture(scope="module")
def problem():
    return problem_from(priced())


@pytest.mark.parametrize("cells", [7, 96])
def test_settling_leaves_allowed_points_and_brings_the_rest_to_the_edge(problem, cells):
    """Derived: shapely says which points are allowed."""
    area = problem.ground.allowed
    points = np.random.default_rng(1).uniform(-600, 2600, (2, 20_000)) + np.c_[[EAST, NORTH]]
    moved = settled_points(region_of_area(area, cells), points)
    inside = shapely.contains_xy(area, *points)
    assert 0.05 < inside.mean() < 0.5
    assert np.array_equal((moved == points).all(axis=0), inside)
    assert problem.ground.allows(*moved).all()
    assert shapely.distance(area.boundary, shapely.points(*moved[:, ~inside])).max() < 1e-3


def test_on_a_grid_points_settle_at_the_centres_of_allowed_cells():
    """Derived: cells of 100 m by 50 m, of which the middle one in the south is barred."""
    region = region_of_cells(1000, 0, 100, 50, np.array([[True, False, True], [True, True, True]]))
    moved = settled_points(region, np.array([[1010, 1140, 9999], [10, 20, 9999]]))
    assert moved.T.tolist() == [[1050, 25], [1150, 75], [1250, 75]]


@pytest.mark.parametrize(
    ("area", "holds"),
    [
        (shapely.box(0, 0, 400, 400), 9),  # derived: three rows of three, with nothing to spare
        (shapely.box(0, 0, 290, 290), 5),  # derived: corners and centre need a side of 200·√2
        (shapely.Point(0, 0).buffer(201, quad_segs=64), 7),  # derived: a hexagon and its centre
    ],
)
def test_packing_finds_as_many_as_fit(area, holds):
    packer = Packer(region_of_area(area, 48), SPACING, 0, np.random.default_rng(1), lambda: None)
    points = packer.pack(holds)[:2]
    assert points.shape == (2, holds)
    assert pdist(points.T).min() > 200 - 1e-3
    assert shapely.intersects_xy(area, *points).all()


def test_the_larger_rotor_of_a_pair_sets_the_spacing(problem):
    """Derived: 3 D is 300 m for the small rotor and 390 m for the large one."""
    (space,) = spaces_of(problem)
    assert space.overlap(np.array([[0, 350], [0, 0], [0, 1]])) == 0
    assert space.overlap(np.array([[0, 350], [0, 0], [0, 2]])) == pytest.approx(40)


def test_a_layout_from_outside_the_space_is_no_start(problem):
    def pair(gap, height):
        x, y = EAST + np.array([50.0, 50 + gap]), NORTH + np.array([300.0, 300])
        return Layout(x, y, np.array([0, 0]), np.array([80.0, height]))

    (space,) = spaces_of(problem)
    assert space.layout(space.placed(pair(300, 100))).key() == pair(300, 100).key()
    assert space.placed(pair(299, 100)) is None
    assert space.placed(pair(300, 90)) is None
