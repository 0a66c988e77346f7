"""Is the wind of every scenario complete?"""

import math
from collections import Counter
from collections.abc import Iterator

from windstudy.errors import Key, Mistake
from windstudy.spec.base import Mistakes, Refusal
from windstudy.spec.rose import sector_frequencies
from windstudy.spec.scenario import STUDY_WIDE, ListedScenario
from windstudy.spec.study import Study
from windstudy.spec.wind import SOURCES, Wind

_ADD_SHEAR = "add `site.roughness` or `site.shear_exponent`"


def probabilities(study: Study) -> Mistakes:
    given = [scenario.probability for scenario in study.listed]
    for index, probability in enumerate(given):
        if probability is None:
            yield Mistake("`probability` is missing", "add it, such as 25%", ("scenarios", index))
    total = math.fsum(probability or 0 for probability in given)
    if None not in given and abs(total - 1) > 0.001 + 1e-12:
        message = f"the probabilities sum to {100 * total:.6g}%"
        yield Mistake(message, "make them sum to 100%", ("scenarios",))


def scenario_keys(study: Study) -> Mistakes:
    seen: Counter[str | None] = Counter()
    for index, scenario in enumerate(study.scenarios):
        seen[scenario.name] += 1
        if seen[scenario.name] == 2:
            message = f"two scenarios are named '{scenario.name}'"
            yield Mistake(message, "give each its own name", ("scenarios", index, "name"))
        for part, keys in STUDY_WIDE.items():
            own = getattr(scenario, part)
            for key in sorted(own.model_fields_set.intersection(keys)) if own else ():
                yield Mistake(
                    f"`{key}` cannot differ between scenarios",
                    f"set it in the study's own `{part}`",
                    ("scenarios", index, part, key),
                )


def _winds(study: Study, *keys: str) -> Iterator[tuple[Wind, Key]]:
    """Each scenario's wind, with the place to blame for `keys`: its own, if it gives any."""
    for index, scenario in enumerate(study.listed):
        own = scenario.wind is not None and scenario.wind.model_fields_set.intersection(keys)
        yield study.wind_in(scenario), ("scenarios", index, "wind") if own else ("wind",)


def sources(study: Study) -> Mistakes:
    for wind, place in _winds(study, *SOURCES):
        given = wind.sources
        if not given:
            yield Mistake("the wind has no speeds", f"give one of {', '.join(SOURCES)}", place)
        elif len(given) > 1:
            message = f"speeds are given by both `{given[0]}` and `{given[1]}`"
            yield Mistake(message, "keep one of them", (*place, given[1]))
        elif (study.wind.record and not wind.record) or (
            study.loaded.wind_field and wind.file != study.wind.file
        ):
            source = "record" if study.wind.record else "resource grid"
            yield Mistake(
                f"a scenario cannot replace the {source}",
                "scale it with `speed_factor` instead",
                (*place, given[0]),
            )
        for key in ("scale", "shape") if wind.weibull else ():
            if not getattr(wind.weibull, key):
                yield Mistake(f"`{key}` is missing", f"add `{key}`", (*place, "weibull"))


def roses(study: Study) -> Mistakes:
    for wind, place in _winds(study, "rose", "sectors", "weibull"):
        if wind.rose is not None and (wind.table or wind.record or wind.file):
            message = f"`{wind.sources[0]}` gives its own directions"
            yield Mistake(message, "remove the rose", (*place, "rose"))
            continue
        try:
            sectors = len(sector_frequencies(wind.rose, wind.sectors)) if wind.rose else 1
        except Refusal as refusal:
            yield Mistake(refusal.message, refusal.fix, (*place, "rose"))
            continue
        for key in ("scale", "shape") if wind.weibull else ():
            count = len(getattr(wind.weibull, key))
            if count not in (1, sectors):
                rose = f"a rose of {sectors} sectors" if wind.rose else "no rose"
                yield Mistake(
                    f"{count} values for {rose}",
                    "give one value, or one for each sector of `rose`",
                    (*place, "weibull", key),
                )


