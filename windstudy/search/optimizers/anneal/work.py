"""How much work a restart gets, from the study's size alone. It loads no kernel."""

import math

from windstudy.constraints import Constraint
from windstudy.constraints.caps import Budget, Capacity, OneType
from windstudy.constraints.siting import Spacing
from windstudy.decision.goal import goals_of
from windstudy.search.problem import Problem
from windstudy.search.scorer import scoring_seconds
from windstudy.search.spaces.grid import type_groups, typical_count
from windstudy.search.stages import MOST_FOR_REGRET
from windstudy.spec.design import Grid

SECONDS_PER_BLOCK = 1.25e-8  # of the directions in which two turbines meet, on one core
_MOST_SECONDS = 20.0  # in one restart at effort 1
_FEWEST_SCORES, _MOST_IF_SLOW = 250, 60.0  # where that is too short for so many exact scores
# Against the tries of a restart. The ascent mostly stops long before it has had its share.
MOVES_SHARE, ASCENT_SHARE, POLISH_SHARE = 0.9, 0.6, 0.1
_BASE_TRIES = 250  # times the fourth power of the count: small farms need few


def has_loads(constraint: Constraint) -> bool:
    return type(constraint).loads is not Constraint.loads or constraint.reach > 0


def is_complete(problem: Problem) -> bool:
    """Whether the surrogate has a term for every cost and constraint. If not, it cannot tell what
    one more turbine is worth, and exact scores choose the count."""

    def is_known(c: Constraint) -> bool:
        bars_ground = type(c).barred is not Constraint.barred
        simple = type(c) in (Budget, Capacity, OneType, Spacing)
        return c.by_construction or simple or bars_ground or has_loads(c)

    appraiser = problem.appraiser
    is_linear = appraiser.costing.is_linear and not appraiser.energy.has_export_limit
    return is_linear and all(map(is_known, problem.constraints))


def try_seconds(count: int, blocks: float, load_blocks: int) -> float:
    """Of one trial move, where a pair of turbines typically meets in `blocks` of directions."""
    loads = 5 + count / 4 + load_blocks / 3 if load_blocks else 0
    return SECONDS_PER_BLOCK * (40 + count * (0.5 + blocks) + loads)


def wanted_tries(count: int, varied: bool, cells: int | None) -> float:
    wanted = _BASE_TRIES * max(count + varied, 3) ** 4
    return wanted if cells is None else min(wanted, 300 * count**2 * cells)


def most_seconds(problem: Problem) -> float:
    """For the moves of one restart among one set of types. A study's searches share part of it."""
    goals = set(goals_of(problem.study))
    scenarios = len(problem.appraiser.scenarios)
    regrets = scenarios > 1 and any(goal.traits.needs == "scenario_optima" for goal in goals)
    searches = len(goals) + regrets * min(scenarios, MOST_FOR_REGRET)
    scores = _FEWEST_SCORES * scoring_seconds(problem, typical_count(problem))
    seconds = min(max(scores, _MOST_SECONDS), _MOST_IF_SLOW)
    return float(seconds / (searches * len(type_groups(problem.study))) ** 0.6)


def restart_seconds(problem: Problem, effort: float, allowance: float | None) -> float:
    """An estimate, from before the count and the width of the wakes are known."""
    study, energy, count = problem.study, problem.appraiser.energy, typical_count(problem)
    groups, has_limits = len(type_groups(study)), any(map(has_loads, problem.constraints))
    each = try_seconds(count, 0.6 + len(energy.flow.directions) / 150, 2 * has_limits)
    cells = math.prod(study.design.cells) if isinstance(study.design, Grid) else None
    wanted = wanted_tries(count, len(problem.fleet.variant_types) > groups, cells) * each
    moves = allowance * each / groups if allowance else effort * min(wanted, most_seconds(problem))
    score = scoring_seconds(problem, count)
    tables = 0.05 + 1.5 * has_limits + 15 * score * energy.has_neighbours
    return groups * (
        1.1 * moves + tables + 30 * score + effort * quick_scores(problem, count) * score
    )


def quick_scores(problem: Problem, count: int) -> float:
    """The exact scores that the polish of a small farm gets, however few its tries."""
    return min(60 * count**2, 1.5e5 / count**2, 2 / scoring_seconds(problem, count))
