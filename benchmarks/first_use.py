"""From a fresh install to the first answer, and what a warm command costs."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .harness import Settings, Table

_EXAMPLES = ("pienkosz-1", "sung-park-2", "bhandari-short-3", "schiff")


_UNREACHED = """
import gc, importlib, pkgutil, netgap
from netgap.core.compiled import Kernel
from netgap.validation.warm_up import warm_up_steps
for step in warm_up_steps():
    step()
for module in pkgutil.walk_packages(netgap.__path__, "netgap."):
    if module.name.split(".")[1] in ("backends", "bounds", "core", "heuristics", "models", "reductions"):
        importlib.import_module(module.name)
kernels = [each for each in gc.get_objects() if type(each) is Kernel]
print(*sorted(f"{each.__module__}.{each.__name__}" for each in kernels if each._compiled is None))
"""


def run(settings: Settings) -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as name:
        folder, python = Path(name), sys.executable
        rows: list[list[object]] = []
        if not settings.quick:
            python = str(folder / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python")
            making = _seconds([sys.executable, "-m", "venv", "venv"], folder)
            installing = _seconds([python, "-m", "pip", "install", str(Path(__file__).parents[1])], folder)
            rows.append(["`pip install` into a new environment", making + installing, None])
        solves = [f"solve example:{example}" for example in _EXAMPLES]
        for command in ["--help", *solves[:1]] if settings.quick else ["--help", *solves, "study", "compile"]:
            shutil.rmtree(folder / "kernels", ignore_errors=True)
            seconds = []
            for turn in range(4 if command.startswith(("solve", "--")) else 2):
                out = ["--out", f"study-{turn}"] * (command == "study")
                seconds.append(_seconds([python, "-m", "netgap", *command.split(), *out], folder))
            rows.append([f"`netgap {command}`", seconds[0], statistics.median(seconds[1:])])
        yield Table("First use, each with an empty cache", ["Step", "First time, s", "Warm, median s"], rows)
        if not settings.quick:
            names = _output([python, "-c", _UNREACHED], folder).split()
            yield Table(
                f"Kernels that `netgap compile` misses: {len(names)}", ["Kernel"], [[n] for n in names]
            )


def _seconds(command: list[str], folder: Path) -> float:
    start = time.perf_counter()
    _output(command, folder)
    return time.perf_counter() - start


def _output(command: list[str], folder: Path) -> str:
    variables = os.environ | {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    return subprocess.run(
        command, cwd=folder, env=variables, check=True, capture_output=True, text=True
    ).stdout
