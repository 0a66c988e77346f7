"""From a study to its results: its searches become tasks, which an executor runs."""

import math
from contextlib import suppress
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from windstudy import warnings
from windstudy.analysis.concluding import concluded
from windstudy.analysis.wakes import wake_models
from windstudy.constraints.siting import with_spacing_direction
from windstudy.decision.goal import Goal
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.remembering import remembering
from windstudy.results.results import Results
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.estimate import Progress, Tracker, estimate
from windstudy.runner.executors import Executor, executor_for
from windstudy.runner.tasks import Packed, Task
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found
from windstudy.search.stages import Search, Searched, run_stages
from windstudy.spec.study import Study
from windstudy.spec.wake import Wake

Explored = tuple[Problem, Searched | None]


def run(study: Study, *, seed: int | None = None, jobs: int | None = None) -> Results:
    """Search, decide, and return what results.json holds. Nothing is written.

    `seed` takes the place of the study's. `jobs` is the number of worker processes, by default one
    for each core; the results do not depend on it.
    """
    with executor_for(jobs) as executor, threadpool_limits(1):
        return finish(explore(seeded(study, seed), executor))


def seeded(study: Study, seed: int | None) -> Study:
    if seed is None:
        return study
    defaults = tuple(default for default in study.loaded.defaults if default[0] != "seed")
    return study.model_copy(update={"seed": seed}).with_loaded(defaults=defaults)


def explore(
    study: Study,
    executor: Executor,
    checkpoints: Checkpoints | None = None,
    progress: Progress = lambda status: None,
) -> Explored:
    """The long part of a run. Several studies may be in it at once, each in its own thread."""
    problem = Problem(Appraiser(with_spacing_direction(study)))
    if not study.needs_search:
        return problem, None
    if study.has_positions:
        problem.appraiser.energy.prepare()
    whole = estimate(problem)
    tracker = Tracker(whole, executor.jobs, progress)

    problem.find_references(lambda: executor.stopped)

    def perform(searches: list[Search], goals: tuple[Goal, ...]) -> list[list[Found]]:
        packed = Packed.of(problem)
        by_search = [
            Task.each_restart(
                Packed.of(s.trial.problem) if s.trial else packed, study.seed, s, goals
            )
            for s in searches
        ]
        tasks = [task for own in by_search for task in own]
        found = {task: one for task in tasks if checkpoints and (one := checkpoints.recall(task))}
        tracker.begin(tasks, list(found))
        left = [task for task in tasks if task not in found]
        for task, one in found.items():
            tracker.moved(task, 1.0, _score(one))
        running = executor.run(left, tracker.moved, whole.work, whole.task_bytes)
        for wake in wake_models(study) if study.has_positions else ():
            if wake not in study.wakes:
                executor.meanwhile(partial(_load_kernel, problem, wake))
        for task, one in running:
            found[task] = one
            if checkpoints and one.finished:
                with suppress(OSError):  # a full disk may be cleared before the run ends
                    checkpoints.keep(task, one)
            tracker.moved(task, float(one.finished), _score(one), ended=one.finished)
        return [[found[task] for task in own if task in found] for own in by_search]

    return problem, run_stages(problem, perform)


def _load_kernel(problem: Problem, wake: Wake) -> None:
    """The report scores its layouts under other wake models, each of which is compiled once."""
    from windstudy.farm.engine import WakeEngine

    pair, first, curves = np.array([0.0, 500.0]), np.zeros(2, int), problem.appraiser.energy.curves
    flow = np.array([0.0]), np.array([8.0])
    engine = WakeEngine(wake, problem.study.site, 0.1, [100.0], curves[:1], *flow)
    engine.loss_table(pair, pair, first, np.full(2, 100.0), np.ones(2), first, 1)


def _score(found: Found) -> float:
    return found.history[-1][1] if found.history else -math.inf


def finish(explored: Explored, figures: bool = True) -> Results:
    """Whoever stops a search does not wait for slow figures."""
    problem, searched = explored
    figures = figures and (not searched or searched.finished)
    with remembering():
        results = concluded(problem, searched, figures=figures)
        return results.model_copy(update={"warnings": warnings.of_run(problem, results)})
