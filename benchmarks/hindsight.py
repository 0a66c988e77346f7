"""How often the P90 from a few years of a long record was exceeded in the years that followed.

    python benchmarks/hindsight.py FOLDER

FOLDER holds the files named in RECORDS, which are not shipped. Each gives the yearly energy of
one V80. A window is a run of calendar years that are all well covered, and one starts every year.
"""

import json
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import NormalDist

import numpy as np

import windstudy
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.farm.uncertainty import EnergyUncertainty

# The file, its whole years, and the wind's height and shear. Only MERRA-2 states its height.
RECORDS = {
    "Malin Head": ("met_eireann_daily/dly1575.csv", 1956, 2023, 10, 0.14),
    "Lauwersoog": ("knmi_daily/etmgeg_277.txt.gz", 1992, 2025, 10, 0.14),
    "Lelystad": ("knmi_daily/etmgeg_269.txt.gz", 1991, 2025, 10, 0.14),
    "Buoy 44013": ("ndbc_44013/44013_1987-2019.csv.gz", 1987, 2019, 5, 0.11),
    "MERRA-2": ("merra2/MERRA-2_NE_2000-01-01_2017-06-30.csv.gz", 2000, 2016, 50, 0.14),
}
HUB = 70
PAST, AHEAD = (3, 5, 10), (1, 10, 20)
NUDGE = 0.01


@dataclass(frozen=True)
class History:
    years: np.ndarray
    energy: np.ndarray  # MWh in each
    response: np.ndarray  # MWh for each share of speed
    uncertainty: EnergyUncertainty


def history_of(path, first, last, height, shear):
    record = {"file": str(path.resolve()), "years": {"from": first, "to": last}}
    given = {
        "format": 1,
        "site": {"shear_exponent": shear, "air_density": 1.225},
        "wind": {"height": height, "record": record},
        "turbines": [{"use": "vestas-v80-2.0", "hub_height": HUB}],
        "design": {"kind": "fixed", "turbines": [{"x": 0, "y": 0}]},
    }
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "study.yaml").write_text(json.dumps(given), encoding="utf-8")
        study = windstudy.load(file)
    appraiser = Appraiser(study)
    layout = Layout(np.zeros(1), np.zeros(1), np.zeros(1, int), np.full(1, float(HUB)))
    less, own, more = (appraiser.net_in_wind([layout], 1 + n * NUDGE)[0] for n in (-1, 0, 1))
    years = np.array([year.block.year for year in study.loaded.record.years])
    return History(years, own, (more - less) / (2 * NUDGE), appraiser.uncertainty)


def predicted(history, past, ahead, share, **changes):
    """windstudy's level, had the record held only the years `past`."""
    energy = history.energy[past]
    count = len(energy)
    uncertainty = replace(
        history.uncertainty,
        record_years=count,
        probabilities=np.full(count, 1 / count),
        degradation=np.zeros(count),
        **changes,
    )
    sensitivity = np.full(count, history.response[past].sum() / energy.sum())
    return uncertainty.level(share, ahead, energy, sensitivity)


def textbook(history, past, ahead, share):
    """With the sample's mean and σ taken as exact, and years as independent."""
    energy = history.energy[past]
    return energy.mean() - NormalDist().inv_cdf(share) * energy.std(ddof=1) / ahead**0.5


def outcomes(history, count, ahead, level=predicted, share=0.9, **changes):
    """For each window, whether the mean of the coming years exceeded the level."""
    years, size = history.years, count + ahead
    return [
        history.energy[start + count : start + size].mean()
        > level(history, slice(start, start + count), ahead, share, **changes)
        for start in range(len(years) - size + 1)
        if years[start + size - 1] - years[start] == size - 1
    ]


def pooled(histories, *window, **options):
    return [each for history in histories for each in outcomes(history, *window, **options)]


def percent(exceeded):
    return f"{100 * np.mean(exceeded):.1f} %" if exceeded else ""


def show(header, rows):
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}")
    print(*(f"| {' | '.join(map(str, row))} |" for row in rows), "", sep="\n")


def main(folder):
    named = {name: history_of(folder / file, *rest) for name, (file, *rest) in RECORDS.items()}
    histories = named.values()
    ways = {
        "P90": {},
        "with `persistence: 0.5`": {"persistence": 0.5},
        "textbook P90": {"level": textbook},
        "P50": {"share": 0.5},
        "P99": {"share": 0.99},
    }
    rows = []
    for window in ((count, ahead) for ahead in AHEAD for count in PAST):
        found = [pooled(histories, *window, **options) for options in ways.values()]
        rows.append([*window, len(found[0]), *map(percent, found)])
    show(["years known", "years ahead", "windows", *ways], rows)

    rows = []
    for name, history in named.items():
        trend = np.polyfit(history.years, history.energy / history.energy.mean(), 1)[0]
        found = (outcomes(history, 5, ahead) for ahead in AHEAD[:2])
        counts = (f"{sum(each)} of {len(each)}" for each in found)
        rows.append([name, len(history.years), f"{1000 * trend:+.1f} %", *counts])
    show(["record", "years", "energy a decade", "one-year P90", "ten-year P90"], rows)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
