"""The site: the ground that is left to build on, and the limits that leave it."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from windstudy.report import naming
from windstudy.report.blocks import Block, Cell, Column, Figure, Table
from windstudy.report.figures.map_site import buildable, shape_of
from windstudy.report.figures.maps import draw_map, map_height
from windstudy.report.sections import wakes
from windstudy.report.units import GIVEN_METRES, PERCENT, Unit
from windstudy.results.results import Results
from windstudy.spec.areas import Area
from windstudy.wording import counted, listed

_FEW_ZONES = 20
_HECTARES = Unit("ha", 1, 1e4)
_SQUARE_KILOMETRES = Unit("km²", 1, 1e6)


def blocks(results: Results) -> Iterator[Block]:
    """A bare boundary is already on the first page."""
    site = results.site
    features = site.exclusions or site.soft_ground or site.roads or len(site.boundary) > 1
    terrain = results.conditions.terrain
    around = results.conditions.neighbours or (terrain and terrain.speeds and terrain.levels)
    if site.boundary and (features or around or naming.featured(results) is None):
        note = "Turbines may stand at the centres of the grid's cells." if site.grid_x else ""
        draw = partial(draw_map, results=results, design_index=None)
        if terrain and (terrain.speeds or terrain.levels):
            note += " Shades are faded wherever no tower may stand."
        tallest = 4.6 if len(site.exclusions) > _FEW_ZONES else 3.6
        yield Figure("site", "The site", draw, min(map_height(results, []), tallest), note.strip())
    yield _limits(results)
    yield wakes.neighbour_table(results)


def _limits(results: Results) -> Table:
    study = results.study
    groups: dict[tuple[str, str, float], list[Area]] = {}
    inside = [area for area in study.site.boundary if area.setback.amount]
    for side, areas in (("Inside", inside), ("Outside", study.site.exclusions)):
        for area in areas:
            setback = area.setback.metres(study.largest_rotor)
            groups.setdefault((side, area.file or "", setback), []).append(area)
    rows: list[list[Cell]] = [
        [side, _names(areas), _shapes(areas), setback]
        for (side, _, setback), areas in groups.items()
    ]
    columns = [Column("Towers keep"), Column("Feature"), Column("Shapes")]
    columns.append(Column("Setback", GIVEN_METRES))
    return Table("site-limits", "Limits on where towers stand", columns, rows, _left(results))


def _names(areas: list[Area]) -> str:
    names = list(dict.fromkeys(area.name for area in areas if area.name))
    file = (areas[0].file or "").replace("\\", "/").rpartition("/")[2]
    return (
        f"All of {file}"
        if file and len(names) > 3 and not areas[0].select
        else listed(names, 6) or "Unnamed"
    )


def _shapes(areas: list[Area]) -> str:
    kinds = Counter("point" if a.point else "line" if a.line else "area" for a in areas)
    return listed(counted(count, kind) for kind, count in kinds.items())


def _left(results: Results) -> str:
    whole = shape_of(part for zone in results.site.boundary for part in zone.polygons).area
    if not whole:
        return ""
    left, unit = buildable(results.site).area, _HECTARES if whole < 2e7 else _SQUARE_KILOMETRES
    study = results.study
    limits = {
        "slope": study.constraints.max_slope is not None,
        "oversail": not study.constraints.oversail,
        "water depth": study.site.max_depth is not None,
    }
    others = [name for name, limited in limits.items() if limited]
    less = f" The limit{'s' * (len(others) > 1)} on {listed(others)} may leave less." * bool(others)
    return (
        f"These leave {unit.text(left)} of the {unit.text(whole)} within the boundary, or "
        f"{PERCENT.text(left / whole)}.{less}"
    )
