"""From candidate layouts to results: the last merge, and each investor's choice."""

from collections.abc import Iterator, Sequence

import numpy as np

from windstudy.analysis.alike import shared_picks, without_alike
from windstudy.analysis.assembly import results_of
from windstudy.analysis.decisions import comparison_of, decision_of, worth_showing
from windstudy.analysis.designs import describe
from windstudy.analysis.looser_limits import blame
from windstudy.analysis.mix import mix_results
from windstudy.analysis.wakes import wake_field
from windstudy.decision.choice import best
from windstudy.decision.goal import Goal, goals_of
from windstudy.decision.rules import informed, reported
from windstudy.farm.layout import Layout
from windstudy.results import decision as result
from windstudy.results.base import number
from windstudy.results.design import Design
from windstudy.results.results import Results
from windstudy.search.candidates import (
    Pool,
    competing_references,
    given_layout,
    merged,
    valued,
)
from windstudy.search.problem import Problem
from windstudy.search.spaces import space_of
from windstudy.search.stages import Search, Searched, has_spread
from windstudy.search.trials import leading
from windstudy.spec.objectives import Objective

_HISTORY = 60  # points kept of a restart's convergence


def concluded(
    problem: Problem, searched: Searched | None, more: Sequence[Layout] = (), figures: bool = True
) -> Results:
    """The results, but for their warnings. `more` layouts compete with those of the searches.

    Without `figures` they lack the scans and fields that are slow to work out and only drawn.
    """
    study = problem.study
    if not study.has_positions:
        return mix_results(problem, searched) if searched else results_of(problem.appraiser)
    if not study.needs_search:  # a given layout is reported even where it breaks a limit
        return _among(problem, valued(problem, [given_layout(study, study.design)]), None, figures)
    found = (one.in_reading_order() for one in (*(searched.candidates if searched else ()), *more))
    pool = merged(problem, [*competing_references(problem), *found])
    return _among(problem, without_alike(problem, pool), searched, figures)


def _among(
    problem: Problem, pool: Pool | None, searched: Searched | None, figures: bool
) -> Results:
    from windstudy.analysis import offshore, permit  # they load geometry, which a mix lacks

    goals, references = goals_of(problem.study), problem.references
    picks: list[int | None] = [None] * len(goals)
    place: dict[int, int] = {}  # in the results, of each candidate that they hold
    by_type: dict[str, int | None] = {}
    if pool is not None:
        goals = [informed(goal, pool.view) for goal in goals]
        by_type = permit.best_of_each_type(problem, pool)
        indexes = _shown(problem, pool, [*shared_picks(goals, pool), *by_type.values()], references)
        picks = [best(goal, pool.view, indexes) for goal in goals]
        place = {index: at for at, index in enumerate(indexes)}
    layouts = [pool.layouts[index] for index in place] if pool else []
    names = _with_references(layouts, references)
    shown = valued(problem, layouts).view if layouts else None
    decisions = [
        decision_of(goal, shown, None if pick is None else place[pick])
        for goal, pick in zip(goals, picks, strict=True)
    ]
    comparisons = []
    if pool is None:
        blamed = blame(searched) if searched and searched.finished else None
        reason = blamed or _why_infeasible(problem, searched)
        decisions = [decision.model_copy(update={"reason": reason}) for decision in decisions]
    elif shown is not None:
        decisions = [_with_first_step(decision, pool, place) for decision in decisions]
        chosen = {decision.design for decision in decisions if decision.design is not None}
        for objective in _compared(problem):
            sigma = next((g.sigma for g in goals if g.objective == objective and g.sigma), None)
            whole = _all_searched(problem, objective, searched)
            comparisons.append(
                comparison_of(objective, sigma, pool.view, shown, place, chosen, whole)
            )
    designs = _described(problem, layouts, names, len(place))
    lead = decisions[leading(goals)].design
    by_type = {name: None if at is None else place[at] for name, at in by_type.items()}
    return results_of(
        problem.appraiser,
        designs,
        decisions,
        notes=[note for found in searched.restarts for note in found.notes] if searched else [],
        comparisons=tuple(comparisons),
        optimization=searched and _optimization(problem, searched, pool),
        unfinished=searched is not None and not searched.finished,
        wake_field=wake_field(problem.appraiser, layouts, lead) if figures else None,
        offshore=offshore.offshore_results(problem, layouts, lead if figures else None),
        permit=None
        if lead is None
        else permit.permit_of(problem, layouts[lead], designs[lead], by_type, searched),
    )


def _compared(problem: Problem) -> list[Objective]:
    objectives = dict.fromkeys(goal.objective for goal in goals_of(problem.study))
    return list(objectives) if has_spread(problem) else []


