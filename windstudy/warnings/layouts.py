"""Layouts that miss a constraint, or that a practitioner would question.

A given layout draws the same sentences before a run and after it, and they are printed once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from windstudy.constraints import constraints_of
from windstudy.constraints.base import Cap, Limit
from windstudy.constraints.clearances import ground_limits, room_for_rotors, spacing_limits
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.search.candidates import given_layout
from windstudy.spec.checks.constraints import missing_inputs
from windstudy.spec.study import Study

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
_USUAL_FLICKER = 30  # hours a year, and minutes a day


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
    yield from (_broken(limit, study.currency) for limit in limits if not limit.met)
    yield from _misplaced(ground, layout)
    yield from (text for _, text in _questioned(study, ground, layout, "the layout"))


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    from windstudy.analysis.designs import layout_of

    study, first = problem.study, {}
    if not study.has_positions:
        return
    where = "the layout" if len(results.chosen) == 1 else "a chosen layout"
    for design in results.chosen:
        yield from (_broken(check, study.currency) for check in design.checks if not check.met)
        found = [*_effects(study, design, where)]
        if study.needs_search:
            found += _questioned(study, problem.ground, layout_of(problem.fleet, design), where)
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
        yield f"Noise is not limited at {_listed(unlimited)}. Give `constraints.noise.limit`."
    silent = [farm.name for farm in study.neighbours if farm.turbine.sound_power is None]
    if silent and not any(missing_inputs(study, "noise")):
        yield (
            f"The noise at dwellings leaves out {_listed(silent)}, as its turbine has no "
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


def _listed(names: Iterable[str]) -> str:
    words = list(dict.fromkeys(names))
    if len(words) > _MOST_NAMED:
        words[_MOST_NAMED - 1 :] = [f"{len(words) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _turbines(layout: Layout, which: Bools) -> str:
    names = layout.names or [None] * len(layout)
    chosen = [names[at] or str(at + 1) for at in np.flatnonzero(which)]
    return f"turbine{'s' * (len(chosen) > 1)} {_listed(chosen)}"


def _misplaced(ground: Ground, layout: Layout) -> Iterator[str]:
    margins = {
        "Outside the boundary, or within its setback": ground.boundary_margin,
        "In an exclusion, or within its setback": ground.exclusion_margin,
    }
    for place, margin in margins.items():
        if (wrong := margin(layout.x, layout.y) < -_ROUNDING).any():
            yield f"{place}: {_turbines(layout, wrong)}."


def _questioned(
    study: Study, ground: Ground, layout: Layout, where: str
) -> Iterator[tuple[str, str]]:
    """Each with its kind."""
    x, y = layout.x, layout.y
    rotors = np.array([turbine.diameter or 0.0 for turbine in study.turbines])[layout.types]
    apart = (np.hypot(x[:, None] - x, y[:, None] - y) + _ROUNDING) / np.maximum.outer(
        rotors, rotors
    )
    np.fill_diagonal(apart, np.inf)
    if apart.min() < CLOSE:
        yield (
            "close",
            (
                f"Towers in {where} stand closer than {CLOSE} D, down to "
                f"{np.floor(100 * apart.min()) / 100:g} D "
                f"({_turbines(layout, apart.min(axis=1) < CLOSE)}). A turbine maker may refuse "
                "that: see `min_spacing` and `constraints.turbulence`."
            ),
        )
    rooms = zip(("the boundary", "an exclusion"), room_for_rotors(ground, x, y), strict=True)
    for edge, room in rooms if study.constraints.oversail else ():
        if (over := (room < rotors / 2 - _ROUNDING) & (room > -_ROUNDING)).any():
            yield (
                edge,
                (
                    f"Rotors in {where} reach over {edge}, by up to "
                    f"{(rotors / 2 - room)[over].max():.3g} m ({_turbines(layout, over)}). "
                    "`oversail: false` under `constraints` forbids that."
                ),
            )
    if (on_road := ground.road_distance(x, y) < ON_A_ROAD).any():
        yield (
            "on a road",
            (
                f"Towers in {where} stand on an existing road ({_turbines(layout, on_road)}). List "
                "the road under `exclusions` too, with a `setback`."
            ),
        )
    prices = (study.economics_in(scenario) for scenario in study.listed)
    if ground.exclusions and any(each and each.road_price for each in prices):
        from windstudy.economics.detours import detours_for, shortest_roads

        roads = shortest_roads(ground, detours_for(study, ground, "roads"), x, y)
        for kind, text in _through_exclusions(study, ground, roads, "roads"):
            yield kind, f"New roads in {where} {text}"


def _through_exclusions(
    study: Study, ground: Ground, paths: Sequence[Floats], what: str
) -> Iterator[tuple[str, str]]:
    import shapely

    from windstudy.economics.detours import GRAZE

    lines = shapely.MultiLineString(
        [path for path in paths if len(path) > 1 and np.ptp(path, 0).any()]
    )

    def crosses(zone: Zone) -> bool:
        shape: BaseGeometry = zone.outline(0)
        if not lines.intersects(shape):
            return False
        if what == "roads" and shape.buffer(1).intersection(ground.roads).length > ON_A_ROAD:
            # It may be the existing road itself, which new roads have to reach.
            starts = shapely.MultiPoint([path[0] for path in paths])
            if shapely.dwithin(starts, shape, 1):
                return False
        return not shape.area or lines.intersects(shape.buffer(-2 * GRAZE))

    pairs = zip(study.site.exclusions, ground.exclusions, strict=True)
    crossed = [
        (what in area.blocks, zone.name or "unnamed") for area, zone in pairs if crosses(zone)
    ]
    for blocking, advice in (
        (False, f"A way round them is not priced; `blocks: [{what}]` on an exclusion finds one."),
        (True, f"They block {what}, but there is no way round them."),
    ):
        if names := [name for blocks, name in crossed if blocks == blocking]:
            yield f"{what} {blocking}", f"cross exclusions ({_listed(names)}). {advice}"


def _effects(study: Study, design: Design, where: str) -> Iterator[tuple[str, str]]:
    """Figures that are past a limit, where `constraints` does not name them."""
    wanted, homes = study.constraints, design.dwellings
    loud = [
        d.name for d in homes if d.noise and d.noise_limit is not None and d.noise > d.noise_limit
    ]
    if loud and not wanted.noise:
        yield (
            "noise",
            (
                f"Noise from {where} passes the `noise_limit` at {_listed(loud)}. It limits the "
                "layout only if `constraints` names `noise`."
            ),
        )
    shaded = [
        d.name for d in homes if max(d.flicker_hours or 0, d.flicker_minutes or 0) > _USUAL_FLICKER
    ]
    if shaded and not wanted.flicker:
        yield (
            "flicker",
            (
                f"Shadow flicker from {where} passes a common limit, 30 hours a year or 30 minutes "
                f"a day, at {_listed(shaded)}. Allow for stopping rotors, or name `flicker` under "
                "`constraints`."
            ),
        )
    worst = max((turbine.turbulence_ratio or 0 for turbine in design.turbines or ()), default=0)
    if worst > 1 and not wanted.turbulence:
        yield (
            "turbulence",
            (
                f"Effective turbulence in {where} is up to {100 * (worst - 1):.2g} % above the "
                "turbine's class. It limits the layout only if `constraints` names `turbulence`."
            ),
        )


def _network_warnings(study: Study, ground: Ground, network: Network) -> Iterator[tuple[str, str]]:
    from windstudy.economics.detours import crossings

    x, y = np.array([network.substation]).T
    if not ground.allows(x, y)[0]:
        yield (
            "substation",
            (
                "A chosen design has its substation where no turbine could stand. Check that the "
                "place is permitted, or give `economics.cables.substation.position`."
            ),
        )
    paths = [np.array(segment.path) for segment in network.segments]
    if any("cables" in area.blocks for area in study.site.exclusions) and crossings(paths):
        yield (
            "crossings",
            (
                "A chosen design has cables that cross each other on their way round an exclusion. "
                "The crossings are not priced."
            ),
        )
    if export := network.export:
        paths.append(np.array([network.substation, *export.bends, export.landfall]))
    for kind, text in _through_exclusions(study, ground, paths, "cables"):
        yield kind, f"A chosen design has cables that {text}"
