"""A script that ends a solver once its caller has died, which closes the script's standard input.

The solver cannot watch for that itself: it may be a foreign program, or hold the GIL.
"""

import os
import sys


def kill_family(pid: int) -> None:
    """Kill the leader of a process group, with all that it started."""
    if sys.platform == "win32":
        import subprocess

        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        import contextlib
        import signal

        with contextlib.suppress(ProcessLookupError, PermissionError):  # the latter is macOS's, for a zombie
            os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__":
    os.read(0, 1)
    kill_family(int(sys.argv[1]))

    import shutil

    shutil.rmtree(sys.argv[2], ignore_errors=True)
