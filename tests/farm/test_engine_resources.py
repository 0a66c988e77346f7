"""Threads, processes, memory and the cache of compiled code."""

import gc
import os
import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numba.core import caching

from tests.farm import energy_cases as cases
from tests.support import ROOT
from windstudy.compiled import kernel
from windstudy.farm import engine
from windstudy.farm.curves import tabulated
from windstudy.spec.site import Site
from windstudy.spec.wake import MODELS, Wake


def solver(model, rows=None):
    curve = tabulated([3, 12, 25], [0, 2000, 2000], [0.9, 0.6, 0.1])
    grid = np.arange(0, 360, 15.0), np.arange(3.5, 25)
    return engine.WakeEngine(Wake(model=model), Site(), 0.06, [80], [curve], *grid, rows)


def lattice(side):
    """Square, so that many turbines tie for a place in the order downwind."""
    x, y = 400.0 * np.indices((side, side)).reshape(2, -1)
    zeros = np.zeros(len(x), int)
    return x, y, zeros, zeros + 70.0, zeros + 1.0, zeros, 1


@pytest.fixture
def threaded(monkeypatch):
    monkeypatch.setattr(engine, "WORK_PER_THREAD", 1)
    monkeypatch.setattr(engine, "_threads", 3)


@pytest.mark.parametrize("model", MODELS)
def test_the_number_of_threads_changes_no_bit(threaded, model):
    tables = []
    for threads in (1, 2, 7):
        engine.set_threads(threads)
        tables.append(solver(model).loss_table(*lattice(6)).tobytes())
    assert len(set(tables)) == 1


def test_directions_that_share_a_row_are_added_in_the_same_order_by_any_threads(threaded):
    rows = (np.arange(24) + 1) // 4 % 6
    by_direction = solver("jensen").loss_table(*lattice(6))[0]
    shared = solver("jensen", rows).loss_table(*lattice(6))[0]
    engine.set_threads(1)
    assert np.array_equal(shared, solver("jensen", rows).loss_table(*lattice(6))[0])
    assert shared == pytest.approx(np.array([by_direction[rows == r].sum(0) for r in range(6)]))


def test_workers_after_threads_give_the_same_numbers(threaded):
    jensen = solver("jensen")
    here = jensen.loss_table(*lattice(6))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        there = pool.submit(jensen.loss_table, *lattice(6)).result(timeout=200)
    assert here.any()
    assert np.array_equal(here, there)


def test_a_new_process_loads_its_one_kernel_from_the_cache(tmp_path):
    gaussian = solver("gaussian")
    gaussian.loss_table(*lattice(2))
    (tmp_path / "job").write_bytes(pickle.dumps((gaussian, lattice(2))))
    script = (
        "import pickle, sys; e, farm = pickle.load(open(sys.argv[1], 'rb')); e.loss_table(*farm)"
    )
    environment = os.environ | {"NUMBA_DEBUG_CACHE": "1", "NUMBA_DISABLE_JIT": "0"}
    command = [sys.executable, "-c", script, tmp_path / "job"]
    log = subprocess.check_output(command, cwd=ROOT, env=environment, text=True).splitlines()
    assert [line.split(" from ")[0] for line in log] == [
        "[cache] index loaded",
        "[cache] data loaded",
    ]
    assert all("fill_loss_table_gaussian" in line for line in log)


def double(x):
    return 2 * x


def test_an_edit_to_a_file_that_a_kernel_depends_on_renames_its_cache(tmp_path):
    names = []
    for text in ("one", "one", "two"):
        (tmp_path / "model.py").write_text(text, encoding="utf-8")
        names.append(kernel(depends_on=[tmp_path])(double).__qualname__)
    assert names[0] == names[1] != names[2]


def test_with_nowhere_to_write_a_kernel_compiles_without_a_cache(monkeypatch):
    """File modes do not stop root, as whom CI may run, so the refusal to write is simulated."""

    def refuse(locator):
        raise PermissionError

    monkeypatch.setattr(caching._CacheLocator, "ensure_cache_path", refuse)
    compiled = kernel()(double)
    assert compiled(21) == 42
    assert compiled.stats.cache_path is None


def test_memory_is_small_for_a_large_farm_and_flat_over_many_evaluations(tmp_path):
    """tracemalloc sees numpy's arrays and the kernel's, even their pages that are never touched."""
    wind = {"weibull": {"scale": 9, "shape": 2}, "resolution": {"direction": 10, "speed": 1}}
    evaluator = cases.evaluator(tmp_path, wind=wind)
    rng = np.random.default_rng(1)
    evaluator.aep(*lattice(2)[:2])
    tracemalloc.start()
    try:
        evaluator.aep(*lattice(29)[:2])
        for _ in range(1000):
            evaluator.aep(*rng.uniform(0, 2000, (2, 6)))
        gc.collect()
        kept, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert 5e6 < peak < 50e6
    assert kept < 100e3
