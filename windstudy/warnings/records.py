"""Measured wind that may mislead, beyond what reading it has already said."""

from collections.abc import Iterator

import numpy as np

from windstudy.readers.records.series import DAY
from windstudy.readers.records.years import LEAST_YEARS, WindRecord
from windstudy.spec.study import Study
from windstudy.wind.record.years import measured_wind, trend_of

_MOST_DEPARTURE = 0.05
_MOST_WITHOUT_DIRECTION = 0.1
_LEAST_TREND = 0.01  # of the speed, in a decade


def before_search(study: Study) -> Iterator[str]:
    record, spec = study.loaded.record, study.wind.record
    if record is None or spec is None:
        return
    source = "reference" if spec.reference else "record"
    if spec.distribution != "empirical":
        yield from _poor_fit(study, spec.distribution)
    if len(record.years) < LEAST_YEARS:
        yield (
            f"The {source} has only {('one year', 'two years')[len(record.years) - 1]}, which may "
            "be far from the long-term wind. A long series under wind.record.reference corrects it."
        )
    yield from _trend(record, source)
    if study.design is None:
        return
    if record.interval >= DAY:
        yield (
            "The energy rests on daily mean speeds, which hide each day's variation. At a "
            "moderate site they understate it by about 5%. Use hourly or ten-minute values."
        )
    if record.has_directions and record.without_direction > _MOST_WITHOUT_DIRECTION:
        yield (
            f"The {source} has no direction for {record.without_direction:.0%} of the time. Those "
            "rows take the rose of like speeds, which makes the wake loss less certain."
        )


def _poor_fit(study: Study, chosen: str) -> Iterator[str]:
    wind = measured_wind(study)
    own = wind.pooled.mean_cube("empirical")
    # The years feed the energy, and each has wider kernels than all of them pooled.
    means = (wind.pooled.mean_cube(chosen), np.mean([y.mean_cube(chosen) for y in wind.years]))
    departure = max((float(mean) / own - 1 for mean in means), key=abs)
    if abs(departure) > _MOST_DEPARTURE:
        yield (
            f"The {chosen} distribution has a power density {abs(departure):.1%} "
            f"{'above' if departure > 0 else 'below'} the record's own. "
            "`distribution: empirical` uses the record as it is."
        )


def _trend(record: WindRecord, source: str) -> Iterator[str]:
    trend = trend_of(record)
    if trend and trend.is_significant and abs(change := trend.per_decade) >= _LEAST_TREND:
        first, last = (year.block.label for year in (record.years[0], record.years[-1]))
        yield (
            f"The {source} has a trend: from {first} to {last} its mean speed "
            f"{'rises' if change > 0 else 'falls'} by {abs(change):.1%} a decade. The expected "
            "energy and P90 assume none. A moved or sheltered station is the usual cause; `years` "
            "keeps the period that stands for the future."
        )
