"""An optimizer's one link to the study: it scores layouts, and keeps what is worth keeping."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windstudy.arrays import Floats
from windstudy.decision.goal import Goal
from windstudy.decision.rules import score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.search.shortlist import Shortlist

_ROUNDING = 1e-12


class Stopped(Exception):
    """The user asked for the search to end."""


@dataclass(frozen=True, eq=False)
class Found:
    """What one restart leaves behind."""

    candidates: tuple[Layout, ...]
    evaluations: int
    history: tuple[tuple[int, float], ...]  # evaluations and the best score, at each improvement
    most_placed: int | None
    notes: tuple[str, ...]
    finished: bool
    best: Layout | None


class Scorer:
    def __init__(
        self,
        problem: Problem,
        goal: Goal,
        others: Sequence[Goal] = (),
        *,
        effort: float = 1.0,
        allowance: int | None = None,
        restart: int = 0,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        self.problem, self.goal, self._others = problem, goal, others
        self.effort = effort  # the study's, scaled down for a side search
        self.allowance = allowance  # this restart's share of `evaluations`, where that is given
        self.restart = restart
        self.evaluations = 0
        self.best: Layout | None = None
        self.best_score = -math.inf
        self.most_placed: int | None = None  # set it where the site cannot hold the count
        self.notes: list[str] = []  # for the report
        self._history: list[tuple[int, float]] = []
        self._shortlist = Shortlist(problem.appraiser, (goal, *others))
        self._should_stop = should_stop

    def scores(self, layouts: Sequence[Layout]) -> Floats:
        """Exact, and −∞ past the budget or the capacity. Geometry is the optimizer's concern."""
        scores, excess = self.graded(layouts)
        return np.where(excess > 0, -np.inf, scores)

    def graded(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        """Scores regardless of budget and capacity, and the share by which these are passed."""
        if not layouts:
            return np.zeros(0), np.zeros(0)
        outcomes = self.problem.appraiser.outcomes(layouts)
        scores = score(self.goal, Valuation(outcomes, self.problem.appraiser))
        excess = self._excess(outcomes)
        within = np.flatnonzero(excess == 0)
        if len(within):
            self._shortlist.offer(
                [layouts[index] for index in within.tolist()], outcomes.take(within)
            )
            top = int(within[np.argmax(scores[within])])
            if scores[top] > self.best_score:
                self.best, self.best_score = layouts[top], float(scores[top])
                self._history.append((self.evaluations + top + 1, self.best_score))
        self.tick(len(layouts))
        return scores, excess

    def tick(self, evaluations: int = 0) -> None:
        """Count designs that were tried on a cheaper model, and end the search if asked to."""
        self.evaluations += evaluations
        if self._should_stop():
            raise Stopped

    def scout(self, appraiser: Appraiser) -> "Scorer":
        """A scorer with the same task, on another model of the same study."""
        return Scorer(
            Problem(appraiser),
            self.goal,
            self._others,
            effort=self.effort,
            allowance=self.allowance,
            restart=self.restart,
            should_stop=self._should_stop,
        )

    def adopt(self, scout: "Scorer") -> None:
        """Take over a scout's work, and score its finalists exactly, even if asked to stop."""
        found, should_stop = scout.found(), self._should_stop
        earlier, self._should_stop = self.evaluations, lambda: False
        history = self._history + [(earlier + count, score) for count, score in found.history]
        self.evaluations += found.evaluations
        self.scores(found.candidates)
        self._should_stop = should_stop
        # The history ends on the exact score, and the scout's estimates never pass it.
        self._history = [point for point in history if point[1] < self.best_score]
        if self.best is not None:
            reached = next((n for n, score in history if score >= self.best_score), None)
            self._history.append((reached or self.evaluations, self.best_score))

    def found(self, finished: bool = True) -> Found:
        return Found(
            candidates=tuple(self._shortlist.layouts()),
            evaluations=self.evaluations,
            history=tuple(self._history),
            most_placed=self.most_placed,
            notes=tuple(self.notes),
            finished=finished,
            best=self.best,
        )

    def _excess(self, outcomes: Outcomes) -> Floats:
        excess = np.zeros(len(outcomes))
        for key, used in (("budget", outcomes.base_investment), ("capacity", outcomes.capacity)):
            if cap := getattr(self.problem.study.design, key):
                excess += np.where(used > cap * (1 + _ROUNDING), used / cap - 1, 0)
        return excess
