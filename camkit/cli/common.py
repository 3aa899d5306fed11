"""What the commands share: options, and progress that heeds Ctrl-C."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from camkit.cli.interrupts import Interrupts

File = Annotated[Path, typer.Argument(metavar="FILE", help="A design file (TOML).")]
NewFile = Annotated[Path, typer.Option("--output", "-o", metavar="NEW.toml", help="The design file to write.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key, as in cam.dwell=60; KEY= removes it. May be repeated."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the report as JSON, and nothing else.")]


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
