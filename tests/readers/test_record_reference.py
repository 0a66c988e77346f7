"""The long-term correction. Expected values are derived unless noted."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import windstudy
from tests.made_records import farm, study_of, table, times
from tests.support import study_from
from windstudy.errors import StudyError
from windstudy.report.contents import document_of
from windstudy.results.results import Results, to_json

HEADER = "time,speed (m/s),direction"
TIME = times(end="2004-01-01", minutes=180)
MEASURED = slice(-2920, None)  # the last year


def weather(seed):
    noise = np.random.default_rng(seed).standard_normal((2, len(TIME)))
    east, north = 2 * lfilter([1], [1, -0.9], noise) + [[3], [0]]
    return np.hypot(east, north).round(2), (np.degrees(np.arctan2(east, north)) % 360).round(1)


SPEED, DIRECTION = weather(1)
AT_MAST = np.abs(1.1 * SPEED - 0.5 + np.random.default_rng(2).normal(0, 1, len(TIME))).round(2)
X, Y = SPEED[MEASURED], AT_MAST[MEASURED]
MAST = table(TIME[MEASURED], HEADER, Y, DIRECTION[MEASURED])
REFERENCE = table(TIME, HEADER, SPEED, DIRECTION)


def corrected(folder, far=REFERENCE, mast=MAST, study=None, **keys):
    (folder / "far.csv").write_text(far, "utf-8")
    return study_of(folder, mast, {"reference": {"file": "far.csv", **keys}}, **study or {})


def _main_axis(x, y):
    along = np.linalg.svd(np.c_[x - x.mean(), y - y.mean()], full_matrices=False)[2][0]
    return along[1] / along[0]


SLOPES = {
    "variance_ratio": lambda x, y: y.std() / x.std(),
    "least_squares": lambda x, y: stats.linregress(x, y).slope,
    "orthogonal": _main_axis,
}


def long_term_mean(method, x, y):
    speeds = SLOPES[method](x, y) * (SPEED - x.mean()) + y.mean()
    return speeds.clip(0).mean()


@pytest.mark.parametrize("method", SLOPES)
def test_each_fit_and_its_uncertainty(tmp_path, method):
    fit = corrected(tmp_path, method=method, sectors=1).loaded.mast.long_term
    slope = SLOPES[method](X, Y)
    assert (fit.pairs, fit.r2) == (len(X), pytest.approx(np.corrcoef(X, Y)[0, 1] ** 2))
    assert (*fit.slope, *fit.offset) == pytest.approx((slope, Y.mean() - slope * X.mean()))
    assert fit.mean_speed == pytest.approx(long_term_mean(method, X, Y))
    month = TIME[MEASURED].astype("datetime64[M]")
    means = [long_term_mean(method, X[month != m], Y[month != m]) for m in np.unique(month)]
    assert fit.sigma == pytest.approx(np.sqrt(11 / 12 * ((means - np.mean(means)) ** 2).sum()))


def test_only_days_that_are_covered_are_paired(tmp_path):
    mast = table(TIME[MEASURED][1:], HEADER, Y[1:], 270)
    fit = corrected(tmp_path, mast=mast, period="day", sectors=1).loaded.mast.long_term
    x, y = (each.reshape(-1, 8).mean(axis=1)[1:] for each in (X, Y))
    assert (fit.pairs, *fit.slope) == pytest.approx((364, y.std() / x.std()))


def test_each_sector_has_its_own_line_and_veer_and_density_is_the_masts(tmp_path):
    sector = np.rint(DIRECTION / 90 + 1e-9).astype(int) % 4
    slopes, veers = np.array([0.9, 1.0, 1.1, 1.2]), np.array([10, -5, 0, 20])
    speed, direction = slopes[sector] * SPEED + 0.5, (DIRECTION + veers[sector]) % 360
    density = 1.1 + TIME.astype("datetime64[M]").astype(int) % 12 / 100
    columns = (each[MEASURED] for each in (speed, direction, density))
    mast = table(TIME[MEASURED], f"{HEADER},density", *columns)
    loaded = corrected(tmp_path, mast=mast, sectors=4).loaded
    fit = loaded.mast.long_term
    assert np.array([fit.slope, fit.veer]) == pytest.approx(np.array([slopes, veers]), abs=1e-6)
    rows = {
        name: np.concatenate([getattr(year.rows, name) for year in loaded.record.years])
        for name in ("speed", "direction", "density")
    }
    assert np.r_[rows["speed"], rows["density"]] == pytest.approx(np.r_[speed, density])
    assert (rows["direction"] - direction + 180) % 360 == pytest.approx(180, abs=0.51)


def test_a_sector_with_few_pairs_takes_the_fit_of_all(tmp_path):
    direction = np.where(np.arange(len(TIME)) % 100, 270, 90)
    fit = corrected(
        tmp_path, table(TIME, HEADER, SPEED, direction), sectors=4
    ).loaded.mast.long_term
    assert fit.own_fit == (False, False, False, True)
    assert fit.slope[1] == pytest.approx(Y.std() / X.std())


def test_a_shift_in_time_is_found_and_applied_only_when_asked(tmp_path):
    late = table(TIME + np.timedelta64(6, "h"), HEADER, SPEED, DIRECTION)
    loaded = corrected(tmp_path, late).loaded
    assert (loaded.mast.long_term.lag, loaded.mast.long_term.best_lag) == (0, -6)
    (warning,) = loaded.record.warnings
    assert "another time zone" in warning
    for lag in ("-6 h", "best"):
        loaded = corrected(tmp_path, late, lag=lag).loaded
        assert loaded.mast.long_term.r2 == pytest.approx(np.corrcoef(X, Y)[0, 1] ** 2)
        assert not loaded.record.warnings


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ((slice(2920), SPEED), "does not overlap the record: the record runs from 2003-01-01"),
        ((slice(5900), SPEED), "shares only 60 whole hours"),
        ((slice(None), weather(3)[0]), "correlates badly"),
        ((slice(None), 10 * SPEED), "reference.units.speed"),
        ((slice(None, None, 8), SPEED), "write `period: day`"),
    ],
)
def test_a_useless_reference_is_refused_with_its_cause(tmp_path, columns, cause):
    rows, speed = columns
    with pytest.raises(StudyError, match=r"wind\.record\.reference") as raised:
        corrected(tmp_path, table(TIME[rows], HEADER, speed[rows], DIRECTION[rows]))
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    ("speed", "direction", "said"),
    [
        (1.944 * SPEED, DIRECTION, "another unit"),
        (SPEED / 1.944, DIRECTION, "another unit"),
        ((SPEED + weather(3)[0]) / 2, DIRECTION, "correlates badly"),
        (SPEED, (DIRECTION + 180) % 360, "180° from the reference's"),
    ],
)
def test_a_doubtful_reference_draws_a_warning(tmp_path, speed, direction, said):
    (warning,) = corrected(tmp_path, table(TIME, HEADER, speed, direction)).loaded.record.warnings
    assert said in warning


def test_a_low_station_is_not_taken_for_another_unit(tmp_path):
    low, study = table(TIME, HEADER, 0.55 * SPEED, DIRECTION), {"wind": {"height": 100}}
    assert not corrected(tmp_path, low, study=study, height=10).loaded.record.warnings


def test_a_short_mast_is_allowed_with_a_warning(tmp_path):
    record = corrected(tmp_path, mast=table(TIME[-700:], HEADER, Y[-700:], 270)).loaded.record
    assert len(record.years) == 3
    assert any("shorter than a year" in warning for warning in record.warnings)


def test_the_corrected_years_are_the_scenarios_and_the_fit_joins_the_budget(tmp_path):
    results = windstudy.run(corrected(tmp_path, study=farm((0, 0)), sectors=1), jobs=1)
    speeds = (Y.std() / X.std() * (SPEED - X.mean()) + Y.mean()).reshape(3, -1)
    energy = 8.76 * np.interp(speeds, [4, 12, 25], [0, 2000, 2000], right=0).mean(axis=1)
    (design,), fit = results.designs, results.resource.long_term
    assert design.by_scenario.net_mwh == pytest.approx(energy, rel=1e-4)
    assert design.uncertainty.items[0].speed_sigma == pytest.approx(fit.sigma / fit.mean_speed)
    assert Results.model_validate_json(to_json(results)).resource == results.resource
    # A line that is clipped at zero makes calms, which a fitted family must keep apart.
    weibull = next(each for each in results.resource.distributions if each.name == "weibull")
    assert weibull.parameters["calms"] == pytest.approx((speeds <= 0).mean())
    sections = {section.key: str(section) for section in document_of(results).chapters}
    assert "long-term-fit" in sections["resource"]
    assert [key for key in sections if "record-distributions" in sections[key]] == ["appendix"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "pairs", "values"),
    [
        (
            {"method": "least_squares", "sectors": 1},
            12_369,
            {"slope": [0.989217], "offset": [-0.036162], "r2": 0.737941},
        ),
        ({"sectors": 1}, 12_369, {"slope": [1.151544], "offset": [-1.277438]}),
        (
            {"method": "least_squares", "sectors": 1, "period": "day"},
            509,
            {"slope": [1.040409], "offset": [-0.425364], "r2": 0.895052},
        ),
        (
            {"method": "least_squares", "sectors": 1, "period": "month"},
            16,
            {"slope": [0.993570], "offset": [-0.036544], "r2": 0.943251},
        ),
        ({}, 12_369, {"slope": [1.436555, 1.178287, 1.068996, 1.184909], "best_lag": 1.5}),
    ],
)
def test_a_real_mast_against_merra2(shared_data, keys, pairs, values):
    """The fits are those of brightwind 2.7 and windkit."""
    folder = shared_data / "records"
    record = {
        "file": str(folder / "mast_brightwind" / "campbell_scientific_demo_data.csv.gz"),
        "columns": {"speed": "Spd80mN", "direction": "Dir38mS"},
        "cleaning": str(folder / "mast_brightwind" / "demo_cleaning_file.csv"),
        "reference": {"file": str(folder / "merra2" / "MERRA-2_NE_*.csv.gz"), **keys},
    }
    loaded = study_from({"format": 1, "wind": {"height": 80, "record": record}}).loaded
    fit = loaded.mast.long_term
    found = vars(fit) | {"slope": fit.slope[::3]}
    assert (fit.pairs, loaded.record.warnings) == (pairs, ())
    for name, value in values.items():
        assert found[name] == pytest.approx(value, abs=1e-6)
    if not keys:
        assert fit.mean_speed == pytest.approx(7.585, abs=5e-4)
    if values["slope"] == [0.989217]:
        assert fit.sigma == pytest.approx(0.066, abs=5e-4)
