"""Lattices at the end of a range, or that exploit the directions evaluated."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from windstudy import limits

if TYPE_CHECKING:
    from windstudy.results.offshore import LatticeDesign
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

SLIPPING = 1e-3  # of the energy: the accuracy that the default resolution promises


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    for design in results.chosen:
        if design.lattice:
            for warning in _lattice_warnings(problem, design.lattice):
                yield f"A chosen design {warning}"
            if design.lattice.clipped and len(design.turbines or ()) == limits.TURBINES:
                yield (
                    "A chosen design is held back by windstudy's own limit of "
                    f"{limits.TURBINES:,} turbines."
                )


def _lattice_warnings(problem: Problem, lattice: LatticeDesign) -> Iterator[str]:
    variables = getattr(problem.study.design, "variables", {})
    names = {"row_spacing": "spacing from row to row", "spacing": "spacing along a row"}
    for name, words in (names | {"angle": "angle"}).items():
        variable = variables.get(name)
        if variable and variable.continuous:
            value = getattr(lattice, name) / variable.scale(lattice.diameter)
            if np.isclose(value, variable.values).any():
                yield f"has its {words} at an end of its range. A wider range might do better."
    gain = lattice.direction_gain
    if gain is not None and abs(gain) > SLIPPING:
        how = "slip between" if gain > 0 else "line up with"
        yield (
            f"has rows that {how} the directions at which wakes were evaluated, which makes its "
            f"energy {abs(gain):.2%} too {'high' if gain > 0 else 'low'}. "
            "Set `wind.resolution.direction` to 0.5 or less."
        )
