"""Files in the shapes that people download and keep. All expected values are derived."""

import json

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from ruamel.yaml import YAML

import windstudy
from tests.support import T, fixed, mistakes_in, small, study_from
from windstudy.readers.climates import read_climate
from windstudy.readers.tables import parse_table
from windstudy.readers.yaml_files import yaml_text
from windstudy.warnings.inputs import before_search


def layout(folder, text, name="l.csv", **keys):
    (folder / name).write_text(text, "utf-8")
    return study_from(small(design={"kind": "fixed", "file": name, **keys}), folder)


def gap(study):
    first, second, *_ = study.design.turbines
    return np.hypot(first.x - second.x, first.y - second.y)


def energy(study):
    return windstudy.Evaluator(study).aep([0], [0])[0]


@pytest.mark.parametrize(
    ("crs", "unit", "per_metre"),
    [(26977, "ft", 3.28084), (3419, "ft", 3.28084), (3419, "m", 1), (26977, "ftUS", 3.28084)],
)
def test_a_headings_unit_holds_whatever_the_systems(tmp_path, crs, unit, per_metre):
    """Kansas North is EPSG:26977 in metres, and EPSG:3419 in survey feet."""
    rows = "".join(f"{400_000 * per_metre:.1f},{y * per_metre:.1f}\n" for y in (100_000, 100_400))
    study = layout(tmp_path, f"Easting ({unit}),Northing ({unit})\n{rows}", crs=f"EPSG:{crs}")
    assert gap(study) == pytest.approx(400, abs=0.5)


def test_a_hub_heights_unit_in_a_map_file_holds(tmp_path):
    point = {"type": "Point", "coordinates": [8.5, 55.5]}
    feature = {"type": "Feature", "geometry": point, "properties": {"H": "400 ft"}}
    study = layout(tmp_path, json.dumps(feature), "l.geojson", columns={"hub_height": "H"})
    assert study.design.turbines[0].hub_height == pytest.approx(121.92)


def test_formulas_without_a_stored_result_are_refused(tmp_path):
    rows = [["x", "y"], [0, 0], ["=A2+500", "=B2"]]
    given = small(design={"kind": "fixed", "file": "l.xlsx"})
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "l.xlsx")
    assert "l.xlsx:3: a formula" in mistakes_in(given, tmp_path)[0].message
    for result in (0, 500):  # XlsxWriter stores 0 unless it is told the result
        with xlsxwriter.Workbook(tmp_path / "l.xlsx") as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            sheet.write_formula(2, 0, "=A2+500", None, result)
        if not result:
            assert "save it" in mistakes_in(given, tmp_path)[0].fix
    assert gap(study_from(given, tmp_path)) == 500


@pytest.mark.parametrize("typed", [[-75.96, 36.75], [36.75, -75.96], [4_067_569, 414_303]])
def test_a_typed_point_far_from_the_site_is_refused_with_a_fix_that_works(typed):
    def given(landfall):
        export = {"landfall": landfall, "voltage": 275, "current": 900, "resistance": 0.03}
        cables = {"exchange_rate": 0.9, "export": export}
        economics = {"discount_rate": "7%", "energy_price": 90, "electrical": "cables"}
        return small(
            site={"crs": "EPSG:32618"},
            turbines=[T | {"price": "2 M"}],
            economics=economics | {"cables": cables},
            design=fixed((480_000, 4_020_000)),
        )

    [mistake] = mistakes_in(given(typed))
    assert mistake.fix.endswith("write [414303, 4067569]")
    assert study_from(given([414_303, 4_067_569])).economics


def test_a_mast_among_the_turbines_draws_a_warning(tmp_path):
    text = "name,x,y\nT1,0,0\nMasters Hill,500,0\nMet mast,300,900\nSubstation_1,900,900\n"
    [warning] = before_search(layout(tmp_path, text))
    assert "else: 'Met mast', 'Substation_1'." in warning
    assert not list(before_search(layout(tmp_path, text, select=["T*", "Masters*"])))