def shear(study: Study) -> Mistakes:
    site = study.site
    hubs = {height for turbine in study.turbines for height in turbine.hub_height or ()}
    for design in (study.design, *(reference.design for reference in study.references)):
        hubs |= {p.hub_height for p in getattr(design, "turbines", ()) if p.hub_height}
    for index, neighbour in enumerate(study.neighbours):
        if index not in study.loaded.neighbour_winds:
            hubs |= set(neighbour.hub_heights) - {0.0}
    field = study.loaded.wind_field or study.loaded.profile
    if field and (len(field.heights) > 1 or not field.is_grid):
        return  # it has heights of its own, against which each given turbine is checked
    if len({wind.height is None for wind, _ in _winds(study)}) > 1:
        yield Mistake(
            "only some scenarios say at what height their wind is given",
            "give `height` in the study's own `wind`",
            ("wind", "height"),
        )
    measured = sorted({wind.height for wind, _ in _winds(study) if wind.height})
    if len(measured) > 1 and site.roughness is None and site.shear_exponent is None:
        message = f"the wind is given at both {measured[0]:g} and {measured[1]:g} m"
        yield Mistake(message, _ADD_SHEAR, ("scenarios",))
        return
    for wind, place in _winds(study, "height"):
        if wind.height is None or site.shear_exponent is not None:
            continue
        others = sorted(hubs - {wind.height})
        if site.roughness is None and others:
            yield Mistake(
                f"the wind is given at {wind.height:g} m, and a hub is at {others[0]:g} m",
                _ADD_SHEAR,
                (*place, "height"),
            )
        elif site.roughness is not None and min([wind.height, *hubs]) < 2 * site.roughness:
            yield Mistake(
                "the roughness length is not well below the heights of the wind and the hubs",
                "give it in metres: about 0.0002 at sea, 0.03 on farmland, 1 in forest",
                ("site", "roughness"),
            )


def across_the_site(study: Study) -> Mistakes:
    """What a wind that varies from place to place needs, and what it cannot serve."""
    wind, loaded = study.wind, study.loaded
    if wind.map and loaded.wind_field:
        message = f"{loaded.wind_field.name} already gives the wind at each place"
        yield Mistake(message, "remove `map` and `position`", ("wind", "map"))
        return
    if wind.map and wind.position is None:
        fix = "add `position: [x, y]`: the place for which the study's wind holds"
        yield Mistake("the map needs a point to start from", fix, ("wind", "map"))
    if wind.position and not wind.map:
        fix = "add `map`, or remove it"
        yield Mistake("`position` has no effect without a map", fix, ("wind", "position"))
    field = loaded.wind_field or loaded.map_field
    key = ("wind", "map") if wind.map else ("wind", "file")
    if study.design and (field or wind.map) and not study.has_positions:
        fix = "give one climate for the site, or a design with positions"
        yield Mistake("a mix has no positions, and this wind varies across the site", fix, key)
    elif study.needs_search and field and not field.is_grid:
        message = f"{field.name} gives the wind only at its own points, so it cannot serve a search"
        yield Mistake(message, "use a .wrg that covers the site, or a `fixed` design", key)
    elif study.needs_search and (field or wind.map) and not study.site.boundary:
        fix = "add `site.boundary`, to keep the search where the wind is known"
        yield Mistake("the wind varies across the site, which has no boundary", fix, key)
    if loaded.wind_field:
        yield from _on_a_resource_grid(study, loaded.wind_field.name)


def _on_a_resource_grid(study: Study, name: str) -> Mistakes:
    parts: list[tuple[Key, Study | ListedScenario]] = [((), study)]
    parts += [(("scenarios", index), one) for index, one in enumerate(study.scenarios)]
    for key, part in parts:
        if part.economics and part.economics.export_limit:
            yield Mistake(
                f"in {name} each turbine has a climate of its own, which does not say how often "
                "the whole farm is above an export limit",
                "give one climate as the wind, with its place in `wind.position`, and name this "
                "file in `wind.map` instead",
                (*key, "economics", "export_limit"),
            )
        if key and part.wind and part.wind.height not in (None, study.wind.height):
            message = f"a scenario cannot change the height of {name}"
            yield Mistake(message, "scale it with `speed_factor` instead", (*key, "wind", "height"))
