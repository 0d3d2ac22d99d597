"""A matrix of demands, without what people and pandas put around it."""

from ..messages import shown, warn
from .names import NodeFinder
from .numerals import UNCOMPUTED, is_number
from .rows import Row
from .sheets import first_wide_row
from .stray_rows import TOTALS

_LEAST_LABELS = 3  # fewer nodes in a row may be a pair in a list


def bare_grid(rows: list[Row], find: NodeFinder) -> list[Row]:
    """The rows from the first wide one on. If nodes head them, only labels and amounts stay."""
    first = first_wide_row(rows)
    if first and len(top := rows[first - 1][1]) == 2 and not top[0]:  # there is one destination
        first -= 1
    grid = [row for row in rows[first:] if not row[1][0].startswith("#")]
    if len(grid) > 2 and _is_title(grid[0][1], find) and _is_heading(grid[1][1], find):
        grid = grid[1:]
    if len(grid) > 2 and _is_title(grid[1][1], find) and _is_heading(grid[0][1], find):
        grid = [grid[0], *grid[2:]]
    if len(grid) < 2 or not _is_heading(grid[0][1], find):
        return grid
    if len(grid) > 2 and _is_total(grid[-1][1][0], find):
        grid = grid[:-1]
    return _with_columns(grid, _matrix_columns(grid, find))


def _is_title(cells: list[str], find: NodeFinder) -> bool:
    """A row of names for the values or the axes, or of units."""
    return not any(cell and (is_number(cell) or find.matches(cell)) for cell in cells)


def _is_heading(cells: list[str], find: NodeFinder) -> bool:
    """Destinations beside a corner that is no node, or else several named ones."""
    nodes = [cell for cell in cells if cell and find.matches(cell)]
    has_corner = not find.matches(cells[0]) and not is_number(cells[0])
    return bool(has_corner and nodes) or sum(not is_number(node) for node in nodes) >= _LEAST_LABELS


def _is_total(label: str, find: NodeFinder) -> bool:
    return label.casefold() in TOTALS and not find.matches(label)


def _matrix_columns(grid: list[Row], find: NodeFinder) -> list[int] | None:
    """The column of origins and those of amounts, if that is not simply all of them."""
    (_, top), *body = grid
    if any(len(cells) > len(top) for _, cells in body):
        return None
    origins, amounts = 0, []
    for column, label in enumerate(top):
        cells = [row[column] for _, row in body if column < len(row) and row[column]]
        if label and find.matches(label):
            amounts.append(column)
        elif column and find.matches(top[0]) and cells and all(map(find.matches, cells)):
            origins = column
        elif column and label and not any(is_number(cell) or cell.startswith(UNCOMPUTED) for cell in cells):
            if any(cell not in "-–" for cell in cells):
                warn(f"passed over the column {shown(label)}, which holds no amounts")
        elif column and not _is_total(label, find):
            amounts.append(column)
    return None if origins in amounts or [origins, *amounts] == list(range(len(top))) else [origins, *amounts]


def _with_columns(grid: list[Row], columns: list[int] | None) -> list[Row]:
    if columns is None:
        return grid
    return [(number, [cells[at] for at in columns if at < len(cells)]) for number, cells in grid]
