"""A local worker process, and its caller's end of the two pipes between them.

Each worker stands alone, so the death of one fails only its own task. When its caller dies, its
input ends, on every system, and it leaves too.
"""

import os
import pickle
import queue
import shutil
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from windstudy.garbage import sweep_seldom
from windstudy.runner.tasks import Heartbeat, Task, perform
from windstudy.search.scorer import Found

# The caller decides what Ctrl-C means. Unlike multiprocessing, this never runs its script again.
_START = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    f"import {__name__}; {__name__}.serve()"
)
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerDied(OSError):
    pass


class Worker:
    def __init__(self, scratch: Path) -> None:
        """It removes the `scratch` folder if it outlives its caller."""
        path = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | path,
        )

    def perform(self, task: Task, heartbeat: Heartbeat) -> Found:
        try:
            _send(self.process.stdin, task)
            while isinstance(message := pickle.load(self.process.stdout), tuple):
                _send(self.process.stdin, heartbeat(*message))
        except (OSError, EOFError, pickle.UnpicklingError):
            raise WorkerDied(
                "A worker process died, perhaps for want of memory. Try fewer --jobs."
            ) from None
        if isinstance(message, BaseException):
            raise message
        found: Found = message
        return found

    def close(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:  # closes the pipes, and waits
            pass


def _send(stream: IO[bytes], message: object) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve() -> None:
    sweep_seldom()
    # What a library prints or reads must not reach the pipes.
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for standard in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), standard)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(orders))
        except (EOFError, pickle.UnpicklingError):
            shutil.rmtree(sys.argv[1], ignore_errors=True)
        except Exception:
            traceback.print_exc()
        os._exit(1)

    def tell(message: object) -> None:
        with suppress(OSError):  # the caller is gone, which `listen` sees too
            _send(answers, message)

    def heartbeat(share: float, score: float) -> bool:
        tell((share, score))
        return bool(inbox.get())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            tell(perform(inbox.get(), heartbeat, one_thread=True))
        except Exception as error:
            error.add_note(f"In a worker:\n{traceback.format_exc()}")
            tell(error)
