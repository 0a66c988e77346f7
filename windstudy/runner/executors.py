"""Where tasks run: in this process, in local worker processes, or on a Dask cluster."""

import os
import signal
import tempfile
import threading
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from pathlib import Path
from types import TracebackType
from typing import Any, Self

from windstudy.errors import Mistake, StudyError
from windstudy.garbage import sweep_seldom
from windstudy.runner.tasks import Task, perform
from windstudy.search.scorer import Found

_POLL = 0.2  # seconds between looks at a stop flag; no result depends on it
_TRIES = 3  # of a task whose worker dies


class Executor:
    """Runs tasks one after another in this process. `stop` may be called from a signal handler."""

    jobs = 1

    def __init__(self) -> None:
        self.stopped = False

    def stop(self) -> None:
        self.stopped = True

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Found]]:
        """Each task's index and what it found, as they end. After `stop`, some may be missing."""
        for index, task in enumerate(tasks):
            if not self.stopped:
                yield index, perform(task, lambda: self.stopped)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        pass


class _Remote(Executor):
    def _submit(self, task: Task) -> Future[Found]:
        raise NotImplementedError

    def _tell_workers_to_stop(self) -> None:
        raise NotImplementedError

    def run(self, tasks: Sequence[Task]) -> Iterator[tuple[int, Found]]:
        pending = {} if self.stopped else {self._submit(task): i for i, task in enumerate(tasks)}
        tries = [1] * len(tasks)
        try:
            while pending:
                if self.stopped:
                    self._tell_workers_to_stop()
                for future in wait(pending, _POLL, FIRST_COMPLETED).done:
                    index = pending.pop(future)
                    died = isinstance(future.exception(), BrokenExecutor)
                    if died and self.stopped:  # Ctrl-C also ends a worker that was still starting
                        continue
                    if died and tries[index] < _TRIES:
                        tries[index] += 1
                        pending[self._submit(tasks[index])] = index
                    else:
                        yield index, future.result()
        finally:
            for future in pending:
                future.cancel()


class _Throttled:
    """Asks a slow question no more often than every `_POLL` seconds."""

    def __init__(self, ask: Callable[..., bool], *arguments: Any) -> None:
        self._ask, self._arguments, self._asked = ask, arguments, -_POLL

    def __call__(self) -> bool:
        if time.monotonic() - self._asked < _POLL:
            return False
        self._asked = time.monotonic()
        return self._ask(*self._arguments)


class LocalExecutor(_Remote):
    """Workers are started afresh, never forked, and only once there is work for them."""

    def __init__(self, jobs: int) -> None:
        super().__init__()
        self.jobs = jobs
        self._flag = Path(tempfile.gettempdir(), f"windstudy-stop-{uuid.uuid4().hex}")
        self._pool: Any = None
        self._starting = threading.Lock()

    def _submit(self, task: Task) -> Future[Found]:
        # loky, unlike multiprocessing, does not run the caller's script again in each worker.
        from loky import ProcessPoolExecutor

        arguments = (_perform_alone, task, _Throttled(Path.exists, self._flag))
        with self._starting:
            if self._pool is not None:
                with suppress(BrokenExecutor):  # one worker's death ends the whole pool
                    return self._pool.submit(*arguments)
            self._pool = ProcessPoolExecutor(self.jobs, initializer=_start_worker)
            return self._pool.submit(*arguments)

    def _tell_workers_to_stop(self) -> None:
        self._flag.touch()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=kind is not None)
        self._flag.unlink(missing_ok=True)


def _start_worker() -> None:
    sweep_seldom()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller decides what Ctrl-C means
    threading.Thread(target=_leave_with_caller, args=(os.getppid(),), daemon=True).start()


def _leave_with_caller(caller: int) -> None:
    while os.getppid() == caller:
        time.sleep(_POLL)
    os._exit(1)


def _perform_alone(task: Task, should_stop: Callable[[], bool]) -> Found:
    if task.method != "mix":  # which needs no kernels
        from windstudy.farm.engine import set_threads

        set_threads(1)
    return perform(task, should_stop)


class DaskExecutor(_Remote):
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
        self._flag = f"windstudy-stop-{uuid.uuid4().hex}"
        self.jobs = max(sum(self._client.nthreads().values()), 2)

    def _submit(self, task: Task) -> Future[Found]:
        return self._pool.submit(_perform_alone, task, _Throttled(_is_set_on_cluster, self._flag))

    def _tell_workers_to_stop(self) -> None:
        from distributed import Event

        Event(self._flag, self._client).set()

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not None:
            self._tell_workers_to_stop()
        self._client.close()


def _is_set_on_cluster(flag: str) -> bool:
    from distributed import Event

    return bool(Event(flag).is_set())


def executor_for(jobs: int | None = None, scheduler: str | None = None) -> Executor:
    """With no `jobs`, one for each core that this process may use."""
    if scheduler is not None:
        return DaskExecutor(scheduler)
    if jobs is None:
        from loky import cpu_count

        jobs = cpu_count()
    return LocalExecutor(jobs) if jobs > 1 else Executor()
