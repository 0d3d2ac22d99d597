"""Tables of published values: a row for each instance, with any of optimum, best and bound."""

from typing import NamedTuple

from ...core import InputError
from ...core.numbers import Figure, exact, plain
from ..files import FilePath, InputFile
from ..messages import located, shown, warn
from ..options import Options
from ..tables.sheets import Layout, file_rows, make_table
from ..tables.table import Table

_LAYOUT = Layout(("instance",), ("references", "optima"))
_GAPS = {"", "-", "–", "?", "na", "n/a", "nan", "none", "null"}


class Known(NamedTuple):
    optimum: Figure | None = None
    best: Figure | None = None
    bound: Figure | None = None


def read_references(path: FilePath) -> dict[str, Known]:
    """By the text of the instance's cell."""
    with located(path):
        table, _ = make_table(file_rows(InputFile(path), _LAYOUT, Options()), _LAYOUT, Options())
        key, names = table.first("instance", {}), [table.first(role, {}) for role in Known._fields]
        if key is None or not any(names):
            raise InputError(f"it needs the columns instance, and optimum, best or bound ({table.listing()})")
        if others := [name for name in table.columns if name not in (key, *names)]:
            warn(f"{path}: passed over the columns {shown(others)}")
        rows: dict[str, Known] = {}
        columns = (_values(table, name, role) for name, role in zip(names, Known._fields))
        for row, (cell, *values) in enumerate(zip(table.cells(key), *columns)):
            if not cell:
                raise InputError(f"{table.place(row)}: the instance is missing")
            if rows.setdefault(str(cell), known := Known(*values)) != known:
                raise InputError(f"{table.place(row)}: {shown(cell)} is listed again, with other values")
        return rows


def _values(table: Table, name: str | None, role: str) -> list[Figure | None]:
    cells = table.cells(name) if name else [""] * len(next(iter(table.columns.values())))
    is_gap = [cell is None or str(cell).lower() in _GAPS for cell in cells]
    filled = {role: ["0" if gap else cell for cell, gap in zip(cells, is_gap)]}
    values = Table(filled, table.place, table.decimal, table.separator).numbers(role, role, signed=True)
    return [None if gap else plain(exact(value)) for value, gap in zip(values, is_gap)]
