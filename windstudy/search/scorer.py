"""Scores layouts for an optimizer on the exact model, and keeps the best for every criterion."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints import Constraint, total_excess
from windstudy.decision.choice import best, front
from windstudy.decision.goal import Goal
from windstudy.decision.rules import informed, robust, score
from windstudy.decision.valuation import Valuation
from windstudy.economics.appraisal import Appraiser
from windstudy.economics.outcomes import Outcomes, stacked
from windstudy.farm.layout import Layout
from windstudy.search.problem import Problem
from windstudy.spec.cables import cables_of
from windstudy.spec.design import Free, Grid

Item = TypeVar("Item")
_HEARTBEAT = 0.25  # seconds of scoring between two ticks
_FRONT = 16
_CLOSE, _ROOMY = 2.5, 0.2  # diameters apart for the engine's full time, and its least share
_MOST_WAITING = 20_000  # designs times scenarios


class Stopped(Exception):
    """The user asked for the search to end."""


@dataclass(frozen=True, eq=False)
class Found:
    """The result of one restart."""

    candidates: tuple[Layout, ...]
    evaluations: int
    history: tuple[tuple[int, float], ...]  # evaluations and the best score, at each improvement
    most_placed: int | None
    notes: tuple[str, ...]
    finished: bool
    best: Layout | None
    answer: dict[str, Any] = field(default_factory=dict)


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
        self.share_done = 0.0  # the optimizer keeps it up to date, for the progress bar
        self.answer: dict[str, Any] = {}  # an exact optimizer's choices and bounds, as JSON data
        self.best: Layout | None = None
        self.best_score = -math.inf
        self.estimate = -math.inf  # the best score on a cheaper model, for the progress bar
        self.most_placed: int | None = None  # set it where the site cannot hold the count
        self.notes: list[str] = []  # for the report
        self._history: list[tuple[int, float]] = []
        self._shortlist = Shortlist(problem.appraiser, (goal, *others))
        self._should_stop = should_stop
        self._part = 0, 1

    def scores(self, layouts: Sequence[Layout]) -> Floats:
        """−∞ where a constraint is broken. The site and the spacing are left to the optimizer."""
        scores, excess = self.graded(layouts)
        return np.where(excess > 0, -np.inf, scores)

    def graded(
        self, layouts: Sequence[Layout], seconds: float | None = None
    ) -> tuple[Floats, Floats]:
        """Scores regardless of the constraints, and the summed shares by which those are missed.
        A scout on a much cheaper model is told about how many `seconds` one layout takes."""
        if not layouts:
            return np.zeros(0), np.zeros(0)
        seconds = seconds or scoring_seconds(self.problem, len(layouts[0]))
        size = max(int(_HEARTBEAT / seconds), 1)
        scores, excess = np.hstack([self._graded(batch) for batch in batches(layouts, size)])
        return scores, excess

    def _graded(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        outcomes = self.problem.appraiser.outcomes(layouts)
        scores = score(self.goal, Valuation(outcomes, self.problem.appraiser))
        excess = total_excess(self.problem.constraints, layouts, outcomes)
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

    def progress(self, share: float) -> None:
        """Set `share_done` from the share of the present part that is done."""
        part, parts = self._part
        self.share_done = max(self.share_done, (part + min(share, 1.0)) / parts)

    def in_parts(self, parts: Sequence[Item]) -> Iterator[Item]:
        """For a search in several parts, which share the allowance and the progress equally."""
        whole = self.allowance
        for index, part in enumerate(parts):
            self._part = index, len(parts)
            self.allowance = whole and whole * (index + 1) // len(parts)
            yield part
            self.progress(1.0)

    @property
    def left(self) -> int | None:
        """Of the allowance, if there is one."""
        return None if self.allowance is None else max(self.allowance - self.evaluations, 0)

    def placed_only(self, count: int) -> None:
        """Record that the site held no more turbines than this, which is too few."""
        self.most_placed = max(self.most_placed or 0, count)

    def on_model(self, appraiser: Appraiser) -> "Scorer":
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
        """Take over a scout's work, and score its finalists exactly."""
        found, should_stop = scout.found(), self._should_stop
        earlier, self._should_stop = self.evaluations, lambda: False
        history = self._history + [(earlier + count, score) for count, score in found.history]
        self.evaluations += found.evaluations
        for layout in found.candidates:
            if should_stop():  # there is time for the best alone
                self.scores([found.best or layout])
                break
            self.scores([layout])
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
            answer=self.answer,
        )


