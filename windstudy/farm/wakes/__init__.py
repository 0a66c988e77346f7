"""The wake models, one module each, and what a model supplies to the kernel in `flow`.

A model is a named tuple of numbers with the methods of `WakeModel`, in a module that also has
`build(settings)`. The methods split its equations by what they depend on, so that nothing is
computed more often than it must be.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from numba.extending import overload

from windstudy.compiled import INLINE_OPTIONS
from windstudy.farm.simd.lanes import Lanes, spread

FOOTPRINT_PARTS, SOURCE_PARTS = 4, 5  # the most values that `footprint` and `source` may return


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


class Rotor(NamedTuple):
    """The state of one turbine, with one free speed in each lane."""

    free: Lanes  # m/s
    speed: Lanes  # m/s, in the wakes of the turbines upwind
    thrust: Lanes  # Ct
    added_turbulence: Lanes  # the largest intensity that any of those wakes adds


class Reach(NamedTuple):
    """A wake can matter only where |across| < slope·along + source·D_source + target·D_target."""

    slope: float
    source: float
    target: float


class WakeModel(Protocol):
    """A model whose wakes add turbulence also has `added_turbulence`, with `term`'s arguments."""

    def reach(self, lowest_hub: float) -> Reach:
        """A bound on every wake in the farm."""

    def footprint(self, pairs: Pairs) -> tuple[Lanes, ...]:
        """All that depends on a pair but not on the speed. The lanes are pairs."""

    def source(self, rotor: Rotor) -> tuple[Lanes, ...]:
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


def _method(name: str, default: Callable[..., Any] | None = None) -> Callable[..., Any]:
    """A function that calls its first argument's method, as numba cannot on a named tuple."""

    def call(model: Any, *arguments: Any) -> Any:
        return getattr(type(model), name, default)(model, *arguments)  # type: ignore[misc]

    @overload(call, strict=False, jit_options=INLINE_OPTIONS)
    def compiled(model: Any, *arguments: Any) -> Any:
        return getattr(model.instance_class, name, default)

    return call


reach_of, footprint_of, source_of = _method("reach"), _method("footprint"), _method("source")
term_of, waked_of = _method("term"), _method("waked")
added_turbulence_of = _method("added_turbulence", lambda model, footprint, source: spread(0.0))
