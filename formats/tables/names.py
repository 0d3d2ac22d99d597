"""Nodes as files and users spell them."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from ...core import InputError, Network
from ...core.errors import suggestion
from ...core.network import Node
from ..messages import shown
from .numerals import parse_number
from .roles import columns_for
from .table import Table

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:[.,]0)?")
_MOST_SUGGESTED_FROM = 50_000


def node_ids(texts: Sequence[str]) -> list[Node]:
    """Integers if every text is a plain one, else the texts: 007 and NA stay as they are."""
    integers: list[Node] = []
    for text in texts:
        if not (match := _INTEGER.fullmatch(text)):
            return [unicodedata.normalize("NFC", str(text)) for text in texts]
        integers.append(int(match[1]))
    return integers


def node_columns(table: Table, chosen: Mapping[str, str] | None = None) -> dict[str, Any]:
    """A network's names, coordinates and through flags, from a table with a row per node."""
    name, x, y, through = (_first(table, role, chosen or {}) for role in ("name", "x", "y", "through"))
    columns: dict[str, Any] = {}
    if name:
        columns["names"] = [None if cell in (None, "") else str(cell) for cell in table.columns[name]]
    if x and y:
        columns["coordinates"] = list(zip(_coordinates(table.columns[x]), _coordinates(table.columns[y])))
    if through:
        columns["through"] = table.flags(through, blank=True)
    return columns


def _first(table: Table, role: str, chosen: Mapping[str, str]) -> str | None:
    return (
        table.find(role, chosen) if role in chosen else next(iter(columns_for(role, table.columns, {})), None)
    )


def _coordinates(cells: Iterable[Any]) -> list[float]:
    """Coordinates only guide drawings and shortcuts, so odd ones count as missing."""
    values = (parse_number(str(cell).replace(",", ".")) for cell in cells)
    return [math.nan if value is None or value == math.inf else float(value) for value in values]


class NodeFinder:
    """Finds a node by its id, else by that id's text, else by its unique name."""

    def __init__(self, network: Network) -> None:
        self._network = network

    def matches(self, given: Any) -> list[Node]:
        network = self._network
        with suppress(KeyError, TypeError):
            return [network.nodes[network.positions[given]]]
        text = unicodedata.normalize("NFC", str(given)).strip()
        integer = _INTEGER.fullmatch(text)
        for spelling in (text, int(integer[1]), integer[1]) if integer else (text,):
            if spelling in network.positions:
                return [spelling]
        return self._by_name.get(text, [])

    def __call__(self, given: Any, role: str) -> Node:
        network, found, text = self._network, self.matches(given), str(given)
        if len(found) > 1:
            ids = ", ".join(map(repr, found[:8])) + ", ..." * (len(found) > 8)
            raise InputError(f"{role} {text!r} is the name of {len(found)} nodes; give one of the ids {ids}")
        if not found:
            known = [*network.nodes[:_MOST_SUGGESTED_FROM], *list(self._by_name)[:_MOST_SUGGESTED_FROM]]
            some = f"; its nodes include {', '.join(map(shown, network.nodes[:4]))}" * bool(known)
            raise InputError(f"{role} {shown(given)} is not in the network{suggestion(text, known) or some}")
        return found[0]

    @cached_property
    def _by_name(self) -> dict[str, list[Node]]:
        nodes = defaultdict(list)
        for node, name in zip(self._network.nodes, self._network.names or ()):
            if name is not None:
                nodes[unicodedata.normalize("NFC", name).strip()].append(node)
        return nodes
