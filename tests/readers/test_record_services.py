"""Files shaped like people's downloads. Each holds the same made-up wind, which must come back."""

from datetime import datetime

import numpy as np
import pytest

from tests.made_records import farm, mean_speed, record_of, study_of, table, times, winds
from windstudy import run
from windstudy.errors import StudyError
from windstudy.report.contents import document_of

TIME = times("2021", "2022", 1440 // 2)
_RNG = np.random.default_rng(1)
SPEED = (0.5 + 4.5 * _RNG.weibull(2, len(TIME))).round(1)
DIRECTION = 10 * _RNG.integers(1, 37, len(TIME))
DENSITY = 88_000 / (287.05 * 278.15)  # at 5 °C and 880 hPa
BAD = np.arange(len(TIME)) % 10 == 3


def download(head, row):
    """`row` is a format, of the fields below."""
    lines = [head]
    for t, u, d, bad in zip(TIME.astype(datetime), SPEED, DIRECTION, BAD, strict=True):
        east, north = -u * np.sin(np.radians(d)), -u * np.cos(np.radians(d))
        speeds = {"kmh": 3.6 * u, "kn": u * 3600 / 1852, "mph": u / 0.44704, "tenths": 10 * u}
        fields = {"t": t, "u": u, "d": d, "tens": d // 10, "to": (d + 180) % 360, "bad": int(bad)}
        lines.append(row.format(east=east, north=north, **speeds, **fields))
    return "\n".join(lines) + "\n"


VORTEX = download(
    "Lat=52.1  Lon=14.1  Hub-Height=100  Timezone=01.0\nVORTEX - made up\n\n"
    "YYYYMMDD HHMM  M(m/s) D(deg)  T(C)  De(k/m3) PRE(hPa)  RiNumber",
    f"{{t:%Y%m%d %H%M}}  {{u}}  {{d}}  5.0  {DENSITY}  880.0  0.1",
)
NDBC = download(
    "#YY  MM DD hh mm WDIR WSPD GST  PRES  ATMP\n#yr  mo dy hr mn degT m/s  m/s  hPa  degC",
    "{t:%Y %m %d %H %M} {d} {u} 30 880 5",
)
WITH_DENSITY = {
    "Environment Canada": download(
        "Date/Time (LST),Year,Month,Day,Time (LST),Temp (°C),Wind Dir (10s deg),Wind Dir Flag,"
        "Wind Spd (km/h),Stn Press (kPa)",
        "{t},{t:%Y,%m,%d,%H:%M},5,{tens},,{kmh},88",
    ),
    "the same in French": download(
        "Date/Heure (HNL),Heure (HNL),Temp (°C),Dir. du vent (10s deg),Vit. du vent (km/h),"
        "Pression à la station (kPa)",
        "{t},{t:%H:%M},5,{tens},{kmh},88",
    ),
    "the same without units": download(
        "LOCAL_DATE,TEMP,WIND_DIRECTION,WIND_SPEED,STATION_PRESSURE,CLIMATE_IDENTIFIER",
        "{t},5,{tens},{kmh},88,1",
    ),
    "Meteostat": download("time,temp,wdir,wspd,wpgt,pres", "{t},5,{d},{kmh},70,880"),
    "KNMI": download(
        "# FH : Windsnelheid (in 0.1 m/s)\n# T : Temperatuur (in 0.1 graden Celsius)\n"
        "# P : Luchtdruk (in 0.1 hPa)\n# STN,YYYYMMDD,HH,DD,FH,T,P",
        "260,{t:%Y%m%d,%H},{d},{tenths},50,8800",
    ),
    "windpowerlib": download(
        "variable_name,pressure,temperature,wind_speed,wind_speed,wind_direction\n"
        "height,0,2,10,100,100",
        "{t},88000,278.15,1,{u},{d}",
    ),
    "ERA5": download("valid_time,u10,v10,u100,v100,sp,t2m", "{t},1,1,{east},{north},88000,278.15"),
    "two pressures": download(
        "time,Air Temperature in degrees C,Wind speed in km/h,Wind direction in degrees true,"
        "Mean sea level pressure in hPa,Station level pressure in hPa",
        "{t},5,{kmh},{d},1013,880",
    ),
    "Vortex": VORTEX,
    "NDBC": NDBC,
}
WIND_ALONE = {
    "Campbell": download(
        '"TOA5","Hill"\n"TIMESTAMP","RECORD","WS_ms_S_WVT","WindDir_D1_WVT","WindDir_SD1_WVT"\n'
        '"TS","RN","meters/second","Deg","Deg"\n"","","WVc","WVc","WVc"',
        '"{t}",1,{u},{d},9.1',
    ),
    "DWD": download("STATIONS_ID;MESS_DATUM;QN_3;F;D;eor", "44;{t:%Y%m%d%H};10;{u};{d};eor"),
    "Open-Meteo": download("time,wind_speed_100m (mp/h),wind_direction_100m (°)", "{t},{mph},{d}"),
    "a lidar": download(
        "Time and Date,Wind Direction (deg) at 100m,Horizontal Wind Speed (m/s) at 100m",
        "{t},{d},{u}",
    ),
    "tabs": download("Date/Time\tSpeed, 100 m; north [m/s]\tDirection, 98 m [°]", "{t}\t{u}\t{d}"),
    "feet": download("time,Speed 98 ft (mph),Speed 328 ft (mph),Direction", "{t},1,{mph},{d}"),
    "capitals": download("TIME,SPD60MN,SPD100MN,SPD100MNMAX,DIR98MS", "{t},1,{u},40,{d}"),
    "a column of units": download("time,speed,unit,dir", "{t},{kn},knots,{d}"),
    "towards": download("time,speed (m/s),wind_to_direction", "{t},{u},{to}"),
    "a date with its hour": download("Date,Hour,speed,dir", "{t},{t:%H},{u},{d}"),
}


@pytest.mark.parametrize("name", [*WITH_DENSITY, *WIND_ALONE])
def test_a_download_gives_its_own_wind(tmp_path, name):
    record = record_of(tmp_path, (WITH_DENSITY | WIND_ALONE)[name], {"height": 100})
    (year,) = record.years
    assert year.rows.time.tolist() == TIME.astype("datetime64[s]").astype(int).tolist()
    assert year.rows.speed == pytest.approx(SPEED)
    assert (year.rows.direction - DIRECTION + 180) % 360 == pytest.approx(180)
    assert record.density == (pytest.approx(DENSITY) if name in WITH_DENSITY else None)
    assert not record.warnings


def test_sams_resource_file(tmp_path):
    head = "1,town,ST,US,2021,40,-100,0,1,8760\nMade up\nTemperature,Pressure,Speed,Direction\n"
    head += "C,atm,m/s,Degrees\n100,100,100,100\n"
    record = record_of(tmp_path, head + "15,1,7,270\n15,1,9,280\n" * 4380, {"height": 100})
    assert (mean_speed(record), record.density) == pytest.approx((8, 1.225), abs=2e-5)


def test_a_typical_year_of_months_from_several_is_one_year(tmp_path):
    month = TIME.astype("datetime64[M]")
    moved = month - 12 * 4 * (month.astype(int) % 5) + (TIME - month)
    record = record_of(tmp_path, winds(moved, SPEED, DIRECTION))
    assert (len(record.years), mean_speed(record)) == (1, pytest.approx(SPEED.mean()))
    assert "typical year" in " ".join(record.notes)


@pytest.mark.parametrize("stray", ["2020-12-31", "2020-12-20"])
@pytest.mark.parametrize("end", ["2022-01-01", "2022-01-02"])
def test_stray_days_start_no_year(tmp_path, stray, end):
    time = times(stray, end)
    own = time.astype("datetime64[Y]") == np.datetime64("2021")
    record = record_of(tmp_path, winds(time, np.where(own, 7, 20) + np.arange(len(time)) % 2))
    assert [year.block.label for year in record.years] == ["2021"]
    assert mean_speed(record) == pytest.approx(7.5)
    assert "left out" not in " ".join(record.warnings)


def test_a_stray_day_is_not_weighted_up_where_the_record_ends_a_month_early(tmp_path):
    record = record_of(tmp_path, winds(times("2020-12-31", "2022-12-01")))
    assert [year.block.label for year in record.years] == ["2021", "2022"]


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Disabled", "", 1),
        ("DataStatus_speed", 0, 1),
        ("Valid", 1, 0),
        ("Icing flag", 0, 1),
        ("Included", "TRUE", "FALSE"),
        ("QC", "ok", "suspect"),
        ("Comment", "", "icing"),
        ("Data Availability (%)", 97, 12),
    ],
)
def test_rows_that_the_file_rules_out_are_not_counted(tmp_path, heading, good, bad):
    flags = np.where(BAD, str(bad), str(good))
    text = table(TIME, f"time,speed (m/s),dir,{heading}", SPEED, DIRECTION, flags)
    record = record_of(tmp_path, text)
    assert record.years[0].rows.speed == pytest.approx(SPEED[~BAD])
    assert record.dropped == {"a speed that the file flags": BAD.sum()}