@pytest.mark.parametrize("part", ["exclusions", "dwellings"])
@pytest.mark.parametrize(("place", "words"), [("55.506,8.506", "swapped"), ("8.506,55.9", "check")])
def test_a_mistyped_house_draws_a_warning(tmp_path, part, place, words):
    (tmp_path / "h.csv").write_text(f"name,longitude,latitude\nA,{place}\nB,8.51,55.51\n")
    (tmp_path / "l.csv").write_text("longitude,latitude\n8.505,55.505\n")
    houses = {"file": "h.csv"} | ({"setback": 600} if part == "exclusions" else {})
    given = small(site={part: houses}, design={"kind": "fixed", "file": "l.csv"})
    [warning] = before_search(study_from(given, tmp_path))
    assert "'A'" in warning
    assert words in warning


def test_dwellings_come_from_lists_tables_and_outlines(tmp_path):
    (tmp_path / "h.csv").write_text("House;x;y;Noise limit [dB(A)]\nMill;700;0;45\n;0;800;\n")
    (tmp_path / "b.csv").write_text('WKT,name\n"POLYGON((900 0,920 0,920 10,900 10,900 0))",Barn\n')
    listed = [{"point": ["1 nmi", 0]}, {"file": "h.csv", "noise_limit": 38}, {"file": "b.csv"}]
    dwellings = study_from(small(site={"dwellings": listed}), tmp_path).site.dwellings
    assert [(each.name, each.point, each.noise_limit) for each in dwellings] == [
        ("Dwelling 1", (1852, 0), None),
        ("Mill", (700, 0), 45),
        ("Dwelling 3", (0, 800), 38),
        ("Barn", (910, 5), None),
    ]


@pytest.mark.parametrize(
    ("name", "text", "columns"),
    [
        (
            "l.txt",
            "A 1\t1000\t2000\tMy farm\tBig 2.0 MW\nA 2\t1300\t2400\tMy farm\tBig 2.0 MW\n",
            None,
        ),
        ("l.csv", "WTG,Easting,Northing\nA 1,1000,2000\nA 2,1300,2400\n", None),
        ("l.csv", "x,y,Tag,RW,HW\n0,0,A 1,1000,2000\n9,0,A 2,1300,2400\n", ("RW", "hw", "Tag")),
        ("l.csv", "7,2000,1000,A 1\n9,2400,1300,A 2\n", (3, 2, 4)),
        ("l.rsf", f"A 1{1000:17.1f}{2000:10.1f}{0:42}\nA 2{1300:17.1f}{2400:10.1f}{0:42}\n", None),
    ],
)
def test_a_layout_keeps_its_turbines_names(tmp_path, name, text, columns):
    keys = {"columns": dict(zip(("x", "y", "name"), columns, strict=True))} if columns else {}
    turbines = layout(tmp_path, text, name, **keys).design.turbines
    assert [(t.name, t.x, t.y) for t in turbines] == [("A 1", 1000, 2000), ("A 2", 1300, 2400)]


def test_the_us_turbine_database(tmp_path):
    rows = "1,IA,90,-94.500,41.3\n2,IA,90,-94.494,41.3\n"
    study = layout(tmp_path, "case_id,t_state,t_hh,xlong,ylat\n" + rows)
    assert gap(study) == pytest.approx(502.5, abs=0.5)
    assert study.design.turbines[0].hub_height == 90


def test_columns_names_those_of_a_curve_and_lists_the_headings_if_it_cannot(tmp_path):
    (tmp_path / "c.csv").write_text("Bin,Loud (MW),Quiet (MW)\n4,0,0\n12,2,1.6\n25,2,1.6\n")
    turbine = T | {"curve": {"file": "c.csv", "thrust": 0.8}}
    named = small(turbines=[turbine | {"columns": {"speed": "Bin", "power": "Quiet"}}])
    assert energy(study_from(named, tmp_path)) == pytest.approx(800 * 8.76)
    wrong = small(turbines=[turbine | {"columns": {"power": "Soft"}}])
    assert "'Quiet (MW)'" in mistakes_in(wrong, tmp_path)[0].fix


