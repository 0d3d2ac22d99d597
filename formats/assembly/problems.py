"""From what a file states and what the options add, to a problem."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ...core import ConstrainedCut, InputError, MaxWeightPath, MinPaths, Multiflow, Network, Problem
from ...core.arrays import Ints
from ...core.network import Node
from ...core.numbers import LARGEST_FLOW, Exact, exact, number
from ...core.problems.constrained_cut import edge_position
from ..dataset import Dataset
from ..messages import counted, warn
from ..native.instance import instance_dataset
from ..options import Options
from ..tables.names import NodeFinder
from .edge_values import option_number, with_values
from .reshaping import outward, undirected

T = TypeVar("T")


def problem_from_dict(document: Any) -> Problem:
    """The problem that a netgap/1 document states."""
    return assemble(instance_dataset(document), Options())[0]


def assemble(dataset: Dataset, options: Options) -> tuple[Problem, str]:
    """The problem, and one line on what it was made of."""
    kind = options.problem or dataset.problem
    if kind is None:
        raise InputError(f"it holds only a network; add --problem with one of {', '.join(_RECIPES)}")
    recipe = _RECIPES[kind]
    for option in _SPECIFIC_OPTIONS:
        if option not in recipe.options and getattr(options, option) is not None:
            warn(f"--{option.replace('_', '-')} does not apply to {kind} and was not used")
    roles = dict.fromkeys([*recipe.roles, *["length"] * bool(options.orient)])
    network, notes = with_values(dataset, options, list(roles))
    draft = _Draft(kind, dataset, options, network, dataset.edge)
    draft.set_direction()
    problem = recipe.build(draft)
    network = problem.network
    size = [counted(network.node_count, "node"), counted(network.edge_count, "edge")]
    if "demands" in recipe.options and dataset.demands is not None:
        size.append(counted(len(dataset.demands), "demand"))
    direction = "directed" if network.directed else "undirected"
    return problem, "; ".join([", ".join([dataset.format, direction, *size]), *dataset.notes, *notes])


@dataclass
class _Draft:
    kind: str
    dataset: Dataset
    options: Options
    network: Network
    edge: int | None

    @property
    def name(self) -> str | None:
        return self.dataset.name or None

    @property
    def is_flow(self) -> bool:
        """Whether the capacities are a flow, by the format or because their column is called so."""
        table = self.dataset.attributes
        if table is None or self.options.capacity is not None:
            return self.dataset.is_flow
        return str(table.find("capacity", self.options.columns)).lower() == "flow"

    def set_direction(self) -> None:
        if self.options.directed and not self.network.directed:
            self.network = replace(self.network, directed=True)
        elif self.options.directed is False and self.network.directed:
            arcs = self.network.edge_count
            self._reshape(*undirected(self.network))
            if self.network.edge_count < arcs:
                warn(f"{self.dataset.name} lists every link both ways; each pair became one undirected edge")
        if self.options.orient:
            self._reshape(*outward(self.network, self.network.position(self.node("source"), "source")))

    def _reshape(self, network: Network, old_positions: Ints) -> None:
        kept = old_positions.tolist()
        self.network, self.edge = network, kept.index(self.edge) if self.edge in kept else None

    def node(self, role: str) -> Node:
        if (given := getattr(self.options, role)) is not None:
            return NodeFinder(self.network)(given, role)
        stated: Node | None = getattr(self.dataset, role)
        return self.need(stated, f"a {role}", f"--{role} NODE")

    def terminals(self) -> tuple[Node, Node]:
        if all(getattr(part, role) is None for part in (self.options, self.dataset) for role in _TERMINALS):
            self.need(None, "a source and a target", "--source NODE --target NODE")
        return self.node("source"), self.node("target")

    def setting(self, name: str) -> Any:
        given = getattr(self.options, name)
        return getattr(self.dataset, name) if given is None else given

    def need(self, value: T | None, what: str, option: str) -> T:
        if value is None:
            raise InputError(f"{self.kind} needs {what}; add {option}")
        return value

    def amount(self, demand: Any, source: Node, target: Node) -> Any:
        """A demand given as a number, or as a percentage of the maximum flow."""
        if not isinstance(demand, str):
            return demand
        if not demand.strip().endswith("%"):
            return option_number(demand, "the demand")
        percent = number(option_number(demand.strip()[:-1], "the demand's percentage"), "the demand")
        return share_of_maximum_flow(self.network, source, target, Fraction(exact(percent), 100))


def share_of_maximum_flow(network: Network, source: Node, target: Node, share: Exact) -> int:
    """A share of the maximum flow, rounded down."""
    from ...core.graph.flow import maximum_flow_value

    start, end = MinPaths(network, source, target, 0)._terminals
    maximum = maximum_flow_value(network, start, end)
    if maximum >= LARGEST_FLOW:
        raise InputError("the maximum flow is unlimited or past 2^62, the limit; give --demand as a number")
    return math.floor(maximum * share)


def _min_paths(draft: _Draft) -> Problem:
    options = draft.options
    if draft.is_flow and options.source is None and options.target is None:
        whole = MinPaths.from_flow(draft.network, name=draft.name)
        if options.demand is None:
            return whole
        draft.network, source, target = whole.network, whole.source, whole.target
    else:
        source, target = draft.terminals()
    demand = draft.need(draft.setting("demand"), "a demand", "--demand N, or P% of the maximum flow")
    return MinPaths(draft.network, source, target, draft.amount(demand, source, target), name=draft.name)


def _max_weight_path(draft: _Draft) -> Problem:
    source, target = draft.terminals()
    weights = draft.need(draft.dataset.demands, "weights for pairs of nodes", "--demands FILE")
    limit = draft.setting("max_length")
    return MaxWeightPath(
        draft.network,
        source,
        target,
        weights,
        None if limit is None else option_number(limit, "max_length"),
        both_directions=draft.setting("both_directions"),
        name=draft.name,
    )


def _constrained_cut(draft: _Draft) -> Problem:
    source, target = draft.terminals()
    given = draft.edge if draft.options.edge is None else draft.options.edge
    edge = draft.need(given, "the edge that must be in the cut", "--edge P Q")
    if isinstance(edge, tuple | list) and len(edge) in (2, 3):
        edge = _named_edge(draft.network, edge)
    return ConstrainedCut(draft.network, source, target, edge, name=draft.name)


def _named_edge(network: Network, edge: Sequence[Any]) -> int:
    find = NodeFinder(network)
    p, q = (find(end, "the edge's end") for end in edge[:2])
    between = network.edges_between(p, q)
    if len(edge) == 2 and len(between) > 1:
        raise InputError(
            f"{len(between)} parallel edges lead from {p!r} to {q!r}; "
            f"choose with --edge-position, one of {', '.join(map(str, between[:12]))}"
        )
    if not between and network.edges_between(q, p):
        raise InputError(
            f"the only arc between {p!r} and {q!r} runs the other way; swap them or add --undirected"
        )
    return edge_position(network, (p, q, *edge[2:]))


def _multiflow(draft: _Draft) -> Problem:
    options, commodities = draft.options, draft.dataset.demands
    names_a_pair = options.target is not None or (options.source is not None and not options.orient)
    if names_a_pair and options.demands is not None:
        raise InputError("multiflow takes --demands, or --source and --target for one commodity, not both")
    if names_a_pair or (commodities is None and draft.dataset.source is not None):
        source, target = draft.terminals()
        commodities = [(source, target, draft.amount(options.demand, source, target))]
    elif options.demand is not None and commodities is not None:
        warn("--demand caps only a commodity given by --source and --target, and was not used")
    commodities = draft.need(commodities, "commodities", "--demands FILE, or --source NODE --target NODE")
    return Multiflow(draft.network, commodities, name=draft.name)


class _Recipe(NamedTuple):
    build: Callable[[_Draft], Problem]
    roles: tuple[str, ...]
    options: tuple[str, ...]


_TERMINALS = ("source", "target")
_RECIPES = {
    MinPaths.kind: _Recipe(_min_paths, ("capacity",), ("capacity", "demand")),
    MaxWeightPath.kind: _Recipe(_max_weight_path, ("length",), ("demands", "max_length", "both_directions")),
    ConstrainedCut.kind: _Recipe(_constrained_cut, ("cost", "protected"), ("edge",)),
    Multiflow.kind: _Recipe(_multiflow, ("capacity", "cost"), ("capacity", "demands", "demand")),
}
_SPECIFIC_OPTIONS = dict.fromkeys(option for recipe in _RECIPES.values() for option in recipe.options)
