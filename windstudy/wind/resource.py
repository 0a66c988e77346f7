"""The free wind at a place and height, by direction."""

import math

import numpy as np

from windstudy.arrays import Floats
from windstudy.spec.site import Site
from windstudy.spec.study import Study


class Resource:
    """One wind for the whole site, which varies with height alone.

    A speed factor is a hub's free speed over the speed of the scenarios' climates.
    """

    uniform = True

    def __init__(self, study: Study, directions: Floats) -> None:
        self.directions = directions
        self.north = study.loaded.north  # the grid bearing from which directions are counted
        self._site, self._height = study.site, reference_height(study)

    def shear(self, hub_height: float) -> float:
        """The part of the speed factor that is due to height."""
        return shear_factor(self._site, self._height, hub_height)

    def shears(self, hub_heights: Floats) -> Floats:
        heights = hub_heights.tolist()
        distinct = {height: self.shear(height) for height in set(heights)}
        return np.array([distinct[height] for height in heights])

    def speed_factors(self, x: Floats, y: Floats, hub_heights: Floats) -> Floats:
        """By [turbine, direction]."""
        return np.repeat(self.shears(hub_heights)[:, None], len(self.directions), axis=1)


def reference_height(study: Study) -> float | None:
    """The height to which all scenarios' speeds are brought, so that they share one power table."""
    return study.wind_in(study.listed[0]).height


def shear_factor(site: Site, measured_at: float | None, height: float) -> float:
    """The speed at `height` over that at `measured_at`. With no such height, it is the same."""
    if measured_at is None or height == measured_at:
        return 1.0
    if site.shear_exponent is not None:
        return float((height / measured_at) ** site.shear_exponent)
    if site.roughness is None:
        raise ValueError(
            f"the wind is given at {measured_at:g} m, so a hub at {height:g} m needs "
            "`site.roughness` or `site.shear_exponent`"
        )
    return math.log(height / site.roughness) / math.log(measured_at / site.roughness)
