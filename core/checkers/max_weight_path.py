"""The checker of max-weight-path."""

from collections.abc import Iterable

from ..errors import InvalidSolution
from ..network import Network, Node
from ..numbers import Exact, Number, exact, plain
from ..solutions import Path


def check_length(network: Network, path: Path, max_length: Number, grain: Exact) -> None:
    """`grain` is what the solvers round each length down to a multiple of, or 0."""
    lengths = network.lengths
    steps = [exact(lengths[edge]) for edge in path.edges]
    length = sum(steps)
    # Any more leeway than the solvers have would let a path refute their proofs.
    if length - sum(step % grain for step in steps if grain) > exact(max_length):
        raise InvalidSolution(f"the path's length is {plain(length)}, over the limit {max_length}")


def check_stops(path: Path, max_stops: int | None) -> None:
    if max_stops is not None and len(path.nodes) > max_stops:
        raise InvalidSolution(f"the path has {len(path.nodes)} stops, over the limit {max_stops}")


def served_weight(path: Path, pairs: Iterable[tuple[Node, Node, Number]], both_directions: bool) -> Exact:
    stop = {node: number for number, node in enumerate(path.nodes)}
    served: Exact = 0
    for origin, destination, weight in pairs:
        if origin in stop and destination in stop:
            ride = stop[destination] - stop[origin]
            if ride > 0 or (ride < 0 and both_directions):
                served += exact(weight)
    return served
