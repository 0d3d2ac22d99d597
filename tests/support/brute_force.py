"""Optima by enumeration, straight from each problem's definition. None stands for infeasible."""

import functools
import itertools
from fractions import Fraction


def steps(network):
    """(tail, head, edge) for each way along an edge, by the nodes' names."""
    for edge in range(network.edge_count):
        tail, head = network.ends(edge)
        yield tail, head, edge
        if not network.directed:
            yield head, tail, edge


def is_open(network, node):
    return network.through is None or network.through[network.positions[node]]


def simple_paths(network, source, target):
    """The nodes and edges of every simple path."""
    every_step, waiting = list(steps(network)), [((source,), ())]
    while waiting:
        nodes, edges = waiting.pop()
        if nodes[-1] == target:
            yield nodes, edges
        elif nodes[-1] == source or is_open(network, nodes[-1]):
            waiting += [
                ((*nodes, v), (*edges, e)) for u, v, e in every_step if u == nodes[-1] and v not in nodes
            ]


def _less(room, edges, flow):
    return tuple(left - flow * (edge in edges) for edge, left in enumerate(room))


def fewest_paths(problem):
    paths = [edges for _, edges in simple_paths(problem.network, problem.source, problem.target)]

    @functools.cache
    def fewest(first, room, missing):
        if missing == 0 or first == len(paths):
            return 0 if missing == 0 else float("inf")
        fits = min(missing, *(room[edge] for edge in paths[first]))
        return min(
            (flow > 0) + fewest(first + 1, _less(room, paths[first], flow), missing - flow)
            for flow in range(fits + 1)
        )

    count = fewest(0, problem.network.capacity, problem.demand)
    return None if count == float("inf") else count


def lines(problem):
    """The nodes and edges of every path within the limits."""
    network = problem.network
    sources, targets = (network.nodes if end is None else [end] for end in (problem.source, problem.target))
    for source, target in itertools.product(sources, targets):
        for nodes, edges in simple_paths(network, source, target):
            length = sum(Fraction(str(network.lengths[edge])) for edge in edges)
            is_short = problem.max_length is None or length <= Fraction(str(problem.max_length))
            if edges and is_short and (problem.max_stops is None or len(nodes) <= problem.max_stops):
                yield nodes, edges


def path_weights(problem):
    """The weight of every path within the limits."""
    for nodes, _ in lines(problem):
        served = set(
            (itertools.permutations if problem.both_directions else itertools.combinations)(nodes, 2)
        )
        yield sum(Fraction(str(weight)) for u, v, weight in problem.pairs if (u, v) in served)


def constrained_cuts(problem):
    """Every cut that leaves some side of the source and that the given edge reconnects, with its cost."""
    network, every_step = problem.network, list(steps(problem.network))
    every_step = [(u, v, edge) for u, v, edge in every_step if u == problem.source or is_open(network, u)]

    def connects(gone):
        reached, size = {problem.source}, 0
        while size < len(reached):
            size = len(reached)
            reached |= {v for u, v, edge in every_step if u in reached and edge not in gone}
        return problem.target in reached

    others = [node for node in network.nodes if node not in (problem.source, problem.target)]
    cuts = {}
    for chosen in itertools.product([False, True], repeat=len(others)):
        side = {problem.source, *itertools.compress(others, chosen)}
        failed = {edge for u, v, edge in every_step if u in side and v not in side} - {problem.edge}
        cut = frozenset(failed | {problem.edge})
        if not any(network.is_protected[edge] for edge in failed) and connects(failed) and not connects(cut):
            cuts[cut] = sum(Fraction(str(network.costs[edge])) for edge in cut)
    return cuts


def best_multiflow(problem):
    """The greatest flow, and the least cost at that flow."""
    network = problem.network
    paths = [
        (commodity, edges)
        for commodity, (source, target, _) in enumerate(problem.commodities)
        for _, edges in simple_paths(network, source, target)
    ]

    @functools.cache
    def best(first, room, wanted):
        if first == len(paths):
            return 0, 0
        commodity, edges = paths[first]
        cost, options = sum(network.costs[edge] for edge in edges), []
        for flow in range(min(wanted[commodity], *(room[edge] for edge in edges)) + 1):
            total, saving = best(first + 1, _less(room, edges, flow), _less(wanted, {commodity}, flow))
            options.append((total + flow, saving - flow * cost))
        return max(options)

    everything = sum(network.capacity)
    total, saving = best(
        0, network.capacity, tuple(everything if c.demand is None else c.demand for c in problem.commodities)
    )
    return total, -saving


@functools.cache
def optimum(problem):
    value = {
        "min-paths": fewest_paths,
        "max-weight-path": lambda problem: max(path_weights(problem), default=None),
        "constrained-cut": lambda problem: min(constrained_cuts(problem).values(), default=None),
        "multiflow": lambda problem: best_multiflow(problem)[0],
    }[problem.kind](problem)
    return None if value is None else float(value)


def assert_sound(result):
    """Whatever the result claims is true."""
    best, sign = optimum(result.problem), 1 if result.problem.minimise else -1
    if best is None:
        assert result.status in ("infeasible", "unknown")
        return
    assert result.status != "infeasible", result.reason
    assert result.bound is None or sign * result.bound <= sign * best
    assert result.objective is None or sign * result.objective >= sign * best


def assert_proved(result):
    best = optimum(result.problem)
    assert (result.status, result.objective) == ("infeasible" if best is None else "optimal", best), (
        result.reason
    )
