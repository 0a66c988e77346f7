"""A map of what a lone turbine makes, for searches that ask about very many points."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import distance_transform_edt

from windstudy.arrays import Floats
from windstudy.farm.energy import EnergyModel
from windstudy.farm.gross import Hub
from windstudy.farm.probes import RASTER_SIDE

_MOST_NODES, _MOST_VALUES = 160**2, 4_000_000
_PARTS = 12  # of a map of the neighbours' wakes, which are slow to solve; a heartbeat follows each


class LoneEnergyMap:
    """`EnergyModel.lone_energy`, interpolated. It covers the `corners` given, [2, (x, y)], and is
    made again, wider, whenever a point lies outside it."""

    def __init__(
        self,
        model: EnergyModel,
        corners: Floats | None = None,
        heartbeat: Callable[[], None] = lambda: None,
    ) -> None:
        self._model, self._heartbeat = model, heartbeat
        self._corners = np.zeros((0, 2)) if corners is None else corners
        self.is_flat = model.uniform_wind and not model.has_neighbours
        self._maps: dict[Hub, tuple[Floats, Floats]] = {}  # corners; MWh by [east, north, scenario]

    def usual(self, hub: Hub) -> Floats:
        """Net MWh by scenario, in the scenarios' own climates and with no neighbours."""
        return np.asarray(self._model.variant_gross(*hub) * self._model.efficiency[hub[0]])

    def at(self, x: Floats, y: Floats, hub: Hub) -> Floats:
        """Net MWh by [point, scenario]."""
        if self.is_flat:
            return np.broadcast_to(self.usual(hub), (len(x), len(self._model.scenarios)))
        points = np.column_stack([x, y])
        (low, high), values = self._covering(points, hub)
        nodes = (points - low) / (high - low) * (len(values) - 1)
        i, j = first = nodes.T.astype(np.int64).clip(max=len(values) - 2)
        east, north = (nodes.T - first)[..., None]
        south_side = values[i, j] * (1 - east) + values[i + 1, j] * east
        north_side = values[i, j + 1] * (1 - east) + values[i + 1, j + 1] * east
        return np.asarray(south_side + (north_side - south_side) * north)

    def _covering(self, points: Floats, hub: Hub) -> tuple[Floats, Floats]:
        corners = self._maps[hub][0] if hub in self._maps else self._corners
        if hub in self._maps and ((corners[0] <= points) & (points <= corners[1])).all():
            return self._maps[hub]
        points = np.vstack([points, corners])
        margin = (0.2 if hub in self._maps else 0.01) * np.ptp(points, axis=0).max() + 1
        corners = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
        side = int(min(_MOST_NODES, _MOST_VALUES / len(self._model.scenarios)) ** 0.5)
        side, parts = (RASTER_SIDE, _PARTS) if self._model.uniform_wind else (side, 1)
        east, north = np.linspace(corners[0], corners[1], side).T
        x, y = np.repeat(east, side), np.tile(north, side)
        values: Floats = np.empty((len(x), len(self._model.scenarios)))
        for part in (slice(start, None, parts) for start in range(parts)):
            values[part] = self._model.lone_energy(x[part], y[part], *hub)
            self._heartbeat()
        values = values.reshape(side, side, -1)
        # Where the wind is not known no turbine stands, and the zeros must not reach those that do.
        known = distance_transform_edt(~values.any(axis=2), return_indices=True)[1]
        self._maps[hub] = corners, values[known[0], known[1]]
        return self._maps[hub]
