"""A second Python process of camkit's own, and its ends of the pipes.

It is a plain subprocess, since multiprocessing would run the user's script again. This module is imported before
anything else at start-up, so it imports only the standard library.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO

_READY = b"camkit: ready\n"
ENVIRONMENT: dict[str, str] = {}  # what those processes get, and no other that this one starts


def started(module: str, function: str) -> "subprocess.Popen[bytes] | None":
    """One that calls that function. None in a frozen or embedded Python, which has no interpreter to start."""
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        return None
    program = f"import sys; sys.path[:] = sys.argv[1:]; import {module}; {module}.{function}()"
    try:
        return subprocess.Popen(
            [sys.executable, "-c", program, *(os.path.abspath(entry) for entry in sys.path)],  # noqa: PTH100
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **ENVIRONMENT},
            # Ctrl-C is for its owner to act on.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError:
        return None


def wait_until_ready(answers: IO[bytes]) -> None:
    for line in answers:  # Python's start-up may have printed
        if line.endswith(_READY):
            return


def own_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In that process: where its orders come from, and where its answers go."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # libraries print
    # On Windows, a library that loads while a thread waits on the standard input waits behind it.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    answers.write(_READY)
    answers.flush()
    return orders, answers


def cause_of_death(status: int) -> str:
    return f"signal {-status}" if status < 0 else f"exit status {status}"
