"""The checker for constrained cuts."""

from __future__ import annotations

import numpy as np

from ..errors import InvalidSolution
from ..network import Network
from ..numbers import Exact, exact
from ..solutions import Cut
from .edges import check_positions


def check_constrained_cut(network: Network, cut: Cut, source: int, target: int, given: int) -> Exact:
    check_positions(network, cut.edges)
    if len(set(cut.edges)) != len(cut.edges):
        raise InvalidSolution("the cut lists an edge twice")
    if given not in cut.edges:
        raise InvalidSolution(f"the cut lacks the given {network.describe(given)}")
    protected = network.is_protected
    for edge in cut.edges:
        if protected[edge] and edge != given:
            raise InvalidSolution(f"{network.describe(edge)} is protected")
    walker = _Walker(network, cut, source)
    walker.spread(source)
    if walker.reached[target]:
        raise InvalidSolution("the cut does not separate the source from the target")
    walker.restore(given)
    if not walker.reached[target]:
        raise InvalidSolution("restoring the given edge does not reconnect the source to the target")
    costs = network.costs
    return sum(exact(costs[edge]) for edge in cut.edges)


class _Walker:
    """Marks the nodes that traffic from the source reaches without the cut's edges."""

    def __init__(self, network: Network, cut: Cut, source: int) -> None:
        tails, heads = np.delete(network.tails, cut.edges), np.delete(network.heads, cut.edges)
        if not network.directed:
            tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        self.network = network
        self.neighbours = heads[np.argsort(tails)].tolist()
        self.starts = [0, *np.bincount(tails, minlength=network.node_count).cumsum().tolist()]
        self.passable = network.is_passable.tolist()
        self.passable[source] = True
        self.reached = [False] * network.node_count

    def spread(self, start: int) -> None:
        self.reached[start] = True
        waiting = [start]
        while waiting:
            node = waiting.pop()
            if self.passable[node]:
                for neighbour in self.neighbours[self.starts[node] : self.starts[node + 1]]:
                    if not self.reached[neighbour]:
                        self.reached[neighbour] = True
                        waiting.append(neighbour)

    def restore(self, edge: int) -> None:
        tail, head = int(self.network.tails[edge]), int(self.network.heads[edge])
        for here, there in [(tail, head)] if self.network.directed else [(tail, head), (head, tail)]:
            if self.reached[here] and self.passable[here]:
                self.spread(there)
