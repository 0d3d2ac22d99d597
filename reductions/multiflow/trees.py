"""Shortest-path trees, one per source."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Ints
from ...core.compiled import inner, kernel, stopped
from ...core.graph.heap import heap_pop, heap_push
from ...core.graph.path_lists import append_path, new_path_list
from .traffic import Traffic

FAR = 2**61  # no reach is longer, and no edge, so a distance plus a length fits 64 bits


@kernel
def new_tree(traffic: Traffic) -> Ints:
    """Rows for each node's distance and entering arc, a traced path, and the two of a heap."""
    return np.zeros((5, max(len(traffic.passable), len(traffic.arcs.head)) + 1), np.int64)


@inner
def grow(traffic: Traffic, length: Ints, reach: int, source: int, target: int, tree: Ints) -> None:
    """Dijkstra on a length per edge, until `target` (-1 for none). Distances stop at `reach`."""
    arcs, distance, entering, keys, items = traffic.arcs, tree[0], tree[1], tree[3], tree[4]
    for node in range(len(traffic.passable)):
        distance[node] = reach
    distance[source] = 0
    size = heap_push(keys, items, 0, 0, source)
    while size and items[0] != target:
        here, node = keys[0], items[0]
        size = heap_pop(keys, items, size)
        if here == distance[node] and (traffic.passable[node] or node == source):
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head, through = arcs.head[arc], here + length[arcs.edge[arc]]
                if through < distance[head]:
                    distance[head], entering[head] = through, arc
                    size = heap_push(keys, items, size, through, head)


@inner
def trace(traffic: Traffic, commodity: int, tree: Ints, rows: Ints) -> int:
    """Write the rows of the commodity's path in the tree, and return their number."""
    node, rows[0], count = traffic.target[commodity], traffic.edge_count + commodity, 1
    while node != traffic.source[commodity]:
        rows[count], node = traffic.arcs.edge[tree[1, node]], traffic.arcs.tail[tree[1, node]]
        count += 1
    return count


@kernel
def shortest_routes(
    traffic: Traffic, length: Ints, reach: int, listed_below: Ints, stop: Ints
) -> tuple[Ints, Ints]:
    """Each commodity's distance, up to `reach` (0 once stopped), and its path if short enough to list."""
    tree, listed, root = new_tree(traffic), new_path_list(), -1
    distance = np.zeros(len(traffic.source), np.int64)
    for commodity in traffic.by_source:
        if stopped(stop):
            break
        if root != traffic.source[commodity]:
            root = traffic.source[commodity]
            grow(traffic, length, reach, root, -1, tree)
        distance[commodity] = tree[0, traffic.target[commodity]]
        if distance[commodity] < min(reach, listed_below[commodity]):
            listed = append_path(listed, 0, tree[2], trace(traffic, commodity, tree, tree[2]))
    return distance, listed
