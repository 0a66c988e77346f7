"""What a report says and draws of terrain and neighbours. Expected values are derived."""

import numpy as np
import pytest

from tests import made_terrain as hill
from tests.made_terrain import BOUNDARY, EAST, NORTH, POINTS, on_hill
from tests.report.reading import table_in, text_of
from tests.support import T, fixed, results_from
from windstudy.report.contents import document_of
from windstudy.report.figures.svg import pictures


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hill")
    turbines = [{"x": x, "y": y, "name": f"WTG{7 * n}"} for n, (x, y) in enumerate(POINTS, 1)]
    farm = {"name": "Next", "probability": 0.5, "turbine": T, "design": fixed((EAST - 200, NORTH))}
    house = {"point": [EAST + 1500, NORTH], "setback": 300}
    given = on_hill(
        hill.wrg(folder),
        site={"boundary": BOUNDARY, "exclusions": [house]},
        design={"kind": "fixed", "turbines": turbines},
        neighbours=[farm],
    )
    return results_from(given, folder)


def drawn(results, key):
    (figure,) = [figure for figure in document_of(results).figures if figure.key == key]
    return pictures(figure, "#1f4e6b")[0].svg.replace("\N{NO-BREAK SPACE}", " ")


def test_each_turbine_has_its_name_its_ground_and_its_wind(results):
    values = hill.climate(*POINTS[1])
    speed = values[0] @ hill.mean_speeds(values)
    row = table_in(results, "turbine-energy")[2]
    assert row[:3] == ["WTG14", f"{hill.level(*POINTS[1]):.0f}", f"{speed:.2f}"]


def test_maps_show_the_wind_the_ground_the_names_and_the_neighbour(results):
    layout, site = drawn(results, "layout"), drawn(results, "site")
    assert all(words in layout for words in ("WTG28", "Mean wind at 100 m", "Left to build on"))
    assert all(words in site for words in ("Ground level, m", "Next, if built"))
    assert "Speed lost to wakes" in drawn(results, "wake-field")


def test_the_wake_field_is_jensen_s_behind_the_first_turbine(results):
    """At 200 m downwind on its axis, where no other wake reaches."""
    field, surface = results.wake_field, results.wake_field.deficits
    values, angle = np.array(surface.values), np.radians(field.direction)
    x, y = POINTS[0][0] - 200 * np.sin(angle), POINTS[0][1] - 200 * np.cos(angle)
    column = round((x - surface.west) / (surface.east - surface.west) * (values.shape[1] - 1))
    row = round((y - surface.south) / (surface.north - surface.south) * (len(values) - 1))
    assert field.direction == pytest.approx(270, abs=20)
    assert values[row, column] == pytest.approx((1 - 0.2**0.5) / 1.3**2, 0.07)


def test_the_methods_and_limits_own_to_terrain_and_neighbours(results):
    text = text_of(results)
    assert "is taken from hill.wrg" in text
    assert "The wind is the same across the site" not in text
    assert "neighbouring farms are left out" not in text
    assert "## If a neighbour is built" in text
