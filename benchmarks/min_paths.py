"""min-paths: beside flowpaths and a plain model, on the paper's largest networks, and on many small flows."""

import itertools
import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import networkx as nx
import psutil

import netgap
from netgap.core import Problem
from netgap.data import generate, read_all

from .cases import Case, Contender, case_set, comparison, growth
from .flowpaths_peer import beside_flowpaths
from .harness import Settings, Table, measured_apart

_LIMIT = 10
_EXACT = Contender("`exact`", "exact", _LIMIT)
_PAPER = Contender("`s-wide-r-max`", "s-wide-r-max", None)
_PLAIN = Contender("plain k-path model, CBC", "milp", _LIMIT, {"model": "paths", "reduce": False})
_SALMON = Path("files/splice/sparse_quant_SRR020730.graph.gz")
_HUMAN = Path("files/splice/human_inexact.graph.gz")
_FILE_HEADER = ["Graphs", "Proved", "Seconds, with reading", "MB"]


def run(settings: Settings) -> Iterator[Table]:
    flows = (generate("flow", seed, nodes=10 + 2 * seed, paths=4 + seed) for seed in range(14))
    name, cases = case_set(settings, "min-paths/flows", flows)
    yield beside_flowpaths(name, cases, _LIMIT)
    yield _at_the_optimum(name, cases)

    planted = (generate("flow", seed, nodes=30, paths=22, stops=0.5, max_flow=5000) for seed in range(6))
    yield _proofs(*case_set(settings, "min-paths/planted", planted))
    yield from _measured_flows(settings)

    networks = ("germany50", "giul39", "pioro40", "newyork", "india35", "cost266", "norway", "di-yuan")
    real = (generate("real-min-paths", network=f"sndlib/{network}", max_capacity=60) for network in networks)
    yield comparison(*case_set(settings, "min-paths/hard", real), [_EXACT, _PLAIN, _PAPER])

    large = (
        generate(family, nodes=nodes, max_capacity=1000)
        for nodes in (100, 200)
        for family in ("random", "dag", "deep")
    )
    yield _certified_gaps(*case_set(settings, "min-paths/large", large))

    sizes = (30,) if settings.quick else (100, 300, 1000)
    runs = [("deep", {"nodes": nodes, "density": 0.7, "max_capacity": 1000}, _PAPER) for nodes in sizes[:2]]
    runs += [
        ("dag", {"nodes": nodes, "max_capacity": 1000}, Contender("`fast`, 10 s", "fast", _LIMIT))
        for nodes in sizes
    ]
    yield growth("min-paths: growth", runs)

    if settings.cases and (salmon := settings.cases.parent / _SALMON).exists():
        rows = measured_apart(_solve_all, salmon, 200 if settings.quick else None).value
        yield Table("Every salmon splice graph, `exact`", _FILE_HEADER, rows)


def _measured_flows(settings: Settings) -> Iterator[Table]:
    """Each form that flowpaths has: walks, subpaths and flows on nodes. It has none for ranges."""
    seeds = range(8)
    noisy = (generate("noisy-flow", seed, nodes=30, paths=5 + seed, reads=seed % 2 * 12) for seed in seeds)
    yield _proofs(*case_set(settings, "min-paths/intervals", noisy))
    for folder, size in (("walks", 5), ("genomes", 30)):
        walks = (generate("walk-flow", seed, nodes=size * (2 + seed), reads=seed % 2 * 6) for seed in seeds)
        yield beside_flowpaths(*case_set(settings, f"min-paths/{folder}", walks), _LIMIT)
    reads = [generate("noisy-flow", seed, nodes=20, paths=3 + seed, noise=0, reads=8) for seed in seeds]
    yield beside_flowpaths(
        "`noisy-flow` with reads and no noise", [Case(problem) for problem in reads], _LIMIT
    )
    on_nodes = [_on_nodes(generate("noisy-flow", seed, nodes=14, paths=3 + seed, noise=0)) for seed in seeds]
    yield beside_flowpaths("`noisy-flow` on nodes, no noise", [Case(problem) for problem in on_nodes], _LIMIT)
    if settings.cases and (human := settings.cases.parent / _HUMAN).exists():
        rows = measured_apart(_solve_all, human, 200 if settings.quick else None).value
        yield Table("Every human splice graph with ranges, `exact`", _FILE_HEADER, rows)


def _on_nodes(problem: Problem) -> Problem:
    flows, graph = problem.graph, nx.DiGraph(list(problem.graph.edges()))
    for node in graph:
        graph.nodes[node]["flow"] = max(flows.in_degree(node, "capacity"), flows.out_degree(node, "capacity"))
    return netgap.MinPaths.from_flow(graph, flow_on="nodes")


def _proofs(name: str, cases: Sequence[Case]) -> Table:
    _EXACT.solve(cases[0].problem)
    results = [_EXACT.solve(case.problem) for case in cases]
    row = [
        sum(result.status == "optimal" for result in results),
        100 * statistics.fmean(result.gap or 0 for result in results),
        sum(result.seconds for result in results),
    ]
    header = ["Proved by `exact`", "Mean gap to its own bound, %", "Total, s"]
    return Table(f"{name} ({len(cases)} cases), {_LIMIT} s each", header, [row])


def _at_the_optimum(name: str, cases: Sequence[Case]) -> Table:
    proofs = [(case.problem, _EXACT.solve(case.problem)) for case in cases]
    known = [(problem, proof.objective) for problem, proof in proofs if proof.status == "optimal"]
    rows = [
        [
            contender.label,
            sum(contender.solve(problem).objective == best for problem, best in known),
            len(known),
        ]
        for contender in (Contender("`fast`, 1 s", "fast", 1), _PAPER)
    ]
    return Table(f"{name}: heuristics", ["Method", "At the optimum", "of those proved"], rows)


def _certified_gaps(name: str, cases: Sequence[Case]) -> Table:
    rows: list[list[object]] = []
    gaps = []
    for case in cases:
        paper, fast, exact = (c.solve(case.problem) for c in (_PAPER, Contender("", "fast", _LIMIT), _EXACT))
        bound = case.reference or exact.bound
        shares = [100 * (result.objective / bound - 1) for result in (paper, fast)]
        gaps += [shares] if case.reference or not any(other.reference for other in cases) else []
        rows.append(
            [
                case.problem.name,
                case.reference,
                exact.bound,
                paper.objective,
                paper.seconds,
                fast.objective,
                *shares,
            ]
        )
    rows.append(["mean, where a bound is given", *[None] * 5, *map(statistics.fmean, zip(*gaps))])
    header = [
        "Case",
        "Given bound",
        "`exact`'s bound",
        "`s-wide-r-max`",
        "its seconds",
        "`fast`",
        "Paper's gap, %",
        "`fast`'s gap, %",
    ]
    return Table(f"{name}, {_LIMIT} s each", header, rows)


def _solve_all(path: Path, most: int | None) -> list[list[object]]:
    rows: list[list[object]] = []
    start, proved = time.perf_counter(), 0
    for count, problem in enumerate(itertools.islice(read_all(path), most), 1):
        proved += netgap.solve(problem, time_limit=_LIMIT).status == "optimal"
        if count % 10_000 == 0:
            rows.append(
                [count, proved, time.perf_counter() - start, psutil.Process().memory_info().rss // 10**6]
            )
    return [*rows, [count, proved, time.perf_counter() - start, psutil.Process().memory_info().rss // 10**6]]
