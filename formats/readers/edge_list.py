"""Edge lists in CSV, TSV, plain text or xlsx, and the node tables that may go with any network."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

import numpy as np

from ...core import InputError, Network
from ...core.arrays import Ints, ints
from ...core.network import Node
from ..dataset import Dataset
from ..files import InputFile
from ..messages import counted, warn
from ..options import Options
from ..tables.names import NodeFinder, node_columns, node_ids
from ..tables.sheets import Layout, file_rows, make_table
from ..tables.table import Table

_EDGES = Layout(("source", "target"), ("edges", "links", "arcs", "network"))
_NODES = Layout(("id",), ("nodes", "stops"))


def edge_list_dataset(file: InputFile, options: Options) -> Dataset:
    rows = file_rows(file, _EDGES, options, options.sheet)
    table, notes = make_table(rows, _EDGES, options)
    ends = table.keys(_EDGES.key_roles, options.columns)
    seen: dict[str, int] = defaultdict(count().__next__)
    cells = chain.from_iterable(zip(*(table.columns[name] for name in ends)))
    spellings = np.fromiter(map(seen.__getitem__, cells), np.int64)
    texts = list(seen)
    ids, nodes = node_ids(texts), dict[Node, int]()
    positions = ints([nodes.setdefault(node, len(nodes)) for node in ids])[
        spellings
    ]  # 2 and 2.0 are one node
    if ids and isinstance(ids[0], str):
        _warn_of_twins(texts, file)
    notes.append(
        f"edges from {ends[0]!r} to {ends[1]!r}"
        + " (for two-way links add --undirected)" * (options.directed is None)
    )
    network = Network(tuple(nodes), positions[0::2], positions[1::2], True)
    return Dataset(file.name, rows.format, network, table.without(ends), tuple(notes))


def _warn_of_twins(texts: Sequence[str], file: InputFile) -> None:
    """Spellings that a person would take for one node stay apart, but not in silence."""
    first: dict[str, str] = {}
    for text in texts:
        if (twin := first.setdefault(text.lower().removesuffix(".0"), text)) != text and len(text) > 1:
            warn(f"{file.path}: {twin!r} and {text!r} were read as two different nodes")
            return


def with_node_table(network: Network, file: InputFile, options: Options) -> Network:
    """The network with the names, coordinates and through flags of a table that has a row per node."""
    table, _ = make_table(file_rows(file, _NODES, options), _NODES, options)
    chosen = {} if table.has_header else {"x": "2", "y": "3"}
    rows = _rows_of_nodes(network, table, table.keys(_NODES.key_roles, options.columns)[0], file)
    found = node_columns(table, chosen | dict(options.columns))
    if not found:
        raise InputError(f"no column gives a name, x and y, or through ({table.listing()})")
    absent: dict[str, Any] = {"names": None, "coordinates": (np.nan, np.nan), "through": True}
    columns: dict[str, Any] = {}
    for name, values in found.items():
        old = (
            [absent[name]] * network.node_count if getattr(network, name) is None else getattr(network, name)
        )
        columns[name] = [values[row] if row >= 0 else before for row, before in zip(rows.tolist(), old)]
    return replace(network, **columns)


def _rows_of_nodes(network: Network, table: Table, name: str, file: InputFile) -> Ints:
    """Each node's row, or -1."""
    find, rows, unknown = NodeFinder(network), np.full(network.node_count, -1), []
    for row, cell in enumerate(table.columns[name]):
        if len(found := find.matches(cell)) != 1:
            unknown.append(cell)
        elif rows[position := network.positions[found[0]]] >= 0:
            raise InputError(f"{table.place(row)}: node {cell!r} is listed twice")
        else:
            rows[position] = row
    if unknown:
        warn(f"{file.path}: the network lacks {counted(len(unknown), 'node')}, such as {unknown[0]!r}")
    return rows
