"""An exact search for a decomposition into k paths.

Each arc of the largest antichain has a path of its own, and the other paths share those arcs in one of
many ways. Each way is a constraint problem. They are searched in turn, with a limit that grows, so that
neither a proof nor a solution waits on one hard way. Arcs that often fail are decided first.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from ...core.arrays import Flags, Floats, Ints
from ...core.budget import Budget
from ...core.compiled import copy_into, inner, kernel, stopped
from ...core.graph.arcs import group_starts
from ...core.graph.bits import count_bits, lowest_bit
from ...reductions.min_paths.flow_graph import FlowGraph, Paths
from .propagation import (
    CONSISTENT,
    LARGEST_DEMAND,
    MOST_PATHS,
    PRIME,
    Puzzle,
    State,
    first_open_weight,
    propagate,
)

_MOST_WAYS = 500_000
_MOST_ARCS = 1500
_FIRST_LIMIT = 16
_STACK_WORDS = 2**24  # 128 MB, which holds thousands of levels of the largest flow
_REFUTED, _SOLVED, _OPEN, _OUT_OF_ROOM = -1, 0, -2, -3  # a solved search returns the depth of its solution


@kernel
def _state(row: Ints, arcs: int, paths: int, width: int) -> State:
    ranges = 3 * arcs
    return State(
        row[:arcs],
        row[arcs : 2 * arcs],
        row[2 * arcs : ranges],
        row[ranges : ranges + paths],
        row[ranges + paths : ranges + 2 * paths],
        row[ranges + 2 * paths :],
        width,
    )


@inner
def _start(state: State, flow: Ints, antichain: Ints, way: Ints, groups: Ints) -> int:
    """Put path i on the antichain's i-th arc and the further ones where `way` says. Returns the groups."""
    pinned, count = len(antichain), 0
    state.may.fill((1 << len(state.low)) - 1)
    state.must.fill(0)
    state.seen.fill(-1)
    state.terms.fill(0)
    for path in range(len(state.low)):
        owner = path if path < pinned else way[path - pinned]
        state.must[antichain[owner]] |= 1 << path
        state.low[path], state.high[path] = 1, flow[antichain[owner]]
        if path == owner:
            state.terms[path * state.width] = flow[antichain[owner]] % PRIME
        else:
            state.terms[path * state.width + 1 + path - pinned] = 1
            state.terms[owner * state.width + 1 + path - pinned] = PRIME - 1
    for path in range(pinned):
        arc = antichain[path]
        state.may[arc] = state.must[arc]
        if state.must[arc] == 1 << path:
            state.low[path] = flow[arc]
        else:
            groups[0, count], groups[1, count] = state.must[arc], flow[arc]
            count += 1
    return count


@inner
def _next_arc(state: State, failures: Floats, last: int) -> int:
    """The last arc until it is decided, then the one with the most failures for its choices; -1 for none."""
    if last >= 0 and state.may[last] != state.must[last]:
        return last
    best, chosen = 0.0, -1
    for arc in range(len(failures)):
        choices = count_bits(state.may[arc] ^ state.must[arc])
        if choices and failures[arc] > best * choices * choices:
            best, chosen = failures[arc] / (choices * choices), arc
    return chosen


@inner
def _next_path(state: State, arc: int) -> int:
    """The arc's undecided path that is surely heaviest."""
    rest = state.may[arc] ^ state.must[arc]
    chosen = lowest_bit(rest)
    while rest:
        if state.low[lowest_bit(rest)] > state.low[chosen]:
            chosen = lowest_bit(rest)
        rest &= rest - 1
    return int(chosen)


@inner
def _twins(state: State, path: int) -> int:
    """The paths that nothing so far tells apart from this one. What fails for it fails for them."""
    twins = -1
    for arc in range(len(state.may)):
        twins &= ~(state.may[arc] ^ -(state.may[arc] >> path & 1)) & ~(
            state.must[arc] ^ -(state.must[arc] >> path & 1)
        )
    return twins


@kernel
def _search(
    puzzle: Puzzle,
    stack: Ints,
    shape: tuple[int, int, int],
    failures: Floats,
    limit: int,
    scratch: Ints,
    stop: Ints,
) -> tuple[int, int]:
    """Depth-first from `stack[0]` for up to `limit` steps. A state waits with its other branch applied."""
    depth, arc, branched = 0, -1, scratch[1]
    branched[0] = -1
    for step in range(limit):
        state = _state(stack[depth], *shape)
        failed = propagate(puzzle, state, -1 if branched[depth] < 0 else 0, scratch[0])
        if failed != CONSISTENT:
            failures[failed if failed >= 0 else max(arc, 0)] += failures[-1]
            if depth == 0:
                return _REFUTED, step + 1
            depth -= 1
            arc = branched[depth]
            continue
        arc = _next_arc(state, failures[:-1], arc)
        path = first_open_weight(state) if arc < 0 else _next_path(state, arc)
        if path < 0 and branched[depth] < 0:
            return depth, step + 1
        if stopped(stop):
            break
        if path < 0:  # weigh every arc once more, with the final weights
            branched[depth] = -1
            continue
        if depth + 1 == len(stack):
            return _OUT_OF_ROOM, step + 1
        copy_into(stack[depth + 1], stack[depth], stack.shape[1])
        child = _state(stack[depth + 1], *shape)
        if arc < 0:
            child.high[path] = (state.low[path] + state.high[path]) // 2
            state.low[path] = child.high[path] + 1
        else:
            child.must[arc] |= 1 << path
            state.may[arc] &= ~_twins(state, path)
        branched[depth] = branched[depth + 1] = arc
        depth += 1
    return _OPEN, limit


