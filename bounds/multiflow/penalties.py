"""The path LP by the method of multipliers, for sizes at which simplex is slow.

An edge's price rises with its overload, and each commodity in turn moves flow to its cheapest path, or
leaves it unsent at the price of its reward. The flows are only nearly feasible, but any prices give a bound.
"""

from __future__ import annotations

import math
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, ints
from ...core.budget import Budget
from ...core.compiled import inner, kernel, stopped
from ...core.graph.arcs import Arcs, make_arcs
from ...reductions.multiflow.paths import (
    Paths,
    carrying,
    chosen,
    fit_in_order,
    joined,
    least_along,
    loads,
    sums_along,
)
from .pricing import Pricing

_SLOPE = 3.0  # the price, in rewards, of an overload as large as the capacity
_SWEEPS = 10
_GAIN = 1e-7
_RAISE = 1.02
_WEIGHT_IN_MEAN, _MARK_UP = 0.2, 1.2
_LEAST_FIXED, _NEARLY_ONE = 0.1, 0.9
_BATCH, _ROUNDS_PER_BATCH = 0.1, 3


class _Edges(NamedTuple):
    """An edge's price is its `pressure` where that is positive; a unit of flow adds `slope` to it."""

    cost: Floats
    pressure: Floats
    slope: Floats
    overload: Floats
    side: Ints


class PenaltyLP:
    """`flow` on `columns` tends to the LP's optimum, and the bound of `pricing` to its value.

    Costs and prices are counted in rewards. The reward starts low, where costs still weigh, and rises
    while too little is sent.
    """

    def __init__(self, pricing: Pricing, start: Paths) -> None:
        self.pricing, self.columns, self.flow = pricing, start, start.flow.astype(float)
        self._limit, count = pricing.traffic.limit.astype(float), pricing.traffic.edge_count
        self._reward = min(pricing.reward, max(1, self._sums(start, pricing.cost).max(initial=0)))
        overload = (loads(start, self.flow, len(self._limit)) - self._limit)[:count]
        slope = _SLOPE / np.maximum(self._limit[:count], 1)
        cost, self._mean = pricing.cost / self._reward, np.zeros(count)
        self._edges = _Edges(cost, np.zeros(count), slope, overload, np.zeros(count, np.int64))

    def advance(self, budget: Budget) -> None:
        """Move flow among the paths at hand, then swap those left empty for better ones."""
        pricing, paths, edges = self.pricing, self.columns, self._edges
        capacity, demand = np.split(self._limit, [len(edges.cost)])
        if self.flow.sum() < pricing.total - 0.5:
            self._reward = min(pricing.reward, _RAISE * self._reward)
        edges.cost[:] = pricing.cost / self._reward
        edges.pressure[:] = edges.pressure.clip(0) + edges.slope * edges.overload
        owner = paths.rows[paths.first[:-1]] - len(capacity)
        owned = make_arcs(len(demand), owner, np.arange(len(owner), dtype=np.int64))
        budget.run(
            _sweep, paths, owned, self.flow, demand - np.bincount(owner, self.flow, len(demand)), edges
        )
        budget.check()
        self._mean += _WEIGHT_IN_MEAN * (edges.pressure.clip(0, 1) - self._mean)
        prices, used = edges.pressure.clip(0, 1) * self._reward, self.flow > 0
        paths, best = chosen(paths, used), np.full(len(demand), float(self._reward))
        np.minimum.at(best, owner[used], self._sums(paths, prices + pricing.cost))
        crowding = (1 + edges.overload / np.maximum(capacity, 1)) ** 4
        fresh = pricing.price(prices, self._reward, best - _GAIN * self._reward, crowding, budget)
        self.columns, self.flow = joined(paths, fresh), np.append(self.flow[used], fresh.flow)

    def try_steadier_prices(self, budget: Budget) -> None:
        """Bound by the mean of the swinging prices: as it is, raised for open demands, rounded to a cut."""
        nothing = np.zeros(len(self.pricing.traffic.source))
        for prices in (self._mean, _MARK_UP * self._mean, np.rint(self._mean)):
            self.pricing.price(prices * self._reward, self._reward, nothing, prices, budget)

    def dive(self, budget: Budget) -> Paths:
        """Whole flows: a copy of the LP fixes its largest ones in batches, and lets the rest adjust."""
        rest = deepcopy(self, {id(self.pricing): self.pricing})
        fixed, room = chosen(self.columns, self.flow < 0), self.pricing.traffic.limit.copy()
        while len((batch := rest._fix_batch(room)).flow):
            fixed = joined(fixed, batch)
            for _ in range(_ROUNDS_PER_BATCH):
                rest.advance(budget)
        return fixed

    def _fix_batch(self, room: Ints) -> Paths:
        """Take some flows, made whole, out of the LP and out of `room`, and return them."""
        paths = self.columns._replace(flow=np.zeros(len(self.flow), np.int64))
        self.flow[least_along(paths, room) == 0] = 0
        count = max(math.ceil(_BATCH * np.sum(self.flow > _LEAST_FIXED)), np.sum(self.flow > _NEARLY_ONE))
        batch = ints(np.argsort(-self.flow, kind="stable")[:count])
        fit_in_order(paths, batch, ints(self.flow + 1 - _NEARLY_ONE).clip(1), room)
        self._limit, self.flow = room.astype(float), (self.flow - paths.flow).clip(0)
        share = self._limit / np.maximum(loads(paths, self.flow, len(room)), self._limit.clip(1))
        self.flow *= share[paths.rows[paths.first[:-1]]]  # no commodity keeps more than its demand left
        self._edges.overload[:] = (loads(paths, self.flow, len(room)) - self._limit)[: len(self._edges.cost)]
        return carrying(paths)

    def _sums(self, paths: Paths, per_edge: Floats | Ints) -> Floats:
        return sums_along(paths, np.append(per_edge, np.zeros(len(self._limit) - len(per_edge))))


