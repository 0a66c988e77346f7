"""Spellings of dates. Expected values are derived by hand."""

import numpy as np
import pytest

from tests.made_records import record_of, table, times, winds
from windstudy.errors import StudyError
from windstudy.readers.records.times import read_stamps

YEAR = times(minutes=750)  # at all hours of the day, and half hours
SECONDS = YEAR.astype("datetime64[s]").astype(int)


def spelt(pattern, time=YEAR):
    return [moment.strftime(pattern) for moment in time.tolist()]


def seconds(text):
    return np.datetime64(text, "s").astype(int)


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2016-01-09T15:30:00.000Z", "2016-01-09 15:30"),
        ("2016-01-09 15:30:00+01:00", "2016-01-09 14:30"),
        ("2016-01-09 15:30 -0530", "2016-01-09 21:00"),
        ("2016-07-09 15:30 CEST", "2016-07-09 14:30"),
        ("2016/1/9 3:30 PM", "2016-01-09 15:30"),
        ("2016-01-09 12:05\N{NARROW NO-BREAK SPACE}a.m.", "2016-01-09 00:05"),
        ("2016-12-31 24:00", "2017-01-01 00:00"),
        ("01-may-1955", "1955-05-01"),
        ("09JAN2016:15:30:00", "2016-01-09 15:30"),
        ("Sat, January 9th, 2016 15:30", "2016-01-09 15:30"),
        ("9. März 2016", "2016-03-09"),
        ("20160109", "2016-01-09"),
        ("2016010915", "2016-01-09 15:00"),
        ("201601091530", "2016-01-09 15:30"),
        ("20160109T153010", "2016-01-09 15:30:10"),
    ],
)
def test_a_stamp_that_reads_one_way(cell, moment):
    assert read_stamps([cell]).settled[0] == seconds(moment)


@pytest.mark.parametrize("cell", ["2015-02-29", "2016-13-01", "2016-01-09 25:00", "noon", "", "7"])
def test_what_is_no_time(cell):
    assert np.isnan(read_stamps([cell]).settled[0])


@pytest.mark.parametrize(
    ("heading", "pattern"),
    [
        ("Date/Time", "%d/%m/%Y %H:%M"),
        ("Time Stamp", "%m/%d/%y %I:%M %p"),
        ("Zeit", "%d.%m.%y %H:%M:%S"),
        ("timestamp", "%y-%m-%d %H:%M"),
        ("Date,Time", "%d/%m/%Y,%H:%M"),
        ("date,hhmm", "%Y%m%d,%H%M"),
        ("YEAR,MO,DY,HR,MN", "%Y,%m,%d,%H,%M"),
        ("YY,MM,DD,hh,mm", "%y,%m,%d,%H,%M"),
    ],
)
def test_every_spelling_gives_the_same_times(tmp_path, heading, pattern):
    record = record_of(tmp_path, table(spelt(pattern), f"{heading},speed,direction"))
    assert record.years[0].rows.time.tolist() == SECONDS.tolist()


@pytest.mark.parametrize("numbers", [np.round(SECONDS / 86400 + 25569, 5), SECONDS, SECONDS * 1000])
def test_times_counted_from_an_epoch(tmp_path, numbers):
    assert record_of(tmp_path, winds(numbers)).years[0].rows.time.tolist() == SECONDS.tolist()


def test_ambiguous_dates_name_the_key_that_settles_them(tmp_path):
    text = winds(spelt("%d/%m/%Y %H:%M", times("2016-01-09", "2016-01-11")))
    with pytest.raises(StudyError, match=r"(?s)ambiguous.*09/01/2016.*date_order"):
        record_of(tmp_path, text)
    with pytest.raises(StudyError, match="too short: it spans 2 days") as error:
        record_of(tmp_path, text, date_order="day_first")
    assert "are ambiguous" not in str(error.value)


def test_an_ambiguous_file_follows_the_others(tmp_path):
    texts = spelt("%m/%d/%Y %H:%M")
    (tmp_path / "a.csv").write_text(winds(texts[:10]), encoding="utf-8")
    (tmp_path / "b.csv").write_text(winds(texts[10:]), encoding="utf-8")
    assert record_of(tmp_path, None, file="?.csv").years[0].rows.time.tolist() == SECONDS.tolist()


def test_dates_that_a_spreadsheet_has_half_swapped_are_refused(tmp_path):
    mixed = spelt("%d/%m/%Y %H:%M")[:400] + spelt("%m/%d/%Y %H:%M")[400:]
    with pytest.raises(StudyError, match="cannot be day first, as other dates"):
        record_of(tmp_path, winds(mixed))


def test_a_date_order_that_the_file_contradicts_is_refused(tmp_path):
    with pytest.raises(StudyError, match=r"'13/01/2001.*cannot be month first"):
        record_of(tmp_path, winds(spelt("%d/%m/%Y %H:%M")), date_order="month_first")


def test_a_few_unreadable_times_are_counted_and_many_refused(tmp_path):
    texts = spelt("%Y-%m-%d %H:%M")
    assert record_of(tmp_path, winds(["2001-02-30", *texts])).dropped == {"no readable time": 1}
    with pytest.raises(StudyError, match="100 of 801 rows have no readable time"):
        record_of(tmp_path, winds(["soon"] * 100 + texts))
