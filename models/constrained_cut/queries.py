"""Questions that take many exact solves: all the optimal cuts, and the cheapest cut through every link."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...core.errors import SolverError
from ...core.network import Network, Node, as_network
from ...core.numbers import Figure, exact, plain
from ...core.problems import ConstrainedCut
from ...core.result import Result, Status
from ...core.solutions import Cut
from ...core.solving import solve

if TYPE_CHECKING:
    import networkx as nx


def optimal_cuts(problem: ConstrainedCut, *, time_limit: float | None = None) -> Iterator[Cut]:
    """Every optimal cut once, one at a time.

    `time_limit` is for each solve; one that ends without a proof raises `SolverError`.
    Lawler's partition: any other cut has some first edge of this one that it spares.
    Where costs have too many digits, cuts that are optimal only within `solve`'s tolerance may be among them.
    """
    optimum = None
    waiting: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((), ())]
    while waiting:
        failed, spared = waiting.pop()
        restricted = _restricted(problem, failed, spared)
        result = solve(restricted, time_limit=time_limit)
        if result.status == "infeasible":
            continue
        if result.status != "optimal":
            raise SolverError("a search ended without a proof, so there may be further optimal cuts")
        cut = problem._solution((*failed, *result.solution.edges))
        cost = problem.check(cut)
        optimum = cost if optimum is None else min(optimum, cost)
        if cost == optimum:
            yield cut
        # With rounded costs, a cut that is slightly too dear may hide an optimal one.
        rounded, found = restricted._costs, list(result.solution.edges)
        if (
            cost - restricted.check(result.solution) + sum(rounded.values[found].tolist()) * rounded.unit
            <= optimum
        ):
            free = tuple(edge for edge in result.solution.edges if edge != problem.edge)
            waiting += [((*failed, *free[:at]), (*spared, free[at])) for at in range(len(free))]


def _restricted(problem: ConstrainedCut, failed: tuple[int, ...], spared: tuple[int, ...]) -> ConstrainedCut:
    """Failed edges become loops, so that all edges keep their positions."""
    network = problem.network
    heads, protected = network.heads.copy(), network.is_protected
    heads[list(failed)], protected[list(spared)] = network.tails[list(failed)], True
    return ConstrainedCut(
        replace(network, heads=heads, protected=protected), problem.source, problem.target, problem.edge
    )


@dataclass(frozen=True)
class RankedLink:
    """`cost` is that of the best links to fail that were found, their number at unit costs.

    It is None if traffic provably cannot be forced onto the link, and NaN if time ran out undecided.
    """

    edge: int
    link: tuple[Node, ...]
    cost: Figure | None
    result: Result

    @property
    def status(self) -> Status:
        return self.result.status


def rank_links(
    graph: nx.Graph | Network,
    source: Node,
    target: Node,
    *,
    time_limit: float | None = None,
    cost: str = "cost",
    protected: str = "protected",
) -> list[RankedLink]:
    """All links, by the cheapest failures that force all traffic onto each. `time_limit` is per link."""
    network = as_network(graph, cost=cost, protected=protected)
    ranked = []
    for edge in range(network.edge_count):
        problem = ConstrainedCut(network, source, target, edge)
        result = solve(problem, time_limit=time_limit)
        failures = None if result.status == "infeasible" else math.nan
        if result.solution is not None:
            failures = plain(problem.check(result.solution) - exact(network.costs[edge]))
        ranked.append(RankedLink(edge, network.link(edge), failures, result))
    return sorted(ranked, key=_rank)


def _rank(entry: RankedLink) -> tuple[int, Figure]:
    """Links with a cut come first, then the undecided, then those that have none."""
    if entry.cost is None:
        return 2, 0
    return (1, 0) if entry.status == "unknown" else (0, entry.cost)
