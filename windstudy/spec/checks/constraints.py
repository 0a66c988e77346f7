"""Does the study give what its constraints are worked out from?"""

from collections.abc import Iterator

from windstudy.errors import Mistake
from windstudy.spec.base import Mistakes
from windstudy.spec.study import Study


def missing_inputs(study: Study, key: str) -> Iterator[tuple[str, str]]:
    """What is missing for one of `constraints`, each with its fix."""
    site = study.site
    if key in ("noise", "flicker") and not site.dwellings:
        yield "dwellings", "add `dwellings: [{name: Mill, point: [x, y]}]` under `site`"
    if key == "flicker" and not (site.location or study.loaded.crs):
        fix = "add `crs`, or `location: {latitude: 52.8, longitude: 17.3}`, under `site`"
        yield "the site's place on the earth", fix
    if key == "turbulence" and study.wind.turbulence is None:
        yield "the ambient turbulence", "add `turbulence`, such as 12%, under `wind`"
    if key == "oversail" and not (site.boundary or site.exclusions):
        yield "a boundary or an exclusion", "add `boundary` under `site`"
    if key == "max_slope" and not (site.elevation or study.loaded.ground):
        yield "ground levels", "add `elevation: {file: terrain.tif}` under `site`"
    own = {"noise": ("sound_power", "105"), "turbulence": ("turbulence_class", "A")}
    for turbine in study.turbines if key in own else ():
        name, example = own[key]
        if getattr(turbine, name) is None:
            yield f"the `{name}` of '{turbine.name}'", f"add it, like `{name}: {example}`"


def inputs(study: Study) -> Mistakes:
    for key in study.constraints.named:
        place = ("constraints", key)
        if not study.has_positions:
            yield Mistake(f"`{key}` needs a design with positions", "remove it", place)
            continue
        for what, fix in missing_inputs(study, key):
            yield Mistake(f"`{key}` needs {what}", fix, place)
