"""What a short record says of the years to come. Expected values are derived unless noted."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

import windstudy
from tests.made_records import farm, study_of, times, winds
from tests.support import T, fixed
from windstudy.economics.appraisal import Appraiser
from windstudy.warnings.records import before_search


def steady_years(speeds):
    time = times(end=f"{2001 + len(speeds)}", minutes=720)
    return winds(time, np.asarray(speeds)[time.astype("datetime64[Y]").astype(int) - 31])


def speeds_for(count, share):
    """T's power goes as v − 4, so these years' energies have this sample deviation."""
    steps = np.resize([1.0, -1, 0], count) if count % 2 else np.resize([1.0, -1], count)
    return 8 + 4 * share * steps / steps.std(ddof=1) if count > 1 else [8]


@pytest.mark.parametrize(
    ("known", "ahead", "lasting", "factor", "levels"),
    [
        (10, 1, 0, 0.96448, [94.916, 90.106, 80.579]),
        (10, 10, 0, 0.60867, [96.791, 93.756, 87.743]),
        (10, 10, 0.08, 0.60867, [93.658, 87.925, 77.920]),
        (3, 1, 0, 0.98796, [93.946, 87.853, 73.485]),
        (1, 10, 0, 0.96448, [93.571, 86.691, 67.475]),
    ],
)
def test_reference_levels(tmp_path, known, ahead, lasting, factor, levels):
    """From a separate implementation, for a mean of 100, s = 6 and σ₀ = 9."""
    uncertainty = {"yearly_energy": 0.09, "energy": {"all": lasting} if lasting else {}}
    text = steady_years(speeds_for(known, 0.06))
    study = study_of(tmp_path, text, uncertainty=uncertainty, **farm((0, 0)))
    (design,) = windstudy.run(study, jobs=1).designs
    at = [level.years for level in design.exceedance].index(ahead)
    found = design.exceedance[at]
    assert np.array([found.p75, found.p90, found.p99]) / 87.6 == pytest.approx(levels, abs=1e-3)
    assert design.uncertainty.horizon_factors[at] == pytest.approx(factor, abs=1e-5)


def test_the_lenders_draws_follow_the_same_law(tmp_path):
    study = study_of(tmp_path, steady_years([7.5, 8, 8.5]), **farm((0, 0)))
    uncertainty, net, two = (
        Appraiser(study).uncertainty,
        np.array([87.5, 100, 112.5]),
        np.full(3, 2),
    )
    _, drawn = uncertainty.draws(np.random.default_rng(1), 40_000, 10, net, two)
    for years in (1, 10):
        exceeded = drawn[:, :years].mean(axis=1) > uncertainty.level(0.9, years, net, two)
        assert exceeded.mean() == pytest.approx(0.9, abs=0.005)


YEARS = np.array([7.5, 8, 8.5])
PRICE, TOLERANCE = 7.5e6, 4e6
SPACES = {
    "fixed": fixed((500, 500), (1500, 500)),
    "mix": {"kind": "mix", "budget": 6 * PRICE},
    "grid": {"kind": "grid", "cells": [3, 2], "count": {"to": 6}},
    "free": {"kind": "free", "count": {"to": 6}},
    "lattice": {
        "kind": "lattice",
        "rows": 1,
        "per_row": {"from": 1, "to": 6},
        "row_spacing": 300,
        "spacing": 300,
        "orientation": 90,
        "centre_x": 900,
        "centre_y": 900,
    },
}


def certainty_equivalent(count, hurst):
    """Of the NPV of so many unwaked T over twenty years, at 50 a MWh and no interest."""
    n, life, power = 3, 20, 2 * hurst
    income = count * life * 50 * 8760 * (YEARS - 4) / 4
    variance = 4 * (0.12 * income.mean()) ** 2
    variance += (n - 1) ** 2 * income.var(ddof=1) / (n - n**power / n)
    h2 = n**power / n**2 + life**power / life**2
    h2 -= ((n + life) ** power - n**power - life**power) / (n * life)
    lifetime = variance / (n + 3) * h2 * (n + 3) / (n + 1)
    npv = income.mean() + np.sqrt(1 / life + 1 / n) * (income - income.mean()) - count * PRICE
    edges = stats.norm.ppf(np.linspace(0, 1, 101))  # a rule sees 100 equally likely slices
    slices = -100 * np.diff(stats.norm.pdf(edges))
    left_out = np.sqrt(lifetime - npv.var()) / income.mean()
    outcomes = (npv + count * PRICE)[:, None] * (1 + left_out * slices) - count * PRICE
    return -TOLERANCE * logsumexp(-outcomes / TOLERANCE, b=1 / outcomes.size)


@pytest.mark.parametrize("hurst", [0.5, 0.75])
@pytest.mark.parametrize(
    "kind", ["fixed", "mix", *(pytest.param(k, marks=pytest.mark.slow) for k in list(SPACES)[2:])]
)
def test_rules_see_the_short_sample_and_the_clustering(tmp_path, kind, hurst):
    study = study_of(
        tmp_path,
        steady_years(YEARS),
        **{} if kind == "mix" else {"site": {"boundary": {"rectangle": [0, 0, 1800, 1800]}}},
        turbines=[T | {"price": PRICE}],
        wake={"model": "none"},
        uncertainty={"persistence": hurst},
        economics={"lifetime": 20, "discount_rate": 0, "energy_price": 50},
        design=SPACES[kind],
        criterion={"objective": "npv", "rule": "utility", "risk_tolerance": TOLERANCE},
        optimizer={"effort": 0.1},
    )
    results = windstudy.run(study, jobs=1)
    (decision,) = results.decisions
    count = round(results.designs[decision.design].capacity / 2000)
    assert decision.value == pytest.approx(certainty_equivalent(count, hurst), rel=1e-5)
    best = max(range(1, 7), key=lambda each: certainty_equivalent(each, hurst))
    assert best == {0.5: 6, 0.75: 5}[hurst]
    assert kind == "fixed" or count == best


@pytest.mark.parametrize(("change", "said"), [(0, []), (-0.04, ["falls by 5.0% a decade"])])
def test_a_trend_draws_a_warning(tmp_path, change, said):
    speeds = 8 + change * np.arange(-4.5, 5) + 0.05 * np.array([1, -1, -1, 1, 0, 0, 1, -1, -1, 1])
    found = list(before_search(study_of(tmp_path, steady_years(speeds))))
    assert len(found) == len(said)
    assert all(text in warning for text, warning in zip(said, found, strict=True))


@pytest.mark.slow
def test_p90_from_five_years_holds_in_hindsight(shared_data):
    from benchmarks.hindsight import RECORDS, history_of, pooled

    folder = shared_data / "records"
    histories = [history_of(folder / file, *rest) for file, *rest in RECORDS.values()]
    for ahead in (1, 10):
        assert 0.85 <= np.mean(pooled(histories, 5, ahead)) <= 0.93
