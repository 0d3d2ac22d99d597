"""The quickest route to a proof for max-weight-path."""

from ...core.budget import Budget
from ...core.problems import MaxWeightPath
from ...core.result import Outcome
from ...heuristics.max_weight_path.fast import Search
from .simple_paths import solve_by_simple_paths
from .suffixes import solve_by_suffixes, suits_suffixes

_EFFORT = 2
_FEW_ARCS = 30  # these are searched in less time than one annealing run takes
_HEURISTIC_SHARE = 0.3


def exact(problem: MaxWeightPath, budget: Budget) -> Outcome:
    search = Search(problem, budget)
    if len(search.graph.length) > _FEW_ARCS:
        search.improve(_EFFORT, budget.share(_HEURISTIC_SHARE))
    if not search.settled:
        (solve_by_suffixes if suits_suffixes(search) else solve_by_simple_paths)(search, budget)
    return search.outcome()
