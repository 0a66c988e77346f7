"""Noise, flicker and turbulence as they are reported, against other implementations."""

import numpy as np
import pytest

from tests.made_permits import (
    LARGE,
    RATED,
    WIND,
    hill,
    homes,
    layout,
    neighbour,
    permitted,
    surroundings,
)
from tests.support import fixed, results_from
from windstudy.constraints.assessment import (
    flicker_times,
    noise_levels,
    shaded_minutes,
    turbulence_ratios,
)
from windstudy.constraints.surroundings import SPECTRUM
from windstudy.wind.sun import sun_over

PAIR = (0, 0), (400, 0)
FOUR = (200, 500), (-700, 300), (1200, -100), (200, 4000)
WIDE = {**RATED, "diameter": 120}
V80 = {"use": "vestas-v80-2.0", "hub_height": 100, "turbulence_class": "A"}


def noise_at(site, folder=None, **keys):
    around = surroundings(permitted(site=site, **keys), folder)
    return noise_levels(around, layout(*PAIR), around.x, around.y)


def test_a_run_reports_noise_and_flicker_at_each_dwelling():
    """Peers: PyWake's ISO 9613-2, and a plain count of minutes under pvlib's sun."""
    keys = {"turbines": [WIDE], "design": fixed(*PAIR), "site": homes(*FOUR)}
    found = results_from(permitted(**keys, constraints={"flicker": {"reach": "2 km"}}))
    dwellings = found.designs[0].dwellings
    assert [d.noise for d in dwellings] == pytest.approx([41.53, 36.36, 35.76, 18.49], abs=0.02)
    assert [d.flicker_hours for d in dwellings] == pytest.approx(
        [115.85, 31.75, 23.58, 0], rel=0.01
    )
    assert [d.flicker_minutes for d in dwellings] == pytest.approx([110, 56, 35, 0], abs=2)
    first = found.permit.calendars[0]
    assert sum(minutes for *_, minutes in first.spells) == round(60 * dwellings[0].flicker_hours)


def test_hard_ground_is_louder():
    """Peer: PyWake."""
    levels = noise_at(homes(*FOUR), constraints={"noise": {"ground": 0}})
    assert levels == pytest.approx([43.36, 38.24, 37.65, 21.02], abs=0.02)


def test_octave_bands_take_the_place_of_the_usual_spectrum():
    """Derived: the same spectrum, 3 dB up."""
    banded = {**RATED, "sound_power": (108 + SPECTRUM).tolist()}
    assert noise_at(homes(*FOUR), turbines=[banded]) == pytest.approx(noise_at(homes(*FOUR)) + 3)


def test_a_neighbour_is_heard_even_if_it_may_not_be_built():
    """Derived: a mirror image of the farm about the dwelling doubles the energy."""
    site = homes((200, 500))
    mirrored = neighbour((0, 1000), (400, 1000), turbine=RATED, probability=0.5)
    assert noise_at(site, neighbours=[mirrored]) == pytest.approx(noise_at(site) + 10 * np.log10(2))


def test_ground_levels_lengthen_the_way_and_lift_the_shadow(tmp_path):
    """Derived: the dwelling lies 100 m below the towers, as if the hubs were 100 m higher. The way
    grows from 547 to 573 m, which costs 0.405 dB of spreading and 0.07 dB in the air."""
    site = homes((200, 500), elevation=hill(tmp_path, lambda x, y: -y / 5))
    assert noise_at(site, tmp_path) == pytest.approx(noise_at(homes((200, 500))) - 0.475, abs=0.01)
    sloping = flicker_times(surroundings(permitted(site=site), tmp_path), layout(*PAIR))
    level = surroundings(permitted(site=homes((200, 500))))
    assert np.ravel(sloping) == pytest.approx(
        np.ravel(flicker_times(level, layout(*PAIR, height=200.0)))
    )


