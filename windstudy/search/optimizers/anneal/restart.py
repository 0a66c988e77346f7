"""One restart of the annealer, from its first layouts to its last exact score."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from windstudy.farm.layout import Layout
from windstudy.search.optimizers import genetic
from windstudy.search.optimizers.anneal import work
from windstudy.search.optimizers.anneal.ascent import ascend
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


def restart(
    spaces: Sequence[Space], scorer: Scorer, rng: Generator, starts: Sequence[Layout]
) -> None:
    """Where the types are searched in turn, the most promising goes first."""
    allowance = np.inf if scorer.allowance is None else scorer.allowance / len(spaces)
    begun = []
    for space in spaces:
        annealer = Annealer(Surrogate(scorer, space), scorer, rng)
        if given := _first_layouts(annealer, starts, allowance):
            begun.append((annealer, given))
    begun.sort(key=lambda each: each[1][0].rank)
    for annealer, given in scorer.in_parts(begun):
        _search(annealer, given)


def _first_layouts(
    annealer: Annealer, starts: Sequence[Layout], allowance: float
) -> list[Candidate]:
    """Best first; none if the site or the caps do not hold the count."""
    space, scorer = annealer.space, annealer.scorer
    known = [placed for start in starts if (placed := space.placed(start)) is not None]
    given = annealer.scored([Candidate(placed) for placed in known])
    given = ranked([ranked(_pilot(annealer, allowance))[0], *given])
    if given[0].missing:
        packed = space.packed(annealer.rng, scorer.tick)
        if packed.shape[1] < space.fewest:
            scorer.placed_only(max(packed.shape[1], given[0].count))
            return []
        given = annealer.scored([Candidate(packed)])
    return given if most_allowed(scorer.problem.study, _types(space)) >= space.fewest else []


def _search(annealer: Annealer, given: list[Candidate]) -> None:
    space, scorer, problem = annealer.space, annealer.scorer, annealer.scorer.problem
    tries, on_grid = _tries(annealer, given[0].count), space.region.discrete
    ascent_share = 0 if on_grid else work.ASCENT_SHARE
    annealer.expect(tries * (work.MOVES_SHARE + ascent_share / 2 + work.POLISH_SHARE))
    finalists = Tournament(annealer, given[0]).run(tries * work.MOVES_SHARE, given)[: 1 + on_grid]
    if not on_grid:
        spare = ascent_share * tries if scorer.left is None else 0.9 * scorer.left
        finalists = [ascend(annealer, finalists[0], spare)]
    # Where the ascent has had much to do, the polish has little left.
    polish_share = work.POLISH_SHARE / (1 if on_grid or annealer.surrogate.is_close else 4)
    evaluations = _exact_scores(annealer, polish_share * tries, finalists[0].count + space.varied)
    is_rough = annealer.has_loads or not work.is_complete(problem)
    breeds = is_rough and on_grid and scorer.allowance is None
    for finalist in finalists:
        polish(annealer, finalist, (1 + 3 * breeds) * evaluations // len(finalists))
    if breeds:
        seconds = scorer.effort * work.most_seconds(problem) / 4
        most = seconds / scoring_seconds(problem, finalists[0].count)
        genetic.evolve(scorer, _types(space), annealer.rng, scorer.found().candidates, most)


def _types(space: Space) -> list[int]:
    return sorted(set(space.types.tolist()))


def _pilot(annealer: Annealer, allowance: float) -> list[Candidate]:
    """A few starts of ever more turbines, to learn about how many the farm will have."""
    space, scorer = annealer.space, annealer.scorer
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
            drawn = [*map(annealer.mended, drawn)] if allowance == np.inf else drawn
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
    affordable = tries / max(25 * count + 150, annealer.score_tries(count))
    cheap = work.quick_scores(scorer.problem, count)
    if scorer.left is not None:
        return int(min(max(affordable, cheap), scorer.left))
    return int(max(affordable, scorer.effort * cheap))
