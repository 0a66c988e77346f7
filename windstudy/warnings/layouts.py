"""Layouts that miss a constraint, or that a practitioner would question."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from windstudy.results.offshore import Network
    from windstudy.results.permit import Check
    from windstudy.results.results import Results
    from windstudy.search.problem import Problem


def after_search(problem: Problem, results: Results) -> Iterator[str]:
    for design in results.chosen:
        yield from (_broken(c, problem.study.currency) for c in design.checks if not c.met)
        if design.network:
            for warning in _network_warnings(problem, design.network):
                yield f"A chosen design {warning}"
    zones = (
        problem.ground.zones
        if results.site.boundary or results.site.exclusions or results.site.soft_ground
        else ()
    )
    for zone in zones:
        if zone.repaired:
            yield (
                f"{f'The polygon {zone.name}' if zone.name else 'A polygon'} crosses or doubles "
                "back on itself, and was repaired to the ground that it encloses. "
                "Check it on the map."
            )


def _broken(check: Check, currency: str) -> str:
    bound = check.least if check.least is not None and check.actual < check.least else check.most
    miss = abs(check.actual - (bound or 0))
    unit = {"money": f" {currency}", "count": ""}.get(check.unit, f" {check.unit}")
    amount = f"{miss:,.0f}" if miss >= 100 else f"{miss:.3g}"
    return f"The layout misses one of the study's limits by {amount}{unit}: {check.name.lower()}."


def _network_warnings(problem: Problem, network: Network) -> Iterator[str]:
    import shapely  # a mix needs no geometry

    ground = problem.ground
    x, y = np.array([network.substation]).T
    if not ground.allows(x, y)[0]:
        yield (
            "has its substation where no turbine could stand. Check that the place is permitted, "
            "or give `economics.cables.substation.position`."
        )
    paths = [segment.path for segment in network.segments]
    paths += [(network.substation, network.export.landfall)] if network.export else []
    cables = shapely.MultiLineString(paths)
    crossed = [zone for zone in ground.exclusions if zone.outline(0).intersects(cables)]
    if crossed:
        names = ", ".join(list(dict.fromkeys(zone.name or "unnamed" for zone in crossed))[:5])
        yield f"has cables that cross exclusions ({names}). A way round them is not priced."
