"""Who rides a line, stop by stop."""

from itertools import accumulate
from typing import NamedTuple

from .numbers import Exact, exact
from .problems import MaxWeightPath
from .solutions import Path


class Ridership(NamedTuple):
    """Each list has an entry for each stop. The loads are those between it and the next.

    `served` is the weight among the stops so far, and `all_trips` the sum of the problem's positive weights.
    """

    boardings: list[Exact]
    alightings: list[Exact]
    load: list[Exact]
    load_back: list[Exact]
    served: list[Exact]
    all_trips: Exact

    @property
    def shares(self) -> list[float | None]:
        return [float(part / self.all_trips) if self.all_trips else None for part in self.served]


def ridership(problem: MaxWeightPath, path: Path) -> Ridership:
    stop = {node: number for number, node in enumerate(path.nodes)}
    columns: list[list[Exact]] = [[0] * len(stop) for _ in range(5)]
    boardings, alightings, onward, back, completed = columns
    trips = {pair: exact(weight) for pair, weight in problem.weights.items() if pair[0] != pair[1]}
    for (origin, destination), weight in trips.items():
        if origin in stop and destination in stop:
            on, off = stop[origin], stop[destination]
            if on < off or problem.both_directions:
                boardings[on] += weight
                alightings[off] += weight
                change = onward if on < off else back
                change[min(on, off)] += weight
                change[max(on, off)] -= weight
                completed[max(on, off)] += weight
    load, load_back, served = (list(accumulate(changes)) for changes in (onward, back, completed))
    all_trips = sum(weight for weight in trips.values() if weight > 0)
    return Ridership(boardings, alightings, load, load_back, served, all_trips)
