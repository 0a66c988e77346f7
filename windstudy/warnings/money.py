"""Prices and returns that need a second look."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    from windstudy.economics.cost_surface import FittedSurface

    appraiser, designs = problem.appraiser, results.designs
    study = appraiser.study
    specs = {e.cost_surface for e in map(study.economics_in, study.listed) if e and e.cost_surface}
    surfaces = [FittedSurface(spec) for spec in specs]
    ratings = dict(zip((t.name for t in study.turbines), appraiser.fleet.ratings, strict=True))
    outside = {
        f"{count} × {name}": None
        for design in designs
        for name, count in (design.counts or Counter(t.type for t in design.turbines or ())).items()
        if count and not all(surface.covers(ratings[name], count) for surface in surfaces)
    }
    if outside:
        yield (
            f"The cost surface's table does not reach {', '.join(list(outside)[:4])}"
            f"{' and others' if len(outside) > 4 else ''}. The cost per kW at its edge stands in."
        )
