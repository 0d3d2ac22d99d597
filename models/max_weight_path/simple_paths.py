"""Branch and bound over the simple paths of a network with cycles."""

import numpy as np

from ...bounds.max_weight_path.reach import Reach, most_to_gain, new_reach
from ...core.arrays import Ints
from ...core.budget import Budget
from ...core.compiled import copy_into, kernel, stopped
from ...heuristics.max_weight_path.fast import Search
from ...reductions.max_weight_path.line_graph import LineGraph, add_pairs, may_take


@kernel
def _search(graph: LineGraph, reach: Reach, best: int, stop: Ints) -> tuple[Ints, bool]:
    """The best path that weighs more than `best`, empty if there is none, and whether the search ended."""
    arcs, size = graph.arcs, len(graph.nodes)
    work, taken, is_open = (
        np.zeros((5, size), np.int64),
        np.zeros(size, np.bool_),
        np.zeros(len(graph.length), np.bool_),
    )
    gain, path, weight, left, best_path = work[0], work[1], work[2], work[3], work[4]
    left[0], node, depth, best_count = graph.limit, 0, 0, 0
    while not stopped(stop):
        taken[node] = True
        add_pairs(gain, graph.leaving, node, 1)
        if node == size - 1 and weight[depth] > best:
            best, best_count = weight[depth], depth
            copy_into(best_path, path, depth)
        most = most_to_gain(graph, reach, taken, gain, node, left[depth]) if node < size - 1 else -1
        promising = most >= 0 and most >= best - weight[depth] + 1
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            is_open[arc] = (
                promising
                and may_take(graph, depth, arc)
                and reach.behind[arcs.head[arc]] <= left[depth] - graph.length[arc]
            )
        while True:
            chosen = -1
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                if is_open[arc] and (chosen < 0 or gain[arcs.head[arc]] > gain[arcs.head[chosen]]):
                    chosen = arc
            if chosen >= 0:
                break
            if depth == 0:
                return best_path[:best_count], True
            taken[node] = False
            add_pairs(gain, graph.leaving, node, -1)
            depth -= 1
            node = arcs.tail[path[depth]]
        is_open[chosen], path[depth], node = False, chosen, arcs.head[chosen]
        weight[depth + 1], left[depth + 1] = weight[depth] + gain[node], left[depth] - graph.length[chosen]
        depth += 1
    return best_path[:best_count], False


def solve_by_simple_paths(search: Search, budget: Budget) -> None:
    """Close the search's gap, or look for better paths until the time is up."""
    path, ended = budget.run(_search, search.graph, new_reach(search.graph), search.weight)
    search.offer(path)
    if ended:
        search.bound = search.weight
