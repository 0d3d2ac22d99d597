"""netgap/1, the instance format."""

import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from ...core import ConstrainedCut, InputError, MaxWeightPath, MinPaths, Multiflow, Network, Problem
from ...core.arrays import ints
from ...core.errors import suggestion
from ...core.problems import TerminalProblem
from ...core.solutions import json_node
from ..dataset import Dataset, Demand
from ..documents import Record, column, laid_out, record, records, typed
from ..files import FilePath, save_text
from ..messages import shown

INSTANCE_FORMAT = "netgap/1"

_ENDS = ("source", "target")
_COMMON_KEYS = ("format", "problem", "name", "directed", "nodes", "edges")
_PROBLEM_KEYS = {
    MinPaths.kind: (*_ENDS, "demand"),
    MaxWeightPath.kind: (*_ENDS, "weights", "max_length", "both_directions"),
    ConstrainedCut.kind: (*_ENDS, "edge"),
    Multiflow.kind: ("commodities",),
}
_NODE_KEYS = ("id", "name", "x", "y", "through")
_EDGE_KEYS = (*_ENDS, "capacity", "cost", "length", "protected")
_UNLIMITED = "inf"  # JSON has no number for it
_FRACTION = re.compile(r"-?[0-9]{1,4000}/[1-9][0-9]{0,3999}")


def write(problem: Problem, path: FilePath) -> None:
    """Save a problem as netgap/1, gzipped if the name ends in .gz."""
    save_text(laid_out(problem_to_dict(problem)), path)


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    """A problem as a netgap/1 document. Equal problems give equal documents, key order included."""
    if not isinstance(problem, Problem):
        raise InputError(f"a problem is needed, such as netgap.read returns, not {type(problem).__name__}")
    network = problem.network
    ids = {node: json_node(node) for node in network.nodes}
    if len(set(ids.values())) < len(ids):
        raise InputError("two nodes have the same text, and files know only strings and integers; rename one")
    document = {"format": INSTANCE_FORMAT, "problem": problem.kind, "name": problem.name}
    question: dict[str, Any] = {"directed": bool(network.directed)}
    if isinstance(problem, TerminalProblem):
        question |= {"source": ids[problem.source], "target": ids[problem.target]}
    if isinstance(problem, MinPaths):
        question["demand"] = problem.demand
    elif isinstance(problem, ConstrainedCut):
        question["edge"] = problem.edge
    elif isinstance(problem, MaxWeightPath):
        question |= {
            "max_length": _written(problem.max_length),
            "both_directions": problem.both_directions or None,
        }
        question["weights"] = [
            {"source": ids[u], "target": ids[v], "weight": _written(w)} for u, v, w in problem.pairs
        ]
    elif isinstance(problem, Multiflow):
        question["commodities"] = [
            _given({"source": ids[u], "target": ids[v], "demand": cap}) for u, v, cap in problem.commodities
        ]
    in_order = list(ids.values())
    lists = {"nodes": _node_records(network, in_order), "edges": _edge_records(network, in_order)}
    return _given(document | question | lists)


def _given(values: Record) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _node_records(network: Network, ids: Sequence[str | int]) -> list[dict[str, Any]] | None:
    """None where the edges alone give the same nodes in the same order."""
    appearing = dict.fromkeys(chain.from_iterable(zip(network.tails.tolist(), network.heads.tolist())))
    nodes: list[dict[str, Any]] = [{"id": node} for node in ids]
    for node, name in zip(nodes, network.names or ()):
        node.update(_given({"name": name}))
    for node, (x, y) in zip(nodes, () if network.coordinates is None else network.coordinates.tolist()):
        if math.isfinite(x) and math.isfinite(y):
            node.update(x=x, y=y)
    for position in (~network.is_passable).nonzero()[0]:
        nodes[position]["through"] = False
    is_implied = list(appearing) == list(range(len(ids))) and all(len(node) == 1 for node in nodes)
    return None if is_implied else nodes


def _edge_records(network: Network, ids: Sequence[str | int]) -> list[dict[str, Any]]:
    ends = zip(network.tails.tolist(), network.heads.tolist())
    edges: list[dict[str, Any]] = [{"source": ids[tail], "target": ids[head]} for tail, head in ends]
    for key in ("capacity", "cost", "length"):
        for edge, value in zip(edges, getattr(network, key) or ()):
            edge[key] = _written(value)
    for position in network.is_protected.nonzero()[0]:
        edges[position]["protected"] = True
    return edges


