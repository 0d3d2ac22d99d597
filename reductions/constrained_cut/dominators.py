"""The nodes whose side is forced in a directed network, which show at once that many links have no cut.

A cut leaves a path from the source to p on the source's side, and one from q to the target on the other.
A node that every such path must pass, a dominator, lies on that path's side, so the other path must avoid
it, and may then gain dominators of its own. A protected arc never leaves the source's side.
"""

import numpy as np

from ...core.arrays import Flags, Ints, ints
from ...core.budget import Budget
from ...core.compiled import kernel
from ...core.graph.arcs import Arcs, kept_arcs, reversed_arcs
from ...core.graph.search import reachable_from
from ...core.result import Infeasible
from .cut_graph import UNCUTTABLE, CutGraph, path_avoiding

_MOST_ROUNDS = 40  # each takes linear time, and only a contrived network gains from more


def forced_sides(graph: CutGraph, budget: Budget) -> tuple[Flags, Flags]:
    """Nodes on the source's side of every cut, and nodes on the target's. May raise `Infeasible`."""
    arcs, steps = graph.arcs, np.ones(len(graph.arcs.head), np.int64)
    ways = ((graph.source, graph.tails.item(graph.given)), (graph.heads.item(graph.given), graph.target))
    protected = kept_arcs(arcs, graph.cost[arcs.edge] == UNCUTTABLE)
    pulls, sides = (protected, reversed_arcs(protected)), np.zeros((2, graph.node_count), bool)
    for side, ends in zip(sides, ways):
        side[list(ends)] = True
    for _ in range(_MOST_ROUNDS):
        budget.check()
        known = sides.sum()
        for own, (start, end) in enumerate(ways):
            other = sides[1 - own]
            if (path := path_avoiding(graph, steps, start, end, other)) is not None:
                sides[own] |= _unavoidable(arcs, ints([start, *arcs.head[path]]), other)
                sides[own] = reachable_from(pulls[own], sides[own])
            if path is None or (sides[own] & other).any():
                raise Infeasible("the way to the link and the way on from it cannot be kept apart")
        if sides.sum() == known:
            break
    return sides[0], sides[1]


@kernel
def _unavoidable(arcs: Arcs, path: Ints, blocked: Flags) -> Flags:
    """The nodes of a path that no detour from an earlier one, over nodes not blocked, leads past."""
    place, stack = np.zeros(len(blocked), np.int64), np.zeros(len(blocked), np.int64)
    seen, needed = blocked.copy(), np.zeros(len(blocked), np.bool_)
    for step in range(len(path)):
        place[path[step]], seen[path[step]] = step, True
    farthest = 0
    for step in range(len(path)):
        needed[path[step]] = farthest <= step
        stack[0], size = path[step], 1
        while size:
            size -= 1
            for head in arcs.head[arcs.first[stack[size]] : arcs.first[stack[size] + 1]]:
                farthest = max(farthest, place[head])
                if not seen[head]:
                    seen[head], stack[size] = True, head
                    size += 1
    return needed
