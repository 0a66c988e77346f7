"""Every wake model against its equations, both compiled and as plain Python."""

import numpy as np
import pytest

from tests.farm import wake_reference
from windstudy.farm import engine
from windstudy.farm.curves import at_density, cubic, tabulated
from windstudy.farm.engine import WakeEngine
from windstudy.readers.catalogue import catalogue
from windstudy.spec.site import Site
from windstudy.spec.wake import MODELS, Wake

SITE = Site(roughness=0.03)
# kW, on turbines of up to 5 MW. The Gaussian wakes are cut off at a set number of σ.
TOLERANCE = {"gaussian": 1e-4, "turbopark": 2e-3, "niayifar": 2e-2}
VARIANTS = [Wake(model=name) for name in MODELS] + [
    Wake(model=name, **{option: value})
    for name, traits in MODELS.items()
    for option, value in (("thrust_at", "free"), ("partial", "squared"), ("expansion", 0.0))
    if option in traits.options
]
VARIANTS.append(Wake(expansion="roughness"))


def built_in(name):
    entry = catalogue()[name]
    return tabulated(entry.speed, entry.power, entry.thrust)


V80 = built_in("vestas-v80-2.0")


@pytest.fixture(params=["compiled", "uncompiled"], autouse=True)
def compiled_or_not(request, monkeypatch):
    """Uncompiled, every index is checked, and numpy's own exp and sqrt take the lanes' place."""
    if request.param == "uncompiled":
        monkeypatch.setattr(engine, "_compiled", lambda function, model: function)


def v80_powers(wake, x, y, direction=270.0, speed=8.0):
    solver = WakeEngine(wake, SITE, 0.06, [80], [V80], [direction], [speed])
    count = len(x)
    loss = solver.loss_table(x, y, [0] * count, [70] * count, [1] * count, range(count), count)
    return V80.power(speed) - loss.ravel()


def check_against_the_equations(wake, diameters, curves, directions, speeds, farm):
    count = len(farm[0])
    setting = wake, SITE, 0.08, diameters, curves
    table = WakeEngine(*setting, directions, speeds).loss_table(*farm, range(count), count)
    for row, direction in enumerate(directions):
        factors = np.asarray(farm[4])
        own = *farm[:4], factors[:, row] if factors.ndim > 1 else factors
        expected = wake_reference.losses(*setting, direction, speeds, own)
        np.testing.assert_allclose(table[:, row], expected, 0, TOLERANCE.get(wake.model, 1e-8))
    return table


@pytest.mark.parametrize(
    ("model", "offset", "expected"),
    [
        # Derived, by a separate implementation of the equations.
        ("jensen", 0, [696, 307.916, 270.232]),
        ("jensen", 50, [696, 431.901, 365.496]),
        ("frandsen", 0, [696, 337.681, 307.424]),
        ("frandsen", 50, [696, 450.486, 402.505]),
        # Derived with PyWake 2.6.20: Bastankhah_PorteAgel_2014(k=0.04) and Nygaard_2022 at 6 %.
        ("gaussian", 0, [696, 360.709, 302.481]),
        ("gaussian", 50, [696, 509.394, 398.632]),
        ("turbopark", 0, [696, 253.572, 162.465]),
        ("turbopark", 50, [696, 468.641, 263.365]),
    ],
)
def test_three_in_a_row(model, offset, expected):
    powers = v80_powers(Wake(model=model, expansion=0.04), [0, 560, 1120], [0, offset, 0])
    assert powers == pytest.approx(expected, abs=0.02 if model == "turbopark" else 6e-4)


@pytest.mark.parametrize(
    "wake", VARIANTS, ids=lambda wake: str(wake.model_dump(exclude_unset=True))
)
def test_a_mixed_farm_follows_the_equations(wake):
    """Derived. Tight spacing, uneven and curved tables, Ct above 1, and speeds past cut-out."""
    rng = np.random.default_rng(3)
    curves = [V80, at_density(built_in("nrel-5"), 0.93), cubic(3, 11, 22, 2500, "generic")]
    x, y = np.indices((5, 2)).reshape(2, -1) * [[330], [170]] + rng.uniform(-40, 40, (2, 10))
    heights = rng.choice([70.0, 95.0, 120.0], 10)
    farm = x, y, np.arange(10) % 3, heights, (heights / 80) ** 0.14
    speeds = rng.permutation(np.linspace(0, 29, 27))
    table = check_against_the_equations(wake, [80, 126, 100], curves, [275, -268], speeds, farm)
    assert table.max() > 500 or wake.model == "none"


