"""Layouts that miss a constraint, or that a practitioner would question.

A given layout draws the same sentences before a run and after it, and they are printed once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from windstudy.constraints import constraints_of
from windstudy.constraints.base import Cap, Limit
from windstudy.constraints.clearances import (
    CLEAR,
    INSIDE,
    ground_limits,
    room_for_rotors,
    spacing_limits,
)
from windstudy.constraints.siting import Boundary
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.search.candidates import given_layout
from windstudy.spec.checks.constraints import missing_inputs
from windstudy.spec.constraints import USUAL_FLICKER
from windstudy.spec.neighbours import neighbour_names
from windstudy.spec.study import Study
from windstudy.wording import listed

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

    from windstudy.arrays import Bools, Floats
    from windstudy.farm.site import Ground
    from windstudy.farm.zones import Zone
    from windstudy.results.design import Design
    from windstudy.results.offshore import Network
    from windstudy.results.permit import Check
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem

CLOSE = 2.5  # rotor diameters between towers
ON_A_ROAD = 10.0  # m from its centre line: half a road, and a foundation's radius
_ROUNDING = 1e-3  # m
_MOST_NAMED = 5


def before_search(study: Study) -> Iterator[str]:
    if not study.has_positions:
        return
    from windstudy.farm.site import Ground

    ground = Ground(study)
    yield from _unused_inputs(study)
    for zone in (zone for zone in ground.zones if zone.repaired):
        yield (
            f"{f'The polygon {zone.name}' if zone.name else 'A polygon'} crosses or doubles "
            "back on itself, and was repaired to the ground that it encloses. Check it on the map."
        )
    if study.needs_search:
        return
    layout = given_layout(study, study.design)
    limits = [*ground_limits(study, ground, layout), *spacing_limits(study, layout)]
    if study.constraints.named or study.neighbours:
        sited = (c for c in constraints_of(Appraiser(study)) if not isinstance(c, Cap))
        limits = [limit for c in sited for limit in c.checks(layout, None)]  # type: ignore[arg-type]
    for limit in (limit for limit in limits if not limit.met):
        yield _broken(limit, study.currency) + _misplaced(limit, ground, layout)
    yield from (text for _, text in _questioned(study, ground, layout, "the layout"))


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    from windstudy.analysis.designs import layout_of

    study = problem.study
    first: dict[str, str] = {}
    if not study.has_positions:
        return
    where = "the layout" if len(results.chosen) == 1 else "a chosen layout"
    for design in results.chosen:
        # Only a given layout can miss one, and its place on the site was questioned beforehand.
        missed = (c for c in design.checks if not c.met and c.key != Boundary.key)
        yield from (_broken(check, study.currency) for check in missed)
        names = tuple(turbine.name for turbine in design.turbines or ())
        layout = replace(layout_of(problem.fleet, design), names=names)
        found = [*_effects(study, design, where), *_near_neighbours(problem, layout, where)]
        if study.needs_search:
            found += _questioned(study, problem.ground, layout, where)
        if design.network:
            found += _network_warnings(study, problem.ground, design.network)
        first = dict(found) | first  # one sentence of each kind is enough
    yield from first.values()


def _unused_inputs(study: Study) -> Iterator[str]:
    """Half of a figure's inputs suggests that the user expects it."""
    site, turbines = study.site, study.turbines
    begun = {
        "noise": bool(site.dwellings) and any(t.sound_power is not None for t in turbines),
        "flicker": bool(site.location),
        "turbulence": any(turbine.turbulence_class for turbine in turbines),
    }
    begun["noise"] |= any(dwelling.noise_limit is not None for dwelling in site.dwellings)
    for key in (key for key, is_begun in begun.items() if is_begun):
        for what, fix in list(missing_inputs(study, key))[:1]:
            yield f"No {key} is reported without {what}: {fix}."
    noise = study.constraints.noise
    unlimited = [str(d.name) for d in site.dwellings if d.noise_limit is None]
    if noise and noise.limit is None and unlimited:
        yield f"Noise is not limited at {_few_names(unlimited)}. Give `constraints.noise.limit`."
    farms = zip(neighbour_names(study.neighbours), study.neighbours, strict=True)
    silent = [name for name, farm in farms if farm.turbine.sound_power is None]
    if silent and not any(missing_inputs(study, "noise")):
        yield (
            f"The noise at dwellings leaves out {_few_names(silent)}, as its turbine has no "
            "`sound_power`."
        )
    if site.location and study.loaded.crs:
        yield "`site.location` is not used: the coordinate system says where the site is."


