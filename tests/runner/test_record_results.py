"""A record's way into the results and the report. Expected values are derived unless noted."""

import numpy as np
import pytest
from scipy import stats

import windstudy
from tests.made_records import farm, random_winds, study_of, table, times, winds
from tests.support import ROOT, conclude, study_from
from tests.test_docs import blocks, data
from windstudy.analysis.resource import resource_results
from windstudy.farm.layout import Layout
from windstudy.report.contents import document_of
from windstudy.results.results import Results, to_json
from windstudy.warnings.records import before_search

TIME = times(end="2004-01-01")
STEADY_YEARS = winds(TIME, 7 + (TIME.astype("datetime64[Y]").astype(int) - 31))  # 7, 8 and 9 m/s
ENERGY = np.array([750, 1000, 1250]) * 8.76
SURFACE = {"table": [{"rated_power": "2 MW", "count": 2, "per_kw": 100}]}
ECONOMICS = {"discount_rate": 0, "energy_price": 50, "cost_surface": SURFACE, "horizon": "year"}


def run(study):
    return windstudy.run(study, jobs=1)


@pytest.fixture(scope="module")
def steady(tmp_path_factory):
    folder = tmp_path_factory.mktemp("steady")
    return run(study_of(folder, STEADY_YEARS, economics=ECONOMICS, **farm((0, 0))))


def test_power_density_by_year(steady):
    by_year = 0.6125 * np.array([7, 8, 9]) ** 3
    power = steady.resource.power_density
    assert steady.resource.years == (2001, 2002, 2003)
    assert power.by_year == pytest.approx(by_year)
    assert (power.mean, power.sigma.yearly) == pytest.approx((by_year.mean(), by_year.std(ddof=1)))
    assert Results.model_validate_json(to_json(steady)).resource == steady.resource


def test_sigma_of_energy_capacity_factor_and_cost(steady):
    (design,) = steady.designs
    assert design.by_scenario.lcoe == pytest.approx(100 * 2000 / ENERGY)
    assert design.spread.net_mwh_sigma.yearly == pytest.approx(2190)
    assert design.spread.capacity_factor == pytest.approx(0.5)
    assert design.spread.capacity_factor_sigma.yearly == pytest.approx(0.125)
    assert design.spread.lcoe_sigma.yearly == pytest.approx(design.expected.lcoe / 4)


def test_the_record_gives_the_yearly_part_of_p90(steady):
    one_year, ten_years, _ = steady.designs[0].exceedance
    assert (one_year.years, one_year.p50) == pytest.approx((1, 8760))
    assert one_year.p90 < ten_years.p90 < 8760
    # 6 % of each year's speed is 12 % of the mean energy. h is published for n = 3 and N = 1.
    sigma = np.sqrt((4 * (0.12 * 8760) ** 2 + 4 * 2190**2 / (3 - 3**0.5)) / 6)
    assert one_year.p90 == pytest.approx(8760 - sigma * 0.98796 * stats.t.ppf(0.9, 6), rel=1e-5)


def test_a_design_outside_the_cost_table_draws_a_warning(steady):
    assert any("does not reach 1 × T" in warning for warning in steady.warnings)


def test_steady_wind_has_no_yearly_variation_of_its_own(tmp_path):
    text = winds(times(end="2004-07-01"))
    results = run(study_of(tmp_path, text, uncertainty={"yearly_speed": 0}, **farm((0, 0))))
    assert results.designs[0].spread.net_mwh_sigma.yearly == 0
    assert all(level.p90 == pytest.approx(8760) for level in results.designs[0].exceedance)
    assert any("left out: 2004" in warning for warning in results.warnings)


def test_one_year_has_no_sigma_and_the_default_stands_in(tmp_path):
    results = run(study_of(tmp_path, winds(times()), **farm((0, 0))))
    assert results.resource.power_density.sigma.yearly is None
    assert results.designs[0].spread is None
    (yearly,) = (item for item in results.designs[0].uncertainty.items if item.kind == "yearly")
    assert yearly.energy_sigma == pytest.approx(0.12)  # 6 % of 8 m/s is 120 kW of 1000
    assert "record-distributions" in {table.key for table in document_of(results).tables}


def test_a_poor_distribution_and_daily_means_draw_warnings(tmp_path):
    text = winds(TIME, *random_winds(TIME))
    assert not list(before_search(study_of(tmp_path, text, **farm((0, 0)))))
    (poor,) = before_search(study_of(tmp_path, text, {"distribution": "lognormal"}))
    assert "above the record's own" in poor
    (daily,) = before_search(study_of(tmp_path, text, {"average": "daily"}, **farm((0, 0))))
    assert "daily mean speeds" in daily


