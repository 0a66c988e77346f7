"""Every warning that a reader must see, in a module for each topic.

A module has `before_search(study)`, which `check` prints too, or `after_search(problem, results)`,
or both. Each yields sentences. `check` imports them all, so none imports a kernel at its top.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from windstudy.spec.study import Study

if TYPE_CHECKING:
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

TOPICS = ("searches", "layouts", "lattices", "energy", "inputs", "decisions", "money", "records")


def before_search(study: Study) -> tuple[str, ...]:
    return _gathered({"before_search": (study,)})


def of_run(problem: "Problem", results: "Results") -> tuple[str, ...]:
    return _gathered({"before_search": (problem.study,), "after_search": (problem, results)})


def _gathered(stages: dict[str, tuple[object, ...]]) -> tuple[str, ...]:
    found: list[str] = []
    for module in (import_module(f"{__name__}.{topic}") for topic in TOPICS):
        for stage, arguments in stages.items():
            found += getattr(module, stage)(*arguments) if hasattr(module, stage) else ()
    return tuple(dict.fromkeys(found))