@pytest.mark.parametrize(
    "text",
    [
        "Name,kW Rating,Rotor Diameter,Wind Speed Array,Power Curve Array,\nUnits,kW,m,m/s,kW,\n"
        "[0],a,b,d,e,\nS,1000,70,0|4|12|25,0|0|1000|1000,\nT,2000,100,0|4|12|25,0|0|2000|2000,\n",
        "id,turbine_type,nominal_power,rotor_diameter,power_curve_wind_speeds,power_curve_values\n"
        '1,S,1000,70,,\n2,T,2000,100,"[4.0, 12.0, 25.0]","[0.0, 2000.0, 2000.0]"\n',
    ],
)
def test_a_library_with_a_curve_in_each_row(tmp_path, text):
    (tmp_path / "c.csv").write_text(text)
    turbine = {"file": "c.csv", "select": "T", "hub_height": 100}
    study = study_from(small(turbines=[turbine], wake={"model": "none"}), tmp_path)
    assert (study.turbines[0].diameter, energy(study)) == (100, pytest.approx(8760))


def test_the_iea_10_makes_its_nameplate():
    study = study_from(small(turbines=[{"use": "iea-10"}], wind={"speed": 15}, hours_per_year=None))
    assert energy(study) == pytest.approx(87_660)


@pytest.mark.parametrize(
    "text",
    [
        "ws,wd,freq_val\n6,90,0.25\n6,270,0.25\n10,90,0.1\n10,270,0.4\n",
        "state,wd,ws,ti,weight\n0,90,6,.05,.2\n1,90,6,.1,.3\n2,90,10,.1,.1\n3,270,10,.1,.4\n",
        "Direction;Speed (km/h);Hours\nN;21,6;2190\nE;21,6;2190\nS;36;2190\nW;36;1190\nW;36;1000\n",
    ],
)
def test_a_rose_with_a_row_for_each_direction_and_speed(tmp_path, text):
    """Half the time at 500 kW, and half at 1500."""
    (tmp_path / "r.csv").write_text(text)
    assert energy(study_from(small(wind={"file": "r.csv"}), tmp_path)) == pytest.approx(8760)


@pytest.mark.parametrize("sectors", ["10 20 30 40", "100 200 300 400"])
def test_a_tab_file_of_counts(tmp_path, sectors):
    (tmp_path / "m.tab").write_text(
        f"M\n55 8 70\n4 1 0\n{sectors}\n4 25 50 75 100\n8 75 150 225 300"
    )
    climate = read_climate(tmp_path / "m.tab")
    assert climate.probabilities == pytest.approx(np.outer([0.1, 0.2, 0.3, 0.4], [0.25, 0.75]))
    assert "own total" in climate.notes[0]


def test_blanks_and_commas_within_tab_separated_headings_part_nothing(tmp_path):
    head = "Time stamp\tSpeed 80 m; mean, north\tDir 78 m | vane\n"
    text = head + "".join(f"2020-01-01 00:{ten}0\t7.{ten}\t27{ten}\n" for ten in range(5))
    table = parse_table(text, tmp_path, lambda row: any(each.name == "speed" for each in row))
    assert [each.text for each in table.headings] == head.strip().split("\t")


def test_written_yaml_reads_the_same_in_yaml_1_1():
    data = {"on": ["NO", "y", "12:30", "010", "1_000", "2020-01-01", "1e3", "plain"]}
    assert YAML(typ="safe", pure=True).load("%YAML 1.1\n---\n" + yaml_text(data)) == data


@pytest.mark.parametrize(
    ("section", "key", "fix"),
    [
        ("turbines", "capacity", "did you mean 'rated_power'?"),
        ("turbines", "model", "did you mean 'use'?"),
        ("turbines", "energy_price", "move it to `economics`"),
        ("economics", "price", "did you mean 'energy_price'?"),
        ("economics", "tower_price", "move it to `turbines`"),
        ("economics", "availability", "move it to `losses`"),
        ("economics", "currency", "move it to the top level"),
        ("wind", "format", "use one of"),
        ("wind", "hub_height", "did you mean 'height'?"),
        ("site", "turbulence", "move it to `wind`"),
        ("site", "speed", "use one of"),
        ("wake", "file", "use one of"),
    ],
)
def test_an_unknown_key_is_sent_only_where_it_means_the_same(section, key, fix):
    economics = {"discount_rate": "6%", "energy_price": 66}
    given = small(turbines=T | {"price": "2 M"}, economics=economics)
    given[section] = given.get(section, {}) | {key: 1}
    assert mistakes_in(given)[0].fix.startswith(fix)
