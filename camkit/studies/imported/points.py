"""A table of points or lifts as the wall of a cam."""

import math
from pathlib import Path

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import figures
from camkit.cams.envelope import as_motion
from camkit.cams.fitting.chords import split_measured
from camkit.cams.fitting.curves import fit_curve, tolerance_for
from camkit.cams.fitting.lifts import base_of, program_from, seated
from camkit.cams.fitting.noise import Noise, noise_of
from camkit.cams.fitting.outlines import fit_outline
from camkit.cams.fitting.rows import Rows, crests_of, drift_of, filled, gaps_of, in_order, is_straight, run_out_of
from camkit.cams.fitting.support import FACES, for_a_face
from camkit.cams.jams import CannotFollowError
from camkit.cams.plate import walls_for
from camkit.cams.run import Run
from camkit.schema.design import sense_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import mounting_of
from camkit.studies.imported import row_remarks
from camkit.studies.imported.found import Found
from camkit.studies.imported.sizes import USUAL_STROKE, is_likely_stroke, other_unit
from camkit.studies.imported.table import Measured, read_table
from camkit.studies.imported.walls import Lift, ReadSurface, ReadWall, Source


def read_points(path: Path, design: ImportedDesign) -> Source:
    table, given = read_table(path, design), design.cam.tolerance
    rows, repeat = in_order(table.angles, table.values)
    axis = complex(*design.cam.center or (0, 0)) * table.unit if table.kind == "xy" else 0j
    if table.kind == "xy":
        row_remarks.refuse_tangle(path, table, rows, axis)
    row_remarks.refuse_few(path, rows)
    noise = noise_of(rows.angles, rows.values)
    tolerance = given or tolerance_for(noise)
    drift = 0.0 if table.kind == "xy" else drift_of(table.angles, table.values, tolerance)
    if drift:
        table = table._replace(values=table.values - drift * np.abs(table.angles - table.angles[0]) / math.tau)
        rows, repeat = in_order(table.angles, table.values)
    run_out = run_out_of(rows, tolerance) if table.kind == "lift" else 0.0
    gaps = gaps_of(rows, noise, table.kind == "lift")
    sides = [gap for gap in gaps if gap.level is None and table.kind == "xy" and is_straight(rows, gap)]
    gaps = [gap for gap in gaps if gap not in sides]
    row_remarks.refuse_gaps(path, table, gaps)
    rows = filled(rows, gaps)
    crests = [gap for gap in crests_of(rows, tolerance) if not (table.kind == "xy" and is_straight(rows, gap))]
    remarks = [
        *table.remarks,
        *row_remarks.on_gauge(drift, run_out),
        *row_remarks.on_gaps(table, gaps),
        *row_remarks.on_crests(table, crests),
        *row_remarks.on_sides(table, sides),
        *row_remarks.on_repeat(table, repeat, tolerance),
    ]

    if table.kind == "lift":
        surface, left_out, said = _of_lifts(path, design, table, rows, noise)
    else:
        points = rows.values * np.exp(1j * rows.angles)
        fitted = fit_outline(split_measured(points, noise.least), noise, given, is_drawn=False)
        fitted = for_a_face(fitted, noise, given) if design.follower.type in FACES else fitted
        wall, is_kept = ReadWall.of(fitted, noise.least), ~np.isin(points, fitted.outliers)
        surface = ReadSurface([wall], (design.follower.diameter or 0) / 2)
        misses = [min(edge.distance(point) for edge in fitted.segments) for point in points[~is_kept].tolist()]
        left_out = dict(zip(np.flatnonzero(~is_kept).tolist(), misses, strict=True))
        said = list(row_remarks.on_axis(table, points[is_kept], wall, axis))
    remarks += [*said, *row_remarks.on_outliers(table, rows, left_out)]
    span = float(np.ptp(np.delete(rows.values, list(left_out))))
    found, first = Found({}, unit=table.unit, axis=axis), float(table.angles.min())
    return Source(
        {"follower": _without_filling(surface, rows, left_out)},
        found,
        remarks,
        table.kind,
        table.turns,
        first,
        span,
        table,
    )


def _without_filling(surface: ReadSurface, rows: Rows, left_out: dict[int, float]) -> ReadSurface:
    """Only the table's own rows count as points, unless a straight side has changed their order."""
    (wall,), is_own = surface.walls, np.delete(rows.sources, list(left_out)) >= 0
    if wall.points is None or wall.residuals is None or len(wall.points) != len(is_own):
        return surface
    return surface._replace(walls=[wall._replace(points=wall.points[is_own], residuals=wall.residuals[is_own])])


def _of_lifts(
    path: Path, design: ImportedDesign, table: Measured, rows: Rows, noise: Noise
) -> tuple[ReadSurface, dict[int, float], list[Remark]]:
    """With how far off each row is that is left out. Only the fitted lift is differentiated."""
    if (base_radius := design.cam.base_radius) is None:
        raise DesignError(
            f"{path}: holds lifts, which do not give the cam's size. Give --base-radius (cam.base_radius)."
        )
    fit, sense = fit_curve(rows.angles, rows.values, noise, design.cam.tolerance), sense_of(design)
    base = base_of(fit)
    program, stroke = program_from(fit, base), float(fit.curve(fit.grid, 0).max()) - base
    try:
        follower = seated(mounting_of(design.follower), base_radius, stroke)
    except CannotFollowError:
        advice = "" if is_likely_stroke(stroke, base_radius) else other_unit(stroke, table.unit, USUAL_STROKE)
        raise DesignError(
            f"{path}: this follower cannot have made lifts of {figures(stroke, 3)} mm, because it does not reach a "
            f"cam of that base radius. {advice or 'Check its offset, arm and pivot.'}"
        ) from None

    def touching(angles: Floats, lifts: Floats | None = None) -> tuple[Points, Floats]:
        """Where the follower touches the cam, with the misses of those lifts put back on the surface."""
        motion = program.law.along(angles % math.tau)
        contact = follower.contact(sense, motion)
        misses = 0 * angles if lifts is None else (lifts - base - motion[0]) * contact.lever
        return (contact.point + contact.normal * (misses - follower.radius)) * np.exp(-1j * sense * angles), misses

    run = Run("follower", follower, as_motion(program.law, follower, sense), sense, 0.0)
    points, misses = touching(rows.angles, rows.values)
    left_out = {row: abs(float(misses[row])) for row in np.delete(np.arange(len(points)), fit.kept).tolist()}
    wall = ReadWall(
        walls_for(run, program.law, program.ends)[1][0], points[fit.kept], misses[fit.kept], noise.least, fit.tolerance,
        points[list(left_out)].tolist(), None, touching(np.array(fit.unsure))[0].tolist(), fit.is_guessed,
    )  # fmt: skip
    zero = f"The lifts read {figures(base / table.unit)} on the base circle, which is taken as their zero."
    said = [Remark("table-read", zero)] if abs(base) > 2 * fit.tolerance else []
    return ReadSurface([wall], follower.radius, lift=Lift(fit, program, base_radius, stroke)), left_out, said
