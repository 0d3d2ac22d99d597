"""Branch and bound on the sides of nodes, for any network.

The work grows steeply with the limit on the cost, so the limit is raised by rounds. Each round that ends is a
proven bound, and a poor first solution costs nothing. Tracing is far quicker on sparse, irregular networks,
and splitting on meshes. So the two race in each round, and the last winner gets most of the steps.
"""

from contextlib import suppress
from itertools import cycle

import numpy as np

from ...heuristics.constrained_cut.fast import Search
from ...reductions.constrained_cut.cut_graph import UNCUTTABLE
from .corridors import empty_sets
from .sides import first_sides
from .tree import FINISHED, OUT_OF_ROOM, STEPS, advance, new_tree

_TRACING_HUBS = 20, 2.0  # how many, and the least gap at which they pay, in typical edge costs
_SPLITTING_HUBS = 8, 4.0
_QUICK_STEPS = 200
_TURN_STEPS = 1000
_LARGEST_LEAD = 4  # the favourite's turns are up to 2 to this power times as long as its rival's
_FEWEST_SLOTS, _MOST_SLOTS = 1 << 16, 1 << 23


class _OutOfRoom(Exception):
    """A search has filled its trail or its log."""


class _Racer:
    """One search for a cut below a limit, with the link's ends in one pairing."""

    def __init__(self, race: "_Race", tracing: bool, pairing: tuple[int, int], limit: int) -> None:
        search = self._search = race.search
        graph = search.graph
        self._sides, cost = first_sides(graph, *pairing, limit, search.budget)
        self._sets = empty_sets(graph.node_count)
        count, gap = _TRACING_HUBS if tracing else _SPLITTING_HUBS
        hubs = race.heaviest[self._sides.fixed[race.heaviest] == 0][:count]
        slots = min(max(8 << race.work.bit_length(), _FEWEST_SLOTS), _MOST_SLOTS)
        self.tree = new_tree(tracing, cost, race.weight, hubs, gap * race.typical_cost, slots)

    def finishes(self, steps: int, limit: int) -> bool:
        """Take a turn, and keep any cut that it finds."""
        search = self._search
        side, limit = np.zeros(search.graph.node_count, bool), min(limit, search.cost)
        state, cost = search.budget.run(advance, self._sides, self._sets, self.tree, steps, limit, side)
        if cost < limit:
            search.cost, search.side = cost, side
        if state == OUT_OF_ROOM:
            raise _OutOfRoom
        if state != FINISHED:
            search.budget.check()
        return bool(state == FINISHED)


class _Race:
    """Tracing against splitting, in turns that are counted in steps, so that runs repeat."""

    def __init__(self, search: Search) -> None:
        self.search, graph = search, search.graph
        ends = np.concatenate([graph.tails, graph.heads])
        self.weight = np.bincount(ends, np.tile(graph.cost, 2), graph.node_count).astype(float)
        self.heaviest = np.argsort(-self.weight, kind="stable")
        self.typical_cost = float(graph.cost[graph.cost < UNCUTTABLE].mean())
        self._lead = 0  # how far tracing is ahead in races won
        self.work = 0  # the last winner's steps

    def run(self, pairing: tuple[int, int], limit: int) -> None:
        """Find the pairing's cheapest cut, if it is below the limit."""
        racers: dict[bool, _Racer] = {}
        turn = max(_TURN_STEPS, self.work >> _LARGEST_LEAD)
        for tracing in cycle((self._lead > 0, self._lead <= 0)):
            if tracing not in racers:
                racers[tracing] = _Racer(self, tracing, pairing, limit)
            lead = self._lead if tracing else -self._lead
            if racers[tracing].finishes(turn << max(lead, 0), limit):
                break
        self.work = racers[tracing].tree.counters.item(STEPS)
        if len(racers) == 2:
            self._lead = min(max(lead, 0) + 1, _LARGEST_LEAD) * (1 if tracing else -1)


def branch_and_bound(search: Search) -> None:
    """Close the search's gap, unless it runs out of room. Raises `OutOfTime`."""
    if search.settled:
        return
    graph, race = search.graph, _Race(search)
    step = usual_step = max(1, round(1.5 * race.typical_cost))
    every_cut = sum(graph.cost[graph.cost < UNCUTTABLE].tolist())
    with suppress(_OutOfRoom):
        while not search.settled:
            is_last = search.bound + 1.5 * step > min(search.cost, every_cut)
            limit, work = search.cost if is_last else search.bound + step, 0
            for pairing in graph.pairings:
                race.run(pairing, limit)
                work += race.work
            search.bound = min(limit, search.cost)
            step = 2 * step if work < _QUICK_STEPS else usual_step
