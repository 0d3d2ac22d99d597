"""The most that a path can still gain by each arc from its end, in any network.

It holds as the lesser of two bounds on the same prizes, the knapsack's and the walks'. With a prize of one
for every node, the two first bound how many nodes can join, and so how many shares a prize has.
"""

from typing import NamedTuple

import numpy as np

from ...core.arrays import Flags, Ints
from ...core.compiled import inner
from ...core.numbers import LARGEST_SUM
from ...reductions.max_weight_path.line_graph import NO_WEIGHT, LineGraph, add_pairs, may_take
from .reach import Reach, find_candidates, measure, most_nodes, most_prizes, new_reach, set_prizes
from .shares import Partners
from .walks import Walks, highest_bound, lay_out, new_walks, tighten

_ONE_NODE = 1024  # its prize when nodes are counted, which leaves room for whole-numbered tolls
COUNTING, WEIGHING = 0, 1


class Prefix(NamedTuple):
    """A path from the source, as the bound sees it. Depth d is the state after d arcs."""

    taken: Flags  # by node
    gain: Ints  # by node: its weight with the nodes on the path
    left: Ints  # by depth: what is left of the limit
    joining: Ints  # by depth: the most nodes that can still join, the target included
    tolls: Ints  # by depth, COUNTING or WEIGHING, and node
    by_arc: Ints  # the most to gain by an arc from a node of the path, or NO_WEIGHT


class Relaxation(NamedTuple):
    reach: Reach
    walks: Walks
    prefix: Prefix


def new_relaxation(graph: LineGraph, partners: Partners) -> Relaxation:
    """That of the path which is still at the source, with even shares and no tolls."""
    reach, count, depths = new_reach(graph, partners), len(graph.nodes), graph.most_arcs + 1
    walks, (left, joining) = new_walks(graph, reach), np.zeros((2, depths), np.int64)
    tolls = np.zeros((min(depths, len(walks.table) + 3), 2, count if len(walks.table) else 0), np.int64)
    gain, by_arc = np.zeros(count, np.int64), np.zeros(len(graph.length), np.int64)
    left[0], joining[0] = graph.limit, graph.most_arcs
    add_pairs(gain, graph.leaving, 0, 1)
    return Relaxation(reach, walks, Prefix(np.arange(count) == 0, gain, left, joining, tolls, by_arc))


@inner
def _open_arcs(graph: LineGraph, reach: Reach, prefix: Prefix, end: int, depth: int, bound: int) -> None:
    for arc in range(graph.arcs.first[end], graph.arcs.first[end + 1]):
        fits = reach.behind[graph.arcs.head[arc]] <= prefix.left[depth] - graph.length[arc]
        prefix.by_arc[arc] = bound if fits and may_take(graph, depth, arc) else NO_WEIGHT


@inner
def bound_arcs(graph: LineGraph, relaxation: Relaxation, end: int, depth: int, goal: int, rounds: int) -> int:
    """Set `by_arc` for the path's end, and return about how many steps that took.

    It tries no further once all are down to `goal`. With 0 `rounds` it uses no walks.
    """
    reach, walks, prefix = relaxation
    left, by_arc, first = prefix.left[depth], prefix.by_arc, graph.arcs.first
    count = find_candidates(graph, reach, prefix.taken, end, left)
    if count == 0:
        by_arc[first[end] : first[end + 1]].fill(NO_WEIGHT)
        return len(graph.nodes)
    room, steps, cells = measure(graph, reach, count, end, left), len(graph.nodes) + 100 * count, 0
    joining = min(prefix.joining[depth], most_nodes(reach, count, room))
    if rounds and len(walks.table):
        cells = lay_out(graph, reach, walks, count, end, left, joining)
    if cells and walks.grain:
        reach.prize.fill(_ONE_NODE)
        _open_arcs(graph, reach, prefix, end, depth, _ONE_NODE * joining)
        tolls, fewer = prefix.tolls[depth, COUNTING], _ONE_NODE * (joining - 1 if depth else 1) - 1
        steps += cells * tighten(graph, reach, walks, count, end, left, tolls, by_arc, fewer, rounds)
        joining = max(highest_bound(graph, end, by_arc) // _ONE_NODE, 0)
    prefix.joining[depth], enough = joining, ((goal + 1) * reach.scale - 1) >> reach.shift
    set_prizes(graph, reach, prefix.gain, count, joining)
    _open_arcs(graph, reach, prefix, end, depth, most_prizes(reach, count, room) if joining else NO_WEIGHT)
    if cells and highest_bound(graph, end, by_arc) > enough:
        tolls = prefix.tolls[depth, WEIGHING]
        steps += cells * tighten(graph, reach, walks, count, end, left, tolls, by_arc, enough, rounds)
    for arc in range(first[end], first[end + 1]):
        if by_arc[arc] > NO_WEIGHT:  # a walk may lose more than any path, and than a whole number holds
            by_arc[arc] = (max(by_arc[arc], -2 * LARGEST_SUM >> reach.shift) << reach.shift) // reach.scale
    return steps


def root_bound(graph: LineGraph, relaxation: Relaxation, weight: int, rounds: int) -> int:
    """The bound on all paths, given the `weight` of one."""
    bound_arcs(graph, relaxation, 0, 0, weight, rounds)
    return int(highest_bound(graph, 0, relaxation.prefix.by_arc))
