"""Fit the annealer's tables to a wake model that is known only by sampling it."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from windstudy.arrays import Bools, Floats, Ints, Singles
from windstudy.farm.simd.lanes import WIDTH
from windstudy.search.optimizers.anneal.field import (
    BAND_SHIFT,
    BEARINGS,
    BIN_SHIFT,
    LOSS_TERMS,
    PROFILE_TERMS,
    Wakes,
)

# (source kind, target kind, metres along the wind, metres across it) -> deficits
_Sampler = Callable[[int, int, Floats, Floats], Floats]

_SAMPLES_PER_DOUBLING = 5  # of the distance
_FAINT = 0.002  # of a wake's peak: where it ends
_MOST_AXES = 500  # blocks of directions are numbered in a byte
_FLANK = (1 - np.cos(np.linspace(0, np.pi, 25))) / 2
_FLANK_FIT = np.linalg.pinv(np.vander(_FLANK, PROFILE_TERMS))
DEFICITS = np.linspace(0, 1, 41)[1:] ** 1.5 * 0.6  # at which losses are fitted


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
    middles = (np.arange(first, last + 1, dtype=np.int32) << BIN_SHIFT) + (1 << BIN_SHIFT - 1)
    distances = np.sqrt(middles.view(np.float32).astype(float))
    kind_count = int(kinds.max()) + 1
    profiles = np.array(
        [
            _profiles(partial(sample, source, target), distances)
            for source in range(kind_count)
            for target in range(kind_count)
        ]
    )
    edges = (profiles[..., 0] + 1 / profiles[..., 1]).max(axis=0)
    bands = np.arange(0, len(distances), 1 << BAND_SHIFT)
    half_angles = np.maximum.reduceat(np.arcsin(np.minimum(edges / distances, 1)), bands)
    east, north = np.nan_to_num([-np.sin(np.radians(lanes)), -np.cos(np.radians(lanes))])
    return Wakes(
        east.astype(np.float32),
        north.astype(np.float32),
        int(first),
        len(distances),
        kinds,
        kind_count,
        profiles.astype(np.float32).ravel(),
        _spans(east, north, half_angles).ravel(),
        squared,
    )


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


def _spans(east: Floats, north: Floats, half_angles: Floats) -> NDArray[np.uint8]:
    """[band, bearing, (first block, blocks)]: the run of blocks within a wake's half angle."""
    turn = np.arange(BEARINGS + 1) * 4 / BEARINGS
    slope = np.where(turn <= 2, 1 - turn, turn - 3)
    limits = np.unwrap(np.arctan2(np.where(turn <= 2, 1, -1) * (1 - abs(slope)), slope))
    middles, halves = (limits[1:] + limits[:-1]) / 2, np.diff(limits) / 2
    cosines = np.sin(middles)[:, None] * east + np.cos(middles)[:, None] * north
    cosines = np.where(east**2 + north**2 > 0, cosines, -1).reshape(BEARINGS, -1, WIDTH).max(axis=2)
    reached = cosines > np.cos(half_angles[:, None] + halves + 1e-4)[..., None]
    first = np.argmax(reached & ~np.roll(reached, 1, axis=2), axis=2)
    return np.stack([first, reached.sum(axis=2)], axis=2).astype(np.uint8)


def fit_losses(losses: Floats, harmless: Floats) -> Singles:
    """Polynomials through `losses[variant, lane, deficit]`, in the order that `field` reads them.

    The losses are those at `harmless[variant, lane] + DEFICITS`.
    """
    weights = 1 / (DEFICITS + 0.1) ** 2  # small deficits are the common ones
    powers = DEFICITS[:, None] ** np.arange(LOSS_TERMS, 0, -1)
    terms = losses * weights @ np.linalg.pinv(powers * weights[:, None]).T
    table = np.concatenate([harmless[..., None], terms], axis=2)
    blocks = table.reshape(len(table), -1, WIDTH, LOSS_TERMS + 1).swapaxes(2, 3)
    return blocks.astype(np.float32).ravel()
