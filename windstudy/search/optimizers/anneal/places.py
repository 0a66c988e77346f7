"""The wind, the neighbours and a permit's limits, read across the site into tables."""

import numpy as np
from scipy import ndimage

from windstudy.arrays import Bools, Floats, Ints, Singles
from windstudy.constraints import Constraint
from windstudy.constraints.turbulence import Turbulence
from windstudy.farm.energy import EnergyModel
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers.anneal.field import bearing_limits
from windstudy.search.optimizers.anneal.loads import RINGS, Loads, Nodes
from windstudy.search.optimizers.anneal.work import has_loads
from windstudy.search.scorer import Scorer
from windstudy.search.spaces.free import Space
from windstudy.spec.cables import cables_of

MARGIN = 2e-4  # of a limit, for rounding and interpolation
_MOST_NODES, _FEWEST_NODES = 20_000, 900
_MOST_ENTRIES = 3e6  # of a table
_ENTRIES_AT_ONCE = 50_000  # between two chances for Ctrl-C


class Places:
    def __init__(self, scorer: Scorer, space: Space, energy: EnergyModel) -> None:
        self._tick, self._space, problem = scorer.tick, space, scorer.problem
        self._energy = energy
        self._hubs = list(zip(space.types.tolist(), space.heights.tolist(), strict=True))
        self._turbulence = next((c for c in problem.constraints if isinstance(c, Turbulence)), None)
        self._limits = [
            c for c in problem.constraints if has_loads(c) and not isinstance(c, Turbulence)
        ]
        sizes = [self._read(limit, space.places[:, :1], 0).size for limit in self._limits]
        self._is_rough = np.repeat(
            [not c.loads_are_exact for c in self._limits], np.array(sizes, int)
        )
        receivers = sum(sizes)
        self._at_once = _ENTRIES_AT_ONCE // (receivers + 20)
        self.is_even = energy.uniform_wind and not energy.has_neighbours
        entries = len(self._hubs) * max(receivers, len(energy.scenarios) * (not self.is_even), 1)
        most = np.clip(_MOST_ENTRIES / entries, _FEWEST_NODES, min(_MOST_NODES, 1500 * space.most))
        varies = receivers or not self.is_even or cables_of(problem.study) is not None
        self.nodes, self.points, self._near = _nodes(space, most if varies else 0)
        self.energies = np.array([self._energies(*hub) for hub in self._hubs])
        self.loads = self._loads()
        self._usage = b"", np.zeros(0), np.zeros(0)  # the last that was asked for

    def _energies(self, type_index: int, height: float) -> Floats:
        """Net MWh of one turbine clear of the farm's own wakes, by [node, scenario]; or with one
        row, where it is the same everywhere."""
        energy, nodes = self._energy, self.nodes
        if self.is_even:
            return (energy.variant_gross(type_index, height) * energy.efficiency[type_index])[None]
        self._tick()
        found = np.zeros((len(self._near), len(energy.scenarios)))
        x, y = self.points[:, self._near]
        found[self._near] = energy.lone_energy(x, y, type_index, height)
        # A node off the wind map takes the nearest on it, lest it spoil the ground beside it.
        blank = ~found.any(axis=1).reshape(nodes.rows, nodes.columns)
        if blank.all():
            return found
        row, column = ndimage.distance_transform_edt(blank, None, False, True)
        return np.asarray(found[(row * nodes.columns + column).ravel()])

    def _read(self, limit: Constraint, points: Floats, variant: int) -> Floats:
        return np.asarray(limit.loads(points[0], points[1], *self._hubs[variant]))

    def _receivers(self) -> Singles:
        """Loads by [variant, node that is near the site, receiver]."""
        points, rows = self.points[:, self._near], []
        for variant in range(len(self._hubs)):
            for part in np.array_split(points, points.shape[1] // self._at_once + 1, axis=1):
                self._tick()
                each = [self._read(limit, part, variant) for limit in self._limits]
                rows.append(_tamed(np.hstack([np.zeros((part.shape[1], 0)), *each])))
        return np.vstack(rows).reshape(len(self._hubs), points.shape[1], rows[0].shape[1])

    def _loads(self) -> Loads:
        space, receivers = self._space, self._receivers()
        self._binding = np.flatnonzero(receivers.max(axis=(0, 1)) * space.most > 1)
        count = len(self._binding)
        lanes = WIDTH + count + -count % WIDTH if count or self._turbulence else 0
        table = np.zeros((len(self._hubs), len(self._near), lanes), np.float32)
        table[:, self._near, WIDTH : WIDTH + count] = receivers[..., self._binding]
        # A shadow ends abruptly, so between nodes it is taken at its worst.
        by_place = table.reshape(len(table), self.nodes.rows, self.nodes.columns, lanes)
        for lane in WIDTH + np.flatnonzero(
            self._is_rough[self._binding] * (not space.region.discrete)
        ):
            by_place[..., lane] = ndimage.maximum_filter(by_place[..., lane], (1, 3, 3))
        reach, radial, angular = 0.0, np.zeros(0, np.float32), np.zeros(0, np.float32)
        if self._turbulence:
            reach, (radial, angular, speeds) = self._turbulence.reach, self._pairs(self._turbulence)
            for own, variant, chosen in zip(table, space.variants.tolist(), speeds, strict=True):
                self._tick()
                x, y = self.points[:, self._near]
                base = self._turbulence.base_loads(x, y, variant)
                own[self._near, :WIDTH] = _tamed(base[:, chosen])
        limits, sums = np.full((2, lanes), 1 - MARGIN, np.float32)
        strains = np.zeros(space.most * WIDTH, np.float32)
        pairs = reach, len(self._hubs), radial.ravel(), angular.ravel()
        return Loads(lanes, table.ravel(), limits, sums, *pairs, strains)

    def _pairs(self, turbulence: Turbulence) -> tuple[Singles, Singles, list[Ints]]:
        """`Loads.radial` and `angular`, and each target's speeds. A pair's load is the product of a
        wake's damage, by distance, and of how often the wind blows that way."""
        variants, limits = self._space.variants.tolist(), bearing_limits()
        bearings = (limits[1:] + limits[:-1]) / 2
        east, north = np.sin(bearings), np.cos(bearings)
        rings = (np.arange(RINGS) + 0.5) * turbulence.reach / RINGS
        typical = 4 * self._energy.fleet.diameters.min()
        radial, angular, speeds = [], [], []
        for target in variants:
            self._tick()
            round_about = turbulence.pair_loads(typical * east, typical * north, target, target)
            chosen = np.resize(np.argsort(-round_about.mean(axis=0))[:WIDTH], WIDTH)
            shares = round_about[:, chosen] / np.maximum(round_about[:, chosen].mean(axis=0), 1e-30)
            main = int(shares.min(axis=1).argmax())
            line = rings * east[main], rings * north[main]
            each = [turbulence.pair_loads(*line, source, target)[:, chosen] for source in variants]
            radial.append(np.minimum(each / np.maximum(shares[main], 1e-30), 50.0))
            angular.append(shares)
            speeds.append(chosen)
        return np.stack(radial, axis=1).astype(np.float32), np.array(angular, np.float32), speeds

    def usage(self, placed: Floats) -> tuple[Floats, Floats]:
        """The exact loads on the receivers that can bind, and on each turbine."""
        if self._usage[0] != placed.tobytes():
            layout = self._space.layout(placed)
            each = [np.zeros(0), *(np.asarray(limit.usage(layout)) for limit in self._limits)]
            own = self._turbulence.usage(layout) if self._turbulence else np.zeros(len(layout))
            self._usage = placed.tobytes(), np.concatenate(each)[self._binding], own
        return self._usage[1:]

    def corrected(self, loads: Loads, placed: Floats, margin: float) -> tuple[Loads, Floats]:
        """Limits, and a credit for each turbine, that make the loads exact at the layout whose sums
        `loads` now holds. The tables overstate shadows that overlap, and wakes that hide others."""
        (receivers, turbines), limits = self.usage(placed), loads.limits.copy()
        own = slice(WIDTH, WIDTH + len(receivers))
        limits[own] += loads.sums[own] + 1 - margin - _tamed(receivers)
        worst = loads.strains.reshape(-1, WIDTH)[: len(turbines)].max(axis=1)
        credits = (worst + 1 - margin - _tamed(turbines)) * bool(self._turbulence)
        return loads._replace(limits=limits), credits.astype(float)


def _tamed(loads: Floats) -> Singles:
    """Far past a limit a load still rises, but by little, so that float32 can add and remove it."""
    return (np.minimum(loads, 4) + np.log(np.maximum(loads / 4, 1))).astype(np.float32)


def _nodes(space: Space, most: float) -> tuple[Nodes, Floats, Bools]:
    """About `most` nodes over the region, where they are, and which of them are near the site.
    On a grid that has no more cells, they are its cells."""
    region = space.region
    sides = np.array([region.cell_width, region.cell_height])
    first, cells = [region.west, region.south] + sides / 2, np.array([region.columns, region.rows])
    counts, steps = cells, sides
    if most == 0:
        counts, steps = np.array([1, 1]), sides * cells
    elif not region.discrete or cells.prod() > most:
        counts = np.maximum(np.round(cells * np.sqrt(most / cells.prod())), 2).astype(int)
        steps = sides * np.maximum(cells - 1, 1) / (counts - 1)
    row, column = np.divmod(np.arange(counts.prod()), counts[0])
    points = first[:, None] + steps[:, None] * [column, row]
    place = ((points.T - first) / sides + 0.5).astype(int).clip(0, cells - 1)
    depths = region.depth[place[:, 1] * region.columns + place[:, 0]]
    near = depths >= -np.hypot(*steps) - 2 * np.hypot(*sides)
    return Nodes(*first.tolist(), *steps.tolist(), *counts.tolist()), points, near
