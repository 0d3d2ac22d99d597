"""Fewest paths for a demand."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..checkers.min_paths import check_min_paths
from ..errors import InputError
from ..keys import AMOUNT, SOURCE, TARGET, Key
from ..network import Network, Node
from ..numbers import LARGEST_FLOW, Number, number
from ..solutions import FlowPath, PathSet, trace
from ..units import checked_unit, whole_units
from .base import TerminalProblem
from .flow_network import single_source_flow

if TYPE_CHECKING:
    import networkx as nx


class MinPaths(TerminalProblem):
    """Send exactly `demand` units from source to target over the fewest simple paths.

    Flows are whole numbers. `capacity` names the edge attribute that limits them.
    With a `unit`, capacities and the demand are divided by it first.
    """

    kind = "min-paths"
    minimise = True
    keys = (SOURCE, TARGET, Key("demand", AMOUNT, "Units to send, or a percentage of the maximum flow."))

    demand: int

    def __init__(
        self,
        graph: nx.Graph | Network,
        source: Node,
        target: Node,
        demand: Number,
        *,
        capacity: str = "capacity",
        unit: Number = 1,
        name: str | None = None,
    ) -> None:
        super().__init__(graph, source, target, name, unit, capacity=capacity)
        [count] = whole_units([number(demand, "the demand")], self.unit, lambda _: "the demand")
        self._set_keys(demand=count)
        if self.demand > LARGEST_FLOW:
            raise InputError(f"the demand {self.demand} is not below 2^62, the limit; use a larger unit")

    @classmethod
    def from_flow(
        cls, graph: nx.Graph | Network, attribute: str = "flow", *, unit: Number = 1, name: str | None = None
    ) -> MinPaths:
        """Minimum flow decomposition: the fewest paths that add up to an acyclic flow.

        Several sources are fed from one added node, "source", and several sinks drain into
        "sink" (with underscores in front if the name is taken). Paths include the added nodes.
        The flow of a `Network` is its capacities.
        """
        network, source, target, value = single_source_flow(graph, attribute, checked_unit(unit))
        problem = cls(network, source, target, value, name=name)
        problem._set(unit=checked_unit(unit))
        return problem

    def check(self, solution: PathSet) -> int:
        return check_min_paths(self.network, solution, self.source, self.target, self.demand)

    def _solution(self, paths: Iterable[tuple[Iterable[int], int]]) -> PathSet:
        """The solution made of (edges, flow) pairs."""
        start = self._terminals[0]
        return PathSet(
            tuple(FlowPath(*trace(self.network, start, edges), int(flow)) for edges, flow in paths)
        )
