"""A result in words, for people."""

from collections.abc import Iterator

from netgap.core import Result
from netgap.validation.kinds import VIEWS
from netgap.validation.text import escaped


def summary(result: Result) -> Iterator[str]:
    problem, solution = result.problem, result.solution
    yield f"{escaped(problem.name)}: {problem.kind}, method {escaped(result.method)}, {result.seconds:.2f} s"
    figures = [f"objective {result.objective}"] * (result.objective is not None)
    if result.status != "optimal" and result.bound is not None:
        figures.append(f"{'lower' if problem.minimise else 'upper'} bound {result.bound}")
        figures += [f"gap {result.gap:.2%}"] if result.gap is not None else []
    yield ", ".join([result.status, *figures]) + (f": {escaped(result.reason)}" if result.reason else "")
    if solution is not None:
        yield ""
        yield from VIEWS[problem.kind].words(problem, solution)
