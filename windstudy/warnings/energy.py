"""Energy figures that depend on how the wind was modelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from windstudy import limits

if TYPE_CHECKING:
    from windstudy.farm.layout import Layout
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

_FEW_DIRECTIONS = 72
_FINER = 4
_ARTEFACT = 0.001  # of the energy


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    from windstudy.analysis.designs import layout_of

    layouts = [layout_of(problem.fleet, design) for design in results.chosen if design.turbines]
    if layouts and problem.study.wake.model != "none":
        lattices = all(design.lattice for design in results.chosen)  # with a check of their own
        yield from _direction_warnings(problem, layouts, bool(results.optimization), lattices)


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
