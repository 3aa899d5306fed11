"""Reports and progress on a terminal. Colour is left out in a pipe."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import typer

import camkit
from camkit import registry

_COLORS = {"error": "red", "warning": "yellow", "note": "cyan"}


def print_report(report: "camkit.Report") -> None:
    typer.secho(f"{report.name} ({report.kind})", bold=True)
    print_verdict(report)
    for table in report.tables:
        print_table(table)
    typer.echo()
    print_findings(report.shown_findings)


def print_table(table: "camkit.Table") -> None:
    """The table pads its own columns: rich would cut a number short in a narrow window."""
    heading, *rows = table.lines()
    typer.secho(f"\n{table.title}", bold=True)
    if heading:
        typer.secho(f"  {heading}", dim=True)
    typer.echo("\n".join(f"  {row}" for row in rows))


def print_verdict(report: "camkit.Report") -> None:
    typer.secho(report.verdict, fg="green" if report.ok else "red", bold=not report.ok)
    if report.caveat:
        typer.echo(report.caveat)


def print_findings(findings: "Sequence[camkit.Finding]", to_stderr: bool = False) -> None:
    for finding in findings:
        severity = typer.style(finding.severity, fg=_COLORS[finding.severity], bold=finding.severity == "error")
        typer.echo(f"{severity} [{finding.code}] {finding.message}", err=to_stderr)


def print_tables(tables: "Sequence[camkit.Table]") -> None:
    for table in tables:
        print_table(table)


def print_result(tables: "Sequence[camkit.Table]", report: "camkit.Report", written: Sequence[Path]) -> None:
    """Of a command that writes a new design."""
    print_tables(tables)
    typer.echo()
    print_verdict(report)
    print_findings(report.shown_findings)
    for path in written:
        print(f"Wrote {path}")


def print_build(report: "camkit.Report", files: "camkit.Written", quiet: bool) -> None:
    """Errors, and what became of other files, always; the rest only for a person at a terminal."""
    written = files.paths
    chatty = sys.stdout.isatty() and not quiet
    findings = [finding for finding in report.shown_findings if chatty or finding.severity == "error"]
    if chatty:
        print_verdict(report)
    print_findings(findings, to_stderr=True)
    print_notices([*files.skipped, *files.notices])
    if not report.ok:
        ending = "Written despite errors: not for manufacture." if written else "Nothing written; --force overrides."
        print(ending, file=sys.stderr)
    if chatty and written:
        print(f"Wrote {len(written)} files:", *written, sep="\n  ")


def print_notices(notices: Sequence[str]) -> None:
    for notice in notices:
        print(notice, file=sys.stderr)


def progress() -> AbstractContextManager[Callable[[str, int, int], None] | None]:
    """A bar on a terminal, and silence in a pipe."""
    return registry.progress.bar() if sys.stderr.isatty() else nullcontext()
