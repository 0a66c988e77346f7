"""The wakes of a farm, kept up to date while one turbine at a time leaves or joins it.

Each turbine holds, for each direction, the sum of the deficits that reach it and what that sum
costs it. A newcomer changes those only in the few directions that line it up with a neighbour.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from windstudy.arrays import Floats, Ints, Singles
from windstudy.compiled import inline
from windstudy.farm.simd.lanes import (
    WIDTH,
    Lanes,
    absolute,
    maximum,
    minimum,
    spread,
    sqrt,
    total,
    where,
)
from windstudy.farm.simd.memory import load, store

PROFILE_TERMS = 8  # of the polynomial that gives a deficit across a wake
_PROFILE_SIZE = PROFILE_TERMS + 2
LOSS_TERMS = 5  # of the polynomial that gives a loss from a deficit
_LOSS_SIZE = (LOSS_TERMS + 1) * WIDTH
# The leading bits of a float32 are its logarithm, so those of a squared distance are its bin.
BIN_SHIFT = 16
BAND_SHIFT = 5  # a band is 32 bins
BEARINGS = 256
_NEAR_BLOCKS = 4
_ZERO = np.float32(0)
# Changes to a farm. They are no Python ints, as numba compiles a function anew for each of those.
LEAVES, STAYS_OUT, JOINS = np.array([-1, 0, 1], np.int64)


class Wakes(NamedTuple):
    """A wake model, sampled. Directions come in blocks, the second half opposite the first."""

    east: Singles  # [direction] of the unit vector along which the wind blows
    north: Singles
    directions: int
    first_bin: int
    bins: int
    kinds: Ints  # [variant]: variants of one kind share their profiles
    kind_count: int
    profiles: Singles  # [source kind, target kind, bin, (flat width, 1 / flank width, terms)]
    spans: NDArray[np.uint8]  # [band, bearing, (first block, blocks)] in which a pair can interact
    squared: bool  # deficits add as squares
    # The deficit up to which the losses are fitted. Beyond it a polynomial turns to a gain, and
    # the sum of the deficits down a close row of turbines has no bound.
    deepest: float


class Field(NamedTuple):
    """The first `count` turbines of a farm, and room to work."""

    x: Floats
    y: Floats
    variants: Ints
    sums: Singles  # [turbine, direction]
    lost: Singles  # [turbine, direction]
    own: Singles  # [direction]: the newcomer's sums, each filed under the opposite direction
    dx: Singles  # [turbine]: m from the newcomer
    dy: Singles
    squares: Singles  # of those distances
    square_bits: NDArray[np.int32]  # a view of `squares`
    bins: NDArray[np.int32]
    sights: NDArray[np.int32]  # [turbine]: index into `spans`
    pairs: NDArray[np.int32]  # turbine * 256 + block, for each block to visit
    changed: Singles  # [pair, lane]: the sums that the newcomer would leave there
    places: NDArray[np.int32]  # [pair, (index into `sums`, row of the losses)]


def empty_field(wakes: Wakes, room: int) -> Field:
    directions = wakes.directions
    cells, squares = room * directions, np.zeros(room, np.float32)
    return Field(
        x=np.zeros(room),
        y=np.zeros(room),
        variants=np.zeros(room, np.int64),
        sums=np.zeros(cells, np.float32),
        lost=np.zeros(cells, np.float32),
        own=np.zeros(directions, np.float32),
        dx=np.zeros(room, np.float32),
        dy=np.zeros(room, np.float32),
        squares=squares,
        square_bits=squares.view(np.int32),
        bins=np.zeros(room, np.int32),
        sights=np.zeros(room, np.int32),
        pairs=np.zeros(cells // WIDTH + _NEAR_BLOCKS, np.int32),
        changed=np.zeros(cells, np.float32),
        places=np.zeros(2 * cells // WIDTH, np.int32),
    )


def bearing_limits() -> Floats:
    """In radians from north: where each of the field's bearings begins, and the last one ends."""
    turn = np.arange(BEARINGS + 1) * 4 / BEARINGS
    slope = np.where(turn <= 2, 1 - turn, turn - 3)
    return np.unwrap(np.arctan2(np.where(turn <= 2, 1, -1) * (1 - abs(slope)), slope))


def typical_blocks(wakes: Wakes, distance: float) -> float:
    """In how many blocks of directions two turbines meet, this far apart."""
    at = (int(np.float32(distance**2).view(np.int32)) >> BIN_SHIFT) - wakes.first_bin
    band = min(max(at, 0), wakes.bins - 1) >> BAND_SHIFT
    return float(wakes.spans.reshape(-1, BEARINGS, 2)[band, :, 1].mean())


@inline
def _list_pairs(wakes: Wakes, field: Field, count: int, x: float, y: float) -> int:
    """List the blocks of directions in which a turbine at (x, y) meets each of the others."""
    for j in range(count):
        dx, dy = np.float32(field.x[j] - x), np.float32(field.y[j] - y)
        field.dx[j], field.dy[j], field.squares[j] = dx, dy, dx * dx + dy * dy
    for j in range(count):
        dx, dy = field.dx[j], field.dy[j]
        distance = (field.square_bits[j] >> BIN_SHIFT) - wakes.first_bin
        distance = 0 if distance < 0 else distance if distance < wakes.bins else wakes.bins - 1
        # Not an angle, but it grows with the bearing, which is all that a look-up needs.
        slope = dy / (abs(dx) + abs(dy) + np.float32(1e-3))
        turn = np.float32(1) - slope if dx >= 0 else np.float32(3) + slope
        bearing = int(turn * np.float32(BEARINGS / 4)) & (BEARINGS - 1)
        field.bins[j] = distance
        field.sights[j] = 2 * ((distance >> BAND_SHIFT) * BEARINGS + bearing)
    listed = np.int64(0)
    for j in range(count):
        sight = field.sights[j]
        first, blocks = j * 256 + np.int64(wakes.spans[sight]), np.int64(wakes.spans[sight + 1])
        for k in range(_NEAR_BLOCKS):  # written whether needed or not: a branch would cost more
            field.pairs[listed + k] = first + k
        if blocks > _NEAR_BLOCKS:
            for k in range(_NEAR_BLOCKS, blocks):
                field.pairs[listed + k] = first + k
        listed += blocks
    return int(listed)


