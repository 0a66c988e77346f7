"""Runs a study's searches as tasks, stage by stage."""

from collections.abc import Callable

from windstudy.decision.goal import Goal
from windstudy.decision.rules import needs_optima
from windstudy.farm.layout import Layout
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor
from windstudy.runner.tasks import Task, packed
from windstudy.search.candidates import competing_references, merged
from windstudy.search.optimizers import method_for, optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found
from windstudy.search.stages import (
    Search,
    Searched,
    distinct_goals,
    first_searches,
    later_searches,
    starts_for,
)

_SIDE_EFFORT = 0.3
_SIDE_RESTARTS = 2

# Told the number of tasks that were added, and of those that ended.
Progress = Callable[[int, int], None]


def search(
    problem: Problem,
    executor: Executor,
    checkpoints: Checkpoints | None = None,
    progress: Progress = lambda added, ended: None,
) -> Searched:
    stages = _Stages(problem, executor, checkpoints, progress)
    references = competing_references(problem)
    first = first_searches(problem)
    searched = stages.run(first, lambda goal: references)
    later = [goal for goal in distinct_goals(problem) if needs_optima(goal)]
    pool = merged(problem, references + searched.candidates) if later else None
    if pool is None or not searched.finished:
        return searched
    return stages.run(later_searches(later, pool), lambda goal: starts_for(goal, pool))


class _Stages:
    def __init__(
        self, problem: Problem, executor: Executor, saved: Checkpoints | None, progress: Progress
    ) -> None:
        self._study, self._executor = problem.study, executor
        self._saved, self._progress = saved, progress
        self._method = method_for(problem)
        module = optimizer(self._method)
        self._tries_all = getattr(module, "TRIES_ALL", False)
        wanted = None if self._tries_all else self._study.optimizer.restarts
        self._restarts = wanted or module.restarts(problem)
        problem.appraiser.energy.prepare()
        self._problem = packed(problem)
        self._searches: list[Search] = []

    def run(self, searches: list[Search], starts: Callable[[Goal], list[Layout]]) -> Searched:
        """Run one stage, and return all stages so far."""
        goals = tuple(search.goal for search in self._searches + searches if not search.side)
        planned: list[tuple[Search, Task]] = []
        for search in searches[:1] if self._tries_all else searches:
            self._searches.append(search)
            planned += [(search, task) for task in self._tasks(search, goals, starts(search.goal))]
        found = self._perform([task for _, task in planned])
        for index in sorted(found):
            planned[index][0].restarts.append(found[index])
        finished = sum(one.finished for one in found.values()) == len(planned)
        return Searched(self._method, list(self._searches), self._tries_all and finished, finished)

    def _tasks(self, search: Search, goals: tuple[Goal, ...], starts: list[Layout]) -> list[Task]:
        settings, share = self._study.optimizer, _SIDE_EFFORT if search.side else 1.0
        restarts = self._restarts
        if search.side and not self._tries_all:
            restarts = min(restarts, _SIDE_RESTARTS)
        allowance = settings.evaluations and max(round(settings.evaluations * share / restarts), 1)
        return [
            Task(
                problem=self._problem,
                method=self._method,
                goal=search.goal,
                others=goals,
                effort=settings.effort * share,
                allowance=allowance,
                restart=restart,
                seed=(self._study.seed, len(self._searches), restart),
                starts=tuple(starts),
            )
            for restart in range(restarts)
        ]

    def _perform(self, tasks: list[Task]) -> dict[int, Found]:
        saved = self._saved
        recalled = {index: saved.recall(task) for index, task in enumerate(tasks)} if saved else {}
        found = {index: one for index, one in recalled.items() if one is not None}
        left = [index for index in range(len(tasks)) if index not in found]
        self._progress(len(tasks), len(found))
        for position, one in self._executor.run([tasks[index] for index in left]):
            found[left[position]] = one
            if saved and one.finished:
                saved.keep(tasks[left[position]], one)
            self._progress(0, 1)
        return found