@pytest.mark.parametrize("model", MODELS)
def test_each_turbine_may_have_a_speed_of_its_own_in_each_direction(model):
    """Derived. The directions are out of order, and two neighbouring ones share their factors."""
    rng = np.random.default_rng(4)
    x, y = np.arange(5) * 300.0, rng.uniform(-40, 40, 5)
    factors = rng.uniform(0.6, 1.1, (5, 3))[:, [0, 1, 2, 0]]
    farm = x, y, np.zeros(5, int), np.full(5, 70.0), factors
    directions, speeds = [272, 91, 275, 268], np.arange(2, 36, 2.1)
    check_against_the_equations(Wake(model=model), [80], [V80], directions, speeds, farm)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "curve",
    [
        V80,
        tabulated([4, 12, 25], [0, 2000, 2000], 0.8),
        tabulated([4, 10, 21, 22, 25], [0, 900, 900, 900, 900], [0.8, 0.1, 0.02, 1, 1]),
        tabulated([4, 10, 22, 25], [0, 900, 900, 300], [0.8, 0.2, 0.1, 0.05]),
    ],
    ids=["pitched", "constant thrust", "thrust rises again", "storm derating"],
)
def test_no_speed_is_skipped_at_which_power_is_lost(model, curve):
    """Derived. A short hub still runs, and wakes a tall one, when that is past cut-out."""
    heights = np.array([70.0, 90.0, 70.0, 70.0])
    farm = np.arange(4) * 200.0, np.arange(4) * 7.0, np.zeros(4, int), heights, heights / 70
    check_against_the_equations(
        Wake(model=model), [80], [curve], [270], np.arange(0, 40, 0.4), farm
    )


@pytest.mark.parametrize("model", MODELS)
def test_a_small_wake_on_a_large_rotor(model):
    """Derived. A top-hat wake covers only its own area of the rotor."""
    farm = np.array([0, 200.0]), np.array([0, 20.0]), [0, 1], [150, 150], [1, 1]
    check_against_the_equations(Wake(model=model), [30, 240], [V80, V80], [270], np.r_[8.0], farm)


def test_turbopark_keeps_the_momentum_of_a_wake_far_narrower_than_the_rotor():
    """Derived: wholly inside the rotor, a wake's mean does not depend on its width."""
    farm = np.array([0, 40.0]), np.array([0, 20.0]), [0, 1], [150, 150], [1, 1]
    wake = Wake(model="turbopark")
    table = check_against_the_equations(wake, [4, 240], [V80, V80], [270], np.r_[8.0], farm)
    assert table[1] > 0.1


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("direction", [0, 180, 360, 45])
def test_turbines_abreast_lose_nothing(model, direction):
    """Derived. Rounding in the sine must not put one upwind of the other."""
    angle, line = np.radians(direction), np.arange(3) * 81.0
    x, y = 500_000 + line * np.cos(angle), 6_000_000 - line * np.sin(angle)
    assert v80_powers(Wake(model=model), x, y, direction).tolist() == [696] * 3


@pytest.mark.parametrize("model", MODELS)
def test_a_pair_deficit_is_what_the_engine_takes_from_the_second_of_two(model):
    """Derived."""
    along, across = np.array([[560.0, 300, -560, 900]]), np.array([[0.0, 60, 0, -70]])
    wake = Wake(model=model)
    solver = WakeEngine(wake, SITE, 0.06, [80], [V80], [0], [1])
    deficits = solver.single_wake(along, across, (0, 70), (0, 70), 8.0)[0]
    expected = [v80_powers(wake, [0, s], [0, c])[1] for s, c in zip(*along, *across, strict=True)]
    assert V80.power(8 * (1 - deficits[0])) == pytest.approx(expected, abs=2e-3)


def test_the_expansion_depends_on_the_site():
    """Derived: (1 − √0.19)·(80/W)², since Ct is 0.81."""
    for site, k in ((Site(), 0.075), (Site(offshore=True), 0.04)):
        solver = WakeEngine(Wake(), site, None, [80], [V80], [0], [1])
        deficit = solver.single_wake(560, 0, (0, 70), (0, 70), 8.0)[0]
        assert deficit == pytest.approx((1 - 0.19**0.5) * (80 / (80 + 2 * k * 560)) ** 2)


@pytest.mark.parametrize(
    "fault",
    [
        {"types": [0, 1]},
        {"types": [0, -1]},
        {"groups": [0, 1]},
        {"y": [0]},
        {"speed_factors": np.ones((2, 2))},
    ],
)
def test_arrays_that_do_not_fit_are_refused(fault):
    farm = {"x": [0, 500], "y": [0, 0], "types": [0, 0], "hub_heights": [70, 70]}
    farm |= {"speed_factors": [1, 1], "groups": [0, 0], "group_count": 1}
    with pytest.raises(ValueError, match="turbine"):
        WakeEngine(Wake(), SITE, None, [80], [V80], [270], [8]).loss_table(**farm | fault)
