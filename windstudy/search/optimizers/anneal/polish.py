"""Climb on the exact model, to mend what the surrogate left out."""

import numpy as np
from numpy.random import Generator

from windstudy.arrays import Floats
from windstudy.search.optimizers.anneal.candidates import Annealer, Candidate
from windstudy.search.spaces.free import Space

_BATCH = 48
_PATIENCE = 2  # batches with no gain


def polish(annealer: Annealer, best: Candidate, evaluations: int) -> None:
    """Move to the best of a batch of neighbours, again and again.

    On a grid, where a climb soon ends, go on downhill to the best neighbour not seen before.
    """
    space, rng = annealer.space, annealer.rng
    seen: set[bytes] = set()
    size, stalled = min(_BATCH, max(evaluations // 16, 1)), 0
    for _ in range(evaluations // (size + 1)):
        nearby = [_neighbour(space, best.placed, rng) for _ in range(size)]
        fresh = {_key(placed): placed for placed in nearby if _key(placed) not in seen}
        seen.update(fresh if space.region.discrete else ())
        tried = _scored(annealer, list(fresh.values()))
        better = [candidate for candidate in tried if candidate.rank < best.rank]
        if len(better) > 1:
            better += _scored(annealer, [_together(best.placed, better)])
        stalled = 0 if better else stalled + 1
        choices = tried if space.region.discrete and stalled >= _PATIENCE else better
        best = min(choices, key=lambda candidate: candidate.rank, default=best)


def _key(placed: Floats) -> bytes:
    return placed[:, np.lexsort(placed)].tobytes()


def _scored(annealer: Annealer, layouts: list[Floats]) -> list[Candidate]:
    spaced = [placed for placed in layouts if annealer.space.overlap(placed) == 0]
    return annealer.scored([Candidate(placed) for placed in spaced])


def _together(placed: Floats, better: list[Candidate]) -> Floats:
    """All the changes that paid, made at once. Those of different turbines mostly add up."""
    merged = placed.copy()
    for candidate in sorted(better, key=lambda candidate: candidate.score):
        if candidate.placed.shape == placed.shape:
            changed = (candidate.placed != placed).any(axis=0)
            merged[:, changed] = candidate.placed[:, changed]
    return merged


def _neighbour(space: Space, placed: Floats, rng: Generator) -> Floats:
    placed, count, chance = placed.copy(), placed.shape[1], rng.random()
    turbine, variant = rng.integers(count), rng.integers(len(space.types))
    if chance < 0.05 and count > space.fewest:
        return np.delete(placed, turbine, axis=1)
    if 0.05 <= chance < 0.15 and count < space.most:
        newcomer = [*space.random_places(1, rng)[:, 0], rng.choice([placed[2, turbine], variant])]
        return space.settled(np.column_stack([placed, newcomer]))
    if 0.15 <= chance < 0.35 and len(space.types) > 1:
        placed[2, placed[2] == placed[2, turbine] if chance < 0.18 else turbine] = variant
        if chance < 0.28:
            return space.settled(placed)
    # Now and then two or all of them move as one, which keeps their wakes and roads in step.
    moved = [turbine] if chance < 0.85 else rng.integers(count, size=2)
    moved = np.arange(count) if chance > 0.96 else moved
    cell = min(space.region.cell_width, space.region.cell_height)
    shortest, longest = (
        (cell / 2, space.width) if space.region.discrete else (0.5, space.width / 20)
    )
    length = shortest * (longest / shortest) ** rng.random()
    bearing = rng.uniform(0, 2 * np.pi)
    shift = length * np.array([[np.cos(bearing)], [np.sin(bearing)]])
    placed[:2, moved] += shift
    return space.settled(placed)
