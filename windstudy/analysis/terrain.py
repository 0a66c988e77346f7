"""The wind and the ground across the site, sampled for maps."""

from collections.abc import Callable
from functools import partial
from pathlib import PureWindowsPath

import numpy as np

from windstudy.arrays import Floats
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout
from windstudy.results.inputs import Surface, Terrain
from windstudy.spec.mix import Mix
from windstudy.wind.flow import mean_speed
from windstudy.wind.resource import GriddedResource, VaryingResource, mean_speeds, resource_of

_MAP_CELLS = 72  # along the longer side of a stored copy of the wind or the ground
_MAP_MARGIN = 0.25  # of the site's width
_ANY_HEIGHT = 100.0  # m, where the wind is the same at every hub


def terrain_of(appraiser: Appraiser, hub_heights: set[float]) -> Terrain | None:
    study, resource, levels = appraiser.study, resource_of(appraiser.study), None
    if not isinstance(study.design, Mix) and (grid := appraiser.costing.ground.elevation):
        levels = _sampled(lambda x, y: grid.at(np.column_stack([x, y])), grid.outline, appraiser, 1)
    if not isinstance(resource, VaryingResource):
        heights = tuple(study.loaded.profile.heights) if study.loaded.profile else ()
        return Terrain(heights=heights, levels=levels) if heights or levels else None
    field, given = study.loaded.wind_field or study.loaded.map_field, study.wind.map
    hubs = sorted(hub_heights)
    height = hubs[len(hubs) // 2] if hubs else resource.height
    speeds = partial(_mean_speeds, appraiser, resource, height or _ANY_HEIGHT)
    on_site = speeds(*resource.site_points.T)
    return Terrain(
        source=PureWindowsPath(given.file).name if given else field and field.name,
        kind="map" if given else "grid" if resource.is_grid else "points",
        heights=tuple(field.heights) if field and field.is_grid else (),
        height=height if resource.height else None,
        speeds=_sampled(speeds, resource.known_points, appraiser, 2) if resource.is_grid else None,
        speed_range=(float(np.nanmin(on_site)), float(np.nanmax(on_site))),
        levels=levels,
    )


def at_turbines(appraiser: Appraiser, layout: Layout) -> tuple[Floats, Floats]:
    """Each one's expected mean speed and its ground level, or NaN where the site has but one."""
    resource, ground = appraiser.energy.resource, appraiser.costing.ground
    speeds = levels = np.full(len(layout), np.nan)
    if isinstance(resource, VaryingResource):
        speeds = _mean_speeds(appraiser, resource, layout.hub_heights, layout.x, layout.y)
    if ground.elevation:
        levels = ground.levels(layout.x, layout.y)
    return speeds, levels


def _mean_speeds(
    appraiser: Appraiser, resource: VaryingResource, height: Floats | float, x: Floats, y: Floats
) -> Floats:
    """The expected mean speed at each point, and NaN where it is not known."""
    heights, weights = np.full(len(x), height), appraiser.probabilities
    climates = [scenario.climate for scenario in appraiser.scenarios]
    if isinstance(resource, GriddedResource):
        scaling = weights @ [resource.scaling(climate) for climate in climates]
        speeds = mean_speeds(resource.climates(x, y, heights)) * scaling
    else:
        _, total = resource.sector_moments(climates, weights, resource.sectors)
        mean = weights @ [mean_speed(climate) for climate in climates]
        speeds = resource.sector_factors(x, y, heights) @ total * mean / max(total.sum(), 1e-9)
    return np.where(speeds > 0, speeds, np.nan)


def _sampled(
    at: Callable[[Floats, Floats], Floats], known: Floats, appraiser: Appraiser, digits: int
) -> Surface | None:
    """Over the site and a margin, as far as the values reach."""
    low, high = known.min(axis=0), known.max(axis=0)
    if len(site := appraiser.costing.ground.landmarks):
        margin = max(_MAP_MARGIN * np.ptp(site, axis=0).max(), 5 * appraiser.study.largest_rotor)
        low = np.maximum(low, site.min(axis=0) - margin)
        high = np.minimum(high, site.max(axis=0) + margin)
    if (high <= low).any():
        return None
    counts = np.ceil((high - low) / (high - low).max() * _MAP_CELLS).astype(int) + 1
    x, y = (np.linspace(*ends) for ends in zip(low + 1e-3, high - 1e-3, counts, strict=True))
    values = at(*(each.ravel() for each in np.meshgrid(x, y))).reshape(len(y), len(x))
    return surface_of(x, y, values, digits) if np.isfinite(values).any() else None


def surface_of(x: Floats, y: Floats, values: Floats, digits: int) -> Surface:
    rows = (" ".join(f"{value:g}" for value in row) for row in (values.round(digits) + 0).tolist())
    return Surface(west=x[0], south=y[0], east=x[-1], north=y[-1], rows=tuple(rows))
