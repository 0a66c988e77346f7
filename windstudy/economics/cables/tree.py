"""A tree of straight cables to one substation, within the cables' capacity and with no crossings.

The turbines are first cut into wedges around the substation, which cannot cross. Annealing then
trades turbines between neighbouring strings, and refuses any trade that makes a crossing.

`points[node]` is (x, y). Turbines are nodes 0 to n − 1 and the substation is node n. Each turbine
has one cable, to its parent. A `tariff[cable]` row is (capacity in kW, price per metre, worth of
the losses per metre and kW² carried).
"""

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import kernel

CLEARANCE = 15.0  # m between a cable and a foundation that it does not serve
CROSSING = 1_000_000  # in a count of conflicts, one crossing outweighs any number of close passes
NEIGHBOURS = 6
TRADES_PER_TURBINE = 25
HEAT = 0.25  # the first temperature, as a share of the mean cost of one turbine's cable
DETOUR = 10.0  # a feeder that would run over a foundation counts this many times its length


def route_tree(
    x: Floats,
    y: Floats,
    rated: Floats,
    substation: tuple[float, float],
    tariff: Floats,
    extra: Floats | None = None,
) -> Ints:
    """Each turbine's parent, or the number of turbines where that is the substation.

    `extra[node, node]` is the metres that a way round an obstacle adds to the straight line.
    """
    # Rounded and sorted, so that neither the origin nor the order of the turbines matters.
    east, north = np.round(x - substation[0], 3), np.round(y - substation[1], 3)
    bearings = np.arctan2(north + 0.0, east + 0.0)  # −0 would put due west at both ends
    order = np.lexsort((np.hypot(east, north), bearings))
    points = np.zeros((len(x) + 1, 2))
    points[:-1, 0], points[:-1, 1] = east[order], north[order]
    parents = np.empty_like(order)
    nodes = np.append(order, len(x))
    extra = np.zeros((len(nodes), len(nodes))) if extra is None else extra[np.ix_(nodes, nodes)]
    parents[order] = nodes[_route(points, bearings[order], rated[order], tariff, extra)]
    return parents


@kernel()
def _route(points: Floats, bearings: Floats, rated: Floats, tariff: Floats, extra: Floats) -> Ints:
    count = len(rated)
    parents = np.empty(count, np.int64)
    spans = _spans(points, DETOUR, extra)
    strings = _wedges(bearings, spans, rated, tariff)
    costs = _wire_all(strings, spans, rated, tariff, parents)
    if _crossed(points, parents):  # only true lengths are certain to give wedges that do not cross
        spans = _spans(points, 1.0, extra)
        strings = _wedges(bearings, spans, rated, tariff)
        costs = _wire_all(strings, spans, rated, tariff, parents)
    return _anneal(points, spans, rated, tariff, strings, costs, parents)


@kernel()
def _spans(points: Floats, detour: float, extra: Floats) -> Floats:
    root = len(points) - 1
    spans = np.zeros((root + 1, root + 1))
    for a in range(root):
        for b in range(a + 1, root + 1):
            dx, dy = points[a, 0] - points[b, 0], points[a, 1] - points[b, 1]
            spans[a, b] = spans[b, a] = np.sqrt(dx * dx + dy * dy) + extra[a, b]
        for c in range(root):
            if passes_close(points, root, a, c):
                spans[a, root] = spans[root, a] = detour * spans[a, root]
                break
    return spans


@kernel()
def _crossed(points: Floats, parents: Ints) -> bool:
    total = 0
    for node in range(len(parents)):
        total += conflicts(points, node, parents[node], parents)
    return total >= CROSSING


@kernel()
def _wedge_costs(bearings: Floats, spans: Floats, rated: Floats, tariff: Floats) -> Floats:
    """[first turbine, size]: the cost of a string of turbines that are next in bearing."""
    count, capacity = len(rated), tariff[:, 0].max()
    longest = min(count, int(capacity / rated.min()))
    costs = np.full((count, longest + 1), np.inf)
    members, parents = np.empty(count, np.int64), np.empty(count, np.int64)
    work = np.zeros(count + 1)
    for first in range(count):
        load = 0.0
        for size in range(1, longest + 1):
            last = (first + size - 1) % count
            load += rated[last]
            width = bearings[last] - bearings[first] + (2 * np.pi if last < first else 0.0)
            if load > capacity or width >= np.pi:  # a wider wedge is not convex
                break
            members[size - 1] = last
            costs[first, size] = wire(members[:size], spans, rated, tariff, parents, work)
    return costs


