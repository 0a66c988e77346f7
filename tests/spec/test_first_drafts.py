"""What a consultant writes at a first try is read as meant, or answered with what to write."""

import json

import pytest

from tests.made_finance import LOAN, TEN_PERCENT, project
from tests.support import T, fixed, mistakes_in, small, study_from
from windstudy.warnings.inputs import before_search

LINE = [[0, 50], ["0.9 km", 50]]
FREE = {"kind": "free", "count": 1}
BOX = {"rectangle": [0, 0, 1000, 1000]}


@pytest.mark.parametrize("roads", [LINE, [LINE], {"line": LINE}])
def test_a_list_of_points_is_one_road(roads):
    (road,) = study_from(small(site={"roads": roads})).site.roads
    assert road.line == ((0, 50), (900, 50))


def test_a_mistake_in_a_bare_road_is_told_once():
    (mistake,) = mistakes_in(small(site={"roads": [[0, 0], [900, "far"]]}))
    assert "'far' is not a length" in mistake.message
    assert mistake.key == ("site", "roads", 1, 1)


@pytest.mark.parametrize(("given", "letter"), [("IIA", "A"), ("IEC 3b", "B"), ("IA+", "A+")])
def test_a_whole_turbine_class_gives_its_letter(given, letter):
    study = study_from(small(turbines=[T | {"turbulence_class": given}]))
    assert study.turbines[0].turbulence_class == letter


def test_a_dwellings_limit_takes_its_unit():
    site = {"dwellings": {"point": [900, 0], "noise_limit": "45 dB(A)"}}
    assert study_from(small(site=site)).site.dwellings[0].noise_limit == 45


@pytest.mark.parametrize(
    ("keys", "fix"),
    [
        ({"site": {"elevation": "1000 m"}}, "air_density: 1.112"),  # the tables of ISO 2533
        ({"site": {"dwellings": [[900, 0], [0, 900]]}}, "{point: [200, 500]}"),
        ({"design": {"kind": "fixed", "turbines": [[0, 0]]}}, "{x: 200, y: 500}"),
        ({"turbines": [T | {"turbulence_class": "S"}]}, "A+, A, B, C"),
    ],
)
def test_the_fix_shows_what_to_write(keys, fix):
    (mistake,) = mistakes_in(small(**keys))
    assert fix in mistake.fix


def test_part_of_a_name_is_answered_with_the_pattern_that_finds_it(tmp_path):
    ring = [[8, 55], [8.01, 55], [8.01, 55.01], [8, 55]]
    lease = {
        "type": "Feature",
        "properties": {"name": "A 7", "company": "North Wind LLC"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    (tmp_path / "leases.geojson").write_text(json.dumps(lease))

    def selecting(pattern):
        return small(site={"boundary": {"file": "leases.geojson", "select": pattern}}, design=FREE)

    (mistake,) = mistakes_in(selecting("north wind"), tmp_path)
    assert '"*north wind*"' in mistake.fix
    assert study_from(selecting("*north wind*"), tmp_path).site.boundary


def thin_air(study):
    return [each for each in before_search(study) if "above the sea" in each]


@pytest.mark.parametrize("design", [FREE, fixed((500, 500))])
@pytest.mark.parametrize(
    ("level", "density", "warned"), [(1000, None, True), (1000, 1.225, False), (200, None, False)]
)
def test_high_ground_in_the_air_of_sea_level_draws_a_warning(
    tmp_path, design, level, density, warned
):
    header = "ncols 2\nnrows 2\nxllcorner -500\nyllcorner -500\ncellsize 1000\n"
    (tmp_path / "ground.asc").write_text(header + f"{level} {level}\n" * 2)
    site = {"boundary": BOX, "elevation": {"file": "ground.asc"}, "air_density": density}
    found = thin_air(study_from(small(site=site, design=design), tmp_path))
    assert ["1.112 kg/m³" in each for each in found] == [True] * warned


@pytest.mark.parametrize("line", ["Elevation = 3281 ft,,", "Site Elevation:,1000 m"])
def test_so_does_a_high_mast(tmp_path, line):
    days = ((month, day) for month in range(1, 13) for day in range(1, 29))
    rows = "".join(f"2001-{m:02}-{d:02},{5 + d % 7},{d * 12}\n" for m, d in days)
    (tmp_path / "mast.csv").write_text(f"{line}\n\ntime,speed,direction\n{rows}")
    (warning,) = thin_air(study_from(small(wind={"record": {"file": "mast.csv"}}), tmp_path))
    assert "about 1,000 m" in warning


def test_an_exceedance_level_may_be_written_as_banks_write_it():
    study = study_from(
        project(
            {"debt": LOAN | {"cover": [{"dscr": 1.3, "energy": "P90"}]}}, uncertainty=TEN_PERCENT
        )
    )
    assert study.economics.debt.cover[0].energy == "p90"
