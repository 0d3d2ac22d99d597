"""netgap-result/1, read back so that its solution can be checked."""

from typing import Any

from ...core import (
    ConstrainedCut,
    Cut,
    FlowPath,
    InputError,
    MaxWeightPath,
    Multiflow,
    Path,
    PathSet,
    Problem,
    Routing,
)
from ...core.network import Node
from ...core.result import RESULT_FORMAT
from ...core.solutions import json_node
from ..documents import Record, listed, parse_json, record, records, typed
from ..files import FilePath, InputFile
from ..messages import located, shown


def read_result(path: FilePath, problem: Problem) -> Record:
    """A stored result's document, if it is one for this kind of problem."""
    with located(path):
        document = record(parse_json(InputFile(path).text()), "a result", ("format",))
        if document["format"] != RESULT_FORMAT:
            raise InputError(f"the format is {shown(document['format'])}; a result is {RESULT_FORMAT!r}")
        if document.get("problem", problem.kind) != problem.kind:
            raise InputError(f"this is a result for {shown(document['problem'])}, not for {problem.kind}")
        return record(document, "a result", ("solution",))


def solution_from_dict(problem: Problem, document: Any) -> Any:
    """The solution in a netgap-result/1 document, or in its `solution` part alone; None if it has none.

    Only the shape is checked here. `problem.check` says whether the solution is valid.
    """
    if document is not None and "solution" in record(document, "the solution", ()):
        document = document["solution"]
    if document is None:
        return None
    if isinstance(problem, ConstrainedCut):
        edges = _edges(record(document, "the solution", ("edges",)), "solution")
        known = [edge for edge in edges if 0 <= edge < problem.network.edge_count]
        return Cut(edges, problem._solution(known).links_to_fail)
    nodes = {json_node(node): node for node in problem.network.nodes}
    if isinstance(problem, MaxWeightPath):
        return Path(*_walk(record(document, "the solution", ("nodes", "edges")), "solution", nodes))
    required = ("nodes", "edges", "flow", *["commodity"] * isinstance(problem, Multiflow))
    items = records(record(document, "the solution", ("paths",))["paths"], "paths", required)
    paths = tuple(
        FlowPath(*_walk(item, f"paths[{at}]", nodes), *(_whole(item[key]) for key in required[2:]))
        for at, item in enumerate(items)
    )
    return Routing(paths, problem) if isinstance(problem, Multiflow) else PathSet(paths)


def _whole(value: Any) -> Any:
    return int(value) if type(value) is float and value.is_integer() else value


def _edges(item: Record, what: str) -> tuple[int, ...]:
    return tuple(typed(edge, f"an edge of {what}", int) for edge in listed(item["edges"], f"{what}.edges"))


def _walk(item: Record, what: str, nodes: dict[str | int, Node]) -> tuple[tuple[Node, ...], tuple[int, ...]]:
    ids = [typed(node, f"a node of {what}", str, int) for node in listed(item["nodes"], f"{what}.nodes")]
    return tuple(nodes.get(node, node) for node in ids), _edges(item, what)
