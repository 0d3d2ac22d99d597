"""The quickest route to a proof for constrained-cut."""

from contextlib import suppress
from functools import partial

from ...backends import engine
from ...core.budget import Budget, OutOfTime
from ...core.problems import ConstrainedCut
from ...core.result import Outcome
from ...heuristics.constrained_cut.fast import Search
from ...reductions.constrained_cut.cut_graph import CutGraph
from ...reductions.constrained_cut.merging import reduced
from ..formulation import solve_model
from .branching import branch_and_bound
from .embedding import faces_by_coordinates, faces_by_test
from .formulation import formulate_graph
from .planar import planar_cut

_RESTARTS = 5
_HEURISTIC_SHARE = 0.2


def exact(problem: ConstrainedCut, budget: Budget, *, planar: bool = True) -> Outcome:
    """With `planar=False`, planar networks are searched like any other."""
    graph, coordinates = CutGraph.of(problem), problem.network.coordinates
    planar = planar and not graph.directed
    if (
        planar
        and coordinates is not None
        and (faces := faces_by_coordinates(graph, coordinates, budget)) is not None
    ):
        cost, side = planar_cut(graph, faces, budget)
        return Outcome(graph.solution(problem, side), cost)
    search = Search(problem, reduced(graph, budget), budget)
    with suppress(OutOfTime):
        search.start()
        if planar and not search.settled and (faces := faces_by_test(search.graph, budget)) is not None:
            search.cost, search.side = planar_cut(search.graph, faces, budget)
            search.bound = search.cost
        search.improve(_RESTARTS, budget.share(_HEURISTIC_SHARE))
        branch_and_bound(search)
        if not search.settled:  # it ran out of room
            build = partial(formulate_graph, problem, search.graph, budget)
            return solve_model(problem, build, engine("cpsat"), budget, search.outcome())
    return search.outcome()
