"""Expected values are derived: by hand, or as the roots of the polynomial."""

import numpy as np
import pytest

from windstudy.economics.cashflow import irr, payback, rate_count


@pytest.mark.parametrize(
    ("flows", "percent", "rates"),
    [
        ([-50, -100, 600, 300, -100], 185.44, 2),
        ([-100, *[12] * 19, -8], 9.875, 2),
        ([-10000, *[327.24625] * 16], -6.765, 1),
        ([-100, *[5] * 20], 0, 1),
        ([-1, 1000], 99900, 1),
        ([-1, *[0] * 99, 2], 100 * (2**0.01 - 1), 1),
        ([-5, -5, -5], np.nan, 0),
        ([0, 5, 5], np.nan, 0),
        ([0, 0, 0], np.nan, 0),
    ],
)
def test_irr(flows, percent, rates):
    flows = np.array(flows, dtype=float)
    assert 100 * irr(flows) == pytest.approx(percent, rel=1e-4, abs=1e-9, nan_ok=True)
    assert rate_count(flows) == rates


def test_irr_is_the_highest_root_of_random_projects():
    rng = np.random.default_rng(1)
    flows = np.hstack([-rng.uniform(5, 30, (200, 1)), rng.uniform(0.5, 2, (200, 20))])
    flows[:, -1] -= rng.uniform(0, 6, 200)
    for row, found in zip(flows, irr(flows), strict=True):
        roots = [root.real - 1 for root in np.roots(row) if root.imag == 0 and root.real > 0]
        assert found == pytest.approx(max(roots, default=np.nan), abs=1e-9, nan_ok=True)


def test_payback_is_interpolated():
    assert payback(np.array([-100.0, 40, 40, 40])) == 2.5
    assert payback(np.array([-100.0, 40, 40])) is None
