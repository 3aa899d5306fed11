"""The walls that a drawing or a table holds."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line, Segment
from camcore.units import LONGEST
from camkit.cams.imported import fitting
from camkit.cams.imported.chaining import Loop
from camkit.cams.surface import Recess, usual_depth
from camkit.schema.imported import ImportedDesign
from camkit.studies.imported.drawing import Finder, Found, groove_width
from camkit.studies.imported.points import read_points
from camkit.studies.imported.table import SUFFIXES


class ReadWall(NamedTuple):
    contour: Contour
    points: Points | None = None  # that it is fitted to; None if it is exact as drawn
    noise: float = 0.0  # of those points
    chords: int = 0  # short lines of the drawing that were taken for a curve
    outliers: Sequence[complex] = ()  # points that were left out of the fit


class ReadSurface(NamedTuple):
    """What one follower runs on: a profile, or a groove's inner and outer wall."""

    walls: Sequence[ReadWall]
    half_width: float  # from the first wall to the pitch curve
    recess: Recess | None = None


class Source(NamedTuple):
    surfaces: Mapping[str, ReadSurface]
    found: Found  # what else a drawing shows
    noise: float
    tolerance: float  # within which points are fitted
    columns: str | None = None  # what a table was taken to hold


def read_source(design: ImportedDesign) -> Source:
    path, given = design.origin.locate(design.cam.file), design.cam.tolerance
    roller = (design.follower.diameter or 0) / 2
    if path.suffix.lower() in SUFFIXES:
        points, columns = read_points(path, design)
        noise = fitting.noise_of(np.unwrap(np.angle(points)), np.abs(points))
        surface = ReadSurface([ReadWall(fitting.through_points(points, given), points, noise)], roller)
        return Source({"follower": surface}, Found({}), noise, fitting.tolerance_for(noise, given), columns)
    if path.suffix.lower() not in (".dxf", ".dwg"):
        raise DesignError(f"{path}: is neither a drawing (.dxf) nor a table ({', '.join(SUFFIXES)}).")
    found, surfaces = Finder(path, design.cam, design.follower.diameter).find(), {}
    for name, loops in found.walls.items():
        walls = [_wall(path, loop, given) for loop in loops]
        if len(loops) > 1:
            half_width = (groove_width(*loops) or 2 * roller) / 2
            surfaces[name] = ReadSurface(walls, half_width, Recess(design.cam.depth or usual_depth(half_width)))
        else:
            surfaces[name] = ReadSurface(walls, roller)
    noise = max(wall.noise for surface in surfaces.values() for wall in surface.walls)
    return Source(surfaces, found, noise, fitting.tolerance_for(noise, given))


def _wall(path: Path, loop: Loop, tolerance: float | None) -> ReadWall:
    if max(abs(edge.segment.start) for edge in loop.edges) > LONGEST:
        raise DesignError(f"{path}: the cam is past the limit of {LONGEST:,.0f} mm. Check its units.")
    runs = fitting.chord_runs(loop.edges)
    vertices = np.array([chord.start for is_curve, run in runs if is_curve for chord in run])
    if not len(vertices):
        return ReadWall(loop.contour)
    try:
        contour = fitting.with_curves(runs, tolerance)
    except fitting.TurnsBackError:
        raise DesignError(
            "a curve of the profile turns back as seen from the axis. Check the axis, and give --center."
        ) from None
    exact = [edge.trace(np.linspace(0, 1, 9)[:-1])[0] for is_curve, run in runs if not is_curve for edge in run]
    points = np.concatenate([vertices, *exact])
    points = points[np.argsort(np.angle(points))]
    if all(edge.sampled for edge in loop.edges if isinstance(edge.segment, Line)):  # the reader's own, from a spline
        return ReadWall(contour, points)
    return ReadWall(contour, points, max(_noise_of(run) for is_curve, run in runs if is_curve), len(vertices))


def _noise_of(run: Sequence[Segment]) -> float:
    points = np.array([segment.start for segment in run])
    angles = np.unwrap(np.angle(points))
    return fitting.noise_of(angles, np.abs(points)) if np.diff(angles).min() > 0 else 0.0
