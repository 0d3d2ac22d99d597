"""A max-weight-path problem as its solvers see it. Memory follows edges plus weighted pairs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...core.arrays import Ints, ints
from ...core.compiled import inner
from ...core.graph.arcs import Arcs, kept_arcs, make_arcs, reversed_arcs
from ...core.graph.search import path_to, shortest_paths, topological_order, useful_arcs
from ...core.numbers import LARGEST_SUM, exact, plain
from ...core.problems import MaxWeightPath
from ...core.result import Infeasible
from ...core.solutions import Path

NO_WEIGHT = -(2**62)  # below that of any path


class Pairs(NamedTuple):
    """Node v's partners are `other[first[v]:first[v + 1]]`, in rising order."""

    first: Ints
    other: Ints
    weight: Ints


class LineGraph(NamedTuple):
    """The arcs and pairs that a path within the limit can use. With no limit, it and all lengths are 0.

    The source is node 0 and the target the last. If `acyclic`, all arcs and pairs lead to higher nodes.
    `nodes` holds the user's position of each node.
    """

    arcs: Arcs
    length: Ints
    limit: int
    from_source: Ints
    to_target: Ints
    leaving: Pairs
    arriving: Pairs
    acyclic: bool
    nodes: Ints


def line_graph(problem: MaxWeightPath) -> LineGraph:
    """Raises `Infeasible` if there is no path within the limit."""
    source, target = problem._terminals
    arcs, lengths, limit = (
        useful_arcs(problem.network, source, target),
        np.zeros(problem.network.edge_count, np.int64),
        0,
    )
    if not len(arcs.head):
        raise Infeasible("no path leads from the source to the target")
    ahead = behind = np.zeros(problem.network.node_count, np.int64)
    if problem._lengths is not None and problem.max_length is not None:
        lengths, unit = problem._lengths.values, problem._lengths.unit
        limit, back = min(math.floor(exact(problem.max_length) / unit), LARGEST_SUM), reversed_arcs(arcs)
        ahead, entering = shortest_paths(arcs, lengths[arcs.edge], source)
        behind = shortest_paths(back, lengths[arcs.edge[back.edge]], target)[0]
        if ahead[target] > limit:
            least, given = ahead.item(target) * unit, problem.network.lengths
            true = sum(exact(given[arcs.edge.item(arc)]) for arc in path_to(arcs, entering, target))
            shortest = plain(least) if least == true else f"{plain(least)} or more"  # capped or rounded
            raise Infeasible(
                f"the shortest path has length {shortest}, over the limit of {problem.max_length}"
            )
        arcs = kept_arcs(arcs, ahead[arcs.tail] + lengths[arcs.edge] + behind[arcs.head] <= limit)
    order = topological_order(arcs)
    acyclic = len(order) == problem.network.node_count
    inner_nodes = order if acyclic else np.arange(problem.network.node_count)
    inner_nodes = inner_nodes[(np.diff(arcs.first)[inner_nodes] > 0) & (inner_nodes != source)]
    nodes = ints(np.concatenate([[source], inner_nodes, [target]]))
    renamed = np.full(problem.network.node_count, -1, np.int64)
    renamed[nodes] = np.arange(len(nodes))
    arcs = make_arcs(len(nodes), renamed[arcs.tail], renamed[arcs.head], arcs.edge)
    origins, destinations, weights = _served_pairs(problem, renamed, acyclic)
    pairs = (
        grouped_pairs(len(nodes), origins, destinations, weights),
        grouped_pairs(len(nodes), destinations, origins, weights),
    )
    return LineGraph(arcs, lengths[arcs.edge], limit, ahead[nodes], behind[nodes], *pairs, acyclic, nodes)


def _served_pairs(problem: MaxWeightPath, renamed: Ints, acyclic: bool) -> tuple[Ints, Ints, Ints]:
    """The pairs that may come in this order, sorted, with repeats added up and none of weight 0."""
    position, weights, size = problem.network.positions, problem._weights.values, int(renamed.max()) + 1
    origins = renamed[ints([position[pair[0]] for pair in problem.pairs])]
    destinations = renamed[ints([position[pair[1]] for pair in problem.pairs])]
    if problem.both_directions:
        origins, destinations = np.append(origins, destinations), np.append(destinations, origins)
        weights = np.tile(weights, 2)
    possible = (origins >= 0) & (origins < size - 1) & (destinations > 0)
    possible &= origins < destinations if acyclic else origins != destinations
    keys, pair = np.unique((origins * size + destinations)[possible], return_inverse=True)
    totals = np.zeros(len(keys), np.int64)
    np.add.at(totals, pair, weights[possible])
    return keys[totals != 0] // size, keys[totals != 0] % size, totals[totals != 0]


def grouped_pairs(size: int, nodes: Ints, others: Ints, weights: Ints) -> Pairs:
    grouped = make_arcs(size, nodes, others, weights)
    return Pairs(grouped.first, grouped.head, grouped.edge)


def pair_nodes(pairs: Pairs) -> Ints:
    """The node that each pair is listed under."""
    return np.repeat(np.arange(len(pairs.first) - 1), np.diff(pairs.first))


def solution(problem: MaxWeightPath, graph: LineGraph, path: Iterable[int] | Ints) -> Path:
    return problem._solution(graph.arcs.edge[list(path)].tolist())


@inner
def add_pairs(gain: Ints, pairs: Pairs, node: int, sign: int) -> None:
    """Add or take a node's weights in what each partner would gain by coming later."""
    for pair in range(pairs.first[node], pairs.first[node + 1]):
        gain[np.uint64(pairs.other[np.uint64(pair)])] += sign * pairs.weight[np.uint64(pair)]


@inner
def path_weight(graph: LineGraph, path: Ints, gain: Ints) -> int:
    """The weight of a path of arcs. `gain` is all zeros before and after."""
    total = 0
    for arc in path:
        add_pairs(gain, graph.leaving, graph.arcs.tail[arc], 1)
        total += gain[graph.arcs.head[arc]]
    gain.fill(0)
    return total
