"""`windstudy run`: any number of studies, whose searches share one executor."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from threadpoolctl import threadpool_limits

from windstudy.cli.commands import aligned
from windstudy.cli.output import formats_in, save
from windstudy.cli.progress import Meter, progress_bars
from windstudy.cli.status import DONE, FAILED, MISTAKE, guarded, tell
from windstudy.errors import StudyError
from windstudy.report.brief import brief
from windstudy.report.naming import featured, turbine_count
from windstudy.results.results import Results
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor, executor_for
from windstudy.runner.folder import OWN, Folder
from windstudy.runner.running import Explored, explore, finish, seeded
from windstudy.search.preflight import load
from windstudy.spec.loading import located
from windstudy.spec.study import Study


@dataclass
class Job:
    """One study's way through a batch."""

    path: Path
    folder: Folder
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
) -> int:
    wanted = formats_in(formats)
    batch = [
        Job(path, Folder(folder)) for path, folder in zip(paths, _folders(paths, out), strict=True)
    ]
    for job in batch:
        job.status = guarded(partial(_prepare, job, seed))
    ready = [(job, job.study) for job in batch if job.study and job.status == DONE]
    if ready:
        with executor_for(jobs, scheduler) as executor, threadpool_limits(1):
            _run_all(ready, executor, wanted)
    if len(batch) > 1:
        print(_summary(batch))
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


def _prepare(job: Job, seed: int | None) -> None:
    job.study = seeded(load(job.path), seed)
    job.folder.prepare()


def _run_all(ready: list[tuple[Job, Study]], executor: Executor, formats: list[str]) -> None:
    """Searches go on in the background while this thread concludes and renders, in order."""
    with (
        _stopping_on_interrupt(executor),
        progress_bars() as bars,
        ThreadPoolExecutor(executor.jobs) as background,
    ):
        started = []
        for job, study in ready:
            checkpoints = Checkpoints(job.folder.path / OWN, study)
            work = partial(explore, study, executor, checkpoints, Meter(job.path.name, bars))
            at_once = len(ready) > 1 and executor.jobs > 1
            started.append((job, checkpoints, background.submit(work).result if at_once else work))
        for job, checkpoints, explored in started:
            job.status = guarded(partial(_complete, job, explored, checkpoints, formats))


def _complete(
    job: Job, explored: Callable[[], Explored], checkpoints: Checkpoints, formats: list[str]
) -> int:
    began = time.monotonic()
    try:
        job.results = results = finish(explored())
    except StudyError as error:
        raise located(error.mistakes, job.path) from None
    where = save(results, job.folder, formats)
    print(f"{brief(results)}\nWritten to {where}", flush=True)
    if results.unfinished:
        tell(f"{job.path.name}: unfinished. Run it again to go on from its finished tasks.")
        return FAILED
    checkpoints.clear()
    tell(f"{job.path.name}: done in {time.monotonic() - began:.1f} s")
    return DONE


@contextmanager
def _stopping_on_interrupt(executor: Executor) -> Iterator[None]:
    """The first Ctrl-C ends the searches and keeps their best; a second ends everything."""

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        executor.stop()

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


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
