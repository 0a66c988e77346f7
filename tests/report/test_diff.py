"""Differences between two runs. Derived: T makes 1000 kW at 8 m/s, and 250 kW more per m/s."""

import copy
import json

from tests.support import fixed, results_from, small
from windstudy.report.diff import diff
from windstudy.results.results import Results, to_json


def written(study):
    return json.loads(to_json(results_from(study)))


def read(data):
    return Results.model_validate(data)


def between(first, second, tolerance=0.001):
    found = diff(read(written(first)), read(written(second)), tolerance)
    return found.exceeded, "\n".join(found.lines)


def test_equal_runs_have_nothing_to_show():
    assert between(small(), small(), 0) == (
        False,
        "The inputs are the same.\nNo figure differs by more than the tolerance of 0 %.",
    )


def test_it_names_the_input_and_the_figures_that_it_moved():
    exceeded, text = between(small(), small(wind={"speed": 8.4}))
    assert exceeded
    assert "wind.speed: 8 -> 8.4 (+5 %)" in text
    assert "designs[0].expected.net_mwh: 8760 -> 9636 (+10 %)" in text


def test_the_tolerance_decides():
    nudged = small(wind={"speed": 8.002})  # 0.05 % more energy
    assert [between(small(), nudged, limit)[0] for limit in (0.0006, 0.0004)] == [False, True]


def test_words_alone_are_listed_and_pass():
    exceeded, text = between(small(), small(title="New"))
    assert not exceeded
    assert 'title: "Wind study" -> "New"' in text


def test_a_move_counts_in_metres_however_large_the_coordinates():
    here, there = (small(design=fixed((500_000, y))) for y in (6_100_000, 6_100_050))
    exceeded, text = between(here, there)
    assert exceeded
    assert "designs[0].turbines[0].y: 6100000 -> 6100050 (+50 m)" in text


def test_another_count_is_past_any_tolerance():
    exceeded, text = between(small(), small(design=fixed((0, 0), (0, 9000))), 0.9)
    assert exceeded
    assert "designs[0].turbines: 1 entries -> 2 entries" in text


def test_a_figure_that_an_older_release_did_not_write_is_listed_and_passes():
    new = written(small(uncertainty={"energy": {"wakes": 0.02}}))
    old = copy.deepcopy(new)
    del old["designs"][0]["uncertainty"]
    found = diff(read(old), read(new), 0)
    assert not found.exceeded
    assert "Figures that only one release writes:" in found.lines
    old["designs"][0]["uncertainty"] = None
    assert diff(read(old), read(new), 0).exceeded