@inner
def _price_of(paths: Paths, edges: _Edges, path: int) -> float:
    """Path -1, whose range of entries is empty, stands for leaving flow unsent."""
    if path < 0:
        return 1.0
    price = 0.0
    for entry in range(paths.first[path] + 1, paths.first[path + 1]):
        price += edges.cost[paths.rows[entry]] + max(edges.pressure[paths.rows[entry]], 0.0)
    return price


@inner
def _shift(paths: Paths, edges: _Edges, dear: int, cheap: int, most: float) -> float:
    """Move flow between two paths, by a Newton step towards equal prices. Returns how much."""
    saving = _price_of(paths, edges, dear) - _price_of(paths, edges, cheap)
    if saving <= 0:
        return 0.0
    curvature = 0.0
    for path, side in ((dear, -1), (cheap, 1)):
        for entry in range(paths.first[path] + 1, paths.first[path + 1]):
            edges.side[paths.rows[entry]] += side
    for path in (dear, cheap):
        for entry in range(paths.first[path] + 1, paths.first[path + 1]):
            edge = paths.rows[entry]
            if edges.side[edge] and edges.pressure[edge] > 0:
                curvature += edges.slope[edge]
            elif edges.side[edge] > 0:
                most = min(most, (saving - edges.pressure[edge]) / edges.slope[edge])
    amount = min(most, saving / curvature) if curvature else most
    for path in (dear, cheap):
        for entry in range(paths.first[path] + 1, paths.first[path + 1]):
            edge = paths.rows[entry]
            edges.pressure[edge] += edges.side[edge] * amount * edges.slope[edge]
            edges.overload[edge] += edges.side[edge] * amount
            edges.side[edge] = 0
    return amount


@kernel
def _sweep(paths: Paths, owned: Arcs, flow: Floats, unsent: Floats, edges: _Edges, stop: Ints) -> None:
    """Each commodity in turn moves flow to the cheapest of the paths that it owns."""
    for _ in range(_SWEEPS):
        for commodity in range(0 if stopped(stop) else len(unsent)):
            cheapest, least, dearest = -1, 1.0, 1.0 if unsent[commodity] > 0 else 0.0
            for at in range(owned.first[commodity], owned.first[commodity + 1]):
                price = _price_of(paths, edges, owned.head[at])
                dearest = max(dearest, price) if flow[owned.head[at]] > 0 else dearest
                if price < least:
                    cheapest, least = owned.head[at], price
            if dearest <= least:
                continue
            moved = _shift(paths, edges, -1, cheapest, unsent[commodity]) if unsent[commodity] > 0 else 0.0
            unsent[commodity] -= moved
            for at in range(owned.first[commodity], owned.first[commodity + 1]):
                if owned.head[at] != cheapest and flow[owned.head[at]] > 0:
                    amount = _shift(paths, edges, owned.head[at], cheapest, flow[owned.head[at]])
                    flow[owned.head[at]] -= amount
                    moved += amount
            if cheapest < 0:
                unsent[commodity] += moved
            else:
                flow[cheapest] += moved
