"""One study gives the same results.json however and wherever its tasks run."""

import signal
import subprocess
import sys
import time

import pytest

import windstudy
from tests.grids import random_grid
from tests.support import ROOT, study_from, write_study
from windstudy.results.results import read_results, to_json
from windstudy.runner import executors, tasks
from windstudy.runner.checkpoints import Checkpoints
from windstudy.runner.executors import DaskExecutor, Executor, LocalExecutor, executor_for
from windstudy.runner.running import explore, finish, seeded
from windstudy.runner.worker import Worker


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    study = random_grid(1, "genetic", cells=(6, 6), most=6)
    study["optimizer"] |= {"evaluations": 1200, "restarts": 2}
    study["criterion"] = [{"rule": "cvar"}, {"rule": "regret"}]  # one for each stage
    return write_study(study, tmp_path_factory.mktemp("study"))


@pytest.fixture(scope="module")
def alone(path):
    return to_json(windstudy.run(windstudy.load(path), jobs=1))


def test_two_jobs(path, alone):
    assert to_json(windstudy.run(windstudy.load(path), jobs=2)) == alone


def test_a_workers_death_costs_no_other_task_a_try(path, alone):
    with LocalExecutor(2) as executor:
        killed = set()

        def kill_one_at_each_end(status):
            living = [w.process for w in executor.workers if w.process.poll() is None]
            if status.ended in {1, 2, 3} - killed and living:
                killed.add(status.ended)
                living[0].kill()

        results = finish(explore(windstudy.load(path), executor, progress=kill_one_at_each_end))
    assert to_json(results) == alone
    assert len(executor.workers) >= 4


def test_workers_share_large_arrays_and_are_no_more_than_memory_holds(path, alone, monkeypatch):
    monkeypatch.setattr(tasks, "_LARGE", 1000)
    monkeypatch.setattr(executors, "free_memory", lambda: 1)
    with LocalExecutor(8) as executor:
        assert to_json(finish(explore(windstudy.load(path), executor))) == alone
        assert list(executor._scratch.glob("*.npy"))
    assert len(executor.workers) == 1
    assert not executor._scratch.exists()


def test_a_worker_leaves_and_tidies_up_when_its_callers_pipe_ends(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    worker = Worker(scratch)
    worker.process.stdin.close()
    worker.process.wait(60)
    worker.close()
    assert not scratch.exists()


@pytest.mark.parametrize("jobs", [1, 2])
def test_progress_moves_within_a_task(tmp_path, jobs):
    study = random_grid(1, "genetic", cells=(9, 9), most=12)
    study["optimizer"] |= {"evaluations": 10**6, "restarts": 1}
    told = []
    with executor_for(jobs) as executor:

        def progress(status):
            told.append(status)
            if status.share > 0 and status.best is not None:
                executor.stop()

        results = finish(explore(study_from(study), executor, progress=progress))
    assert 0 < told[-1].share < 1
    assert told[-1].ended == 0 < told[-1].seconds_left
    assert results.unfinished
    assert "stopped" in results.warnings[0]


def test_a_dask_cluster_even_if_a_worker_is_killed(path, alone, monkeypatch):
    distributed = pytest.importorskip("distributed")
    study = windstudy.load(path)
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(host="127.0.0.1", **settings) as cluster,
        DaskExecutor(cluster.scheduler_address) as executor,
    ):
        assert to_json(finish(explore(study, executor))) == alone
        victims = [cluster.workers[0].process.process]

        def kill_midway(status):
            if status.ended and victims:
                victims.pop().kill()

        assert to_json(finish(explore(study, executor, progress=kill_midway))) == alone
        assert not victims
        monkeypatch.setattr(executors, "__version__", "0.0.1")
        with pytest.raises(windstudy.StudyError, match="same version"):
            explore(study, executor)


def started(path, out):
    """A run in its own process, once it has finished some tasks."""
    command = [sys.executable, "-m", "windstudy", "run", path, "--out", out, "--format", "none"]
    process = subprocess.Popen(
        [*command, "--jobs", "2"], cwd=ROOT, stderr=subprocess.PIPE, text=True
    )
    while len(list(out.glob(".windstudy/task-*"))) < 2 and process.poll() is None:
        time.sleep(0.01)
    return process


def test_a_run_that_is_killed_and_resumed(path, alone, tmp_path):
    killed = started(path, tmp_path)
    killed.kill()
    killed.communicate()
    assert not (tmp_path / "results.json").exists()
    assert "resuming" in started(path, tmp_path).communicate()[1]
    assert (tmp_path / "results.json").read_bytes() == alone
    assert not list(tmp_path.glob(".windstudy/task-*"))


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot send Ctrl-C there")
def test_ctrl_c_reports_the_best_so_far(path, tmp_path):
    process = started(path, tmp_path)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    results = read_results(tmp_path)
    assert (process.returncode, results.unfinished) == (1, True)
    assert all(decision.design is not None for decision in results.decisions)


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot send Ctrl-C there")
def test_ctrl_c_ends_a_step_that_never_returns_to_python():
    """Like a long kernel, the main thread here cannot run a handler."""
    script = (
        "import ctypes, operator, os, signal; from functools import partial;"
        "from windstudy.cli.status import interrupts; interrupts.listen();"
        "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT]); c = ctypes.CDLL(None);"
        "list(map(operator.call, [partial(c.kill, os.getpid(), 2), partial(c.sleep, 600)]))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=60)
    assert (done.returncode, done.stderr.strip()) == (1, b"Stopped.")


def test_finished_tasks_do_not_outlive_a_change_of_study(path, tmp_path):
    def recalled(study):
        executor, told = Executor(), []

        def progress(status):
            told.append(status.recalled)
            if status.ended > status.recalled:
                executor.stop()

        explore(study, executor, Checkpoints(tmp_path, study), progress)
        return told[0]

    study = windstudy.load(path)
    other_file = study.with_loaded(hashes={**study.loaded.hashes, "curve.csv": "0"})
    assert [recalled(one) for one in (study, study, seeded(study, 2), other_file)] == [0, 1, 0, 0]
