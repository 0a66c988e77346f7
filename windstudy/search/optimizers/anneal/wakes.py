"""The study's wake model and power curves, fitted as the annealer's tables.

A wake is sampled from the engine at one typical speed. Other speeds scale it, so that all speeds
fold into one curve of lost energy against deficit for each direction. That is exact where thrust
is constant. Elsewhere a waked turbine casts a different wake, which a `Shape` allows for.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.interpolate import PchipInterpolator

from windstudy.arrays import Bools, Floats, Ints, Singles
from windstudy.farm.energy import EnergyModel
from windstudy.farm.gross import Hub
from windstudy.farm.layout import Layout
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers.anneal.field import (
    BAND_SHIFT,
    BEARINGS,
    BIN_SHIFT,
    LOSS_TERMS,
    PROFILE_TERMS,
    Wakes,
    bearing_limits,
)
from windstudy.search.spaces.free import Space

_MOST_KINDS = 14  # every pair of them has a table
_HARMLESS_STEPS = np.linspace(0, 0.8, 401)
# (source kind, target kind, metres along the wind, metres across it) -> deficits
_Sampler = Callable[[int, int, Floats, Floats], Floats]

_SAMPLES_PER_DOUBLING = 5  # of the distance
_FAINT = 0.002  # of a wake's peak: where it ends
_MOST_AXES = 500  # blocks of directions are numbered in a byte
_FLANK = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
_FLANK_FIT = np.linalg.pinv(np.vander(_FLANK, PROFILE_TERMS))
_FITTED = np.linspace(0, 1, 41)[1:] ** 1.5  # the shares of `deepest` at which losses are fitted
_DEEPEST_ROOT, _DEEPEST_SUM = 0.6, 1.0
_DIAMETERS = 10  # the distance about which a `Shape` turns


class Shape(NamedTuple):
    """How wakes within a farm differ from those of a lone turbine. Zeros change nothing."""

    depth: float = 0.0  # the log of a factor on every deficit
    saturation: float = 0.0  # where deficits pile up, the later ones count for less
    faintness: float = 0.0  # the log of a further factor on faint deficits
    decay: float = 0.0  # a power of the distance, on a wake's depth
    width: float = 0.0  # the log of a factor on its width
    growth: float = 0.0  # a power of the distance, on that

    def felt(self, summed: Floats) -> Floats:
        """The deficits that some rising sums stand for."""
        factor = np.exp(self.depth + self.faintness / (1 + summed / 0.04))
        return np.maximum.accumulate(summed * factor * (1 + summed) ** -self.saturation)


class SampledWakes:
    def __init__(
        self, energy: EnergyModel, space: Space, stakes: Floats, tick: Callable[[], None]
    ) -> None:
        """Several wake models are blended, each by the `stakes` of its scenarios."""
        self._cases = _wake_shares(energy, stakes)
        self._energy, fleet, flow = energy, energy.fleet, energy.flow
        self._variants = list(zip(space.types.tolist(), space.heights.tolist(), strict=True))
        self._speeds = energy.resource.shears(space.heights)[:, None] * flow.speeds  # by variant
        lanes, self._lanes = lane_directions(flow.directions + energy.resource.north)
        self._lane_count = len(lanes)
        strengths = np.array([self._strengths(v) for v in range(len(self._variants))])
        typical = self._typical_speed(strengths)
        reference = strengths[:, [typical]]
        self._scales = np.divide(strengths, reference, np.ones_like(strengths), where=reference > 0)
        kinds, leaders = _kinds(space.types, fleet.diameters[space.types], space.heights)

        def sample(source: int, target: int, along: Floats, across: Floats) -> Floats:
            tick()
            pair = self._variants[leaders[source]], self._variants[leaders[target]]
            speeds = self._speeds[leaders[[source, target]], typical]
            deficits = self._deficits(along, across, *pair, speeds[0])
            return np.asarray(deficits * speeds[0] / max(speeds[1], 1e-9))

        nearest = max(space.closest, 0.5 * fleet.diameters.min())
        farthest = max(space.width, 2 * nearest)
        squared = energy.adds_in_squares(max(self._cases, key=self._cases.__getitem__))
        self.wakes = fit_wakes(sample, kinds, lanes, nearest, farthest, squared)
        self._shaped = Shape(), self.wakes
        self._typical_distance = _DIAMETERS * fleet.diameters[space.types].mean()
        self._harmless = np.array([self._harmless_deficits(v) for v in range(len(self._variants))])

    def _deficits(
        self, along: ArrayLike, across: Floats, source: Hub, target: Hub, speed: float
    ) -> Floats:
        wake = partial(self._energy.single_wake, along, across, source, target, speed)
        return np.asarray(sum(share * wake(case)[0] for case, share in self._cases.items()))

    def _strengths(self, variant: int) -> Floats:
        """By speed: the deficit summed across the wake, seven diameters behind."""
        one = self._variants[variant]
        diameter = self._energy.fleet.diameters[one[0]]
        across = np.linspace(0, 2 * diameter, 8)
        return np.array(
            [
                self._deficits(7 * diameter, across, one, one, speed).sum()
                for speed in self._speeds[variant]
            ]
        )

    def _typical_speed(self, strengths: Floats) -> int:
        """The grid's speed below which half of the wake loss falls."""
        often = self._energy.flow.weights.sum(axis=(0, 1))
        at_stake = np.zeros_like(often)
        for (type_index, _), speeds, strength in zip(
            self._variants, self._speeds, strengths, strict=True
        ):
            power = self._energy.fleet.curves[type_index].power
            at_stake += often * strength * np.abs(power(speeds) - power(0.8 * speeds))
        at_stake += 1e-9 * often * strengths.sum(axis=0)
        return int(np.searchsorted(np.cumsum(at_stake), at_stake.sum() / 2))

    def _lost_power(self, variant: int, deficits: Floats) -> Floats:
        """kW by [speed, deficit]."""
        power = self._energy.fleet.curves[self._variants[variant][0]].power
        speeds = self._speeds[variant][:, None]
        return power(speeds) - power(speeds * (1 - self._scales[variant][:, None] * deficits))

    def _harmless_deficits(self, variant: int) -> Floats:
        """By lane: the most that costs nothing, which is not zero for winds above rated speed."""
        costly = np.abs(self._lost_power(variant, _HARMLESS_STEPS[1:])) > 1e-6
        by_speed = np.where(costly.any(axis=1), _HARMLESS_STEPS[costly.argmax(axis=1)], 1.0)
        blows = self._by_lane(self._energy.flow.weights.sum(axis=0)) > 0
        return np.where(blows, by_speed, 1.0).min(axis=1)

    def _by_lane(self, by_direction: Floats) -> Floats:
        table = np.zeros((self._lane_count, by_direction.shape[1]))
        np.add.at(table, self._lanes, by_direction)
        return table

    def exact_losses(self, layout: Layout, energy_values: Floats) -> Floats:
        """What the farm model makes of a layout's losses, by lane."""
        energy = self._energy
        per_kw = energy_values * energy.efficiency[layout.types].mean(axis=0) * energy.mwh_per_kw
        return self._by_lane((per_kw @ energy.by_direction(layout)[1])[:, None])[:, 0]

    def shaped(self, shape: Shape) -> Wakes:
        if self._shaped[0][3:] != shape[3:]:
            self._shaped = shape, self._stretched(shape)
        return self._shaped[1]

    def _stretched(self, shape: Shape) -> Wakes:
        wakes = self.wakes
        distances = _distances(wakes.first_bin, wakes.bins)
        profiles = wakes.profiles.reshape(-1, wakes.bins, PROFILE_TERMS + 2).astype(float)
        far = distances / self._typical_distance
        wider = np.exp(shape.width) * far**shape.growth
        profiles[..., 0] *= wider
        profiles[..., 1] /= wider
        profiles[..., 2:] *= (far**-shape.decay / wider)[:, None]
        spans = _spans(wakes.east, wakes.north, profiles, distances)
        return wakes._replace(profiles=profiles.astype(np.float32).ravel(), spans=spans)

    def losses(self, energy_values: Floats, shape: Shape) -> Singles:
        """The annealer's table, given the value of one net MWh in each scenario."""
        energy = self._energy
        weights = {
            type_index: self._by_lane(np.tensordot(energy_values * kept, energy.flow.weights, 1))
            for type_index, kept in enumerate(energy.efficiency * energy.mwh_per_kw)
        }
        deficits = _FITTED * self.wakes.deepest
        table = np.zeros((*self._harmless.shape, len(deficits)))
        for variant, (type_index, _) in enumerate(self._variants):
            for harmless in np.unique(self._harmless[variant]):
                lanes = self._harmless[variant] == harmless
                lost = self._lost_power(variant, harmless + shape.felt(deficits))
                table[variant, lanes] = weights[type_index][lanes] @ lost
        return fit_losses(table, self._harmless, deficits)


