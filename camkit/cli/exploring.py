"""The commands that work on many designs: sweep, compare and optimize."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import camkit
from camkit.cli import terminal
from camkit.cli.arguments import parse_settings, parse_variations
from camkit.cli.common import File, Settings, heeding
from camkit.cli.ending import SOUND, UNSOUND, json_text, print_json, refusing
from camkit.cli.interrupts import INTERRUPTED

Cores = Annotated[int | None, typer.Option(metavar="N", help="Use no more cores than this; all by default.")]


def sweep(
    context: typer.Context,
    file: File,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="As cam.dwell=60:90:7 for seven values, or rpm=2000,3000. May be repeated. Keys that are joined by + "
            "change together.",
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write sweep.csv and its picture.")
    ] = None,
    show: Annotated[
        list[str] | None, typer.Option(metavar="NAMES", help="The report's numbers to list and draw, as mass_kg,H_mm.")
    ] = None,
    settings: Settings = None,
    cores: Cores = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print each variant's report as JSON, and nothing else.")
    ] = False,
) -> None:
    """Check every combination of some keys' values. Ctrl-C keeps the rows so far."""
    with refusing():
        names = [name.strip() for own in show or () for name in own.split(",") if name.strip()]
        variations = parse_variations(vary)
        rows = camkit.Sweep(camkit.load(file, parse_settings(settings)), variations, show=names, folder=output)
        try:
            with terminal.progress() as advance:
                rows.run(cores=cores, progress=heeding(context, advance, ends_in_writing=False))
        except KeyboardInterrupt:
            if not rows:
                raise
        try:
            written = rows.write(output) if output else camkit.Written([], [], [])
        finally:
            _print_rows(rows, as_json)
    _print_written(written, as_json)
    if len(rows) < rows.planned:
        print(f"Interrupted after {len(rows):,} of {rows.planned:,} variants, which are kept.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED)


def _print_rows(rows: "camkit.Sweep", as_json: bool) -> None:
    if as_json:  # a line at a time, since all together may not fit in memory
        for place, row in enumerate(rows):
            print("," if place else "[", json_text(row.to_dict()))
        print("]")
    else:
        terminal.print_table(rows.table)
        print(f"\n{rows.summary}")


def _print_written(written: "camkit.Written", quiet: bool) -> None:
    terminal.print_notices(written.notices)
    for path in () if quiet else written.paths:
        print(f"Wrote {path}")


def compare(
    before: Annotated[Path, typer.Argument(metavar="A", help="A design file: before.")],
    after: Annotated[Path, typer.Argument(metavar="B", help="Another, or the same again: after.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write the pictures and compare.json.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key in both. May be repeated.")
    ] = None,
    of_after: Annotated[
        list[str] | None, typer.Option("--set-b", metavar="KEY=VALUE", help="Likewise, in B alone.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the comparison as JSON, and nothing else.")] = False,
) -> None:
    """Set two designs side by side: their keys, their results, and how far apart their profiles lie."""
    with refusing():
        for path in (before, after):
            if path.suffix.lower() in (".dxf", ".csv", ".xlsx"):
                raise camkit.DesignError(f"{path} is no design file. `camkit inspect` with --save writes one for it.")
        both = parse_settings(settings)
        found = camkit.compare(camkit.load(before, both), camkit.load(after, both | parse_settings(of_after)))
        written = found.write(output) if output else camkit.Written([], [], [])
    if as_json:
        print_json(found.to_dict())
    else:
        for side, path, result in (("before", before, found.before), ("after", after, found.after)):
            typer.secho(f"{side}: {path} ({result.report.kind})", bold=True)
            terminal.print_verdict(result.report)
            terminal.print_findings([own for own in result.report.shown_findings if own.severity != "note"])
        terminal.print_tables(found.tables)
        print("", *found.remarks, sep="\n")
    _print_written(written, as_json)


def optimize(
    context: typer.Context,
    file: File,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="NEW.toml", help="The design file to write.")
    ] = None,
    settings: Settings = None,
    rank: Annotated[bool, typer.Option("--rank", help="Only rank the free parameters; write nothing.")] = False,
    cores: Cores = None,
) -> None:
    """Run a design's [optimize] table: tune it, fit a linkage, or propose linkages. Ctrl-C keeps the best so far."""
    with refusing():
        if output is None and not rank:
            raise camkit.DesignError("optimize needs a file for its result, as in -o new.toml.")
        synthesis = camkit.Synthesis(camkit.load(file, parse_settings(settings)), output)
        if (ranking := synthesis.ranking()).rows:
            terminal.print_table(ranking)
        elif rank:
            raise camkit.DesignError(f"{file}: has no free parameters to rank, since it only holds requirements.")
        if rank:
            return
        try:
            with terminal.progress() as advance:
                best, interrupted = synthesis.run(heeding(context, advance, ends_in_writing=False), cores=cores), False
        except KeyboardInterrupt:
            if synthesis.saved is None:
                raise
            best, interrupted = synthesis.saved, True
        report = best.check()
    terminal.print_result(synthesis.changes(), report, synthesis.paths)
    terminal.print_notices(synthesis.remarks)
    if interrupted:
        print("Interrupted. The best so far was written.", file=sys.stderr)
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(SOUND if report.ok and synthesis.is_met else UNSOUND)