def test_the_noon_sun_at_the_solstices():
    """Derived: 90° − latitude ± the earth's tilt, with a little refraction, due south."""
    sun = sun_over(52.8, 17.3)
    for day, elevation in ((171, 60.647), (354, 13.83)):
        own = np.flatnonzero(sun.minutes // 1440 == day)
        noon = own[sun.rises[own].argmax()]
        assert np.degrees(np.arctan(sun.rises[noon])) == pytest.approx(elevation, abs=0.02)
        assert np.degrees(sun.azimuths[noon]) == pytest.approx(180, abs=0.3)


@pytest.mark.parametrize("latitude", [-35, 5, 71])
def test_flicker_misses_no_minute_anywhere_on_earth(latitude):
    """Derived: the definition, tried for every minute. One dwelling is under the rotor."""
    points = (0, -300), (10, 420), (-500, -30), (20, 20)
    site = homes(*points, location={"latitude": latitude, "longitude": -70})
    around = surroundings(permitted(site=site))
    sun, found = around.sun, shaded_minutes(around, layout((0, 0)), range(4))
    for (x, y), minutes in zip(points, found, strict=True):
        a = -x * np.sin(sun.azimuths) - y * np.cos(sun.azimuths)
        c = -x * np.cos(sun.azimuths) + y * np.sin(sun.azimuths)
        shaded = (a > 0) & (c**2 + (98 - a * sun.rises) ** 2 <= 50**2)
        assert np.flatnonzero(minutes).tolist() == sun.minutes[shaded].tolist()


@pytest.mark.parametrize(
    ("crs", "tower", "offsets", "hours", "minutes"),
    [
        ("EPSG:32633", (690e3, 7000e3), [(300, 500), (600, -200)], [30.12, 35.62], [40, 38]),
        ("EPSG:32719", (290e3, 4150e3), [(300, -500), (600, 200)], [47.98, 31.15], [43, 37]),
        ("EPSG:28355", (730e3, 6150e3), [(400, -250), (600, 150)], [64.48, 36.58], [50, 39]),
    ],
)
def test_flicker_follows_true_north_in_both_hemispheres(crs, tower, offsets, hours, minutes):
    """Peers: pvlib 0.16's sun (NREL's algorithm), with pyproj's geodesic bearings. The grids are
    1.4° to 3.4° off true north, which is worth up to 19 % of the hours."""
    site = {"crs": crs, "dwellings": [{"point": np.add(tower, o).tolist()} for o in offsets]}
    found = flicker_times(surroundings(permitted(site=site, design=fixed(tower))), layout(tower))
    assert found[0] == pytest.approx(hours, rel=0.005)
    assert found[1] == pytest.approx(minutes, abs=1)


SQUARE = [(320 * i, 320 * j) for i in range(3) for j in range(3)]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(0, 0)], [0.75]),  # derived: 12 % of 16 %
        ([(0, 0), (400, 0)], [0.862] * 2),
        ([(0, 0), (240, 0)], [1.059] * 2),
        (SQUARE, [1.009, 1.052, 1.009, 1.052, 1.086, 1.052, 1.009, 1.052, 1.009]),
    ],
)
def test_effective_turbulence_under_an_even_rose(points, expected):
    """From a separate plain implementation of Frandsen's method."""
    around = surroundings(permitted(turbines=[V80], wind=WIND))
    assert turbulence_ratios(around, layout(*points)) == pytest.approx(expected, rel=0.005)


def test_only_the_nearest_turbine_upwind_counts_and_it_may_be_a_neighbour():
    """Derived: all wind is from the west, and the worst speed is the cut-out's."""
    wind = {**WIND, "rose": [0, 0, 0, 1], "sector_spread": "centres"}
    around = surroundings(permitted(wind=wind, neighbours=[neighbour((-520, 0))]))
    ambient = 0.75 * 25 + 5.6
    behind = [
        np.hypot(0.12 * ambient, 25 / (1.5 + 0.8 * d / 0.8**0.5))
        for d in (520 / LARGE["diameter"], 6)
    ]
    found = turbulence_ratios(around, layout((0, 0), (600, 0), (0, 500)))
    assert found == pytest.approx([*(np.array(behind) / 0.16 / ambient), 0.75])
