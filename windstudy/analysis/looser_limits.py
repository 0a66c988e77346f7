"""What the trials with one constraint eased or lifted have shown."""

from collections.abc import Iterator

import numpy as np

from windstudy.decision.choice import best
from windstudy.decision.rules import reported, score
from windstudy.farm.layout import Layout
from windstudy.results.base import number
from windstudy.results.permit import CLEAR, Loosened
from windstudy.search.candidates import merged, valued
from windstudy.search.problem import Problem
from windstudy.search.stages import Search, Searched, has_spread
from windstudy.wording import listed


def _found(search: Search) -> list[Layout]:
    return [layout for restart in search.restarts for layout in restart.candidates]


def scatter_of(problem: Problem, layout: Layout, searched: Searched) -> float | None:
    """How far the middle restart of the study's own search ended from the chosen layout. Of two it
    is the worse."""
    trial = searched.trials[0].trial if searched.trials else None
    if trial is None:
        return None
    if searched.tried_all:
        return 0.0
    goal = trial.goal.simplest(has_spread(problem))
    ends = [r.best for s in searched.searches if s.goal == goal for r in s.restarts if r.best]
    if getattr(problem.study.design, "one_type", False):
        ends = [end for end in ends if end.types[0] == layout.types[0]]
    ends = [end for end in ends if merged(problem, [end])]
    if len(ends) < 2:
        return None
    values = reported(trial.goal, score(trial.goal, valued(problem, [layout, *ends]).view))
    return number(np.sort(np.abs(values[1:] - values[0]))[len(ends) // 2])


def gains(
    problem: Problem, layout: Layout, searched: Searched, scatter: float | None
) -> Iterator[Loosened]:
    for search in searched.trials:
        trial = search.trial
        if not (trial and trial.step and search.finished):
            continue
        pool = merged(trial.problem, [layout, *_found(search)]) or valued(problem, [layout])
        pick = best(trial.goal, pool.view)
        values = reported(trial.goal, score(trial.goal, pool.view))
        energies, gain = pool.view.mean("aep"), number(values[pick] - values[0])
        yield Loosened(
            key=trial.key,
            name=trial.name,
            step=trial.step,
            gain=gain,
            more_mwh=energies[pick] - energies[0],
            turbines=len(pool.layouts[pick]),
            exact=searched.tried_all and search.method == searched.method,
            beyond_scatter=scatter is not None and abs(gain or 0) > CLEAR * scatter,
        )


def blame(searched: Searched) -> str | None:
    """Why nothing is feasible, from the searches that each left out one constraint."""
    searches = searched.trials
    if not searches or not all(search.finished for search in searches):
        return None
    trials = [(s.trial, _found(s)) for s in searches if s.trial]
    freeing = [trial for trial, found in trials if merged(trial.problem, found)]
    keys = [f"`{trial.key}`" for trial in freeing or (trial for trial, _ in trials)]
    named = listed(keys, last="or")
    start = "No layout was found that meets all of the study's constraints."
    if len(freeing) == 1:
        return f"{start} {freeing[0].name} is to blame: without {named}, one was found."
    if freeing:
        return f"{start} They clash: one was found without any one of {named}."
    return f"{start} No single one is to blame: leaving out any one of {named} did not help."
