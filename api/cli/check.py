"""`netgap check`."""

import math
from typing import Any

import click

from netgap.cli.errors import say
from netgap.cli.options import problem_options
from netgap.core import InvalidSolution, Problem
from netgap.core.numbers import Figure, exact, number, plain
from netgap.formats import solution_from_dict
from netgap.formats.documents import Record
from netgap.formats.messages import located
from netgap.formats.native.results import read_result

_TOLERANCE = 1e-12  # other programs add fractions in floating point


@click.command("check")
@problem_options
@click.argument("result")
def command(problem: Problem, result: str) -> None:
    """Check the solution and objective in RESULT, a netgap-result/1 file; exit 1 if either is wrong.

    A bound, and so a claim of optimal or infeasible, is not checked.
    """
    document = read_result(result, problem)
    with located(result):
        solution = solution_from_dict(problem, document)
        claimed, bound = (_figure(document.get(key), key) for key in ("objective", "bound"))
    try:
        if solution is None:
            say(_without_solution(document, claimed))
            _echo_unchecked(document.get("status"), bound)
            return
        objective = plain(problem.check(solution))
        _check_claims(problem, objective, document.get("status"), claimed, bound)
    except InvalidSolution as error:
        say(f"invalid: {error}")
        raise click.exceptions.Exit(1) from None
    say(f"valid: the solution is feasible and its objective is {objective}")
    _echo_unchecked(document.get("status"), bound)


def _echo_unchecked(status: Any, bound: Figure | None) -> None:
    if status == "optimal":
        claim = "that the solution is optimal; a better one may exist"
    elif status == "infeasible":
        claim = "that the problem is infeasible; a solution may exist"
    elif bound is not None:
        claim = f"the bound {bound}; a solution may beat it"
    else:
        return
    say(f"not checked: {claim}. Only solving again can tell")


def _figure(value: Any, key: str) -> Figure | None:
    return None if value is None else plain(exact(number(value, f"the {key}", signed=True)))


def _without_solution(document: Record, claimed: Figure | None) -> str:
    status = document.get("status")
    if status in ("optimal", "feasible") or claimed is not None:
        raise InvalidSolution("the result claims a solution but holds none")
    return f"nothing to check: the result holds no solution, and its status is {status}"


def _same(first: Figure, second: Figure) -> bool:
    if isinstance(first, int) and isinstance(second, int):
        return first == second
    return max(abs(first), abs(second)) < 1e300 and math.isclose(first, second, rel_tol=_TOLERANCE)


def _check_claims(
    problem: Problem, objective: Figure, status: Any, claimed: Figure | None, bound: Figure | None
) -> None:
    if status == "infeasible":
        raise InvalidSolution("the status is infeasible, yet the result holds a feasible solution")
    if claimed is not None and not _same(claimed, objective):
        raise InvalidSolution(f"the solution is worth {objective}, but the result claims {claimed}")
    if bound is not None and _same(bound, objective):
        return
    if bound is not None and (bound > objective) == problem.minimise:
        raise InvalidSolution(f"the bound {bound} is false: the solution itself is worth {objective}")
    if status == "optimal":
        raise InvalidSolution(f"the status is optimal, but the bound is not the objective, {objective}")