def test_the_two_steps_side_by_side():
    study = windstudy.load(ROOT / "studies" / "robust-layout.yaml")
    x, y = np.repeat([0.0, 1200], 5), np.tile(np.linspace(0, 2800, 5), 2)
    results = conclude(study, [Layout(x, y, np.full(10, t), np.full(10, 75.0)) for t in (0, 1)])
    (decision,) = results.decisions
    first, second = (results.designs[index] for index in (decision.first_step, decision.design))
    assert (first.turbines[0].type, second.turbines[0].type) == ("Strong-wind", "Light-wind")
    assert first.expected.lcoe < second.expected.lcoe < 1.05 * first.expected.lcoe
    (steps,) = (table for table in document_of(results).tables if table.key == "robust-steps")
    rows = {row.cells[0]: row.cells[1:3] for row in steps.styled_rows}
    shares = [np.std(d.by_scenario.lcoe) / d.expected.lcoe for d in (first, second)]
    assert rows["Ranked by: σ of LCOE over its mean"] == pytest.approx(shares)
    sigmas = first.spread.net_mwh_sigma
    assert sigmas.yearly == pytest.approx(np.std(first.by_scenario.net_mwh, ddof=1))
    assert sigmas.parametric == pytest.approx(sigmas.yearly, rel=0.1)


def test_the_manuals_snippets_load(tmp_path):
    mast, buoy = map(data, blocks("docs/records.md", "yaml"))
    (tmp_path / "mast").mkdir()
    time = times("2016-01-01", "2017-01-01")
    speed, direction = random_winds(time)
    text = table(time, "Timestamp,Spd80mN,Spd40mN,Dir78mS", speed, speed / 2**0.2, direction)
    (tmp_path / "mast" / "a.csv.gz").write_text(text, encoding="utf-8")
    (tmp_path / "merra2.csv").write_text(winds(time, speed, direction), encoding="utf-8")
    (tmp_path / "periods.csv").write_text("sensor,start,stop\nAll,2016-03-01,2016-03-03\n", "utf-8")
    study = study_from({"format": 1, **mast}, tmp_path)
    assert study.loaded.mast.long_term.pairs == len(time) - 8
    assert study.site.shear_exponent == pytest.approx(0.2)
    (tmp_path / "44013h2001.txt.gz").write_text(STEADY_YEARS, encoding="utf-8")
    assert len(study_from(buoy, tmp_path).loaded.record.years) == 3


def test_buoy_44013_gives_the_reference_values(shared_data):
    # Derived by a separate plain implementation without month weights: mean, then each σ.
    reference = {
        "empirical": (214.64, {"yearly": 17.80}),
        "kde": (217.5, {"yearly": 18.5, "nonparametric": 20.9, "nonparametric_diagonal": 5.8}),
        "weibull": (210.39, {"yearly": 17.45, "parametric": 17.81}),
        "lognormal": (222.60, {"yearly": 21.95, "parametric": 23.17}),
        "rayleigh": (223.26, {"yearly": 18.53, "parametric": 18.96}),
    }
    file = shared_data / "records" / "ndbc_44013" / "44013_1987-2019.csv.gz"
    record = {"file": str(file), "years": {"from": 2000, "to": 2009}, "average": "daily"}
    study = {"format": 1, "site": {"air_density": 1.225}, "wind": {"record": record}}
    resource = resource_results(study_from(study))
    assert resource.quality.values == 3648
    for found in resource.distributions:
        mean, sigmas = reference[found.name]
        assert found.mean == pytest.approx(mean, rel=0.002)
        assert found.sigma.model_dump(exclude_none=True) == pytest.approx(sigmas, rel=0.025)


@pytest.mark.parametrize(
    ("file", "years", "speed"),
    [
        # The means are those of the plain rows, computed apart.
        ("knmi_daily/etmgeg_277.txt.gz", 35, 6.3),
        ("met_eireann_daily/dly1575.csv", 69, 7.8),
        ("mast_usdoe/USDOE_fergus_electric.csv", 1, 7.3),
        ("ndbc_44014/44014h*.txt", 10, 6.2),
    ],
)
def test_real_records_need_no_settings(shared_data, file, years, speed):
    wind = {"record": {"file": str(shared_data / "records" / file)}}
    record = study_from({"format": 1, "wind": wind}).loaded.record
    assert len(record.years) == years
    means = [year.weight @ year.rows.speed for year in record.years]
    assert np.mean(means) == pytest.approx(speed, abs=0.1)
