"""`windstudy run`: any number of studies, whose searches share one executor."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from windstudy.cli.checking import warn
from windstudy.cli.commands import aligned
from windstudy.cli.output import formats_in, save
from windstudy.cli.progress import Meter, progress_bars
from windstudy.cli.status import DONE, FAILED, MISTAKE, guarded, interrupts, say, tell
from windstudy.errors import StudyError
from windstudy.report.brief import brief
from windstudy.report.naming import featured, turbine_count
from windstudy.results.results import Results
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.estimate import searched_references
from windstudy.runner.executors import Executor, executor_for
from windstudy.runner.folder import OWN, Folder
from windstudy.runner.running import Explored, explore, finish, seeded
from windstudy.search.preflight import load
from windstudy.spec.loading import located
from windstudy.spec.study import Study
from windstudy.warnings import before_search


@dataclass
class Job:
    """One study's way through a batch."""

    path: Path
    folder: Folder
    strict: bool
    study: Study | None = None
    results: Results | None = None
    status: int = DONE


def run_studies(
    paths: list[Path],
    out: Path | None,
    formats: str,
    seed: int | None,
    jobs: int | None,
    scheduler: str | None,
    strict: bool,
) -> int:
    wanted = formats_in(formats)
    folders = map(Folder, _folders(paths, out))
    batch = [Job(path, folder, strict) for path, folder in zip(paths, folders, strict=True)]
    for job in batch:
        job.status = guarded(partial(_prepare, job, seed))
    ready = [(job, job.study) for job in batch if job.study and job.status == DONE]
    if ready:
        _run_all(ready, executor_for(jobs, scheduler), wanted)
    if len(batch) > 1:
        say(_summary(batch))
    statuses = {job.status for job in batch}
    return FAILED if FAILED in statuses else max(statuses)


def _folders(paths: list[Path], out: Path | None) -> list[Path]:
    if out is not None and len(paths) == 1:
        return [out]
    names: list[str] = []
    for path in paths:
        name, number = path.stem, 1
        while name.lower() in map(str.lower, names):
            number += 1
            name = f"{path.stem}-{number}"
        names.append(name)
    return [(out or Path("reports")) / name for name in names]


def _prepare(job: Job, seed: int | None) -> int:
    job.study = seeded(load(job.path), seed)
    if job.strict and warn(job.path, before_search(job.study), strict=True):
        return MISTAKE
    job.folder.prepare()
    return DONE


def _run_all(ready: list[tuple[Job, Study]], executor: Executor, formats: list[str]) -> None:
    """Searches go on in the background while this thread concludes and renders, in order."""
    with (
        ThreadPoolExecutor(executor.jobs) as background,
        executor,
        threadpool_limits(1),
        progress_bars() as bars,
    ):
        started = []
        for job, study in ready:
            checkpoints = Checkpoints(job.folder.path / OWN, study)
            meter = Meter(job.path.name, study.currency, bars)
            work = partial(explore, study, executor, checkpoints, meter)
            at_once = len(ready) > 1 and executor.jobs > 1
            explored = background.submit(work).result if at_once else work
            started.append((job, meter, partial(_complete, job, explored, checkpoints, formats)))
        for job, meter, complete in started:
            if executor.stopped and not meter.has_moved:
                tell(f"{job.path.name}: stopped before it began")
                job.status = FAILED
            else:
                job.status = guarded(partial(complete, executor, meter))


def _complete(
    job: Job,
    explored: Callable[[], Explored],
    checkpoints: Checkpoints,
    formats: list[str],
    executor: Executor,
    meter: Meter,
) -> int:
    began = time.monotonic()
    if job.study and searched_references(job.study):
        tell(f"{job.path.name}: choosing the best positions of the reference lattices")
    try:
        with interrupts.searching(executor.stop, lambda: meter.has_begun and not executor.stopped):
            found = explored()
        job.results = results = finish(found)
    except StudyError as error:
        raise located(error.mistakes, job.path) from None
    except KeyboardInterrupt:
        if meter.has_moved:
            tell(f"{job.path.name}: run it again to go on from its finished tasks.")
        raise
    meter.close()
    if formats:
        tell(f"{job.path.name}: writing the report")
    where = save(results, job.folder, formats)
    say(f"{brief(results)}\nWritten to {where}")
    if results.unfinished:
        tell(f"{job.path.name}: unfinished. Run it again to go on from its finished tasks.")
        return FAILED
    checkpoints.clear()
    tell(f"{job.path.name}: done in {time.monotonic() - began:.1f} s")
    return MISTAKE if job.strict and warn(job.path, results.warnings, strict=True) else DONE


def _summary(batch: list[Job]) -> str:
    rows: list[tuple[str, ...]] = [("study", "status", "turbines", "net GWh", "NPV", "folder")]
    for job in batch:
        status = {DONE: "done", MISTAKE: "mistakes", FAILED: "failed"}[job.status]
        if job.results is None:
            rows.append((str(job.path), status, "", "", "", ""))
            continue
        status = "unfinished" if job.results.unfinished else status
        rows.append((str(job.path), status, *_featured_design(job.results), str(job.folder.path)))
    return "\n" + aligned(rows)


def _featured_design(results: Results) -> tuple[str, str, str]:
    """The one on the report's first page."""
    index = featured(results)
    if index is None:
        return "", "", ""
    design = results.designs[index]
    npv = design.expected.npv
    money = "" if npv is None else f"{npv / 1e6:,.2f} M {results.study.currency}"
    return str(turbine_count(design)), f"{design.expected.net_mwh / 1000:,.2f}", money
