"""The models on which a lattice search ranks, from the cheapest that holds up to the exact one.

`LatticeSurrogate` ranks where wakes are slow to solve and the wind has many directions. Its
finalists are solved by the engine, which takes over if the surrogate's errors among them differ.
`TurningModel` serves for that where `can_turn` holds and the wind takes every direction.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from windstudy.arrays import Floats
from windstudy.constraints.turbulence import Turbulence
from windstudy.farm.energy import EnergyModel
from windstudy.farm.layout import Layout
from windstudy.farm.turning import TurningModel, can_turn, takes_every_direction
from windstudy.search.problem import Problem
from windstudy.search.scorer import Scorer, Stopped, scoring_seconds, wake_seconds
from windstudy.search.spaces.lattice import LatticeSpace
from windstudy.spec.lattice import Lattice

if TYPE_CHECKING:
    from windstudy.farm.lattice_surrogate import LatticeSurrogate

SLOW = 0.012  # seconds in the wake engine for one lattice, from which the surrogate ranks
CONFIRMING = 20.0  # seconds of a restart's full scores of finalists, at an effort of 1
FINALISTS = 6, 60  # the fewest and the most
TOLERANCE = 2e-4  # of the score: the scatter of the surrogate's errors among finalists
_FEWEST_DIRECTIONS = 180  # of a table of winds, for the surrogate's whole degrees to stand for it
_FEWEST_ERRORS = 4
_ROOMY = 0.22  # of `wake_seconds`: at a lattice's usual spacing, few wakes reach each turbine
Fitness = tuple[float, float]  # minus the violation, then the score: more is better


@dataclass(frozen=True)
class Pace:
    """Rough seconds for one lattice, from the problem's size alone."""

    full: float  # with its wakes solved by the engine
    ranking: float
    is_quick: bool  # the surrogate ranks
    is_capped: bool  # no lattice comes cheaper for having been met, so time limits the search

    def finalists(self, effort: float) -> int:
        return int(np.clip(CONFIRMING * effort / self.full, *FINALISTS))


def turns(problem: Problem) -> bool:
    """Whether one table serves each shape. A lattice that is given outright has only one."""
    appraiser, design = problem.appraiser, cast(Lattice, problem.study.design)
    holds = can_turn(appraiser.energy) and takes_every_direction(appraiser.scenarios)
    return holds and not design.is_fixed


def table_seconds(problem: Problem, count: int, symmetric: bool) -> float:
    """Of a `TurningModel`'s table. Half of it is enough for a lattice that is `symmetric`."""
    bearings = 360 if symmetric else 720
    share = bearings / len(problem.appraiser.energy.flow.directions)
    return _ROOMY * wake_seconds(problem, count) * share


def pace_of(problem: Problem) -> Pace:
    design, appraiser = cast(Lattice, problem.study.design), problem.appraiser
    count = LatticeSpace(problem.study, design, problem.ground).usual_count
    rest = scoring_seconds(problem, count) - wake_seconds(problem, count)
    rest += 2e-4 * (1 + 3 * (design.clip == "best"))
    if not appraiser.energy.uniform_wind and Turbulence.is_set(problem.study):
        rest += 6e-4 * count  # each turbine has its own rose
    wakes = _ROOMY * wake_seconds(problem, count)
    solving = table_seconds(problem, count, not design.clip) if turns(problem) else wakes
    directions = len(appraiser.energy.flow.directions)
    smooth = takes_every_direction(appraiser.scenarios) or directions >= _FEWEST_DIRECTIONS
    if solving < SLOW or not smooth:
        return Pace(rest + solving, rest + solving, False, not turns(problem))
    cheap = len(problem.study.wakes) * (6e-4 + 2e-8 * count**2)
    # A record's σ is found on the exact model, whichever model ranks.
    sigmas = {criterion.sigma for criterion in problem.study.criterion} - {None, "yearly"}
    return Pace(rest + solving, rest + cheap + wakes * len(sigmas), True, True)


@contextmanager
def rotating(scorer: Scorer, model: type[EnergyModel] = TurningModel) -> Iterator[Scorer]:
    """A scorer on `model` where that holds, whose finalists reach the exact one, even on Ctrl-C.

    So a search cannot pick, from all that it met, the layout that the study's own directions
    happen to flatter.
    """
    if not turns(scorer.problem):
        yield scorer
        return
    rotated = scorer.on_model(scorer.problem.appraiser.with_energy(model))
    try:
        yield rotated
    finally:
        scorer.adopt(rotated)