@kernel()
def _wedges(bearings: Floats, spans: Floats, rated: Floats, tariff: Floats) -> Ints:
    """Each turbine's string in the cheapest cut into wedges, by dynamic programming."""
    costs = _wedge_costs(bearings, spans, rated, tariff)
    count, longest = len(rated), costs.shape[1] - 1
    strings, sizes = np.arange(count), np.ones(count + 1, np.int64)
    totals, least = np.zeros(count + 1), np.inf
    for start in range(longest):  # some wedge must begin at one of these
        for end in range(1, count + 1):
            totals[end] = np.inf
            for size in range(1, min(longest, end) + 1):
                total = totals[end - size] + costs[(start + end - size) % count, size]
                if total < totals[end]:
                    totals[end], sizes[end] = total, size
        if totals[count] < least:
            least, end = totals[count], count
            while end > 0:
                for k in range(end - sizes[end], end):
                    strings[(start + k) % count] = end - 1
                end -= sizes[end]
    return strings


@kernel(inline="always")
def _members(strings: Ints, string: int, out: Ints) -> Ints:
    size = 0
    for node in range(len(strings)):
        if strings[node] == string:
            out[size] = node
            size += 1
    return out[:size]


@kernel()
def _wire_all(strings: Ints, spans: Floats, rated: Floats, tariff: Floats, parents: Ints) -> Floats:
    """Fill `parents`, and return each string's cost. Most strings are empty."""
    count = len(rated)
    costs, out, work = np.zeros(count), np.empty(count, np.int64), np.zeros(count + 1)
    for string in range(count):
        costs[string] = wire(_members(strings, string, out), spans, rated, tariff, parents, work)
    return costs


@kernel()
def _neighbours(spans: Floats) -> Ints:
    count = len(spans) - 1
    near = np.empty((count, min(NEIGHBOURS, count - 1)), np.int64)
    for node in range(count):
        left = spans[node, :count].copy()
        left[node] = np.inf
        for k in range(near.shape[1]):
            near[node, k] = left.argmin()
            left[near[node, k]] = np.inf
    return near


@kernel(inline="always")
def _draw(state: Ints, below: int) -> int:
    """A whole number from a Lehmer generator. Its own stream makes a route a pure function."""
    state[0] = state[0] * 48271 % 2147483647
    return state[0] * below >> 31


@kernel()
def _propose(
    strings: Ints, parents: Ints, near: Ints, state: Ints, trial: Ints, out: Ints
) -> tuple[int, int]:
    """Write a trade into `trial`, and return the two strings that it changes."""
    count = len(strings)
    node, other = 0, 0
    for _ in range(8):
        node = _draw(state, count)
        other = near[node, _draw(state, near.shape[1])]
        if strings[other] != strings[node]:
            break
    giver, taker = strings[node], strings[other]
    for k in range(count):
        trial[k] = strings[k]
    trial[node] = taker
    kind = _draw(state, 4)
    if kind == 0:  # with all that hangs from it
        for member in _members(strings, giver, out):
            above = member
            while above not in (node, count):
                above = parents[above]
            if above == node:
                trial[member] = taker
    elif kind > 1:  # in exchange for a turbine that borders on the giver
        takers = _members(strings, taker, out)
        for _ in range(8):
            other = takers[_draw(state, len(takers))]
            if strings[near[other, _draw(state, near.shape[1])]] == giver:
                break
        trial[other] = giver
    return giver, taker


@kernel()
def _adds_conflicts(points: Floats, old: Ints, new: Ints) -> bool:
    before, after = 0, 0
    for node in range(len(old)):
        if old[node] != new[node]:
            after += conflicts(points, node, new[node], new)
            if after >= CROSSING:
                return True
    if after == 0:
        return False
    for node in range(len(old)):
        if old[node] != new[node]:
            before += conflicts(points, node, old[node], old)
    return after > before


