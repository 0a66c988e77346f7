"""The pool that all searches of a study share."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from windstudy.decision.valuation import Valuation
from windstudy.economics.outcomes import stacked
from windstudy.farm.layout import Layout, listed_layout
from windstudy.search.feasibility import limits_of
from windstudy.search.problem import Problem
from windstudy.search.ranking import batches
from windstudy.search.spaces.grid import GridSpace
from windstudy.search.spaces.lattice import LatticeSpace, fixed_layout
from windstudy.spec.design import Fixed, Free, Grid
from windstudy.spec.lattice import Lattice
from windstudy.spec.study import Study


@dataclass(frozen=True, eq=False)
class Pool:
    layouts: list[Layout]
    view: Valuation


def valued(problem: Problem, layouts: list[Layout]) -> Pool:
    outcomes = stacked([problem.appraiser.outcomes(batch) for batch in batches(layouts, 64)])
    return Pool(layouts, Valuation(outcomes, problem.appraiser))


def merged(problem: Problem, layouts: Iterable[Layout]) -> Pool | None:
    """The distinct layouts that pass every check, in the order given, scored afresh."""
    distinct: dict[bytes, Layout] = {}
    for layout in layouts:
        distinct.setdefault(layout.key(), layout)
    if not distinct:
        return None
    pool = valued(problem, list(distinct.values()))
    investments = pool.view.outcomes.base_investment.tolist()
    feasible = [
        index
        for index, layout in enumerate(pool.layouts)
        if all(limit.met for limit in limits_of(problem, layout, investments[index]))
    ]
    if not feasible:
        return None
    view = Valuation(pool.view.outcomes.take(feasible), problem.appraiser)
    return Pool([pool.layouts[index] for index in feasible], view)


def given_layout(study: Study, design: Fixed | Lattice) -> Layout:
    if isinstance(design, Fixed):
        return listed_layout(study, design)
    return fixed_layout(study, design)


def reference_layouts(study: Study) -> dict[str, Layout]:
    return {reference.name: given_layout(study, reference.design) for reference in study.references}


def in_design_space(problem: Problem, layout: Layout) -> bool:
    """Whether a search could have proposed it, limits aside."""
    design, fleet = problem.study.design, problem.fleet
    if isinstance(design, Grid):
        return GridSpace(problem.study, problem.ground).genome_of(layout) is not None
    if isinstance(design, Lattice):
        return LatticeSpace(problem.study, design, problem.ground).holds(layout)
    offered = np.isin(
        layout.types + 1j * layout.hub_heights, fleet.variant_types + 1j * fleet.variant_heights
    )
    return isinstance(design, Free) and bool(offered.all())


def competing_references(problem: Problem) -> list[Layout]:
    layouts = reference_layouts(problem.study).values()
    return [layout for layout in layouts if in_design_space(problem, layout)]
