"""A layout's roads and effects on its surroundings, and how it stands against the constraints."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from windstudy.analysis.looser_limits import gains, scatter_of
from windstudy.constraints import assessment
from windstudy.constraints.base import binds
from windstudy.constraints.surroundings import Surroundings
from windstudy.decision.choice import best
from windstudy.decision.goal import goals_of
from windstudy.decision.rules import informed
from windstudy.decision.valuation import Valuation
from windstudy.farm.layout import Layout
from windstudy.results.base import number
from windstudy.results.design import Design
from windstudy.results.permit import (
    BestOfType,
    Check,
    Dwelling,
    FlickerCalendar,
    NoiseMap,
    Permit,
)
from windstudy.search.candidates import Pool
from windstudy.search.problem import Problem
from windstudy.search.stages import Searched
from windstudy.search.trials import leading

_MAP_POINTS = 72  # along its longer side
_MAP_MARGINS = 800.0, 2000.0  # m round the turbines: the least, and the most to take in a dwelling
_CALENDARS = 4


def with_permit(problem: Problem, layout: Layout, design: Design) -> Design:
    around, outcomes = Surroundings(problem.appraiser), problem.appraiser.outcomes([layout])
    checks = tuple(
        Check(**vars(limit), met=limit.met, binding=binds(limit, len(layout)), key=constraint.key)
        for constraint in problem.constraints
        for limit in constraint.checks(layout, outcomes)
    )
    nothing = [None] * len(layout)
    rated = around.has_inputs("turbulence")
    ratios = assessment.turbulence_ratios(around, layout).tolist() if rated else nothing
    turbines = tuple(
        turbine.model_copy(update={"name": name or str(at + 1), "turbulence_ratio": ratios[at]})
        for at, (turbine, name) in enumerate(
            zip(design.turbines or (), layout.names or nothing, strict=True)
        )
    )
    own = {"turbines": turbines, "checks": checks, "dwellings": tuple(_dwellings(around, layout))}
    return design.model_copy(update=own | _roads(problem, layout))


def _roads(problem: Problem, layout: Layout) -> dict[str, Any]:
    from windstudy.economics.detours import length_of, shortest_roads

    costing = problem.appraiser.costing
    if not costing.has_roads:
        return {}
    roads = shortest_roads(problem.ground, costing.road_detours, layout.x, layout.y)
    return {
        "roads": tuple(piece for road in roads for piece in pairwise(map(tuple, road.tolist()))),
        "road_length": float(np.sum(list(map(length_of, roads)))),
    }


def _dwellings(around: Surroundings, layout: Layout) -> Iterator[Dwelling]:
    noise = hours = minutes = np.full(len(around.x), np.nan)
    if around.has_inputs("noise"):
        noise = assessment.noise_levels(around, layout, around.x, around.y)
    if around.has_inputs("flicker"):
        hours, minutes = assessment.flicker_times(around, layout)
    for at, dwelling in enumerate(around.dwellings):
        distances = np.hypot(layout.x - around.x[at], layout.y - around.y[at])
        yield Dwelling(
            name=str(dwelling.name),
            x=around.x[at],
            y=around.y[at],
            nearest_turbine=int(distances.argmin()),
            distance=distances.min(),
            noise=number(noise[at]),
            noise_limit=number(around.noise_limits[at]),
            flicker_hours=number(hours[at]),
            flicker_minutes=number(minutes[at]),
        )


def best_of_each_type(problem: Problem, pool: Pool) -> dict[str, int | None]:
    """Under `one_type`, indexes into the pool, by the leading investor's rule."""
    study, names = problem.study, problem.fleet.names
    if not (getattr(study.design, "one_type", False) and study.needs_search and len(names) > 1):
        return {}
    goals = goals_of(study)
    goal = informed(goals[leading(goals)], pool.view)
    found: dict[str, int | None] = {}
    for kind, name in enumerate(names):
        own = [at for at, layout in enumerate(pool.layouts) if layout.types[0] == kind]
        view = Valuation(pool.view.outcomes.take(own), problem.appraiser)
        found[name] = own[best(goal, view)] if own else None
    return found


def permit_of(
    problem: Problem,
    layout: Layout,
    design: Design,
    by_type: dict[str, int | None],
    searched: Searched | None,
) -> Permit | None:
    """Of the leading decision's layout. `by_type` holds indexes into the results' designs."""
    around = Surroundings(problem.appraiser)
    scatter = scatter_of(problem, layout, searched) if searched else None
    permit = Permit(
        noise_map=_noise_map(around, layout) if around.has_inputs("noise") else None,
        calendars=tuple(_calendars(around, layout, design.dwellings)),
        loosened=tuple(gains(problem, layout, searched, scatter)) if searched else (),
        scatter=scatter,
        by_type=tuple(BestOfType(type=name, design=at) for name, at in by_type.items()),
    )
    return None if permit == Permit() else permit


def _noise_map(around: Surroundings, layout: Layout) -> NoiseMap:
    towers, homes = np.column_stack([layout.x, layout.y]), np.column_stack([around.x, around.y])
    least, most = _MAP_MARGINS
    near = homes[np.linalg.norm(homes[:, None] - towers, axis=-1).min(axis=1) <= most]
    corners = np.vstack([towers - least, towers + least, near - least / 3, near + least / 3])
    low, high = corners.min(axis=0), corners.max(axis=0)
    counts = np.ceil(_MAP_POINTS * (high - low) / (high - low).max()).astype(int) + 1
    xs, ys = (np.linspace(*axis).round(1) for axis in zip(low, high, counts, strict=True))
    x, y = np.meshgrid(xs, ys)
    levels = assessment.noise_levels(around, layout, x.ravel(), y.ravel()).reshape(x.shape)
    return NoiseMap(x=xs.tolist(), y=ys.tolist(), levels=levels.round(2).tolist())


def _calendars(
    around: Surroundings, layout: Layout, dwellings: Sequence[Dwelling]
) -> Iterator[FlickerCalendar]:
    """For the most hours, with a place kept for the longest day."""
    shaded = [at for at, dwelling in enumerate(dwellings) if dwelling.flicker_hours]
    if not shaded:
        return
    shaded.sort(key=lambda at: -(dwellings[at].flicker_hours or 0))
    longest = max(shaded, key=lambda at: dwellings[at].flicker_minutes or 0)
    worst = list(dict.fromkeys([*shaded[: _CALENDARS - 1], longest, *shaded]))[:_CALENDARS]
    for at, minutes in zip(worst, assessment.shaded_minutes(around, layout, worst), strict=True):
        days, edges = np.nonzero(np.diff(minutes, axis=1, prepend=False, append=False))
        spells = np.column_stack([days[::2], edges[::2], edges[1::2] - edges[::2]])
        yield FlickerCalendar(dwelling=at, spells=spells.tolist())
