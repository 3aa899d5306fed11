"""The `camkit` program. Its settings, its answer to Ctrl-C and its worker all come before its slow imports."""

import gc
import io
import os
import signal
import sys
from types import FrameType, ModuleType

_INTERRUPTED = 130
_PLUGIN_SEARCH = "pydantic.plugin._loader"
_STOPS = signal.SIGINT, signal.SIGTERM


def _leave(number: int, frame: FrameType | None) -> None:
    """While it loads, there is nothing to clear up."""
    os._exit(_INTERRUPTED)


class _NoPlugins(ModuleType):
    """Stands in for pydantic's search for plugins, whose imports take a twentieth of `check` even when it is off."""

    @staticmethod
    def get_plugins() -> tuple[()]:
        return ()

    def __getattr__(self, name: str) -> object:
        """Whatever else a later pydantic wants comes from the real one."""
        if name.startswith("__"):
            raise AttributeError(name)
        if sys.modules[self.__name__] is self:
            del sys.modules[self.__name__]
        from pydantic.plugin import _loader

        return getattr(_loader, name)


def _wants_solids(arguments: list[str]) -> bool:
    """A guess from the bare words. If it is wrong, the worker is only started late, or for nothing."""
    if arguments[:1] != ["build"] or {"-h", "--help"} & set(arguments):
        return False
    words = " ".join(arguments).lower()
    return "--only" not in words or any(group in words.partition("--only")[2] for group in ("step", "stl", "3mf"))


def main() -> None:
    for number in _STOPS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as it is in a job in the background
            signal.signal(number, _leave)
    # Start-up makes many objects and no garbage; collecting it, now and at exit, costs a fifth of `check`.
    gc.set_threshold(200_000)
    # Our arrays are too small to share among threads, and starting them takes longer than the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The search for pydantic's plugins reads every installed package's metadata.
    if os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__") == "__all__":
        sys.modules.setdefault(_PLUGIN_SEARCH, _NoPlugins(_PLUGIN_SEARCH))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    if _wants_solids(sys.argv[1:]):
        from exports import worker

        worker.start()

    from camkit.cli.checking import plain_check
    from camkit.cli.interrupts import Interrupts

    if not (check := plain_check(sys.argv[1:])):
        from camkit.cli.commands import app
    try:
        with Interrupts(_STOPS) as interrupts:
            if check:
                check.run()
            app(prog_name="camkit", obj=interrupts)
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