@kernel()
def _anneal(
    points: Floats,
    spans: Floats,
    rated: Floats,
    tariff: Floats,
    strings: Ints,
    costs: Floats,
    parents: Ints,
) -> Ints:
    count, capacity = len(rated), tariff[:, 0].max()
    near, state = _neighbours(spans), np.ones(1, np.int64)
    trial, out, work = strings.copy(), strings.copy(), np.zeros(count + 1)
    rewired, best = parents.copy(), parents.copy()
    total = least = costs.sum()
    trades = TRADES_PER_TURBINE * count if count > 1 else 0
    for trade in range(trades):
        giver, taker = _propose(strings, parents, near, state, trial, out)
        load = 0.0
        for node in range(count):
            rewired[node] = parents[node]
            load += rated[node] * (trial[node] == taker)
        if giver == taker or load > capacity:
            continue
        given = wire(_members(trial, giver, out), spans, rated, tariff, rewired, work)
        taken = wire(_members(trial, taker, out), spans, rated, tariff, rewired, work)
        change = given + taken - costs[giver] - costs[taker]
        temperature = HEAT * least / count * (1 - trade / trades)
        allowed = -temperature * np.log((1 + _draw(state, 1024)) / 1024)
        if change > allowed or _adds_conflicts(points, parents, rewired):
            continue
        strings, trial, parents, rewired = trial, strings, rewired, parents
        costs[giver], costs[taker] = given, taken
        total += change
        if total < least:
            least, best = total, parents.copy()
    return best


@kernel()
def best_cable(load: float, tariff: Floats) -> tuple[int, float]:
    """The cable that carries `load` for the least price plus losses, and that sum per metre."""
    best, least = -1, np.inf
    for cable in range(len(tariff)):
        cost = tariff[cable, 1] + tariff[cable, 2] * load * load
        if load <= tariff[cable, 0] and cost < least:
            best, least = cable, cost
    return best, least


@kernel()
def wire(
    members: Ints, spans: Floats, rated: Floats, tariff: Floats, parents: Ints, work: Floats
) -> float:
    """Join `members` and the substation by their shortest tree, and return its lifetime cost.

    Writes the members' `parents`, and reorders `members` so that a parent precedes its children.
    """
    root, count = len(rated), len(members)
    for k in range(count):
        work[members[k]] = spans[root, members[k]]
        parents[members[k]] = root
    last = root
    for done in range(count):  # Prim's algorithm; `work` holds each node's distance to the tree
        nearest, least = done, np.inf
        for k in range(done, count):
            node = members[k]
            if spans[last, node] < work[node]:
                work[node] = spans[last, node]
                parents[node] = last
            if work[node] < least:
                nearest, least = k, work[node]
        last = members[nearest]
        members[nearest] = members[done]
        members[done] = last
        work[last] = rated[last]  # from here on, the load on its cable
    cost = 0.0
    for k in range(count - 1, -1, -1):
        node = members[k]
        cost += spans[parents[node], node] * best_cable(work[node], tariff)[1]
        work[parents[node]] += work[node]
    return cost


@kernel(inline="always")
def _side(points: Floats, a: int, b: int, c: int) -> float:
    """Twice the signed area of the triangle a, b, c."""
    return (points[b, 0] - points[a, 0]) * (points[c, 1] - points[a, 1]) - (
        points[b, 1] - points[a, 1]
    ) * (points[c, 0] - points[a, 0])


@kernel(inline="always")
def passes_close(points: Floats, a: int, b: int, c: int) -> bool:
    """Whether the cable from a to b runs past c within the clearance."""
    dx, dy = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1]
    along = dx * (points[c, 0] - points[a, 0]) + dy * (points[c, 1] - points[a, 1])
    square = dx * dx + dy * dy
    return c != b and 0 < along < square and _side(points, a, b, c) ** 2 < CLEARANCE**2 * square


@kernel()
def conflicts(points: Floats, a: int, b: int, parents: Ints) -> int:
    """Close passes and crossings of a cable from a to b, among the cables in `parents`."""
    count = 0
    for c in range(len(parents)):
        if c in (a, b):
            continue
        count += passes_close(points, a, b, c)
        d = parents[c]
        if d in (a, b) or _side(points, a, b, c) * _side(points, a, b, d) >= 0:
            continue
        if _side(points, c, d, a) * _side(points, c, d, b) < 0:
            count += CROSSING
    return count


@kernel()
def size(parents: Ints, rated: Floats, tariff: Floats) -> tuple[Floats, Ints]:
    """The rated power on each turbine's cable, and the cable that is best for it."""
    count = len(parents)
    loads, cables = np.zeros(count), np.empty(count, np.int64)
    for turbine in range(count):
        node = turbine
        while node != count:
            loads[node] += rated[turbine]
            node = parents[node]
    for turbine in range(count):
        cables[turbine] = best_cable(loads[turbine] * (1 - 1e-12), tariff)[0]  # despite rounding
    return loads, cables
