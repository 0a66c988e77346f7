"""Optimizers. Each is a line in spec/optimizer.py and the module of its name, which has:

- `restarts(problem)`: how many independent runs a search takes by default
- `search(problem, scorer, rng, starts)`: one run, which hands its layouts to the scorer
- `seconds(problem, effort)`, if it can tell: about how long one run takes, for `check`. Neither
  this nor importing the module loads a kernel

One that sets `TRIES_ALL` serves all goals with a single search, and its restarts share the work.
"""

from importlib import import_module
from types import ModuleType

from windstudy.search.problem import Problem
from windstudy.search.spaces import space_of


def method_for(problem: Problem) -> str:
    study, settings = problem.study, problem.study.optimizer
    space = space_of(study, problem.ground if study.has_positions else None)
    if settings.method != "auto":
        return space.exhaustive if settings.method == "exhaustive" else settings.method
    size = space.size()
    small = size is not None and size <= min(space.small, settings.evaluations or size)
    if small and space.quick_enough:
        small = optimizer(space.exhaustive).seconds(problem, 1.0) <= space.quick_enough
    return space.exhaustive if small else space.auto


def optimizer(method: str) -> ModuleType:
    return import_module(f"{__name__}.{method}")
