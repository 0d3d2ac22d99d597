"""Our heuristic for max-weight-path: annealing from the path with the best bound."""

from __future__ import annotations

from functools import partial

import numpy as np

from ...bounds.max_weight_path.pseudo_weights import arc_bounds, longest_onward
from ...bounds.max_weight_path.reach import reach_bound
from ...core.arrays import Ints, ints
from ...core.budget import Budget
from ...core.compiled import random_state
from ...core.portfolio import portfolio
from ...core.problems import MaxWeightPath
from ...core.progress import Held
from ...core.result import Outcome
from ...reductions.max_weight_path.first_path import first_path
from ...reductions.max_weight_path.line_graph import is_allowed, line_graph, path_weight, solution
from .annealing import anneal

_EFFORT, _EFFORT_IN_TIME = 8, 64  # a time limit is taken as leave to work harder
_MOVES_PER_ARC = 25
_LEAST_MOVES, _MOST_MOVES = 1500, 50_000  # for each unit of effort
_HEATS = (2.0, 0.5, 1.0)
_BOUND_SHARE = 0.4


@portfolio
def fast(problem: MaxWeightPath, budget: Budget) -> Outcome:
    search = Search(problem, budget)
    search.improve(_EFFORT_IN_TIME if budget.limited else _EFFORT, budget)
    return search.outcome()


class Search:
    """The best path so far with its `weight`, and a bound. May raise `Infeasible`."""

    def __init__(self, problem: MaxWeightPath, budget: Budget) -> None:
        self.problem, self.graph, self._budget = problem, line_graph(problem), budget
        self._random, graph = random_state(budget.seed), self.graph
        self.path = first_path(graph)
        self.weight = self._weigh(self.path)
        budget.report(self._held)
        if graph.acyclic:
            onward, leaving = longest_onward(graph.arcs, arc_bounds(graph, budget.share(_BOUND_SHARE)))
            path = [leaving.item(0)]
            while (node := graph.arcs.head.item(path[-1])) < len(graph.nodes) - 1:
                path.append(leaving.item(node))
            self.offer(ints(path))
            self.bound = min(onward.item(0), reach_bound(graph)) if graph.limit else onward.item(0)
        else:
            self.bound = reach_bound(graph)
        self.share()

    @property
    def settled(self) -> bool:
        return self.bound <= self.weight

    def outcome(self) -> Outcome:
        return Outcome(solution(self.problem, self.graph, self.path), self.bound)

    @property
    def _held(self) -> Held[Ints]:
        return Held(self.weight, self.path, partial(solution, self.problem, self.graph))

    def share(self) -> None:
        """Report the path and the bound, and take any better from other threads."""
        held, self.bound = self._budget.exchange(self._held, self.bound)
        if held:
            self.weight, self.path = int(held.value), held.found

    def offer(self, path: Ints) -> None:
        """Keep a path if it is within the limits and better."""
        if len(path) and is_allowed(self.graph, path) and (weight := self._weigh(path)) > self.weight:
            self.path, self.weight = path, weight

    def improve(self, most_effort: int, budget: Budget) -> None:
        """Anneal at several heats, twice as long in each round that brings nothing."""
        effort = 1
        while effort <= most_effort and not self.settled and not budget.expired:
            before = self.weight
            for heat in _HEATS:
                moves = _MOVES_PER_ARC * (len(self.path) + len(self.graph.length) // 8)
                moves = effort * min(max(moves, _LEAST_MOVES), _MOST_MOVES)
                self.offer(budget.run(anneal, self.graph, self.path, heat, moves, self._random))
                self.share()
            if self.weight == before or moves >= _MOST_MOVES:
                effort *= 2

    def _weigh(self, path: Ints) -> int:
        return path_weight(self.graph, path, np.zeros(len(self.graph.nodes), np.int64))
