"""Noise and shadow flicker at dwellings, in the forms that searches use."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.constraints import assessment
from windstudy.constraints.base import Limit, Relaxation, SiteConstraint, changed
from windstudy.constraints.surroundings import ABSORPTION, EAR_HEIGHT, WINDOW_HEIGHT
from windstudy.economics.outcomes import Outcomes
from windstudy.farm.layout import Layout, all_alike, joined
from windstudy.wind.sun import DAYS, MINUTES_A_DAY

if TYPE_CHECKING:
    from windstudy.constraints.kernels import Sky

_PER_DECIBEL = np.log(10) / 10
_PAIRS_AT_ONCE = 50_000
_AZIMUTH_SLICES = 720
_MOST_SEASONS, _MOST_FIGURES = 6, 240
_SOLSTICE = 171  # the day in June


class _AtDwellings(SiteConstraint):
    def _shares(self, turbines: Layout, starts: Ints) -> Floats:
        """By [farm, receiver], for farms that begin at `starts`."""
        raise NotImplementedError

    def loads(self, x: Floats, y: Floats, type_index: int, hub_height: float) -> Floats:
        return self._shares(all_alike(x, y, type_index, hub_height), np.arange(len(x)))

    def usage(self, layout: Layout) -> Floats:
        return np.asarray(self._shares(layout, np.zeros(1, np.int64))[0])

    def excess(self, designs: Sequence[Layout], outcomes: Outcomes) -> Floats:
        return np.asarray((self._shares(*joined(designs)) - 1).clip(min=0).sum(axis=1))


class Noise(_AtDwellings):
    """A receiver is a dwelling with a limit, and a load is a share of the sound energy that the
    neighbours' turbines leave to spare there."""

    key, name = "constraints.noise", "Noise"

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        around, limits = self.around, self.around.noise_limits
        if np.isfinite(limits).any():
            levels = assessment.noise_levels(around, design, around.x, around.y)
            worst = int(np.argmax(levels - limits))
            name = f"Noise at {around.dwellings[worst].name}"
            yield Limit(name, "dB(A)", float(levels[worst]), most=float(limits[worst]))

    def loosened(self) -> Relaxation:
        site, limit = self.study.site, self.around.noise.limit
        louder = tuple(
            d if d.noise_limit is None else changed(d, "noise_limit", d.noise_limit + 1)
            for d in site.dwellings
        )
        study = changed(self.study, "site.dwellings", louder)
        common = None if limit is None else limit + 1
        return Relaxation("1 dB more", changed(study, f"{self.key}.limit", common))

    @cached_property
    def _spare(self) -> Floats:
        limits = self.around.noise_limits
        allowed = np.exp(_PER_DECIBEL * limits[np.isfinite(limits)]) * (1 - 1e-10)
        return np.maximum(allowed - self._energies(self.around.neighbours).sum(axis=0), 1e-30)

    def _shares(self, turbines: Layout, starts: Ints) -> Floats:
        return np.asarray(np.add.reduceat(self._energies(turbines), starts) / self._spare)

    def _energies(self, turbines: Layout) -> Floats:
        """10^(L/10) by [turbine, receiver]."""
        around, g = self.around, self.around.noise.ground
        limited = np.isfinite(around.noise_limits)
        x, y, z = around.x[limited], around.y[limited], around.levels[limited] + EAR_HEIGHT
        hubs = around.ground.levels(turbines.x, turbines.y) + turbines.hub_heights
        # Sound power, less all of the attenuation that is the same at every distance.
        powers = around.sound_powers[turbines.types] - 8 - 3 * g * (np.arange(8) > 0)
        near, far = (
            g * (a + b)
            for a, b in zip(
                *map(_ground_terms, (turbines.hub_heights, np.array([EAR_HEIGHT]))), strict=True
            )
        )
        found, step = np.zeros((len(turbines), len(x))), _PAIRS_AT_ONCE // (len(x) + 1) + 1
        for rows in (slice(first, first + step) for first in range(0, len(turbines), step)):
            square = (turbines.x[rows, None] - x) ** 2 + (turbines.y[rows, None] - y) ** 2 + 1e-6
            level, slant = (
                np.sqrt(square),
                np.sqrt(square + (hubs[rows, None] - z) ** 2).clip(min=1),
            )
            middle = (3 - 90 * (turbines.hub_heights[rows, None] + EAR_HEIGHT) / level).clip(min=0)
            fading = np.expm1(level / -50)
            for band, absorption in enumerate(ABSORPTION / 1000):
                decibels = powers[rows, band, None] + near[rows, band, None] * fading
                decibels += (1 - g if band else 1) * middle - absorption * slant
                if band == 1:
                    decibels += far[rows, None] * np.expm1(-2.8e-6 * square)
                found[rows] += np.exp(_PER_DECIBEL * decibels)
            found[rows] /= slant**2
        return found


