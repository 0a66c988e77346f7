"""A mast's cleaning, sensors, shear and turbulence. Expected values are derived unless noted."""

import numpy as np
import pytest

from tests.made_records import study_of, table, times
from tests.support import ROOT, study_from
from windstudy import warnings
from windstudy.errors import StudyError
from windstudy.readers.records import cleaning
from windstudy.readers.records.files import read_sensors
from windstudy.readers.records.mast import shear_of, turbulence_of
from windstudy.readers.records.settings import Settings

TIME = times(end="2001-01-15", minutes=10)
_RNG = np.random.default_rng(1)
SPEED = (9 * _RNG.weibull(2, len(TIME))).round(2)
VANE = _RNG.integers(0, 360, len(TIME))
NORTH = {"speed": ("Spd80mN",)}


def mast(folder, columns, periods="", named=NORTH, **settings):
    """Two weeks of ten-minute rows, cleaned."""
    path = folder / "mast.csv"
    path.write_text(table(TIME, ",".join(["time", *columns]), *columns.values()), "utf-8")
    logged, log = read_sensors([path], Settings(named, short=True, height=80, **settings))
    (folder / "periods.csv").write_text(periods, "utf-8")
    listed = cleaning.read_periods(folder / "periods.csv", log) if periods else []
    return cleaning.cleaned(logged, listed, np.zeros(len(TIME), bool), log), log


def held(values, rows, value=0):
    return np.where(np.isin(np.arange(len(TIME)), rows), value, values)


@pytest.mark.parametrize(
    "periods",
    [
        "Sensor,Start,Stop\nSpd,2001-01-01 01:00,2001-01-01 02:00\nAll,2001-01-14 23:30,\n",
        "Created by Windographer\n\nData Column\tFlag Name\tStart Time\tEnd Time\n"
        "Spd80mN\tIcing\t2001-01-01 01:00\t2001-01-01 02:00\n"
        "Spd80mN\tSynthesized\t2001-01-03 01:00\t2001-01-04 02:00\n"
        "All\tInvalid\t2001-01-14 23:30\t2001-01-15 00:00\n",
    ],
)
def test_a_period_cleans_its_own_sensors_up_to_its_stop(tmp_path, periods):
    cleaned, log = mast(tmp_path, {"Spd80mN": SPEED, "Dir78m": VANE}, periods)
    speed, vane = (np.flatnonzero(np.isnan(each.values)) for each in cleaned.logged.sensors)
    last = list(range(len(TIME) - 3, len(TIME)))
    assert (speed.tolist(), vane.tolist(), log.warnings) == ([*range(6, 12), *last], last, [])
    assert [each.cleaned for each in cleaned.recovery] == [9, 3]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("Speed80,2001-01-02,2001-01-03", "No column of the record begins with 'Speed80'"),
        ("Spd,2011-01-02,2011-01-03", "Is it another mast's?"),
        ("Spd,2001-01-02,2001-01-02", "periods.csv:2 stops as it starts"),
    ],
)
def test_a_period_that_cleans_nothing_draws_a_warning(tmp_path, row, said):
    (warning,) = mast(tmp_path, {"Spd80mN": SPEED}, f"sensor,start,stop\n{row}\n")[1].warnings
    assert said in warning


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Spd,2001-01-03,2001-01-02", "stops before it starts"),
        ("Spd,soon,2001-01-02", "'soon' is not a time"),
        ("Spd,01/02/2001,01/03/2001", "which is the day"),
        (",2001-01-02,2001-01-03", "names no sensor"),
    ],
)
def test_a_bad_period_is_refused_at_its_line(tmp_path, row, cause):
    with pytest.raises(StudyError, match=f"periods.csv:2.*{cause}"):
        mast(tmp_path, {"Spd80mN": SPEED}, f"sensor,start,stop\n{row}\n")


@pytest.mark.parametrize(("rows", "dead"), [(35, 0), (36, 36)])
def test_six_hours_at_one_value_is_a_dead_anemometer(tmp_path, rows, dead):
    cleaned, log = mast(tmp_path, {"Spd80mN": held(SPEED, range(100, 100 + rows))})
    assert cleaned.recovery[0].dead == np.isnan(cleaned.logged.wind().speed).sum() == dead
    assert any("Spd80mN is dead" in warning for warning in log.warnings) == bool(dead)


def test_a_dead_vane_costs_no_speeds(tmp_path):
    cleaned, log = mast(tmp_path, {"Spd80mN": SPEED, "Dir78m": held(VANE, range(200), 400)})
    wind = cleaned.logged.wind()
    assert (wind.speed.tolist(), np.isnan(wind.direction).sum()) == (SPEED.tolist(), 200)
    assert "the speeds are kept" in log.warnings[0]


def test_redundant_anemometers_give_their_mean_or_the_one_that_works(tmp_path):
    columns = {"Spd80mN": SPEED, "Spd80mS": held(1.02 * SPEED, range(500))}
    cleaned, _ = mast(tmp_path, columns, named={"speed": tuple(columns)}, averaged=True)
    assert cleaned.logged.wind().speed == pytest.approx(np.r_[SPEED[:500], 1.01 * SPEED[500:]])
    columns["Spd80mS"] = 0.9 * SPEED
    _, log = mast(tmp_path, columns, named={"speed": tuple(columns)}, averaged=True)
    assert "Is one faulty" in log.warnings[0]


