"""The time for a year of shadow flicker, with 100 turbines and 500 dwellings among them.

python -m benchmarks.permits
"""

import time

import numpy as np

from tests.made_permits import RATED, homes, layout, permitted, surroundings
from tests.support import fixed, results_from
from windstudy.constraints.assessment import flicker_times


def main():
    towers = [(450 * column, 450 * row) for column in range(10) for row in range(10)]
    points = np.random.default_rng(1).uniform(-800, 4850, (500, 2)).tolist()
    keys = {"site": homes(*points), "turbines": [{**RATED, "diameter": 120}]}
    for reach in ("10 D", "2 km", "10 km"):
        given = permitted(**keys, design=fixed(*towers), constraints={"flicker": {"reach": reach}})
        around, start = surroundings(given), time.process_time()
        hours, _ = flicker_times(around, layout(*towers))
        alone, start = time.process_time() - start, time.process_time()
        results_from(given)
        whole = time.process_time() - start
        print(
            f"reach {reach}: flicker {alone:.1f} s, the whole run {whole:.1f} s"
            f" of CPU; {np.count_nonzero(hours)} dwellings are shaded"
        )


if __name__ == "__main__":
    main()
