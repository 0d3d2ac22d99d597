"""What the searches of min-paths share: a count of paths that meets a bound, or passes `max_paths`."""

from ...core.problems import MinPaths
from ...core.result import Infeasible


def refuse_too_many(problem: MinPaths, bound: int) -> None:
    if problem.max_paths is not None and bound > problem.max_paths:
        needed = "a path is" if bound == 1 else f"at least {bound} paths are"
        raise Infeasible(f"{needed} needed, but max_paths is {problem.max_paths}")


def is_allowed(problem: MinPaths, count: int) -> bool:
    return problem.max_paths is None or count <= problem.max_paths
