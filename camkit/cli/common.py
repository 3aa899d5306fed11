"""What the commands share: options, exit statuses, and how each of them ends."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import camkit
from camkit.cli.interrupts import INTERRUPTED, Interrupts

SOUND, UNSOUND, BAD_INPUT = 0, 1, 2

File = Annotated[Path, typer.Argument(metavar="FILE", help="A design file (TOML).")]
NewFile = Annotated[Path, typer.Option("--output", "-o", metavar="NEW.toml", help="The design file to write.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key, as in cam.dwell=60; KEY= removes it. May be repeated."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the report as JSON, and nothing else.")]


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends as one message and exit 2."""
    try:
        yield
    except camkit.DesignError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(BAD_INPUT) from None
    except camkit.NothingFitsError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(UNSOUND) from None
    except KeyboardInterrupt:
        print("Interrupted. Earlier output is as it was.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED) from None


def heeding(
    context: typer.Context, advance: Callable[[str, int, int], None] | None = None, *, ends_in_writing: bool = True
) -> Callable[[str, int, int], None]:
    """Progress that stops for any Ctrl-C so far, also for one that a library swallowed.

    Where it `ends_in_writing`, its last step comes just before files move, and none stops that.
    """
    interrupts = context.obj or Interrupts()

    def step(doing: str, done: int, total: int) -> None:
        if advance:
            advance(doing, done, total)
        if ends_in_writing and done == total:
            interrupts.ignore()
        interrupts.raise_if_any()

    return step


def json_text(value: Any, indent: int | None = None) -> str:
    ascii_only = "utf" not in (sys.stdout.encoding or "").lower()
    return json.dumps(value, indent=indent, ensure_ascii=ascii_only, allow_nan=False, default=str)


def print_json(value: Any) -> None:
    print(json_text(value, 2))