def _broken(check: Check | Limit, currency: str) -> str:
    bound = check.least if check.least is not None and check.actual < check.least else check.most
    miss = abs(check.actual - (bound or 0))
    unit = {"money": f" {currency}", "count": ""}.get(check.unit, f" {check.unit}")
    amount = f"{miss:,.0f}" if miss >= 100 else f"{miss:.3g}"
    name = check.name[:1].lower() + check.name[1:]
    return f"The layout misses one of the study's limits by {amount}{unit}: {name}."


def _few_names(names: Iterable[str]) -> str:
    return listed(dict.fromkeys(names), _MOST_NAMED)


def _turbines(layout: Layout, which: Bools) -> str:
    names = layout.names or [None] * len(layout)
    chosen = [names[at] or str(at + 1) for at in np.flatnonzero(which)]
    return f"turbine{'s' * (len(chosen) > 1)} {_few_names(chosen)}"


def _misplaced(limit: Limit, ground: Ground, layout: Layout) -> str:
    """Which turbines miss a limit of the boundary or the exclusions."""
    places = {
        INSIDE: ("Outside it", ground.boundary_margin),
        CLEAR: ("In one", ground.exclusion_margin),
    }
    if limit.name not in places:
        return ""
    place, margin = places[limit.name]
    wrong = margin(layout.x, layout.y) < -_ROUNDING
    return f" {place}, or within its setback: {_turbines(layout, wrong)}."


def _questioned(
    study: Study, ground: Ground, layout: Layout, where: str
) -> Iterator[tuple[str, str]]:
    """What is allowed but unusual, as (kind, sentence). Each kind is printed once."""
    x, y = layout.x, layout.y
    rotors = np.array([turbine.diameter or 0.0 for turbine in study.turbines])[layout.types]
    metres = np.hypot(x[:, None] - x, y[:, None] - y)
    np.fill_diagonal(metres, np.inf)
    if close := _too_close(layout, metres, np.maximum.outer(rotors, rotors)):
        advice = "A turbine maker may refuse that: see `min_spacing` and `constraints.turbulence`."
        yield "close", f"Towers in {where} stand {close}. {advice}"
    rooms = zip(("the boundary", "an exclusion"), room_for_rotors(ground, x, y), strict=True)
    for edge, room in rooms if study.constraints.oversail else ():
        if (over := (room < rotors / 2 - _ROUNDING) & (room > -_ROUNDING)).any():
            text = (
                f"Rotors in {where} reach over {edge}, by up to "
                f"{(rotors / 2 - room)[over].max():.3g} m ({_turbines(layout, over)}). "
                "`oversail: false` under `constraints` forbids that."
            )
            yield edge, text
    if (on_road := ground.road_distance(x, y) < ON_A_ROAD).any():
        text = (
            f"Towers in {where} stand on an existing road ({_turbines(layout, on_road)}). List "
            "the road under `exclusions` too, with a `setback`."
        )
        yield "on a road", text
    prices = (study.economics_in(scenario) for scenario in study.listed)
    if ground.exclusions and any(each and each.road_price for each in prices):
        from windstudy.economics.detours import detours_for, shortest_roads

        roads = shortest_roads(ground, detours_for(study, ground, "roads"), x, y)
        for kind, text in _through_exclusions(study, ground, roads, "roads"):
            yield kind, f"New roads in {where} {text}"


def _too_close(layout: Layout, metres: Floats, rotors: Floats) -> str:
    """Both are by [the layout's turbine, another]."""
    apart = ((metres + _ROUNDING) / rotors).min(axis=1, initial=np.inf)
    if apart.min() >= CLOSE:
        return ""
    least = np.floor(100 * apart.min()) / 100
    return f"closer than {CLOSE} D, down to {least:g} D ({_turbines(layout, apart < CLOSE)})"


