"""All that touches numba: its settings, its cache, three machine instructions, and its events."""

import hashlib
import logging
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from filelock import FileLock
from numba import types
from numba.core import event
from numba.extending import intrinsic, is_jitted

from .budget import leave_if_unwanted
from .clock import clock

_LONGEST_WAIT_SECONDS = 120  # for another process, after which we compile the kernel too
_COMPILING = threading.RLock()  # taken before any file's lock, so that two threads never wait on each other


def dispatcher(plain: Callable[..., Any], callees: Mapping[str, Any], *, counts_references: bool) -> Any:
    """The compiled twin of a function. It sees the compiled `callees` in place of their kernels."""
    function = FunctionType(plain.__code__, {**plain.__globals__, **callees}, argdefs=plain.__defaults__)
    settings = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    if _has_reference_switch():
        settings["_nrt"] = counts_references  # said either way, or a callee would inherit its caller's
    try:
        compiled = numba.njit(cache=True, **settings)(function)
        _renew_with_callees(compiled, callees)
        _compile_in_one_process(compiled, f"{plain.__module__}.{plain.__name__}")
    except (RuntimeError, AttributeError):  # no cache folder is writable, or a stale cache could go unnoticed
        compiled = numba.njit(**settings)(function)
    with suppress(AttributeError):  # which only costs time
        _compile_once_for_all_constants(compiled)
    return compiled


def _compile_in_one_process(compiled: Any, name: str) -> None:
    """While one process compiles a kernel the others wait, and then find it in the cache."""
    compile_ = compiled.compile

    def in_turn(signature: Any) -> Any:
        with _keeping_ctrl_c(), _COMPILING, _locked(Path(compiled.stats.cache_path) / f"{name}.lock"):
            return compile_(signature)

    compiled.compile = in_turn


@contextmanager
def _keeping_ctrl_c() -> Iterator[None]:
    """Raise Ctrl-C again if it was swallowed, as it is in LLVM's callbacks and in destructors."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    presses: list[int] = []

    def remember(number: int, _: Any) -> None:
        presses.append(number)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, remember)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses:
        raise KeyboardInterrupt


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    with ExitStack() as stack:
        with clock.standing_still(), suppress(OSError, NotImplementedError):  # a time-out is an OSError
            lock = FileLock(path, is_singleton=True)
            stack.enter_context(lock.acquire(_LONGEST_WAIT_SECONDS))
        yield


# The next three functions use what numba does not document, as it has no public way to do these things.
# Kernels stay right without each, and tests/core/test_compiled.py fails when one stops working.


def _has_reference_switch() -> bool:
    try:
        return hasattr(numba.core.cpu.CPUTargetOptions, "_nrt")
    except AttributeError:
        return False


def _renew_with_callees(compiled: Any, callees: Mapping[str, Any]) -> None:
    """Numba renews a cached kernel only when its own file changes, though it holds its callees' code too."""
    index = compiled._cache._cache_file
    stamps = {
        repr(callee._cache._cache_file._source_stamp) for callee in callees.values() if is_jitted(callee)
    }
    index._source_stamp = hashlib.sha256(repr((index._source_stamp, sorted(stamps))).encode()).hexdigest()


def _compile_once_for_all_constants(compiled: Any) -> None:
    """Left alone, numba compiles a kernel once more for every constant that a caller passes."""
    template, unliteral = compiled.get_call_template, types.unliteral
    compiled.get_call_template = lambda args, named: template(tuple(map(unliteral, args)), named)


def _load_afresh(_: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.load_atomic(
            context.make_array(array)(context, builder, arguments[0]).data, "monotonic", 8
        )

    return types.int64(array), generate


def _population(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


def _trailing_zeros(_: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.int64), generate


_INSTRUCTIONS = {"load_afresh": _load_afresh, "count_bits": _population, "lowest_bit": _trailing_zeros}


def instruction(plain: Callable[..., Any], _: Mapping[str, Any]) -> Any:
    return intrinsic(_INSTRUCTIONS[plain.__name__])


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