class Shortlist:
    """Of all the designs that a search meets, the few that any criterion could choose."""

    def __init__(self, appraiser: Appraiser, goals: Sequence[Goal]) -> None:
        self._appraiser, self._goals = appraiser, tuple(dict.fromkeys(goals))
        self._layouts: list[Layout] = []
        self._outcomes: list[Outcomes] = []
        self._waiting = 0

    def offer(self, layouts: Sequence[Layout], outcomes: Outcomes) -> None:
        self._layouts += layouts
        self._outcomes.append(outcomes)
        self._waiting += len(layouts)
        if self._waiting > min(2000, _MOST_WAITING // len(self._appraiser.scenarios)):
            self._sift()

    def layouts(self) -> list[Layout]:
        self._sift()
        return self._layouts

    def _sift(self) -> None:
        if not self._layouts:
            return
        outcomes = stacked(self._outcomes)
        view = Valuation(outcomes, self._appraiser)
        goals = [goal if goal.optima else informed(goal, view) for goal in self._goals]
        wanted = _wanted(view, goals)
        if getattr(self._appraiser.study.design, "one_type", False):  # the report compares types
            types = np.array([layout.types[0] for layout in self._layouts])
            for own in (np.flatnonzero(types == kind) for kind in np.unique(types)):
                of_type = Valuation(outcomes.take(own), self._appraiser)
                wanted.update(int(own[best(goal, of_type)]) for goal in goals)
        kept = sorted(wanted)
        self._layouts = [self._layouts[index] for index in kept]
        self._outcomes, self._waiting = [outcomes.take(kept)], 0


def _wanted(view: Valuation, goals: Sequence[Goal]) -> set[int]:
    """The best for each goal, for each scenario and in the worst one, and the risk-return front."""
    kept = {best(goal, view) for goal in goals}
    for measure in dict.fromkeys(replace(Goal(g.objective), sigma=g.sigma) for g in goals):
        objective = measure.objective
        kept |= {best(measure, view), best(Goal(objective, "worst_case"), view)}
        kept.update(np.argmax(view.values(objective), axis=0).tolist())
        kept.update(front(view.mean(objective), robust.sigma(measure, view), _FRONT).tolist())
    return kept


def scoring_seconds(problem: Problem, count: int, speeds: int | None = None) -> float:
    """About how long one layout's exact score takes on one core, from the problem's size alone.
    Searches share out their work by it, and so never depend on the clock."""
    weights = problem.appraiser.energy.flow.weights
    conditions = weights.shape[1] * -(-(speeds or weights.shape[2]) // 8) * 8
    seconds = 4e-5 + 3e-10 * len(weights) * conditions + wake_seconds(problem, count, speeds)
    if cables_of(problem.study) is not None:
        seconds += 2e-4 * count
    return float(seconds + 4e-4 * sum(map(limits_places, problem.constraints)))


def limits_places(constraint: Constraint) -> bool:
    """Whether it has to be worked out from each layout's positions."""
    return not (constraint.by_construction or constraint.applies_to_mixes)


def wake_seconds(problem: Problem, count: int, speeds: int | None = None) -> float:
    """The wake engine's part of `scoring_seconds`."""
    energy, seconds = problem.appraiser.energy, 0.0
    _, directions, all_speeds = energy.flow.weights.shape
    conditions = directions * -(-(speeds or all_speeds) // 8) * 8  # the engine takes 8 at a time
    for case in energy.cases:
        turbines = count + sum(len(energy.neighbours[index].x) for index in case.built)
        pairs = turbines * (turbines + 15)
        seconds += pairs * (conditions + 12 * directions) * case.wake.traits.relative_time * 4e-11
    if isinstance(problem.study.design, Free | Grid):  # spread out, few wakes reach each turbine
        gap = math.sqrt(problem.ground.allowed.area / max(count, 1)) + 1
        seconds *= min(max(_CLOSE * problem.fleet.diameters.mean() / gap, _ROOMY), 1)
    return seconds


def batches(items: Iterable[Item], size: int) -> Iterator[list[Item]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