def _ground_terms(heights: Floats) -> tuple[Floats, Floats]:
    """Porous ground's attenuation in dB: by [height, band] the part that builds up over 50 m, and
    by height the part at 125 Hz that builds up over 600 m."""
    offsets = heights[:, None] - [0, 5, 0, 0, 0, 0, 0, 0]
    decay = np.exp(-(offsets**2) * [0, 0.12, 0.09, 0.46, 0.9, 0, 0, 0])
    return decay * [0, 3, 8.6, 14, 5, 0, 0, 0], 5.7 * decay[:, 2]


class Flicker(_AtDwellings):
    """A dwelling has a receiver for the year's hours, and one for each season's longest day.

    Loads add up to too much where shadows overlap, or fall on different days of a season.
    """

    key, name, loads_are_exact = "constraints.flicker", "Shadow flicker", False

    def checks(self, design: Layout, outcomes: Outcomes) -> Iterator[Limit]:
        limits = self.around.flicker
        kinds = (("a year", "h", limits.hours), ("a day", "min", limits.minutes))
        found = assessment.flicker_times(self.around, design)
        for (period, unit, most), times in zip(kinds, found, strict=True):
            if most is not None:
                where = f" at {self.around.dwellings[times.argmax()].name}" if times.any() else ""
                yield Limit(f"Flicker in {period}{where}", unit, float(times.max()), most=most)

    def loosened(self) -> Relaxation:
        study, steps = self.study, []
        for key, label in (("hours", "5 h a year"), ("minutes", "5 min a day")):
            if (most := getattr(self.around.flicker, key)) is not None:
                study = changed(study, f"{self.key}.{key}", most + 5)
                steps.append(label)
        return Relaxation(f"{' and '.join(steps)} more", study)

    @cached_property
    def _reaches(self) -> Floats:
        return np.array([self.around.flicker.reach.metres(d) for d in self.fleet.diameters], float)

    @cached_property
    def _windows(self) -> Floats:
        """Of the dwellings that a shadow from the site can reach."""
        around = self.around
        within = around.ground.boundary_margin(around.x, around.y) >= -self._reaches.max() - max(
            (zone.setback + 1 for zone in around.ground.boundary), default=0
        )
        return np.column_stack([around.x, around.y, around.levels + WINDOW_HEIGHT])[within]

    @cached_property
    def _sky(self) -> "Sky":
        from windstudy.constraints.kernels import Sky

        sun = self.around.sun
        turns = (sun.azimuths / (2 * np.pi) + self.study.loaded.north / 360) % 1
        slices = (turns * _AZIMUTH_SLICES).astype(np.int64) % _AZIMUTH_SLICES
        order = np.lexsort((sun.rises, slices))
        # Days with the same declination have the same shadows, so they share a season.
        count = np.clip(_MOST_FIGURES // (len(self._windows) + 1), 1, _MOST_SEASONS)
        summer = (1 + np.cos(2 * np.pi * (np.arange(DAYS) - _SOLSTICE) / DAYS)) / 2
        return Sky(
            np.searchsorted(slices[order], np.arange(_AZIMUTH_SLICES + 1)),
            np.sin(2 * np.pi * turns[order]),
            np.cos(2 * np.pi * turns[order]),
            sun.rises[order],
            sun.minutes[order] // MINUTES_A_DAY,
            np.minimum(count * summer, count - 1).astype(np.int64),
        )

    def _shares(self, turbines: Layout, starts: Ints) -> Floats:
        from windstudy.constraints.kernels import shade

        x, y, types, limits = turbines.x, turbines.y, turbines.types, self.around.flicker
        hubs = self.around.ground.levels(x, y) + turbines.hub_heights
        rotors = np.column_stack(
            [x, y, hubs, self.fleet.diameters[types] / 2, self._reaches[types]]
        )
        minutes = shade(rotors, np.append(starts[1:], len(x)), self._windows, self._sky)
        a_year = None if limits.hours is None else 60 * limits.hours
        most = np.array([a_year, *[limits.minutes] * (minutes.shape[2] - 1)], dtype=float)
        limited = ~np.isnan(most)
        shares = minutes[..., limited] / np.maximum(most[limited] * (1 + 1e-12), 0.5)
        return np.asarray(shares.reshape(len(starts), -1))
