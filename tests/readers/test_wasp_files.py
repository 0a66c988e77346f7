"""WAsP's resource files as they are saved, edited and damaged. All expected values are derived."""

import gzip

import numpy as np
import pytest

from tests import made_terrain as hill
from windstudy import StudyError
from windstudy.readers.wasp import read_generalised, read_resource

LINES = hill.wrg_lines()
TEXT = "\n".join(LINES) + "\n"
LIB = "Atlas\n2 1 2\n0.0 0.03\n100\n40 60\n9 10\n2.1 2.2\n40 60\n7 8\n2.05 2.15\n"


def read(folder, content, name="hill.wrg"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_resource(folder / name)


def mistake_in(call):
    with pytest.raises(StudyError) as raised:
        call()
    (mistake,) = raised.value.mistakes
    return mistake


def with_separator(separator):
    rows = [[*line[:72].split(), *line[72:].split()] for line in hill.wrg_lines(50)]
    return "\n".join(separator.join(row) for row in rows)


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.encode("utf-16"),
        "\ufeffA title\n\n" + TEXT + "\n\n",
        "\n".join([LINES[0], *reversed(LINES[1:])]),
        TEXT.replace("GridPoint ", " " * 10),
        TEXT.replace("100.0 8.00", " 100.0 8.00"),  # a line that runs one character long
    ],
    ids=range(6),
)
def test_every_spelling_gives_the_same_grid(tmp_path, content):
    (layer,), warnings = read(tmp_path, content)
    assert (layer.height, warnings) == (100, [])
    assert layer.climates == pytest.approx(hill.at_nodes(hill.climate), 1e-6)
    assert layer.ground.values == pytest.approx(hill.at_nodes(hill.level))


@pytest.mark.parametrize("separator", [" ", "\t", ",", ";"])
def test_fields_between_separators(tmp_path, separator):
    (layer,), _ = read(tmp_path, with_separator(separator))
    assert layer.climates[1, 2] == pytest.approx(hill.climate(hill.X[2], hill.Y[1], 50), 1e-6)


def test_a_compressed_grid(tmp_path):
    (layer,), _ = read(tmp_path, gzip.compress(TEXT.encode()), "hill.wrg.gz")
    assert layer.climates.shape == (5, 7, 3, 4)


def test_frequencies_are_rescaled(tmp_path):
    values = np.array([[0.3, 0.3, 0.2, 0.21], [7] * 4, [2] * 4])
    (layer,), _ = read(tmp_path, hill.line(0, 0, values=values), "one.rsf")
    assert layer.climates[0, 0] == pytest.approx(values[0] / 1.01)


def test_a_wrg_that_is_cut_anywhere_is_refused(tmp_path):
    for length in (*range(0, len(TEXT) - 1, 37), *range(len(TEXT) - 140, len(TEXT) - 1)):
        mistake = mistake_in(lambda length=length: read(tmp_path, TEXT[:length]))
        assert mistake.file.name == "hill.wrg"
        assert "cut short" in mistake.fix or not length, length


def test_a_damaged_line_is_named(tmp_path):
    for damaged, words in (
        (LINES[8][:80] + "x" + LINES[8][81:], "whole point"),
        (LINES[7], "come before"),
        (hill.line(hill.X[1] + 120, hill.Y[2]), "not a node"),
    ):
        lines = [*LINES[:8], damaged, *LINES[9:]]
        mistake = mistake_in(lambda lines=lines: read(tmp_path, "\n".join(lines)))
        assert (mistake.line, words in mistake.message) == (9, True)


def test_a_grd_set_that_lacks_a_file_or_has_one_cut_short(tmp_path):
    folder = tmp_path / hill.grd_set(tmp_path)
    (file,) = folder.glob("*Sector 2*Weibull-k.grd")
    file.write_text(file.read_text()[:-30])
    assert mistake_in(lambda: read_resource(folder)).file == file
    file.unlink()
    assert "'weibull k' for sector 2 at 100 m" in mistake_in(lambda: read_resource(folder)).message
    for file in folder.glob("*Sector [234]*"):
        file.unlink()
    assert "export every sector" in mistake_in(lambda: read_resource(folder)).fix


def test_a_lib_takes_roughness_zero_for_water_and_is_refused_if_cut(tmp_path):
    path = tmp_path / "site.lib"
    path.write_text(LIB)
    (layer,), _ = read_generalised(path, (0.0002 * 0.03) ** 0.5)
    assert layer.climates[0, 1] == pytest.approx([8, 9])
    path.write_text(LIB[:-6])
    assert "cut short" in mistake_in(lambda: read_generalised(path, 0.03)).fix
