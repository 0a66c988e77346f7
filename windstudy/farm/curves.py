"""A turbine's power and thrust against wind speed, at the site's air density."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windstudy.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from windstudy.spec.turbines import Turbine

_GENERIC_THRUST = 0.8
# Tables creep up to their top over several m/s. Pitching, which lowers thrust, starts before that.
_RATED_SHARE = 0.99


@dataclass(frozen=True, eq=False)
class Curve:
    """Power and thrust, smooth between `breaks` and zero outside them. Both ends are inside."""

    breaks: Floats  # m/s
    pieces: Floats  # [piece, 4]: kW = a + b·v + c·v² + d·v³
    thrust_pieces: Floats  # [piece, 3]: Ct = a + b·v + c/v³
    top: float  # kW

    @property
    def cut_in(self) -> float:
        """The speed at which power starts."""
        return float(self.breaks[np.argmax(self.pieces.any(axis=1))])

    @property
    def rated_speed(self) -> float:
        """The first break at which power is all but at its top."""
        return float(self.breaks[np.argmax(self.power(self.breaks) >= _RATED_SHARE * self.top)])

    @property
    def cut_out(self) -> float:
        return float(self.breaks[-1])

    def power(self, speed: ArrayLike) -> Floats:
        """kW at each speed in m/s."""
        v, piece, running = self._locate(speed)
        a, b, c, d = np.moveaxis(self.pieces[piece], -1, 0)
        return np.where(running, np.clip(a + v * (b + v * (c + v * d)), 0, self.top), 0.0)

    def thrust(self, speed: ArrayLike) -> Floats:
        """The thrust coefficient at each speed, before the wake models cap it at 1."""
        v, piece, running = self._locate(speed)
        a, b, c = np.moveaxis(self.thrust_pieces[piece], -1, 0)
        return np.where(running, np.maximum(a + b * v + c / np.where(c, v, 1) ** 3, 0), 0.0)

    def _locate(self, speed: ArrayLike) -> tuple[Floats, Ints, Bools]:
        v = np.clip(np.asarray(speed, dtype=float), self.breaks[0], self.breaks[-1])
        return v, np.searchsorted(self.breaks[1:-1], v, side="right"), v == np.asarray(speed)


def tabulated(
    speed: Sequence[float], power: Sequence[float], thrust: Sequence[float] | float | str | None
) -> Curve:
    """A curve that is linear between its points, and cuts out at the last one with any power."""
    count = np.flatnonzero(np.asarray(power) > 0)[-1] + 1
    speeds, powers = np.array(speed[:count], float), np.maximum(power[:count], 0.0)
    if count == 1:  # power at one speed alone
        speeds = np.append(speeds, np.nextafter(speeds, np.inf))
    pieces = np.pad(_lines(speeds, powers), ((0, 0), (0, 2)))
    if thrust is None or isinstance(thrust, str | float | int):
        rated_speed = speeds[np.argmax(powers >= _RATED_SHARE * powers.max())]
        return _with_thrust(speeds, pieces, float(powers.max()), thrust, rated_speed)
    thrusts = np.pad(_lines(speeds, np.array(thrust[:count], float)), ((0, 0), (0, 1)))
    return _trimmed(Curve(speeds, pieces, thrusts, float(powers.max())))


def cubic(
    cut_in: float,
    rated_speed: float,
    cut_out: float,
    rated_power: float,
    thrust: float | str | None,
    *,
    iea37: bool = False,
) -> Curve:
    """Power rises as v³ − cut_in³, or for IEA Wind Task 37 as (v − cut_in)³, and is then flat."""
    if iea37:
        rise = np.array([-(cut_in**3), 3 * cut_in**2, -3 * cut_in, 1]) / (rated_speed - cut_in) ** 3
    else:
        rise = np.array([-(cut_in**3), 0, 0, 1]) / (rated_speed**3 - cut_in**3)
    breaks = np.unique(np.array([cut_in, rated_speed, cut_out], float))
    pieces = rated_power * np.array([rise, [1, 0, 0, 0]])[: len(breaks) - 1]
    return _with_thrust(breaks, pieces, float(rated_power), thrust, rated_speed)


def at_density(curve: Curve, ratio: float) -> Curve:
    """The curve in air `ratio` times as dense: a speed v acts as v·∛ratio, and cut-out stays."""
    if ratio == 1:
        return curve
    factor = ratio ** (1 / 3)
    breaks = curve.breaks / factor
    pieces = curve.pieces * factor ** np.arange(4)
    thrusts = curve.thrust_pieces * factor ** np.array([0, 1, -3])
    if factor > 1:  # the table now ends early: hold its last power, and its last thrust or law
        law = thrusts[-1, 2] > 0
        pieces = np.vstack([pieces, [curve.power(curve.cut_out), 0, 0, 0]])
        thrusts = np.vstack([thrusts, thrusts[-1] if law else [curve.thrust(curve.cut_out), 0, 0]])
    starts = breaks[breaks < curve.cut_out]
    if not len(starts):  # air so thin that the turbine never starts
        return replace(curve, pieces=0 * curve.pieces, thrust_pieces=0 * curve.thrust_pieces)
    count = len(starts)
    return Curve(np.append(starts, curve.cut_out), pieces[:count], thrusts[:count], curve.top)


def curve_of(turbine: Turbine, air_density: float) -> Curve:
    """The curve of a resolved turbine in air of the given density, in kg/m³."""
    given = turbine.curve
    if given is None:
        raise ValueError(f"turbine {turbine.name} is not resolved: it has no curve")
    if law := given.cubic or given.iea37_cubic:
        thrust = None if isinstance(given.thrust, tuple) else given.thrust
        speeds = law.cut_in, law.rated_speed, law.cut_out
        curve = cubic(*speeds, law.rated_power, thrust, iea37=given.cubic is None)
    else:
        curve = tabulated(given.speed or (), given.power or (), given.thrust)
    return at_density(curve, air_density / given.air_density)


def _lines(speeds: Floats, values: Floats) -> Floats:
    values = np.resize(values, len(speeds))
    slopes = np.diff(values) / np.diff(speeds)
    return np.column_stack([values[:-1] - slopes * speeds[:-1], slopes])


def _with_thrust(
    breaks: Floats, pieces: Floats, top: float, thrust: float | str | None, rated_speed: float
) -> Curve:
    """Add a constant or the generic thrust, from cut-in on: a parked rotor makes no wake."""
    thrusts = np.zeros((len(pieces), 3))
    if isinstance(thrust, str):
        pitched = breaks[:-1] >= rated_speed
        thrusts[~pitched, 0] = _GENERIC_THRUST
        thrusts[pitched, 2] = _GENERIC_THRUST * rated_speed**3
    else:
        thrusts[:, 0] = thrust or 0.0
    thrusts[: np.argmax(pieces.any(axis=1))] = 0
    return _trimmed(Curve(breaks, pieces, thrusts, top))


def _trimmed(curve: Curve) -> Curve:
    """Drop the leading pieces that have neither power nor thrust."""
    first = np.argmax(curve.pieces.any(axis=1) | curve.thrust_pieces.any(axis=1))
    return Curve(curve.breaks[first:], curve.pieces[first:], curve.thrust_pieces[first:], curve.top)
