"""The faces of a planar network, from its nodes' coordinates or from a planarity test.

Edge e has the darts 2e, from its tail, and 2e + 1, from its head.
"""

import numpy as np

from ...backends.planarity import planar_rotation
from ...core.arrays import Floats, Ints, ints
from ...core.budget import Budget
from ...core.graph.arcs import group_starts
from ...core.graph.union_find import components
from ...reductions.constrained_cut.cut_graph import CutNetwork

_TEST_SECONDS_PER_EDGE = 4e-5  # no machine is quicker
_DARTS_PER_SORT = 2**18


def faces_by_coordinates(graph: CutNetwork, coordinates: Floats, budget: Budget) -> Ints | None:
    """The face beside each dart, if the straight edges' order round each node is a planar one."""
    budget.check()
    tails, heads = _darts(graph)
    step = coordinates[heads] - coordinates[tails]
    edge = np.arange(len(tails)) >> 1
    side_by_side = np.where(
        tails < heads, edge, -edge
    )  # parallel edges leave in opposite orders at their ends
    angle = np.arctan2(step[:, 1], step[:, 0])
    blocks = len(tails) // _DARTS_PER_SORT + 1  # one sort takes seconds at a million nodes
    block_of, around = tails // (graph.node_count // blocks + 1), []
    for block in range(blocks):
        darts = np.flatnonzero(block_of == block)
        around.append(darts[np.lexsort((side_by_side[darts], angle[darts], tails[darts]))])
        budget.check()
    return _faces(graph, np.concatenate(around))


def faces_by_test(graph: CutNetwork, budget: Budget) -> Ints | None:
    """The face beside each dart of a network without parallel edges, if it is found planar in time."""
    size = len(graph.tails)
    if size > max(3 * graph.node_count - 6, 1) or size * _TEST_SECONDS_PER_EDGE > budget.remaining:
        return None
    around = planar_rotation(graph.tails, graph.heads, budget)
    return None if around is None else _faces(graph, around)


def _darts(graph: CutNetwork) -> tuple[Ints, Ints]:
    return np.column_stack([graph.tails, graph.heads]).ravel(), np.column_stack(
        [graph.heads, graph.tails]
    ).ravel()


def _faces(graph: CutNetwork, around: Ints) -> Ints | None:
    """The faces of a connected network whose darts lie in this order round each node in turn.

    By Euler's formula they are those of a drawing in the plane exactly if nodes - edges + faces is 2.
    """
    first = group_starts(_darts(graph)[0], graph.node_count)
    present = np.flatnonzero(np.diff(first))
    following = np.arange(1, len(around) + 1)
    following[first[present + 1] - 1] = first[present]
    root = components(len(around), around ^ 1, around[following])
    is_root = root == np.arange(len(root))
    if len(present) - len(graph.tails) + is_root.sum() != 2:
        return None
    return ints(np.cumsum(is_root)[root] - 1)
