"""The shortest network that joins the turbines, and what one more turbine would add to it.

Node 0 is the existing roads, and turbine j is node j + 1.
"""

from typing import NamedTuple

import numpy as np

from windstudy.arrays import Floats, Ints
from windstudy.compiled import inline, step


class Tree(NamedTuple):
    order: Ints  # nodes, each after its parent
    parents: Ints
    lengths: Floats  # [node]: to its parent
    reach: Floats  # [node]: room to work


def empty_tree(turbines: int) -> Tree:
    return Tree(*np.zeros((2, turbines + 1), np.int64), *np.zeros((2, turbines + 1)))


@step
def span(tree: Tree, x: Floats, y: Floats, count: int) -> float:
    """Prim's method. On entry `tree.lengths` holds each turbine's distance from node 0."""
    order, parents, lengths = tree.order, tree.parents, tree.lengths
    for node in range(count + 1):
        order[node], parents[node] = node, 0
        lengths[node] **= 2
    whole = 0.0
    for joined in range(1, count + 1):
        last, nearest, least = order[joined - 1], joined, np.inf
        for place in range(joined, count + 1):
            node = order[place]
            if last > 0:
                square = (x[node - 1] - x[last - 1]) ** 2 + (y[node - 1] - y[last - 1]) ** 2
                closer = square < lengths[node]
                parents[node] = last if closer else parents[node]
                lengths[node] = square if closer else lengths[node]
            if lengths[node] < least:
                nearest, least = place, lengths[node]
        order[joined], order[nearest] = order[nearest], order[joined]
        lengths[order[joined]] = np.sqrt(least)
        whole += np.sqrt(least)
    return whole


@inline
def span_with(
    tree: Tree, x: Floats, y: Floats, count: int, new_x: float, new_y: float, to_road: float
) -> float:
    """The length with one more turbine, `to_road` from node 0, in one pass from the leaves up.

    Of a node's two ways out, to its parent and to the newcomer, the shorter is always built. The
    longer becomes a way from the parent to the newcomer.
    """
    reach = tree.reach
    reach[0] = to_road
    for j in range(count):
        reach[j + 1] = np.sqrt((x[j] - new_x) ** 2 + (y[j] - new_y) ** 2)
    whole = 0.0
    for place in range(count, 0, -1):
        node = tree.order[place]
        parent, length = tree.parents[node], tree.lengths[node]
        whole += min(reach[node], length)
        reach[parent] = min(reach[parent], max(reach[node], length))
    return whole + reach[0]
