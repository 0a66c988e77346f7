import numpy as np

from windstudy.farm.layout import Layout


def test_turbines_that_look_level_are_numbered_from_the_west():
    """Derived: a few metres north or south cannot be seen on a map 2 km wide."""
    x, y = np.array([[900, 0, 400, 2000, 0], [1003, 995, 1000, 0, 500]], dtype=float)
    ordered = Layout(x, y, np.arange(5), 100.0 + np.arange(5)).in_reading_order()
    assert ordered.types.tolist() == [1, 2, 0, 4, 3]
    assert ordered.x.tolist() == [0, 400, 900, 0, 2000]
    assert ordered.hub_heights.tolist() == [101, 102, 100, 104, 103]
