"""Multiflow problems of middling size, too large for brute force and small enough for any solver."""

import functools
import random
from fractions import Fraction

from netgap import Multiflow
from netgap.core import Network

from .brute_force import simple_paths
from .tiny import tiny_network


def multiflow(edges, commodities, directed=True, **columns):
    """`edges` lists (tail, head, capacity)."""
    capacity = [edge[2] for edge in edges]
    network = Network.from_edges(
        [edge[:2] for edge in edges], directed=directed, capacity=capacity, **columns
    )
    return Multiflow(network, commodities)


def odd_ring(capacity=1, size=3):
    """Each commodity takes two arcs of a ring, so the LP sends half of each arc's capacity on each."""
    arcs = [(node, (node + 1) % size, capacity) for node in range(size)]
    return multiflow(arcs, [(node, (node + 2) % size) for node in range(size)])


def crowded_grid(seed, side=4, commodities=8, most=2):
    """A grid with thin edges and costs, where the LP's optimum is often fractional."""
    rng, nodes = random.Random(seed), range(side * side)
    links = [(v, v + 1) for v in nodes if (v + 1) % side] + [(v, v + side) for v in nodes[:-side]]
    pairs = [(*rng.sample(nodes, 2), rng.randint(1, most)) for _ in range(commodities)]
    edges = [(*link, rng.randint(1, most)) for link in links]
    return multiflow(edges, pairs, directed=False, cost=[rng.randint(0, 9) for _ in links])


def tiny_traffic(seed, unsplittable, fair):
    rng = random.Random(seed)
    nodes = rng.randint(2, 4)
    network = tiny_network(
        rng, nodes, rng.randint(4, 7), capacity=lambda: rng.randint(0, 6 if unsplittable else 3)
    )
    demands = [0, 1, 2, 3, 4] + [None] * (not unsplittable)
    pairs = [(*rng.sample(range(nodes), 2), rng.choice(demands)) for _ in range(rng.randint(0, 5 - fair))]
    return Multiflow(network, pairs, unsplittable=unsplittable, fair=fair)


def deliveries(problem, commodities):
    """Every tuple of amounts that the commodities can get together."""
    states = {(problem.network.capacity, (0,) * len(commodities))}
    for at, (source, target, demand) in enumerate(commodities):
        for _, edges in simple_paths(problem.network, source, target):
            for room, sent in list(states):
                most = min(*(room[edge] for edge in edges), 99 if demand is None else demand - sent[at])
                for flow in range(1, most + 1):
                    if flow == demand or not problem.unsplittable:
                        left = tuple(limit - flow * (edge in edges) for edge, limit in enumerate(room))
                        states.add((left, (*sent[:at], sent[at] + flow, *sent[at + 1 :])))
    return {sent for _, sent in states}


@functools.cache
def cases(unsplittable, fair):
    found = []
    for problem in (tiny_traffic(seed, unsplittable, fair) for seed in range(150)):
        possible = deliveries(problem, problem.commodities)
        asked = [
            max(deliveries(problem, [c]))[0] if c.demand is None else c.demand for c in problem.commodities
        ]
        shares = (min((Fraction(a, b) for a, b in zip(sent, asked) if b), default=1) for sent in possible)
        found.append((problem, max(shares) if fair else max(map(sum, possible))))
    assert len({best for _, best in found}) >= (2 if unsplittable and fair else 5)
    return found
