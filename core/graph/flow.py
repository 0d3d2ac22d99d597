"""Residual networks and Dinic's maximum flow, in 64-bit integers."""

from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..budget import Budget, OutOfTime
from ..compiled import copy_into, inner, kernel, stopped
from ..network import Network
from ..numbers import LARGEST_FLOW, flow_amounts
from .arcs import make_arcs, open_edges


class Residual(NamedTuple):
    """Two opposite arcs per link, sorted by tail. `along[i]` runs with link i and its `mate` against it."""

    first: Ints
    head: Ints
    mate: Ints
    along: Ints


def make_residual(node_count: int, tails: Ints, heads: Ints) -> Residual:
    """Each node's arcs along its links come before those against them."""
    arcs = make_arcs(node_count, np.concatenate([tails, heads]), np.concatenate([heads, tails]))
    position = np.empty_like(arcs.edge)
    position[arcs.edge] = np.arange(len(position))
    return Residual(arcs.first, arcs.head, position[arcs.edge - len(tails)], position[: len(tails)])


def empty_room(graph: Residual, capacity: Ints, directed: bool) -> Ints:
    """What each residual arc can take while no flow is sent."""
    room = np.zeros(len(graph.head), np.int64)
    room[graph.along] = capacity
    if not directed:
        room[graph.mate[graph.along]] = capacity
    return room


@inner
def label_levels(graph: Residual, room: Ints, source: int, target: int, level: Ints, queue: Ints) -> bool:
    """Breadth-first levels over arcs with room, -1 where unreached; stops early at the target."""
    level.fill(-1)
    level[source], queue[0] = 0, source
    done, size = 0, 1
    while done < size:
        node = queue[done]
        done += 1
        for arc in range(graph.first[node], graph.first[node + 1]):
            head = graph.head[arc]
            if room[arc] > 0 and level[head] < 0:
                level[head], queue[size] = level[node] + 1, head
                size += 1
                if head == target:
                    return True
    return False


@inner
def next_level_path(
    graph: Residual, room: Ints, source: int, target: int, level: Ints, cursor: Ints, path: Ints
) -> int:
    """Write the level graph's next path into `path` and return its length, 0 once the flow blocks."""
    node, depth = source, 0
    while node != target:
        arc, end = cursor[node], graph.first[node + 1]
        while arc < end and (room[arc] == 0 or level[graph.head[arc]] != level[node] + 1):
            arc += 1
        cursor[node] = arc
        if arc < end:
            path[depth], node = arc, graph.head[arc]
            depth += 1
        elif depth == 0:
            return 0
        else:
            level[node] = -1
            depth -= 1
            node = graph.head[graph.mate[path[depth]]]
    return depth


@inner
def augment(graph: Residual, room: Ints, path: Ints, length: int, limit: int) -> int:
    """Send as much as fits along a path of residual arcs, up to `limit`, and return the amount."""
    amount = limit
    for step in range(length):
        amount = min(amount, room[path[step]])
    for step in range(length):
        room[path[step]] -= amount
        room[graph.mate[path[step]]] += amount
    return amount


@inner
def push_flow(
    graph: Residual, room: Ints, source: int, target: int, limit: int, work: Ints, stop: Ints
) -> int:
    """Dinic's algorithm on `room`, up to `limit` more units. `work` has three rows of a value per node.

    If it ends below the limit and was not stopped, `work[0] >= 0` is the source side of a minimum cut.
    """
    level, cursor, path = work[0], work[1], work[2]
    sent = 0
    while sent < limit and not stopped(stop) and label_levels(graph, room, source, target, level, path):
        copy_into(cursor, graph.first, len(cursor))
        while sent < limit:
            length = next_level_path(graph, room, source, target, level, cursor, path)
            if length == 0:
                break
            sent += augment(graph, room, path, length, limit - sent)
    return sent


@kernel
def _flow_and_levels(
    graph: Residual, room: Ints, source: int, target: int, limit: int, stop: Ints
) -> tuple[int, Ints, bool]:
    work = np.zeros((3, len(graph.first) - 1), np.int64)
    return push_flow(graph, room, source, target, limit, work, stop), work[0], stopped(stop)


def maximum_flow(
    graph: Residual, room: Ints, source: int, target: int, budget: Budget, limit: int = LARGEST_FLOW
) -> tuple[int, Ints]:
    """`push_flow` to its end: the amount sent and the last levels. Raises `OutOfTime` if cut short."""
    arguments = graph, room, int(source), int(target), int(limit)
    sent, level, cut_short = budget.run_unless_brief(len(room) ** 2 // 8, _flow_and_levels, *arguments)
    if cut_short and sent < limit:
        raise OutOfTime
    return sent, level


def maximum_flow_value(network: Network, source: int, target: int) -> int:
    """The maximum flow between two positions; `LARGEST_FLOW` stands for that or more."""
    edges = open_edges(network, source, target)
    graph = make_residual(network.node_count, network.tails[edges], network.heads[edges])
    room = empty_room(graph, flow_amounts(network.capacity or ())[edges], network.directed)
    return maximum_flow(graph, room, source, target, Budget())[0]
