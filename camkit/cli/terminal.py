"""Reports and progress on a terminal. Colour is left out in a pipe."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TextIO

import camkit
from camkit import registry

_BOLD, _DIM, _GREEN = "1", "2", "32"  # ANSI codes. typer has these too, but a plain `check` does without it
_COLORS = {"error": "1;31", "warning": "33", "note": "36"}


def _styled(text: str, code: str, stream: TextIO) -> str:
    """The old console of Windows would show the codes themselves."""
    takes_codes = stream.isatty() and (os.name != "nt" or "WT_SESSION" in os.environ)
    return f"\x1b[{code}m{text}\x1b[0m" if takes_codes else text


def _say(text: str, code: str) -> None:
    print(_styled(text, code, sys.stdout), flush=True)


def print_report(report: "camkit.Report") -> None:
    _say(f"{report.name} ({report.kind})", _BOLD)
    print_verdict(report)
    for table in report.tables:
        print_table(table)
    print()
    print_findings(report.shown_findings)


def print_table(table: "camkit.Table") -> None:
    """The table pads its own columns: rich would cut a number short in a narrow window."""
    heading, *rows = table.lines()
    _say(f"\n{table.title}", _BOLD)
    if heading:
        _say(f"  {heading}", _DIM)
    print("\n".join(f"  {row}" for row in rows))


def print_verdict(report: "camkit.Report") -> None:
    _say(report.verdict, _GREEN if report.ok else _COLORS["error"])
    if report.caveat:
        print(report.caveat)


def print_findings(findings: "Sequence[camkit.Finding]", to_stderr: bool = False) -> None:
    stream = sys.stderr if to_stderr else sys.stdout
    for finding in findings:
        severity = _styled(finding.severity, _COLORS[finding.severity], stream)
        print(f"{severity} [{finding.code}] {finding.message}", file=stream, flush=True)


def print_tables(tables: "Sequence[camkit.Table]") -> None:
    for table in tables:
        print_table(table)


def print_result(tables: "Sequence[camkit.Table]", report: "camkit.Report", written: Sequence[Path]) -> None:
    """Of a command that writes a new design."""
    print_tables(tables)
    print()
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
