"""A layout's roads, and how it stands against the study's constraints."""

import numpy as np

from windstudy.constraints import Limit, limits_of
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.results.base import Point
from windstudy.results.design import Design
from windstudy.results.permit import Check
from windstudy.search.problem import Problem


def with_permit(problem: Problem, layout: Layout, design: Design) -> Design:
    appraiser = problem.appraiser
    lengths = appraiser.costing.layout_quantities([layout]).road_lengths
    limits = limits_of(problem.constraints, layout, appraiser.outcomes([layout]))
    return design.model_copy(
        update={
            "roads": () if lengths is None else _roads(appraiser, layout),
            "road_length": 0.0 if lengths is None else float(lengths.sum()),
            "checks": tuple(_check(limit, len(layout)) for limit in limits),
        }
    )


def _roads(appraiser: Appraiser, layout: Layout) -> tuple[tuple[Point, Point], ...]:
    from windstudy.economics.roads import ROAD, ROOT, road_trees

    ground, x, y = appraiser.costing.ground, layout.x, layout.y
    sources, _ = road_trees(x, y, ground.road_distance(x, y), np.zeros(1, np.int64))
    points = list(zip(x.tolist(), y.tolist(), strict=True))
    return tuple(
        (ground.nearest_on_road(*point) if source == ROAD else points[source], point)
        for source, point in zip(sources, points, strict=True)
        if source != ROOT
    )


def _check(limit: Limit, turbines: int) -> Check:
    """A cap binds when it leaves no room for one more average turbine."""
    room = {"m": 0.5, "count": 0.5}.get(limit.unit, limit.actual / turbines)
    binding = limit.met and limit.margin < room and limit.least != limit.most
    return Check(**vars(limit), met=limit.met, binding=binding)
