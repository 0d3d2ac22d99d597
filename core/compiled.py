"""Decorators for numba kernels, and the two things most kernels need: a stop flag and random numbers."""

import hashlib
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import types
from numba.core import event
from numba.extending import intrinsic, is_jitted

from .arrays import Ints
from .budget import leave_if_unwanted
from .clock import clock

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERPRETED = bool(numba.config.DISABLE_JIT)  # kernels then run as plain Python, for debuggers and coverage


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, and cache on disk if any folder is writable."""
    return _compiled(function, counts_references=True)


def inner(function: Function) -> Function:
    """A kernel that creates and returns no array. It skips reference counts, so calls cost little."""
    return _compiled(function, counts_references=False)


def instruction(generator: Callable[..., Any]) -> Callable[[Function], Function]:
    """In kernels, the code of numba's `intrinsic(generator)` replaces the decorated function."""
    return lambda plain: plain if _INTERPRETED else intrinsic(generator)


def _compiled(function: Function, *, counts_references: bool) -> Function:
    if _INTERPRETED:
        return function
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    if _has_reference_switch():
        settings["_nrt"] = counts_references  # said either way, or a callee would inherit its caller's
    try:
        dispatcher = numba.njit(cache=True, **settings)(function)
        _renew_with_callees(dispatcher, function)
    except (RuntimeError, AttributeError):  # no cache folder is writable, or a stale cache could go unnoticed
        dispatcher = numba.njit(**settings)(function)
    with suppress(AttributeError):  # which only costs time
        _compile_once_for_all_constants(dispatcher)
    return cast(Function, dispatcher)


# The next three functions use what numba does not document, as it has no public way to do these things.
# Kernels stay right without each, and tests/core/test_compiled.py fails when one stops working.


def _has_reference_switch() -> bool:
    try:
        return hasattr(numba.core.cpu.CPUTargetOptions, "_nrt")
    except AttributeError:
        return False


def _renew_with_callees(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Numba renews a cached kernel only when its own file changes, though it holds its callees' code too."""
    imported = (
        k for k in function.__globals__.values() if is_jitted(k) and k.__module__ != function.__module__
    )
    index = dispatcher._cache._cache_file
    stamps = {repr(k._cache._cache_file._source_stamp) for k in imported}
    index._source_stamp = hashlib.sha256(repr((index._source_stamp, sorted(stamps))).encode()).hexdigest()


def _compile_once_for_all_constants(dispatcher: Any) -> None:
    """Left alone, numba compiles a kernel once more for every constant that a caller passes."""
    template, unliteral = dispatcher.get_call_template, types.unliteral
    dispatcher.get_call_template = lambda args, named: template(tuple(map(unliteral, args)), named)


def _wrapping(function: Function) -> Function:
    """For a kernel whose unsigned numbers are meant to wrap around, of which numpy would warn."""
    return np.errstate(over="ignore")(function) if _INTERPRETED else function


def _load_afresh(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load_atomic(
            context.make_array(array)(context, builder, arguments[0]).data, "monotonic", 8
        )

    return types.int64(array), generate


@instruction(_load_afresh)
def _first_item(array: Ints) -> int:
    return int(array[0])


@inner
def stopped(stop: Ints) -> bool:
    """Whether `Budget.run` has raised the flag. A plain read could be hoisted out of the caller's loop."""
    return bool(_first_item(stop) != 0)


def random_state(seed: int, stream: int = 0) -> Ints:
    """The state for `draw`; each stream of a seed is independent."""
    return np.array([hash((seed, stream))], np.int64)


@_wrapping
@inner
def draw(state: Ints, below: int) -> int:
    """A random integer from 0 to `below` - 1, by SplitMix64."""
    mixed = np.uint64(state[0]) + np.uint64(0x9E3779B97F4A7C15)  # unsigned: signed overflow is undefined
    state[0] = np.int64(mixed)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(1)) % below  # type: ignore[return-value]


@_wrapping
@inner
def jitter(salt: int, item: int) -> float:
    """A number from 0 to 1 that looks random, but is fixed for one salt and item."""
    mixed = (np.uint64(item) + np.uint64(salt)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0xBF58476D1CE4E5B9)
    return float(np.int64(mixed >> np.uint64(48))) / 65536


@inner
def copy_into(target: Any, source: Any, count: int) -> None:
    """`target[:count] = source[:count]`, which numba takes seconds to compile."""
    for position in range(count):
        target[position] = source[position]


class _ClockStopper(event.Listener):  # type: ignore[misc]
    """Numba holds one lock while it compiles a kernel, saves it or loads it from the cache."""

    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, _: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("netgap").warning(
                "Compiling the kernels that this call needs; later runs reuse them."
            )

    def on_end(self, _: Any) -> None:
        """The notice stands until the answer follows it."""


class _Interrupter(event.Listener):  # type: ignore[misc]
    """Between two of its passes the compiler can be left safely."""

    def on_start(self, _: Any) -> None:
        leave_if_unwanted()

    def on_end(self, _: Any) -> None:
        """The next pass looks again."""


event.register("numba:run_pass", _Interrupter())
event.register("numba:compiler_lock", _ClockStopper())
event.register("numba:compile", _Announcer())
