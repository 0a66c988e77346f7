"""Climate files. Each expected value is derived by hand from its sample."""

import pytest

from tests.readers.samples import TAB, WEIBULL, refused, saved
from windstudy.readers.climates import read_climate

JOINT = [0.125, 0.125, 0, 0.075, 0.3, 0.375]


@pytest.mark.parametrize(
    "text",
    [TAB, TAB.replace(".", ","), TAB.replace("Mast 1", ""), TAB.replace("\n", "\t\r\n\r\n")],
    ids=["plain", "decimal commas", "no title", "blank lines"],
)
def test_a_tab_file_gives_upper_edges_and_shares_within_each_sector(tmp_path, text):
    climate = read_climate(saved(tmp_path, "a.tab", text))
    assert (climate.height, climate.edges.tolist()) == (60, [0, 4, 8, 12])
    assert climate.probabilities.ravel() == pytest.approx(JOINT)


def test_a_tab_files_factor_scales_speeds_and_its_offset_turns_sectors(tmp_path):
    climate = read_climate(saved(tmp_path, "a.tab", TAB.replace("2 1.0 0.0", "2 1.5 -10")))
    assert climate.edges.tolist() == [0, 6, 12, 18]
    assert climate.directions.tolist() == [170, 350]
    assert climate.probabilities.sum(axis=1) == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize(
    "directions",
    [
        (0, 90, 180, 270),
        (360, 90, 180, -90),
        "NESW",
        (1, 2, 3, 4),
        ("315-45", "45-135", "135-225", "225-315"),
    ],
)
def test_sectors_go_by_degrees_names_numbers_or_ranges_in_any_order(tmp_path, directions):
    tails = [line.partition(",")[2] for line in WEIBULL.split()[1:]]
    rows = [f"{direction},{tail}" for direction, tail in zip(directions, tails, strict=True)]
    text = "\n".join(
        ["Height: 80 m", "Sector,Freq [%],Weibull-A,Weibull-k", *rows[::-1], "All,100,8,2"]
    )
    climate = read_climate(saved(tmp_path, "a.csv", text))
    assert (climate.directions.tolist(), climate.height) == ([0, 90, 180, 270], 80)
    assert (climate.frequency.tolist(), climate.scale[3], climate.shape[1]) == (
        [10, 20, 30, 40],
        9.5,
        2.1,
    )


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.tab", TAB.rpartition("12.0")[0], "sector 2 sum to 500"),
        ("a.tab", TAB.replace("75.0", "55.0"), "sum to 80"),
        ("a.tab", TAB.replace(" 400.0", ""), "a.tab:6"),
        ("a.tab", TAB.replace(" 8.0 500", " 3.0 500"), "edges do not rise"),
        ("a.csv", WEIBULL.replace("180", "150"), "equal sectors"),
        ("a.csv", WEIBULL.rpartition("270")[0], "sum to 60"),
        ("a.csv", "time,speed\n2020-01-01,5\n", "`record`"),
    ],
    ids=lambda value: value[:20].split("\n")[0],
)
def test_a_doubtful_climate_is_refused_with_its_cause(tmp_path, name, text, cause):
    with refused(cause):
        read_climate(saved(tmp_path, name, text))


@pytest.mark.parametrize(
    ("heading", "directions"),
    [
        ("azimuth", (90, 0, 180, 270)),
        ("Sector midpoint (°)", (90, 0, 180, 270)),
        ("sector,wind_dir", ("1,90", "2,0", "3,180", "4,270")),
        ("sector,from,to", ("1,45,135", "2,315,45", "3,135,225", "4,225,315")),
    ],
)
def test_no_column_of_directions_is_passed_over(tmp_path, heading, directions):
    rows = [f"{directions[0]},70,9,2", *(f"{each},10,8,2" for each in directions[1:])]
    text = "\n".join([f"{heading},frequency_pct,A_ms,k_weibull", *rows])
    assert read_climate(saved(tmp_path, "a.csv", text)).frequency.tolist() == [10, 70, 10, 10]


def test_a_tab_files_position_may_name_its_hemispheres(tmp_path):
    text = TAB.replace("55.0 8.0", "55.0N 8.0 E")
    assert read_climate(saved(tmp_path, "a.tab", text)).height == 60
