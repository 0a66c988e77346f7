"""The pool that all searches of a study share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from windstudy.constraints import limits_of
from windstudy.decision.valuation import Valuation
from windstudy.economics.outcomes import stacked
from windstudy.farm.layout import Layout, listed_layout
from windstudy.search.problem import Problem
from windstudy.search.spaces import space_of
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study

_BATCH = 64


@dataclass(frozen=True, eq=False)
class Pool:
    layouts: list[Layout]
    view: Valuation


def valued(problem: Problem, layouts: list[Layout]) -> Pool:
    batches = (layouts[at : at + _BATCH] for at in range(0, len(layouts), _BATCH))
    outcomes = stacked([problem.appraiser.outcomes(batch) for batch in batches])
    return Pool(layouts, Valuation(outcomes, problem.appraiser))


def merged(problem: Problem, layouts: Iterable[Layout]) -> Pool | None:
    """The distinct layouts that pass the final check, in the order given, scored afresh."""
    distinct: dict[bytes, Layout] = {}
    for layout in layouts:
        distinct.setdefault(layout.key(), layout)
    if not distinct:
        return None
    pool = valued(problem, list(distinct.values()))
    outcomes = pool.view.outcomes
    feasible = [
        at
        for at, layout in enumerate(pool.layouts)
        if all(limit.met for limit in limits_of(problem.constraints, layout, outcomes.take([at])))
    ]
    if not feasible:
        return None
    view = Valuation(outcomes.take(feasible), problem.appraiser)
    return Pool([pool.layouts[index] for index in feasible], view)


def given_layout(study: Study, design: Any) -> Layout:
    """Of a design that leaves nothing to choose."""
    if isinstance(design, Fixed):
        return listed_layout(study, design)
    from windstudy.search.spaces.lattice import fixed_layout

    return fixed_layout(study, design)


def reference_layout(problem: Problem, design: Any, should_stop: Callable[[], bool]) -> Layout:
    if problem.study.is_given(design):
        return given_layout(problem.study, design)
    from windstudy.search.optimizers.lattice_search import best_positions

    return best_positions(problem, design, should_stop)


def competing_references(problem: Problem) -> list[Layout]:
    """Those that are in the study's design space."""
    layouts = list(problem.references.values())
    return layouts and list(filter(space_of(problem.study, problem.ground).holds, layouts))
