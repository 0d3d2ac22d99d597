"""Integer multicommodity flow."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from ..checkers.multiflow import check_multiflow
from ..errors import InputError
from ..keys import Key, Pairs
from ..network import Network
from ..numbers import numbers, rounded_down
from ..routing import Commodity, Routing
from ..solutions import FlowPath, trace
from .base import Problem

if TYPE_CHECKING:
    import networkx as nx


class Multiflow(Problem):
    """Maximise the total whole-numbered flow of several commodities under shared capacities.

    Each commodity is (source, target) or (source, target, demand).
    `capacity` and `cost` name edge attributes; costs matter only to the option `cheapest`.
    """

    kind = "multiflow"
    minimise = False
    keys = (Key("commodities", Pairs(amount="demand", required=False), "The pairs to join."),)

    commodities: tuple[Commodity, ...]

    def __init__(
        self,
        graph: nx.Graph | Network,
        commodities: Iterable[Sequence[Any]],
        *,
        capacity: str = "capacity",
        cost: str = "cost",
        name: str | None = None,
    ) -> None:
        super().__init__(graph, name, capacity=capacity, cost=cost)
        if not isinstance(commodities, Iterable):
            raise InputError("commodities must list (source, target) or (source, target, demand)")
        given = [self._validated(position, commodity) for position, commodity in enumerate(commodities)]
        caps = numbers(
            (math.inf if commodity.demand is None else commodity.demand for commodity in given),
            lambda at: f"the demand of commodity {at} ({given[at].source!r} to {given[at].target!r})",
            infinite=True,
        )
        self._set(
            commodities=tuple(
                Commodity(source, target, None if cap == math.inf else int(cap))
                for (source, target, _), cap in zip(given, rounded_down(caps, "demands"))
            )
        )

    def _validated(self, position: int, commodity: Sequence[Any]) -> Commodity:
        if not isinstance(commodity, tuple | list) or len(commodity) not in (2, 3):
            raise InputError(f"commodity {position} must be (source, target[, demand]), not {commodity!r}")
        start = self.network.position(commodity[0], f"commodity {position}'s source")
        end = self.network.position(commodity[1], f"commodity {position}'s target")
        if start == end:
            raise InputError(f"commodity {position} starts and ends at {commodity[0]!r}; the two must differ")
        return Commodity(self.network.nodes[start], self.network.nodes[end], *commodity[2:])

    def check(self, solution: Routing) -> int:
        return check_multiflow(self.network, solution, self.commodities)

    def _solution(self, paths: Iterable[tuple[int, Iterable[int], int]]) -> Routing:
        """The solution made of (commodity, edges, flow) triples."""
        network = self.network
        routed = []
        for commodity, edges, flow in paths:
            start = network.positions[self.commodities[commodity].source]
            routed.append(FlowPath(*trace(network, start, edges), int(flow), int(commodity)))
        return Routing(tuple(routed), self)
