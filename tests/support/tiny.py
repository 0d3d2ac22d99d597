"""Seeded problems small enough for brute force, with every awkward feature that a network can have."""

import random

from netgap import ConstrainedCut, MaxWeightPath, MinPaths, Multiflow
from netgap.core import Network


def tiny_network(rng, nodes, edges, acyclic=False, **columns):
    """Directed or not, with loops, parallel edges, closed nodes and parts that do not connect.

    Each keyword is a function that draws one value of that edge column.
    """
    ends = [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(edges)]
    if acyclic:
        ends = [(min(pair), max(pair)) for pair in ends]
    return Network.from_edges(
        ends,
        directed=acyclic or rng.random() < 0.5,
        nodes=range(nodes),
        through=[rng.random() < 0.8 for _ in range(nodes)] if rng.random() < 0.2 else None,
        **{name: [draw() for _ in ends] for name, draw in columns.items()},
    )


def tiny_min_paths(rng):
    nodes = rng.randint(2, 6)
    network = tiny_network(
        rng, nodes, rng.randint(nodes, 11), rng.random() < 0.3, capacity=lambda: rng.randint(0, 5)
    )
    return MinPaths(network, 0, nodes - 1, rng.randint(0, 8))


def tiny_flow(rng, most_paths=4, heaviest=4):
    """A sum of random paths through a few layers, to be decomposed."""
    layers, flows = rng.randint(2, 4), {}
    for _ in range(rng.randint(1, most_paths)):
        stops = [0, *sorted(rng.sample(range(1, layers), rng.randint(layers // 2, layers - 1))), layers]
        weight = rng.randint(1, heaviest)
        for step in zip(stops, stops[1:], (rng.randrange(2) for _ in stops)):
            flows[step] = flows.get(step, 0) + weight
    network = Network.from_edges([step[:2] for step in flows], directed=True, capacity=list(flows.values()))
    return MinPaths.from_flow(network)


def tiny_max_weight_path(rng, acyclic=None, most_nodes=7):
    nodes, unit = rng.randint(2, most_nodes), rng.choice([1, 1, 1, 10])
    acyclic = rng.random() < 0.5 if acyclic is None else acyclic
    network = tiny_network(
        rng, nodes, rng.randint(nodes, 3 * nodes), acyclic, length=lambda: rng.randint(0, 4) / unit
    )
    least = rng.choice([-6, 0])
    pairs = [
        (rng.randrange(nodes), rng.randrange(nodes), rng.randint(least, 6) / unit)
        for _ in range(rng.randint(0, 4 * nodes))
    ]
    limit = rng.randint(0, 9) / unit if rng.random() < 0.5 else None
    return MaxWeightPath(network, 0, nodes - 1, pairs, limit, both_directions=rng.random() < 0.25)


def tiny_line(rng, acyclic=None, most_nodes=7):
    """max-weight-path with free ends and a number of stops, and at times no pair worth serving."""
    drawn = tiny_max_weight_path(rng, acyclic, most_nodes)
    nodes = drawn.network.nodes
    losses = [(u, v, -rng.randint(1, 9)) for u in nodes for v in nodes]
    return MaxWeightPath(
        drawn.network,
        rng.choice([None, None, drawn.source]),
        rng.choice([None, None, drawn.target]),
        losses if rng.random() < 0.1 else drawn.pairs,
        drawn.max_length,
        max_stops=rng.choice([None, rng.randint(1, most_nodes), rng.randint(3, most_nodes)]),
        both_directions=rng.random() < 0.4,
    )


def tiny_constrained_cut(rng, most_nodes=7):
    nodes, dearest, unit = rng.randint(2, most_nodes), rng.choice([1, 3, 9]), rng.choice([1, 1, 10])
    shielded = rng.choice([0, 0, 0.2])
    edges = rng.randint(nodes, 2 * nodes + 3)
    network = tiny_network(
        rng,
        nodes,
        edges,
        cost=lambda: rng.randint(1, dearest) / unit,
        protected=lambda: rng.random() < shielded,
    )
    return ConstrainedCut(network, 0, nodes - 1, rng.randrange(edges))


def tiny_multiflow(rng):
    nodes = rng.randint(2, 5)
    network = tiny_network(
        rng, nodes, rng.randint(2, 7), capacity=lambda: rng.randint(0, 3), cost=lambda: rng.randint(0, 4)
    )
    commodities = [
        (*rng.sample(range(nodes), 2), rng.choice([None, 0, 1, 2, 3])) for _ in range(rng.randint(0, 4))
    ]
    return Multiflow(network, commodities)


TINY = {
    "min-paths": tiny_min_paths,
    "flow": tiny_flow,
    "max-weight-path": tiny_max_weight_path,
    "line": tiny_line,
    "constrained-cut": tiny_constrained_cut,
    "multiflow": tiny_multiflow,
}


def tiny_problems(kind, count, **settings):
    return [TINY[kind](random.Random(f"{kind} {seed}"), **settings) for seed in range(count)]
