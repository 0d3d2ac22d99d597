"""Changes of a network's direction. Each also returns the old position of every new edge."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import Network
from ...core.arrays import Ints, ints
from ...core.scaling import scaled

_EDGE_COLUMNS = ("capacity", "cost", "length", "protected", "keys")


def _with_edges(network: Network, edges: Ints, tails: Ints, heads: Ints, directed: bool) -> Network:
    columns: dict[str, Any] = {
        name: [column[edge] for edge in edges.tolist()]
        for name in _EDGE_COLUMNS
        if (column := getattr(network, name)) is not None
    }
    return replace(network, tails=tails, heads=heads, directed=directed, **columns)


def first_of_opposite_pairs(network: Network) -> Ints | None:
    """If every edge is listed once each way with the same values, the first of each pair, and the loops."""
    columns = [column for name in _EDGE_COLUMNS[:-1] if (column := getattr(network, name)) is not None]
    if not np.array_equal(np.sort(network.tails), np.sort(network.heads)):
        return None
    unpaired: dict[tuple[Any, ...], int] = defaultdict(int)
    first = []
    for edge, (tail, head, *values) in enumerate(
        zip(network.tails.tolist(), network.heads.tolist(), *columns)
    ):
        if unpaired[head, tail, *values]:
            unpaired[head, tail, *values] -= 1
        else:
            unpaired[tail, head, *values] += tail != head
            first.append(edge)
    return ints(first) if len(first) < network.edge_count and not any(unpaired.values()) else None


def undirected(network: Network) -> tuple[Network, Ints]:
    """Arcs as links; a network that lists every link both ways gets each once."""
    if (edges := first_of_opposite_pairs(network)) is None:
        return replace(network, directed=False), ints(np.arange(network.edge_count))
    return _with_edges(network, edges, network.tails[edges], network.heads[edges], False), edges


def outward(network: Network, source: int) -> tuple[Network, Ints]:
    """The acyclic network of the arcs whose head is farther from the source than their tail.

    Along edges of length 0, where distance cannot tell, the number of steps does.
    """
    from ...core.graph.arcs import kept_arcs, network_arcs
    from ...core.graph.search import UNREACHED, shortest_paths

    arcs, may_leave = network_arcs(network), network.is_passable
    may_leave[source] = True
    arcs = kept_arcs(arcs, may_leave[arcs.tail])
    length = scaled(network.lengths, "lengths").values[arcs.edge]
    distance, _ = shortest_paths(arcs, length, source)
    gain = np.where(distance[arcs.tail] < UNREACHED, distance[arcs.head] - distance[arcs.tail], -1)
    shortest = kept_arcs(arcs, gain == length)
    steps, _ = shortest_paths(shortest, np.ones(len(shortest.edge), np.int64), source)
    is_level = (gain == 0) & (length == 0)
    kept = np.flatnonzero((gain > 0) | (is_level & (steps[arcs.head] > steps[arcs.tail])))
    kept = kept[np.argsort(arcs.edge[kept])]
    return _with_edges(network, arcs.edge[kept], arcs.tail[kept], arcs.head[kept], True), arcs.edge[kept]
