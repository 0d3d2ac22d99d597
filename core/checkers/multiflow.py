"""The checker of multiflow."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ..errors import InvalidSolution
from ..network import Network
from ..routing import Commodity
from ..solutions import FlowPath, PathSet
from .paths import check_flows, check_path


def check_multiflow(network: Network, solution: PathSet, commodities: Sequence[Commodity]) -> int:
    check_commodities(network, commodities, solution.paths)
    check_flows(network, solution.paths)
    sent: Counter[int | None] = Counter()
    for path in solution.paths:
        sent[path.commodity] += path.flow
    for position, (_, _, demand) in enumerate(commodities):
        if demand is not None and sent[position] > demand:
            raise InvalidSolution(f"commodity {position} gets {sent[position]}, but its demand is {demand}")
    return sum(sent.values())


def check_commodities(network: Network, commodities: Sequence[Commodity], paths: Iterable[FlowPath]) -> None:
    for number, path in enumerate(paths):
        if type(path.commodity) is not int or not 0 <= path.commodity < len(commodities):
            raise InvalidSolution(f"path {number} has no valid commodity ({path.commodity!r})")
        source, target, _ = commodities[path.commodity]
        check_path(network, path, source, target, f"path {number}")
