"""A closer estimate of a long run, from timing the first seconds of its real searches.

The clock is this process's CPU time, so other work on the machine plays no part.
"""

import math
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numba.core import event

from windstudy.decision.goal import goals_of
from windstudy.decision.rules import informed, needs_optima
from windstudy.runner.estimate import Estimate
from windstudy.runner.tasks import Packed, Task, perform
from windstudy.search.candidates import valued
from windstudy.search.problem import Problem
from windstudy.search.scorer import Found
from windstudy.search.stages import Search, planned

_WINDOW, _LONGEST = 2.5, 8.0  # seconds of a sample: once its progress moves, and in all
_LOADING = 1.5
_PULL = 1.3
_COMPILING = 25.0


class _Timing(NamedTuple):
    setup: float  # seconds before a task's progress moves, whatever its effort
    factor: float  # on the guess for the rest


class _Uncompiled(BaseException):
    """It passes through numba, which would wrap an `Exception`."""


class _NoCompiling(event.Listener):
    def on_start(self, _: event.Event) -> None:
        raise _Uncompiled

    def on_end(self, _: event.Event) -> None:
        pass


def sampled(problem: Problem, guess: Estimate) -> Estimate:
    """It never waits for a kernel to compile. The guess then stands, with time for that."""
    plan = planned(problem)
    stages = [[search for search in stage for _ in range(search.runs)] for stage in plan]
    pairs = [list(zip(*stage, strict=True)) for stage in zip(stages, guess.stages, strict=True)]
    try:
        with event.install_listener("numba:compile", _NoCompiling()):
            timings = _timings(problem, [pair for stage in pairs for pair in stage])
    except _Uncompiled:
        return replace(guess, compiling=_COMPILING)

    def seconds(search: Search, guessed: float) -> float:
        setup, factor = timings.get(search.goal.is_neutral) or next(iter(timings.values()))
        return setup + factor * guessed

    return replace(guess, stages=tuple(tuple(seconds(*p) for p in stage) for stage in pairs))


def _timings(problem: Problem, tasks: list[tuple[Search, float]]) -> dict[bool, _Timing]:
    """By whether the goal is neutral: weighing risk can take several times as long."""
    if problem.study.has_positions:
        problem.appraiser.energy.prepare()
    packed, goals = Packed.of(problem), tuple(goals_of(problem.study))
    timings: dict[bool, _Timing] = {}
    found: Found | None = None
    end = time.process_time() + _LOADING + 2 * _WINDOW  # after which no second sample begins
    for search, guessed in tasks:
        goal = search.goal
        if goal.is_neutral in timings or search.trial or (timings and time.process_time() > end):
            continue
        if needs_optima(goal):
            if not (found and found.candidates):
                continue
            goal = informed(goal, valued(problem, list(found.candidates)).view)
        restarts = Task.each_restart(packed, problem.study.seed, replace(search, goal=goal), goals)
        task = restarts[len(restarts) // 2]
        if not timings:
            _load(task)
        found, setup, rest = _timed(task, guessed)
        timings[goal.is_neutral] = _Timing(setup, rest / guessed)
    return timings


def _load(task: Task) -> None:
    """Only a process's first task pays for loading libraries and kernels."""
    end = time.process_time() + _LOADING
    perform(task, lambda share, _: share > 0 or time.process_time() > end, one_thread=True)


def _timed(task: Task, guessed: float) -> tuple[Found, float, float]:
    """What it found, and its seconds before its progress moves and after."""
    began, times, shares = time.process_time(), [], []

    def heartbeat(share: float, score: float) -> bool:
        now = time.process_time() - began
        if share > 0:
            times.append(now)
            shares.append(share)
        return now > min(times[0] + _WINDOW if times else _LONGEST, _LONGEST)

    found = perform(task, heartbeat, one_thread=True)
    took = time.process_time() - began
    if found.finished:
        return found, 0.0, took
    middle = (times[0] + times[-1]) / 2 if times else 0.0
    gained = shares[-1] - np.interp(middle, times, shares) if times else 0.0
    if gained <= 0:
        return found, 0.0, max(guessed, 2 * took)
    whole = times[-1] + float((1 - shares[-1]) * (times[-1] - middle) / gained)
    # Progress is only roughly even, so the guess has some say too.
    whole *= min(max(math.sqrt(guessed / whole), 1 / _PULL), _PULL)
    return found, times[0], max(whole, took) - times[0]
