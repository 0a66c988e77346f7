"""Slips in a turbine's sizes and curves, which `inputs` reports among the others."""

import math
from collections.abc import Iterator

import numpy as np

from windstudy.arrays import Floats
from windstudy.errors import Key
from windstudy.readers.turbines.machine import BETZ_LIMIT, wind_power
from windstudy.spec.base import given_keys
from windstudy.spec.study import Study
from windstudy.spec.turbines import Curve, Turbine


def turbine_slips(study: Study) -> Iterator[tuple[Key, str]]:
    """Each with the key at fault. The neighbours' turbines count too."""
    for key, part, name in given_keys(study):
        given = getattr(part, name)
        listed = enumerate(given) if name == "turbines" and part is study else [(None, given)]
        for at, turbine in listed:
            if isinstance(turbine, Turbine) and turbine.curve and turbine.rating:
                place = key if at is None else (*key, at)
                slips = (*_sizes(turbine, study.wind.height), *_curve(turbine, turbine.curve))
                yield from (((*place, own), f"'{turbine.name}' {text}") for own, text in slips)


def _sizes(turbine: Turbine, wind_height: float | None) -> Iterator[tuple[str, str]]:
    diameter = turbine.diameter
    if not diameter or turbine.rating < 100:  # small turbines come in all proportions
        return
    specific = 1000 * turbine.rating / (math.pi * diameter**2 / 4)
    if not 110 < specific < 800:
        slip = "Is that its radius?" if specific > 110 else "Is that in feet?"
        yield (
            "diameter",
            f"has {turbine.rating:,g} kW on a rotor of {diameter:g} m, or {specific:,.0f} W/m², "
            f"where 200 to 600 is usual. {slip}",
        )
        return
    for height in turbine.hub_height or ():
        if height > max(2.2 * diameter, 170):
            slip = "Is that in feet, or above sea level? Write feet like 262 ft."
            yield "hub_height", f"has its hub at {height:g} m, on a rotor of {diameter:g} m. {slip}"
        # A low hub is meant if the wind is given at that very height.
        elif height - diameter / 2 < min(8, diameter / 10) and height != wind_height:
            gap = f"{height - diameter / 2:g} m"
            yield "hub_height", f"clears the ground by only {gap}. Check `hub_height`."
    curve = turbine.curve
    if curve and curve.speed and curve.power:
        speed = np.maximum(curve.speed, 5)  # rounding is coarse near cut-in
        efficiency = curve.power / wind_power(speed, diameter, curve.air_density)
        if efficiency.max() > 1.05 * BETZ_LIMIT:
            yield (
                "curve",
                f"takes {efficiency.max():.0%} of the wind's power at "
                f"{curve.speed[efficiency.argmax()]:g} m/s, and no rotor can take over 59%. "
                "Check that row of its curve, and `diameter`.",
            )


def _curve(turbine: Turbine, curve: Curve) -> Iterator[tuple[str, str]]:
    top, rating = curve.top, turbine.rating
    # Makers' tables overshoot the nameplate by up to 2.5 %.
    if top > 1.03 * rating:
        yield (
            "rated_power",
            f"reaches {top:,g} kW, or {top / rating:.1%} of its rated power. Is the curve the "
            "rotor's, before the generator's losses? Otherwise correct `rated_power`.",
        )
    elif top < 0.9 * rating:
        yield "rated_power", f"reaches only {top:,g} of its {rating:,g} kW. Is its curve cut short?"
    thrust = curve.thrust if isinstance(curve.thrust, tuple | float) else 0
    if 0 < (most := float(np.max(thrust))) < 0.5 or (most > 1 and isinstance(thrust, float)):
        slip = "It is near 0.8 below rated speed. Is this the power coefficient, or a force?"
        yield "curve", f"has a thrust coefficient of at most {most:g}. {slip}"
    if not (curve.speed and curve.power):
        return
    speed, power = np.array(curve.speed), np.array(curve.power)
    last, rated = speed[power > 0][-1], speed[np.argmax(power >= 0.95 * top)]
    if rated > 20 or (last > 40 and rated > 16):
        slip = "Are its curve's speeds in km/h, mph or knots?"
        yield "curve", f"nears full power only at {rated:g} m/s, and runs to {last:g}. {slip}"
    elif last < 17 and rating >= 100:
        yield "curve", f"stops at {last:g} m/s, where its curve ends. Go on to its cut-out speed."
    elif last > 45:
        yield "curve", f"runs up to {last:g} m/s, where few pass 30. Is its last speed mistyped?"
    if isinstance(thrust, tuple) and (row := _thrust_dip(np.array(thrust))) is not None:
        yield (
            "curve",
            f"has a thrust coefficient of {thrust[row]:g} at {speed[row]:g} m/s, between "
            f"{thrust[row - 1]:g} and {thrust[row + 1]:g}. Is one of these mistyped?",
        )
    if (
        len(power) > 3
        and power[-2] > 0.95 * top
        and 0.05 < power[-1] / power[-2] < 0.15
        and speed[-1] - speed[-2] >= 0.5
    ):
        yield "curve", f"ends on {power[-1]:,g} kW, after {power[-2]:,g}. Is a digit lost?"
    if (row := _dip(power) or _lone_row(power)) is not None:
        yield (
            "curve",
            f"has {power[row]:,g} kW at {speed[row]:g} m/s, between {power[row - 1]:,g} and "
            f"{power[row + 1]:,g}. Is one of these mistyped?",
        )


def _dip(power: Floats) -> int | None:
    """The row that lies furthest below both some earlier and some later one, if it is far."""
    around = np.minimum(np.maximum.accumulate(power), np.maximum.accumulate(power[::-1])[::-1])
    # A stall-regulated rotor loses a little, and gains it again, above its rated speed.
    stalled = np.maximum.accumulate(power) > 0.9 * power.max()
    allowed = np.where(stalled, 0.12, 0.01) * power.max()
    excess = around - power - allowed
    return int(excess.argmax()) if excess.max() > 0 else None


def _lone_row(power: Floats) -> int | None:
    """A row well above or below two neighbours that agree, as they do at rated power."""
    before, row, after = power[:-2], power[1:-1], power[2:]
    level = (before > 0) & (np.abs(after - before) <= 0.01 * before)
    odd = np.flatnonzero(level & ((row > 1.1 * before) | (row < 0.96 * before)))
    return int(odd[0]) + 1 if odd.size else None


def _thrust_dip(thrust: Floats) -> int | None:
    depth = np.minimum(thrust[:-2], thrust[2:]) - thrust[1:-1]
    return int(depth.argmax()) + 1 if depth.size and depth.max() > 0.15 else None
