"""A task is one restart of one search. It holds all that it needs, so it runs anywhere."""

import hashlib
import io
import pickle
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from windstudy.decision.goal import Goal
from windstudy.farm.layout import Layout
from windstudy.search.optimizers import optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found, Scorer, Stopped
from windstudy.search.stages import Search

POLL = 0.2  # seconds between heartbeats; no result depends on it
_LARGE = 8_000_000  # bytes

# Told a task's share that is done and its best score, and answers whether it should stop.
Heartbeat = Callable[[float, float], bool]


@dataclass(frozen=True, eq=False)
class Packed:
    """A problem, of which every task takes its own copy, so that none depends on which ran before
    it. Only its large arrays are shared: in this process, or as files that workers map."""

    pickled: bytes
    large: tuple[np.ndarray | Path, ...]

    @classmethod
    def of(cls, problem: Problem) -> "Packed":
        """A record's rows stay behind: the scenarios hold all that a search needs of them."""
        record, large = problem.study.loaded.record, []

        class Packer(pickle.Pickler):
            def reducer_override(self, part: Any) -> Any:
                return (type(None), ()) if record is not None and part is record else NotImplemented

        def inline(array: pickle.PickleBuffer) -> bool:
            if array.raw().nbytes > _LARGE:
                large.append(np.frombuffer(array.raw(), np.uint8))
            return array.raw().nbytes <= _LARGE

        Packer(stream := io.BytesIO(), 5, buffer_callback=inline).dump(problem)
        return cls(stream.getvalue(), tuple(large))

    def unpacked(self) -> Problem:
        large = [np.load(a, mmap_mode="c") if isinstance(a, Path) else a for a in self.large]
        problem: Problem = pickle.loads(self.pickled, buffers=large)
        return problem


@dataclass(frozen=True, eq=False)
class Task:
    problem: Packed
    method: str
    goal: Goal
    others: tuple[Goal, ...]
    effort: float
    allowance: int | None
    restart: int
    seed: tuple[int, ...]
    starts: tuple[Layout, ...]

    @classmethod
    def each_restart(
        cls, problem: Packed, seed: int, search: Search, others: tuple[Goal, ...]
    ) -> list["Task"]:
        shared = (problem, search.method, search.goal, others, search.effort, search.allowance)
        return [
            cls(*shared, restart, (seed, search.number, restart), search.starts)
            for restart in range(search.runs)
        ]

    @property
    def key(self) -> str:
        """Tells it from the other tasks of its study."""
        settings = repr((self.method, self.goal, self.others, self.effort, self.restart, self.seed))
        starts = b"".join(layout.key() for layout in self.starts)
        return hashlib.sha256(settings.encode() + starts).hexdigest()[:24]


def perform(task: Task, heartbeat: Heartbeat, one_thread: bool = False) -> Found:
    problem, due = task.problem.unpacked(), 0.0
    if one_thread and problem.study.has_positions:
        from windstudy.farm.engine import set_threads

        set_threads(1)

    def should_stop() -> bool:
        nonlocal due
        if time.monotonic() < due:
            return False
        if heartbeat(float(scorer.share_done), float(max(scorer.best_score, scorer.estimate))):
            return True
        due = time.monotonic() + POLL
        return False

    scorer = Scorer(
        problem,
        task.goal,
        task.others,
        effort=task.effort,
        allowance=task.allowance,
        restart=task.restart,
        should_stop=should_stop,
    )
    search = optimizer(task.method).search
    with threadpool_limits(1):  # BLAS's sums depend on its number of threads
        try:
            scorer.tick()
            search(problem, scorer, np.random.default_rng(task.seed), task.starts)
        except Stopped:
            return scorer.found(finished=False)
        return scorer.found()
