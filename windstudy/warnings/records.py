"""Measured wind that may mislead."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    if problem.study.wind.record is not None:
        from windstudy.analysis.resource import resource_warnings

        yield from resource_warnings(problem.study)
