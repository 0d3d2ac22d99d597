"""The quickest route to a proof for multiflow."""

from contextlib import suppress
from functools import partial

from ...backends import engine
from ...backends.answer import LARGEST_COEFFICIENT, LARGEST_VALUE
from ...core.budget import Budget, OutOfTime
from ...core.portfolio import portfolio
from ...core.problems import Multiflow
from ...core.result import Outcome
from ...heuristics.multiflow.costs import with_cost
from ...heuristics.multiflow.fast import FLOW_SHARE
from ...heuristics.multiflow.search import Search
from ...reductions.multiflow.paths import paths_of
from ..formulation import solve_model
from .formulation import arc_flows
from .least_cost import LeastCost

_EFFORT_BEFORE_MODELS = 16
_MOST_EFFORT = 2**30
_COLUMNS_SHARE = 0.25
_MODEL_VARIABLES_PER_SECOND = 10_000  # a larger model ends no search in time, and diving does more good


@portfolio
def exact(problem: Multiflow, budget: Budget, *, cheapest: bool = False) -> Outcome:
    budget.channel.has_second_goal = cheapest
    search = Search.for_flow(problem, budget.share(FLOW_SHARE) if cheapest else budget)
    found = _close(search, None)
    if not cheapest:
        return found
    paths = paths_of(problem, ((path.commodity, path.edges, path.flow) for path in found.solution.paths))
    saving = Search.for_cost(problem, search.traffic, paths, budget)
    return with_cost(problem, found, _close(saving, LeastCost(problem, saving.flow)))


def _close(search: Search, goal: LeastCost | None) -> Outcome:
    """The heuristic, then the integer problem on its columns, then the full model."""
    problem, traffic = search.problem, search.traffic
    with suppress(OutOfTime):
        search.improve(_EFFORT_BEFORE_MODELS)
        if not search.settled and search.relaxation:
            from .columns import search_columns

            with suppress(OutOfTime):
                search_columns(search, search.relaxation, search.budget.share(_COLUMNS_SHARE))
        variables = len(set(traffic.source[traffic.by_source].tolist())) * len(traffic.arcs.edge)
        if variables > _MODEL_VARIABLES_PER_SECOND * search.budget.remaining:
            search.improve(_MOST_EFFORT)
    if search.settled or search.budget.expired:
        return search.outcome()
    largest = max(search.flow + 1, search.cost, int(traffic.limit.max()))
    fits_floats = largest <= LARGEST_VALUE and search.pricing.cost.max() <= LARGEST_COEFFICIENT
    build = partial(arc_flows, problem, traffic, "source", search.budget, goal)
    solver = engine("highs" if fits_floats else "cpsat")
    return solve_model(goal or problem, build, solver, search.budget, search.outcome())
