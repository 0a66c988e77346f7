"""What a wake model supplies to the shared kernel.

A model is a named tuple of numbers with the methods of `WakeModel`, in a module that also has
`build(settings)`. The methods split its equations by what they depend on, so that nothing is
computed more often than it must be.
"""

from dataclasses import dataclass
from functools import wraps
from typing import Any, NamedTuple, Protocol

from numba.extending import overload

from windstudy.compiled import INLINE_OPTIONS, Function
from windstudy.farm.simd.lanes import Lanes

PARTS = 4  # the most values that `footprint` or `source` may return


@dataclass(frozen=True)
class Settings:
    """The study's choices, with zero for those that it does not make."""

    expansion: float  # m of wake radius for each metre downwind
    roughness: float  # m; above zero if the expansion follows from it
    squared_overlap: bool
    turbulence: float  # the ambient intensity, as a share


class Pairs(NamedTuple):
    """One pair of turbines in each lane, in metres. The source is upwind of the target."""

    along: Lanes
    across: Lanes  # level, at right angles to the wind
    source_diameter: Lanes
    source_height: Lanes
    target_diameter: Lanes
    target_height: Lanes


class Reach(NamedTuple):
    """A wake can matter only where |across| < slope·along + source·D_source + target·D_target."""

    slope: float
    source: float
    target: float


class WakeModel(Protocol):
    def reach(self, lowest_hub: float) -> Reach:
        """A bound on every wake in the farm."""

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        """All that depends on a pair but not on the speed. The lanes are pairs."""

    def source(self, thrust: Lanes, speed: Lanes, free: Lanes) -> tuple[Lanes, ...]:
        """All that depends on the upwind turbine alone. From here on the lanes are free speeds."""

    def term(self, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
        """What one wake adds to its target's total."""

    def waked(self, free: Lanes, total: Lanes) -> Lanes:
        """The target's speed."""


class Physics(NamedTuple):
    """What `build` returns: the model, and what the engine may assume of it."""

    model: WakeModel
    adds_in_squares: bool
    # Whether a deficit, as a share of the free speed, can only shrink when thrust does.
    monotone: bool
    fixed_thrust: float | None = None  # takes the place of the curves' thrust at every speed


def _dispatched(function: Function) -> Function:
    """numba calls no methods on a named tuple, so compile the method that `function` stands for."""
    name = function.__name__.removesuffix("_of")

    @overload(function, strict=False, jit_options=INLINE_OPTIONS)
    @wraps(function)
    def method(model: Any, *arguments: Any) -> Any:
        return getattr(model.instance_class, name)

    return function


@_dispatched
def reach_of(model: WakeModel, lowest_hub: float) -> Reach:
    return model.reach(lowest_hub)


@_dispatched
def footprint_of(model: WakeModel, pairs: Pairs) -> tuple[Lanes, ...]:
    return model.footprint(pairs)


@_dispatched
def source_of(model: WakeModel, thrust: Lanes, speed: Lanes, free: Lanes) -> tuple[Lanes, ...]:
    return model.source(thrust, speed, free)


@_dispatched
def term_of(model: WakeModel, footprint: tuple[float, ...], source: tuple[Lanes, ...]) -> Lanes:
    return model.term(footprint, source)


@_dispatched
def waked_of(model: WakeModel, free: Lanes, total: Lanes) -> Lanes:
    return model.waked(free, total)
