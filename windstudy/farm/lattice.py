"""The geometry of a parallelogram of turbines."""

import math
from dataclasses import dataclass, replace

import numpy as np

from windstudy.arrays import Floats, Ints


def heading(bearing: float) -> tuple[float, float]:
    """The unit vector (east, north) of a bearing. It is exact on the four compass points, so that
    a row along the edge of a zone stays on it."""
    east, north = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    return (round(east, 0) + 0.0, round(north, 0) + 0.0) if bearing % 90 == 0 else (east, north)


@dataclass(frozen=True)
class Parallelogram:
    """Lengths are in metres and angles in degrees. Turbines are numbered row by row."""

    centre_x: float
    centre_y: float
    rows: int
    per_row: int
    row_spacing: float
    spacing: float
    orientation: float
    angle: float
    staggered: bool = False
    clipped: bool = False

    @property
    def pitch(self) -> float:
        """The true spacing in a row. Staggering shrinks it to keep the area."""
        if self.staggered and not self.clipped:
            return self.spacing * (self.per_row - 1) / (self.per_row - 0.5)
        return self.spacing

    @property
    def step(self) -> float:
        """Along the rows, any two turbines are a whole number of these apart."""
        return (self.pitch or 1.0) / (1 + self.staggered)

    @property
    def has_mirror_image(self) -> bool:
        """Whether an angle as far on the other side of 90° gives its reflection about a row."""
        return not self.clipped and (not self.staggered or self.rows % 2 == 1)

    def coordinates(self) -> tuple[Floats, Floats]:
        """Each position's distance from the centre along the rows, and from row to row."""
        row, place = np.divmod(np.arange(self.rows * self.per_row), self.per_row)
        shift = (row % 2 - 0.5) / 2 if self.staggered and self.rows > 1 else 0.0
        along = (place + shift - (self.per_row - 1) / 2) * self.pitch
        return along, (row - (self.rows - 1) / 2) * self.row_spacing

    def place(self, along: Floats, across: Floats) -> tuple[Floats, Floats]:
        """x and y, from the lattice's own coordinates."""
        row, column = heading(self.orientation), heading(self.orientation - self.angle)
        return (
            self.centre_x + along * row[0] + across * column[0],
            self.centre_y + along * row[1] + across * column[1],
        )

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The inverse of `place`."""
        row, column = heading(self.orientation), heading(self.orientation - self.angle)
        east, north = x - self.centre_x, y - self.centre_y
        skew = row[0] * column[1] - row[1] * column[0]
        along, across = east * column[1] - north * column[0], north * row[0] - east * row[1]
        return along / skew, across / skew

    def steps(self, x: Floats, y: Floats) -> tuple[Ints, Ints]:
        """Some of its turbines' places along and across the rows, counted from the lowest."""
        along, across = self.locate(x, y)
        steps = (along - along.min()) / self.step, (across - across.min()) / self.row_spacing
        return np.rint(steps[0]).astype(np.int64), np.rint(steps[1]).astype(np.int64)

    def stretched(self, east: float, north: float, factor: float) -> "Parallelogram":
        """Its shape once lengths across the unit vector (east, north) are multiplied."""
        bearings = np.radians([self.orientation, self.orientation - self.angle])
        bearings -= math.atan2(east, north)
        row, column = np.cos(bearings) + 1j * factor * np.sin(bearings)
        return replace(
            self,
            spacing=self.spacing * abs(row),
            row_spacing=self.row_spacing * abs(column),
            angle=float(np.angle(row / column, deg=True)),
        )

    def moved(self, east: float, north: float) -> "Parallelogram":
        return replace(self, centre_x=self.centre_x + east, centre_y=self.centre_y + north)

    def positions(self) -> tuple[Floats, Floats]:
        """Of every turbine, before any is clipped."""
        return self.place(*self.coordinates())

    def least_distance(self) -> float:
        """Between any two towers. In a skewed lattice it may be less than either spacing."""
        least = self.pitch if self.per_row > 1 else math.inf
        sine, cosine = heading(self.angle)
        for apart in range(1, self.rows):
            gap, slide = apart * self.row_spacing * sine, apart * self.row_spacing * cosine
            if gap >= least:
                break
            half = self.pitch / 2 if self.staggered and apart % 2 else 0.0
            # A shifted row lies behind the next by as much as it lies ahead of the last.
            for offset in (
                (slide + half, slide - half) if self.rows > apart + 1 else (slide + half,)
            ):
                places = min(round(abs(offset) / self.pitch), self.per_row - 1) if self.pitch else 0
                least = min(least, math.hypot(gap, abs(offset) - places * self.pitch))
        return least
