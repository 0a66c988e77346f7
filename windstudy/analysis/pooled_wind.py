"""The scenarios' climates, weighted into one table."""

from collections.abc import Sequence

import numpy as np

from windstudy.results.pooled_wind import PooledWind, is_plain
from windstudy.spec.study import Study
from windstudy.wind.flow import flow_grid
from windstudy.wind.scenarios import Scenario

_DIRECTION_STEP = 3.0  # degrees
_EDGES = np.append(np.arange(41.0), 100)  # m/s


def pooled_wind(study: Study, scenarios: Sequence[Scenario]) -> PooledWind | None:
    """None where there is no layout to export, or where the study's own keys say it exactly."""
    if study.design is None or study.design.kind == "mix" or is_plain(study):
        return None
    grid = flow_grid([scenario.climate for scenario in scenarios], _DIRECTION_STEP, _EDGES)
    table = np.tensordot([scenario.probability for scenario in scenarios], grid.weights, 1).round(8)
    used = table.any(axis=0)
    return PooledWind(
        directions=grid.directions.tolist(),
        speeds=grid.speeds[used].tolist(),
        probability=table[:, used].tolist(),
    )
