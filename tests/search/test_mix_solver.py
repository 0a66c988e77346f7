"""The mix searches on plain arrays. Expected values are derived by plain enumeration."""

import itertools

import numpy as np
import pytest

from windstudy.search.optimizers.mix.pointwise import Band
from windstudy.search.optimizers.mix.solver import Maximiser
from windstudy.search.spaces.mix import MixSpace


def catalogue(seed, types=5):
    """Costs, energies by scenario, a space with limits of every kind, and its mixes."""
    rng = np.random.default_rng(seed)
    cost = np.round(rng.uniform(2e6, 8e6, types), rng.choice([-6, -4, 2]))
    energy = cost[:, None] / 1e3 * rng.uniform(0.9, 1.1, (types, 4))
    lower = (rng.random(types) < 0.15).astype(int)
    upper = rng.integers(2, 9, types)
    fewest, most = rng.integers(1, 4), rng.integers(6, 20)
    budget = np.round(rng.uniform(20e6, 70e6), -6)
    box = np.array(list(itertools.product(*map(range, lower, upper + 1))))
    allowed = (box @ cost <= budget) & (fewest <= box.sum(1)) & (box.sum(1) <= most)
    return cost, energy, MixSpace.of(lower, upper, fewest, most).at_most(cost, budget), box[allowed]


def unlimited(types):
    return MixSpace.of(np.zeros(types, dtype=int), np.full(types, 2000), 1, 2000)


def best_linear(space, slopes, effort=1.0):
    search = Maximiser(space, lambda mixes: mixes @ slopes, 1, effort)
    search.by_milp(lambda point: (slopes, 0.0))
    return search.solution


@pytest.mark.parametrize("seed", range(10))
def test_a_list_holds_each_mix_once_and_so_do_the_parts_around_one(seed):
    _, _, space, mixes = catalogue(seed)
    assert sorted(space.listed(len(mixes)).tolist()) == mixes.tolist()
    assert space.listed(len(mixes) - 1) is None
    middle = len(mixes) // 2
    held = sum(part.holds(mixes) for part in space.without(mixes[middle]))
    assert held.tolist() == [index != middle for index in range(len(mixes))]


@pytest.mark.parametrize("seed", range(10))
def test_the_best_worst_case_equals_enumeration(seed):
    _, energy, space, mixes = catalogue(seed)

    def worst(counts):
        return np.min(counts @ energy, axis=1)

    search = Maximiser(space, worst, 1)
    search.by_milp(lambda point: (energy[:, np.argmin(point @ energy)], 0.0))
    assert search.solution.proven
    assert search.solution.ties.tolist() == [mixes[np.argmax(worst(mixes))].tolist()]


def test_a_bound_that_a_scored_mix_breaks_proves_nothing():
    _, energy, space, _ = catalogue(0)
    search = Maximiser(space, lambda mixes: mixes @ energy[:, 0], 1)
    search.by_milp(lambda point: (0.99 * energy[:, 0], 0.0))
    assert search.solution.bound == np.inf


@pytest.mark.parametrize("seed", range(6))
def test_the_efficient_mix_of_a_band_equals_enumeration(seed):
    cost, energy, space, mixes = catalogue(seed)
    energies, costs = mixes @ energy[:, 0], mixes @ cost + 1e6
    plan = np.quantile(energies, 0.7)
    least = plan * (0.9, 0.6, 0.999)[seed % 3]
    inside = (least <= energies) & (energies <= plan)
    e, c = energies[inside], costs[inside]
    expected = []
    if inside.any():
        c_0, c_min = plan * c.max() / e.max(), least * c.min() / e.min()
        distance = ((c - c_min) / (c_0 - c_min)) ** 2 + ((plan - e) / (plan - least)) ** 2
        expected = [mixes[inside][np.argmin(distance)].tolist()]
    band = Band(least, plan)
    searched = band.search(space, energy[:, 0], cost, 1e6)
    for best, narrow in (searched, band.among(mixes, energies, costs)):
        assert best.proven
        assert best.ties.tolist() == expected
        assert narrow == (inside.sum() in (1, 2))


def test_a_budget_is_kept_to_the_cent():
    cost, energy = np.array([4_000_000.10, 3_000_000.0]), np.array([5.0, 3.0])
    assert best_linear(unlimited(2).at_most(cost, 400_000_010), energy).ties.tolist() == [[100, 0]]
    short = best_linear(unlimited(2).at_most(cost, 400_000_009.99), energy)
    assert short.ties.tolist() == [[99, 1]]


def test_twelve_near_equal_types_match_dynamic_programming():
    rng = np.random.default_rng(3)
    steps = rng.integers(200, 1200, 12)  # prices in units of 10,000
    energy = steps * rng.uniform(9.999, 10.001, 12)
    table = np.zeros(40_001)
    for step, each in zip(steps, energy, strict=True):
        for start in range(step, len(table), step):
            block = table[start : start + step]
            np.maximum(block, table[start - step :][: len(block)] + each, out=block)
    best = best_linear(unlimited(12).at_most(steps * 1e4, 400e6), energy)
    assert best.proven
    assert best.value == pytest.approx(table[-1], rel=1e-9)


def test_a_search_cut_short_brackets_the_optimum():
    rng = np.random.default_rng(5)
    cost = rng.uniform(2e6, 12e6, 12)
    energy = cost / 1e3 * rng.uniform(0.9999, 1.0001, 12)
    space = unlimited(12).at_most(cost, 400e6)
    short, full = best_linear(space, energy, 0.001), best_linear(space, energy, 0.1)
    assert not short.proven
    assert short.value <= full.value <= short.bound


@pytest.mark.parametrize("seed", range(20))
def test_a_space_holds_at_least_its_least_size(seed):
    rng = np.random.default_rng(seed)
    lower, prices = rng.integers(0, 2, 3), rng.uniform(1, 3, 3)
    space = MixSpace.of(lower, lower + rng.integers(20, 60, 3), 1, 70).at_most(prices, 80)
    size = len(space.listed(1e6))
    assert size / 12 < space.least_size <= size
