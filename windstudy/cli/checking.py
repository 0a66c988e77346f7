"""`windstudy check`: mistakes, the warnings that need no search, and an estimate of the run."""

import time
from collections.abc import Sequence
from pathlib import Path

from windstudy.cli.status import DONE, MISTAKE, duration, say, tell
from windstudy.constraints.siting import with_spacing_direction
from windstudy.economics.appraisal import Appraiser
from windstudy.errors import StudyError
from windstudy.runner.estimate import estimate
from windstudy.runner.machine import core_count, free_memory
from windstudy.search.preflight import load
from windstudy.search.problem import Problem
from windstudy.spec.loading import located
from windstudy.spec.study import Study
from windstudy.warnings import before_search

_WORTH_TIMING = 15.0  # seconds of searching


def check_study(path: Path, strict: bool, jobs: int | None) -> int:
    began = time.process_time()
    study = load(path)
    try:
        problem = Problem(Appraiser(with_spacing_direction(study)))
        run = estimate(problem)
        if warn(path, _warnings(study), strict):
            return MISTAKE
        so_far = time.process_time() - began  # a run does as much before and after its searches
        say(f"{path}: no mistakes")
        if run.work > _WORTH_TIMING:
            from windstudy.runner.sampling import sampled

            run = sampled(problem, run)
    except StudyError as error:
        raise located(error.mistakes, path) from None
    jobs = jobs or core_count()
    seconds = so_far + run.seconds(jobs)
    say(
        f"{path}: a run should take about {duration(seconds + run.report)} with {jobs} "
        f"job{'s' * (jobs > 1)} ({duration(seconds)} with --format none) and "
        f"{run.memory(jobs) / 1e9:.1f} GB of memory"
    )
    if run.compiling:
        say(f"{path}: that allows for compiling the kernels, which only the first run does")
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
