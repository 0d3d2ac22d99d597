"""How many answers of `exact` a referee can check, and how long the checking takes."""

import json
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

import netgap
from netgap.core import Problem
from netgap.data import generate, read_all
from netgap.validation.verdicts import verdict_on

from .cases import case_set
from .harness import Settings, Table
from .many_graphs import SALMON

_SETS = {
    "multiflow/hard": "schiff-grid",
    "constrained-cut/hard": "cut-grid",
    "min-paths/small": "dag",
    "max-weight-path/small": "layered",
    "constrained-cut/small": "biconnected",
    "multiflow/small": "multiflow-random",
}
_SECONDS = 10


def run(settings: Settings) -> Iterator[Table]:
    rows = []
    for folder, family in _SETS.items():
        name, cases = case_set(settings, folder, (generate(family, seed) for seed in range(10)))
        rows.append(_row(name, (case.problem for case in cases)))
    if settings.cases is not None and (file := settings.cases / SALMON).is_file():
        rows.append(_row("salmon", islice(read_all(file), 200 if settings.quick else None), confirm=False))
    header = ("Set", "Cases", "Certified", "Confirmed instead", "Longest check, s", "Largest certificate, kB")
    yield Table(f"`exact` with `certify`, {_SECONDS} s", header, rows)


def _row(name: str, problems: Iterable[Problem], confirm: bool = True) -> list[object]:
    claims, longest, largest = Counter[str](), 0.0, 0
    for problem in problems:
        result = netgap.solve(problem, time_limit=_SECONDS, certify=True).to_dict()
        start = time.perf_counter()
        claim = verdict_on(problem, result).claim
        longest = max(longest, time.perf_counter() - start)
        largest = max(largest, len(json.dumps(result.get("certificate"))))
        claims[
            verdict_on(problem, result, _SECONDS).claim if confirm and claim == "unchecked" else claim
        ] += 1
    return [name, claims.total(), claims["certified"], claims["confirmed"], longest, largest / 1000]
