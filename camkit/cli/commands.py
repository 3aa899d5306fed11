"""The commands."""

import sys
import warnings
from pathlib import Path
from typing import Annotated, Any

import typer

import camkit
from camkit import registry
from camkit.cli import exploring, terminal
from camkit.cli.arguments import parse_pair, parse_settings
from camkit.cli.checking import Check
from camkit.cli.common import AsJson, File, NewFile, Settings, heeding
from camkit.cli.ending import SOUND, UNSOUND, print_json, refusing

OUTPUTS = "dxf,svg,step,stl,3mf,drawing,diagrams,gcode,html,gif,csv"  # for the help; asking the writers is slow

app = typer.Typer(
    help="Design cams and the linkages they drive, from a few numbers to parts a shop can cut.\n\n"
    "Start with `camkit new`, then `check` and `build` the file that it writes. Or try `camkit edit`.",
    epilog="Exit status: 0 sound, 1 a finding of severity error, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"camkit {camkit.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Options that stand before a command."""


@app.command()
def new(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Which starter; none lists them.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Where to write; NAME.toml by default.")
    ] = None,
) -> None:
    """Write a commented starter design. Never overwrites."""
    with refusing():
        if name is None:
            for starter, summary in camkit.starters().items():
                print(f"{starter:26}{summary}")
        else:
            for path in camkit.write_starter(name, output):
                print(f"Wrote {path}")


@app.command()
def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Design files (TOML).")],
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Print dimensions, peaks, acceleration jumps and findings. Writes nothing."""
    Check(files, as_json, settings or ()).run()


@app.command()
def build(
    context: typer.Context,
    file: File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder to write into.")],
    only: Annotated[list[str] | None, typer.Option(metavar="LIST", help=f"Write only some of: {OUTPUTS}.")] = None,
    settings: Settings = None,
    force: Annotated[
        bool, typer.Option("--force", help="Write despite errors, and stamp the sheets as not for manufacture.")
    ] = False,
    gif: Annotated[bool, typer.Option("--gif", help="Also write animation.gif.")] = False,
    as_json: AsJson = False,
) -> None:
    """Check a design, then write its cut file, sheet, solid, tables, diagrams and report."""
    with refusing():
        design = camkit.load(file, parse_settings(settings))
        try:
            with terminal.progress() as advance:
                result = design.solve()
                written = result.write(output, only=only, force=force, gif=gif, progress=heeding(context, advance))
        except camkit.CheckFailedError:
            written = camkit.Written([], [], [])
    report = result.report
    if as_json:
        print_json(report.to_dict())
    terminal.print_build(report, written, quiet=as_json)
    raise typer.Exit(SOUND if report.ok else UNSOUND)


@app.command()
def edit(
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A design file; without one, the examples are offered.")
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", help="The port on this machine; 0 takes a free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a design in the browser, and see each change as you make it. Ctrl-C ends it."""
    with refusing():
        registry.serving.serve(file, port, not no_browser)


@app.command()
def smooth(
    file: File,
    output: NewFile,
    min_radius: Annotated[
        float | None, typer.Option(metavar="LENGTH", help="The least radius of the new surface.")
    ] = None,
    law: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a carrier, plate or barrel: the new law.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Write a cam's replacement without jumps as a design file, and print before and after."""
    with refusing():
        before = camkit.load(file, parse_settings(settings)).solve()
        with warnings.catch_warnings(record=True, action="always", category=UserWarning) as remarks:
            smoothed = before.smoothed(law=law, min_radius=min_radius)
        after = smoothed.solve()
        tables = before.compared_with(after)
        if after.report.ok:
            after.design.save(output)
    terminal.print_result(tables, after.report, [output] if after.report.ok else [])
    for remark in remarks or ():
        print(remark.message, file=sys.stderr)
    if not after.report.ok:
        print("Nothing written: the replacement fails its check. The errors say what must give.", file=sys.stderr)
        raise typer.Exit(UNSOUND)


for command in (exploring.sweep, exploring.compare, exploring.optimize):
    app.command()(command)


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


@app.command()
def inspect(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A DXF drawing, or a table of points.")],
    rpm: Annotated[float | None, _option("N", "The driving shaft's speed.")] = None,
    follower: Annotated[str | None, _option("TYPE", "yoke, flat, fork, roller or knife.")] = None,
    diameter: Annotated[float | None, _option("D", "Of the roller, mm.")] = None,
    offset: Annotated[float | None, _option("E", "Of a sliding follower, mm.")] = None,
    arm: Annotated[float | None, _option("L", "Of a swinging follower, mm.")] = None,
    pivot: Annotated[str | None, _option("X,Y", "Of a swinging follower, mm from the axis.")] = None,
    ratio: Annotated[float | None, _option("N", "Turns of the shaft to one of the cam.")] = None,
    rotation: Annotated[str | None, _option("WAY", "ccw or cw.")] = None,
    layer: Annotated[str | None, _option("NAME", "The layer that holds the cam.")] = None,
    contour: Annotated[int | None, _option("N", "Which of several cams, by its number in the list.")] = None,
    center: Annotated[str | None, _option("X,Y", "The axis, in the file's coordinates.")] = None,
    units: Annotated[
        str | None, _option("UNIT", "mm, inch, thou, um, cm, m, ft or 0.01mm, in place of the file's own.")
    ] = None,
    scale: Annotated[str | None, _option("N:M", "Of a drawing whose lines are not full size, as 2:1.")] = None,
    columns: Annotated[str | None, _option("KIND", "What a table holds: xy, radius or lift.")] = None,
    column: Annotated[str | None, _option("NAME", "Which of several columns holds the cam.")] = None,
    sheet: Annotated[str | None, _option("NAME", "Which sheet of a workbook.")] = None,
    angles: Annotated[str | None, _option("KIND", "A table's angles: cam, crank or radians.")] = None,
    base_radius: Annotated[float | None, _option("R", "For a table of lifts, mm.")] = None,
    checking_lift: Annotated[float | None, _option("H", "At which a lobe is timed, mm.")] = None,
    tolerance: Annotated[float | None, _option("T", "Within which points are fitted, mm.")] = None,
    design: Annotated[Path | None, _option("FILE", "The design to compare with; it gives speed and follower.")] = None,
    deviation: Annotated[float | None, _option("T", "Allowed from that design, mm; 0.02 by default.")] = None,
    save: Annotated[
        Path | None, _option("NEW.toml", "Write the design that makes the cam, or that imports it.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Write plots and report.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a cam that was drawn elsewhere, or measured."""
    with refusing():
        result = camkit.inspect(
            file, rpm=rpm, ratio=ratio, rotation=rotation, design=design, deviation=deviation,
            follower=follower, diameter=diameter, offset=offset, arm=arm, pivot=parse_pair("--pivot", pivot),
            layer=layer, center=parse_pair("--center", center), units=units, scale=scale,
            columns=columns, base_radius=base_radius, tolerance=tolerance,
            contour=contour, sheet=sheet, column=column, angles=angles, checking_lift=checking_lift,
        )  # fmt: skip
        if output:
            written = result.write(output, only=["diagrams", "csv", "html"], force=True, progress=heeding(context))
            terminal.print_notices(written.notices)
        if save:
            (result.recognised or result.design).save(save)
    report = result.report
    if as_json:
        print_json(report.to_dict())
    else:
        terminal.print_report(report)
        if recognised := report.details.get("recognised"):
            print(f"\nThe design that makes it:\n\n{recognised['design']}")
    raise typer.Exit(SOUND if report.ok else UNSOUND)


@app.command()
def linkage(
    file: File,
    output: NewFile,
    at: Annotated[float, typer.Option(metavar="DEGREES", help="A cam angle within the arc.")] = 0.0,
    motion: Annotated[str | None, typer.Option(metavar="NAME", help="Which track; the first by default.")] = None,
    settings: Settings = None,
) -> None:
    """Write the replacement linkage of one arc of a cam as a linkage design."""
    with refusing():
        design = camkit.load(file, parse_settings(settings))
        design.solve().replacement_linkage(at, motion).save(output)
    print(f"Wrote {output}")


@app.command()
def schema(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="One kind of design; all by default.")] = None,
) -> None:
    """Print the JSON Schema of the design file, for an editor to complete and check keys."""
    with refusing():
        print_json(camkit.json_schema(kind))
