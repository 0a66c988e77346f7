"""A study's searches: independent ones first, then those whose rules need their answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, needs_optima, score
from windstudy.farm.layout import Layout
from windstudy.runner.candidates import Pool, competing_references, merged
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor
from windstudy.runner.tasks import Task, packed
from windstudy.search.judge import Found
from windstudy.search.optimizers import method_for, optimizer
from windstudy.search.problem import Problem

MOST_OWN_SEARCHES = 12  # scenarios whose own optimum is searched for
_MOST_FOR_REGRET = 40
_FEW = 3  # where scenarios are many and differ little from their neighbours
_SIDE_EFFORT = 0.3
_SIDE_RESTARTS = 2
_FRONT_SLACKS = (0.3, 2.0)  # times a robust criterion's own
_STARTS = 4

# Told the number of tasks that were added, and of those that ended.
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False)
class Search:
    goal: Goal
    side: bool  # it serves a comparison or another rule, rather than a criterion
    restarts: list[Found] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Searched:
    method: str
    searches: list[Search]
    tried_all: bool
    finished: bool

    @property
    def restarts(self) -> list[Found]:
        return [found for search in self.searches for found in search.restarts]

    @property
    def candidates(self) -> list[Layout]:
        return [layout for found in self.restarts for layout in found.candidates]


def search(
    problem: Problem,
    executor: Executor,
    checkpoints: Checkpoints | None = None,
    progress: Progress = lambda added, ended: None,
) -> Searched:
    stages = _Stages(problem, executor, checkpoints, progress)
    references = competing_references(problem)
    first = _first_searches(problem)
    searched = stages.run(first, lambda goal: references)
    later = [goal for goal in _distinct_goals(problem) if needs_optima(goal)]
    pool = merged(problem, references + searched.candidates) if later else None
    if pool is None or not searched.finished:
        return searched
    return stages.run(_later_searches(later, pool), lambda goal: _starts(goal, pool))


def has_spread(problem: Problem) -> bool:
    appraiser = problem.appraiser
    return len(appraiser.scenarios) > 1 or appraiser.splits


def _distinct_goals(problem: Problem) -> list[Goal]:
    spread = has_spread(problem)
    return list(dict.fromkeys(goal.simplest(spread) for goal in goals_of(problem.study)))


def _first_searches(problem: Problem) -> list[Search]:
    goals = _distinct_goals(problem)
    searches = [Search(goal, side=False) for goal in goals if not needs_optima(goal)]
    for objective in dict.fromkeys(goal.objective for goal in goals):
        rules = {goal.rule for goal in goals if goal.objective == objective}
        if "expected" not in rules:
            searches.append(Search(Goal(objective, name="Expected value"), "robust" not in rules))
        for index in _own_searches(problem, for_regret="regret" in rules):
            name = problem.appraiser.scenarios[index].name
            own = Goal(objective, scenario=index, name=f"Best in {name}")
            searches.append(Search(own, side="regret" not in rules))
    return searches


def _own_searches(problem: Problem, for_regret: bool) -> list[int]:
    """The scenarios whose own optimum is searched for: all, or a spread from calm to windy."""
    appraiser = problem.appraiser
    count = len(appraiser.scenarios)
    # No one can learn beforehand which measured year will come.
    if count == 1 or (appraiser.measured_years and not for_regret):
        return []
    if count <= (_MOST_FOR_REGRET if for_regret else MOST_OWN_SEARCHES):
        return list(range(count))
    energy = appraiser.energy.variant_gross(0, appraiser.fleet.heights[0][0])
    ranks = np.linspace(0, count - 1, MOST_OWN_SEARCHES if for_regret else _FEW).round().astype(int)
    likeliest = int(np.argmax(appraiser.probabilities))
    return sorted({likeliest, *np.argsort(energy, kind="stable")[ranks].tolist()})


def _later_searches(goals: Sequence[Goal], pool: Pool) -> list[Search]:
    searches = [Search(informed(goal, pool.view), side=False) for goal in goals]
    return searches + [
        Search(replace(s.goal, slack=slack, name=f"Steadiest within {100 * slack:g} %"), side=True)
        for s in searches
        if s.goal.rule == "robust" and s.goal.slack
        for slack in (s.goal.slack * share for share in _FRONT_SLACKS)
    ]


def _starts(goal: Goal, pool: Pool) -> list[Layout]:
    ranked = np.argsort(-score(goal, pool.view), kind="stable")[:_STARTS].tolist()
    chosen = dict.fromkeys([*ranked, best(Goal(goal.objective), pool.view)])
    return [pool.layouts[index] for index in chosen]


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
