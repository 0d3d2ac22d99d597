"""Filling a network with the edge columns that its problem needs."""

import difflib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...core import InputError, Network
from ...core.notes import gap_note, note
from ...core.numbers import Number, exact, number, simplest
from ..dataset import Dataset
from ..messages import warn
from ..options import Options
from ..tables.numerals import field_number
from ..tables.osm_values import is_from_osm, single_numbers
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
        elif (name := _column(table, role, roles, options)) is not None:
            columns[role] = _values(table, name, role, options, is_main=role == roles[0])
            notes.append(f"{role} from {name!r}")
            if role == name == "capacity" and dataset.capacity_warning:
                warn(dataset.capacity_warning)
        elif role in ("cost", "length"):
            notes.append(f"{role} 1 on every edge")
            if role == roles[0] and (likely := _likely(table, role)):
                warn(f"every {role} is 1; to use the column {likely!r}, add --column {role}={likely}")
    capacities = columns.pop("capacity")
    if capacities is None and "capacity" in roles and options.default_capacity is not None:
        capacities = [option_number(options.default_capacity, "--default-capacity")] * network.edge_count
    if capacities is not None and table is not None and dataset.lanes is not None:
        capacities = _times_lanes(capacities, table, dataset.lanes)
    if "capacity" in roles and capacities is None and network.edge_count:
        listing = f" ({table.listing()})" if table and table.columns else ""
        raise InputError(f"the edges have no capacity{listing}; {_ADD_CAPACITY}")
    return replace(network, **columns) if columns else network, capacities, notes


def _column(table: Table, role: str, roles: Sequence[str], options: Options) -> str | None:
    """A column of costs or lengths that is wholly empty counts as none, unless the user named it."""
    chosen = table.with_third_column(role, options.columns) if role == roles[0] else options.columns
    name = table.find(role, chosen)
    if name is None or role == "capacity" or role in chosen or table.columns[name][0] not in (None, ""):
        return name
    if role != "protected" and len(table.blanks(name)) == len(table.columns[name]):
        (warn if role == roles[0] else note)(f"the column {name!r} is empty, so every {role} is 1")
        return None
    return name


def _times_lanes(capacities: Sequence[Number], table: Table, name: str) -> list[Number]:
    lanes = _with_single_numbers(table, name, "lanes").numbers(name, "number of lanes", blank=1)
    if changed := sum(count != 1 for count in lanes):
        note(
            f"capacities are per lane, so {changed:,} of {len(lanes):,} were multiplied by {name!r}; "
            "--column capacity=NAME alone takes them as they stand"
        )
    return [
        capacity if capacity == math.inf else simplest(exact(capacity) * exact(count))
        for capacity, count in zip(capacities, lanes)
    ]


def _with_single_numbers(table: Table, name: str, role: str) -> Table:
    if not is_from_osm(table):
        return table
    return replace(table, columns={**table.columns, name: single_numbers(table, name, role)})


def _likely(table: Table, role: str) -> str | None:
    """A column that may have been meant for a role: networkx's `weight`, or a misspelling."""
    names = {name.lower(): name for name in table.columns}
    near = difflib.get_close_matches(role, names, n=1, cutoff=0.75)
    return names[near[0]] if near else names.get("weight")


def _values(table: Table, name: str, role: str, options: Options, is_main: bool) -> Sequence[Any]:
    if role == "protected":
        return table.flags(name, blank=False)
    table = _with_single_numbers(table, name, role)
    blanks, count = table.blanks(name), len(table.columns[name])
    if role != "capacity":
        default = table.default if is_main or role == "length" else 1  # such costs only break ties
        if blanks and default is not None:
            warn(gap_note(len(blanks), count, name, role, table.place(blanks[0])))
        return table.numbers(name, role, blank=default)
    if not blanks:
        return table.numbers(name, role, infinite=True)
    lacking = f"{len(blanks):,} of {count:,} edges have no {name!r}"
    if options.default_capacity is None:
        raise InputError(
            f"{table.place(blanks[0])}: the capacity is missing ({lacking}); "
            f"add --default-capacity N for those, or {_ADD_CAPACITY.removeprefix('add ')}"
        )
    given = option_number(options.default_capacity, "--default-capacity")
    note(f"{lacking}, and got the default of {float(given):g}")
    return table.numbers(name, role, infinite=True, blank=given)
