"""Greedy routing in the capacity that a solution leaves."""

from ...core.arrays import Ints
from ...core.compiled import kernel, stopped
from ...core.graph.path_lists import append_path, new_path_list
from ...reductions.multiflow.paths import fitting, take
from ...reductions.multiflow.traffic import Traffic
from ...reductions.multiflow.trees import FAR, grow, new_tree, trace


@kernel
def fill(traffic: Traffic, length: Ints, reach: int, room: Ints, stop: Ints) -> Ints:
    """Send all that fits into `room` along paths shorter than `reach`. Full edges become `FAR` long."""
    tree, listed, root = new_tree(traffic), new_path_list(), -1
    rows = tree[2]
    for commodity in traffic.by_source:
        while room[traffic.edge_count + commodity] and not stopped(stop):
            if root != traffic.source[commodity]:
                root = traffic.source[commodity]
                for edge in range(traffic.edge_count):
                    length[edge] = length[edge] if room[edge] else FAR
                grow(traffic, length, reach, root, -1, tree)
            if tree[0, traffic.target[commodity]] == reach:
                break
            count = trace(traffic, commodity, tree, rows)
            amount = fitting(room, rows, 0, count, room[rows[0]])
            if amount:
                take(room, rows, 0, count, amount)
                listed = append_path(listed, amount, rows, count)
            else:
                root = -1
    return listed
