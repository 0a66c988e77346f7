"""Loading, with the checks that need the site's geometry or a design space. No kernel is needed."""

import math
from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from windstudy import limits
from windstudy.errors import Key, Mistake, StudyError
from windstudy.search.spaces import space_of
from windstudy.spec.base import Mistakes
from windstudy.spec.checks import Check
from windstudy.spec.design import Design
from windstudy.spec.loading import load_study
from windstudy.spec.study import Study
from windstudy.spec.wind import Wind
from windstudy.wind.flow import too_many_conditions
from windstudy.wind.resource import resource_of

if TYPE_CHECKING:
    from windstudy.farm.layout import Layout

_FEWER = "`points`, listed scenarios, wake models, or neighbours that may not be built"
_RUNNING_SPEEDS = 20  # m/s from cut-in to cut-out, on the low side


def load(path: str | PathLike[str]) -> Study:
    """Read and check a study. Raises `StudyError`, which lists every mistake in it."""
    return load_study(Path(path), _CHECKS)


def _foundations(study: Study) -> Mistakes:
    """In the layouts that a study gives outright, each foundation must have a price."""
    by_depth = study.economics.foundation_by_depth if study.economics else None
    if by_depth is None or study.site.depth is None:
        return
    deepest = by_depth.depth[-1] if by_depth.depth else math.inf
    yield from _of_given_layouts(study, partial(_unpriced, study, deepest))


def _covered(study: Study) -> Mistakes:
    """Where grids give the wind or the ground, they must reach the site and every given turbine."""
    resource = resource_of(study)
    if not resource.uniform or study.loaded.elevation or study.loaded.neighbour_winds:
        from windstudy.farm import coverage

        of_layout = partial(coverage.of_layout, resource)
        yield from list(coverage.of_site(study)) or _of_given_layouts(study, of_layout)


def _of_given_layouts(study: Study, check: "Callable[[Layout, Key], Mistakes]") -> Mistakes:
    from windstudy.search.candidates import given_layout

    designs: dict[Key, Design | None] = {("design",): study.design}
    designs |= {("references", i, "design"): one.design for i, one in enumerate(study.references)}
    for key, design in designs.items():
        try:
            if design and study.is_given(design):
                yield from check(given_layout(study, design), key)
        except StudyError as error:
            yield from error.mistakes


def _unpriced(study: Study, deepest: float, layout: "Layout", key: Key) -> Mistakes:
    from windstudy.farm.seabed import Seabed

    depths = Seabed(study).depths(layout.x, layout.y).tolist()
    faulty = [index for index, depth in enumerate(depths) if not 0 < depth <= deepest]
    if not faulty:
        return
    first, depth = faulty[0], depths[faulty[0]]
    where = f"in {depth:.1f} m of water, past the table" if depth > 0 else "on land"
    yield Mistake(
        f"the foundation at [{layout.x[first]:.0f}, {layout.y[first]:.0f}] has no price: it stands "
        + ("where the depth is not known" if math.isnan(depth) else where)
        + (f", and {len(faulty) - 1:,} more have none" if len(faulty) > 1 else ""),
        "move the turbines, or extend `site.depth` or `foundation_by_depth` to cover them",
        key,
    )


def _scenario_count(study: Study) -> Mistakes:
    winds = map(study.wind_in, study.listed)
    count = sum(
        len(w.intervals.scale) * len(w.intervals.shape) if w.intervals else 1 for w in winds
    )
    if study.loaded.record is not None:
        count *= len(study.loaded.record.years)
    count *= study.wake_cases
    if count > limits.SCENARIOS:
        message = f"{count:,} scenarios are more than the limit of {limits.SCENARIOS:,}"
        key = ("wind", "intervals") if study.wind.intervals else ("scenarios",)
        yield Mistake(message, f"use fewer {_FEWER}", key)
    elif study.has_positions:
        yield from _flow_size(study, count)


def _flow_size(study: Study, scenarios: int) -> Mistakes:
    """An estimate, because counting needs the climates. A run counts, before any search."""
    if any(_fills_the_grid(study.wind_in(listed)) for listed in study.listed):
        step = study.wind.resolution
        speeds = _RUNNING_SPEEDS / (step.speed or 1)
        yield from too_many_conditions(scenarios, 360 / step.direction, speeds)


def _fills_the_grid(wind: Wind) -> bool:
    """Whether it takes every direction and every speed."""
    on_centres = wind.sector_spread == "centres" and (wind.rose or wind.file)
    return not (wind.table or wind.speed is not None or on_centres)


_SPACE = ("site", "design", "turbines", "wind.file", "wind.map", "wind.position")
_CHECKS = (
    Check(_scenario_count, ("wind", "scenarios")),
    Check(_covered, (*_SPACE, "wind", "references", "neighbours"), gates=True),
    Check(lambda study: space_of(study).mistakes(), _SPACE, gates=True),
    Check(_foundations, (*_SPACE, "references", "economics.foundation_by_depth")),
)
