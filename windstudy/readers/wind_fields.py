"""Sector Weibull climates at many places and heights, and the climate between them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windstudy.arrays import Bools, Floats, Singles
from windstudy.readers.rasters import Raster

FREQUENCY, SCALE, SHAPE = range(3)  # along the axis `part` of a climate
Shear = Callable[[Floats, Floats], Floats]  # the factor on speed from some heights to others
_LEAST_SCALE = 0.1  # m/s
_MOST_KEPT = 1000  # points, up to which `GridLayer.at` caches its last answer


@dataclass(frozen=True, eq=False)
class GridLayer:
    """Climates at the nodes of a grid, all at one height."""

    x: Floats  # rising evenly
    y: Floats
    height: float
    climates: Singles  # [y, x, part, sector]; zero at blank nodes
    ground: Raster | None = None

    @cached_property
    def filled(self) -> Bools:
        return np.asarray(self.climates[:, :, SCALE, 0] > 0)

    @property
    def points(self) -> Floats:
        """The filled nodes."""
        rows, columns = np.nonzero(self.filled)
        return np.column_stack([self.x[columns], self.y[rows]])

    def at(self, x: Floats, y: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        """Bilinear climates by [point, part, sector], and their heights: NaN off the grid.

        A layout is checked and then scored, so the last answer for a few points is kept.
        """
        if len(x) > _MOST_KEPT:
            return self._between_nodes(x, y)
        key, last = (x.tobytes(), y.tobytes()), self._last
        if (found := last.get(key)) is None:
            last.clear()
            found = last[key] = self._between_nodes(x, y)
        return found[0].copy(), found[1].copy()

    @cached_property
    def _last(self) -> dict[tuple[bytes, bytes], tuple[Floats, Floats]]:
        return {}

    def _between_nodes(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        columns, rows = len(self.x), len(self.y)
        u = (x - self.x[0]) * ((columns - 1) / (self.x[-1] - self.x[0]))
        v = (y - self.y[0]) * ((rows - 1) / (self.y[-1] - self.y[0]))
        i = np.minimum(np.maximum(u, 0), columns - 2).astype(np.int64)
        j = np.minimum(np.maximum(v, 0), rows - 2).astype(np.int64)
        u, v = u - i, v - j
        shares = np.array([(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v]).T
        corners = (j * columns + i)[:, None] + (0, 1, columns, columns + 1)
        nodes = self.climates.reshape(rows * columns, -1)[corners].astype(float)
        climates = (shares[:, None] @ nodes).reshape(len(x), *self.climates.shape[2:])
        # Off the grid some share is negative; beside a blank node some is missing.
        on_grid = (shares * self.filled.ravel()[corners]).sum(axis=1) > 1 - 1e-7
        return climates, np.where(on_grid & (shares.min(axis=1) > -1e-7), self.height, np.nan)


@dataclass(frozen=True, eq=False)
class PointLayer:
    """Climates at scattered points, such as turbines' places."""

    points: Floats  # [point, 2]
    heights: Floats
    climates: Singles  # [point, part, sector]

    def at(self, x: Floats, y: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        """The nearest point's climate and height, which is NaN if it is beyond `reach` metres."""
        closest = nearest_of(self.points, x, y)
        near = np.hypot(x - self.points[closest, 0], y - self.points[closest, 1]) <= reach
        return self.climates[closest].astype(float), np.where(near, self.heights[closest], np.nan)


@dataclass(frozen=True, eq=False)
class WindField:
    """Layers of one kind, with the same sectors. The first sector is centred on the map's north."""

    name: str  # of its files, for messages
    layers: tuple[GridLayer, ...] | tuple[PointLayer, ...]

    @property
    def is_grid(self) -> bool:
        return isinstance(self.layers[0], GridLayer)

    @property
    def sectors(self) -> int:
        return int(self.layers[0].climates.shape[-1])

    @cached_property
    def heights(self) -> list[float]:
        """All that it has, rising."""
        each = [[one.height] if isinstance(one, GridLayer) else one.heights for one in self.layers]
        return [float(height) for height in np.unique(np.concatenate(each))]

    @property
    def points(self) -> Floats:
        """The places at which it has a climate."""
        if not self.is_grid:
            return np.concatenate([layer.points for layer in self.layers])
        points = self.layers[0].points
        for layer in self.layers[1:]:
            if not _same_nodes(layer, self.layers[0]):
                points = points[np.isfinite(layer.at(points[:, 0], points[:, 1], 0)[1])]
        return points

    def at(
        self,
        x: Floats,
        y: Floats,
        heights: Floats,
        shear: Shear | None = None,
        reach: Floats | float = np.inf,
    ) -> Floats:
        """Climates by [point, part, sector], and NaN where there is none.

        Between layers each part is linear in ln z. Above and below them `shear` scales the
        nearest one's A; without it, A stays linear in ln z, or with one layer stays as it is.
        """
        if len(self.layers) == 1:
            climates, own = self.layers[0].at(x, y, reach)
        else:
            climates, own = self._between_layers(x, y, heights, reach, extend=shear is None)
        if shear is not None:
            climates[:, SCALE] *= shear(own, heights)[:, None]
        climates[np.isnan(own)] = np.nan
        return climates

    def _between_layers(
        self, x: Floats, y: Floats, heights: Floats, reach: Floats | float, extend: bool
    ) -> tuple[Floats, Floats]:
        found = [layer.at(x, y, reach) for layer in self.layers]
        climates, levels = (np.array([one[part] for one in found]) for part in (0, 1))
        if self.is_grid:  # a point needs every layer, or its wind would jump at one's edge
            levels[:, np.isnan(levels).any(axis=0)] = np.nan
        order, each = np.argsort(levels, axis=0), np.arange(len(x))  # NaN comes last
        top = np.maximum(np.isfinite(levels).sum(axis=0) - 1, 0)
        rank = np.clip((levels <= heights).sum(axis=0) - 1, 0, np.maximum(top - 1, 0))
        below, above = order[rank, each], order[np.minimum(rank + 1, top), each]
        low, high = levels[below, each], levels[above, each]
        span = np.log(high / low)
        share = np.log(heights / low) / np.where(span > 0, span, np.inf)
        start, rise = climates[below, each], climates[above, each] - climates[below, each]
        between = start + np.clip(share, 0, 1)[:, None, None] * rise
        if extend:
            scale = start[:, SCALE] + share[:, None] * rise[:, SCALE]
            between[:, SCALE] = np.maximum(scale, _LEAST_SCALE)
        return between, np.clip(heights, low, high)


def nearest_of(points: Floats, x: Floats, y: Floats) -> np.ndarray:
    """For each place, the index of the nearest of some points."""
    batch = max(1, 2_000_000 // len(points))
    nearest = np.empty(len(x), np.int64)
    for part in (slice(start, start + batch) for start in range(0, len(x), batch)):
        squares = (x[part, None] - points[:, 0]) ** 2 + (y[part, None] - points[:, 1]) ** 2
        nearest[part] = squares.argmin(axis=1)
    return nearest


def tidy(climates: Singles) -> Singles:
    """Climates by [..., part, sector], changed in place: frequencies sum to 1, a place with no
    climate is all zero, and a sector in which the wind never blows has the place's mean A and k."""
    frequency, scale, shape = (climates[..., part, :] for part in range(3))
    blank = ~(climates >= 0).all(axis=(-2, -1))
    empty = ~((scale > 0) & (shape > 0))
    blank |= (empty | (frequency == 0)).all(axis=-1)
    climates[blank] = 0
    frequency /= np.where(blank, 1, frequency.sum(axis=-1))[..., None]
    mend = empty.any(axis=-1) & ~blank
    weights = np.where(empty[mend], 0, frequency[mend])
    weights /= weights.sum(axis=-1, keepdims=True)
    for values in (scale, shape):
        mean = (values[mend] * weights).sum(axis=-1, keepdims=True)
        values[mend] = np.where(empty[mend], mean, values[mend])
    scale[mend] = np.where(empty[mend] & (frequency[mend] > 0), _LEAST_SCALE, scale[mend])  # calm
    return climates


def _same_nodes(one: GridLayer | PointLayer, other: GridLayer | PointLayer) -> bool:
    return all(np.array_equal(getattr(one, k), getattr(other, k)) for k in ("x", "y", "filled"))
