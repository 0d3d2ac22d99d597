"""`.graph` files: each graph is a `#` header, a node count, and lines of `u v flow` or `u v lower upper`.

A line `#S` lists the nodes of a subpath. In `.ngraph` files, `#NODES` and `#EDGES` each head a list of flows.
"""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from ...core import InputError, MinPaths, Network
from ...core.errors import suggestion
from ...core.numbers import Number
from ..dataset import Dataset, Entry, Route
from ..files import Lines
from ..limits import check_declared_nodes
from ..messages import counted, located, shown, warn
from ..tables.numerals import field_amount, field_integer

_NAME = re.compile(r"name\s*=\s*(\S+)", re.IGNORECASE)
_SUBPATH, _NODES, _EDGES = ("#S ", "#S\t"), "#NODES", "#EDGES"
_INSIDE = (*_SUBPATH, _NODES, _EDGES)
_ROWS = {3: "`tail head flow`", 4: "`tail head lower upper`"}

_Lines = list[tuple[int, str]]


class _Graph(NamedTuple):
    """One graph's lines, not yet parsed."""

    name: str
    header_line: int
    lines: _Lines
    comments: _Lines


def flow_entries(lines: Lines, file_name: str, wanted: str | int | None) -> Iterator[Entry]:
    """All the graphs one at a time, or the one with the wanted name or position."""
    graphs = _graphs(lines)
    for graph in graphs if wanted is None else [_picked(graphs, wanted)]:
        name = f"{file_name}/{graph.name}"
        yield Entry(name, partial(_dataset, graph, name))


def _graphs(lines: Lines) -> Iterator[_Graph]:
    graph, position = None, 0
    for line_number, line in lines:
        if line[0] != "#" and graph is not None:
            graph.lines.append((line_number, line))
        elif graph is not None and (line.startswith(_INSIDE) or not graph.lines):
            graph.comments.append((line_number, line))
        else:
            if graph is not None:
                yield graph
            named, is_header = _NAME.search(line), line[0] == "#"
            name = named[1] if named else line.lstrip("# \t") * (is_header and not line.startswith(_SUBPATH))
            first = [(line_number, line)]
            graph = _Graph(name or str(position), line_number, first * (not is_header), first * is_header)
            position += 1
    if graph is None:
        raise InputError("it holds no graph")
    yield graph


def _picked(graphs: Iterator[_Graph], wanted: str | int) -> _Graph:
    """A name wins over a position, so text that is a number is only settled at the end."""
    names, at_position = [], None
    for position, graph in enumerate(graphs):
        if graph.name == wanted or position == wanted:
            return graph
        if str(position) == wanted:
            at_position = graph
        names.append(graph.name)
    if at_position is None:
        hint = "" if str(wanted).lstrip("-").isdecimal() else suggestion(wanted, names)
        extent = f"; it holds {counted(len(names), 'graph')}, at positions from 0"
        raise InputError(f"there is no graph {wanted!r}{hint or extent}")
    return at_position


def _dataset(graph: _Graph, name: str) -> Dataset:
    if not graph.lines:
        raise InputError(f"line {graph.header_line}: no graph follows this header; is the file cut short?")
    (first_line, declared), *lines = graph.lines
    with located(f"line {first_line}"):
        check_declared_nodes(field_integer(declared, "the node count"), len(lines))
    node_lines, lines = _sections(graph, lines)
    node_flows = _node_flows(node_lines)
    arcs, flows, lower = [], [], []
    width = 4 if lines and len(lines[0][1].split()) == 4 else 3
    for line_number, line in lines:
        try:
            if len(fields := line.split()) != width:
                raise InputError(f"an arc reads {_ROWS[width]}, not {shown(line)}")
            arcs.append((field_integer(fields[0], "a node"), field_integer(fields[1], "a node")))
            flows.append(field_amount(fields[-1], "the flow"))
            if width == 4:
                lower.append(field_amount(fields[2], "the lower bound"))
                if lower[-1] > flows[-1]:
                    raise InputError(f"the lower bound {lower[-1]} is above the upper one, {flows[-1]}")
        except InputError as error:
            raise InputError(f"line {line_number}: {error}") from None
    nodes = sorted({node for arc in arcs for node in arc} | node_flows.keys())
    routes = [_route(*comment) for comment in graph.comments if comment[1].startswith(_SUBPATH)]
    return Dataset(
        name,
        "flow graph",
        Network.from_edges(arcs, directed=True, nodes=nodes),
        notes=(f"graph {graph.name!r}",),
        problem=MinPaths.kind,
        is_flow=True,
        capacities=flows,
        edge_lines=[number for number, _ in lines],
        lower=lower or None,
        node_flows=node_flows,
        routes=_along(routes, arcs) if node_flows else routes,
    )


def _sections(graph: _Graph, lines: _Lines) -> tuple[_Lines, _Lines]:
    """The lines of nodes, and those of arcs."""
    starts = {line[: len(_NODES)]: number for number, line in graph.comments}
    if _NODES not in starts:
        return [], lines
    end = starts[_EDGES] if starts.get(_EDGES, 0) > starts[_NODES] else math.inf
    of_nodes = {number for number, _ in lines if starts[_NODES] < number < end}
    return [line for line in lines if line[0] in of_nodes], [
        line for line in lines if line[0] not in of_nodes
    ]


def _node_flows(lines: _Lines) -> dict[Any, Number]:
    flows = {}
    for line_number, line in lines:
        with located(f"line {line_number}"):
            if len(fields := line.split()) != 2:
                raise InputError(f"a node reads `id flow`, not {shown(line)}")
            if (node := field_integer(fields[0], "a node")) in flows:
                raise InputError(f"node {node} is listed twice")
            flows[node] = field_amount(fields[1], "the flow")
    return flows


def _route(line_number: int, line: str) -> Route:
    with located(place := f"line {line_number}"):
        return Route(place, [field_integer(field, "a subpath's node") for field in line.split()[1:]])


def _along(routes: list[Route], arcs: list[tuple[int, int]]) -> list[Route]:
    """In .ngraph files, #S also marks distant nodes that were seen together, which is no subpath."""
    known = set(arcs)
    kept = [route for route in routes if known.issuperset(pairwise(route.nodes))]
    if len(kept) < len(routes):
        first = next(route.place for route in routes if route not in kept)
        count = f"{len(routes) - len(kept):,} of {len(routes):,}"
        warn(f"passed over {count} #S lines, which join nodes that no edge does (the first: {first})")
    return kept
