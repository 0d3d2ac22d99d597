"""Columns that change what a link is: `directed`, `oneway` and `lanes`.

In a GMNS link table they count, as its schema says. Elsewhere they count if named, or get a warning.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.notes import note
from ..dataset import Dataset
from ..messages import warn
from ..options import Options
from ..tables.roles import spelling
from ..tables.table import Table, flag_of


def is_gmns(ends: Sequence[str]) -> bool:
    return [re.sub(r"[\W_]", "", name).casefold() for name in ends] == ["fromnodeid", "tonodeid"]


def with_link_columns(dataset: Dataset, options: Options, by_gmns: bool = False) -> Dataset:
    if (table := dataset.attributes) is None:
        return dataset
    chosen = options.columns
    if (lanes := table.first("lanes", chosen)) is not None:
        if "lanes" in chosen or (by_gmns and "capacity" not in chosen and options.capacity is None):
            dataset = replace(dataset, lanes=lanes)
        elif "capacity" not in chosen and dataset.capacity_warning is None:
            warning = (
                f"the column {lanes!r} was passed over; if capacities are per lane add "
                f"--column lanes={lanes}, else --column capacity=capacity"
            )
            dataset = replace(dataset, capacity_warning=warning)
    if options.directed is None and (name := _direction_column(table, options)) is not None:
        dataset = _with_directions(dataset, table, name, by_gmns or "directed" in chosen)
    return dataset


def _direction_column(table: Table, options: Options) -> str | None:
    """Gephi calls it Type."""
    types = (name for name in table.columns if name.casefold() == "type")
    is_gephi = (name for name in types if str(table.columns[name][0]).casefold().endswith("directed"))
    return table.first("directed", options.columns) or next(is_gephi, None)


def _with_directions(dataset: Dataset, table: Table, name: str, counts: bool) -> Dataset:
    network = dataset.network
    if not network.directed:
        return dataset
    flags = (
        table.flags(name, blank=True) if counts else [flag_of(c) is not False for c in table.columns[name]]
    )
    is_two_way = ~np.array(flags, bool) & (network.tails != network.heads)
    if spelling(name) == "oneway":  # OSMnx lists such a street both ways already
        size = network.node_count
        is_two_way &= ~np.isin(network.heads * size + network.tails, network.tails * size + network.heads)
    if not (count := int(is_two_way.sum())):
        return dataset
    stated = f"the column {name!r} marks {count:,} of {network.edge_count:,} links as two-way"
    if not counts:
        warn(f"{stated}, but each was read one way only; add --column directed={name}, or --directed")
        return dataset
    if not any(flags) and is_two_way[network.tails != network.heads].all():
        return replace(dataset, network=replace(network, directed=False))
    note(
        f"{stated}: each got an arc back with the same values, after the file's own edges; "
        "--directed leaves those out, and --undirected shares each capacity between the directions"
    )
    return replace(dataset, two_way=np.flatnonzero(is_two_way).tolist())
