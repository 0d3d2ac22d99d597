"""Why a worker process died, from its exit status and its log."""

import re
import signal
from pathlib import Path

_KILLED = -9
_WINDOWS_FAULTS_FROM = 0xC0000000  # Windows has no signals, and gives the fault's NTSTATUS as the exit status
_WINDOWS_FAULTS = {
    0xC0000005: "access violation",
    0xC0000017: "out of memory",
    0xC000001D: "illegal instruction",
    0xC0000094: "integer division by zero",
    0xC00000FD: "stack overflow",
    0xC000013A: "interrupted",
    0xC0000374: "heap corruption",
    0xC0000409: "aborted",
}


def cause_of_death(code: int, log: Path) -> str:
    text = _end_of(log)
    if code < 0:
        cause = f"the process died of signal {-code} ({signal.strsignal(-code)})"
    elif code >= _WINDOWS_FAULTS_FROM:
        cause = f"the process died of exception 0x{code:X} ({_WINDOWS_FAULTS.get(code, 'a fault')})"
    else:
        last_words = text.strip().rpartition("\n")[2][:200]
        return f"the process exited with status {code}" + f" after printing {last_words!r}" * bool(last_words)
    if place := re.search(r'Current thread.*\n\s*File "(.*)", line (\d+)', text):
        return f"{cause} in {Path(place[1]).name}, line {place[2]}"
    return cause + ", which the system also sends when memory runs out" * (code == _KILLED)


def _end_of(log: Path) -> str:
    try:
        with log.open("rb") as file:
            file.seek(max(0, log.stat().st_size - 20_000))
            return file.read().decode(errors="replace")
    except OSError:
        return ""
