"""How long large files take to read, and how quickly absurd ones are refused."""

import gzip
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import netgap
from benchmarks.harness import Settings, Table, measured_apart
from netgap.data import generate, read_all

_OPTIONS = {"problem": "min-paths", "demand": 1}


def run(settings: Settings) -> Iterator[Table]:
    edges = 50_000 if settings.quick else 1_000_000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield Table(
            "Reading (target: a million CSV edges within 4 s and 500 MB)",
            ("file", "edges", "MB on disk", "seconds", "peak MB"),
            list(_readings(folder, edges)),
        )
        yield Table("Refusals", ("file", "seconds", "peak MB", "message"), list(_refusals(folder)))


def _readings(folder: Path, edges: int) -> Iterator[tuple[object, ...]]:
    writers: list[tuple[str, Callable[[Path, int], dict[str, Any]], int]] = [
        ("CSV, integer nodes", _integer_csv, edges // 4),
        ("CSV, integer nodes", _integer_csv, edges),
        ("CSV, named nodes, semicolons and decimal commas", _named_csv, edges),
        ("DIMACS", _dimacs, edges),
        ("netgap/1", _instance, edges),
        ("flow graphs of 20 arcs each", _flows, edges // 4),
    ]
    for title, writer, count in writers:
        path = folder / "network"
        measured = measured_apart(_edges_read, path, writer(path, count))
        yield title, measured.value, path.stat().st_size / 1e6, measured.seconds, measured.megabytes


def _edges_read(path: Path, options: dict[str, Any]) -> int:
    return sum(problem.network.edge_count for problem in read_all(path, **options))


def _arcs(count: int) -> list[list[int]]:
    """Tail, head and value of random arcs on a quarter as many nodes, the first from node 1 to node 2."""
    arcs = np.random.default_rng(0).integers(1, [count // 4, count // 4, 10**6], (count, 3))
    arcs[0, :2] = 1, 2
    return list(arcs.tolist())


def _integer_csv(path: Path, count: int) -> dict[str, Any]:
    path.write_text("from,to,capacity\n" + "".join(f"{u},{v},{value}\n" for u, v, value in _arcs(count)))
    return _OPTIONS | {"source": 1, "target": 2}


def _named_csv(path: Path, count: int) -> dict[str, Any]:
    rows = (f"Stop {u};Stop {v};{value},0\n" for u, v, value in _arcs(count))
    path.write_text("From;To;Capacity\n" + "".join(rows))
    return _OPTIONS | {"source": "Stop 1", "target": "Stop 2"}


def _dimacs(path: Path, count: int) -> dict[str, Any]:
    rows = (f"a {u} {v} {value}\n" for u, v, value in _arcs(count))
    path.write_text(f"p max {count // 4} {count}\nn 1 s\nn 2 t\n" + "".join(rows))
    return _OPTIONS


def _instance(path: Path, count: int) -> dict[str, Any]:
    netgap.write(generate("biconnected", nodes=count // 2, max_cost=100), path)
    return {}


def _flows(path: Path, count: int) -> dict[str, Any]:
    diamonds = "".join(f"{u} {u + 1} 5.0\n{u} {u + 1} 3.0\n" for u in range(10))
    path.write_text("".join(f"# graph {number}\n11\n{diamonds}" for number in range(count // 20)))
    return {}


def _refusals(folder: Path) -> Iterator[tuple[object, ...]]:
    entities = "".join(f'<!ENTITY e{level} "{f"&e{level - 1};" * 10}">' for level in range(1, 10))
    doctype = f'<!DOCTYPE graphml [<!ENTITY e0 "x">{entities}]>'
    files = {
        "gzip of 4 GiB of blanks": gzip.compress(b" " * 2**24) * 256,
        "XML entities, nine levels": f"{doctype}<graphml>&e9;</graphml>".encode(),
        "a billion declared nodes": b"p max 1000000000 1\nn 1 s\nn 2 t\na 1 2 5\n",
    }
    for title, content in files.items():
        (path := folder / "absurd").write_bytes(content)
        measured = measured_apart(_refusal, path)
        yield title, measured.seconds, measured.megabytes, measured.value


def _refusal(path: Path) -> str:
    try:
        netgap.read(path)
    except netgap.InputError as error:
        return str(error).removeprefix(f"{path}: ").partition(";")[0]
    return "NOT REFUSED"
