"""Demands from a table: a list of pairs, or a matrix with origins down and destinations across."""

from collections import Counter
from collections.abc import Callable, Sequence

from ...core import InputError, Network
from ...core.network import Node
from ..dataset import Demand
from ..files import InputFile
from ..messages import located
from ..options import DECIMAL_MARKS, Options
from ..tables.names import NodeFinder
from ..tables.numerals import is_number
from ..tables.rows import SAMPLE, Row, Rows
from ..tables.sheets import Layout, file_rows, first_wide_row, known_header, make_table
from ..tables.table import Table

_DEMANDS = Layout(("origin", "destination"), ("demands", "demand", "trips", "od", "commodities", "weights"))
_NO_TRIPS = ("", "-", "–")
_LIST_WIDTH = 3


def table_demands(file: InputFile, network: Network, options: Options, signed: bool) -> list[Demand]:
    """`signed` admits negative amounts, which only weights may have."""
    source = file_rows(file, _DEMANDS, options)
    rows = list(source.rows)
    if known_header(rows[:SAMPLE], _DEMANDS, options.columns) is None:
        grid = [row for row in rows[first_wide_row(rows) :] if not row[1][0].startswith("#")]
        if (labelled := _as_labelled_matrix(grid, network)) is not None:
            return _matrix(labelled, source, network, options, signed)
    table, _ = make_table(source._replace(rows=iter(rows)), _DEMANDS, options)
    return _list(table, network, options, signed)


def _list(table: Table, network: Network, options: Options, signed: bool) -> list[Demand]:
    find, ends = NodeFinder(network), table.keys(_DEMANDS.key_roles, options.columns)
    origins, destinations = (
        _nodes(table.columns[name], find, role, table.place) for name, role in zip(ends, _DEMANDS.key_roles)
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
    if body and (not top[0] or (is_square and has_corner)):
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


def _matrix(grid: list[Row], source: Rows, network: Network, options: Options, signed: bool) -> list[Demand]:
    (top_number, (_, *labels)), *body = grid
    while labels and not labels[-1]:
        labels.pop()
    find, beside = NodeFinder(network), {cells[0].casefold(): cells[0] for _, cells in body}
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