class Ranking:
    """Scores lattices for `task`. `full` counts the evaluations, and alone keeps candidates."""

    def __init__(self, task: Scorer, full: Scorer, quick: bool = True) -> None:
        from windstudy.farm.lone_energy import LoneEnergyMap

        problem = task.problem
        self.task, self.full, self.pace = task, full, pace_of(problem)
        corners = np.reshape(problem.ground.bounds, (2, 2)) if problem.ground.boundary else None
        self.site = LoneEnergyMap(problem.appraiser.energy, corners, task.tick)
        self.cheap: Scorer | None = None
        self._measurer: Scorer | None = None
        self._confirmed: dict[bytes, Fitness] = {}
        if quick and self.pace.is_quick:
            from windstudy.farm.lattice_surrogate import LatticeSurrogate

            self.cheap = full.on_model(full.problem.appraiser.with_energy(LatticeSurrogate))
            self._surrogate.heartbeat, self._surrogate.site = task.tick, self.site

    @property
    def scorer(self) -> Scorer:
        """The one that ranks."""
        return self.cheap or self.full

    @property
    def seconds(self) -> float:
        return self.pace.ranking if self.cheap else self.pace.full

    @property
    def _surrogate(self) -> "LatticeSurrogate":
        return cast("LatticeSurrogate", self.scorer.problem.appraiser.energy)

    def graded(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        """As `Scorer.graded`."""
        found = self.scorer.graded(layouts, self.pace.ranking if self.cheap else None)
        self.full.evaluations += len(layouts) if self.cheap else 0
        self.task.estimate = self.scorer.best_score
        return found

    def measured(self, layouts: Sequence[Layout]) -> tuple[Floats, Floats]:
        """As `graded`, for layouts outside the design space, which must not become candidates."""
        appraiser = self.scorer.problem.appraiser
        if self._measurer is None or self._measurer.problem.appraiser is not appraiser:
            self._measurer = self.full.on_model(appraiser)
        self.full.evaluations += len(layouts)
        return self._measurer.graded(layouts, self.seconds)

    def confirmed(self, layout: Layout) -> Fitness:
        """With the engine's wakes."""
        if (key := layout.key()) not in self._confirmed:
            (score,), (excess,) = self.full.graded([layout])
            self._confirmed[key] = -float(excess), float(score)
        return self._confirmed[key]

    def learn(self, layouts: Sequence[Layout]) -> None:
        """Fit the surrogate to these. Its earlier scores no longer compare with its later ones."""
        self._surrogate.learn(layouts)

    def settle(self, ranked: Iterable[tuple[Fitness, Layout]], most: int) -> bool:
        """Confirm the surrogate's best, in order, until its errors leave the rest no chance.

        Returns whether those errors are alike enough for its ranking to be trusted.
        """
        errors: list[float] = []
        top, last = -math.inf, math.inf
        for (_, own), layout in ranked:
            if math.isclose(own, last, rel_tol=1e-9):  # the same lattice, moved
                continue
            if len(errors) >= most or (
                len(errors) >= _FEWEST_ERRORS and own + np.mean(errors) + 3 * np.std(errors) < top
            ):
                break
            excess, score = self.confirmed(layout)
            last, top = own, top if excess else max(top, score)
            errors += [score - own] if math.isfinite(score - own) else []
        return not errors or bool(np.std(errors) <= TOLERANCE * abs(top))

    def give_way(self) -> None:
        """From now on the engine ranks."""
        self.confirm_candidates()
        self.cheap = None

    def confirm_candidates(self) -> None:
        """Those that the surrogate would keep for other criteria, scenarios and types."""
        layouts = self.cheap.found().candidates if self.cheap else ()
        most = max(self.pace.finalists(self.task.effort) // 4, len(self.task.problem.fleet.names))
        for layout in layouts[:: max(math.ceil(len(layouts) / most), 1)]:
            self.confirmed(layout)


@contextmanager
def ranking(scorer: Scorer) -> Iterator[Ranking]:
    with rotating(scorer) as full:
        own = Ranking(scorer, full)
        try:
            yield own
            own.confirm_candidates()
        except Stopped:
            if own.cheap and own.cheap.best and full.best is None:
                full.scores([own.cheap.best])  # it is kept before this too is stopped
            raise
