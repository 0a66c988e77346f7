"""One restart of the annealer, from its first layouts to its last exact score."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from windstudy.farm.layout import Layout
from windstudy.search.optimizers import genetic
from windstudy.search.optimizers.anneal import work
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate, ranked
from windstudy.search.optimizers.anneal.polish import polish
from windstudy.search.optimizers.anneal.starts import families
from windstudy.search.optimizers.anneal.surrogate import Surrogate
from windstudy.search.optimizers.anneal.tournament import Tournament
from windstudy.search.optimizers.anneal.walk import Schedule
from windstudy.search.scorer import Scorer, scoring_seconds
from windstudy.search.spaces.free import Space
from windstudy.search.spaces.grid import most_allowed

_PILOT_COUNTS = 8
_PILOT_TRIES = 300  # for each turbine, where loads limit the count
_POLISH_SHARE = 0.1


def anneal(space: Space, scorer: Scorer, rng: Generator, starts: Sequence[Layout]) -> None:
    problem, types = scorer.problem, np.unique(space.types).tolist()
    annealer = Annealer(Surrogate(scorer, space), scorer, rng)
    known = [placed for start in starts if (placed := space.placed(start)) is not None]
    given = annealer.scored([Candidate(placed) for placed in known])
    first = ranked([*_pilot(annealer), *given])[0]
    if first.missing:
        packed = space.packed(rng, scorer.tick)
        if packed.shape[1] < space.fewest:
            scorer.placed_only(max(packed.shape[1], first.count))
            return
        given = annealer.scored([Candidate(packed)])
        first = given[0]
    if most_allowed(problem.study, types) < space.fewest:
        return
    tries, on_grid = _tries(annealer, first.count), space.region.discrete
    annealer.expect(tries)
    finalists = Tournament(annealer, first).run(tries * (1 - _POLISH_SHARE), given)
    finalists = finalists[: 1 + on_grid]
    evaluations = _exact_scores(annealer, tries, finalists[0].count + space.varied)
    rough = annealer.has_loads or not work.is_complete(problem)
    rough &= on_grid and scorer.allowance is None
    for finalist in finalists:
        polish(annealer, finalist, (1 + 3 * rough) * evaluations // len(finalists))
    if rough:
        seconds = scorer.effort * work.most_seconds(problem) / 4
        most = seconds / scoring_seconds(problem, first.count)
        genetic.evolve(scorer, types, rng, scorer.found().candidates, most)


def _pilot(annealer: Annealer) -> list[Candidate]:
    """A few starts of ever more turbines, to learn about how many the farm will have."""
    space, scorer = annealer.space, annealer.scorer
    allowance = np.inf if scorer.left is None else scorer.left
    found: list[Candidate] = []
    last = scorer.evaluations + allowance / 8
    for count in sorted({round(n) for n in np.geomspace(space.fewest, space.most, _PILOT_COUNTS)}):
        size = int(np.clip(min(2000, allowance / 200) / count, 1, 12))
        genes = families(min(size, len(space.types) + 3), size, [], annealer.rng)
        drawn = annealer.best_starts(genes, count, count)
        if annealer.has_loads:  # a lattice takes no heed of dwellings
            brief = Schedule(1e-3, 1e-4, space.width / 100, space.width, 0.3)
            tries = min(_PILOT_TRIES * count, allowance / 200)
            drawn = [annealer.anneal(start, brief, tries) for start in drawn]
        found.append(ranked(annealer.scored(drawn))[0])
        past_the_best = ranked(found)[0] not in found[-2:]
        if past_the_best or scorer.evaluations > last:
            break
    return found


def _tries(annealer: Annealer, count: int) -> float:
    """As many as the count calls for, up to a limit on the time that they would take."""
    scorer, space = annealer.scorer, annealer.space
    if scorer.left is not None:
        return scorer.left
    cells = space.places.shape[1] if space.region.discrete else None
    affordable = work.most_seconds(scorer.problem) / annealer.try_seconds(count)
    return scorer.effort * min(work.wanted_tries(count, space.varied, cells), affordable)


def _exact_scores(annealer: Annealer, tries: float, count: int) -> int:
    """For the polish. One costs at least some tens of tries for each turbine."""
    scorer = annealer.scorer
    affordable = _POLISH_SHARE * tries / max(25 * count + 150, annealer.score_tries(count))
    cheap = min(60 * count**2, 1.5e5 / count**2)  # small farms, whose tries take no time
    if scorer.left is not None:
        return int(min(max(affordable, cheap), scorer.left))
    cheap = min(cheap, 2 / scoring_seconds(scorer.problem, count))
    return int(max(affordable, scorer.effort * cheap))
