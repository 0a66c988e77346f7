"""Loading, with the checks that need the site's geometry or a design space. No kernel is needed."""

from os import PathLike
from pathlib import Path

from windstudy import limits
from windstudy.errors import Mistake
from windstudy.runner.given_depths import unpriced_foundations
from windstudy.spec.base import Mistakes
from windstudy.spec.checks import Check
from windstudy.spec.design import Grid
from windstudy.spec.loading import load_study
from windstudy.spec.study import Study
from windstudy.spec.wind import Wind
from windstudy.wind.flow import too_many_conditions

_RUNNING_SPEEDS = 20  # m/s from cut-in to cut-out, on the low side


def load(path: str | PathLike[str]) -> Study:
    """Read and check a study. Raises `StudyError`, which lists every mistake in it."""
    return load_study(Path(path), _CHECKS)


def _room(study: Study) -> Mistakes:
    if study.design is None or study.design.kind not in ("grid", "free"):
        return
    from windstudy.farm.site import Ground
    from windstudy.search.spaces.grid import GridSpace

    ground = Ground(study)
    if ground.allowed.is_empty:
        fix = "check the boundary, the exclusions, their setbacks and any limit on depth"
        yield Mistake("no ground is left on which a turbine may stand", fix, ("site", "boundary"))
    elif study.design.kind == "grid" and not GridSpace(study, ground).cells:
        message = "no cell's centre is on allowed ground"
        yield Mistake(message, "use more cells", ("design", "cells"))


def _enumerable(study: Study) -> Mistakes:
    if study.optimizer.method != "exhaustive" or not isinstance(study.design, Grid):
        return
    from windstudy.farm.site import Ground
    from windstudy.search.spaces.grid import GridSpace

    size = GridSpace(study, Ground(study)).size
    if size > (most := limits.GRID_DESIGNS):
        digits = size.bit_length() * 30103 // 100000
        shown = f"{size:,}" if size < 10**24 else f"about 1e{digits}"
        yield Mistake(
            f"the grid holds {shown} designs, and `exhaustive` tries at most {most:,}",
            "use `auto`, or allow fewer turbines, cells, types or heights",
            ("optimizer", "method"),
        )


def _scenario_count(study: Study) -> Mistakes:
    winds = map(study.wind_in, study.listed)
    count = sum(
        len(w.intervals.scale) * len(w.intervals.shape) if w.intervals else 1 for w in winds
    )
    if study.loaded.record is not None:
        count *= len(study.loaded.record.years)
    if count > limits.SCENARIOS:
        message = f"{count:,} scenarios are more than the limit of {limits.SCENARIOS:,}"
        key = ("wind", "intervals") if study.wind.intervals else ("scenarios",)
        yield Mistake(message, "use fewer `points`, or fewer listed scenarios", key)
    elif study.design and study.design.kind != "mix":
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


_SPACE = ("site", "design", "turbines")
_CHECKS = (
    Check(_scenario_count, ("wind", "scenarios")),
    Check(_room, _SPACE, gates=True),
    Check(unpriced_foundations, (*_SPACE, "references", "economics.foundation_by_depth")),
    Check(_enumerable, (*_SPACE, "optimizer.method")),
)
