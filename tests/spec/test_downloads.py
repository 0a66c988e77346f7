"""Files in the shapes that people download and keep. All expected values are derived."""

import json

import numpy as np
import openpyxl
import pytest
import xlsxwriter
from ruamel.yaml import YAML

import windstudy
from tests.readers.samples import geojson, saved
from tests.support import T, fixed, mistakes_in, results_from, small, study_from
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


def test_a_less_likely_wake_model_needs_a_thrust_curve_too():
    turbine = T | {"curve": {"speed": [4, 12, 25], "power": [0, 2000, 2000]}}
    wake = [{"model": "none", "probability": 0.6}, {"model": "jensen", "probability": 0.4}]
    assert "no thrust curve" in mistakes_in(small(turbines=[turbine], wake=wake))[0].message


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
        ("turbines", "air_density", "move it to `site`; or under `curve`"),
        ("economics", "losses", "move it to the top level"),
        ("economics", "depth", "move it to `site`"),
        ("economics", "gearing", "move it under `debt`"),
        ("wind", "direction", "give directions in `rose`"),
        ("wind", "shear", "give the exponent as `shear_exponent`"),
        ("wind", "crs", "move it to `site`"),
        ("design", "latitude", "use one of"),
        ("wind", "format", "use one of"),
        ("wind", "hub_height", "did you mean 'height'?"),
        ("site", "turbulence", "move it to `wind`"),
        ("site", "speed", "use one of"),
        ("wake", "file", "use one of model"),
        ("wake", "modle", "did you mean 'model'?"),
        ("site", "expansion", "move it to `wake`"),
        ("economics", "wake", "move it to the top level"),
    ],
)
def test_an_unknown_key_is_sent_only_where_it_means_the_same(section, key, fix):
    economics = {"discount_rate": "6%", "energy_price": 66}
    given = small(turbines=T | {"price": "2 M"}, economics=economics)
    given[section] = given.get(section, {}) | {key: 1}
    assert mistakes_in(given)[0].fix.startswith(fix)


@pytest.mark.parametrize(
    ("head", "metres"),
    [
        ("EastingFt,NorthingFt", 304.8),
        ("X (U.S. Survey Feet),Y (U.S. Survey Feet)", 304.8),
        ("Easting (ft NAD83),Northing", 304.8),
        ("Units: feet\nx,y", 304.8),
        ("Hub heights in feet\nx (UTM),y (UTM)", 1000),
        ("Surveyed in EPSG:2263, with heights in EPSG:5703\nx,y", 304.8),
    ],
)
def test_a_unit_holds_wherever_the_table_states_it(tmp_path, head, metres):
    study = layout(tmp_path, f"{head}\n1000000,200000\n1000000,201000\n")
    assert gap(study) == pytest.approx(metres, abs=0.2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x (D),y (D)\n0,0\n0,700\n", "cannot be in D"),
        ("x,y,UTM zone\n690000,6100000,32U\n310000,6100000,33U\n", "several coordinate systems"),
    ],
)
def test_coordinates_that_are_not_of_one_map_are_refused(tmp_path, text, cause):
    with pytest.raises(windstudy.StudyError, match=cause):
        layout(tmp_path, text)


@pytest.mark.parametrize(("key", "on", "off"), [("Enabled", 1, 0), ("Status", "New", "Removed")])
def test_a_turbine_that_the_file_switches_off_is_left_out(tmp_path, key, on, off):
    study = layout(tmp_path, f"name,x,y,{key}\nA,0,0,{on}\nB,0,500,{off}\nC,0,900,{on}\n")
    assert [each.name for each in study.design.turbines] == ["A", "C"]
    assert "disabled or gone: 'B'" in study.loaded.notes[-1]


@pytest.mark.parametrize(
    ("key", "first", "rest", "words"),
    [
        ("Layout", "v1", "v2", "'v1', 'v2' are all counted"),
        ("Type", "Mast", "WTG", "something else: 'A'"),
        ("Rotor diameter (ft)", 253, 328, "'A' has a rotor of 77.11 m"),
    ],
)
def test_a_column_that_doubts_the_layout_draws_a_warning(tmp_path, key, first, rest, words):
    text = f"name,x,y,{key}\nA,0,0,{first}\nB,0,500,{rest}\nC,0,900,{rest}\n"
    [warning] = before_search(layout(tmp_path, text))
    assert words in warning
    assert not list(before_search(layout(tmp_path, text, select=["B", "C"])))


def test_names_come_from_the_attribute_that_tells_the_turbines_apart(tmp_path):
    points = [({"p_name": "Farm", "WTG_No": 7 + n}, "Point", [8.5 + n / 100, 55]) for n in (0, 1)]
    turbines = layout(tmp_path, geojson(*points), "l.geojson").design.turbines
    assert [each.name for each in turbines] == ["7", "8"]


