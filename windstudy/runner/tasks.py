"""A task is one restart of one search. It holds all that it needs, so it runs anywhere."""

import hashlib
import io
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from windstudy.decision.goal import Goal
from windstudy.farm.layout import Layout
from windstudy.search.optimizers import optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found, Scorer, Stopped
from windstudy.search.stages import Search


@dataclass(frozen=True, eq=False)
class Task:
    problem: bytes  # see `packed`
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
        cls, problem: bytes, seed: int, search: Search, others: tuple[Goal, ...]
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


def packed(problem: Problem) -> bytes:
    """Every task starts from its own copy, so that none depends on which ran before it.

    A record's rows stay behind: the scenarios hold all that a search needs of them.
    """
    record = problem.study.loaded.record

    class Packer(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            return (type(None), ()) if record is not None and part is record else NotImplemented

    buffer = io.BytesIO()
    Packer(buffer, pickle.HIGHEST_PROTOCOL).dump(problem)
    return buffer.getvalue()


def perform(task: Task, should_stop: Callable[[], bool]) -> Found:
    problem = pickle.loads(task.problem)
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
