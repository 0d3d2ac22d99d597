"""Filling a network with the edge columns that its problem needs."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...core import InputError, Network
from ...core.numbers import Number, number
from ..dataset import Dataset
from ..messages import warn
from ..options import Options
from ..tables.numerals import field_number
from ..tables.table import Table

_ADD_CAPACITY = "add --capacity N for every edge, or --column capacity=NAME"


def option_number(value: Any, what: str) -> Number:
    """An option's number, which the command line gives as text."""
    return number(field_number(value, what) if isinstance(value, str) else value, what, infinite=True)


def with_values(
    dataset: Dataset, options: Options, roles: Sequence[str]
) -> tuple[Network, Sequence[Any] | None, list[str]]:
    """The network with a column for each role that the file or the options give, and where each came from.

    The capacities come apart, as they are given: they are yet to be counted in units.
    """
    network, table = dataset.network, dataset.attributes
    columns: dict[str, Any] = {"capacity": dataset.capacities}
    notes = []
    for role in roles:
        if role == "capacity" and options.capacity is not None:
            capacity = option_number(options.capacity, "--capacity")
            columns[role] = [capacity] * network.edge_count
            notes.append(f"capacity {str(capacity).removesuffix('.0')} on every edge")
        elif table is None:
            if role in options.columns:
                raise InputError(f"{dataset.format} has fixed keys, so --column {role} does not apply")
        elif (name := table.find(role, _chosen(table, role, roles, options))) is not None:
            columns[role] = _values(table, name, role)
            notes.append(f"{role} from {name!r}")
            if role == name == "capacity" and dataset.capacity_warning:
                warn(dataset.capacity_warning)
        elif role in ("cost", "length"):
            notes.append(f"{role} 1 on every edge")
            if role == roles[0] and (likely := _likely(table, role)):
                warn(f"every {role} is 1; to use the column {likely!r}, add --column {role}={likely}")
    capacities = columns.pop("capacity")
    if "capacity" in roles and capacities is None and network.edge_count:
        listing = f" ({table.listing()})" if table and table.columns else ""
        raise InputError(f"the edges have no capacity{listing}; {_ADD_CAPACITY}")
    return replace(network, **columns) if columns else network, capacities, notes


def _chosen(table: Table, role: str, roles: Sequence[str], options: Options) -> Mapping[str, str]:
    return table.with_third_column(role, options.columns) if role == roles[0] else options.columns


def _likely(table: Table, role: str) -> str | None:
    """A column that may have been meant for a role: networkx's `weight`, or a misspelling."""
    names = {name.lower(): name for name in table.columns}
    near = difflib.get_close_matches(role, names, n=1, cutoff=0.75)
    return names[near[0]] if near else names.get("weight")


def _values(table: Table, name: str, role: str) -> Sequence[Any]:
    if role == "protected":
        return table.flags(name, blank=False)
    if role != "capacity":
        return table.numbers(name, role, blank=table.default)
    if blanks := table.blanks(name):
        count = f"{len(blanks):,} of {len(table.columns[name]):,} edges have no {name!r}"
        raise InputError(f"{table.place(blanks[0])}: the capacity is missing ({count}); {_ADD_CAPACITY}")
    return table.numbers(name, role, infinite=True)
