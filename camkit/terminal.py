"""Reports and progress on a terminal."""

import io
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from camcore.documents.table import Table
from camcore.findings import Finding
from camkit.display import shown_findings, tables, verdict

if TYPE_CHECKING:
    from camkit.report import Report

_COLORS = {"error": "bold red", "warning": "yellow", "note": "cyan"}

Advance = Callable[[str, int, int], None]  # what is being done, how much is done, and out of how much


class _Plain:
    """Stands for rich's console in a pipe, where there is no colour to pay its import for."""

    def __init__(self, stream: Any) -> None:
        self.stream = stream

    def out(self, text: str = "", style: str = "", end: str = "\n") -> None:
        self.stream.write(text + end)


def _console(file: io.TextIOBase | None = None, stderr: bool = False) -> Any:
    stream: Any = file or (sys.stderr if stderr else sys.stdout)
    if not stream.isatty():
        return _Plain(stream)
    from rich.console import Console

    return Console(file=stream, markup=False, highlight=False, emoji=False, force_jupyter=False)


def print_report(report: "Report", file: io.TextIOBase | None = None) -> None:
    console = _console(file)
    console.out(f"{report.name} ({report.kind})", style="bold")
    console.out(verdict(report), style="green" if report.ok else "bold red")
    for table in tables(report):
        print_table(table, console)
    console.out()
    _print_findings(shown_findings(report), console)


def print_table(table: Table, console: Any = None) -> None:
    """Columns are padded here: rich's own tables would cut a number short in a narrow window."""
    console = console or _console()
    rows = [[str(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    header, *lines = (
        "  ".join(
            cell.ljust(width) if column < table.text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
    console.out(f"\n{table.title}", style="bold")
    if header:
        console.out(f"  {header}", style="dim")
    console.out("\n".join(f"  {line}" for line in lines))


def _print_findings(findings: Sequence[Finding], console: Any) -> None:
    for finding in findings:
        console.out(finding.severity, style=_COLORS[finding.severity], end="")
        console.out(f" [{finding.code}] {finding.message}")


def print_result(results: Sequence[Table], report: "Report", written: Sequence[Path]) -> None:
    """Of a command that writes a new design."""
    console = _console()
    for table in results:
        print_table(table, console)
    console.out(f"\n{verdict(report)}", style="green" if report.ok else "bold red")
    _print_findings(shown_findings(report), console)
    for path in written:
        print(f"Wrote {path}")


def print_build(report: "Report", written: Sequence[Path], skipped: Sequence[str], quiet: bool) -> None:
    """Errors always; the rest only for a person at a terminal."""
    chatty = sys.stdout.isatty() and not quiet
    findings = [finding for finding in shown_findings(report) if chatty or finding.severity == "error"]
    if findings:
        _print_findings(findings, _console(stderr=True))
    for reason in skipped:
        print(reason, file=sys.stderr)
    if not report.ok:
        ending = "Written despite errors: not for manufacture." if written else "Nothing written; --force overrides."
        print(ending, file=sys.stderr)
    if chatty and written:
        print(f"Wrote {len(written)} files:", *written, sep="\n  ")


@contextmanager
def progress() -> Iterator[Advance]:
    """A bar on a terminal, and silence in a pipe."""
    if not sys.stderr.isatty():
        yield lambda doing, done, total: None
        return
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn

    columns = SpinnerColumn(), BarColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=_console(stderr=True), transient=True) as bar:
        task = bar.add_task("checking", total=None)
        yield lambda doing, done, total: bar.update(task, description=doing, completed=done, total=total)
