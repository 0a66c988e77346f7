"""Energy figures that depend on how the wind was modelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from windstudy import limits
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.farm.layout import Layout
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

_FEW_DIRECTIONS = 72
_FAR_ABOVE = 1.5  # times the height of the wind
_FAR_ABOVE_TYPED = 3.0  # the same, where the study itself states both the climate and its shear
_FAR_APART = 3.0  # the ratio of two heights
_BLANK = 0.01  # of the site
_FINER = 4
_ARTEFACT = 0.001  # of the energy


def before_search(study: Study) -> Iterator[str]:
    yield from _heights(study)
    loaded = study.loaded
    field = loaded.wind_field or loaded.map_field
    gridded = (field and field.is_grid) or loaded.speed_map or loaded.elevation
    if gridded and study.needs_search and study.site.boundary:
        yield from _blank_ground(study)


def _heights(study: Study) -> Iterator[str]:
    hubs = {height for turbine in study.turbines for height in turbine.hub_height or ()}
    if isinstance(study.design, Fixed):
        own = [position.hub_height for position in study.design.turbines]
        hubs = {height for height in own if height} | (set() if all(own) else hubs)
    field = study.loaded.wind_field or study.loaded.profile
    given = {height for listed in study.listed if (height := study.wind_in(listed).height)}
    heights = field.heights if field else [min(given)] if given else []
    if not (hubs and heights and study.design):
        return
    from_file = field or study.wind.file or study.wind.record
    if max(hubs) > (_FAR_ABOVE if from_file else _FAR_ABOVE_TYPED) * heights[-1]:
        hub = f"A hub at {max(hubs):g} m"
        if study.needs_search and len(hubs) > 1:
            hub = f"The highest hub on offer, at {max(hubs):g} m,"
        yield (
            f"{hub} is {round(max(hubs) / heights[-1], 1):g} times as high as the wind, which is "
            f"given at {heights[-1]:g} m. The energy rests on the shear between them."
        )
    elif field and len(field.layers) > 1 and min(hubs) < heights[0] / _FAR_ABOVE:
        yield f"A hub at {min(hubs):g} m is far below the lowest wind of {field.name}."
    for low, high in pairwise(heights if field and len(field.layers) > 1 else ()):
        between = [hub for hub in sorted(set(hubs)) if low * 1.1 < hub < high / 1.1]
        if between and high > _FAR_APART * low:
            span = " to ".join(dict.fromkeys(f"{hub:g}" for hub in (between[0], between[-1])))
            yield (
                f"The wind at a hub of {span} m is interpolated between {low:g} and "
                f"{high:g} m, which are far apart. Use a resource for a height near the hub's."
            )


def _blank_ground(study: Study) -> Iterator[str]:
    import shapely

    from windstudy.farm.site import Ground

    ground = Ground(study)
    whole = shapely.union_all([zone.outline(0) for zone in ground.boundary])
    if whole.area and (share := 1 - ground.without_blanks(whole).area / whole.area) > _BLANK:
        yield (
            f"The grids of wind or ground level are blank on {100 * share:.0f} % of the site. "
            "No turbine is placed there."
        )


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    from windstudy.analysis.designs import layout_of

    layouts = [layout_of(problem.fleet, design) for design in results.chosen if design.turbines]
    if layouts and problem.study.needs_search:
        yield from _gains_that_fail(problem, results)
    if layouts and problem.study.has_wakes:
        lattices = all(design.lattice for design in results.chosen)  # with a check of their own
        yield from _direction_warnings(problem, layouts, bool(results.optimization), lattices)


def _gains_that_fail(problem: Problem, results: Results) -> Iterator[str]:
    """A search can fit a layout to the quirks of its wake model."""
    from windstudy.analysis.designs import layout_of
    from windstudy.analysis.wakes import values_by_model

    references = [design for design in results.designs if design.reference and design.turbines]
    picks = {(d.design, d.objective): d.name for d in reversed(results.decisions)}
    for (index, objective), name in reversed(picks.items()) if references else ():
        if index is None or results.designs[index].reference:
            continue
        designs = [results.designs[index], *references]
        layouts = [layout_of(problem.fleet, design) for design in designs]
        own, by_model = values_by_model(problem.appraiser, layouts, objective)
        subject = "The chosen layout" if len(picks) == 1 else f"The layout for '{name}'"
        for at, reference in enumerate(references, 1):
            failing = [model for model, values in by_model.items() if values[0] < values[at]]
            if failing and own[0] > own[at]:
                yield (
                    f"{subject} beats the reference '{reference.reference}', but that gain does "
                    f"not survive under the wake model{'s' * (len(failing) > 1)} "
                    f"{', '.join(failing)}: there the reference is better."
                )


def _direction_warnings(
    problem: Problem, layouts: Sequence[Layout], searched: bool, lattices: bool
) -> Iterator[str]:
    from windstudy.farm.energy import EnergyModel

    energy, study = problem.appraiser.energy, problem.study
    directions = len(energy.flow.directions)
    if searched and directions < _FEW_DIRECTIONS and max(map(len, layouts)) > 1:
        yield (
            f"The wind comes from only {directions} direction{'s' * (directions > 1)}, so a search "
            "can hide turbines between them. A real farm would lose more to wakes."
        )
    spread = any(scenario.climate.directions is None for scenario in energy.scenarios)
    if not spread or lattices or energy.flow.weights.size * _FINER > limits.FLOW_WEIGHTS / 4:
        return
    step = study.wind.resolution.direction / _FINER
    resolution = study.wind.resolution.model_copy(update={"direction": step})
    finer = study.model_copy(
        update={"wind": study.wind.model_copy(update={"resolution": resolution})}
    )
    models = (energy, EnergyModel(finer, energy.scenarios, like=energy))
    coarse, fine = (m.energy(layouts).net @ problem.appraiser.probabilities for m in models)
    change = fine / np.maximum(coarse, 1e-9) - (coarse > 0)
    worst = float(change[np.argmax(np.abs(change))])
    if abs(worst) > _ARTEFACT:
        yield (
            f"With directions {step:g}° apart, a chosen design's energy changes by "
            f"{100 * worst:+.2f} %. Set a finer `wind.resolution.direction`."
        )