def _near_neighbours(problem: Problem, layout: Layout, where: str) -> Iterator[tuple[str, str]]:
    rotors = problem.fleet.diameters[layout.types, None]
    for farm in (farm for farm in problem.appraiser.energy.neighbours if farm.probability > 0):
        metres = np.hypot(layout.x[:, None] - farm.x, layout.y[:, None] - farm.y)
        if close := _too_close(layout, metres, np.maximum(rotors, farm.diameter)):
            yield f"near {farm.name}", f"Towers in {where} and those of {farm.name} stand {close}."


def _through_exclusions(
    study: Study, ground: Ground, paths: Sequence[Floats], what: str
) -> Iterator[tuple[str, str]]:
    import shapely

    from windstudy.economics.detours import GRAZE, footprint

    lines = shapely.MultiLineString(
        [path for path in paths if len(path) > 1 and np.ptp(path, 0).any()]
    )

    def crosses(zone: Zone, blocks: bool) -> bool:
        shape: BaseGeometry = footprint(zone) if blocks else zone.outline(0)
        if not lines.intersects(shape):
            return False
        if (
            what == "roads"
            and not blocks
            and shape.buffer(1).intersection(ground.roads).length > ON_A_ROAD
        ):
            # It may be the existing road itself, which new roads have to reach.
            starts = shapely.MultiPoint([path[0] for path in paths])
            if shapely.dwithin(starts, shape, 1):
                return False
        return not shape.area or lines.intersects(shape.buffer(-2 * GRAZE))

    pairs = zip(study.site.exclusions, ground.exclusions, strict=True)
    crossed = [
        (what in area.blocks, zone.name or "unnamed")
        for area, zone in pairs
        if crosses(zone, what in area.blocks)
    ]
    for blocking, advice in (
        (False, f"A way round them is not priced; `blocks: [{what}]` on an exclusion finds one."),
        (True, f"They block {what}, but there is no way round them."),
    ):
        if names := [name for blocks, name in crossed if blocks == blocking]:
            yield f"{what} {blocking}", f"cross exclusions ({_few_names(names)}). {advice}"


def _effects(study: Study, design: Design, where: str) -> Iterator[tuple[str, str]]:
    """Figures that are past a limit, where `constraints` does not name them."""
    wanted, homes, usual = study.constraints, design.dwellings, USUAL_FLICKER
    loud = [
        d.name for d in homes if d.noise and d.noise_limit is not None and d.noise > d.noise_limit
    ]
    if loud and not wanted.noise:
        text = (
            f"Noise from {where} is over the `noise_limit` at {_few_names(loud)}. It limits the "
            "layout only if `constraints` names `noise`."
        )
        yield "noise", text
    shaded = [
        d.name
        for d in homes
        if (d.flicker_hours or 0) > usual["hours"] or (d.flicker_minutes or 0) > usual["minutes"]
    ]
    if shaded and not wanted.flicker:
        text = (
            f"Shadow flicker from {where} is over a common limit, {usual['hours']:g} hours a year "
            f"or {usual['minutes']:g} minutes a day, at {_few_names(shaded)}. Allow for stopping "
            "rotors, or name `flicker` under `constraints`."
        )
        yield "flicker", text
    worst = max((turbine.turbulence_ratio or 0 for turbine in design.turbines or ()), default=0)
    if worst > 1 + 1e-9 and not wanted.turbulence:
        text = (
            f"Effective turbulence in {where} is up to {max(100 * (worst - 1), 0.1):.1f} % above "
            "the turbine's class. It limits the layout only if `constraints` names `turbulence`."
        )
        yield "turbulence", text


def _network_warnings(study: Study, ground: Ground, network: Network) -> Iterator[tuple[str, str]]:
    x, y = np.array([network.substation]).T
    if not ground.allows(x, y)[0]:
        text = (
            "A chosen design has its substation where no turbine could stand. Check that the "
            "place is permitted, or give `economics.cables.substation.position`."
        )
        yield "substation", text
    if network.crossings:
        text = (
            "A chosen design has cables that cross each other on their way round an exclusion. "
            "The crossings are not priced."
        )
        yield "crossings", text
    paths = [np.array(segment.path) for segment in network.segments]
    if export := network.export:
        paths.append(np.array([network.substation, *export.bends, export.landfall]))
    for kind, text in _through_exclusions(study, ground, paths, "cables"):
        yield kind, f"A chosen design has cables that {text}"
