"""`.graph` files of splice graphs: each graph is a `#` header, a node count, and lines of `u v flow`."""

import re
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ...core import InputError, MinPaths, Network
from ...core.errors import suggestion
from ..dataset import Dataset, Entry
from ..files import Lines
from ..limits import check_declared_nodes
from ..messages import counted, located, shown, warn
from ..tables.numerals import field_amount, field_integer

_NAME = re.compile(r"name\s*=\s*(\S+)", re.IGNORECASE)


class _Graph(NamedTuple):
    """One graph's lines, not yet parsed."""

    name: str
    header_line: int
    lines: list[tuple[int, str]]
    comments: list[tuple[int, str]]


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
        elif graph is not None and (line.startswith("#S ") or not graph.lines):
            graph.comments.append((line_number, line))
        else:
            if graph is not None:
                yield graph
            named, is_header = _NAME.search(line), line[0] == "#"
            name = named[1] if named else line.lstrip("# \t") * (is_header and not line.startswith("#S "))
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
    if subpaths := sum(line.startswith("#S ") for _, line in graph.comments):
        warn(f"{name}: its subpath constraints (#S) are not modelled, {subpaths} in all")
    (first_line, declared), *lines = graph.lines
    with located(f"line {first_line}"):
        check_declared_nodes(field_integer(declared, "the node count"), len(lines))
    arcs, flows = [], []
    for line_number, line in lines:
        try:
            if len(fields := line.split()) != 3:
                raise InputError(f"an arc reads `tail head flow`, not {shown(line)}")
            arcs.append((field_integer(fields[0], "a node"), field_integer(fields[1], "a node")))
            flows.append(field_amount(fields[2], "the flow"))
        except InputError as error:
            raise InputError(f"line {line_number}: {error}") from None
    network = Network.from_edges(arcs, directed=True, nodes=sorted({node for arc in arcs for node in arc}))
    notes = (f"graph {graph.name!r}",)
    return Dataset(
        name,
        "flow graph",
        network,
        notes=notes,
        problem=MinPaths.kind,
        is_flow=True,
        capacities=flows,
        edge_lines=[number for number, _ in lines],
    )
