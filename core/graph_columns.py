"""A networkx graph's attributes, as the columns of a network."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import networkx as nx

from .errors import InputError, suggestion
from .numbers import flag

_DEFAULTS = {"capacity": None, "cost": 1, "length": 1, "protected": False}


def columns_of(graph: nx.Graph, attributes: Mapping[str, str]) -> tuple[list[Any], dict[str, Any]]:
    """The edges' ends and the columns. `attributes` maps edge columns to the graph's own names."""
    if not isinstance(graph, nx.Graph):
        raise InputError(f"a networkx graph is needed, not {type(graph).__name__}")
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    present = {name for edge in edges for name in edge[-1]}
    columns: dict[str, Any] = _node_columns([data for _, data in graph.nodes(data=True)])
    for column, attribute in attributes.items():
        if column not in _DEFAULTS:
            raise InputError(f"a network has no column {column!r}; its columns are {', '.join(_DEFAULTS)}")
        if attribute in present or not edges:
            columns[column] = [edge[-1].get(attribute, _DEFAULTS[column]) for edge in edges]
        elif attribute != column or column == "capacity":
            raise InputError(f"no edge has the attribute {attribute!r}{suggestion(attribute, present)}")
    _check_flags(columns.get("protected", ()), "protected")
    if graph.is_multigraph():
        columns["keys"] = [edge[2] for edge in edges]
    return [edge[:2] for edge in edges], columns


def _check_flags(values: Any, name: str) -> None:
    for value in values:
        flag(value, f"the attribute {name!r}")


def _node_columns(nodes: list[dict[str, Any]]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    points = [_point(data) for data in nodes]
    if any(points):
        columns["coordinates"] = [point or (math.nan, math.nan) for point in points]
    if any("name" in data for data in nodes):
        columns["names"] = [str(data["name"]) if "name" in data else None for data in nodes]
    if any("through" in data for data in nodes):
        columns["through"] = [data.get("through", True) for data in nodes]
        _check_flags(columns["through"], "through")
    return columns


def _point(data: Mapping[str, Any]) -> tuple[float, float] | None:
    """A node's `x` and `y`, else its `pos`. They only guide drawings, so odd ones are passed over."""
    try:
        x, y = (data["x"], data["y"]) if "x" in data else data["pos"]
    except (KeyError, TypeError, ValueError):
        return None
    return (float(x), float(y)) if isinstance(x, Real) and isinstance(y, Real) else None