def test_windpros_export_with_its_disabled_rows(tmp_path):
    text = download(
        "WindPRO time series export version 1\n100,0m - Made up\n100,0\n"
        ";Time stamp;MeanWindSpeedUID;DirectionUID\n"
        "Disabled;Time stamp;Mean wind speed;Wind direction\n;dd.MM.yyyy hh:mm;m/s;Degrees",
        "{bad};{t:%d.%m.%Y %H:%M};{u};{d}",
    )
    record = record_of(tmp_path, text.replace("\n0;", "\n;"))
    assert record.years[0].rows.speed == pytest.approx(SPEED[~BAD])


def test_codes_of_unknown_meaning_draw_a_warning_whose_fix_works(tmp_path):
    text = table(TIME, "time,speed (m/s),dir,speed_qc", SPEED, DIRECTION, np.where(BAD, 4, 1))
    (warning,) = record_of(tmp_path, text).warnings
    assert "wind.record.keep, as in {'speed_qc': ['1']}" in warning
    record = record_of(tmp_path, text, keep={"speed_qc": ["1"]})
    assert (len(record.years[0].rows), record.warnings) == ((~BAD).sum(), ())


@pytest.mark.parametrize(
    ("head", "row", "speed", "cause"),
    [
        ("time,u100,v10", "{t},{east},{north}", None, "at different heights, 100 and 10 m"),
        ("time,100u,10v", "{t},{east},{north}", None, "at different heights, 100 and 10 m"),
        ("time,u100,v100", "{t},{east},{north}", "u100", "one component of the wind"),
        ("time,u,v", "{t},{east},{north}", ["v", "u"], "in the wrong order"),
        ("time,Spd80mN,Spd80mS", "{t},{u},{u}", ["Spd80mN", "Spd80mS"], "average: [Spd80mN, Spd"),
        ("time,A,B", "{t},{u},{u}", ["A", "B"], "`speed: {average: [A, B]}`"),
        ("time,speed,dir", "{t},{u},{d}", ["speed", "dir"], "{speed: speed, direction: dir}"),
        ("time,Temp (°C)", "{t},{u}", "Temp", "is in degC, so it is no speed"),
        ("time,speed,dir", "{t},{u},{tens}", None, "`units: {direction: 10 deg}`"),
        ("# Made up\ntime,local_time,electricity", "{t},{t},{u}", None, "has no wind speed"),
        ("TOA5,Hill\nTIMESTAMP,RECORD,X\nTS,RN,m/s\n,,Avg", "{t},1,{u}", None, "'RECORD', 'X'"),
    ],
)
def test_a_refusal_names_its_cause(tmp_path, head, row, speed, cause):
    with pytest.raises(StudyError) as raised:
        record_of(tmp_path, download(head, row), columns={"speed": speed} if speed else {})
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (download("time,wdir,wspd", "{t},{d},{u}"), "named like Meteostat's"),
        (download("time,temperature_2m,wind_speed_100m", "{t},5,{u}"), "named like Open-Meteo's"),
        (download("time,speed", "{t},{kmh}"), "Is it in km/h, mph or knots?"),
        (download("Height: 10 m\ntime,speed", "{t},{u}"), "for 10 m, but wind.height is 100 m"),
        (download("time,Speed 100 ft (m/s)", "{t},{u}"), "for 30.5 m, but wind.height is 100 m"),
        (winds(TIME, np.where(BAD, 0, SPEED), DIRECTION), "exactly 0 m/s in 10%"),
        (winds(TIME, SPEED, np.where(BAD, 0, DIRECTION)), "exactly north"),
    ],
    ids=lambda value: value[:24],
)
def test_a_doubt_draws_a_warning(tmp_path, text, said):
    (warning,) = record_of(tmp_path, text, {"height": 100}).warnings
    assert said in warning


def test_a_buoys_pressure_is_at_sea_level(tmp_path):
    assert "pressure is reduced to sea level" in " ".join(record_of(tmp_path, NDBC).notes)
    at_sea = study_of(tmp_path, NDBC, site={"offshore": True})
    assert "sea level" not in " ".join(at_sea.loaded.record.notes)


def test_the_report_says_which_columns_were_used(tmp_path):
    results = run(study_of(tmp_path, VORTEX, wind={"height": 100}, **farm((0, 0))), jobs=1)
    (section,) = (each for each in document_of(results).chapters if each.key == "resource")
    assert "density from “De(k/m3)”" in str(section)
    assert "not used: T(C), PRE(hPa) and RiNumber." in str(section)