def test_likely_icing_draws_a_warning_and_costs_no_rows(tmp_path):
    spells = np.add.outer([100, 400, 700], range(20))
    columns = {"Spd80mN": held(SPEED, spells), "T2m": held(8, spells, -3), "P2m": 1000}
    cleaned, log = mast(tmp_path, columns)
    assert "Icing is likely" in log.warnings[0]
    assert cleaned.recovery[0].valid == len(TIME)


def test_shear_takes_rows_where_every_anemometer_is_above_three(tmp_path):
    heights = {"Spd80mN": 80, "Spd60mN": 60, "Spd40mN": 40}
    columns = {name: SPEED * (z / 80) ** 0.2 for name, z in heights.items()}
    slow = columns["Spd40mN"] <= 3
    columns["Spd40mN"] = np.where(slow, SPEED / 10, columns["Spd40mN"])
    cleaned, log = mast(tmp_path, columns, shear=heights)
    shear = shear_of(cleaned.logged, heights, log)
    assert (shear.exponent, shear.rows, log.warnings) == (pytest.approx(0.2), (~slow).sum(), [])
    shear_of(cleaned.logged, dict(zip(heights, (40, 60, 80), strict=True)), log)
    assert "Spd80mN is named for 80 m" in log.warnings[0]


def test_turbulence_by_speed(tmp_path):
    """Every bin has deviations of 0.1·V ± 0.2, so its spread is 0.2."""
    speed = np.resize(np.repeat(np.arange(2, 16), 2), len(TIME))
    sigma = 0.1 * speed + np.resize([-0.2, 0.2], len(TIME))
    cleaned, log = mast(tmp_path, {"Spd80mN": speed, "Spd80mNStd": sigma.round(2)})
    found = turbulence_of(cleaned.logged, 600, log)
    spread = 0.2 * np.sqrt(144 / 143)
    assert (found.intensity, found.slope, found.offset) == pytest.approx((0.1, 0.1, 1.28 * spread))


def test_the_mast_gives_what_the_study_leaves_out(tmp_path):
    time = times()
    speed = np.resize([6.0, 8, 10], len(time))
    text = table(time, "time,Spd80m,Spd40m,Spd80mStd", speed, speed / 2**0.2, speed / 8)
    record = {"columns": {"speed": "Spd80m"}, "shear": {"Spd80m": 80, "Spd40m": 40}}
    study = study_of(tmp_path, text, record)
    found = (study.wind.height, study.site.shear_exponent, study.wind.turbulence)
    assert found == pytest.approx((80, 0.2, 0.125))
    study = study_of(tmp_path, text, record, {"turbulence": 0.1}, site={"shear_exponent": 0.1})
    assert (study.site.shear_exponent, study.wind.turbulence) == (0.1, 0.1)
    assert "The study's is used" in study.loaded.record.warnings[0]


def test_the_shipped_mast_gives_back_what_it_was_made_from():
    data = ROOT / "studies" / "data"
    record = {
        "file": str(data / "onshore" / "synthetic-mast.csv.gz"),
        "columns": {"speed": {"average": ["Spd100mN", "Spd100mS"]}},
        "cleaning": str(data / "onshore" / "synthetic-cleaning.csv"),
        "shear": {"Spd100mN": 100, "Spd70m": 70, "Spd40m": 40},
        "reference": {"file": str(data / "merra2-2007-2016.csv.gz")},
    }
    study = study_from({"format": 1, "wind": {"height": 100, "record": record}})
    assert study.site.shear_exponent == pytest.approx(0.19, abs=0.01)
    assert np.median(study.loaded.mast.long_term.veer) == pytest.approx(8, abs=1)
    assert not warnings.before_search(study)


@pytest.mark.slow
def test_a_real_mast(shared_data):
    """The shear is brightwind 2.7's. The rest is derived by a separate implementation."""
    folder = shared_data / "records" / "mast_brightwind"
    record = {
        "file": str(folder / "campbell_scientific_demo_data.csv.gz"),
        "columns": {"speed": "Spd80mN", "direction": "Dir38mS"},
        "shear": {"Spd80mN": 80, "Spd60mN": 60, "Spd40mN": 40},
    }

    def loaded(**keys):
        return study_from({"format": 1, "wind": {"record": record | keys}}).loaded.mast

    dead = {each.name for each in loaded().recovery if each.dead}
    assert dead == {"Spd80mS", "Dir58mS", "Dir78mS", "Spd60mS"}
    found = loaded(cleaning=str(folder / "demo_cleaning_file.csv"))
    assert (found.recovery[0].valid, found.shear.rows) == (95_180, 79_514)
    means = (found.recovery[0].mean, found.shear.exponent)
    assert means == pytest.approx((7.518636, 0.143429), abs=1e-6)
    line = (found.turbulence.slope, found.turbulence.offset)
    assert line == pytest.approx((0.1430, 0.314), abs=3e-4)
    flagged = loaded(cleaning=str(folder / "windographer_flagging_log.txt"))
    assert flagged.recovery[0].mean == pytest.approx(7.5186, abs=1e-3)
