"""The walls that a drawing or a table holds."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.geometry.segments import Circular, Line
from camcore.units import LONGEST, figures
from camkit.cams.fitting.chords import Chords, is_ragged, split_drawn
from camkit.cams.fitting.curves import FINEST
from camkit.cams.fitting.noise import Noise, noise_of
from camkit.cams.fitting.outlines import Fitted, TurnsBackError, all_arcs, fit_outline
from camkit.cams.fitting.support import FACES, for_a_face
from camkit.cams.fitting.tracing import fit_traced, slight_kinks
from camkit.cams.imported.loops import Loop
from camkit.cams.surface import Recess, usual_depth
from camkit.schema.imported import ImportedDesign
from camkit.studies.imported.drawing import Finder, Found, groove_width
from camkit.studies.imported.points import read_points
from camkit.studies.imported.sizes import USUAL_SWEEP, other_unit
from camkit.studies.imported.table import SUFFIXES
from camkit.studies.imported.walls import ReadSurface, ReadWall, Source
from camkit.studies.imported.wording import Words, counted, series

_MOST_NAMED = 5
_MOST_CRESTS = 360  # that are joined point by point
_FOR_A_GAP = 5  # a tolerance within so many times a gap is meant for that, and would smooth the cam away
_COARSE = math.radians(12)  # by which chords mostly turn


def read_source(design: ImportedDesign) -> Source:
    path = design.origin.locate(design.cam.file)
    source = read_points(path, design) if path.suffix.lower() in SUFFIXES else _read_drawing(path, design)
    for wall in source.walls:
        if wall.is_guessed and wall.points is not None:
            _refuse_scatter(path, np.abs(wall.points))
    return source


def _refuse_scatter(path: Path, radii: Floats) -> None:
    steps = np.diff(radii)
    if (crests := np.count_nonzero(np.diff(np.sign(steps[np.abs(steps) > FINEST])) < 0)) > _MOST_CRESTS:
        raise DesignError(
            f"{path}: the points go up and down {crests:,} times, and no curve runs through them; the limit is "
            f"{_MOST_CRESTS}. If that is scatter, give --tolerance {figures(float(np.abs(steps).max()), 2)}."
        )


def _read_drawing(path: Path, design: ImportedDesign) -> Source:
    roller = (design.follower.diameter or 0) / 2
    if path.suffix.lower() not in (".dxf", ".dwg"):
        raise DesignError(f"{path}: is neither a drawing (.dxf) nor a table ({', '.join(SUFFIXES)}).")
    found, surfaces, remarks = Finder(path, design.cam, design.follower.diameter).find(), {}, list[Remark]()
    given = design.cam.tolerance
    if given and given < _FOR_A_GAP * found.widest_gap:
        message = f"The tolerance of {figures(given)} mm only closes gaps. Curves are fitted as closely as without it."
        given, remarks = None, [Remark("gap-closed", message)]
    for name, loops in found.walls.items():
        walls = []
        for loop in loops:
            wall, said = _wall(path, design, name, loop, found, given)
            walls.append(wall)
            remarks += said
        if len(loops) > 1:
            half_width = (groove_width(*loops) or 2 * roller) / 2
            surfaces[name] = ReadSurface(walls, half_width, Recess(design.cam.depth or usual_depth(half_width)))
        else:
            surfaces[name] = ReadSurface(walls, roller)
    return Source(surfaces, found, remarks)


def _wall(
    path: Path, design: ImportedDesign, name: str, loop: Loop, found: Found, given: float | None
) -> tuple[ReadWall, list[Remark]]:
    said = []
    if (radius := float(np.abs(loop.points).max())) > LONGEST:
        advice = other_unit(2 * radius, found.unit, USUAL_SWEEP) or "Check its units."
        raise DesignError(f"{path}: the cam is past the limit of {LONGEST:,.0f} mm. {advice}")
    segments, sampled = [edge.segment for edge in loop.edges], [edge.sampled for edge in loop.edges]
    kinks = slight_kinks(segments)
    fitted: Fitted | None
    if is_ragged(np.array([segment.start for segment in segments])):
        fitted, noise = fit_traced(segments, given)
        message = (
            f"The outline of {name} is ragged, as one that is traced from a picture is. Its steps are taken for noise "
            f"of {figures(noise.least, 2)} mm. If they are teeth, draw them with longer lines or with arcs."
        )
        said.append(Remark("chords", message, is_doubt=True))
    elif len(kinks) and given:
        fitted, noise = fit_traced(segments, given)
    else:
        try:
            fitted, noise = _fit_drawn(segments, sampled, given)
        except TurnsBackError:
            raise DesignError(
                f"{path}: seen from the axis at {Words(found.unit).place(found.axis)} the profile turns back, so no "
                "curve is fitted to its chords. If the axis is elsewhere, give --center X,Y; else draw it with arcs."
            ) from None
        said += _on_kinks(name, kinks)
    if fitted and len(fitted.points) and design.follower.type in FACES:
        fitted = for_a_face(fitted, noise, given)
    said += _on_chords(name, loop, fitted, found) if fitted else ()
    if fitted and len(fitted.points):
        return ReadWall.of(fitted, noise.least), said
    return ReadWall(loop.contour, tolerance=given or FINEST), said


def _fit_drawn(
    segments: Sequence[Circular], sampled: Sequence[bool], given: float | None
) -> tuple[Fitted | None, Noise]:
    parts, whole = (split_drawn(segments, sampled, at_sides) for at_sides in (True, False))
    if not (runs := [part for part in parts if isinstance(part, Chords)]):
        return None, Noise(0.0)
    points = max(runs, key=lambda run: len(run.points)).distinct
    angles = np.unwrap(np.angle(points))
    noise = noise_of(angles, np.abs(points)) if np.diff(angles).min() > 0 else Noise(0.0)
    arcs = all_arcs(whole, noise, given) if len(whole) < len(parts) or len(parts) == 2 else None
    if arcs:  # they may not leave a straight side by much more than they leave the chords
        allowed = 4 * max(run.sagitta for run in runs) + 2 * arcs.tolerance
        middles = (part.point(0.5) for part in parts if isinstance(part, Line))
        arcs = arcs if all(min(own.distance(at) for own in arcs.segments) < allowed for at in middles) else None
    return arcs or fit_outline(parts, noise, given, is_drawn=True), noise


def _on_kinks(name: str, kinks: Floats) -> Iterator[Remark]:
    if len(kinks):
        message = (
            f"The many small arcs of {name} have {counted(len(kinks), 'kink')} of up to "
            f"{figures(math.degrees(kinks.max()), 2)}°, as rounding leaves. They are run as drawn, and may set the "
            "peaks. For the smooth curve that they stand for, give --tolerance 0.02 (cam.tolerance)."
        )
        yield Remark("chords", message, is_doubt=True)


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
    drawn = Chords(np.array([edge.segment.start for edge in loop.edges]))
    if len(fitted.points) > len(loop.edges) / 2 > 2 and drawn.usual_turn > _COARSE:
        message = (
            f"The lines of {name} are coarse: the curve that is run lies up to {figures(drawn.sagitta, 2)} mm off "
            "them. If they are meant as flats, the follower meets a corner between each two."
        )
        yield Remark("chords", message, is_doubt=True)
    if fitted.as_drawn:
        message = (
            f"{fitted.as_drawn:,} lines of {name} may stand for a curve, but are too few or too coarse to show it. "
            "They are run as drawn, with a corner between each two. For a curve, export it more finely."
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
