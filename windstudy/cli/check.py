"""`windstudy check`: mistakes, the warnings that need no search, and an estimate of the run."""

from collections.abc import Sequence
from pathlib import Path

from windstudy.cli.status import DONE, MISTAKE, duration, say, tell
from windstudy.economics.appraisal import Appraiser
from windstudy.errors import StudyError
from windstudy.runner.estimate import estimate
from windstudy.runner.machine import core_count, free_memory
from windstudy.search.preflight import load
from windstudy.search.problem import Problem
from windstudy.spec.loading import located
from windstudy.spec.study import Study
from windstudy.warnings import before_search


def check_study(path: Path, strict: bool, jobs: int | None) -> int:
    study, jobs = load(path), jobs or core_count()
    try:
        problem = Problem(Appraiser(study))
        if warn(path, _warnings(study), strict):
            return MISTAKE
        run = estimate(problem)
    except StudyError as error:
        raise located(error.mistakes, path) from None
    say(f"{path}: no mistakes")
    say(
        f"{path}: a run should take about {duration(run.seconds(jobs) + run.report)} with {jobs} "
        f"job{'s' * (jobs > 1)} ({duration(run.seconds(jobs))} with --format none) and "
        f"{run.memory(jobs) / 1e9:.1f} GB of memory"
    )
    if run.memory(1) > free_memory():
        tell(f"{path}: that is more memory than is free. Use fewer scenarios or a coarser wind.")
    return DONE


def _warnings(study: Study) -> Sequence[str]:
    """A given layout needs no search, so it is scored, and gets all that a run would give."""
    if study.design is None or study.needs_search:
        return before_search(study)
    from windstudy.runner.executors import Executor
    from windstudy.runner.running import explore, finish

    return finish(explore(study, Executor()), figures=False).warnings


def warn(path: Path, warnings: Sequence[str], strict: bool) -> bool:
    """Print them, and return whether they make the command fail."""
    for warning in warnings:
        tell(f"{path}: warning: {warning}")
    if strict and warnings:
        tell(f"{path}: {len(warnings)} warning{'s' * (len(warnings) > 1)}, which --strict refuses")
    return strict and bool(warnings)