def _shown(
    problem: Problem, pool: Pool, picks: Sequence[int | None], references: dict[str, Layout]
) -> list[int]:
    shown = [pick for pick in picks if pick is not None]
    for goal in goals_of(problem.study):
        shown += [best(Goal(goal.objective), pool.view)] if goal.traits.needs == "best_mean" else []
    for objective in _compared(problem):
        shown += worth_showing(objective, pool.view, shown)
    keys = {layout.key() for layout in references.values()}
    shown += [index for index, layout in enumerate(pool.layouts) if keys and layout.key() in keys]
    return list(dict.fromkeys(shown))


def _with_references(layouts: list[Layout], references: dict[str, Layout]) -> dict[int, str]:
    """Add the references that `layouts` lacks, and return every reference's name by its index."""
    names: dict[int, str] = {}
    for name, layout in references.items():
        same = [
            at for at, one in enumerate(layouts) if one.key() == layout.key() and at not in names
        ]
        if not same:
            layouts.append(layout)
        names[same[0] if same else len(layouts) - 1] = name
    return names


def _with_first_step(
    decision: result.Decision, pool: Pool, place: dict[int, int]
) -> result.Decision:
    if decision.traits.needs != "best_mean":
        return decision
    first_step = place[best(Goal(decision.objective), pool.view)]
    return decision.model_copy(update={"first_step": first_step})


def _all_searched(problem: Problem, objective: str, searched: Searched | None) -> bool:
    if searched is None or searched.tried_all:
        return True
    own = {s.goal.scenario for s in searched.searches if s.goal.objective == objective} - {None}
    return len(problem.appraiser.scenarios) in (1, len(own))


def _optimization(problem: Problem, searched: Searched, pool: Pool | None) -> result.Optimization:
    return result.Optimization(
        method=searched.method,
        evaluations=sum(found.evaluations for found in searched.restarts),
        candidates=len(pool.layouts) if pool else 0,
        exact=searched.tried_all,
        searches=tuple(
            result.Search(
                name=search.goal.name,
                objective=search.goal.objective,
                rule=search.goal.rule,
                risk_tolerance=number(search.goal.risk_tolerance),
                side=search.side,
                restarts=tuple(_restarts(problem, search)),
            )
            for search in searched.searches
        ),
    )


def _restarts(problem: Problem, search: Search) -> Iterator[result.Restart]:
    from windstudy.analysis import offshore

    for found in search.restarts:
        values = reported(search.goal, np.array([score for _, score in found.history])).tolist()
        steps = [
            (count, value)
            for (count, _), value in zip(found.history, values, strict=True)
            if number(value) is not None
        ]
        kept = np.unique(np.linspace(0, len(steps) - 1, min(len(steps), _HISTORY)).round())
        yield result.Restart(
            evaluations=found.evaluations,
            value=steps[-1][1] if steps else None,
            history=tuple(steps[int(index)] for index in kept),
            lattice=offshore.variables_of(problem, found.best),
        )


def _described(
    problem: Problem, layouts: list[Layout], names: dict[int, str], eligible: int
) -> list[Design]:
    from windstudy.analysis import offshore
    from windstudy.analysis.permit import with_permit

    designs = [
        with_permit(problem, layout, describe(problem.appraiser, [layout])).model_copy(
            update={
                "reference": names.get(at),
                "eligible": at < eligible,
                "lattice": offshore.lattice_of(problem, layout),
                "network": offshore.network_of(problem, layout),
                "depths": offshore.depths_of(problem, layout),
            }
        )
        for at, layout in enumerate(layouts)
    ]
    if not problem.appraiser.measured_years:
        return designs
    from windstudy.analysis.resource import with_spreads

    return with_spreads(problem.appraiser, layouts, designs)


def _why_infeasible(problem: Problem, searched: Searched | None) -> str:
    design = problem.study.design
    wanted = getattr(getattr(design, "count", None), "low", 1)
    if searched and not searched.finished:
        return "The search was stopped before it found any design."
    counts = [found.most_placed for found in searched.restarts] if searched else []
    counts.append(space_of(problem.study, problem.ground).most_that_fit(wanted))
    placed = [count for count in counts if count is not None]
    if placed and max(placed) < wanted:
        return (
            f"The site cannot hold {wanted} turbine{'s' * (wanted > 1)} at this spacing: the most "
            f"that were placed is {max(placed)}."
        )
    caps = [f"`{key}`" for key in ("budget", "capacity") if getattr(design, key, None)]
    if caps:
        return (
            f"No design with {wanted} or more turbines was found within the {' and '.join(caps)}."
        )
    return "No design was found that fits the site and meets the study's limits."
