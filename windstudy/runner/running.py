"""From a study to its results."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from windstudy import warnings
from windstudy.analysis.assembly import results_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.results.results import Results
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor, executor_for
from windstudy.search.problem import Problem
from windstudy.spec.design import Fixed
from windstudy.spec.lattice import Lattice
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.runner.searching import Progress
    from windstudy.search.mix.sweep import Swept
    from windstudy.search.stages import Searched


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


@dataclass(frozen=True, eq=False)
class Explored:
    problem: Problem
    searched: "Searched | None" = None
    swept: "Swept | None" = None  # for a mix


def explore(
    study: Study,
    executor: Executor,
    checkpoints: Checkpoints | None = None,
    progress: "Progress" = lambda added, ended: None,
) -> Explored:
    """The long part of a run. Several studies may be in it at once, each in its own thread."""
    problem = Problem(Appraiser(study))
    if study.design is None or _given_design(study):
        return Explored(problem)
    if study.design.kind == "mix":
        from windstudy.analysis.mix import search_mixes

        swept = search_mixes(problem.appraiser, study.design, lambda: executor.stopped, progress)
        return Explored(problem, swept=swept)
    from windstudy.runner.searching import search

    return Explored(problem, search(problem, executor, checkpoints, progress))


def finish(explored: Explored) -> Results:
    problem, searched = explored.problem, explored.searched
    design = problem.study.design
    if design is None:
        return _with_warnings(problem, results_of(problem.appraiser))
    if explored.swept:
        from windstudy.analysis.mix import mix_results

        return _with_warnings(problem, mix_results(explored.swept))
    return results_among(problem, searched.candidates if searched else [], searched)


def results_among(
    problem: Problem, layouts: Sequence[Layout], searched: "Searched | None"
) -> Results:
    """The results of a study of layouts whose search has found these."""
    from windstudy.analysis.concluding import concluded
    from windstudy.search.candidates import competing_references, given_layout, merged, valued

    if design := _given_design(problem.study):
        # A given layout is reported even where it breaks a limit.
        pool = valued(problem, [given_layout(problem.study, design)])
        return _with_warnings(problem, concluded(problem, pool))
    found = (layout.in_reading_order() for layout in layouts)
    feasible = merged(problem, [*competing_references(problem), *found])
    return _with_warnings(problem, concluded(problem, feasible, searched))


def _with_warnings(problem: Problem, results: Results) -> Results:
    return results.model_copy(update={"warnings": warnings.of_run(problem, results)})


def _given_design(study: Study) -> Fixed | Lattice | None:
    design = study.design
    settled = isinstance(design, Lattice) and not design.needs_search(study.turbines)
    return (
        design
        if isinstance(design, Fixed | Lattice) and (settled or design.kind == "fixed")
        else None
    )
