"""What it costs to watch a solve, and what a second thread gains."""

import statistics
from collections.abc import Iterator, Sequence
from typing import Any

import netgap
from netgap.core import Problem
from netgap.data import generate

from .cases import case_set
from .harness import Settings, Table

_HARD = {
    "min-paths": "dag",
    "max-weight-path": "layered",
    "constrained-cut": "biconnected",
    "multiflow": "schiff-grid",
}
_SLOW: list[tuple[str, dict[str, Any]]] = [
    ("dag", {"nodes": 18}),
    ("layered", {"layers": 20, "width": 8}),
    ("streets", {"rows": 8, "columns": 8}),
    ("biconnected", {"nodes": 2000, "degree": 5, "max_cost": 20}),
    ("disjoint-paths", {"rows": 9, "columns": 9, "commodities": 24}),
]
_LEAST_SECONDS, _MOST_SECONDS = 1, 15


def run(settings: Settings) -> Iterator[Table]:
    rows = []
    for kind, family in _HARD.items():
        name, cases = case_set(settings, f"{kind}/hard", (generate(family, seed) for seed in range(10)))
        rows.append([name, *_cost_of_watching([case.problem for case in cases])])
    yield Table(
        "`exact` with `on_progress` (target: under 3%)", ("Set", "Without, s", "With, s", "Cost, %"), rows
    )
    rows = [_second_thread(family, sizes, 1 if settings.quick else 4) for family, sizes in _SLOW]
    header = ("Family", "Cases that take one thread 1 to 15 s", "Speed-up, geometric mean", "Least")
    yield Table("Two threads, time to prove (target: 1.5 times as fast)", header, rows)


def _cost_of_watching(problems: Sequence[Problem]) -> list[float]:
    """Each case's least time of three, with and without in turn."""
    totals = [0.0, 0.0]
    for problem in problems:
        seconds = [
            netgap.solve(problem, time_limit=10, on_progress=watcher).seconds
            for _ in range(3)
            for watcher in (None, lambda _: False)
        ]
        totals = [totals[0] + min(seconds[::2]), totals[1] + min(seconds[1::2])]
    return [*totals, 100 * (totals[1] / totals[0] - 1)]


def _second_thread(family: str, sizes: dict[str, Any], count: int) -> list[object]:
    """A case that two threads do not prove counts with its time limit."""
    ratios = []
    for problem in (generate(family, seed, **sizes) for seed in range(count)):
        one = netgap.solve(problem, time_limit=_MOST_SECONDS)
        if one.status == "optimal" and one.seconds >= _LEAST_SECONDS:
            ratios.append(
                one.seconds / netgap.solve(problem, time_limit=2 * _MOST_SECONDS, threads=2).seconds
            )
    mean = statistics.geometric_mean(ratios) if ratios else None
    return [f"`{family}`", len(ratios), mean, min(ratios, default=None)]
