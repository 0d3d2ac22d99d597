"""Kernels' caches, and stopping a kernel that is running."""

import _thread
import os
import subprocess
import sys
import threading

import numba
import numpy as np
import pytest

import netgap
from netgap.core.budget import Budget
from netgap.core.clock import clock
from netgap.core.compiled import inner, kernel, stopped

HEADER = "from netgap.core.compiled import kernel\n"


@kernel
def spin(turns, stop):
    while not stopped(stop):
        turns[0] += 1
    turns[0] = -1


def output_of(code, folder, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, "-B", "-c", code],
        cwd=folder,
        env=inherited | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), "Compiling" in done.stderr


def test_a_cached_kernel_is_renewed_when_its_callee_changes(tmp_path):
    (tmp_path / "caller.py").write_text(
        f"{HEADER}from callee import value\n@kernel\ndef twice(): return 2 * value()\n"
    )
    (tmp_path / "callee.py").write_text(f"{HEADER}@kernel\ndef value(): return 1\n")
    code = "import caller; print(caller.twice())"
    assert [output_of(code, tmp_path) for _ in range(2)] == [("2", True), ("2", False)]
    (tmp_path / "callee.py").write_text(f"{HEADER}@kernel\ndef value(): return 50\n")
    assert output_of(code, tmp_path) == ("100", True)


def test_kernels_work_where_no_cache_folder_is_writable(tmp_path):
    """A file where each folder should be stops even the superuser."""
    (tmp_path / "lone.py").write_text(f"{HEADER}@kernel\ndef value(): return 7\n")
    (tmp_path / "__pycache__").touch()
    blocked = str(tmp_path / "__pycache__" / "below")
    for _ in range(2):
        assert output_of(
            "import lone; print(lone.value())", tmp_path, HOME=blocked, XDG_CACHE_HOME=blocked
        ) == ("7", True)


def test_kernels_are_not_cached_if_numba_hides_its_stamps(tmp_path):
    (tmp_path / "lone.py").write_text(f"{HEADER}@kernel\ndef value(): return 7\n")
    code = """
from numba.core.caching import IndexDataCacheFile
IndexDataCacheFile._source_stamp = property(None, lambda *_: None)
import lone; print(lone.value())
"""
    assert [output_of(code, tmp_path) for _ in range(2)] == [("7", True)] * 2


def test_an_inner_kernel_runs_without_reference_counts():
    """Without them numba can make no array, which is the one way to tell from outside."""

    def allocate():
        return np.ones(3)[0]

    with pytest.raises(numba.NumbaError):
        inner(allocate)()
    assert numba.njit(allocate)() == 1


def test_a_kernel_is_compiled_once_for_all_constants(tmp_path):
    (tmp_path / "pair.py").write_text(
        f"{HEADER}@kernel\ndef twice(x): return 2 * x\n@kernel\ndef both(): return twice(1) + twice(2)\n"
    )
    assert (
        output_of("import pair; print(pair.both(), pair.twice.compiled.signatures)", tmp_path)[0]
        == "6 [(int64,)]"
    )


def test_the_deadline_and_ctrl_c_stop_a_kernel():
    turns = netgap.core.arrays.ints([0])
    Budget(clock.now() + 0.05).run(spin, turns)
    assert turns[0] == -1
    turns[0] = 0
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        Budget().run(spin, turns)
    assert turns[0] == -1