@inline
def _term_pair(profile: Singles, at: int, flank: Lanes) -> Lanes:
    return profile[at] * flank + profile[at + 1]


@inline
def _deficit(wakes: Wakes, row: int, along: Lanes, across: Lanes) -> Lanes:
    """What one wake adds to a turbine's sums. Terms go in pairs, which run side by side."""
    profile, at = wakes.profiles, row * _PROFILE_SIZE
    flat, steepness = profile[at], profile[at + 1]
    flank = maximum(across - flat, 0.0) * steepness
    square = flank * flank
    high = _term_pair(profile, at + 2, flank) * square + _term_pair(profile, at + 4, flank)
    low = _term_pair(profile, at + 6, flank) * square + _term_pair(profile, at + 8, flank)
    deficit = where(along > 0.0, where(1.0 - flank > 0.0, high * (square * square) + low, 0.0), 0.0)
    return deficit * deficit if wakes.squared else deficit


@inline
def _cast(
    wakes: Wakes, field: Field, count: int, x: float, y: float, variant: int, sign: float
) -> int:
    """Find a newcomer's own sums, and the others' new ones. Returns how many blocks change."""
    directions = wakes.directions
    blocks, kind = directions // WIDTH, wakes.kinds[variant]
    for lane in range(0, directions, WIDTH):
        store(field.own, lane, spread(_ZERO))
    pairs = _list_pairs(wakes, field, count, x, y)
    for pair in range(pairs):
        j, block = field.pairs[pair] >> 8, field.pairs[pair] & 255
        block -= blocks if block >= blocks else 0
        lane, other = block * WIDTH, field.variants[j]
        dx, dy = field.dx[j], field.dy[j]
        east, north = load(wakes.east, lane), load(wakes.north, lane)
        along, across = dx * east + dy * north, absolute(dx * north - dy * east)
        if wakes.kind_count == 1:
            cast = felt = _deficit(wakes, field.bins[j], along, across)
        else:
            other_kind = wakes.kinds[other]
            row = (kind * wakes.kind_count + other_kind) * wakes.bins + field.bins[j]
            cast = felt = _deficit(wakes, row, along, across)
            if other_kind != kind:
                row = (other_kind * wakes.kind_count + kind) * wakes.bins + field.bins[j]
                felt = _deficit(wakes, row, along, across)
        store(field.own, lane, load(field.own, lane) + felt)
        at = j * directions + lane
        store(field.changed, pair * WIDTH, maximum(load(field.sums, at) + sign * cast, 0.0))
        field.places[2 * pair], field.places[2 * pair + 1] = at, other * blocks + block
    return pairs


@inline
def _loss(wakes: Wakes, losses: Singles, row: int, sums: Lanes) -> Lanes:
    """`losses` is [variant, block, (deficit that costs nothing, terms), lane]."""
    at = row * _LOSS_SIZE
    deficit = maximum((sqrt(sums) if wakes.squared else sums) - load(losses, at), 0.0)
    deficit = minimum(deficit, wakes.deepest)
    square = deficit * deficit
    high = load(losses, at + WIDTH) * deficit + load(losses, at + 2 * WIDTH)
    middle = load(losses, at + 3 * WIDTH) * deficit + load(losses, at + 4 * WIDTH)
    return (high * square + middle) * square + load(losses, at + 5 * WIDTH) * deficit


@inline
def wake_loss(
    wakes: Wakes,
    losses: Singles,
    field: Field,
    count: int,
    x: float,
    y: float,
    variant: int,
    change: int,
) -> float:
    """All that is lost to wakes, by a turbine and by the first `count` others, for its being there.

    With `STAYS_OUT` nothing changes. It `JOINS` as turbine `count`. If it `LEAVES`, its wakes are
    taken off the others, and the loss returned is theirs alone.
    """
    blocks, loss = wakes.directions // WIDTH, spread(_ZERO)
    for pair in range(_cast(wakes, field, count, x, y, variant, -1.0 if change < 0 else 1.0)):
        at, sums = field.places[2 * pair], load(field.changed, pair * WIDTH)
        lost = _loss(wakes, losses, field.places[2 * pair + 1], sums)
        loss = loss + (lost - load(field.lost, at))
        if change != 0:
            store(field.sums, at, sums)
            store(field.lost, at, lost)
    if change < 0:
        return -total(loss)
    for block in range(blocks):
        opposite = block + blocks // 2 if block < blocks // 2 else block - blocks // 2
        sums = maximum(load(field.own, opposite * WIDTH), 0.0)
        lost = _loss(wakes, losses, variant * blocks + block, sums)
        loss = loss + lost
        if change > 0:
            store(field.sums, (count * blocks + block) * WIDTH, sums)
            store(field.lost, (count * blocks + block) * WIDTH, lost)
    if change > 0:
        field.x[count], field.y[count], field.variants[count] = x, y, variant
    return total(loss)