@pytest.mark.parametrize(
    ("text", "height"),
    [
        ("Height: 262 ft\ndir,f,A,k\n0,40,7,2\n180,60,8,2\n", 79.8576),
        ("Wind climate at 80 m\ndir,f,A,k\n0,40,7,2\n180,60,8,2\n", 80),
        ("Mast at 320 m above the sea\ndir,f,A (m/s),k\n0,40,7,2\n180,60,8,2\n", None),
        ("dir,f,A_60m,k_60m\n0,40,7,2\n180,60,8,2\n", 60),
        ("wd,ws,f,height\n0,7,40,50\n0,8,60,50\n", 50),
    ],
)
def test_a_climates_height_holds_wherever_the_table_states_it(tmp_path, text, height):
    assert read_climate(saved(tmp_path, "c.csv", text)).height == pytest.approx(height)


@pytest.mark.parametrize(
    "text",
    [
        "ws,wd,f\n6,SW,.25\n6,W,.25\n10,SW,.1\n10,W,.4\n",
        "ws,wd (10s deg),f\n4-8,22.5,.25\n4-8,27,.25\n8-12,22.5,.1\n8-12,27,.4\n",
    ],
)
def test_a_long_roses_directions_and_bins(tmp_path, text):
    rose = read_climate(saved(tmp_path, "c.csv", text))
    assert (rose.directions.tolist(), rose.speeds.tolist()) == ([225, 270], [6, 10])


def test_columns_names_those_of_a_climate(tmp_path):
    saved(tmp_path, "c.csv", "Richtung,Anteil,Skala,Form\n180,60,8,2\n0,40,7,2.2\n")
    assert "`columns`" in mistakes_in(small(wind={"file": "c.csv"}), tmp_path)[0].fix
    columns = {"frequency": "Anteil", "scale": "Skala", "shape": 4}
    wind = study_from(small(wind={"file": "c.csv", "columns": columns}), tmp_path).wind
    assert (wind.rose, wind.weibull.scale, wind.weibull.shape) == ((40, 60), (7, 8), (2.2, 2))


def test_a_roses_own_air_density_is_not_passed_over_in_silence(tmp_path):
    saved(tmp_path, "c.csv", "wd,ws,weight,rho\n0,6,.5,1.0\n0,9,.5,1.1\n")
    given = small(wind={"file": "c.csv"})
    [warning] = before_search(study_from(given, tmp_path))
    assert "1.050" in warning
    assert not list(before_search(study_from(given | {"site": {"air_density": 1.05}}, tmp_path)))


@pytest.mark.parametrize(
    ("text", "density"),
    [
        ("speed,Power (kW at 1.10 kg/m3)\n4,0\n12,2000\n25,2000\n", 1.1),
        ("speed,power,air density\n4,0,1.1\n12,2000,1.1\n25,2000,1.1\n", 1.1),
        ("Wind speeds in km/h\nspeed,power\n14.4,0\n43.2,2000\n90,2000\n", 1.225),
        ("wind_speed,value\n4,0\n12,2000000\n25,2000000\n", 1.225),
    ],
)
def test_what_a_curves_table_states_holds(tmp_path, text, density):
    saved(tmp_path, "c.csv", text)
    given = small(turbines=[T | {"curve": {"file": "c.csv", "thrust": 0.8}}])
    curve = study_from(given, tmp_path).turbines[0].curve
    assert curve.speed == pytest.approx((4, 12, 25))
    assert (curve.power, curve.air_density) == ((0, 2000, 2000), density)


@pytest.mark.parametrize(("unit", "metres"), [("fathoms", 18.288), ("ft MLLW", 3.048), ("LAT", 10)])
def test_a_soundings_unit_holds(tmp_path, unit, metres):
    rows = "".join(f"{x},{y},10\n" for x in (-900, 900) for y in (-900, 900))
    saved(tmp_path, "d.csv", f"x,y,Depth ({unit})\n{rows}")
    study = study_from(small(site={"depth": "d.csv"}), tmp_path)
    assert study.loaded.depth.values == pytest.approx(metres)


def test_the_notes_say_which_columns_of_each_table_are_used(tmp_path):
    saved(tmp_path, "w.csv", "dir,f,A,k,Mean\n0,40,7,2,6.2\n180,60,8,2,7.1\n")
    saved(tmp_path, "c.csv", "speed,power,Cp\n4,0,0\n12,2000,.24\n25,2000,.03\n")
    saved(tmp_path, "l.csv", "WTG,x,y,z\nA,0,0,31\n")
    given = small(
        wind={"file": "w.csv"},
        turbines=[T | {"curve": {"file": "c.csv", "thrust": 0.8}}],
        design={"kind": "fixed", "file": "l.csv"},
    )
    assert results_from(given, tmp_path).notes == (
        "w.csv: the columns used are 'dir', 'f', 'A', 'k'; not used: 'Mean'.",
        "c.csv: the columns used are 'speed', 'power'; not used: 'Cp'.",
        "l.csv: the columns used are 'WTG', 'x', 'y'; not used: 'z'.",
    )
