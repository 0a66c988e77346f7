"""Years, coverage and weights. Expected values are derived."""

import numpy as np
import pytest

from tests.made_records import mean_speed, random_winds, record_of, table, times, winds
from windstudy.errors import StudyError

YEAR = times()
SEASONAL = (10 * 181 + 6 * 184) / 365


def seasonal(time):
    """10 m/s to the end of June, then 6."""
    return winds(time, np.where(time < np.datetime64("2001-07-01"), 10, 6))


def without(time, start, end):
    return time[(time < np.datetime64(start)) | (time >= np.datetime64(end))]


def labels(record):
    return [year.block.label for year in record.years]


def test_half_a_year_is_left_out_and_reported(tmp_path):
    record = record_of(tmp_path, winds(times("2001-01-01", "2004-07-01")))
    assert labels(record) == ["2001", "2002", "2003"]
    assert "left out: 2004 (49.7%)" in " ".join(record.warnings)
    assert record.dropped == {"a time in a year that is left out": 182 * 4}


def test_years_run_from_the_first_month_unless_they_are_chosen(tmp_path):
    text = winds(times("2001-04-10", "2003-04-01"))
    assert labels(record_of(tmp_path, text)) == ["2001/02", "2002/03"]
    assert labels(record_of(tmp_path, text, years={"from": 2001, "to": 2003})) == ["2002"]
    with pytest.raises(StudyError, match="none of these years: it runs from 2001-04-10"):
        record_of(tmp_path, text, years=[1999, 2000])
    with pytest.raises(StudyError, match=r"years: .*no year is 80% covered.*2001, has 72.9%"):
        record_of(tmp_path, text, years=2001)


def test_a_stray_row_of_the_year_before_starts_no_year(tmp_path):
    assert labels(record_of(tmp_path, winds(times("2000-12-31 18:00")))) == ["2001"]


@pytest.mark.parametrize(
    "time",
    [
        without(YEAR, "2001-02-03", "2001-02-25"),
        without(YEAR, "2001-02-01", "2001-04-01"),
        np.r_[times(end="2001-10-17"), times("2001-10-17", minutes=30)],
        np.r_[times(end="2001-03-17", minutes=30), times("2001-03-17")],
        np.r_[YEAR, YEAR[:500]],
        np.random.default_rng(1).permutation(YEAR),
    ],
    ids=["gap", "empty months", "faster", "slower", "repeats", "shuffled"],
)
def test_nothing_about_the_logging_tilts_a_year(tmp_path, time):
    assert mean_speed(record_of(tmp_path, seasonal(time))) == pytest.approx(SEASONAL)


def test_rows_within_a_month_weigh_by_their_time(tmp_path):
    time = np.r_[times(end="2001-12-16"), times("2001-12-16", minutes=10)]
    speeds = np.where(time < np.datetime64("2001-12-16"), 6, 10 + (-1) ** np.arange(len(time)))
    record = record_of(tmp_path, winds(time, speeds))
    assert mean_speed(record) == pytest.approx((6 * 349 + 10 * 16) / 365)
    assert record.blocks[0].coverage == 1


def test_scattered_lost_rows_count_as_gaps(tmp_path):
    time = times(minutes=60)
    kept = np.random.default_rng(1).random(len(time)) < 0.7
    with pytest.raises(StudyError, match=r"has (69|70|71)\.\d%"):
        record_of(tmp_path, winds(time[kept]))


def test_a_repeated_stamp_keeps_its_complete_row(tmp_path):
    record = record_of(tmp_path, winds(np.r_[YEAR[:1], YEAR], np.r_[np.nan, np.full(len(YEAR), 8)]))
    assert record.dropped == {"a repeated time": 1}


def test_two_stations_in_one_record_draw_a_warning(tmp_path):
    record = record_of(tmp_path, winds(np.repeat(YEAR, 2), np.tile([8, 5], len(YEAR))))
    assert mean_speed(record) == pytest.approx(8)
    assert "1,460 rows of the record repeat a time with another speed" in record.warnings[0]


def test_daily_means_average_direction_as_a_vector_and_need_half_a_day(tmp_path):
    speeds = np.full(len(YEAR), 8.0)
    speeds[[0, 1, 2, 4, 5]] = np.nan
    text = winds(YEAR, speeds, np.tile([350, 10], len(YEAR) // 2))
    record = record_of(tmp_path, text, average="daily")
    assert record.years[0].rows.direction.tolist() == [0] * 364
    assert record.rows - sum(record.dropped.values()) == len(YEAR) - 6


def test_a_stuck_sensor_draws_a_warning_and_can_be_excluded(tmp_path):
    speed, direction = random_winds(YEAR)
    assert record_of(tmp_path, winds(YEAR, speed, direction)).warnings == ()
    speed[40:80], direction[400:440] = 0, 123
    text = winds(YEAR, speed, direction)
    first, second = record_of(tmp_path, text).warnings
    assert "speed stays at 0 m/s from 2001-01-11 to 2001-01-20" in first
    assert "direction stays at 123°" in second
    record = record_of(tmp_path, text, exclude={"from": "2001-01-11", "to": "2001-01-20"})
    assert (record.warnings, record.dropped) == ((second,), {"a time in an excluded period": 40})


def test_a_missing_density_is_that_of_its_time_of_year(tmp_path):
    time = times(end="2003-01-01")
    density = np.where(time.astype("datetime64[M]").astype(int) % 12 == 0, 1.3, 1.2)
    density[: 31 * 4] = np.nan
    record = record_of(tmp_path, table(time, "time,speed,density", 8, density))
    assert record.density == pytest.approx(1.2 + 0.1 * 31 / 365)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (winds(times(end="2001-03-01")), "too short: it spans 59 days"),
        (winds(times(end="2005-01-01", minutes=7 * 1440)), "7 days apart"),
        (winds(YEAR, 0), "every speed in the record is zero"),
        (winds(YEAR, -999), "no row of the record has a usable speed"),
        (winds(YEAR[:1]), "too short"),
    ],
    ids=["short", "weekly", "calm", "missing", "one row"],
)
def test_an_unusable_record_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(StudyError, match=cause):
        record_of(tmp_path, text)
