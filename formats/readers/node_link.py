"""networkx's node-link JSON, in which topohub keeps its networks too."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...core import InputError
from ..dataset import Dataset, Demand, real_demands
from ..documents import Record, record, records, typed
from ..messages import shown
from ..tables.names import NodeFinder
from .attributed import attributed_dataset


def node_link_dataset(document: Record, name: str) -> Dataset:
    key = "links" if "links" in document else "edges"
    record(document, "a node-link graph", ("nodes", key))
    nodes = records(document["nodes"], "nodes", ("id",))
    edges = records(document[key], key, ("source", "target"))
    dataset = attributed_dataset(
        name,
        "node-link JSON",
        [_with_point(node) | {"id": _id(node["id"])} for node in nodes],
        [{**edge, "source": _id(edge["source"]), "target": _id(edge["target"])} for edge in edges],
        typed(document.get("directed", False), "directed", bool),
        lambda edge: f"{key}[{edge}]",
    )
    graph = document.get("graph")
    if isinstance(graph, Mapping) and isinstance(graph.get("demands"), Mapping) and graph["demands"]:
        return replace(dataset, demands=real_demands(_demands(graph["demands"], dataset), name))
    return dataset


def _id(value: Any) -> str | int:
    """networkx writes a tuple, such as a grid's (0, 1), as a list."""
    if type(value) in (str, int):
        return value  # type: ignore[no-any-return]
    if type(value) not in (list, float):
        raise InputError(f"a node's id must be a string or an integer, not {shown(value)}")
    return str(tuple(value) if type(value) is list else value)


def _with_point(node: Record) -> dict[str, Any]:
    point = node.get("pos")
    is_point = isinstance(point, list | tuple) and len(point) == 2
    return {**(dict(zip("xy", node["pos"])) if is_point else {}), **node}


def _demands(matrix: Record, dataset: Dataset) -> list[Demand]:
    """topohub's {origin: {destination: amount}}."""
    find = NodeFinder(dataset.network)
    return [
        (find(origin, "a demand's origin"), find(destination, "a demand's destination"), amount)
        for origin, row in matrix.items()
        for destination, amount in record(row, f"the demands from {origin}", ()).items()
    ]
