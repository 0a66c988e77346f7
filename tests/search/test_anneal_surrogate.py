"""The annealer's tables against the exact model, from which every expected value is derived."""

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial.distance import pdist, squareform

from tests.made_sites import ECONOMICS, SMALL, WIND, priced, problem_from
from windstudy.decision.goal import goals_of
from windstudy.search.optimizers.anneal import terms
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate
from windstudy.search.optimizers.anneal.model import appraise
from windstudy.search.optimizers.anneal.starts import families
from windstudy.search.optimizers.anneal.surrogate import Surrogate
from windstudy.search.optimizers.anneal.walk import Schedule
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.free import spaces_of
from windstudy.spec.wake import MODELS

ENERGY = {"objective": "aep"}


def some_layouts(given, count=7):
    """An annealer, and starts valued both by its surrogate and by the scorer."""
    problem, rng = problem_from(given), np.random.default_rng(1)
    scorer, (space,) = Scorer(problem, goals_of(problem.study)[0]), spaces_of(problem)
    annealer = Annealer(Surrogate(scorer, space), scorer, rng)
    return annealer, annealer.scored(annealer.best_starts(families(20, 1, [], rng), count, count))


def wake_losses(given):
    """By the surrogate and exactly, in MWh."""
    annealer, starts = some_layouts(given)
    appraiser, worths = annealer.scorer.problem.appraiser, annealer.model.values.worths
    exact = appraiser.outcomes([annealer.space.layout(start.placed) for start in starts])
    unwaked = np.array([worths[start.placed[2].astype(int)].sum() for start in starts])
    lost = (1 - [start.value for start in starts] / unwaked) * exact.gross[:, 0]
    return lost, exact.wake_loss[:, 0]


@pytest.mark.parametrize("model", MODELS)
def test_every_wake_model_is_followed_with_mixed_types_and_heights(model):
    lost, exact = wake_losses(priced(wake={"model": model}, criterion=ENERGY))
    assert lost == pytest.approx(exact, rel=0.25, abs=1e-6)


@pytest.mark.parametrize("speed", [9, 13])  # 13 m/s is above rated: a faint wake costs nothing
def test_constant_thrust_is_followed_closely_at_uneven_directions(speed):
    directions = [3, 47.5, 100, 183, 250, 251, 300]
    table = {"directions": directions, "speeds": [speed], "probability": [[1 / 7]] * 7}
    turbines = [{**SMALL, "hub_height": 80}]
    wind = {"height": 80, "table": table}
    lost, exact = wake_losses(priced(wind=wind, turbines=turbines, criterion=ENERGY))
    assert exact.max() > 500
    assert lost == pytest.approx(exact, abs=0.02 * exact.max())


def test_prices_roads_and_soft_ground_are_followed_exactly_on_a_grid():
    """With no wakes the NPV is a sum over turbines and roads, so the two lie on one line."""
    economics = {**ECONOMICS, "operating_cost": {"per_kw": 30}, "electrical": "same_as_civil"}
    design = {"kind": "grid", "cells": [12, 12], "count": {"to": 7}}
    _, starts = some_layouts(priced(wake={"model": "none"}, economics=economics, design=design))
    values, scores = np.transpose([(start.value, start.score) for start in starts])
    assert np.ptp(scores) > 1e6
    assert np.polyval(np.polyfit(values, scores, 1), values) == pytest.approx(scores, abs=1)


def test_the_compiled_kernels_agree_with_plain_python():
    annealer, starts = some_layouts(priced(wind={**WIND, "resolution": {"direction": 9}}))
    done = annealer.anneal(Candidate(starts[0].placed), Schedule(0.01, 1e-4, 5.0, 500.0), 2000)
    assert done.value > starts[0].value
    assert appraise(annealer.model, done.count)[0] == pytest.approx(done.value, rel=1e-6)


def test_adding_a_turbine_to_the_tree_gives_the_shortest_tree():
    rng = np.random.default_rng(1)
    for count in range(1, 12):
        x, y, to_road = rng.uniform(1, 1000, (3, count))
        lengths = np.zeros((count + 1, count + 1))
        lengths[0, 1:], lengths[1:, 1:] = to_road, squareform(pdist(np.c_[x, y]))
        rest = terms.empty_tree(count)
        rest.lengths[1:] = to_road
        terms.span(rest, x, y, count - 1)
        whole = terms.span_with(rest, x, y, count - 1, x[-1], y[-1], to_road[-1])
        assert whole == pytest.approx(minimum_spanning_tree(lengths).sum())
