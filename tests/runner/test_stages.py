"""A run with every stage: independent searches, a rule that needs them, and looser constraints."""

import pytest

from tests.made_permits import LARGE, RATED, homes, permitted
from tests.support import study_from
from windstudy.economics.appraisal import Appraiser
from windstudy.results.results import to_json
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import Executor
from windstudy.runner.running import explore, finish
from windstudy.search.problem import Problem
from windstudy.search.stages import planned


def staged(optimizer, cells=5):
    return study_from(
        permitted(
            site=homes((-350, 500), (500, 1400), boundary={"rectangle": [0, 0, 900, 900]}),
            turbines=[RATED, LARGE],
            scenarios=[{"probability": 0.5, "wind": {"speed_factor": f}} for f in (0.9, 1.1)],
            design={"kind": "grid", "cells": [cells] * 2, "count": {"to": 4}, "one_type": True},
            constraints={"noise": {"limit": 41}},
            criterion=[{"rule": "expected"}, {"rule": "regret"}],
            optimizer=optimizer,
        )
    )


@pytest.fixture(scope="module")
def study():
    return staged({"method": "genetic", "evaluations": 150, "restarts": 1})


def test_a_run_that_is_stopped_after_every_task_ends_as_one_that_is_not(study, tmp_path):
    def one_more_task():
        executor = Executor()

        def progress(status):
            if status.ended > status.recalled:
                executor.stop()

        return finish(explore(study, executor, Checkpoints(tmp_path, study), progress))

    problem, searched = explore(study, Executor())
    whole = finish((problem, searched))
    assert len(whole.permit.by_type) == 2
    assert whole.permit.loosened
    tasks = sum(search.runs for search in (*searched.searches, *searched.trials))
    runs = [one_more_task() for _ in range(tasks)]
    assert [each.unfinished for each in runs] == [True] * (tasks - 1) + [False]
    assert to_json(runs[-1]) == to_json(whole)


def test_the_looser_constraints_take_a_small_share_of_the_evaluations(study):
    _, searched = explore(study, Executor())
    trials = sum(found.evaluations for search in searched.trials for found in search.restarts)
    assert 0 < trials < 0.15 * sum(found.evaluations for found in searched.restarts)


def test_a_large_grid_is_not_enumerated_again_for_each_constraint():
    (searches, *_, trials) = planned(Problem(Appraiser(staged({"method": "exhaustive"}, cells=8))))
    assert {search.method for search in searches} == {"exhaustive"}
    assert "exhaustive" not in {search.method for search in trials}
