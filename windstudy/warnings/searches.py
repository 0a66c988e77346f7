"""Searches that were stopped, found nothing or ended without a proof."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from windstudy import limits

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    decisions = results.decisions
    if results.mix is None:
        if results.unfinished:
            yield "The search was stopped before it finished. These are the best designs so far."
        if decisions and not results.chosen:
            yield str(decisions[0].reason)
        return
    if results.unfinished:
        yield "The run was stopped before it ended, so some of the sweep has no answer."
    elif unproven := sum(decision.gap != 0 for decision in decisions):
        yield (
            f"In {unproven:,} of {len(decisions):,} decisions the search ended without a proof "
            "that its mix is the best. The report gives each gap, and a higher `optimizer.effort` "
            "narrows it."
        )
    at_limit = any(sum((d.counts or {}).values()) == limits.TURBINES for d in results.designs)
    if at_limit and getattr(problem.study.design, "count").high is None:  # noqa: B009
        yield f"A mix is held back by windstudy's own limit of {limits.TURBINES:,} turbines."
