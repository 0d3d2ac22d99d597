"""Demands from a table: a list of pairs, or a matrix with origins down and destinations across."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from typing import Any

from ...core import InputError, Network
from ...core.network import Node
from ..dataset import Demand, Side
from ..files import InputFile
from ..messages import located, warn
from ..options import DECIMAL_MARKS, Options
from ..tables.grids import bare_grid
from ..tables.names import NodeFinder, node_ids
from ..tables.numerals import is_number
from ..tables.rows import SAMPLE, Row, Rows
from ..tables.sheets import DEMANDS, file_rows, known_header, make_table
from ..tables.stray_rows import TOTALS
from ..tables.table import Table, check_computed

_NO_TRIPS = ("", "-", "–")
_LIST_WIDTH = 3


def table_demands(
    file: InputFile,
    side: Side,
    network: Network,
    options: Options,
    signed: bool,
    zones: Mapping[Node, Node] | None,
) -> list[Demand]:
    """`signed` admits negative amounts, which only weights may have. `zones` gives each zone's node."""
    source, find = file_rows(file, DEMANDS, options, side.sheet, side.taken), NodeFinder(network)
    rows = [*source.head, *chain.from_iterable(source.rest)]
    is_list = known_header(rows[:SAMPLE], DEMANDS, options.columns) is not None
    if not is_list and (labelled := _as_labelled_matrix(bare_grid(rows, find), network)) is not None:
        for number, cells in labelled if source.sheet is not None else ():
            with located(f"{source.unit} {number}"):
                check_computed(cells)
        if zones and "zone" in labelled[0][1][0].casefold():
            find = _ZoneFinder(network, zones)
        return _matrix(labelled, source, find, options, signed)
    table, _ = make_table(source._replace(head=rows), DEMANDS, options)
    ends = table.keys(DEMANDS.key_roles, options.columns)
    if all("zone" in name.casefold() for name in ends):
        if zones:
            find = _ZoneFinder(network, zones)
        elif network.through is None:
            warn(
                f"{file.path}: the zones in {ends[0]!r} and {ends[1]!r} were taken for nodes; "
                "if they are not, add --nodes with a column zone_id"
            )
    return _list(table, ends, find, options, signed)


class _ZoneFinder(NodeFinder):
    def __init__(self, network: Network, zones: Mapping[Node, Node]) -> None:
        super().__init__(network)
        self._zones = zones

    def __call__(self, given: Any, role: str) -> Node:
        if (zone := node_ids([given])[0]) not in self._zones:
            raise InputError(f"no node of the network is in the {role} zone {zone!r}")
        return self._zones[zone]


def _list(table: Table, ends: list[str], find: NodeFinder, options: Options, signed: bool) -> list[Demand]:
    origins, destinations = (
        _nodes(table.columns[name], find, role, table.place) for name, role in zip(ends, DEMANDS.key_roles)
    )
    rest = table.without(ends)
    if not rest.columns:
        return [(origin, destination, None) for origin, destination in zip(origins, destinations)]
    name = rest.require("demand", rest.with_third_column("demand", options.columns))
    return list(zip(origins, destinations, rest.numbers(name, "demand", signed=signed, infinite=not signed)))


def _nodes(cells: Sequence[str], find: NodeFinder, role: str, place: Callable[[int], str]) -> list[Node]:
    known: dict[str, Node] = {}
    for row, cell in enumerate(cells):
        if cell not in known:
            with located(place(row)):
                known[cell] = find(cell, role)
    return [known[cell] for cell in cells]


def _as_labelled_matrix(grid: list[Row], network: Network) -> list[Row] | None:
    """The rows with a label before each and a row of labels on top, or None if they are a list."""
    (number, top), *body = grid
    labels = [cells[0] for _, cells in body]
    shared = len(set(map(str.casefold, labels)) & set(map(str.casefold, top)))
    if body and len(top) == len(body) == shared == len(body[0][1]) - 1:  # no cell above the row labels
        return [(number, ["", *top]), *body]
    is_square = len(top) == len(grid) and 2 * shared > len(body)
    find = NodeFinder(network)
    has_corner = not find.matches(top[0]) and not is_number(top[0])
    labels_on_top = [cell for cell in top[1:] if cell and cell.casefold() not in TOTALS]
    is_pivot = bool(labels_on_top) and (
        all(map(find.matches, labels_on_top))
        or ("zone" in top[0].casefold() and all(map(is_number, labels_on_top)))
    )
    if body and (not top[0] or (has_corner and (is_square or is_pivot))):
        return grid
    if is_square and len(top) > _LIST_WIDTH and top[1:] == labels and len(set(labels)) == len(labels):
        return grid
    if sum(bool(find.matches(cell)) and not is_number(cell) for cell in top) >= _LIST_WIDTH:
        raise InputError("a matrix needs its origins in the first column and its destinations in one top row")
    count = network.node_count
    if not all(len(cells) == count for _, cells in grid) or len(grid) not in (count, count + 1):
        return None
    if len(grid) > count:
        return _labelled(top, body) if count > _LIST_WIDTH else None
    if not all(is_number(cell) or cell in _NO_TRIPS for _, cells in grid for cell in cells):
        return None
    if count <= _LIST_WIDTH or not all(type(node) is int for node in network.nodes):
        raise InputError(
            "add a header: from,to,demand for a list, or for a matrix the nodes above and beside it"
        )
    return _labelled([str(node) for node in sorted(map(int, map(str, network.nodes)))], grid)


def _labelled(labels: list[str], body: list[Row]) -> list[Row]:
    return [(body[0][0], ["", *labels]), *((at, [label, *cells]) for label, (at, cells) in zip(labels, body))]


def _matrix(grid: list[Row], source: Rows, find: NodeFinder, options: Options, signed: bool) -> list[Demand]:
    (top_number, (_, *labels)), *body = grid
    while labels and not labels[-1]:
        labels.pop()
    beside = {cells[0].casefold(): cells[0] for _, cells in body}
    labels = [label if find.matches(label) else beside.get(label.casefold(), label) for label in labels]
    for number, cells in body:
        if any(cells[len(labels) + 1 :]) or (len(cells) <= len(labels) and source.unit == "line"):
            raise InputError(
                f"{source.unit} {number} has {len(cells) - 1} amounts for {len(labels)} destinations"
            )
    destinations = _nodes(labels, find, "destination", lambda _: f"{source.unit} {top_number}")
    origins = _nodes(
        [cells[0] for _, cells in body], find, "origin", lambda row: f"{source.unit} {body[row][0]}"
    )
    for nodes, role in ((origins, "origin"), (destinations, "destination")):
        if len(set(nodes)) < len(nodes):
            raise InputError(f"the matrix lists the {role} {Counter(nodes).most_common(1)[0][0]!r} twice")
    filled = [
        (row, column, cell)
        for row, (_, cells) in enumerate(body)
        for column, cell in enumerate(cells[1:])
        if cell not in _NO_TRIPS and cell != "0"
    ]
    amounts = Table(
        {"demand": [cell for _, _, cell in filled]},
        lambda at: f"{source.unit} {body[filled[at][0]][0]}, under {labels[filled[at][1]]!r}",
        DECIMAL_MARKS.get(options.decimal or ""),
        source.separator,
    ).numbers("demand", "demand", signed=signed, infinite=not signed)
    return [(origins[row], destinations[column], amount) for (row, column, _), amount in zip(filled, amounts)]
