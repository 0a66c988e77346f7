"""The mixed-discrete particle swarm with which Messac, Chowdhury and Zhang (2012) lay out a farm.

Every variable moves as if it were continuous, and the discrete ones then go to the nearest whole
number. A swarm that has drawn together is pushed away from its leader, and its discrete variables
begin to round at random. Of two particles the one that breaks the constraints less wins, and only
then the one with the better score.

Unlike the paper's rectangle, a site may be any shape, so a particle is first brought inside it and
its turbines are eased apart. What overlap remains is its violation.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, scoring_seconds
from windstudy.search.spaces.grid import type_groups, typical_count

if TYPE_CHECKING:
    from windstudy.search.spaces.free import Space

INERTIA, OWN_PULL, LEADER_PULL = 0.5, 1.4, 1.4
MOST_REPULSION, MOST_RANDOM_ROUNDING = 2.0, 0.7
AT_FULL_DIVERSITY = 1e-10  # the share of those two that is left
EASING_ROUNDS = 12
PARTICLES = 40
EVALUATIONS_PER_SQUARE = 200  # times the square of the count, in one restart at effort 1
MOST_PAIRS = 2.5e7  # evaluations times that square
MOST_EVALUATIONS = 20_000


@dataclass(frozen=True, eq=False)
class Swarm:
    """A particle is its count, then each turbine's x, each y and each variant."""

    places: Floats  # [particle, variable]
    violations: Floats
    scores: Floats

    @property
    def leader(self) -> Floats:
        return np.asarray(self.places[np.lexsort((-self.scores, self.violations))[0]])

    def or_better(self, other: Swarm) -> Swarm:
        as_feasible = other.violations == self.violations
        wins = (other.violations < self.violations) | (as_feasible & (other.scores > self.scores))
        return Swarm(
            np.where(wins[:, None], other.places, self.places),
            np.where(wins, other.violations, self.violations),
            np.where(wins, other.scores, self.scores),
        )


def restarts(problem: Problem) -> int:
    return 2


def seconds(problem: Problem, effort: float) -> float:
    study, count = problem.study, typical_count(problem)
    given = study.optimizer.evaluations_each(restarts(problem))
    evaluations = given or len(type_groups(study)) * _evaluations(count, effort)
    return evaluations * (scoring_seconds(problem, count) + 4e-5)


def search(problem: Problem, scorer: Scorer, rng: Generator, starts: Sequence[Layout]) -> None:
    from windstudy.search.spaces.free import spaces_of  # `seconds` must not wait for numba

    spaces = spaces_of(problem)
    if not spaces:
        scorer.placed_only(0)
    for space in scorer.in_parts(spaces):
        _fly(space, scorer, rng, starts)


def _fly(space: Space, scorer: Scorer, rng: Generator, starts: Sequence[Layout]) -> None:
    fallback = space.packed(rng, scorer.tick)
    if fallback.shape[1] < space.fewest:
        scorer.placed_only(fallback.shape[1])
        return
    usual = _evaluations((space.fewest + space.most) / 2, scorer.effort)
    evaluations = usual if scorer.left is None else max(scorer.left, 1)
    size = max(min(scorer.problem.study.optimizer.population or PARTICLES, evaluations), 1)
    low, high = _bounds(space)
    discrete = np.r_[True, np.repeat([False, False, True], space.most)]
    places = _scattered(space, size, rng)
    # One layout known to fit, so that a tight site gives an answer even if no other particle does.
    known = [fallback, *(placed for start in starts if (placed := space.placed(start)) is not None)]
    for particle, placed in zip(places, known[: size // 2 + 1], strict=False):
        particle[0] = placed.shape[1]
        particle[1:].reshape(3, -1)[:, : placed.shape[1]] = placed
    bests, velocities = _scored(space, scorer, places), np.zeros_like(places)
    for generation in range(1, evaluations // size):
        scorer.progress(generation * size / evaluations)
        crowding = AT_FULL_DIVERSITY ** (np.ptp(places, axis=0) / np.maximum(high - low, 1)) ** 2
        repulsion = MOST_REPULSION * crowding[~discrete].mean() * ~discrete
        own, social, away = rng.random((3, *places.shape))
        velocities = INERTIA * velocities + OWN_PULL * own * (bests.places - places)
        velocities += (LEADER_PULL * social - repulsion * away) * (bests.leader - places)
        places = np.clip(places + velocities, low, high)
        at_random = rng.random(places.shape) < MOST_RANDOM_ROUNDING * crowding / space.most
        whole = np.round(places) + at_random * rng.choice([-1, 1], places.shape)
        places = np.where(discrete, np.clip(whole, low, high), places)
        bests = bests.or_better(_scored(space, scorer, places))


def _evaluations(count: float, effort: float) -> int:
    square = count**2
    wanted = min(EVALUATIONS_PER_SQUARE * square, MOST_EVALUATIONS, MOST_PAIRS / square)
    return max(int(effort * wanted), PARTICLES)


def _bounds(space: Space) -> tuple[Floats, Floats]:
    low = np.repeat([*space.places.min(axis=1), 0], space.most)
    high = np.repeat([*space.places.max(axis=1), len(space.types) - 1], space.most)
    return np.r_[space.fewest, low], np.r_[space.most, high]


def _scattered(space: Space, size: int, rng: Generator) -> Floats:
    """Random layouts, each of one variant."""
    counts = np.floor(space.fewest * ((space.most + 1) / space.fewest) ** rng.random(size))
    x, y = space.random_places(size * space.most, rng).reshape(2, size, -1)
    variants = np.repeat(rng.integers(len(space.types), size=(size, 1)), space.most, axis=1)
    return np.column_stack([counts, x, y, variants])


def _scored(space: Space, scorer: Scorer, places: Floats) -> Swarm:
    """Repairs `places` as far as it can. Only layouts that keep their spacing are scored."""
    layouts = [particle[1:].reshape(3, -1)[:, : int(particle[0])] for particle in places]
    overlaps = np.zeros(len(places))
    for index, placed in enumerate(layouts):
        placed[:], overlaps[index] = space.spread(placed, EASING_ROUNDS)
    spaced = np.flatnonzero(overlaps == 0)
    scores, violations = np.full(len(places), -np.inf), overlaps / space.closest
    scores[spaced], violations[spaced] = scorer.graded([space.layout(layouts[k]) for k in spaced])
    scorer.tick(len(places) - len(spaced))
    return Swarm(places.copy(), violations, scores)
