"""The checker of min-paths."""

from collections import Counter
from collections.abc import Sequence

from ..errors import InvalidSolution
from ..network import Network, Node
from ..solutions import FlowPath, PathSet
from .paths import check_flows, check_path


def check_min_paths(
    network: Network,
    solution: PathSet,
    source: Node,
    target: Node,
    demand: int | None,
    subpaths: Sequence[Sequence[int]] = (),
    walks: bool = False,
    max_paths: int | None = None,
) -> int:
    paths = solution.paths
    for number, path in enumerate(paths):
        check_path(network, path, source, target, f"path {number}", may_repeat=walks)
    check_flows(network, paths)
    if network.lower is not None:
        _check_lower(network, paths)
    if network.has_node_bounds:
        _check_nodes(network, paths)
    sent = sum(path.flow for path in paths)
    if demand is not None and sent != demand:
        raise InvalidSolution(f"the paths carry {sent}, but the demand is {demand}")
    used = [set(path.edges) for path in paths] if subpaths else []
    for number, subpath in enumerate(subpaths):
        if not any(edges.issuperset(subpath) for edges in used):
            raise InvalidSolution(f"no path uses all of subpath {number}, the edges {list(subpath)}")
    if max_paths is not None and len(paths) > max_paths:
        raise InvalidSolution(f"there are {len(paths)} paths, but max_paths is {max_paths}")
    return len(paths)


def _check_lower(network: Network, paths: Sequence[FlowPath]) -> None:
    loads = [0] * network.edge_count
    for path in paths:
        for edge in path.edges:
            loads[edge] += path.flow
    for edge, (load, least) in enumerate(zip(loads, network.lower or ())):
        if load < least:
            raise InvalidSolution(f"{network.describe(edge)} carries {load}, under its lower bound {least}")


def _check_nodes(network: Network, paths: Sequence[FlowPath]) -> None:
    loads: Counter[Node] = Counter()
    for path in paths:
        for node in path.nodes:
            loads[node] += path.flow
    for node, least in zip(network.nodes, network.node_lower or ()):
        if loads[node] < least:
            raise InvalidSolution(f"node {node!r} carries {loads[node]}, under its lower bound {least}")
    for node, most in zip(network.nodes, network.node_capacity or ()):
        if loads[node] > most:
            raise InvalidSolution(f"node {node!r} carries {loads[node]}, over its capacity {most}")
