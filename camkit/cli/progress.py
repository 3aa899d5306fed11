"""The progress bar. It is loaded late, because a command in a pipe should not pay for importing rich."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn


@contextmanager
def bar() -> Iterator[Callable[[str, int, int], None]]:
    columns = SpinnerColumn(), BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as shown:
        task = shown.add_task("checking", total=None)
        yield lambda doing, done, total: shown.update(task, description=doing, completed=done, total=total)