def instance_dataset(value: object, name: str = "") -> Dataset:
    """What a netgap/1 document states. The problem's own keys may be left to the options."""
    document = _given(record(value, "the document", ()))
    if document.get("format", INSTANCE_FORMAT) != INSTANCE_FORMAT:
        raise InputError(f"the format is {shown(document['format'])}; an instance is {INSTANCE_FORMAT!r}")
    kind = _optional(document, "problem", str)
    if kind is not None and kind not in _PROBLEM_KEYS:
        hint = suggestion(kind, _PROBLEM_KEYS) or f"; choose from {', '.join(_PROBLEM_KEYS)}"
        raise InputError(f"there is no problem {shown(kind)}{hint}")
    own_keys = _PROBLEM_KEYS[kind] if kind else chain.from_iterable(_PROBLEM_KEYS.values())
    what = f"a {kind} instance" if kind else "the instance"
    record(document, what, ("format", "directed", "edges"), dict.fromkeys((*_COMMON_KEYS, *own_keys)))
    network = _network(document)
    ends = {key: _optional(document, key, str, int) for key in _ENDS}
    return Dataset(
        _optional(document, "name", str) or name,
        INSTANCE_FORMAT,
        network,
        problem=kind,
        demand=document.get("demand"),
        demands=_demands(document),
        edge=_optional(document, "edge", int),
        max_length=_amounts([document.get("max_length")])[0],
        both_directions=_optional(document, "both_directions", bool) or False,
        **ends,
    )


def _optional(document: Record, key: str, *kinds: type) -> Any:
    return typed(document[key], key, *kinds) if key in document else None


def _ends(items: Sequence[Record], what: str) -> list[list[Any]]:
    return [column(items, what, key, str, int) for key in _ENDS]


def _amounts(values: Iterable[Any]) -> list[Any]:
    return [_from_text(value) if type(value) is str else value for value in values]


def _from_text(text: str) -> Any:
    """Other text stays, to be refused by its place."""
    return math.inf if text == _UNLIMITED else Fraction(text) if _FRACTION.fullmatch(text) else text


def _written(value: Any) -> Any:
    return str(value) if isinstance(value, Fraction) else _UNLIMITED if value == math.inf else value


def _demands(document: Record) -> list[Demand] | None:
    if "weights" in document and "commodities" in document:
        raise InputError("an instance has weights or commodities, not both")
    for what, key, required in (("weights", "weight", 3), ("commodities", "demand", 2)):
        if what in document:
            keys = (*_ENDS, key)
            items = records(document[what], what, keys[:required], keys)
            return list(zip(*_ends(items, what), _amounts(item.get(key) for item in items)))
    return None


def _network(document: Record) -> Network:
    edges = records(document["edges"], "edges", _ENDS, _EDGE_KEYS)
    nodes = records(document.get("nodes", []), "nodes", ("id",), _NODE_KEYS)
    ids, (tails, heads) = column(nodes, "nodes", "id", str, int), _ends(edges, "edges")
    declared = set(ids)
    ids += [node for node in dict.fromkeys(chain.from_iterable(zip(tails, heads))) if node not in declared]
    present = set().union(*edges)
    columns: dict[str, Any] = _node_columns([*nodes, *[{}] * (len(ids) - len(nodes))]) if nodes else {}
    if "capacity" in present:
        columns["capacity"] = _amounts(edge.get("capacity") for edge in edges)
    for key in present & {"cost", "length"}:
        columns[key] = _amounts(edge.get(key, 1) for edge in edges)
    if "protected" in present:
        columns["protected"] = column(edges, "edges", "protected", bool, default=False)
    position = {node: at for at, node in enumerate(ids)}.__getitem__
    directed = typed(document["directed"], "directed", bool)
    return Network(
        tuple(ids), ints(list(map(position, tails))), ints(list(map(position, heads))), directed, **columns
    )


def _node_columns(nodes: Sequence[Record]) -> dict[str, Any]:
    present = set().union(*nodes)
    columns: dict[str, Any] = {}
    if "name" in present:
        named = [{"name": "" if node.get("name") is None else node["name"]} for node in nodes]
        names = column(named, "nodes", "name", str, int)
        columns["names"] = [None if node.get("name") is None else str(n) for node, n in zip(nodes, names)]
    if present & {"x", "y"}:
        placed = [_given(node) for node in nodes]
        axes = [column(placed, "nodes", axis, float, int, default=math.nan) for axis in "xy"]
        columns["coordinates"] = [[v if abs(v) < 1e300 else math.nan for v in point] for point in zip(*axes)]
    if "through" in present:
        columns["through"] = column(nodes, "nodes", "through", bool, default=True)
    return columns
