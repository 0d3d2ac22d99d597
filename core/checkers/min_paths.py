"""The checker of min-paths."""

from ..errors import InvalidSolution
from ..network import Network, Node
from ..solutions import PathSet
from .paths import check_flows, check_path


def check_min_paths(network: Network, solution: PathSet, source: Node, target: Node, demand: int) -> int:
    for number, path in enumerate(solution.paths):
        check_path(network, path, source, target, f"path {number}")
    check_flows(network, solution.paths)
    sent = sum(path.flow for path in solution.paths)
    if sent != demand:
        raise InvalidSolution(f"the paths carry {sent}, but the demand is {demand}")
    return len(solution.paths)
