"""Seeded searches reach a bar, which a hundredth of the work does not.

Each bar is a snapshot: a little below the worst of several seeds.
"""

from statistics import median

import pytest

from tests.made_permits import WESTERLY, hill, homes, permitted
from tests.made_sites import searched
from tests.support import small

V80 = {"use": "vestas-v80-2.0", "hub_height": 80, "sound_power": 103, "turbulence_class": "A"}
SITE = {"boundary": {"polygon": [[0, 0], [2600, 0], [2600, 1200], [1800, 2000], [0, 2000]]}}


def free(count, spacing="2 D"):
    return {"kind": "free", "count": count, "min_spacing": spacing}


def sharp_directions(folder):
    rose = [2, 2, 3, 4, 6, 7, 10, 12, 6, 4, 4, 8, 21, 5, 3, 3]
    wind = {"speed": 9, "rose": rose, "sector_spread": "centres"}
    site = {"boundary": {"circle": {"centre": [0, 0], "radius": 1000}}}
    return small(site=site, wind=wind, wake={"model": "iea37"}, design=free(16))


def smooth_rose(folder):
    return small(
        site=SITE, wind=WESTERLY, turbines=[V80], wake={"model": "gaussian"}, design=free(24)
    )


def among_dwellings(folder):
    site = homes((-350, 500), (900, 2300), (2500, 1900), (1500, -600), (1300, 1000), **SITE)
    limits = {"noise": {"limit": 42}, "turbulence": {"wohler": 10}, "oversail": False}
    return permitted(site=site, turbines=[V80], design=free({"to": 40}), constraints=limits)


def two_ridges(folder):
    speeds = hill(folder, lambda x, y: 8 - min(abs(x + y / 2 - 900), abs(x - y / 3 - 1700)) / 4000)
    wind = {**WESTERLY, "position": [900, 0], "map": {"file": str(folder / speeds["file"])}}
    return small(site=SITE, wind=wind, turbines=[V80], design=free(16, "3 D"))


EFFORT = 0.15
# MWh
BARS = {
    sharp_directions: 168_570,
    smooth_rose: 128_700,
    among_dwellings: 124_120,
    two_ridges: 88_070,
}
quick, *others = BARS
each = pytest.mark.parametrize(
    "case", [quick, *(pytest.param(case, marks=pytest.mark.slow) for case in others)]
)


@each
def test_the_bar_is_reached(case, tmp_path):
    assert searched(case(tmp_path), effort=EFFORT).best_score >= BARS[case]


@each
def test_a_hundredth_of_the_work_falls_short(case, tmp_path):
    runs = (searched(case(tmp_path), seed=seed, effort=EFFORT / 100) for seed in (1, 2, 3))
    assert median(run.best_score for run in runs) < BARS[case]
