"""The quickest route to a proof for constrained-cut."""

from contextlib import suppress
from functools import partial

from ...backends import engine
from ...core.budget import Budget, OutOfTime
from ...core.problems import ConstrainedCut
from ...core.progress import Held
from ...core.result import Outcome
from ...heuristics.constrained_cut.fast import Search
from ...heuristics.constrained_cut.first_cut import first_cut
from ...reductions.constrained_cut.cut_graph import CutGraph
from ...reductions.constrained_cut.embedding import faces_by_test, planar_faces
from ...reductions.constrained_cut.merging import reduced
from ..formulation import solve_model
from .branching import branch_and_bound
from .crossings import CrossingRival
from .formulation import formulate_graph
from .planar import planar_cut

_MANY_EDGES = 5000  # from here on, the planar algorithm takes long enough to be stopped
_RESTARTS = 5
_HEURISTIC_SHARE = 0.2


def exact(problem: ConstrainedCut, budget: Budget, *, planar: bool = True) -> Outcome:
    """With `planar=False`, no use is made of drawings, with or without crossings."""
    graph, by_faces = CutGraph.of(problem), planar and not problem.network.directed
    if by_faces and len(graph.cost) > _MANY_EDGES and (first := first_cut(graph, budget)):
        budget.report(Held(*first, partial(graph.solution, problem)), graph.cost.item(graph.given))
    if by_faces and (faces := planar_faces(graph, problem.network.coordinates, budget)) is not None:
        cost, side = planar_cut(graph, faces, budget)
        return Outcome(graph.solution(problem, side), cost)
    search = Search(problem, reduced(graph, budget), budget)
    with suppress(OutOfTime):
        search.start()
        if by_faces and not search.settled and (faces := faces_by_test(search.graph, budget)) is not None:
            search.cost, search.side = planar_cut(search.graph, faces, budget)
            search.bound = search.cost
        search.improve(_RESTARTS, budget.share(_HEURISTIC_SHARE))
        branch_and_bound(search, CrossingRival(search) if planar else lambda *_: None)
        if not search.settled:  # it ran out of room
            build = partial(formulate_graph, problem, search.unpinned, budget)
            return solve_model(problem, build, engine("cpsat"), budget, search.outcome())
    return search.outcome()
