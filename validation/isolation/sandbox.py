"""One worker process, seen from outside: started when needed, watched, and replaced when it fails.

It is a plain subprocess. One of `multiprocessing` would import the user's script a second time,
and may not be started from a Dask worker.
"""

from __future__ import annotations

import logging
import marshal
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import IO, Self

import cloudpickle
import psutil

from ...core import SolverError
from . import processes
from .deaths import cause_of_death
from .tasks import FAILURES, Kept, Record, Task

_POLL_SECONDS = 0.05
_NOTICE_AFTER_SECONDS = 8
_LONGEST_STANDSTILL_SECONDS = 900  # for the imports and compilation of one run
_LONGEST_IDLE_SECONDS = 120
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
# The import path comes through the pipe, as a command line on Windows may be too short for it.
_START = (
    "import marshal, sys; sys.path[:] = marshal.load(sys.stdin.buffer); "
    f"from {__package__}.worker import serve; serve(sys.argv[1])"
)
# What a new session does elsewhere: Ctrl-C reaches only the coordinator, which then ends its workers.
_WINDOWS_FLAGS = sum(
    getattr(subprocess, name, 0) for name in ("CREATE_NEW_PROCESS_GROUP", "CREATE_NO_WINDOW")
)


class Sandbox:
    """Runs tasks one at a time. `sharers` sandboxes share the machine's memory unless a task sets a limit."""

    def __init__(self, sharers: int = 1) -> None:
        self.standstill = 0.0  # seconds spent so far on starting, importing and compiling
        self._megabytes = 0.8 * processes.machine_megabytes() / sharers
        self._worker: _Worker | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Record:
        task = replace(task, megabytes=task.megabytes or self._megabytes)
        record, was_fresh = self._attempt(task)
        if record.status == "memory" and not was_fresh:  # the memory may have been an earlier run's
            record, _ = self._attempt(task)
        return record

    def _attempt(self, task: Task) -> tuple[Record, bool]:
        request = cloudpickle.dumps(task)
        with self._lock:
            if self._closed:
                raise RuntimeError("the sandbox is closed")
            fresh = self._worker is None or not self._worker.accept(task)
            if fresh or self._worker is None:
                try:
                    self._worker = _Worker(task)
                except OSError as error:
                    raise SolverError(f"no worker process can be started ({error})") from None
            worker = self._worker
        record, standstill = worker.answer(request)
        if standstill > _POLL_SECONDS:  # less than that is the ordinary cost of passing a task on
            self.standstill += standstill
        return record, fresh

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._worker is not None:
                self._worker.end()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class _Worker:
    """The caller's thread waits for the answer, while a second one enforces the limits by killing."""

    def __init__(self, task: Task) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="netgap-"))
        variables = dict.fromkeys(_THREAD_VARIABLES, str(task.threads))
        variables |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self._folder))
        variables["PYTHONHASHSEED"] = task.hash_seed
        with (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, str(self._folder)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | variables,
                start_new_session=True,
                creationflags=_WINDOWS_FLAGS,
            )
        self._handle = psutil.Process(self._process.pid)
        self._own: set[psutil.Process] = set()  # the processes that make up the worker, once it is ready
        self._family: set[psutil.Process] = set()  # all that were seen below the first
        self._verdict: tuple[str, str] | None = None
        self._ended = threading.Event()
        self._lock = threading.RLock()
        self._begin(task)
        threading.Thread(target=self._watch, daemon=True).start()

    def accept(self, task: Task) -> bool:
        """Reserve this worker for a task, unless it has ended."""
        with self._lock:
            if self._process.poll() is not None:
                self.end()
            self._begin(task)
            return not self._ended.is_set()

    def _begin(self, task: Task | None) -> None:
        self._task = task
        self._kept: Record | None = None
        self._began = time.perf_counter()
        self._clock: tuple[float, float | None] = (0.0, None)  # seconds counted; running since

    @property
    def seconds(self) -> float:
        """The time that the run has had on the solving clock."""
        counted, since = self._clock
        return counted if since is None else counted + time.perf_counter() - since

    def answer(self, request: bytes) -> tuple[Record, float]:
        """The record of the accepted task, and the seconds for which the solving clock stood still."""
        record = self._exchange(request)
        with self._lock:
            seconds = self.seconds
            standstill = time.perf_counter() - self._began - seconds
            if record is None:
                self.end()
                status, reason = self._verdict or ("error", "the worker process was stopped")
                record = Record(status, seconds, reason)
                if self._kept and status == "timeout":
                    reason += "; this is the best answer that it had reported"
                    record = replace(self._kept, seconds=seconds, reason=reason)
            elif record.status == "memory":
                self.end()
            elif self._family - self._own or record.status in FAILURES:
                processes.kill((self._family | processes.descendants(self._process.pid)) - self._own)
                self._family.clear()
            self._begin(None)
        return record, standstill

    def _exchange(self, request: bytes) -> Record | None:
        assert self._process.stdin and self._process.stdout
        try:
            if not self._own:
                self._meet(self._process.stdin, self._process.stdout)
            self._process.stdin.write(pickle.dumps(request))
            self._process.stdin.flush()
            while not isinstance(message := pickle.load(self._process.stdout), Record):
                if isinstance(message, Kept):
                    self._kept = message.record
                else:
                    self._clock = (self.seconds, None if message else time.perf_counter())
            return message
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(2)  # the pipe closes just before the exit status is there
            return None

    def _meet(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        """Wait until the worker is ready. Whatever runs by then is part of it, and no stray of a method's.

        In a Windows venv, python.exe is a launcher, with the interpreter and a console host below it.
        """
        requests.write(marshal.dumps([str(entry) for entry in sys.path]))
        requests.flush()
        pickle.load(answers)
        self._own = {self._handle, *processes.descendants(self._process.pid)}

    def _watch(self) -> None:
        while not self._ended.wait(_POLL_SECONDS):
            with self._lock:
                if self._ended.is_set():
                    return
                idle = self._task is None and time.perf_counter() - self._began > _LONGEST_IDLE_SECONDS
                self._verdict = self._breach(self._task) if self._task else None
                if self._verdict or idle or self._process.poll() is not None:
                    self.end()

    def _breach(self, task: Task) -> tuple[str, str] | None:
        elapsed = time.perf_counter() - self._began
        if elapsed < _POLL_SECONDS:
            return None
        self._family |= processes.descendants(self._process.pid)
        if self.seconds > task.kill_after:
            return "timeout", f"still running after {task.kill_after:.3g} s, and killed"
        if elapsed - self.seconds > _LONGEST_STANDSTILL_SECONDS:
            return (
                "timeout",
                f"still importing or compiling after {_LONGEST_STANDSTILL_SECONDS} s, and killed",
            )
        if elapsed - self.seconds > _NOTICE_AFTER_SECONDS:
            _announce_compilation()
        held = processes.megabytes_held({self._handle, *self._family})
        if task.megabytes and held > task.megabytes:
            return (
                "memory",
                f"held {held:,.0f} MB, over the limit of {task.megabytes:,.0f} MB, and was killed",
            )
        return None

    def end(self) -> None:
        """Kill the process with all that it started, and remove their temporary files."""
        with self._lock:
            if self._ended.is_set():
                return
            if (code := self._process.poll()) is None:
                self._family |= processes.descendants(self._process.pid)
            elif self._verdict is None:
                self._verdict = "error", cause_of_death(code, self._folder / "log")
            if hasattr(os, "killpg"):
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            processes.kill(self._family | self._own)
            self._process.wait()
            self._ended.set()
            for pipe in filter(None, (self._process.stdin, self._process.stdout)):
                with suppress(OSError):
                    pipe.close()
            processes.remove_folder(self._folder)


@cache
def _announce_compilation() -> None:
    logging.getLogger("netgap").warning("Compiling kernels, off the clock; they are cached for later runs.")
