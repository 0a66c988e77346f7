"""Simulated annealing for free layouts and grids.

`surrogate` turns the study into tables, whatever its wake model, objective and rule. `walk` moves
turbines on those, `tournament` shares the moves among layouts, and `polish` ends on the exact
model. Layouts are always ranked by their exact scores.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from windstudy.decision.goal import goals_of
from windstudy.farm.layout import Layout
from windstudy.search.optimizers import genetic
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate, ranked
from windstudy.search.optimizers.anneal.field import typical_blocks
from windstudy.search.optimizers.anneal.polish import polish
from windstudy.search.optimizers.anneal.starts import families
from windstudy.search.optimizers.anneal.surrogate import Surrogate, is_complete
from windstudy.search.optimizers.anneal.tournament import Tournament
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.free import space_of
from windstudy.search.spaces.grid import most_allowed

_BASE_TRIES = 250  # times the fourth power of the count: small farms need few
_MOST_WORK = 1.6e9  # in one restart at effort 1, in blocks of directions: about 20 s
_PILOT_COUNTS = 8
_POLISH_SHARE = 0.1


def restarts(problem: Problem) -> int:
    return 2


def search(problem: Problem, scorer: Scorer, rng: Generator, starts: Sequence[Layout]) -> None:
    space = space_of(problem)
    if space is None:
        scorer.most_placed = 0
        return
    surrogate = Surrogate(problem, space, scorer.goal)
    lone = np.vstack([space.places[:, :1], [0]])
    annealer = Annealer(surrogate.model(lone), space, scorer, rng)
    known = [placed for start in starts if (placed := space.placed(start)) is not None]
    given = annealer.scored([Candidate(placed) for placed in known])
    first = ranked([*_pilot(annealer), *given])[0]
    if first.missing:
        packed = space.packed(rng, scorer.tick)
        if packed.shape[1] < space.fewest:
            scorer.most_placed = max(packed.shape[1], first.count)
            return
        given = annealer.scored([Candidate(packed)])
        first = given[0]
    if most_allowed(problem.study) < space.fewest:
        return
    tries = _tries(problem, annealer, first.count)
    finalists = Tournament(annealer, surrogate, first).run(tries * (1 - _POLISH_SHARE), given)
    finalists = finalists[: 2 if space.region.discrete else 1]
    evaluations = _exact_scores(scorer, tries, finalists[0].count + space.varied)
    general = not is_complete(problem) and scorer.allowance is None
    for finalist in finalists:
        polish(annealer, finalist, (1 + 3 * general) * evaluations // len(finalists))
    if general and space.region.discrete:
        genetic.search(problem, scorer, rng, scorer.found().candidates)


def _pilot(annealer: Annealer) -> list[Candidate]:
    """A few starts of ever more turbines, to learn about how many the farm will have."""
    space, scorer = annealer.space, annealer.scorer
    allowance = scorer.allowance or np.inf
    found: list[Candidate] = []
    for count in sorted({round(n) for n in np.geomspace(space.fewest, space.most, _PILOT_COUNTS)}):
        size = int(np.clip(min(2000, allowance / 200) / count, 1, 12))
        genes = families(min(size, len(space.types) + 3), size, [], annealer.rng)
        found.append(ranked(annealer.scored(annealer.best_starts(genes, count, count)))[0])
        past_the_best = ranked(found)[0] not in found[-2:]
        if past_the_best or scorer.evaluations > allowance / 8:
            break
    return found


def _tries(problem: Problem, annealer: Annealer, count: int) -> float:
    """As many as the count calls for, up to a limit on the work that the study's goals share."""
    scorer, space = annealer.scorer, annealer.space
    if scorer.allowance is not None:
        return max(scorer.allowance - scorer.evaluations, 0)
    wanted = _BASE_TRIES * max(count + space.varied, 3) ** 4
    if space.region.discrete:
        wanted = min(wanted, 300 * count**2 * space.places.shape[1])
    work_per_try = 40 + count * (0.5 + typical_blocks(annealer.model.wakes, space.width / 3))
    return scorer.effort * min(wanted, _MOST_WORK / _searches(problem) ** 0.6 / work_per_try)


def _exact_scores(scorer: Scorer, tries: float, count: int) -> int:
    """For the polish. One costs as much as some tens of tries for each turbine."""
    affordable = _POLISH_SHARE * tries / (25 * count + 150)
    cheap = min(60 * count**2, 1.5e5 / count**2)  # small farms, whose tries take no time
    if scorer.allowance is not None:
        return int(min(max(affordable, cheap), scorer.allowance - scorer.evaluations))
    return int(max(affordable, scorer.effort * cheap))


def _searches(problem: Problem) -> int:
    """About how many full searches the study calls for."""
    goals = set(goals_of(problem.study))
    scenarios = len(problem.appraiser.scenarios)
    regrets = scenarios > 1 and any(goal.traits.needs == "scenario_optima" for goal in goals)
    return len(goals) + regrets * min(scenarios, 40)  # regret needs each scenario's own optimum
