"""max-weight-path in files."""

from itertools import accumulate

from ...core import MaxWeightPath, Path, Problem
from ...core.numbers import exact, plain
from ..native.results import stored_path
from ..output.columns import Columns, labels, routes
from .draft import Draft, Recipe, by_keys


def _build(draft: Draft) -> Problem:
    return by_keys(draft, **draft.terminals())


def _stops(problem: MaxWeightPath, path: Path) -> Columns:
    label, lengths = labels(problem.network), problem.network.lengths
    return {
        "stop": list(range(len(path.nodes))),
        "node": [label[node] for node in path.nodes],
        "distance": list(map(plain, accumulate((exact(lengths[edge]) for edge in path.edges), initial=0))),
    }


def _paths(problem: MaxWeightPath, path: Path) -> Columns:
    length = plain(sum(exact(problem.network.lengths[edge]) for edge in path.edges))
    return routes(problem.network, [path], weight=[plain(problem.check(path))], length=[length])


def _edges(problem: MaxWeightPath, path: Path) -> Columns:
    network = problem.network
    label, lengths = labels(network), network.lengths
    return {
        "edge": list(path.edges),
        "source": [label[node] for node in path.nodes[:-1]],
        "target": [label[node] for node in path.nodes[1:]],
        "length": [plain(exact(lengths[edge])) for edge in path.edges],
    }


RECIPE = Recipe(
    stored_path, ("length",), ("demands",), _build, {"stops": _stops, "paths": _paths, "edges": _edges}
)
