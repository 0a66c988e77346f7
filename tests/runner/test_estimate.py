"""Estimates, on a clock that the test moves. All values are derived."""

from types import SimpleNamespace

import numba
import pytest

from tests.grids import random_grid
from tests.support import study_from
from windstudy.economics.appraisal import Appraiser
from windstudy.runner import sampling, tasks
from windstudy.runner.estimate import Estimate, estimate
from windstudy.search.optimizers import genetic
from windstudy.search.problem import Problem


@pytest.fixture
def problem():
    study = random_grid(1, "genetic") | {"criterion": [{"rule": "expected"}, {"rule": "cvar"}]}
    study["optimizer"] |= {"restarts": 1}
    return Problem(Appraiser(study_from(study)))


def test_a_sample_finds_each_tasks_time_from_its_first_seconds(problem, monkeypatch):
    clock = SimpleNamespace(now=0.0)

    def search(problem, scorer, rng, starts):
        """1 s to set up, and then 100 s at full effort, or 300 where it weighs risk."""
        clock.now += 1
        steps = round(1000 * scorer.effort * (1 if scorer.goal.is_neutral else 3))
        for step in range(steps):
            clock.now += 0.1
            scorer.progress((step + 1) / steps)
            scorer.tick()

    monkeypatch.setattr(genetic, "search", search)
    monkeypatch.setattr(genetic, "seconds", lambda problem, effort: 7 * effort)
    monkeypatch.setattr(sampling, "_PULL", 1)
    monkeypatch.setattr(tasks, "POLL", 0)
    monkeypatch.setattr(sampling, "time", SimpleNamespace(process_time=lambda: clock.now))
    (stage,) = sampling.sampled(problem, estimate(problem)).stages
    assert stage == pytest.approx([101, 301, 31, 31, 31], rel=0.01)  # and one for each scenario
    assert clock.now < 10


def test_a_sample_waits_for_no_compiler(problem, monkeypatch):
    kernel = numba.njit(lambda: 1)
    monkeypatch.setattr(genetic, "search", lambda *_: kernel())
    guess = estimate(problem)
    found = sampling.sampled(problem, guess)
    assert not kernel.signatures
    assert found.stages == guess.stages
    assert found.seconds(1) > guess.seconds(1)
    assert kernel() == 1


def test_a_stage_lasts_as_long_as_its_busiest_worker():
    run = Estimate(((30.0, 10.0, 10.0, 10.0), (20.0,)), 0, 0, shared_bytes=1e9, task_bytes=1e9)
    assert run.seconds(1) - run.seconds(2) == pytest.approx(80 - 50, abs=2)  # less their start
    assert run.seconds(2) == run.seconds(64)
    assert run.memory(64) == run.memory(4) == run.memory(2) + 2e9
