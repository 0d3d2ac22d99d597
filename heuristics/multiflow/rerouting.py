"""Local search: force one more unit through, and find other ways for the units that it pushes out."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Ints, ints
from ...core.budget import Budget
from ...core.compiled import draw, inner, kernel, stopped
from ...reductions.multiflow.paths import Paths, carrying, take
from ...reductions.multiflow.traffic import Traffic, room_beside
from ...reductions.multiflow.trees import FAR, grow, new_tree, trace

_UNIT = 2**20  # the length of a price of 1
_MOST_PUSHED = 3
_SPARE_PATHS = 256


class _State(NamedTuple):
    """`paths` has spare space after its first `used[0]`. `length` is scratch space."""

    paths: Paths
    used: Ints
    room: Ints
    price: Ints
    length: Ints
    tree: Ints
    random: Ints


def reroute(
    traffic: Traffic, paths: Paths, prices: Floats, wanted: int, moves: int, random: Ints, budget: Budget
) -> Paths:
    """Paths that send no less, after this many moves or once they send `wanted` more."""
    hop = _UNIT // (4 * int(np.sqrt(len(traffic.passable))) + 4) + 1
    price, tree = ints(prices.clip(0, 1) * _UNIT) + hop, new_tree(traffic)
    while moves > 0 and wanted > 0 and not budget.expired:
        spare = np.zeros(_SPARE_PATHS + len(paths.flow), np.int64)
        rows = np.zeros(2 * len(paths.rows) + 16 * _SPARE_PATHS + 8 * len(traffic.passable), np.int64)
        rows[: len(paths.rows)] = paths.rows
        table = Paths(np.append(paths.first, spare), rows, np.append(paths.flow, spare))
        room = room_beside(traffic, paths)
        state = _State(table, ints([len(paths.flow)]), room, price, price.copy(), tree, random)
        moves, wanted = budget.run(_search, traffic, state, moves, wanted)
        count = state.used[0]
        paths = carrying(Paths(table.first[: count + 1], rows[: table.first[count]], table.flow[:count]))
    return paths


@inner
def _change(state: _State, path: int, amount: int) -> int:
    """Add flow to a path, and return the price of what was added."""
    first, rows, flow = state.paths
    flow[path] += amount
    take(state.room, rows, first[path], first[path + 1], amount)
    price = 0
    for entry in range(first[path] + 1, first[path + 1]):
        price += state.price[rows[entry]]
    return amount * price


@inner
def _find_path(traffic: Traffic, state: _State, commodity: int, penalty: int) -> int:
    """Store a cheap path, on which a full edge costs up to `penalty` more. Returns it, or -1."""
    for edge in range(traffic.edge_count):
        if state.room[edge] > 0:
            state.length[edge] = state.price[edge]
        else:
            state.length[edge] = FAR if penalty == FAR else state.price[edge] + draw(state.random, penalty)
    grow(traffic, state.length, FAR, traffic.source[commodity], traffic.target[commodity], state.tree)
    if state.tree[0, traffic.target[commodity]] == FAR:
        return -1
    first, path = state.paths.first, state.used[0]
    first[path + 1] = first[path] + trace(traffic, commodity, state.tree, state.paths.rows[first[path] :])
    state.used[0] += 1
    return path  # type: ignore[no-any-return]


@inner
def _user_of(state: _State, row: int, among: int) -> int:
    """One of the first `among` paths that carries flow over the row. There must be one."""
    first, rows, flow = state.paths
    path = draw(state.random, among)
    while True:
        for entry in range(first[path], first[path + 1] if flow[path] else 0):
            if rows[entry] == row:
                return path
        path = path + 1 if path + 1 < among else 0


@inner
def _move(traffic: Traffic, state: _State, commodity: int, pushed: Ints) -> int:
    """Try one more unit of a commodity, and return the gain. A loss is undone, and most rises in price."""
    first, rows, _ = state.paths
    forced = _find_path(traffic, state, commodity, _UNIT << draw(state.random, 3))
    if forced < 0:
        return 0
    rise, count = _change(state, forced, 1), 0
    for row in rows[first[forced] : first[forced + 1]]:
        if state.room[row] < 0 and count < len(pushed):
            pushed[count] = _user_of(state, row, forced)
            rise += _change(state, pushed[count], -1)
            count += 1
    gain = 1 if count <= _MOST_PUSHED else -1
    for path in pushed[:count]:
        if gain >= 0:
            row = rows[first[path]]
            other = _find_path(traffic, state, row - traffic.edge_count, FAR) if state.room[row] else -1
            rise += _change(state, other, 1) if other >= 0 else 0
            gain -= other < 0
    if gain > 0 or (gain == 0 and rise <= draw(state.random, _UNIT >> draw(state.random, 6))):
        return gain
    for path in range(forced, state.used[0]):
        _change(state, path, -1)
    for path in pushed[:count]:
        _change(state, path, 1)
    state.used[0] = forced
    return 0


@kernel
def _search(traffic: Traffic, state: _State, moves: int, wanted: int, stop: Ints) -> tuple[int, int]:
    """Move until the spare space runs out, and return the moves and the units that are left."""
    first, rows, flow = state.paths
    pushed, needed = np.zeros(_MOST_PUSHED + 1, np.int64), (_MOST_PUSHED + 1) * len(traffic.passable)
    while moves and wanted and not stopped(stop):
        if state.used[0] + len(pushed) > len(flow) or first[state.used[0]] + needed > len(rows):
            break
        for _ in range(8):  # one that has all it asks for only changes its path
            commodity = traffic.by_source[draw(state.random, len(traffic.by_source))]
            if state.room[traffic.edge_count + commodity]:
                break
        wanted -= _move(traffic, state, commodity, pushed)
        moves -= 1
    return moves, wanted
