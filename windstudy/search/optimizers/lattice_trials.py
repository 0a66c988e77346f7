"""What the lattice optimizers share: scoring points of the space, and remembering them."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.layout import Layout
from windstudy.search.optimizers.lattice_ranking import Fitness, Ranking
from windstudy.search.spaces.lattice import Choice, LatticeSpace
from windstudy.spec.lattice import Lattice

BATCH = 50  # layouts between two chances to stop
_OFF_SITE = -1e6


class Trial(NamedTuple):
    fitness: Fitness
    choice: Choice
    point: Floats

    @property
    def feasible(self) -> bool:
        return self.fitness[0] == 0

    @property
    def stands(self) -> bool:
        """Whether it fits the site, and so was scored."""
        return self.fitness[0] > _OFF_SITE


def fittest(trials: Sequence[Trial], count: int) -> list[Trial]:
    """The best distinct lattices, best first. Of equals, the earlier wins."""
    distinct: dict[Choice, Trial] = {}
    for trial in trials:
        distinct.setdefault(trial.choice, trial)
    return sorted(distinct.values(), key=lambda trial: trial.fitness, reverse=True)[:count]


def space_of(ranking: Ranking) -> LatticeSpace:
    problem, positions = ranking.task.problem, None
    design = cast(Lattice, problem.study.design)
    if design.clip == "best":
        from windstudy.search.spaces.lattice_positions import Positions

        appraiser = ranking.scorer.problem.appraiser
        positions = Positions(problem, ranking.task.goal, appraiser, ranking.site)
    return LatticeSpace(problem.study, design, problem.ground, problem.constraints, positions)


class Trials:
    """Every point tried counts as an evaluation, even one that was met before or does not fit."""

    def __init__(self, ranking: Ranking) -> None:
        self.ranking, self.scorer, self.space = ranking, ranking.full, space_of(ranking)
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

    def layout(self, trial: Trial) -> Layout:
        """Of one that stands on the site."""
        return cast(Layout, self.space.draw(trial.choice).layout)

    def leading(self, trials: Sequence[Trial], count: int, checked: int) -> list[Trial]:
        """The `fittest`. Where the surrogate ranks, the engine first orders so many of its best,
        and the surrogate is fitted to the winners."""
        ranked = fittest(trials, len(trials))
        best = [trial for trial in ranked[:checked] if trial.stands]
        if not (self.ranking.cheap and best):
            return ranked[:count]
        layouts = {trial.choice: self.layout(trial) for trial in best}
        best.sort(key=lambda trial: self.ranking.confirmed(layouts[trial.choice]), reverse=True)
        self.ranking.learn([layouts[trial.choice] for trial in best[:count][::-1]])
        return self.rescored([*best, *ranked[len(best) :]][:count])

    def rescored(self, trials: Sequence[Trial]) -> list[Trial]:
        """Once the model that ranks has changed. They count as no new evaluations."""
        self.known = {choice: one for choice, one in self.known.items() if not one.stands}
        before = self.scorer.evaluations
        self._score([one.choice for one in trials], np.array([one.point for one in trials]))
        self.scorer.evaluations = before
        return [self.known[trial.choice] for trial in trials]

    def settle(self, most: int) -> bool:
        """`Ranking.settle`, on all that the surrogate has scored since it was last fitted."""
        if not self.ranking.cheap:
            return True
        ranked = fittest([one for one in self.known.values() if one.feasible], len(self.known))
        return self.ranking.settle(((one.fitness, self.layout(one)) for one in ranked), most)

    def _score(self, choices: Sequence[Choice], points: Floats) -> None:
        layouts: dict[Choice, Layout] = {}
        for choice, point in zip(choices, points, strict=True):
            if choice not in self.known:
                drawn = self.space.draw(choice)
                # Any lattice that stands on the site beats any that does not, whatever its cost.
                self.known[choice] = Trial((_OFF_SITE - drawn.violation, 0.0), choice, point)
                if drawn.layout is not None and drawn.violation == 0:
                    layouts[choice] = drawn.layout
                if self.space.positions:  # choosing them takes time
                    self.scorer.tick()
        scores, excesses = self.ranking.graded(list(layouts.values()))
        for choice, score, excess in zip(layouts, scores.tolist(), excesses.tolist(), strict=True):
            self.known[choice] = self.known[choice]._replace(fitness=(-excess, score))
        self.scorer.tick(len(choices) - len(layouts))
