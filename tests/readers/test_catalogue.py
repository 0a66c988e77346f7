"""The built-in turbines are whole, credited and physically possible."""

import numpy as np
import pytest

from windstudy.readers.catalogue import catalogue


@pytest.mark.parametrize("entry", catalogue().values(), ids=list(catalogue()))
def test_an_entry_is_plausible(entry):
    """Derived: a slip in a unit, a column or a diameter breaks one of these bounds."""
    speed, power = np.array(entry.speed), np.array(entry.power)
    coefficient = 1000 * power / (0.5 * 1.225 * np.pi * entry.diameter**2 / 4 * speed**3)
    assert 0.4 < coefficient.max() < 16 / 27
    assert 0.99 < power.max() / entry.rated_power < 1.03
    assert (np.diff(speed) > 0).all()
    assert 20 <= speed[-1] <= 26
    assert entry.hub_height > entry.diameter / 2 + 15
    assert entry.source
    assert entry.licence
    if entry.thrust:
        assert len(entry.thrust) == len(speed)
        assert 0.75 < max(entry.thrust) < 1.2


def test_the_v80():
    """Published: Gonzalez-Rodriguez et al. 2021, Table 2."""
    v80 = catalogue()["vestas-v80-2.0"]
    rows = list(zip(v80.speed, v80.power, v80.thrust, strict=True))
    assert rows[:2] == [(3, 0, 0), (4, 66, 0.818)]
    assert (rows[5], rows[10], rows[-1]) == ((8, 696, 0.81), (13, 1958, 0.409), (25, 2000, 0.05))
