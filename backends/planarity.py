"""networkx's planarity test, which cannot be interrupted."""

from functools import partial

import numpy as np

from ..core.arrays import Ints, ints
from ..core.budget import Budget
from .apart import run_apart

_MOST_EDGES_HERE = 4000  # a few tenths of a second, which is what a process takes to start


def planar_rotation(tails: Ints, heads: Ints, budget: Budget) -> Ints | None:
    """The darts round each node in turn, if a network without parallel edges is found planar in time.

    Edge e has the darts 2e, from its tail, and 2e + 1, from its head.
    """
    if len(tails) <= _MOST_EDGES_HERE:
        return _rotation(tails, heads)
    found: list[Ints | None] = []
    run_apart(partial(_rotation, tails, heads), budget, found.append)
    return found[0] if found else None


def _rotation(tails: Ints, heads: Ints, *_: object) -> Ints | None:
    import networkx as nx

    is_planar, embedding = nx.check_planarity(nx.Graph(zip(tails.tolist(), heads.tolist())))
    if not is_planar or not len(tails):
        return None
    ends = np.column_stack([tails, heads, heads, tails]).reshape(-1, 2).tolist()
    dart = {(node, other): at for at, (node, other) in enumerate(ends)}
    return ints([dart[u, v] for u in sorted(embedding) for v in embedding.neighbors_cw_order(u)])
