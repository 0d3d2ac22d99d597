"""One instance of each problem that no method proves within minutes."""

import random

import networkx as nx

from netgap import ConstrainedCut
from netgap.data import generate


def _slab():
    """Three layers of a grid, so far from planar, with the link far from both terminals."""
    graph, rng = nx.grid_graph((30, 30, 3)), random.Random(1)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 99) for edge in graph.edges}, "cost")
    return ConstrainedCut(graph, (1, 2, 2), (1, 2, 27), ((1, 20, 14), (1, 20, 15)))


HARD = {
    "min-paths": lambda: generate("deep", seed=1, nodes=70, density=0.5),
    "max-weight-path": lambda: generate("streets", seed=1, rows=12, columns=12, detour=3.0),
    "constrained-cut": _slab,
    "multiflow": lambda: generate("schiff-grid", seed=1, rows=25, columns=25, commodities=200),
}


def hard_problem(kind):
    return HARD[kind]()
