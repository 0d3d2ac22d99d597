"""Validation of a flow that is to be decomposed."""

from __future__ import annotations

import graphlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from ..network import Network, Node, as_network
from ..numbers import Number, numbers
from ..units import whole_units

if TYPE_CHECKING:
    import networkx as nx


class NotAFlow(InputError):
    """The amounts on the arcs run in a cycle, or are not conserved."""


def single_source_flow(
    graph: nx.Graph | Network, attribute: str, unit: Number
) -> tuple[Network, Node, Node, int]:
    """An acyclic flow as a network with one source and one sink, those two, and its value."""
    values: Sequence[object]
    if isinstance(graph, Network):
        network = as_network(graph, capacity="capacity" if attribute == "flow" else attribute)
        values, what = network.capacity or [None] * network.edge_count, "flow"
    else:
        network = Network.from_graph(graph)
        values, what = [value for *_, value in graph.edges(data=attribute)], repr(attribute)
    if not network.directed:
        raise InputError("a flow to decompose needs a directed graph")
    flows = _whole_flows(network, values, what, unit)
    if unit != 1 or network.capacity is None:
        network = network._with_capacities(flows, 1)
    _refuse_cycles(network, flows)
    supplies, drains = _open_ends(network, flows)
    network, source = _joined(network, supplies, "source")
    network, sink = _joined(network, drains, "sink")
    return network, source, sink, sum(supplies.values())


def _whole_flows(network: Network, values: Sequence[object], what: str, unit: Number) -> list[int]:
    def place(edge: int) -> str:
        return f"the {what} of {network.describe(edge)}"

    return whole_units(numbers(values, place), unit, place)


def _refuse_cycles(network: Network, flows: Sequence[int]) -> None:
    if (network.tails < network.heads).all():  # most files number their nodes along the flow
        return
    order: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    arcs = list(zip(network.tails.tolist(), network.heads.tolist(), flows))
    for tail, head, flow in arcs:
        if flow:
            order.add(head, tail)
    try:
        order.prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        steps = set(pairwise(cycle))
        least = min(flow for tail, head, flow in arcs if flow and (tail, head) in steps)
        shown = " -> ".join(repr(network.nodes[node]) for node in cycle[:12]) + " ..." * (len(cycle) > 12)
        raise NotAFlow(f"the flow has a cycle, {shown}, with at least {least} on each arc") from None


def _open_ends(network: Network, flows: Sequence[int]) -> tuple[dict[int, int], dict[int, int]]:
    """What each source sends and each sink takes. Every other node must conserve flow."""
    entering, leaving = [0] * network.node_count, [0] * network.node_count
    for tail, head, flow in zip(network.tails.tolist(), network.heads.tolist(), flows):
        leaving[tail] += flow
        entering[head] += flow
    for node, gets, gives in zip(network.nodes, entering, leaving):
        if gets and gives and gets != gives:
            raise NotAFlow(f"flow is not conserved at node {node!r}: {gets} enters and {gives} leaves")
    supplies = {node: gives for node, gives in enumerate(leaving) if gives and not entering[node]}
    drains = {node: gets for node, gets in enumerate(entering) if gets and not leaving[node]}
    return supplies, drains


def _joined(network: Network, amounts: dict[int, int], role: str) -> tuple[Network, Node]:
    """The network with a single source or sink, added only if there is not exactly one."""
    if len(amounts) == 1:
        return network, network.nodes[next(iter(amounts))]
    name = role
    while name in network.positions:
        name = f"_{name}"
    ends, hub = list(amounts), [network.node_count] * len(amounts)
    tails, heads = (hub, ends) if role == "source" else (ends, hub)
    extended: dict[str, Any] = {
        "nodes": [name],
        "names": [None],
        "coordinates": [(np.nan, np.nan)],
        "through": [True],
        "tails": tails,
        "heads": heads,
        "cost": [1] * len(ends),
        "length": [1] * len(ends),
        "protected": [False] * len(ends),
        "keys": [0] * len(ends),
    }
    columns: dict[str, Any] = {
        column: [*old, *new]
        for column, new in extended.items()
        if (old := getattr(network, column)) is not None
    }
    return replace(network, capacity=(*(network.capacity or ()), *amounts.values()), **columns), name
