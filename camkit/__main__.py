"""The `camkit` program. Its settings come before its imports, which they speed up."""

import gc
import io
import os
import signal
import sys

# Start-up makes many objects and no garbage; collecting it, now and at exit, costs a fifth of `check`.
gc.set_threshold(200_000)
# Our arrays are too small to share among threads, and starting them takes longer than the work.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The search for pydantic's plugins reads every installed package's metadata.
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")

from camkit.cli import app  # noqa: E402


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="camkit")
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
