"""What the annealer learns from the exact model, from which every expected value is derived."""

import subprocess
import sys

import numpy as np
import pytest

from tests.made_permits import LARGE, RATED, WESTERLY, hill, homes, neighbour, permitted
from tests.made_sites import ECONOMICS, SMALL, broken_limits, priced, problem_from, searched
from tests.search.test_anneal_surrogate import some_layouts
from tests.support import small
from windstudy.decision.goal import goals_of
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers import optimizer
from windstudy.search.optimizers.anneal.ascent import ascend
from windstudy.search.optimizers.anneal.calibration import calibrate, fit_trend
from windstudy.search.optimizers.anneal.candidates import Candidate, ranked
from windstudy.search.optimizers.anneal.walk import Schedule
from windstudy.search.scorer import Scorer, Stopped

SQUARE = {"boundary": {"rectangle": [0, 0, 1500, 1500]}}
WIND = {**WESTERLY, "resolution": {"direction": 3}}
HOMES = homes((-300, 500), (600, 1900), (1900, 300), **SQUARE)


def free(count, **keys):
    return {"kind": "free", "count": count, "min_spacing": "2 D", **keys}


def misfit(annealer, candidates):
    """The largest error in the wake loss, as a share."""
    exact = annealer.scorer.problem.appraiser.outcomes(
        [annealer.space.layout(c.placed) for c in candidates]
    )
    lost = np.array([annealer.losses_by_lane(c).sum() / c.count for c in candidates])
    return np.abs(lost * exact.gross[:, 0] / exact.wake_loss[:, 0] - 1).max()


def test_a_close_row_is_no_gain_where_deficits_add():
    """Down this row the deficits add up to more than the whole wind."""
    site = {"boundary": {"rectangle": [0, 0, 6000, 500]}}
    given = small(site=site, wind=WIND, wake={"model": "gaussian"}, design=free(30))
    row = Candidate(np.array([np.arange(30) * 200.0 + 1, np.full(30, 250), np.zeros(30)]))
    assert misfit(some_layouts(given)[0], [row]) < 0.3


def test_fitting_the_wakes_serves_layouts_that_it_has_not_seen():
    given = small(site=SQUARE, wind=WIND, wake={"model": "niayifar"}, design=free(16))
    annealer, starts = some_layouts(given, 16)
    before = misfit(annealer, starts[4:])
    calibrate(annealer, starts[:4])
    assert misfit(annealer, starts[4:]) < min(0.06, before / 2)


def test_the_ascent_finds_a_slope_that_the_surrogate_lacks(tmp_path):
    """The wind rises to the east, and the surrogate is told that it is even."""
    speeds = {"file": str(tmp_path / hill(tmp_path, lambda x, y: 8 + x / 2000)["file"])}
    wind = {**WIND, "position": [0, 0], "map": speeds}
    annealer, _ = some_layouts(
        small(site=SQUARE, wind=wind, wake={"model": "none"}, design=free(4)), 4
    )
    energies = annealer.surrogate.places.energies
    energies[:] = energies.mean()
    (start,) = annealer.scored([Candidate(np.array([[300.0] * 4, [200, 500, 800, 1100], [0] * 4]))])
    assert ascend(annealer, start, 1e6).placed[0] == pytest.approx(1500, abs=1)


def test_the_trend_is_the_cost_of_the_export_cable():
    """With the shore far to the west, a farm that moves east needs that much more cable."""
    export = {
        "landfall": [-90_000, 750],
        "voltage": 132,
        "current": 900,
        "resistance": 0,
        "price": 800,
    }
    economics = {
        **ECONOMICS,
        "road_price": 0,
        "electrical": "cables",
        "cables": {"export": export, "exchange_rate": 1},
    }
    turbines = [{**SMALL, "hub_height": 80}]
    annealer, _ = some_layouts(
        priced(site=SQUARE, economics=economics, turbines=turbines, design=free(4)), 4
    )
    placed = np.array([[500.0, 900, 500, 900], [500, 500, 900, 900], [0] * 4])
    moved = placed + np.c_[[300, 0, 0]]
    fit_trend(annealer, Candidate(placed))
    lost = (annealer.value(placed) - annealer.value(moved)) * annealer.surrogate.slopes(placed).unit
    assert lost == pytest.approx(300 * 800, rel=0.75)


def test_the_tables_of_loads_follow_the_exact_ones_while_turbines_move():
    limits = {"noise": {"limit": 44}, "turbulence": {"allowance": 0.05}}
    keys = {"turbines": [RATED, LARGE], "neighbours": [neighbour((1900, 1300))], "wind": WIND}
    annealer, starts = some_layouts(
        permitted(site=HOMES, design=free(3), constraints=limits, **keys), 3
    )
    for start in starts[:6]:
        done = annealer.anneal(start, Schedule(0.1, 0.1, 10.0, 900.0, 0.01, 0.01), 400)
        loads, (noise, turbulence) = (
            annealer.model.loads,
            annealer.surrogate.places.usage(done.placed),
        )
        assert 1 + loads.sums[WIDTH : WIDTH + len(noise)] == pytest.approx(noise, abs=0.02)
        worst = 1 + loads.strains.reshape(-1, WIDTH).max(axis=1)
        assert (worst > 0.9 * turbulence - 0.02).all()  # a wake may hide another
        assert np.median(worst - turbulence) < 0.1


def test_mending_brings_a_layout_just_within_its_limit():
    annealer, starts = some_layouts(
        permitted(site=HOMES, wind=WIND, design=free(4), constraints={"noise": {"limit": 42}}), 4
    )
    loud = next(start for start in ranked(starts) if 0.1 < start.excess / 4 < 1)
    assert 0.97 < annealer.surrogate.places.usage(annealer.mended(loud).placed)[0].max() <= 1


@pytest.mark.parametrize("method", ["anneal", "swarm"])
def test_every_limit_is_kept_at_once_and_each_type_has_its_best(method, tmp_path):
    ground = {"file": str(tmp_path / hill(tmp_path, lambda x, y: x * x / 24_000)["file"])}
    limits = {"noise": {"limit": 43}, "flicker": {"hours": 40}, "turbulence": {"allowance": 0.05}}
    given = permitted(
        site={**HOMES, "elevation": ground},
        wind=WIND,
        turbines=[RATED, LARGE],
        neighbours=[neighbour((1500, 1600))],
        design=free({"to": 5}, one_type=True, min_spacing={"along": "5 D", "across": "3 D"}),
        constraints={**limits, "oversail": False, "max_slope": 0.1},
    )
    scorer = searched(given, method, effort=0.03)
    assert len(scorer.best) >= 3
    assert {tuple(set(layout.types)) for layout in scorer.found().candidates} == {(0,), (1,)}
    assert broken_limits(scorer) == []


@pytest.mark.parametrize("method", ["anneal", "swarm"])
def test_progress_rises_in_small_steps_and_a_stop_keeps_the_best(method):
    problem, shares = problem_from(small(site=SQUARE, wind=WIND, design=free(9))), []

    def should_stop():
        shares.append(scorer.share_done)
        return scorer.share_done > 0.6

    scorer = Scorer(problem, goals_of(problem.study)[0], effort=0.1, should_stop=should_stop)
    with pytest.raises(Stopped):
        optimizer(method).search(problem, scorer, np.random.default_rng(1), ())
    assert 0 <= np.diff(shares).min() <= np.diff(shares).max() < 0.15
    assert len(scorer.best) == 9


def test_the_estimate_of_its_time_needs_no_compiler():
    code = "import sys, windstudy.search.optimizers.anneal; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
