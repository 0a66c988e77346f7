"""Where tasks run: in this process, in local worker processes, or on a Dask cluster."""

import pickle
import shutil
import tempfile
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

import numpy as np

from windstudy.errors import Mistake, StudyError
from windstudy.runner.machine import core_count, free_memory
from windstudy.runner.tasks import POLL, Packed, Task, perform
from windstudy.runner.worker import Worker, WorkerDied
from windstudy.search.scorer import Found
from windstudy.version import __version__

_TRIES = 3  # of a task whose own worker dies
_MEMORY_SHARE = 0.8  # of what is free, that the workers may take

# Told a task, its share that is done, and its best score.
Watch = Callable[[Task, float, float], None]


class Executor:
    """Runs tasks one after another in this process. `stop` may be called from a signal handler."""

    jobs = 1

    def __init__(self) -> None:
        self.stopped = False

    def stop(self) -> None:
        self.stopped = True

    def run(
        self, tasks: Sequence[Task], watch: Watch, seconds: float, memory: float
    ) -> Iterator[tuple[Task, Found]]:
        """Each task and what it found, as they end. After `stop`, some may be missing.

        The whole search is expected to take `seconds` on one core, and each task `memory` bytes.
        """
        for task in tasks:
            if not self.stopped:
                yield task, perform(task, partial(self._heartbeat, watch, task))

    def meanwhile(self, work: Callable[[], None]) -> None:
        """Do the work now, if this process would only be waiting for others."""

    def _heartbeat(self, watch: Watch, task: Task, share: float, score: float) -> bool:
        watch(task, share, score)
        return self.stopped

    def _results(self, pending: dict[Future[Any], Task]) -> Iterator[tuple[Task, Found]]:
        try:
            while pending:
                if self.stopped:
                    self._pass_on_stop()
                for future in wait(pending, POLL, FIRST_COMPLETED).done:
                    task = pending.pop(future)
                    if found := future.result():
                        yield task, found
        finally:
            for future in pending:
                future.cancel()

    def _pass_on_stop(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


class LocalExecutor(Executor):
    """Workers are started only once there is work for them, and as many as memory allows. A search
    of under `least_seconds` is over sooner without them."""

    def __init__(self, jobs: int, least_seconds: float = 0.0) -> None:
        super().__init__()
        self.jobs, self._least_seconds = jobs, least_seconds
        self.workers: list[Worker] = []
        self._idle: list[Worker] = []
        self._threads, self._changed = ThreadPoolExecutor(jobs), threading.Condition()
        self._scratch = Path(tempfile.gettempdir(), f"windstudy-{uuid.uuid4().hex}")
        self._waits = False
        self._taken = 0.0  # bytes, by the tasks that are running

    def run(
        self, tasks: Sequence[Task], watch: Watch, seconds: float, memory: float
    ) -> Iterator[tuple[Task, Found]]:
        self._waits = seconds >= self._least_seconds
        if not self._waits:
            return super().run(tasks, watch, seconds, memory)
        shared = {problem: self._shared(problem) for problem in {task.problem for task in tasks}}
        room = _MEMORY_SHARE * free_memory() + memory * len(self.workers)

        def attempt(task: Task, tries: int = _TRIES) -> Found | None:
            sent = replace(task, problem=shared[task.problem])
            try:
                with self._worker(memory, room) as worker:
                    heartbeat = partial(self._heartbeat, watch, task)
                    return worker.perform(sent, heartbeat) if worker else None
            except WorkerDied:
                if tries == 1 and not self.stopped:
                    raise
            return attempt(task, tries - 1)

        return self._results({self._threads.submit(attempt, task): task for task in tasks})

    def meanwhile(self, work: Callable[[], None]) -> None:
        if self._waits and not self.stopped:
            work()

    def _shared(self, problem: Packed) -> Packed:
        files = [self._scratch / f"{uuid.uuid4().hex}.npy" for _ in problem.large]
        try:
            for file, array in zip(files, problem.large, strict=True):
                self._scratch.mkdir(mode=0o700, exist_ok=True)
                np.save(file, np.asarray(array))
        except OSError:  # no room on disk: each worker gets a copy
            return problem
        return replace(problem, large=tuple(files))

    @contextmanager
    def _worker(self, memory: float, room: float) -> Iterator[Worker | None]:
        """None once the run is stopped."""
        with self._changed:
            self._changed.wait_for(lambda: self._taken < 1 or self._taken + memory <= room)
            self._idle = [worker for worker in self._idle if worker.process.poll() is None]
            if not (self._idle or self.stopped):
                self.workers.append(Worker(self._scratch))
                self._idle.append(self.workers[-1])
            worker = None if self.stopped else self._idle.pop()
            self._taken += memory
        try:
            yield worker
        except BaseException:
            if worker:
                worker.close()
            raise
        finally:
            with self._changed:
                self._idle += [worker] if worker else []
                self._taken -= memory
                self._changed.notify_all()

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self.stop()
            for worker in self.workers:
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self.workers:
            worker.close()
        shutil.rmtree(self._scratch, ignore_errors=True)


class DaskExecutor(Executor):
    """The cluster runs a task again if its worker dies. Workers need windstudy, and no files."""

    def __init__(self, address: str) -> None:
        super().__init__()
        try:
            from distributed import Client
        except ImportError:
            fix = "install windstudy with its `dask` extra"
            raise StudyError(Mistake("--scheduler needs Dask", fix)) from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError):
            fix = "give the address that `dask scheduler` prints, such as tcp://host:8786"
            raise StudyError(Mistake(f"no Dask scheduler answers at {address}", fix)) from None
        self._pool = self._client.get_executor(pure=False)
        self._name = f"windstudy-{uuid.uuid4().hex}"  # of its stop flag and its heartbeats
        self._watches: dict[str, Callable[[float, float], None]] = {}
        self._client.subscribe_topic(self._name, self._heard)
        self.jobs = max(sum(self._client.nthreads().values()), 2)

    def run(
        self, tasks: Sequence[Task], watch: Watch, seconds: float, memory: float
    ) -> Iterator[tuple[Task, Found]]:
        def attempt(version: str, sent: bytes, name: str, key: str) -> Found | str:
            """It travels as code, and so runs on a worker with any windstudy or none."""
            try:
                from windstudy import __version__ as own
            except ImportError:
                return "no windstudy"
            if own != version:
                return f"windstudy {own}"
            from windstudy.runner.executors import _on_cluster

            return _on_cluster(sent, name, key)

        pending = {}
        for task in tasks:
            self._watches[key := uuid.uuid4().hex] = partial(watch, task)
            sent = pickle.dumps(task)
            pending[self._pool.submit(attempt, __version__, sent, self._name, key)] = task
        for task, found in self._results(pending):
            if isinstance(found, str):
                message = f"a Dask worker has {found}, and this is windstudy {__version__}"
                raise StudyError(Mistake(message, "install the same version on every worker"))
            yield task, found

    def _heard(self, event: tuple[float, tuple[str, float, float]]) -> None:
        key, share, score = event[1]
        self._watches[key](share, score)

    def _pass_on_stop(self) -> None:
        from distributed import Event

        Event(self._name, self._client).set()

    def __exit__(self, *_: object) -> None:
        self.stop()
        with suppress(OSError):
            self._pass_on_stop()
        self._client.close()


def _on_cluster(sent: bytes, name: str, key: str) -> Found:
    from distributed import Event, get_worker

    def heartbeat(share: float, score: float) -> bool:
        get_worker().log_event(name, (key, share, score))
        return bool(Event(name).is_set())

    return perform(pickle.loads(sent), heartbeat, one_thread=True)


def executor_for(jobs: int | None = None, scheduler: str | None = None) -> Executor:
    """With no `jobs`, one for each core that this process may use, where the work is worth it."""
    if scheduler is not None:
        return DaskExecutor(scheduler)
    count = jobs or core_count()
    return LocalExecutor(count, 0.0 if jobs else 3.0) if count > 1 else Executor()
