"""A bound on what a path can still gain in any network, cycles included.

Only nodes that lie between the path's end and the target, within the length that is left, can still join
it. Each is worth what it gains from the path so far, plus half of its best pairs with the others.
Each takes at least half of its shortest way in and out. Choosing among them is a knapsack problem.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Flags, Floats, Ints
from ...core.compiled import inner
from ...core.graph.arcs import Arcs, reversed_arcs
from ...core.graph.heap import heap_pop, heap_push
from ...core.graph.search import UNREACHED
from ...reductions.max_weight_path.line_graph import LineGraph, Pairs, grouped_pairs, pair_nodes

_ROUNDING = 1 + 1e-9  # far above the error of adding a million positive floats
_BISECTIONS = 6


class Reach(NamedTuple):
    """`partners` lists each node's positive pairs in their better order, heaviest first."""

    back: Arcs
    back_length: Ints
    partners: Pairs
    ahead: Ints
    behind: Ints
    candidates: Ints
    worth: Floats
    size: Floats
    keys: Ints
    items: Ints


def new_reach(graph: LineGraph) -> Reach:
    count, back = len(graph.nodes), reversed_arcs(graph.arcs)
    origins, (_, destinations, weights) = pair_nodes(graph.leaving), graph.leaving
    nodes, others, weights = (
        np.append(origins, destinations),
        np.append(destinations, origins),
        np.tile(weights, 2),
    )
    order = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights > 0)]
    order = order[np.sort(np.unique((nodes * count + others)[order], return_index=True)[1])]
    partners = grouped_pairs(count, nodes[order], others[order], weights[order])
    (ahead, behind, candidates), (keys, items) = (
        np.zeros((3, count), np.int64),
        np.zeros((2, len(back.head) + 1), np.int64),
    )
    return Reach(
        back,
        graph.length[back.edge],
        partners,
        ahead,
        behind,
        candidates,
        np.zeros(count),
        np.zeros(count),
        keys,
        items,
    )


@inner
def _spread(
    arcs: Arcs, length: Ints, start: int, taken: Flags, rest: Ints, left: int, distance: Ints, reach: Reach
) -> int:
    """Dijkstra over free nodes whose `rest` still fits into `left`. Lists and counts the candidates."""
    keys, items = reach.keys, reach.items
    distance.fill(UNREACHED)
    distance[start] = 0
    size, count = heap_push(keys, items, 0, 0, start), 0
    while size:
        so_far, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if so_far == distance[node]:
            reach.candidates[count] = node
            count += 1
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head, through = arcs.head[arc], so_far + length[arc]
                if through < distance[head] and not taken[head] and rest[head] <= left - through:
                    distance[head] = through
                    size = heap_push(keys, items, size, through, head)
    return count


@inner
def _shortest_step(arcs: Arcs, length: Ints, node: int, usable: Ints, end: int) -> int:
    """The length of a node's shortest arc to a candidate or to the path's end."""
    least = UNREACHED
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        if usable[arcs.head[arc]] < UNREACHED or arcs.head[arc] == end:
            least = min(least, length[arc])
    return least


@inner
def _knapsack(worth: Floats, size: Floats, count: int, room: float) -> float:
    """A bound on the worth that fits: any price for room gives one, and bisection finds a good price."""
    total = needed = 0.0
    for item in range(count):
        total, needed = total + worth[item], needed + size[item]
    best, low, high = total, 0.0, total / room if room else 0.0
    for _ in range(_BISECTIONS if needed > room else 0):
        price = (low + high) / 2
        bound, needed = price * room, 0.0
        for item in range(count):
            if worth[item] > price * size[item]:
                bound, needed = bound + worth[item] - price * size[item], needed + size[item]
        best = min(best, bound + (_ROUNDING - 1) * total)
        low, high = (price, high) if needed > room else (low, price)
    return best


@inner
def most_to_gain(graph: LineGraph, reach: Reach, taken: Flags, gain: Ints, end: int, left: int) -> int:
    """The bound for a path that ends at `end` with `left` of the limit to go; -1 if it cannot be completed.

    It leaves each free node's distance to the target in `reach.behind`.
    """
    target, behind, worth, size, partners = (
        len(taken) - 1,
        reach.behind,
        reach.worth,
        reach.size,
        reach.partners,
    )
    _spread(graph.arcs, graph.length, end, taken, graph.to_target, left, reach.ahead, reach)
    if reach.ahead[target] == UNREACHED:
        return -1
    count = _spread(reach.back, reach.back_length, target, taken, reach.ahead, left, behind, reach)
    size[0], worth[0] = 0.0, 1.0  # the target
    for at in range(1, count):
        node = reach.candidates[at]
        entering = _shortest_step(reach.back, reach.back_length, node, behind, end)
        size[at], worth[at] = (
            entering / 2 + _shortest_step(graph.arcs, graph.length, node, behind, -1) / 2,
            1.0,
        )
    most_nodes = int(_knapsack(worth, size, count, left * _ROUNDING) * _ROUNDING)
    twice_all = 0
    for at in range(count):
        node, halves, others = reach.candidates[at], 0, most_nodes - 1
        for pair in range(partners.first[node], partners.first[node + 1]):
            if others and behind[partners.other[pair]] < UNREACHED:
                halves, others = halves + partners.weight[pair], others - 1
        twice = max(2 * gain[node] + halves, 0)
        worth[at], twice_all = twice / 2, twice_all + twice
    # Where all of them fit, the whole-numbered sum needs no margin, so it can tie with a path.
    return min(twice_all // 2, int(_knapsack(worth, size, count, left * _ROUNDING) * _ROUNDING))


def reach_bound(graph: LineGraph) -> int:
    """The bound before any step is taken."""
    taken, gain, first = (
        np.zeros(len(graph.nodes), bool),
        np.zeros(len(graph.nodes), np.int64),
        graph.leaving.first[1],
    )
    taken[0], gain[graph.leaving.other[:first]] = True, graph.leaving.weight[:first]
    return int(most_to_gain(graph, new_reach(graph), taken, gain, 0, graph.limit))
