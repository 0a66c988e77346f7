"""Measured years as climates, and the energy that they give. Expected values are derived."""

import pickle

import numpy as np
import pytest

from tests.made_records import farm, random_winds, study_of, table, times, winds
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.wind.flow import mean_speed, sector_shares
from windstudy.wind.record.years import measured_wind, yearly_climates

YEAR = times()
ALL_SPEEDS = np.array([0.0, 100.0])


def only_climate(tmp_path, text, **record):
    (climate,) = yearly_climates(study_of(tmp_path, text, record)).values()
    return climate


def by_degree(climate):
    return climate.weights(np.arange(360.0), ALL_SPEEDS).sum(axis=1)


def outcomes(study):
    x, y = np.array([(t.x, t.y) for t in study.design.turbines]).T
    layout = Layout(x, y, np.zeros(len(x), np.int64), np.full(len(x), 100.0))
    return Appraiser(study).outcomes([layout])


def test_steady_wind_gives_exactly_its_power_in_every_year(tmp_path):
    text = winds(times(end="2004-07-01"))
    study = study_of(tmp_path, text, losses={"a": "10%", "b": "5%"}, **farm((0, 0)))
    found = outcomes(study)
    assert found.gross[0].tolist() == [8760] * 3
    assert found.net / found.gross == pytest.approx(0.855)


def test_steady_wind_gives_exactly_its_wake(tmp_path):
    study = study_of(tmp_path, winds(YEAR), wake={"expansion": 0.05}, **farm((0, 0), (500, 0)))
    assert outcomes(study).net[0, 0] / 8.76 == pytest.approx(1508.6, abs=0.05)


def test_energy_is_the_mean_of_the_rows_own(tmp_path):
    speed = 9 * np.random.default_rng(1).weibull(2, len(YEAR))
    study = study_of(tmp_path, winds(YEAR, speed), **farm((0, 0)))
    power = np.interp(speed, [4, 12, 25], [0, 2000, 2000], right=0)
    assert outcomes(study).gross[0, 0] == pytest.approx(power.mean() * 8.76, rel=1e-5)


def test_varying_density_is_folded_into_the_speed(tmp_path):
    density = np.tile([1.0, 1.3], len(YEAR) // 2)
    study = study_of(tmp_path, table(YEAR, "time,speed,density", 8, density), **farm((0, 0)))
    power = 250 * (8 * np.cbrt(density / 1.225) - 4)  # 869.2 kW at 1.0 kg/m³
    assert outcomes(study).gross[0, 0] == pytest.approx(power.mean() * 8.76)


def test_a_row_without_a_direction_keeps_its_speed_and_takes_the_rose_of_like_speeds(tmp_path):
    text = winds(YEAR, np.tile([6, 10], 730), np.tile([270, np.nan], 730))
    assert mean_speed(only_climate(tmp_path, text)) == pytest.approx(8)
    text = winds(YEAR, np.tile([6, 6, 10, 10], 365), np.tile([270, 270, 90, np.nan], 365))
    assert sector_shares(only_climate(tmp_path, text), 4) == pytest.approx([0, 0.5, 0, 0.5])


def test_directions_round_north_are_all_north(tmp_path):
    climate = only_climate(tmp_path, winds(YEAR, 8, np.tile([350, 0, 360, 10, -10], 292)))
    assert sector_shares(climate, 12)[0] == pytest.approx(1)


@pytest.mark.parametrize("step", [10, 22.5, 45])
def test_directions_logged_in_steps_leave_no_gap_to_hide_in(tmp_path, step):
    time = times(minutes=40 if step == 10 else 90)  # whole turns of the vane each day
    logged = np.floor(np.arange(len(time)) * step % 360 + 0.5)
    assert by_degree(only_climate(tmp_path, winds(time, 8, logged))) == pytest.approx(1 / 360)


@pytest.mark.parametrize("distribution", ["empirical", "kde", "weibull", "lognormal", "rayleigh"])
def test_every_distribution_is_a_whole_climate_like_the_record(tmp_path, distribution):
    speed, direction = random_winds(YEAR)
    speed[::10] = 0
    climate = only_climate(tmp_path, winds(YEAR, speed, direction), distribution=distribution)
    assert climate.probabilities.min() >= 0
    assert by_degree(climate).sum() == pytest.approx(1)
    assert mean_speed(climate) == pytest.approx(speed.mean(), rel=0.06)
    assert mean_speed(climate.scaled(1.1)) == pytest.approx(1.1 * mean_speed(climate))
    assert sector_shares(climate, 4).argmax() == 3


def test_a_climates_size_does_not_grow_with_its_rows(tmp_path):
    time = times(minutes=10)
    rng = np.random.default_rng(1)
    text = winds(time, 9 * rng.weibull(2, len(time)), rng.uniform(0, 360, len(time)))
    assert len(pickle.dumps(only_climate(tmp_path, text))) < 150_000


def test_the_kernel_density_is_the_sum_of_wrapped_and_reflected_kernels(tmp_path):
    rng = np.random.default_rng(2)
    speed = np.round(6 * rng.weibull(1.5, len(YEAR)), 1) + 0.1
    direction = np.round(rng.normal(6 * speed - 30, 25)) % 360  # astride north, veering with speed
    kernels = measured_wind(study_of(tmp_path, winds(YEAR, speed, direction))).pooled.kde
    h = kernels.bandwidth
    assert np.sqrt(h[0, 0]) == pytest.approx(speed.std() * len(YEAR) ** -0.2)
    assert h[0, 1] / np.sqrt(h[0, 0] * h[1, 1]) > 0.2
    for at, towards in [(0.5, 335), (5, 0), (5, 359), (10, 40)]:
        turn = (towards - direction + 180) % 360 - 180
        gaps = np.array([np.r_[at - speed, -at - speed], np.r_[turn, turn]])
        exponent = (gaps * np.linalg.solve(h, gaps)).sum(axis=0)
        plain = np.exp(-exponent / 2).sum() / (2 * np.pi * np.sqrt(np.linalg.det(h)) * len(YEAR))
        found = kernels.of_condition(np.array([at]), np.array([towards]))
        assert found == pytest.approx(plain, rel=0.01)


def test_the_bandwidth_is_near_the_known_optimum_for_normal_data(tmp_path):
    time = times(minutes=60)
    speed, direction, density = (
        np.random.default_rng(3).normal([12, 180, 1.2], [2, 30, 0.03], (len(time), 3)).T
    )
    text = table(time, "time,speed,direction,density", speed, direction, density)
    h = measured_wind(study_of(tmp_path, text)).pooled.kde.bandwidth
    optimum = (4 / (5 * len(time))) ** (1 / 7)
    assert np.sqrt(np.diag(h))[1:] / [30, 0.025] == pytest.approx(optimum, rel=0.3)
