"""What a reader finds in a file: a network, and as much of a problem as the file states."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..core import Network
from ..core.network import Node
from .messages import counted, warn
from .tables.table import Table

Demand = tuple[Node, Node, Any]


@dataclass(frozen=True)
class Dataset:
    """`attributes` holds the edges' raw columns, of which a problem takes the ones it needs.

    `notes` go into the line on what was read. With `is_flow`, the capacities are a flow to decompose.
    """

    name: str
    format: str
    network: Network
    attributes: Table | None = None
    notes: tuple[str, ...] = ()
    capacity_warning: str | None = None
    problem: str | None = None
    source: Node | None = None
    target: Node | None = None
    demand: Any = None
    demands: Sequence[Demand] | None = None
    edge: int | None = None
    max_length: Any = None
    both_directions: bool = False
    is_flow: bool = False


def real_demands(demands: Iterable[Demand], where: object) -> list[Demand]:
    """The demands that ask for something between two different nodes."""
    asking = [demand for demand in demands if demand[2] != 0]
    kept = [demand for demand in asking if demand[0] != demand[1]]
    if len(kept) < len(asking):
        warn(f"{where}: left out {counted(len(asking) - len(kept), 'demand')} from a node to itself")
    return kept
