"""How long a run will take and how much memory it needs, beforehand and as it goes.

The guess here goes by size alone, on one core of an x86-64 server. `sampling` refines it, and
benchmarks/runs.py checks both.
"""

import heapq
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windstudy.decision.goal import Goal
from windstudy.decision.rules import reported
from windstudy.runner.tasks import Task
from windstudy.search.optimizers import optimizer
from windstudy.search.problem import Problem
from windstudy.search.scorer import scoring_seconds
from windstudy.search.stages import planned
from windstudy.spec.design import Free, Grid
from windstudy.spec.lattice import Lattice
from windstudy.spec.study import Study

_START = 1.5  # seconds, to import the libraries and load the kernels
_PROCESS = 300e6  # bytes of a process that has done so
_ON_TERRAIN = 20e6  # more for each scenario, as measured in searches on a speed map
_REPORT_SECONDS, _REPORT_BYTES = 6.0, 300e6
_ANALYSIS = 2e-8  # seconds for each wind condition of each scenario
_CONCLUDING = 100  # scorings, to merge the candidates and describe the designs
_REFERENCE = 20.0  # seconds, to find one under `clip: best`
_TRUSTED = 0.15  # the share of the work from which its pace counts as much as the estimate


@dataclass(frozen=True)
class Estimate:
    stages: tuple[tuple[float, ...], ...]  # each task's seconds
    analysis: float
    report: float
    shared_bytes: float
    task_bytes: float
    compiling: float = 0.0  # where the kernels are known not to be compiled yet

    @property
    def work(self) -> float:
        """The searches' seconds on one core."""
        return sum(map(sum, self.stages))

    def seconds(self, jobs: int) -> float:
        """Of a run with no report."""
        total = _START + self.compiling + self.analysis
        total += _START if jobs > 1 and self.stages else 0
        for stage in self.stages:
            ends = [0.0] * jobs
            for seconds in stage:
                heapq.heapreplace(ends, ends[0] + seconds)
            total += max(ends)
        return total

    def memory(self, jobs: int) -> float:
        workers = min(jobs, max(map(len, self.stages), default=0)) if jobs > 1 else 0
        return self.shared_bytes + self.task_bytes + max(workers * self.task_bytes, _REPORT_BYTES)


def estimate(problem: Problem) -> Estimate:
    study = problem.study
    plan = planned(problem) if study.needs_search else []
    stages = tuple(
        tuple(_seconds(problem, s.method, s.effort) for s in stage for _ in range(s.runs))
        for stage in plan
    )
    weights = problem.appraiser.energy.flow.weights if study.has_positions else np.empty(0)
    analysis = _ANALYSIS * weights.size + _lattice_seconds(problem)
    if isinstance(study.design, Free | Grid):
        from windstudy.search.spaces.grid import typical_count  # a mix loads no geometry

        analysis += _CONCLUDING * scoring_seconds(problem, typical_count(problem))
    process = _PROCESS if study.has_positions else _PROCESS / 2  # a mix loads no kernel
    if stages and not problem.appraiser.energy.uniform_wind:
        process += _ON_TERRAIN * min(len(problem.appraiser.scenarios), 20)
    return Estimate(stages, analysis, _REPORT_SECONDS, weights.nbytes, process)


def searched_references(study: Study) -> int:
    designs = (each.design for each in study.references)
    return sum(isinstance(each, Lattice) and each.clip == "best" for each in designs)


def _lattice_seconds(problem: Problem) -> float:
    """Of a lattice's scans, and of the searches for references under `clip: best`."""
    seconds = _REFERENCE * searched_references(problem.study)
    if not isinstance(problem.study.design, Lattice):
        return seconds
    from windstudy.analysis.lattice_scans import scan_seconds

    return seconds + scan_seconds(problem)


def _seconds(problem: Problem, method: str, effort: float) -> float:
    own = getattr(optimizer(method), "seconds", None)
    return max(float(own(problem, effort)) if own else 5 * effort, 0.01)


@dataclass(frozen=True)
class Status:
    """Of one study's searches."""

    tasks: int  # in the stages that have begun
    ended: int
    recalled: int  # of those, from an earlier run
    share: float  # of all the work
    seconds_left: float
    goal: Goal | None  # that of the first search
    best: float | None  # its figure so far


Progress = Callable[[Status], None]


class Tracker:
    """Gathers the tasks' heartbeats, from any thread, into a `Status`."""

    def __init__(self, whole: Estimate, jobs: int, progress: Progress) -> None:
        self._progress, self._lock = progress, threading.Lock()
        self._stages = list(whole.stages)
        self._unbegun = whole.work
        self._pace = (whole.seconds(jobs) - _START - whole.analysis) / (whole.work or 1.0)
        self._weights: dict[Task, float] = {}
        self._shares: dict[Task, float] = {}
        self._ended = self._recalled = 0
        self._done = self._total = 0.0
        self._scores: dict[Task, float] = {}
        self._first: tuple[float, float] | None = None  # the time and work of the first heartbeat

    def begin(self, tasks: list[Task], recalled: list[Task]) -> None:
        stage = self._stages.pop(0) if self._stages else (1.0,)
        self._unbegun = max(self._unbegun - sum(stage), 0.0)
        fitting = len(stage) == len(tasks)
        weights = stage if fitting else [sum(stage) / len(stage)] * len(tasks)
        self._weights |= zip(tasks, weights, strict=True)
        self._shares |= dict.fromkeys(recalled, 1.0)
        self._total += sum(weights)
        self._done += sum(self._weights[task] for task in recalled)
        self._ended += len(recalled)
        self._recalled += len(recalled)
        self._first = None
        self._progress(self._status())

    def moved(self, task: Task, share: float, score: float, ended: bool = False) -> None:
        with self._lock:
            before = self._shares.get(task, 0.0)
            self._shares[task] = max(before, min(share, 1.0))
            self._done += (self._shares[task] - before) * self._weights[task]
            self._ended += ended
            if self._first is None and share > 0:  # the kernels are compiled by now
                self._first = time.monotonic(), self._done
            first = next(iter(self._weights))
            # A trial's problem is another one. An exact score takes the place of a task's estimate.
            if task.goal == first.goal and task.problem is first.problem:
                self._scores[task] = score
            self._progress(self._status())

    def _status(self) -> Status:
        whole, goal = self._total + self._unbegun, next(iter(self._weights)).goal
        began, done_then = self._first or (time.monotonic(), self._done)
        prior = _TRUSTED * min(whole, 60.0)
        pace = (time.monotonic() - began + prior * self._pace) / (self._done - done_then + prior)
        best = float(reported(goal, np.array([max(self._scores.values(), default=-math.inf)]))[0])
        return Status(
            len(self._weights),
            self._ended,
            self._recalled,
            min(self._done / whole, 1.0),
            max(whole - self._done, 0.0) * pace,
            goal,
            best if math.isfinite(best) else None,
        )
