"""A study's searches: independent ones, those whose rules need their answers, and trials."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, needs_optima, score, side_goals
from windstudy.farm.layout import Layout
from windstudy.search.candidates import Pool, competing_references, merged
from windstudy.search.optimizers import method_for, optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found
from windstudy.search.spaces import space_of
from windstudy.search.trials import TRIAL_EFFORT, Trial, trials_for, wants_trials
from windstudy.spec.objectives import Objective

MOST_OWN_SEARCHES = 12  # scenarios whose own optimum is searched for
MOST_FOR_REGRET = 40  # the same under regret, which needs each scenario's optimum
_FEW = 3  # where scenarios are many and differ little from their neighbours
_SIDE_EFFORT = 0.3
_SIDE_RESTARTS = 2
_STARTS = 4


@dataclass(frozen=True, eq=False)
class Search:
    goal: Goal
    side: bool  # it serves a comparison or another rule, rather than a criterion
    method: str
    number: int  # among the study's searches; it seeds the restarts
    runs: int  # how many restarts
    effort: float
    allowance: int | None  # of evaluations for each restart, where the study fixes them
    starts: tuple[Layout, ...]
    restarts: list[Found] = field(default_factory=list)
    trial: Trial | None = None  # it searches this one's problem, and not the study's

    @property
    def finished(self) -> bool:
        return sum(one.finished for one in self.restarts) == self.runs


@dataclass(frozen=True, eq=False)
class Searched:
    method: str
    searches: list[Search]
    tried_all: bool
    finished: bool
    trials: tuple[Search, ...] = ()

    @property
    def restarts(self) -> list[Found]:
        return [found for search in self.searches for found in search.restarts]

    @property
    def candidates(self) -> list[Layout]:
        """A trial's are among them, as some may meet the study's own constraints too."""
        searches = (*self.searches, *self.trials)
        return [layout for s in searches for found in s.restarts for layout in found.candidates]


def has_spread(problem: Problem) -> bool:
    appraiser = problem.appraiser
    return len(appraiser.scenarios) > 1 or appraiser.splits


# Runs searches, with the goals that they all keep candidates for, and gives each one's restarts.
Perform = Callable[[list[Search], tuple[Goal, ...]], list[list[Found]]]
Wanted = list[tuple[Goal, bool]]  # each with whether only a comparison needs it


def run_stages(problem: Problem, perform: Perform) -> Searched:
    done: list[Search] = []

    def stage(searches: list[Search], goals: Sequence[Goal]) -> Searched:
        goals = (*(search.goal for search in done if not search.side), *goals)
        for search, found in zip(searches, perform(searches, goals), strict=True):
            search.restarts.extend(found)
        done.extend(searches)
        method = searches[0].method
        finished = all(search.finished for search in searches)
        partial = any(one.answer.get("partial") for s in searches for one in s.restarts)
        tried_all = _tries_all(method) and finished and not partial
        return Searched(method, list(done), tried_all, finished)

    references, (first, later) = competing_references(problem), _goals(problem)
    searches = _searches(problem, first, 1, lambda goal: references)
    searched = stage(searches, [goal for goal, side in first if not side])
    pool = merged(problem, references + searched.candidates) if later else None
    if pool is not None and searched.finished:
        later = [informed(goal, pool.view) for goal in later]
        searches = _searches(problem, _with_sides(later), len(done) + 1, lambda g: _starts(g, pool))
        searched = stage(searches, later)
    if not (searched.finished and wants_trials(problem.study)):
        return searched
    trials = trials_for(problem, merged(problem, references + searched.candidates))
    searches = _trial_searches(problem, trials, len(done) + 1)
    for search, found in zip(searches, perform(searches, ()), strict=True):
        search.restarts.extend(found)
    return replace(searched, trials=tuple(searches), finished=all(s.finished for s in searches))


def planned(problem: Problem) -> list[list[Search]]:
    """The stages that a run will have, with no starts and no earlier answers."""
    first, later = _goals(problem)
    stages = [first, _with_sides(later)] if later and problem.study.has_positions else [first]
    plan = [_searches(problem, wanted, 1, lambda goal: []) for wanted in stages]
    if wants_trials(problem.study):
        plan.append(_trial_searches(problem, trials_for(problem, None), 1))
    return plan


def _trial_searches(problem: Problem, trials: Sequence[Trial], first_number: int) -> list[Search]:
    """Each is short, so only a small space is tried in full again."""
    settings, searches = problem.study.optimizer, []
    allowance = settings.evaluations and max(round(settings.evaluations * TRIAL_EFFORT), 1)
    for number, trial in enumerate(trials, first_number):
        method, space = method_for(trial.problem), space_of(trial.problem.study, problem.ground)
        if _tries_all(method) and (space.size() or math.inf) > space.small:
            method = space.auto
        runs = optimizer(method).restarts(trial.problem) if _tries_all(method) else 1
        work = (runs, settings.effort * TRIAL_EFFORT, allowance)
        searches.append(Search(trial.goal, True, method, number, *work, trial.starts, trial=trial))
    return searches


def _searches(
    problem: Problem, wanted: Wanted, first_number: int, starts: Callable[[Goal], list[Layout]]
) -> list[Search]:
    method, settings = method_for(problem), problem.study.optimizer
    tries_all, searches = _tries_all(method), []
    restarts = (None if tries_all else settings.restarts) or optimizer(method).restarts(problem)
    for number, (goal, side) in enumerate(wanted[:1] if tries_all else wanted, first_number):
        share = _SIDE_EFFORT if side else 1.0
        runs = min(restarts, _SIDE_RESTARTS) if side and not tries_all else restarts
        allowance = settings.evaluations and max(round(settings.evaluations * share / runs), 1)
        work = (runs, settings.effort * share, allowance)
        searches.append(Search(goal, side, method, number, *work, tuple(starts(goal))))
    return searches


def _tries_all(method: str) -> bool:
    return getattr(optimizer(method), "TRIES_ALL", False)


def _goals(problem: Problem) -> tuple[Wanted, list[Goal]]:
    """Those of the first stage, and those that need its answers."""
    spread = has_spread(problem)
    goals = list(dict.fromkeys(goal.simplest(spread) for goal in goals_of(problem.study)))
    return _first_goals(problem, goals), [goal for goal in goals if needs_optima(goal)]


def _with_sides(goals: Sequence[Goal]) -> Wanted:
    return [(g, False) for g in goals] + [(side, True) for g in goals for side in side_goals(g)]


def _first_goals(problem: Problem, goals: Sequence[Goal]) -> Wanted:
    wanted = [(goal, False) for goal in goals if not needs_optima(goal)]
    for objective in dict.fromkeys(goal.objective for goal in goals):
        needs = {goal.traits.needs for goal in goals if goal.objective == objective}
        if Goal(objective) not in goals:
            wanted.append((Goal(objective, name="Expected value"), "best_mean" not in needs))
        for index in _own_searches(problem, "scenario_optima" in needs):
            name = f"Best in {problem.appraiser.scenarios[index].name}"
            own = Goal(objective, scenario=index, name=name)
            wanted.append((own, "scenario_optima" not in needs))
    if not _own_searches(problem, False) or len(problem.appraiser.scenarios) > MOST_OWN_SEARCHES:
        wanted += [(goal, True) for goal in _knowing_neighbours(problem, goals[0].objective)]
    return wanted


def _knowing_neighbours(problem: Problem, objective: Objective) -> Iterator[Goal]:
    """The expected value to one who knows whether a neighbour will be built."""
    for index, neighbour in enumerate(problem.appraiser.energy.neighbours):
        for built in (True, False) if 0 < neighbour.probability < 1 else ():
            scenarios = enumerate(problem.appraiser.scenarios)
            among = tuple(row for row, one in scenarios if (index in one.built) == built)
            name = f"Best {'with' if built else 'without'} {neighbour.name}"
            yield Goal(objective, among=among, name=name)


def _own_searches(problem: Problem, for_regret: bool) -> list[int]:
    """The scenarios whose own optimum is searched for: all, or a spread from calm to windy."""
    appraiser = problem.appraiser
    count = len(appraiser.scenarios)
    # No one can learn beforehand which measured year will come.
    if count == 1 or (appraiser.measured_years and not for_regret):
        return []
    if count <= (MOST_FOR_REGRET if for_regret else MOST_OWN_SEARCHES):
        return list(range(count))
    energy = appraiser.energy.variant_gross(0, appraiser.fleet.heights[0][0])
    ranks = np.linspace(0, count - 1, MOST_OWN_SEARCHES if for_regret else _FEW).round().astype(int)
    likeliest = int(np.argmax(appraiser.probabilities))
    return sorted({likeliest, *np.argsort(energy, kind="stable")[ranks].tolist()})


def _starts(goal: Goal, pool: Pool) -> list[Layout]:
    ranked = np.argsort(-score(goal, pool.view), kind="stable")[:_STARTS].tolist()
    chosen = dict.fromkeys([*ranked, best(Goal(goal.objective), pool.view)])
    return [pool.layouts[index] for index in chosen]
