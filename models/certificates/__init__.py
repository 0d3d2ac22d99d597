"""Finding certificates. Each problem's module offers some; the best that the checker accepts is kept."""

import importlib
from contextlib import suppress
from typing import Any

from ...core.budget import Budget, OutOfTime
from ...core.checkers.certificates import CERTIFICATE_FORMAT, INFEASIBLE, DoesNotHold, certified_bound
from ...core.errors import InputError
from ...core.result import Result


def certificate_for(result: Result, budget: Budget) -> dict[str, Any] | None:
    """The certificate with the best bound that is found in time, if any.

    `offers(result, budget)` yields ever better (bound, parts), where a bound of None stands for infeasible.
    """
    problem, found = result.problem, []
    with suppress(OutOfTime):
        for offer in importlib.import_module(f"{__name__}.{problem.kind.replace('-', '_')}").offers(
            result, budget
        ):
            found.append(offer)
    for bound, parts in reversed(found):
        stated = INFEASIBLE if bound is None else int(bound) if bound.denominator == 1 else str(bound)
        certificate = {"format": CERTIFICATE_FORMAT, "problem": problem.kind, "bound": stated, **parts}
        with suppress(DoesNotHold, InputError):
            certified_bound(problem, certificate)
            return certificate
    return None
