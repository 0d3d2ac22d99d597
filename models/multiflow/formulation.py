"""Integer arc flows for multiflow: one for each source, or one for each commodity."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from ...backends import Engine
from ...backends.program import Program, ones
from ...core.budget import Budget
from ...core.graph.arcs import Arcs, kept_arcs
from ...core.graph.decompose import split_flow
from ...core.problems import Multiflow
from ...core.registry import choice
from ...core.result import Outcome
from ...core.routing import Routing
from ...heuristics.multiflow.costs import with_cost
from ...reductions.multiflow.limits import bounded_traffic
from ...reductions.multiflow.traffic import Traffic
from ..flow_rows import arc_keys, conserve
from ..formulation import Formulation, solve_model
from .least_cost import LeastCost


def formulate(
    problem: Multiflow, budget: Budget, *, model: str = "source", cheapest: bool = False
) -> Formulation:
    """`model` is "source" or "commodity": what gets a flow of its own."""
    choice(model, "model", ("source", "commodity"))
    traffic = bounded_traffic(problem, budget)
    formulation = arc_flows(problem, traffic, model, budget)
    return (
        replace(formulation, break_tie=partial(_cheapen, problem, traffic, model, budget))
        if cheapest
        else formulation
    )


def _cheapen(
    problem: Multiflow, traffic: Traffic, model: str, budget: Budget, found: Outcome, engine: Engine
) -> Outcome:
    goal = LeastCost(problem, sum(found.solution.delivered))
    build = partial(arc_flows, problem, traffic, model, budget, goal)
    return with_cost(
        problem, found, solve_model(goal, build, engine, budget.for_second_goal(), Outcome(found.solution, 0))
    )


def arc_flows(
    problem: Multiflow, traffic: Traffic, model: str, budget: Budget, goal: LeastCost | None = None
) -> Formulation:
    """The program for the most flow, or for the least cost of the goal's flow."""
    program, limit = Program(budget, minimise=goal is not None), traffic.limit
    demand, target = limit[traffic.edge_count :].tolist(), traffic.target.tolist()
    sent = program.variables("sent", [(commodity,) for commodity in range(len(demand))], demand)
    load, layers = defaultdict(list), []
    for name, source, commodities in _groups(traffic, model):
        arcs = _arcs_from(traffic, source, [target[commodity] for commodity in commodities])
        keys = [(name, *key) for key in arc_keys(problem.network, arcs)]
        most = np.minimum(limit[arcs.edge], sum(demand[commodity] for commodity in commodities))
        flow = program.variables("flow", keys, most.tolist())
        ends = defaultdict(list, {source: ones(sent[commodity] for commodity in commodities)})
        for commodity in commodities:
            ends[target[commodity]].append((sent[commodity], -1))
        conserve(program, arcs, enumerate(flow), ends)
        for edge, variable in zip(arcs.edge.tolist(), flow):
            load[edge].append(variable)
        layers.append((source, commodities, arcs, flow))
    for edge, variables in load.items():
        program.at_most(ones(variables), limit.item(edge))
    if goal is None:
        program.set_objective(ones(sent))
    else:
        program.equal(ones(sent), goal.flow)
        program.set_objective((variable, goal.costs[edge]) for edge in load for variable in load[edge])

    def routes(values: Sequence[int]) -> Iterator[tuple[int, list[int], int]]:
        for source, commodities, arcs, flow in layers:
            owed: dict[int, dict[int, int]] = defaultdict(dict)
            for commodity in commodities:
                if values[sent[commodity]] > 0:
                    owed[target[commodity]][commodity] = values[sent[commodity]]
            wanted = {node: sum(shares.values()) for node, shares in owed.items()}
            for path, amount in split_flow(arcs, values[flow.start : flow.stop], source, wanted):
                for commodity, part in _handed_out(owed[arcs.head.item(path[-1])], amount):
                    yield commodity, arcs.edge[path].tolist(), part

    def decode(values: Sequence[int]) -> Routing:
        return problem._solution(routes(values))

    return Formulation(program, decode)


def _groups(traffic: Traffic, model: str) -> Iterator[tuple[int, int, list[int]]]:
    """For each flow, the position of its node or commodity, its source, and its commodities."""
    for source, commodities in groupby(traffic.by_source.tolist(), traffic.source.item):
        if model == "source":
            yield source, source, list(commodities)
        else:
            yield from ((commodity, source, [commodity]) for commodity in commodities)


def _arcs_from(traffic: Traffic, source: int, targets: list[int]) -> Arcs:
    """No arc enters the source, leaves another closed node, or enters a closed one that is no target."""
    arcs, may_leave, may_enter = traffic.arcs, traffic.passable.copy(), traffic.passable.copy()
    may_leave[source], may_enter[targets], may_enter[source] = True, True, False
    return kept_arcs(arcs, may_leave[arcs.tail] & may_enter[arcs.head])


def _handed_out(owed: dict[int, int], amount: int) -> Iterator[tuple[int, int]]:
    """Share a path's flow among the commodities that have the same ends."""
    while amount:
        commodity, due = owed.popitem()
        part = min(due, amount)
        if part < due:
            owed[commodity] = due - part
        amount -= part
        yield commodity, part
