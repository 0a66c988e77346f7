"""YAML. Each expected value is derived from the YAML 1.2 core schema."""

from pathlib import Path

import pytest

from tests.readers.samples import refused, saved
from windstudy.readers.windio_files import read_windio
from windstudy.readers.yaml_files import parse_yaml, yaml_text


def parsed(text):
    return parse_yaml(text, Path("s.yaml"))


def test_scalars_are_plain_and_dates_and_words_stay_text():
    document = parsed("a: [1e3, 010, '7', 2020-01-01, NO, 1:30, true, ~, 6%]\nb: {crs: EPSG:32630}")
    assert document.data == {
        "a": [1000.0, 10, "7", "2020-01-01", "NO", "1:30", True, None, "6%"],
        "b": {"crs": "EPSG:32630"},
    }


def test_a_key_has_the_line_of_its_deepest_part_that_exists():
    document = parsed("a: 1\nb:\n  - c: 1\n  - c: 2\n    d: 3\n")
    assert [document.line(key) for key in [("b", 1, "d"), ("b", 1, "x"), ("x",)]] == [5, 4, 1]


def test_own_keys_win_over_merged_ones_and_earlier_merges_over_later():
    data = parsed("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}").data
    assert data["c"] == {"x": 3, "y": 1, "z": 2}


def test_a_repeated_key_names_both_lines():
    (mistake,) = parsed("a:\n  b: 1\n  b: 2").mistakes
    assert (mistake.key, mistake.line) == (("a", "b"), 3)
    assert "line 2" in mistake.message


def doubling(first, levels, copies):
    lines = (f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * copies)}]" for n in range(levels))
    return "\n".join([f"a0: &a0 {first}", *lines])


REFUSED = {
    "aliases expanded": doubling("[x]", 9, 9),
    "the limit": doubling("x" * 50_000, 3, 9),
    "nesting": "a: " + "[" * 5000,
    "40 levels": doubling("[x]", 50, 1),
    "names nothing": "a: &a [*a]",
    "'!!python/name:math.pi' is not allowed": "a: !!python/name:math.pi ''",
    "windstudy import": "a: !include b.yaml",
    "s.yaml:2: this line is indented with a tab": "a:\n\tb: 1",
    "s.yaml:1: this is not valid YAML": "a: [1, 2\nb: 3\nc: 4",
    "backslash": 'a: "C:\\Users\\wind"',
    "second document": "a: 1\n---\na: 2",
    "a key must be": "[a]: 1",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_unsafe_or_broken_yaml_is_refused(cause):
    with refused(cause):
        parsed(REFUSED[cause])


def test_an_include_is_relative_to_the_file_that_names_it(tmp_path):
    (tmp_path / "sub").mkdir()
    saved(tmp_path, "sub/b.yaml", "b: !include c.yaml")
    saved(tmp_path, "sub/c.yaml", "c: 1")
    root = read_windio(saved(tmp_path, "a.yaml", "a: !include sub/b.yaml"))
    assert root.value == {"a": {"b": {"c": 1}}}


def test_a_file_that_includes_itself_is_refused(tmp_path):
    with refused("includes itself"):
        read_windio(saved(tmp_path, "a.yaml", "a: !include a.yaml"))


def test_written_yaml_reads_back():
    data = {"b": [1e-9, 2.0, 3], "a": {"name": "1.5", "text": "a: #b\n" + "é, " * 60}}
    assert parsed(yaml_text(data)).data == data
