"""Prices and returns that need a second look."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    fleet, surfaces = problem.fleet, list(filter(None, problem.appraiser.costing.surfaces))
    ratings = dict(zip(fleet.names, fleet.ratings, strict=True))
    outside = {
        f"{count} × {name}": None
        for design in results.designs
        for name, count in (design.counts or Counter(t.type for t in design.turbines or ())).items()
        if count and not all(surface.covers(ratings[name], count) for surface in surfaces)
    }
    if outside:
        yield (
            f"The cost surface's table does not reach {', '.join(list(outside)[:4])}"
            f"{' and others' if len(outside) > 4 else ''}. The cost per kW at its edge stands in."
        )
