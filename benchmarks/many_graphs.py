"""`netgap solve --graph all`, from the command's start to its end."""

import csv
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import Settings, Table

SALMON = Path("..", "files", "splice", "sparse_quant_SRR020730.graph.gz")  # from the folder of cases


def run(settings: Settings) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if settings.cases is None or settings.quick or not (file := settings.cases / SALMON).is_file():
            file = _planted(folder / "planted.graph", 500 if settings.quick else 40_000)
        _command(_planted(folder / "first.graph", 300), folder, 1)  # compiles
        yield Table(
            f"Every graph of {file.name} (target: 40 s, and 1.6 times as fast with two jobs)",
            ("jobs", "graphs", "proved", "seconds", "CPU seconds", "MB halfway", "MB at the end"),
            [(jobs, *_command(file, folder, jobs)) for jobs in (1, 2)],
        )


def _planted(path: Path, count: int) -> Path:
    random = np.random.default_rng(0)
    with path.open("w") as file:
        for number in range(count):
            flows: Counter[tuple[int, int]] = Counter()
            for amount in random.integers(1, 100, random.geometric(0.5)).tolist():
                nodes = [0, *(np.flatnonzero(random.random(10) < 0.7) + 1).tolist(), 11]
                flows.update(dict.fromkeys(pairwise(nodes), amount))
            file.write(f"# {number}\n12\n" + "".join(f"{u} {v} {flow}\n" for (u, v), flow in flows.items()))
    return path


def _command(file: Path, folder: Path, jobs: int) -> tuple[int, int, float, float, float, float]:
    out, start = folder / "rows.csv", time.perf_counter()
    arguments = ("solve", file, "--graph", "all", "--jobs", jobs, "--out", out)
    process = psutil.Popen([sys.executable, "-m", "netgap", *map(str, arguments)], stderr=subprocess.DEVNULL)
    megabytes, cpu = [], {}
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            cpu.update({member.pid: sum(member.cpu_times()[:2]) for member in family})
            megabytes.append(sum(member.memory_info().rss for member in family) / 1e6)
        time.sleep(0.2)
    seconds = time.perf_counter() - start
    with out.open(encoding="utf-8") as rows:
        statuses = Counter(row["status"] for row in csv.DictReader(rows))
    memory = megabytes[len(megabytes) // 2], max(megabytes[len(megabytes) // 2 :])
    return statuses.total(), statuses["optimal"], seconds, sum(cpu.values()), *memory
