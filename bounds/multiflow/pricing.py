"""Bounds from prices on the edges, in whole numbers.

Let a unit of flow earn a reward r, less its path's cost. Charge it the prices y of its edges, and pay
back y times capacity, which is no less. A unit of commodity k then keeps at most r - d(k), where d(k) is
its distance by cost plus price. So no routing is worth more than

    sum of y(e) * capacity(e) + sum of demand(k) * max(0, r - d(k)).

That holds for any prices, so the bound rests on neither the LP solver's accuracy nor its finishing.
A cut is priced like an edge: it charges what it counts, and pays back its limit.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ...core.arrays import Floats, Ints, ints
from ...core.budget import Budget
from ...reductions.multiflow.paths import Paths, unpacked
from ...reductions.multiflow.traffic import Traffic, exact_dot
from ...reductions.multiflow.trees import FAR, shortest_routes
from .parity import Cut

MOST_CUTS = 512
_STEPS = 64 * math.lcm(*range(1, 21))  # to a unit of price, so that thirds, sevenths and the like are exact
_TIES = 64  # the longest that an edge is in the order among paths of one price


class Pricing:
    """Bounds the worth, `reward` times flow less cost, of the routings that send at most `total`.

    `bound` is proven at any time, and `prices` are the ones behind it.
    """

    def __init__(self, traffic: Traffic, cost: Ints, reward: int, total: int) -> None:
        self.traffic, self.cost, self.reward, self.total = traffic, cost, reward, total
        self.ceiling, self.prices = Fraction(reward * total), np.zeros(traffic.edge_count)
        self.cuts: list[Cut] = []
        self._shift = _TIES * len(traffic.passable)  # ties add up to less on any path
        self._scale = Fraction(_STEPS)
        while (2 * reward * self._scale + 1) * max(2 * self._shift, MOST_CUTS) > FAR:
            self._scale /= 2
        numerator, denominator = self._scale.as_integer_ratio()
        self._steps = ints([value * numerator // denominator for value in cost.tolist()])

    @property
    def bound(self) -> int:
        return math.floor(self.ceiling)

    def price(self, prices: Floats, earning: float, below: Floats, crowding: Floats, budget: Budget) -> Paths:
        """Lower the bound by `prices`, for the edges and then any cuts, and list each commodity's
        shortest path if its cost and prices are `below` the commodity's value there.

        A unit keeps `earning` of its reward; the rest is the price of `total`. Among paths of one price,
        those of least `crowding`, from 0 to 1 an edge, are taken.
        """
        traffic, scale, shift, edges = self.traffic, self._scale, self._shift, self.traffic.edge_count
        price, full = self._in_steps(prices), math.floor(self.reward * scale)
        earned = min(self._in_steps(np.array([earning])).item(), full)
        paid = exact_dot(price[:edges], traffic.limit[:edges])
        charge = np.append(price[:edges], np.zeros(len(traffic.source), np.int64))
        for cut, toll in zip(self.cuts, price[edges:].tolist()):
            charge[cut.rows] += toll * cut.signs
            paid += toll * cut.most
        gain, ties = earned - charge[edges:], 1 + ints((_TIES - 1) * crowding.clip(0, 1))
        length = np.minimum(self._steps + charge[:edges], 2 * full) * shift + ties
        reach, listed_below = int(gain.max().clip(0, 2 * full)) * shift, self._in_steps(below) * shift
        distance, listed = budget.run(shortest_routes, traffic, length, reach, listed_below)
        kept = exact_dot((gain - distance // shift).clip(0), traffic.limit[edges:])
        ceiling = self.reward * self.total + (paid + kept - earned * self.total) / scale
        if ceiling < self.ceiling:
            self.ceiling, self.prices = ceiling, charge[:edges] / float(scale)
        return unpacked(listed)

    def _in_steps(self, prices: Floats) -> Ints:
        return ints(np.rint(np.nan_to_num(prices).clip(0, 2.0 * self.reward) * float(self._scale)))
