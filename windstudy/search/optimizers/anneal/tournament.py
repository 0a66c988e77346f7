"""How the annealer spends its tries: many starts briefly, then fewer and fewer at length.

How good a start looks says little about where annealing takes it, so starts are bred on what they
score after a brief anneal. Breeding soon settles on one family of lattices, hence several heats.

Under a few sharp wind directions the right lattice is nearly everything. Under a smooth rose it is
better to melt the layout and cool it slowly. A trial of both decides which gets the work.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from windstudy.search.optimizers.anneal import calibration, starts
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate, ranked
from windstudy.search.optimizers.anneal.places import MARGIN
from windstudy.search.optimizers.anneal.walk import Schedule
from windstudy.spec.cables import cables_of

# Shares of the tries. Either way they come to 1.
_FIRST_HEATS, _TRIAL, _QUENCH = 0.2, 0.03, 0.02
_MORE_HEATS, _LATTICE_ROUNDS = 0.48, (0.12, 0.07, 0.05)
_MELTING_ROUNDS = (0.3, 0.42)

_GENERATIONS = 4
_HEAT_SIZE = 8  # starts annealed in one heat, for each turbine
_BRIEF, _LONG = 80, 800  # tries for each turbine: in a heat, and in the first round after
_LONGEST = 400  # times the square of the count. Beyond that, several runs do better than one.
# Temperatures, as shares of what it typically costs to move a turbine to a random place.
_MELT, _HOT, _WARM, _COOL, _COLD = 0.18, 0.05, 0.025, 0.0025, 1e-5

# The excess load that costs as much as the temperature, as a reheat begins and as it cools.
_FIRST_GIVE, _LAST_GIVE = 0.02, 2e-4


class Tournament:
    def __init__(self, annealer: Annealer, first: Candidate) -> None:
        self.annealer, self.best = annealer, first
        self.space, self.rng = annealer.space, annealer.rng
        # Starts keep to counts that the pilot has not ruled out.
        fewest, most = self.space.fewest, self.space.most
        self._counts = max(fewest, first.count // 3), min(most, 2 * first.count + 4)
        self._refresh([first])
        self._scale = self._roughness(first)

    def run(self, tries: float, given: Sequence[Candidate]) -> list[Candidate]:
        """The finalists, best first. `given` layouts join after the heats."""
        self._fit_trend(tries)
        heats = [ranked(given), *self._heats(_FIRST_HEATS * tries)]
        self._calibrate([candidate for heat in heats for candidate in heat], tries)
        bred, self._scale = self.best, self._roughness(self.best)
        tried = self._scored([self._reheat(bred, hot, _TRIAL * tries) for hot in (_HOT, _MELT)])
        heats.append(ranked([bred, *tried]))
        rounds: Sequence[float]
        melts = tried[1].score > (bred.score + max(bred.score, tried[0].score)) / 2
        if melts or self.annealer.has_loads:
            hot, rounds, places = _MELT, _MELTING_ROUNDS, 4
        else:
            heats += self._heats(_MORE_HEATS * tries)
            hot, rounds = _HOT, _LATTICE_ROUNDS
            places = max(int(rounds[0] * tries / (_LONG * self.best.count)), 2)
        each = -(-places // sum(map(bool, heats)))
        pool = ranked([candidate for heat in heats for candidate in heat[:each]])[:places]
        for share in rounds:
            done = ranked(self._round(pool, hot, share * tries))
            if share == rounds[0]:
                self._calibrate([*done, *tried], tries)
            pool = done[: max(len(pool) // 4, 1)]
        self._refresh([self.best])
        quench = self._schedule(_COOL / 4, _COLD, near=True)
        held = self.best.count if self.annealer.has_loads else None
        last = self.annealer.anneal(self.best, quench, _QUENCH * tries, held, MARGIN)
        return ranked([*self._scored([self.annealer.mended(last)]), *pool, *tried])

    def _calibrate(self, candidates: Sequence[Candidate], tries: float) -> None:
        if calibration.is_affordable(self.annealer, self.best.count, tries):
            calibration.calibrate(self.annealer, ranked([self.best, *candidates]))
        self._fit_trend(tries)

    def _fit_trend(self, tries: float) -> None:
        annealer = self.annealer
        wanted = cables_of(annealer.scorer.problem.study) and not self.space.region.discrete
        if wanted and tries > 50 * annealer.probe_tries(self.best.count):
            calibration.fit_trend(annealer, self.best)

    def _heats(self, tries: float) -> list[list[Candidate]]:
        count = self.best.count
        family = int(np.clip(2 * count, 16, 150))  # starts looked at for each one annealed
        entrants = int(tries / max((_BRIEF + family) * count, self._exact_tries(2)))
        heats = max(entrants // (_HEAT_SIZE * max(count, 12)), 1)
        return [self._heat(entrants // heats, family) for _ in range(heats)]

    def _exact_tries(self, scores: int) -> float:
        return scores * self.annealer.score_tries(self.best.count)

    def _heat(self, entrants: int, family: int) -> list[Candidate]:
        pool: list[Candidate] = []
        generations = min(_GENERATIONS, entrants)
        for _ in range(generations):
            size = entrants // generations
            parents = [c.genes for c in pool[: max(4, size // 6)] if c.genes is not None]
            genes = starts.families(size, family, parents, self.rng)
            drawn = self.annealer.best_starts(genes, *self._counts)
            brief, tries = self._schedule(_WARM, _COOL / 2, near=True), _BRIEF * self.best.count
            done = self._scored([self.annealer.anneal(start, brief, tries) for start in drawn])
            pool = ranked(pool + done)
            self._refresh(done)
        return pool

    def _round(self, pool: Sequence[Candidate], hot: float, tries: float) -> list[Candidate]:
        """Reheat each entrant a few times, and keep the result whenever it is better."""
        pool, varied = list(pool), self.space.varied
        longest = _LONGEST / (2 if self.annealer.has_loads else 1) * max(self.best.count, 8) ** 2
        longest = max(longest, self._exact_tries(20))
        repeats = max(4 if varied else 2, int(tries / len(pool) / longest))
        each = tries / len(pool) / repeats
        for repeat in range(repeats):
            vary = varied and (repeat % 3 < 2 if self.annealer.has_loads else repeat % 2 == 1)
            # Among the pockets that limits leave, a layout that melts whole seldom sets as well.
            hots = hot * 2 ** self.rng.uniform(-3 if self.annealer.has_loads else -1, 1, len(pool))
            runs = zip(pool, hots.tolist(), strict=True)
            done = self._scored([self._reheat(c, own, each, vary) for c, own in runs])
            pool = [min(pair, key=lambda c: c.rank) for pair in zip(pool, done, strict=True)]
            self._refresh(done)
        return pool

    def _reheat(self, start: Candidate, hot: float, tries: float, vary: bool = False) -> Candidate:
        start, count = self._varied(start) if vary else (start, None)
        if self.annealer.has_loads:
            return self._eased(start, hot, tries, count or start.count)
        warm = self.annealer.anneal(start, self._schedule(hot, _COOL), 0.88 * tries, count)
        return self.annealer.anneal(
            warm, self._schedule(_COOL, _COOL / 20, near=True), 0.12 * tries
        )

    def _eased(self, start: Candidate, hot: float, tries: float, count: int) -> Candidate:
        """A reheat in which loads may at first pass their limits, so that turbines can make way
        for each other. The count is held meanwhile, since more would seem to fit."""
        anneal, warm = self.annealer.anneal, self._schedule(hot, _COOL)
        firm = max(warm.cold / _LAST_GIVE, 1.0)
        warm = warm._replace(first_penalty=warm.hot / _FIRST_GIVE, last_penalty=firm)
        for leg in range(2):
            start = anneal(start, warm.leg(leg, 2), 0.42 * tries, count, MARGIN if leg else None)
        cool = self._schedule(_COOL, _COOL / 20, near=True)._replace(first_penalty=firm)
        for leg in range(4):
            start = anneal(start, cool.leg(leg, 4), 0.035 * tries, count, MARGIN)
        start = self.annealer.mended(start)
        if start.excess > 0:  # so many do not fit
            start = self.annealer.mended(anneal(start, cool, 0.02 * tries, None, MARGIN))
        return start

    def _varied(self, candidate: Candidate) -> tuple[Candidate, int]:
        """A change of count or variants that pays only once the other turbines have made way."""
        space, placed, rng = self.space, candidate.placed, self.rng
        # Where loads bar one more turbine, it takes many attempts to find room for it.
        change = rng.choice([-1, 0, *[1] * (6 if self.annealer.has_loads else 1)])
        count = int(np.clip(candidate.count + change, space.fewest, space.most))
        if count < candidate.count:
            placed = np.delete(placed, rng.integers(candidate.count), axis=1)
        if count == candidate.count or rng.random() < 0.3:
            changed = placed.copy()
            which = rng.random(placed.shape[1]) < rng.choice([0.2, 1])
            changed[2, which] = rng.integers(len(space.types))
            changed = space.settled(changed)
            placed = changed if space.overlap(changed) == 0 else placed
        return replace(candidate, placed=placed), count

    def _schedule(self, hot: float, cold: float, near: bool = False) -> Schedule:
        """With `near`, no move goes much past a neighbour."""
        region, width = self.space.region, self.space.width
        gap = min(np.sqrt(region.area / self.best.count), width)  # between neighbours
        # A move's cost grows about as the square of its length.
        shortest = gap / 10 * np.sqrt(np.sqrt(hot * cold))
        if region.discrete:
            shortest = 0.6 * min(region.cell_width, region.cell_height)
        longest = max(gap, 4 * shortest) if near else width
        return Schedule(hot * self._scale, cold * self._scale, float(shortest), float(longest))

    def _scored(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        done = self.annealer.scored(candidates)
        self.best = min([self.best, *done], key=lambda candidate: candidate.rank)
        return done

    def _refresh(self, latest: Sequence[Candidate]) -> None:
        """Fit the surrogate to the goal, between the best layout and the surrogate's favourite.

        Where a rule has a kink, as the worst case has, those lie on its two sides.
        """
        favourite = max(latest, key=lambda candidate: (-candidate.missing, candidate.value))
        share = self.rng.random() ** 2
        self.annealer.model = self.annealer.surrogate.model(
            self.best.placed, favourite.placed, share
        )

    def _roughness(self, candidate: Candidate) -> float:
        """What it typically changes to move one turbine to a random place."""
        value = self.annealer.value
        before, changes = value(candidate.placed), []
        samples = int(np.clip(20_000 / candidate.count, 12, 100))
        for place in self.space.random_places(samples, self.rng).T:
            placed = candidate.placed.copy()
            placed[:2, self.rng.integers(candidate.count)] = place
            changes.append(abs(value(placed) - before))
        return max(float(np.minimum(changes, np.quantile(changes, 0.8)).mean()), 1e-4)
