"""Make the onshore example's synthetic mast and its cleaning file.

    python scripts/make_mast.py

Nothing in them is measured. The wind follows the reanalysis in studies/data, with a speed-up by
direction, a veer and seeded noise. Values are coarse, to keep the file small.
"""

import gzip
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

DATA = Path(__file__).parent.parent / "studies" / "data"
START, STOP = "2015-12-01", "2016-12-11"
ICED = ("2016-01-14 22:00", "2016-01-17 11:00")
SERVICED = ("2016-06-07 08:00", "2016-06-08 15:00")
DEAD_FROM = "2016-10-20 04:00"  # the southern anemometer
SHEAR, VEER = 0.19, 8  # the mean exponent, and degrees


def drift(rng, count, hours):
    """Noise of unit variance that forgets over so many hours."""
    kept = np.exp(-1 / (6 * hours))
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.standard_normal(count))


def reanalysis(time):
    """Speed, direction, temperature and pressure at these times."""
    cells = np.loadtxt(DATA / "merra2-2007-2016.csv.gz", str, delimiter=",", skiprows=1)
    known, values = cells[:, 0].astype("datetime64[m]"), cells[:, 1:].astype(float)
    values[:, 1] = np.unwrap(values[:, 1], period=360)
    # A row of the reanalysis stands for the hour that it begins.
    return [np.interp(time.astype(float) - 25, known.astype(float), each) for each in values.T]


def during(time, period):
    return (time >= np.datetime64(period[0])) & (time < np.datetime64(period[1]))


def sensors(time, rng):
    """Each column's values and its number of decimals, by heading."""
    count = len(time)
    far, direction, temperature, pressure = reanalysis(time)
    speed_up = 0.93 + 0.07 * np.cos(np.radians(direction - 250))
    noise = 0.9 * drift(rng, count, 5) + 0.03 * far * drift(rng, count, 1)
    north = np.maximum(speed_up * far + noise, 0.3).round(1)
    deviation = (0.095 * north + 0.2) * np.exp(0.2 * drift(rng, count, 3))
    hour = time.astype(int) // 60 % 24
    shear = SHEAR + np.where((hour >= 7) & (hour < 19), -0.04, 0.04)  # nights are stable
    vane = direction + VEER + 7 * drift(rng, count, 2)
    # Each cup is slowed in the lee of the mast.
    south = north * np.where(np.cos(np.radians(vane)) > 0.95, 0.94, 1)
    north = north * np.where(np.cos(np.radians(vane)) < -0.95, 0.94, 1)
    lower = [np.maximum(north, south) * (height / 100) ** shear for height in (70, 40)]
    deviations = [deviation.copy(), deviation.copy()]

    iced, serviced = during(time, ICED), during(time, SERVICED)
    dead = time >= np.datetime64(DEAD_FROM)
    for values in (north, south, *lower, *deviations):
        values[iced] *= np.linspace(0.6, 0, iced.sum())
        values[serviced] = 0
    vane[iced], temperature[iced] = vane[iced][0], -3
    south[dead] = deviations[1][dead] = 0
    return {
        "Spd100mN (m/s)": (north, 1),
        "Spd100mS (m/s)": (south, 1),
        "Spd70m (m/s)": (lower[0], 1),
        "Spd40m (m/s)": (lower[1], 1),
        "Spd100mNStd (m/s)": (deviations[0], 1),
        "Spd100mSStd (m/s)": (deviations[1], 1),
        "Dir97m (deg)": (vane.round() % 360, 0),
        "Temp95m (degC)": (temperature, 0),
        "Pressure95m (hPa)": (pressure, 0),
    }


def main():
    time = np.arange(np.datetime64(START, "m"), np.datetime64(STOP, "m"), 10)
    columns = sensors(time, np.random.default_rng(1))
    cells = [np.char.replace(time.astype(str), "T", " ")]
    cells += [np.char.mod(f"%.{n}f", values.round(n) + 0.0) for values, n in columns.values()]
    lines = [
        "# Synthetic: made up by scripts/make_mast.py. No mast measured this.",
        ",".join(["Timestamp", *columns]),
        *map(",".join, zip(*cells, strict=True)),
    ]
    folder = DATA / "onshore"
    folder.mkdir(exist_ok=True)
    packed = gzip.compress(("\n".join(lines) + "\n").encode(), mtime=0)
    (folder / "synthetic-mast.csv.gz").write_bytes(packed)
    periods = [
        ("Sensor", "Start", "Stop", "Reason"),
        ("Spd", *ICED, "Icing"),
        ("Dir", *ICED, "Icing"),
        ("All", *SERVICED, "Mast serviced"),
        ("Spd100mS", DEAD_FROM, "", "Bearing failed"),
    ]
    text = "".join(",".join(row) + "\n" for row in periods)
    (folder / "synthetic-cleaning.csv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
