"""A climate of fixed size, whatever the length of the record that it came from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from windstudy.arrays import Floats, Ints

DEGREES = 360  # bins of a rose, centred on whole degrees
CLASS_WIDTH = 0.5  # m/s: speeds this alike share a rose
_FINEST = 0.02  # m/s: closer speeds merge into their mean, which keeps their energy


@dataclass(frozen=True, eq=False)
class RecordClimate:
    """Single speeds with their probabilities, each blowing by one of a few roses.

    The probabilities may be signed: the σ methods are differences between climates.
    """

    nodes: Floats  # the speeds, in m/s
    probabilities: Floats
    roses: NDArray[np.float32]  # [rose, degree], each summing to 1
    rose_of: Ints  # for each speed
    few_speeds: bool = False  # so few that wakes are evaluated at each

    @property
    def sectors(self) -> int:
        return 1

    @property
    def directions(self) -> None:
        return None

    @property
    def speeds(self) -> Floats | None:
        return self.nodes if self.few_speeds else None

    def speed_rule(self, breaks: Floats) -> tuple[Floats, Floats]:
        return self.nodes, self.probabilities

    def weights(self, directions: Floats, edges: Floats) -> Floats:
        """Probability by direction and speed cell.

        A speed is shared between the two nearest cell midpoints. Its wake loss is then
        interpolated, where whole-number speeds would otherwise all be rounded the same way.
        """
        roses = _regroup(self.roses, len(directions)).T
        if self.few_speeds:
            return roses[:, self.rose_of] * self.probabilities
        cells = len(edges) - 1
        inside = (self.nodes >= edges[0]) & (self.nodes <= edges[-1])
        place = np.interp(self.nodes[inside], (edges[:-1] + edges[1:]) / 2, np.arange(cells))
        below = place.astype(np.int64)
        rose, probability = self.rose_of[inside], self.probabilities[inside]
        by_rose = np.zeros((len(self.roses), cells + 1))
        np.add.at(by_rose, (rose, below), probability * (1 - (place - below)))
        np.add.at(by_rose, (rose, below + 1), probability * (place - below))
        return roses @ by_rose[:, :cells]

    def scaled(self, factor: float) -> "RecordClimate":
        return replace(self, nodes=self.nodes * factor)

    def moment(self, power: int) -> float:
        return float(self.probabilities @ self.nodes**power)


def speed_class(speeds: Floats, width: float = CLASS_WIDTH) -> Ints:
    """Classes are centred on multiples of their width."""
    return np.floor(speeds / width + 0.5 + 1e-9).astype(np.int64)


def climate_of(speeds: Floats, probabilities: Floats, joint: Floats) -> RecordClimate:
    """Give each speed the rose of its class in `joint[class, degree]`."""
    classes, rose_of = np.unique(speed_class(speeds), return_inverse=True)
    roses, rose_of_class = nearest_roses(joint, classes)
    return RecordClimate(speeds, probabilities, roses.astype(np.float32), rose_of_class[rose_of])


def nearest_roses(joint: Floats, classes: Ints) -> tuple[Floats, Ints]:
    """The roses in `joint`, and for each class its own or else the nearest class's."""
    totals = joint.sum(axis=1)
    known = np.flatnonzero(totals > 0)
    if not len(known):
        return np.full((1, DEGREES), 1 / DEGREES), np.zeros_like(classes)
    nearest = np.abs(classes[:, None] - known).argmin(axis=1)
    return joint[known] / totals[known, None], nearest


def merged_speeds(speeds: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The distinct speeds and their probabilities, at most fifty to the m/s."""
    group = np.unique(np.rint(speeds / _FINEST), return_inverse=True)[1]
    total = np.bincount(group, weights)
    # Rounding keeps a speed that is exactly the cut-out from slipping past it.
    return np.round(np.bincount(group, weights * speeds) / total, 8), total / total.sum()


def combined(climates: Sequence[RecordClimate], factors: Sequence[float]) -> RecordClimate:
    """The weighted sum of climates."""
    offsets = np.cumsum([0] + [len(climate.roses) for climate in climates[:-1]])
    return RecordClimate(
        np.concatenate([climate.nodes for climate in climates]),
        np.concatenate([c.probabilities * f for c, f in zip(climates, factors, strict=True)]),
        np.concatenate([climate.roses for climate in climates]),
        np.concatenate([c.rose_of + o for c, o in zip(climates, offsets, strict=True)]),
        all(climate.few_speeds for climate in climates),
    )


def _regroup(roses: NDArray[np.floating], count: int) -> Floats:
    """Share roses by degree among `count` equal sectors, the first centred on north."""
    edges = (np.arange(count + 1) - 0.5) * DEGREES / count + 0.5  # from the first bin's edge
    turns, within = np.divmod(edges, DEGREES)
    degree = within.astype(np.int64)
    shares = roses / roses.sum(axis=1, keepdims=True, dtype=np.float64)
    before = np.cumsum(shares, axis=1) - shares
    running = turns + before[:, degree] + shares[:, degree] * (within - degree)
    return np.maximum(np.diff(running, axis=1), 0)
