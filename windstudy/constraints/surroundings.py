"""The inputs of noise, flicker and turbulence: dwellings, neighbours, the sun and the wind.

The searches' forms and the final assessment both start from these, and share nothing else.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.economics.appraisal import Appraiser
from windstudy.farm.layout import Layout, joined
from windstudy.spec.checks.constraints import missing_inputs
from windstudy.spec.constraints import Flicker, Noise, Turbulence
from windstudy.spec.study import Study
from windstudy.spec.turbine_classes import CLASS_INTENSITY, normal_sigma
from windstudy.wind.flow import sector_shares
from windstudy.wind.scenarios import scenarios
from windstudy.wind.sun import Sun, sun_over
from windstudy.wind.turbulence import representative_sigma

EAR_HEIGHT, WINDOW_HEIGHT = 4.0, 2.0  # m above the ground
# By octave band, from 63 Hz to 8 kHz: the German LAI spectrum, in dB from the total, and the air's
# absorption in dB/km at 10 °C and 70 % humidity.
SPECTRUM = np.array([-20.3, -11.9, -7.7, -5.5, -6.0, -8.0, -12.0, -20.0])
ABSORPTION = np.array([0.1217, 0.4110, 1.0434, 1.9279, 3.6577, 9.6639, 32.770, 116.88])
WAKE_REACH = 10 + 1e-9  # diameters, and a little for rounding
WAKE_HALF_WIDTH = 10.8  # degrees


@dataclass(frozen=True, eq=False)
class RoseBySpeed:
    """p(θ|V). Each share is spread evenly over `width` degrees round its grid bearing."""

    bearings: Floats
    width: float
    shares: Floats  # [bearing, speed], summing to 1 at each speed


def spacing_direction(study: Study) -> float:
    """From true north: the study's own, or the middle of the sector with the most frequent wind."""
    given = getattr(getattr(study.design, "min_spacing", None), "direction", None)
    if given is not None:
        return float(given)
    cases = scenarios(study)
    own = max(case.climate.sectors for case in cases)
    sectors = own if 1 < own <= 36 else 12
    if all(case.climate.directions is not None for case in cases):
        sectors = 720  # the wind keeps to some directions, and one of them is the commonest
    shares = sum(case.probability * sector_shares(case.climate, sectors) for case in cases)
    return int(np.argmax(np.round(shares, 9))) * 360 / sectors


class Surroundings:
    """Arrays by type run over the study's types, and then each neighbour that may be built."""

    def __init__(self, appraiser: Appraiser) -> None:
        self.study, self._energy = appraiser.study, appraiser.energy
        self.ground = appraiser.costing.ground
        fleet, wanted = appraiser.fleet, self.study.constraints
        self.noise = wanted.noise or Noise()
        self.flicker = wanted.flicker or Flicker.model_construct()
        self.turbulence = wanted.turbulence or Turbulence()
        farms = [farm for farm in self._energy.neighbours if farm.probability > 0]
        self.turbines = [*self.study.turbines, *(farm.turbine for farm in farms)]
        self.curves = [*fleet.curves, *(farm.curve for farm in farms)]
        self.diameters = np.append(fleet.diameters, [farm.diameter for farm in farms])
        types: Ints = np.repeat(len(fleet.names) + np.arange(len(farms)), [len(f.x) for f in farms])
        x, y, heights = (
            np.concatenate([np.empty(0), *(getattr(farm, key) for farm in farms)])
            for key in ("x", "y", "hub_heights")
        )
        self.neighbours = Layout(x, y, types, heights)
        self.dwellings = self.study.site.dwellings
        self.x, self.y = np.array([d.point for d in self.dwellings]).reshape(-1, 2).T.copy()
        self.levels = self.ground.levels(self.x, self.y)

    def has_inputs(self, key: str) -> bool:
        return not any(missing_inputs(self.study, key))

    def with_neighbours(self, layout: Layout) -> Layout:
        return joined([layout, self.neighbours])[0]

    @cached_property
    def sound_powers(self) -> Floats:
        """dB(A) by [type, band]. A turbine that gives none is silent."""
        given = (-np.inf if t.sound_power is None else t.sound_power for t in self.turbines)
        return np.array([each if isinstance(each, tuple) else each + SPECTRUM for each in given])

    @cached_property
    def noise_limits(self) -> Floats:
        """dB(A) by dwelling; infinite where there is none."""
        limits = (
            self.noise.limit if d.noise_limit is None else d.noise_limit for d in self.dwellings
        )
        return np.array([np.inf if limit is None else limit for limit in limits])

    @property
    def sun(self) -> Sun:
        crs, location = self.study.loaded.crs, self.study.site.location
        if location and not crs:
            return sun_over(location.latitude, location.longitude)
        from windstudy.readers.projections import to_degrees

        middle = np.array([[np.median(self.x), np.median(self.y)]])
        longitude, latitude = to_degrees(middle, str(crs))[0].tolist()
        return sun_over(latitude, longitude)

    def speeds(self, type_index: int) -> Floats:
        """Those at which turbulence is checked: whole ones, from 0.6 of rated to cut-out."""
        curve = self.curves[type_index]
        first = math.ceil(0.6 * curve.rated_speed - 1e-9)
        return np.arange(first, max(math.floor(curve.cut_out + 1e-9), first) + 1, dtype=float)

    def ambient_sigma(self, speeds: Floats, hub_height: float) -> Floats:
        speed_up = self._energy.resource.shear(hub_height)
        return np.asarray(representative_sigma(self.study, speeds, speed_up))

    def class_sigma(self, speeds: Floats, type_index: int) -> Floats:
        intensity = CLASS_INTENSITY[str(self.turbines[type_index].turbulence_class)]
        return normal_sigma(intensity, speeds)

    def rose_at(self, x: float, y: float, hub_height: float, speeds: Floats) -> RoseBySpeed:
        """Over all scenarios. At a speed that the wind never takes, it is that of all speeds."""
        cells, probabilities = self._energy.wind_at(x, y, hub_height)
        density = probabilities
        if cells.shape[1] > 1:
            # Each direction's speeds are a multiple of the same cells.
            factors, middles = cells[:, -1:] / cells[:, -1].max(), cells[cells[:, -1].argmax()]
            factors = np.maximum(factors, 1e-9)
            place = np.interp(speeds / factors, middles, np.arange(len(middles)))
            below = np.minimum(place.astype(np.int64), len(middles) - 2)
            by_cell = probabilities / np.gradient(middles) / factors
            low, high = (np.take_along_axis(by_cell, below + k, axis=1) for k in (0, 1))
            density = low + (place - below) * (high - low)
        shares = density.clip(min=0) + 1e-12 * (probabilities.sum(axis=1, keepdims=True) + 1e-12)
        resource = self._energy.resource
        spread = all(scenario.climate.directions is None for scenario in self._energy.scenarios)
        return RoseBySpeed(
            (resource.directions + resource.north) % 360,
            360 / len(resource.directions) if spread else 1e-6,
            np.broadcast_to(shares / shares.sum(axis=0), (len(shares), len(speeds))),
        )
