"""The study's turbine types, at the site's air density and in its wind profile."""

from collections.abc import Iterable

import numpy as np

from windstudy.arrays import Floats
from windstudy.farm.curves import curve_of
from windstudy.farm.layout import listed_layout
from windstudy.spec.design import Fixed
from windstudy.spec.study import Study
from windstudy.wind.climate import Climate
from windstudy.wind.scenarios import reference_height
from windstudy.wind.shear import shear_factor

_MOST_REMEMBERED = 1000


class Fleet:
    """Arrays run over types, in m and kW. A variant is a type at one of its hub heights."""

    def __init__(self, study: Study, more_hubs: Iterable[tuple[int, float]] = ()) -> None:
        self._site, self._measured_at = study.site, reference_height(study)
        self._factors: dict[bytes, Floats] = {}
        self.air_density = study.air_density
        self.names = [str(turbine.name) for turbine in study.turbines]
        self.curves = [curve_of(turbine, self.air_density) for turbine in study.turbines]
        self.diameters = np.array([turbine.diameter or 0.0 for turbine in study.turbines])
        self.ratings = np.array([turbine.rating for turbine in study.turbines])
        self.heights = [turbine.hub_height or (0.0,) for turbine in study.turbines]
        variants = [(index, h) for index, heights in enumerate(self.heights) for h in heights]
        self.variant_types = np.array([index for index, _ in variants], dtype=np.int64)
        self.variant_heights = np.array([height for _, height in variants])
        # Every type and height that will be evaluated. A given position may have its own height.
        self.hubs = {*variants, *more_hubs}
        for design in (study.design, *(reference.design for reference in study.references)):
            if isinstance(design, Fixed):
                given = listed_layout(study, design)
                self.hubs.update(zip(given.types.tolist(), given.hub_heights.tolist(), strict=True))

    def speed_factor(self, hub_height: float) -> float:
        """A hub's free speed over the speed at the reference height."""
        return shear_factor(self._site, self._measured_at, hub_height)

    def speed_factors(self, hub_heights: Floats) -> Floats:
        """Remembered, because a search meets the same heights again and again."""
        key = hub_heights.tobytes()
        if key not in self._factors:
            if len(self._factors) > _MOST_REMEMBERED:
                self._factors.clear()
            self._factors[key] = np.array(list(map(self.speed_factor, hub_heights.tolist())))
        return self._factors[key]

    def mean_power(self, type_index: int, hub_height: float, climate: Climate) -> float:
        """Of one turbine clear of wakes, in kW."""
        curve, factor = self.curves[type_index], self.speed_factor(hub_height)
        speeds, probabilities = climate.speed_rule(curve.breaks / factor)
        return float(curve.power(speeds * factor) @ probabilities)