@kernel
def _search_ways(
    frame: Puzzle,
    antichain: Ints,
    ways: Ints,
    is_open: Flags,
    stack: Ints,
    failures: Floats,
    progress: Ints,
    steps: int,
    stop: Ints,
) -> int:
    """Go on through the open ways for about `steps` steps.

    `progress` holds the next way, the limit of steps for each, and how many are open.
    """
    shape = len(frame.flow), len(antichain) + ways.shape[1], ways.shape[1] + 1
    groups, scratch = np.zeros((2, shape[2]), np.int64), np.zeros((2, len(stack)), np.int64)
    while progress[2] and steps > 0 and not stopped(stop):
        way = progress[0]
        if is_open[way]:
            count = _start(_state(stack[0], *shape), frame.flow, antichain, ways[way], groups)
            puzzle = Puzzle(
                frame.tail,
                frame.head,
                frame.flow,
                frame.gap_first,
                frame.gap_arc,
                groups[0][:count],
                groups[1][:count],
                frame.reach,
            )
            outcome, taken = _search(puzzle, stack, shape, failures, progress[1], scratch, stop)
            steps -= taken
            if outcome >= _SOLVED or outcome == _OUT_OF_ROOM:
                return outcome
            if outcome == _REFUTED:
                is_open[way] = False
                progress[2] -= 1
            failures[-1] *= 1.02  # recent failures count for more
            if failures[-1] > 1e100:
                for arc in range(len(failures)):
                    failures[arc] = max(failures[arc] * 1e-100, 1e-100)
        progress[0] = (way + 1) % len(ways)
        if progress[0] == 0:
            progress[1] *= 3
    return _OPEN if progress[2] else _REFUTED


class DecompositionSearch:
    """The search for exactly `count` paths, which can be paused. The graph must come from a `Reduction`."""

    def __init__(self, graph: FlowGraph, antichain: Ints, count: int) -> None:
        arcs, extra = graph.arcs, count - len(antichain)
        self.count, self.refuted, self.out_of_room = count, False, False
        spans = arcs.head - arcs.tail
        arc = np.repeat(np.arange(len(spans)), spans)
        gap = np.arange(len(arc)) - (np.cumsum(spans) - arcs.head)[arc]
        crossing = group_starts(gap, graph.node_count), arc[np.argsort(gap, kind="stable")]
        reach, none = np.zeros((2, graph.node_count), np.int64), np.zeros(0, np.int64)
        self._frame = Puzzle(arcs.tail, arcs.head, graph.width, *crossing, none, none, reach)
        self._antichain = antichain[np.argsort(-graph.width[antichain], kind="stable")]
        ways = list(itertools.combinations_with_replacement(range(len(antichain)), extra))
        self._ways = np.array(ways, np.int64).reshape(len(ways), extra)
        self._is_open = np.ones(len(ways), bool)
        depth = count * (graph.node_count + 64) + 2  # a branch adds an arc to a path, or halves a range
        words = 3 * len(spans) + count * (extra + 3)
        self._stack = np.empty((min(depth, 1 + _STACK_WORDS // words), words), np.int64)
        self._failures = np.append(
            1 / np.sqrt(graph.width), 1.0
        )  # the last is the weight of the next failure
        self._progress = np.array([0, _FIRST_LIMIT, len(ways)], np.int64)

    @staticmethod
    def can_try(graph: FlowGraph, antichain: Ints, count: int) -> bool:
        ways = math.comb(count - 1, len(antichain) - 1)
        return (
            count <= MOST_PATHS
            and graph.demand <= LARGEST_DEMAND
            and len(graph.width) <= _MOST_ARCS
            and ways <= _MOST_WAYS
        )

    def advance(self, steps: int, budget: Budget) -> Paths | None:
        """Search on for about so many steps. Returns any solution; may set `refuted` or `out_of_room`."""
        arguments = self._frame, self._antichain, self._ways, self._is_open, self._stack, self._failures
        outcome = budget.run(_search_ways, *arguments, self._progress, steps)
        self.refuted, self.out_of_room = outcome == _REFUTED, outcome == _OUT_OF_ROOM
        if outcome < _SOLVED:
            return None
        arcs = len(self._frame.flow)
        must, weights = self._stack[outcome, arcs : 2 * arcs], self._stack[outcome, 3 * arcs :]
        return [(np.flatnonzero(must >> path & 1).tolist(), weights.item(path)) for path in range(self.count)]