def _wake_shares(energy: EnergyModel, stakes: Floats) -> dict[int, float]:
    """For each wake model that matters, its weightiest case and the share of all its cases."""
    weights = [float(stakes[case.rows].sum()) + 1e-12 for case in energy.cases]
    leaders: dict[object, int] = {}
    shares: dict[int, float] = {}
    for case in np.argsort(weights, kind="stable")[::-1].tolist():
        leader = leaders.setdefault(energy.cases[case].wake, case)
        shares[leader] = shares.get(leader, 0.0) + weights[case] / sum(weights)
    return {case: share for case, share in shares.items() if share > 1e-6}


def _kinds(types: Ints, diameters: Floats, heights: Floats) -> tuple[Ints, Ints]:
    """Each variant's kind, and the variant that stands for each kind: the most unlike ones."""
    traits = np.column_stack([diameters, heights, types * 1e-3])
    gaps = np.linalg.norm(traits[:, None] - traits, axis=2)
    leaders = [0]
    while len(leaders) < min(len(types), _MOST_KINDS):
        leaders.append(int(gaps[leaders].min(axis=0).argmax()))
    return gaps[leaders].argmin(axis=0).astype(np.int64), np.array(leaders)


def lane_directions(directions: Floats) -> tuple[Floats, Ints]:
    """The direction of each lane (NaN for a spare one), and the lane of each given direction."""
    micro = np.round(np.asarray(directions) * 1e6).astype(np.int64) % 360_000_000
    if len(np.unique(micro % 180_000_000)) > _MOST_AXES:
        micro = (micro + 250_000) // 500_000 * 500_000 % 360_000_000
    axes, axis = np.unique(micro % 180_000_000, return_inverse=True)
    half = np.full(-(-len(axes) // WIDTH) * WIDTH, np.nan)
    half[: len(axes)] = axes / 1e6
    return np.concatenate([half, half + 180]), axis + len(half) * (micro >= 180_000_000)


def fit_wakes(
    sample: _Sampler, kinds: Ints, lanes: Floats, nearest: float, farthest: float, squared: bool
) -> Wakes:
    """For turbines from `nearest` to `farthest` metres apart. `lanes` is in degrees."""
    first, last = np.array([nearest**2, farthest**2], np.float32).view(np.int32) >> BIN_SHIFT
    distances = _distances(first, last + 1 - first)
    kind_count = int(kinds.max()) + 1
    profiles = np.array(
        [
            _profiles(partial(sample, source, target), distances)
            for source in range(kind_count)
            for target in range(kind_count)
        ]
    )
    east, north = np.nan_to_num([-np.sin(np.radians(lanes)), -np.cos(np.radians(lanes))])
    return Wakes(
        east.astype(np.float32),
        north.astype(np.float32),
        len(lanes),
        int(first),
        len(distances),
        kinds,
        kind_count,
        profiles.astype(np.float32).ravel(),
        _spans(east, north, profiles, distances),
        squared,
        _DEEPEST_ROOT if squared else _DEEPEST_SUM,
    )


def _distances(first_bin: int, bins: int) -> Floats:
    middles = (np.arange(first_bin, first_bin + bins) << BIN_SHIFT) + (1 << BIN_SHIFT - 1)
    return np.sqrt(middles.astype(np.int32).view(np.float32).astype(float))


def _profiles(sample: Callable[[Floats, Floats], Floats], distances: Floats) -> Floats:
    """The rows of `Wakes.profiles`, measured at a few distances and interpolated between them."""
    points = int(np.log2(distances[-1] / distances[0]) * _SAMPLES_PER_DOUBLING) + 2
    radii = np.geomspace(distances[0], distances[-1] * 1.001, points)[:, None]

    def at(across: Floats) -> Floats:
        return sample(np.sqrt(np.maximum(radii**2 - across**2, 1)), across)

    flat, flank = _widths(at, radii)
    measured = np.hstack([flat, flank, at(flat + _FLANK * flank)])
    smooth = PchipInterpolator(np.log(radii[:, 0]), measured)(np.log(distances))
    return np.column_stack([smooth[:, 0], 1 / smooth[:, 1], smooth[:, 2:] @ _FLANK_FIT.T])


def _widths(at: Callable[[Floats], Floats], radii: Floats) -> tuple[Floats, Floats]:
    """At each distance, how far out a wake is flat, and how much farther until it is faint."""
    peak = at(radii * np.linspace(0, 1, 32) ** 2).max(axis=1, keepdims=True)
    edge = _last(lambda across: at(across) > _FAINT * peak, radii)
    flat = _last(lambda across: at(across) > (1 - _FAINT) * peak, edge)
    return flat, np.maximum(edge - flat, 1e-3)


def _last(holds: Callable[[Floats], Bools], limits: Floats) -> Floats:
    """For each row, the last distance from 0 to its limit at which a test holds."""
    low, gap = np.zeros_like(limits), limits
    for _ in range(4):
        gap = gap / 16
        low = low + gap * (holds(low + gap * np.arange(16)) * np.arange(16)).max(axis=1)[:, None]
    return low


def _spans(
    east: Floats | Singles, north: Floats | Singles, profiles: Floats, distances: Floats
) -> NDArray[np.uint8]:
    """[band, bearing, (first block, blocks)]: the run of blocks within a wake's half angle."""
    edges = (profiles[..., 0] + 1 / profiles[..., 1]).max(axis=0)
    bands = np.arange(0, len(distances), 1 << BAND_SHIFT)
    half_angles = np.maximum.reduceat(np.arcsin(np.minimum(edges / distances, 1)), bands)
    limits = bearing_limits()
    middles, halves = (limits[1:] + limits[:-1]) / 2, np.diff(limits) / 2
    cosines = np.sin(middles)[:, None] * east + np.cos(middles)[:, None] * north
    cosines = np.where(east**2 + north**2 > 0, cosines, -1).reshape(BEARINGS, -1, WIDTH).max(axis=2)
    reached = cosines > np.cos(half_angles[:, None] + halves + 1e-4)[..., None]
    first = np.argmax(reached & ~np.roll(reached, 1, axis=2), axis=2)
    return np.stack([first, reached.sum(axis=2)], axis=2).astype(np.uint8).ravel()


def fit_losses(losses: Floats, harmless: Floats, deficits: Floats) -> Singles:
    """Polynomials through `losses[variant, lane, deficit]`, in the order that `field` reads them.

    The losses are those at `harmless[variant, lane] + deficits`.
    """
    weights = 1 / (deficits + 0.1) ** 2  # small deficits are the common ones
    powers = deficits[:, None] ** np.arange(LOSS_TERMS, 0, -1)
    terms = losses * weights @ np.linalg.pinv(powers * weights[:, None]).T
    table = np.concatenate([harmless[..., None], terms], axis=2)
    blocks = table.reshape(len(table), -1, WIDTH, LOSS_TERMS + 1).swapaxes(2, 3)
    return blocks.astype(np.float32).ravel()
