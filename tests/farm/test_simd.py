"""The compiled functions on lanes, against numpy's. All expected values are derived."""

import numpy as np

from windstudy.compiled import kernel
from windstudy.farm.simd import SIMD_SOURCE
from windstudy.farm.simd.functions import exp, log, segment_share
from windstudy.farm.simd.lanes import WIDTH, maximum, sqrt, total
from windstudy.farm.simd.memory import load, store

COUNT = 500 * WIDTH


@kernel(depends_on=[SIMD_SOURCE])
def apply(inputs, outputs):
    for at in range(0, COUNT, WIDTH):
        store(outputs, at, exp(load(inputs, at)))
        store(outputs, COUNT + at, log(load(inputs, COUNT + at)))
        store(outputs, 2 * COUNT + at, segment_share(load(inputs, 2 * COUNT + at)))


def test_the_functions_hold_over_their_whole_range():
    powers, offsets = np.linspace(-700, 700, COUNT), np.linspace(-1.2, 1.2, COUNT)
    positive = np.geomspace(1e-30, 1e30, COUNT)
    results = np.empty((3, COUNT))
    apply(np.array([powers, positive, offsets]), results)
    inside = offsets.clip(-1, 1)
    segments = (np.arccos(inside) - inside * np.sqrt(1 - inside**2)) / np.pi
    np.testing.assert_allclose(results[0], np.exp(powers), rtol=2e-13)
    np.testing.assert_allclose(results[1], np.log(positive), rtol=1e-15, atol=1e-14)
    np.testing.assert_allclose(results[2], segments, rtol=0, atol=1e-13)


@kernel(depends_on=[SIMD_SOURCE])
def roots(values):
    store(values, 1, sqrt(maximum(load(values, 1) - 1.0, 0.0)))
    return total(load(values, 1))


def test_lanes_from_a_float32_array_stay_float32():
    values = np.array([-7, 0, 1, 2, 5, 10, 17, 26, 37, -7], np.float32)
    assert roots(values) == 21
    assert values.tolist() == [-7, 0, 0, 1, 2, 3, 4, 5, 6, -7]
