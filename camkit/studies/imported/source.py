"""The walls that a drawing or a table holds."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.geometry.segments import Line
from camcore.units import LONGEST, figures
from camkit.cams.fitting.chords import Chords, split_drawn
from camkit.cams.fitting.curves import FINEST
from camkit.cams.fitting.noise import Noise, noise_of
from camkit.cams.fitting.outlines import Fitted, TurnsBackError, fit_outline
from camkit.cams.imported.loops import Loop
from camkit.cams.surface import Recess, usual_depth
from camkit.schema.imported import ImportedDesign
from camkit.studies.imported.drawing import Finder, Found, groove_width
from camkit.studies.imported.points import read_points
from camkit.studies.imported.sizes import other_unit
from camkit.studies.imported.table import SUFFIXES
from camkit.studies.imported.walls import ReadSurface, ReadWall, Source
from camkit.studies.imported.wording import Words, counted, series

_MOST_NAMED = 5


def read_source(design: ImportedDesign) -> Source:
    path, roller = design.origin.locate(design.cam.file), (design.follower.diameter or 0) / 2
    if path.suffix.lower() in SUFFIXES:
        return read_points(path, design)
    if path.suffix.lower() not in (".dxf", ".dwg"):
        raise DesignError(f"{path}: is neither a drawing (.dxf) nor a table ({', '.join(SUFFIXES)}).")
    found, surfaces, remarks = Finder(path, design.cam, design.follower.diameter).find(), {}, list[Remark]()
    for name, loops in found.walls.items():
        walls = []
        for loop in loops:
            wall, fitted = _wall(path, loop, found, design.cam.tolerance)
            walls.append(wall)
            remarks += _on_chords(name, loop, fitted, found) if fitted else ()
        if len(loops) > 1:
            half_width = (groove_width(*loops) or 2 * roller) / 2
            surfaces[name] = ReadSurface(walls, half_width, Recess(design.cam.depth or usual_depth(half_width)))
        else:
            surfaces[name] = ReadSurface(walls, roller)
    return Source(surfaces, found, remarks)


def _wall(path: Path, loop: Loop, found: Found, tolerance: float | None) -> tuple[ReadWall, Fitted | None]:
    if (radius := float(np.abs(loop.points).max())) > LONGEST:
        advice = other_unit(radius, found.unit) or "Check its units."
        raise DesignError(f"{path}: the cam is past the limit of {LONGEST:,.0f} mm. {advice}")
    parts = split_drawn([edge.segment for edge in loop.edges], [edge.sampled for edge in loop.edges])
    exact = ReadWall(loop.contour, tolerance=tolerance or FINEST)
    if not (runs := [part for part in parts if isinstance(part, Chords)]):
        return exact, None
    noise = _noise_of(max(runs, key=lambda run: len(run.points)))
    try:
        fitted = fit_outline(parts, noise, tolerance, is_drawn=True)
    except TurnsBackError:
        raise DesignError(
            f"{path}: seen from the axis at {Words(found.unit).place(found.axis)} the profile turns back, so no "
            "curve is fitted to its chords. If the axis is elsewhere, give --center X,Y; else draw it with arcs."
        ) from None
    return ReadWall.of(fitted, noise.least) if len(fitted.points) else exact, fitted


def _noise_of(run: Chords) -> Noise:
    points = run.points[:-1] if run.is_closed else run.points
    angles = np.unwrap(np.angle(points))
    return noise_of(angles, np.abs(points)) if np.diff(angles).min() > 0 else Noise(0.0)


def _on_chords(name: str, loop: Loop, fitted: Fitted, found: Found) -> Iterator[Remark]:
    # The reader's own chords of a spline or an ellipse are no news.
    if len(fitted.points) and not all(edge.sampled for edge in loop.edges if isinstance(edge.segment, Line)):
        forms = [counted(fitted.arcs, "arc")] if fitted.arcs else []
        forms += ["a smooth curve"] if fitted.contour.is_smooth else []
        forms += ["straight sides"] if any(isinstance(edge, Line) for edge in fitted.segments) else []
        yield Remark(
            "chords",
            f"Short lines of {name}, at {len(fitted.points):,} points, are fitted as {series(forms) or 'a circle'}.",
        )
    if fitted.as_drawn:
        message = (
            f"{fitted.as_drawn:,} lines of {name} may stand for a curve, but fit no arc and no smooth curve. They are "
            "run as drawn, with a corner between each two. If they are meant as a curve, export it more finely."
        )
        yield Remark("chords", message, is_doubt=True)
    if fitted.outliers:
        places = [Words(found.unit).place(point + found.axis) for point in fitted.outliers[:_MOST_NAMED]]
        worst = max(min(edge.distance(point) for edge in fitted.segments) for point in fitted.outliers[:_MOST_NAMED])
        message = (
            f"Left out of the fit: {counted(len(fitted.outliers), 'vertex', 'vertices')} of {name}, up to "
            f"{figures(worst, 2)} mm off the curve, at {series(places)}. A part cut from the drawing itself would have "
            "a nick or a burr there."
        )
        yield Remark("outlier", message, is_doubt=True)
