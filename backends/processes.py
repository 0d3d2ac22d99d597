"""Processes that end with the block that started them, or with this process if it is killed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from . import guard


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="netgap-", ignore_cleanup_errors=True) as name:
        yield Path(name)


@contextmanager
def guarded(command: Sequence[str], folder: Path, **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """Run a command in a scratch folder, which goes too if this process is killed."""
    with ExitStack() as stack:
        process = stack.enter_context(_started(command, cwd=folder, **options))
        watch = [sys.executable, "-I", "-S", guard.__file__, str(process.pid), str(folder)]
        silent = subprocess.DEVNULL
        stack.enter_context(_started(watch, stdin=subprocess.PIPE, stdout=silent, stderr=silent))
        stack.callback(kill, process)  # before its guard goes
        yield process


def kill(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None:  # else its id may be another's by now
        guard.kill_family(process.pid)
        process.kill()


def last_words(process: subprocess.Popen[bytes], log: Path) -> str:
    """How a process ended, for an error message."""
    said = " ".join(log.read_text(errors="replace").split())[-200:]
    return f"it ended with exit status {process.returncode}" + (f" ({said})" if said else "")


@contextmanager
def _started(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    """In a group of its own, a process can be killed with its children, and Ctrl-C reaches only us."""
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    process = subprocess.Popen(command, start_new_session=True, **options)
    try:
        yield process
    finally:
        kill(process)
        process.wait()
        for pipe in filter(None, (process.stdin, process.stdout)):
            with suppress(OSError):
                pipe.close()
