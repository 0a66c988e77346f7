"""What the lattice optimizers share: scoring points of the space quickly, and remembering them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import Layout
from windstudy.farm.turning import TurningModel, can_turn, takes_every_direction
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.lattice import Choice, LatticeSpace
from windstudy.spec.lattice import Lattice

BATCH = 50  # layouts between two chances to stop


class Trial(NamedTuple):
    fitness: tuple[float, float]  # minus the violation, then the score: more is better
    choice: Choice
    point: Floats

    @property
    def feasible(self) -> bool:
        return self.fitness[0] == 0


def fittest(trials: Sequence[Trial], count: int) -> list[Trial]:
    """The best distinct lattices, best first. Of equals, the earlier wins."""
    distinct: dict[Choice, Trial] = {}
    for trial in trials:
        distinct.setdefault(trial.choice, trial)
    return sorted(distinct.values(), key=lambda trial: trial.fitness, reverse=True)[:count]


def space_of(problem: Problem) -> LatticeSpace:
    return LatticeSpace(problem.study, cast(Lattice, problem.study.design), problem.ground)


@contextmanager
def rotating(scorer: Scorer, model: type[EnergyModel] = TurningModel) -> Iterator[Scorer]:
    """A scorer on `model` where that holds, whose finalists reach the exact one, even on Ctrl-C.

    So a search cannot pick, from all that it met, the layout that the study's own directions
    happen to flatter.
    """
    appraiser = scorer.problem.appraiser
    if not (can_turn(appraiser.energy) and takes_every_direction(appraiser.scenarios)):
        yield scorer
        return
    rotated = scorer.scout(appraiser.with_energy(model))
    try:
        yield rotated
    finally:
        scorer.adopt(rotated)


class Trials:
    """Every point tried counts as an evaluation, even one that was met before or does not fit."""

    def __init__(self, scorer: Scorer) -> None:
        self.scorer, self.space = scorer, space_of(scorer.problem)
        self.known: dict[Choice, Trial] = {}

    def left(self, share: float = 1.0) -> float:
        """Evaluations until that share of the study's `evaluations` is spent."""
        allowance = self.scorer.allowance
        return np.inf if allowance is None else round(allowance * share) - self.scorer.evaluations

    def points_of(self, layouts: Sequence[Layout]) -> list[Floats]:
        return [point for point in map(self.space.point_of, layouts) if point is not None]

    def run(self, points: Floats, fine: bool = False) -> list[Trial]:
        points = self.space.folded(points)[: int(min(len(points), max(self.left(), 0)))]
        choices = [self.space.choice_at(point, fine) for point in points]
        for start in range(0, len(points), BATCH):
            part = slice(start, start + BATCH)
            self._score(choices[part], points[part])
        return [self.known[choice] for choice in choices]

    def _score(self, choices: Sequence[Choice], points: Floats) -> None:
        layouts: dict[Choice, Layout] = {}
        for choice, point in zip(choices, points, strict=True):
            if choice not in self.known:
                drawn = self.space.draw(choice)
                # Any lattice that stands on the site beats any that does not, whatever its cost.
                self.known[choice] = Trial((-1e6 - drawn.violation, 0.0), choice, point)
                if drawn.layout is not None and drawn.violation == 0:
                    layouts[choice] = drawn.layout
        scores, excesses = self.scorer.graded(list(layouts.values()))
        for choice, score, excess in zip(layouts, scores.tolist(), excesses.tolist(), strict=True):
            self.known[choice] = self.known[choice]._replace(fitness=(-excess, score))
        self.scorer.tick(len(choices) - len(layouts))
