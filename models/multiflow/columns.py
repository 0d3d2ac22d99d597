"""The integer problem on the paths that the LP has found. It gives solutions, and never a bound."""

from collections import defaultdict

import numpy as np

from ...backends import engine
from ...backends.program import Program, ones
from ...bounds.multiflow.path_lp import PathLP
from ...core.arrays import ints
from ...core.budget import Budget
from ...heuristics.multiflow.search import Search
from ...reductions.multiflow.paths import chosen, columns, fit_in_order, least_along, sums_along
from ...reductions.multiflow.traffic import room_beside

_LEEWAY = 3  # units that a path may give up; the rest of its LP flow is fixed, which keeps numbers small
_FLOAT_ERROR = 2.0**-44


def search_columns(search: Search, relaxation: PathLP, budget: Budget) -> None:
    """Offer the search the best routing on these paths that lies near the LP's solution."""
    pricing, limit = search.pricing, search.traffic.limit
    slack = relaxation.value - search.worth
    useful = (relaxation.flow > 0) | (relaxation.losses(relaxation.columns) < slack)
    paths, flow = chosen(relaxation.columns, useful), relaxation.flow[useful]
    paths.flow.fill(0)
    kept = ints((flow * (1 - _FLOAT_ERROR) - _LEEWAY).clip(0, pricing.total))
    fit_in_order(paths, ints(np.arange(len(flow))), kept, limit.copy())
    room, cost = room_beside(search.traffic, paths), np.zeros(len(limit), np.int64)
    cost[: len(pricing.cost)] = pricing.cost
    missing = (search.flow if search.seeks_cost else search.bound) - int(paths.flow.sum())
    program, users = Program(budget, minimise=search.seeks_cost), defaultdict(list)
    most = least_along(paths, room).clip(0, max(missing, 0))
    added = program.variables("added", [(path,) for path in range(len(flow))], most.tolist())
    for variable, (rows, _) in zip(added, columns(paths)):
        for row in rows:
            users[row].append(variable)
    for row, variables in users.items():
        if room[row] < missing:
            program.at_most(ones(variables), room.item(row))
    if search.seeks_cost:
        program.equal(ones(added), missing)
        program.set_objective(zip(added, sums_along(paths, cost).tolist()))
    else:
        program.add(ones(added), missing - (search.bound - search.flow) + 1, missing)
        program.set_objective(ones(added))
    if (values := engine("highs")(program, budget).values) is not None:
        fit_in_order(paths, ints(np.arange(len(flow))), ints(values).clip(0), room)
        search.offer(paths)
