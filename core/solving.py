"""`solve`: run a method, check what it found, and claim no more than that proves."""

from __future__ import annotations

import math
from fractions import Fraction
from numbers import Integral
from typing import Any, Protocol

from .budget import Budget, OutOfTime
from .clock import clock
from .errors import InputError, SolverError
from .numbers import Exact, number, plain
from .own_methods import Heuristic, is_own, own_method
from .problems import Problem
from .registry import Method, find_method
from .result import Infeasible, Outcome, Result, Status

_RELATIVE_TOLERANCE = 1e-12  # the most that rounded decimals may hide behind "optimal"


def solve(
    problem: Problem,
    method: str | Method | Heuristic = "exact",
    *,
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    **options: Any,
) -> Result:
    """Solve a problem and check the answer in exact arithmetic.

    `method` is a method's name, or your own heuristic: a function of the problem, or "module:function".
    `time_limit` is in seconds and covers everything but one-off compilation.
    Further keywords are the method's own options; `netgap methods` lists them.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a problem, such as netgap.read returns, not {type(problem).__name__}")
    chosen = chosen_method(type(problem), method)
    seconds = check_limits(time_limit, threads, seed)
    chosen.check_options(options)
    chosen.check_keys(problem)
    function = chosen.function
    start = clock.now()
    budget = Budget(start + seconds, int(threads), int(seed))
    try:
        outcome = function(problem, budget, **options)
    except OutOfTime:
        outcome = Outcome()
    except Infeasible as proof:
        outcome = Outcome(infeasible=True, reason=str(proof))
    status, objective, bound, notes = _judge(problem, outcome)
    if status == "unknown" and not notes and budget.expired:
        notes = ["the time ran out before any solution was found"]
    return Result(
        problem,
        chosen.name,
        status,
        None if objective is None else plain(objective),
        None if bound is None else plain(bound),
        clock.now() - start,
        outcome.solution,
        "; ".join([*notes, *problem._caveats]) or None,
        budget.build_seconds,
        outcome.details,
        notes=[*problem._notes, *outcome.notes],
    )


def chosen_method(problem: type[Problem], method: str | Method | Heuristic) -> Method:
    if isinstance(method, Method):
        return method
    return own_method(method, problem.kind) if is_own(method) else find_method(problem, str(method))


def check_limits(time_limit: float | None, threads: int, seed: int) -> float:
    """Refuse senseless limits, and return the seconds allowed."""
    for name, value, least in (("threads", threads, 1), ("seed", seed, 0)):
        if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value < 2**31:
            raise InputError(f"{name} must be a whole number from {least} to 2^31 - 1, not {value!r}")
    seconds = math.inf if time_limit is None else number(time_limit, "the time limit", infinite=True)
    return plain(seconds) if isinstance(seconds, Fraction) else seconds


def _judge(problem: Problem, outcome: Outcome) -> tuple[Status, Exact | None, Exact | None, list[str]]:
    notes = [outcome.reason] if outcome.reason else []
    if outcome.infeasible:
        if outcome.solution is not None:
            raise SolverError("the method called the case infeasible, yet gave a solution")
        return "infeasible", None, None, notes
    bound, error = _bound_in_user_units(problem, outcome.bound)
    if outcome.solution is None:
        return "unknown", None, bound, notes
    objective = problem.check(outcome.solution)
    if bound is None:
        return "feasible", objective, None, notes
    slack = objective - bound if problem.minimise else bound - objective
    if slack < 0:
        raise SolverError(f"the method's bound {plain(bound)} lies past its own solution, {plain(objective)}")
    if 0 < slack <= error:
        notes.append(
            f"the numbers have too many digits to compare exactly; optimal within {float(slack):.1e}"
        )
    if slack <= error and slack <= _RELATIVE_TOLERANCE * abs(float(objective)) and not outcome.tie_open:
        return "optimal", objective, objective, notes
    return "feasible", objective, bound, notes


def _bound_in_user_units(problem: Problem, bound: int | None) -> tuple[Exact | None, Exact]:
    """The bound on the numbers as given, and how far solvers' rounding of them can be off."""
    scale = problem._objective_scale
    if bound is None or scale is None:
        return (None if bound is None else int(bound)), 0
    return int(bound) * scale.unit, scale.error


class Solver(Protocol):
    def __call__(self, problem: Problem, **keywords: Any) -> Result: ...


def solver(name: str) -> Solver:
    """One method as a function of its own, which takes the keywords of `solve`."""

    def run(problem: Problem, **keywords: Any) -> Result:
        return solve(problem, name, **keywords)

    run.__name__ = run.__qualname__ = name.replace("-", "_")
    run.__doc__ = f"`netgap.solve(problem, {name!r}, **keywords)`."
    return run
