"""Where the substation stands, and where cables run along the rows of a lattice."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from windstudy.arrays import Bools, Floats, Ints
from windstudy.economics.cables.tree import best_cable
from windstudy.economics.detours import Point
from windstudy.farm.lattice import Parallelogram, heading

Allowed = Callable[[Floats, Floats], Bools]
STAND_OFF = 0.5  # spacings from the line of the heads to the substation
PLACES = 41  # tried along each end of the rows
NEAREST = 6  # turbines around which places are tried
LONE_GAP = 200.0  # m that stand in for the spacing where there is one turbine
# Off the compass points, so that the substation does not line up with the rows of a grid.
_AROUND = np.exp(1j * np.radians(np.arange(10, 360, 45)))


@dataclass(frozen=True)
class Routes:
    """Each turbine has one cable: to its parent, or to the substation, which is the last node."""

    points: Floats  # [node, (x, y)]
    parents: Ints
    bends: dict[int, list[Point]] = field(default_factory=dict)  # of cables that are not straight
    by_rows: bool = False

    @property
    def substation(self) -> Point:
        return float(self.points[-1, 0]), float(self.points[-1, 1])

    def path(self, turbine: int) -> Floats:
        """[point, (x, y)], from a turbine to its parent."""
        ends = self.points[turbine], self.points[self.parents[turbine]]
        return np.array([ends[0], *self.bends.get(turbine, ()), ends[1]])

    def lengths(self) -> Floats:
        lengths = np.hypot(*(self.points[:-1] - self.points[self.parents]).T)
        for turbine in self.bends:
            lengths[turbine] = np.hypot(*np.diff(self.path(turbine), axis=0).T).sum()
        return lengths


@dataclass(frozen=True)
class Siting:
    """What decides where the substation goes."""

    position: Point | None = None
    allowed: Allowed | None = None
    landfall: Point | None = None
    export_cost: float = 0.0  # per metre, with its losses

    def cheapest(self, x: Floats, y: Floats, feeder_costs: Floats) -> int:
        """The index of the best of some places. A forbidden one wins only if all are."""
        costs = feeder_costs
        if self.landfall is not None:
            costs = costs + self.export_cost * np.hypot(x - self.landfall[0], y - self.landfall[1])
        best = _first_least(costs)
        # Testing places is slow, and the cheapest is usually allowed.
        if self.allowed is None or self.allowed(x[[best]], y[[best]])[0]:
            return best
        allowed = self.allowed(x, y)
        return _first_least(np.where(allowed, costs, np.inf)) if allowed.any() else best


def _first_least(costs: Floats) -> int:
    """Symmetry gives ties, which rounding errors must not decide."""
    return int(np.argmax(costs <= costs.min() * (1 + 1e-9)))


def place_substation(x: Floats, y: Floats, rated: Floats, tariff: Floats, siting: Siting) -> Point:
    """A gap among the turbines, near the point where the feeders' and the export's pulls balance.

    Each turbine pulls with its share of a full feeder's cost per metre.
    """
    if siting.position is not None:
        return siting.position
    turbines = x + 1j * y
    full = min(tariff[:, 0].max(), rated.sum())
    pulls = rated / full * best_cable(full, tariff)[1] + 1e-9

    def feeder_costs(places: np.ndarray) -> Floats:
        return np.abs(places[:, None] - turbines) @ pulls

    costs = feeder_costs(turbines)
    if siting.landfall is not None:
        costs += siting.export_cost * np.abs(turbines - complex(*siting.landfall))
    best = turbines[np.lexsort((y, x, np.round(costs / (costs.max() or 1), 9)))[:NEAREST]]
    gap = np.sort(np.abs(best[:, None] - turbines))[:, 1].min() if len(x) > 1 else LONE_GAP
    places = (best[:, None] + gap / 2 * _AROUND).ravel()
    place = places[siting.cheapest(places.real, places.imag, feeder_costs(places))]
    return float(place.real), float(place.imag)


def route_rows(
    lattice: Parallelogram, rated: float, tariff: Floats, siting: Siting
) -> Routes | None:
    """Radial strings, as at Horns Rev and in paper E. None where a given substation is not beyond
    either end of the rows: there, feeders cross neither rows nor each other.

    A row that is too long for one cable is cut into strings. The feeders of the farther ones run
    back in lanes between the rows.
    """
    along, across = lattice.coordinates()
    longest = min(int(tariff[:, 0].max() / rated), lattice.per_row)
    reach = float(np.abs(along).max())
    if siting.position is None:
        end, substation = _place(
            lattice, reach, best_cable(longest * rated, tariff)[1], longest, siting
        )
    else:
        beyond = lattice.locate(*np.array(siting.position))[0]
        if abs(beyond) <= reach:
            return None
        end, substation = (1 if beyond > 0 else -1), siting.position

    count = len(along)
    turbines = np.arange(count)
    place = turbines % lattice.per_row
    from_head = place if end < 0 else lattice.per_row - 1 - place
    # Full strings are counted off from the far end, which keeps their feeders shortest.
    is_head = ((lattice.per_row - from_head) % longest == 0) | (from_head == 0)
    parents = np.where(is_head, count, turbines + end)

    bends = {}
    for head in np.flatnonzero(is_head & (end * along < reach - 1e-6)):
        lane = across[head] + lattice.row_spacing * from_head[head] / lattice.per_row / 2
        stops = [along[head] + end * lattice.pitch / 2] if from_head[head] else []
        x, y = lattice.place(np.array([*stops, end * reach]), np.array(lane))
        bends[int(head)] = list(zip(x.tolist(), y.tolist(), strict=True))
    points = np.vstack([np.column_stack(lattice.place(along, across)), substation])
    return Routes(points, parents, bends, by_rows=True)


def _place(
    lattice: Parallelogram, reach: float, feeder_cost: float, longest: int, siting: Siting
) -> tuple[int, Point]:
    """Which end of the rows gets the substation, and where."""
    rows = (np.arange(lattice.rows) - (lattice.rows - 1) / 2) * lattice.row_spacing
    across = np.linspace(rows[0], rows[-1], PLACES)
    stand_off = STAND_OFF * lattice.spacing
    sine, cosine = heading(lattice.angle)
    ends = np.repeat([-1, 1], PLACES)
    across = np.tile(across, 2)
    aside = across[:, None] - rows
    feeders = np.hypot(ends[:, None] * stand_off + aside * cosine, aside * sine).sum(axis=1)
    x, y = lattice.place(ends * (reach + stand_off), across)
    best = siting.cheapest(x, y, feeders * feeder_cost * -(-lattice.per_row // longest))
    return int(ends[best]), (float(x[best]), float(y[best]))
