"""Small solves that between them reach every kernel, so that none is left to compile later."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from .. import data
from ..core import NotApplicable, Problem, interpreting, solve
from ..core.registry import methods

_SECONDS = 0.5


def _problems() -> Iterator[Problem]:
    yield from (data.read(f"example:{name}") for name in data.EXAMPLES)
    for family, parameters in _FAMILIES:
        yield data.generate(family, seed=1, **parameters)
    yield data.read("topohub:sndlib/polska", problem="multiflow", capacity=400, unsplittable=True)


def warm_up_steps() -> list[Callable[[], None]]:
    return [partial(_solve_every_way, problem) for problem in _problems()]


def _solve_every_way(problem: Problem) -> None:
    interpreting.seconds_left = 0
    for method in methods(problem.kind):
        if method.name not in ("milp", "cpsat"):
            flipped: list[dict[str, Any]] = [
                {name: not on} for name, on in method.options.items() if type(on) is bool
            ]
            for options in [{}, *flipped]:
                with suppress(NotApplicable):
                    solve(problem, method, time_limit=_SECONDS, **options)


_FAMILIES: list[tuple[str, dict[str, object]]] = [
    ("streets", {"rows": 8, "columns": 8, "detour": 2}),
    ("sparse-dag", {"nodes": 100}),
    ("noisy-flow", {"paths": 8, "reads": 6}),
    ("disjoint-paths", {"rows": 15, "columns": 15, "commodities": 60}),
    ("walk-flow", {"reads": 4}),
    ("flow", {"nodes": 20, "paths": 16, "max_flow": 1000}),
]
