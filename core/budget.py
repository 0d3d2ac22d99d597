"""What one run may spend, and the way to run code that must stop when it is spent."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from .clock import clock

T = TypeVar("T")

_POLL_SECONDS = 0.05


class OutOfTime(Exception):
    """The budget ran out in a step that has nothing to show until it ends."""


@dataclass(frozen=True)
class Budget:
    """A deadline on the solving clock, a number of threads and a seed."""

    deadline: float = math.inf
    threads: int = 1
    seed: int = 0
    _builds: list[float] = field(default_factory=list, repr=False)

    @property
    def limited(self) -> bool:
        return self.deadline < math.inf

    @property
    def remaining(self) -> float:
        return max(0.0, self.deadline - clock.now())

    @property
    def expired(self) -> bool:
        return clock.now() >= self.deadline

    @property
    def build_seconds(self) -> float:
        return sum(self._builds)

    def check(self) -> None:
        if self.expired:
            raise OutOfTime

    def share(self, fraction: float) -> Budget:
        """A budget for one step: this fraction of the time that is left."""
        return replace(self, deadline=clock.now() + fraction * self.remaining)

    @contextmanager
    def building(self) -> Iterator[None]:
        """Count the enclosed time as model building, which results report apart."""
        start = clock.now()
        try:
            yield
        finally:
            self.count_building(clock.now() - start)

    def count_building(self, seconds: float) -> None:
        if seconds:
            self._builds.append(seconds)

    def run(self, kernel: Callable[..., T], *arguments: Any) -> T:
        """Call `kernel(*arguments, stop)`; the deadline or Ctrl-C raises `stop` (see `stopped`)."""
        return self.run_together(kernel, [arguments])[0]

    def run_together(self, kernel: Callable[..., T], calls: Sequence[Sequence[Any]]) -> list[T]:
        """`run` for several lists of arguments at once, on a thread each."""
        stop = np.full(1, self.expired, np.int64)
        jobs = [partial(kernel, *arguments, stop) for arguments in calls]
        return self.supervise(jobs, partial(stop.fill, 1))

    def supervise(
        self, jobs: Sequence[Callable[[], T]], halt: Callable[[], object], patience: float = 0
    ) -> list[T]:
        """The results of jobs that run on other threads, which leaves this one free to stop them.

        `halt` must make them end. It is called again and again from `patience` seconds past the deadline,
        or from Ctrl-C. Only a second Ctrl-C leaves a thread behind.
        """
        helpers = [_Helper(job) for job in jobs]
        futures = [helper.future for helper in helpers]
        halt_at = self.deadline + patience
        try:
            for helper in helpers:
                helper.start()
            while wait(futures, min(_POLL_SECONDS, max(halt_at - clock.now(), 0) or _POLL_SECONDS)).not_done:
                if clock.now() >= halt_at:
                    halt()
        except BaseException:
            for helper in helpers:
                helper.is_unwanted = True
            running = [future for future in futures if not future.cancel()]
            halt()
            while wait(running, _POLL_SECONDS).not_done:
                halt()
            _join(helpers)
            raise
        _join(helpers)
        return [future.result() for future in futures]


class _Helper(threading.Thread, Generic[T]):
    """Unlike an executor's, a daemon thread does not hold up the exit after a second Ctrl-C."""

    def __init__(self, job: Callable[[], T]) -> None:
        super().__init__(daemon=True)
        self.future: Future[T] = Future()
        self.is_unwanted = False
        self._job = job

    def run(self) -> None:
        if self.future.set_running_or_notify_cancel():
            try:
                self.future.set_result(self._job())
            except BaseException as error:
                self.future.set_exception(error)


def _join(helpers: Sequence[threading.Thread]) -> None:
    for helper in helpers:
        if helper.is_alive():
            helper.join()


def leave_if_unwanted() -> None:
    """Pass Ctrl-C on to a supervised job, in a step such as compiling that no `halt` reaches."""
    thread = threading.current_thread()
    if isinstance(thread, _Helper) and thread.is_unwanted:
        raise KeyboardInterrupt
