"""OpenStreetMap's tags as OSMnx keeps them: "50 mph", "2;3", and a list where ways were merged."""

import re
from collections.abc import Sequence
from typing import Any

from ...core.numbers import Number, exact, simplest
from ..messages import shown, warn
from .numerals import is_number, parse_number
from .table import Table

_ITEM = re.compile(r"(\d+(?:\.\d+)?)\s*(mph|knots|km/h|kmh|kph|m)?")
_IN_KILOMETRES = {"mph": 1.609344, "knots": 1.852}


def is_from_osm(table: Table) -> bool:
    return not table.columns.keys().isdisjoint(("osmid", "osm_id", "highway"))


def single_numbers(table: Table, name: str, role: str) -> Sequence[Any]:
    """The cells with one number for each list or text that gives some. Other text stays, to be refused."""
    cells = list(table.columns[name])
    found = {text: _numbers(text) for text in set(map(str, cells)) if not is_number(text)}
    changed = [row for row, cell in enumerate(cells) if found.get(str(cell))]
    if changed:
        rule = "least" if role in ("capacity", "lanes") else "greatest"
        warn(
            f"{len(changed):,} of {len(cells):,} values of {name!r} are lists or have units, such as "
            f"{shown(cells[changed[0]])}; of a list the {rule} counts, and mph became km/h"
        )
        for row in changed:
            cells[row] = (min if rule == "least" else max)(found[str(cells[row])])
    return cells


def _numbers(text: str) -> list[Number]:
    values = []
    for item in re.split(r"[;|]|,\s|(?<=['\"]),", text.strip("[]")):
        if not (match := _ITEM.fullmatch(item.strip(" '\""))):
            return []
        values.append(simplest(exact(parse_number(match[1]) or 0) * exact(_IN_KILOMETRES.get(match[2], 1))))
    return values
