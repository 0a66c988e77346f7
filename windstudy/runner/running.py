"""From a study to its results: its searches become tasks, which an executor runs."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

from windstudy import warnings
from windstudy.analysis.concluding import concluded
from windstudy.decision.goal import Goal
from windstudy.economics.appraisal import Appraiser
from windstudy.results.results import Results
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor, executor_for
from windstudy.runner.tasks import Task, packed
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found
from windstudy.search.stages import Search, Searched, run_stages
from windstudy.spec.study import Study

# Told the number of tasks that were added, and of those that ended.
Progress = Callable[[int, int], None]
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
    progress: Progress = lambda added, ended: None,
) -> Explored:
    """The long part of a run. Several studies may be in it at once, each in its own thread."""
    problem = Problem(Appraiser(study))
    if not study.needs_search:
        return problem, None
    if study.has_positions:
        problem.appraiser.energy.prepare()

    def perform(searches: list[Search], goals: tuple[Goal, ...]) -> list[list[Found]]:
        frozen = packed(problem)
        by_search = [Task.each_restart(frozen, study.seed, search, goals) for search in searches]
        tasks = [task for own in by_search for task in own]
        found = _perform(tasks, executor, checkpoints, progress)
        return [[found[task] for task in own if task in found] for own in by_search]

    return problem, run_stages(problem, perform)


def _perform(
    tasks: list[Task], executor: Executor, saved: Checkpoints | None, progress: Progress
) -> dict[Task, Found]:
    found = {task: one for task in tasks if saved and (one := saved.recall(task))}
    left = [task for task in tasks if task not in found]
    progress(len(tasks), len(found))
    for index, one in executor.run(left):
        found[left[index]] = one
        if saved and one.finished:
            saved.keep(left[index], one)
        progress(0, 1)
    return found


def finish(explored: Explored) -> Results:
    problem, searched = explored
    results = concluded(problem, searched)
    return results.model_copy(update={"warnings": warnings.of_run(problem, results)})
