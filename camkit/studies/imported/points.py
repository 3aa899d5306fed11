"""A table of points or lifts as the wall of a cam."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.geometry.segments import Arc
from camcore.units import figures, number, turn_degrees
from camkit.cams.envelope import as_motion
from camkit.cams.fitting.arcs import centre_of, circle_through, reach
from camkit.cams.fitting.chords import split_measured
from camkit.cams.fitting.curves import FINEST, SPREAD, fit_curve
from camkit.cams.fitting.lifts import base_of, program_from, seated
from camkit.cams.fitting.noise import Noise, noise_of
from camkit.cams.fitting.outlines import fit_outline
from camkit.cams.fitting.rows import Gap, Repeat, Rows, filled, gaps_of, in_order, is_straight
from camkit.cams.jams import CannotFollowError
from camkit.cams.plate import walls_for
from camkit.cams.run import Run
from camkit.schema.design import sense_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import mounting_of
from camkit.studies.imported.found import Found
from camkit.studies.imported.sizes import USUAL_STROKE, is_likely_stroke, other_unit
from camkit.studies.imported.table import Measured, read_table
from camkit.studies.imported.walls import Lift, ReadSurface, ReadWall, Source
from camkit.studies.imported.wording import Words, counted, series

_FEWEST = 24  # points of a whole turn
_FEWEST_OF_A_LOBE = 12
_MOST_NAMED = 8


def read_points(path: Path, design: ImportedDesign) -> Source:
    table, given = read_table(path, design), design.cam.tolerance
    rows, repeat = in_order(table.angles, table.values)
    axis = complex(*design.cam.center or (0, 0)) * table.unit if table.kind == "xy" else 0j
    if table.kind == "xy":
        _refuse_tangle(path, table, rows, axis)
    _refuse_few(path, rows, _FEWEST_OF_A_LOBE)
    noise = noise_of(rows.angles, rows.values)
    tolerance = given or max(FINEST, SPREAD * noise.least, noise.step)
    gaps = gaps_of(rows, tolerance, table.kind == "lift")
    sides = [gap for gap in gaps if gap.level is None and table.kind == "xy" and is_straight(rows, gap)]
    gaps = [gap for gap in gaps if gap not in sides]
    _refuse_gaps(path, table, gaps)
    rows = filled(rows, gaps)
    _refuse_few(path, rows, _FEWEST)
    remarks = [*table.remarks, *_on_gaps(table, gaps), *_on_sides(table, sides), *_on_repeat(table, repeat, tolerance)]

    if table.kind == "lift":
        surface, left_out, said = _of_lifts(path, design, table, rows, noise)
    else:
        points = rows.values * np.exp(1j * rows.angles)
        fitted = fit_outline(split_measured(points, noise.least), noise, given, is_drawn=False)
        wall, is_kept = ReadWall.of(fitted, noise.least), ~np.isin(points, fitted.outliers)
        surface = ReadSurface([wall], (design.follower.diameter or 0) / 2)
        misses = [min(edge.distance(point) for edge in fitted.segments) for point in points[~is_kept].tolist()]
        left_out = dict(zip(np.flatnonzero(~is_kept).tolist(), misses, strict=True))
        said = list(_on_axis(table, points[is_kept], wall, axis))
    remarks += [*said, *_on_outliers(table, rows, left_out)]
    span = float(np.ptp(np.delete(rows.values, list(left_out))))
    found, first = Found({}, unit=table.unit, axis=axis), float(table.angles.min())
    return Source(
        {"follower": _without_filling(surface, rows, left_out)}, found, remarks, table.kind, table.turns, first, span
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
        walls_for(run, program)[1][0], points[fit.kept], misses[fit.kept], noise.least, fit.tolerance,
        points[list(left_out)].tolist(), None, touching(np.array(fit.unsure))[0].tolist(), fit.is_guessed,
    )  # fmt: skip
    zero = f"The lifts read {figures(base / table.unit)} on the base circle, which is taken as their zero."
    said = [Remark("table-read", zero)] if abs(base) > 2 * fit.tolerance else []
    return ReadSurface([wall], follower.radius, lift=Lift(fit, program, base_radius, stroke)), left_out, said


def _refuse_few(path: Path, rows: Rows, fewest: int) -> None:
    if len(rows.angles) < fewest:
        raise DesignError(
            f"{path}: has {(rows.sources >= 0).sum()} different points. A whole turn needs {_FEWEST} or more, and a "
            f"lobe alone {_FEWEST_OF_A_LOBE}."
        )


def _refuse_tangle(path: Path, table: Measured, rows: Rows, axis: complex) -> None:
    """Points that were taken along a contour make a much longer way once they are sorted by their angle."""
    as_taken, by_angle = (own.values * np.exp(1j * own.angles) for own in (table, rows))
    if len(by_angle) < _FEWEST or np.abs(np.diff(by_angle)).sum() < 1.5 * np.abs(np.diff(as_taken)).sum():
        return
    middle = Words(table.unit).place(complex(as_taken.mean()) + axis)
    if abs(np.unwrap(table.angles)[-1] - table.angles[0]) < math.pi:
        cause = f"the axis lies outside the profile. Give it with --center X,Y; the points lie round {middle}"
    elif abs(np.unwrap(table.angles)[-1] - table.angles[0]) > 3 * math.pi:
        cause = "the points go round more than once, on different contours. Keep only those of the working surface"
    else:
        cause = "a ray from the axis meets the profile more than once. If the axis is elsewhere, give --center X,Y"
    raise DesignError(f"{path}: {cause}.")


def _degrees(table: Measured, angle: float) -> str:
    """As the table counts them."""
    first = float(table.angles.min()) if table.kind != "xy" else 0.0
    return f"{number(math.degrees(((angle - first + 1e-9) % math.tau + first) * table.turns), 1)}°"


def _refuse_gaps(path: Path, table: Measured, gaps: Sequence[Gap]) -> None:
    for start, end, level, _ in gaps:
        if level is not None:
            continue
        what, cure = "the angles", "Measure the whole turn, or on until the cam is at rest at one level at both ends."
        if table.kind == "xy":
            what = "seen from the axis, the points"
            cure = "Measure the whole turn; or, if the axis lies outside the profile, give it with --center X,Y."
        empty = math.degrees(end - start) * table.turns
        raise DesignError(f"{path}: {what} leave {empty:.0f}° empty after {_degrees(table, start)}. {cure}")


def _on_gaps(table: Measured, gaps: Sequence[Gap]) -> Iterator[Remark]:
    for start, end, _, is_cut_short in gaps:
        message = f"The table has no rows from {_degrees(table, start)} to {_degrees(table, end)}. The rest is dwell"
        if is_cut_short:
            message += (
                " at a lift of 0, by assumption. The table starts or ends above that, so the ramps are guessed; "
                "measure them to trust the motion there."
            )
        else:
            message += ", by assumption."
        yield Remark("dwell-assumed", message, is_cut_short)


def _on_sides(table: Measured, sides: Sequence[Gap]) -> Iterator[Remark]:
    for start, end, *_ in sides:
        where = f"from {_degrees(table, start)} to {_degrees(table, end)}"
        yield Remark("table-read", f"There are no points {where}, where they lead into a straight side. It is assumed.")


def _on_repeat(table: Measured, repeat: Repeat | None, tolerance: float) -> Iterator[Remark]:
    if repeat and repeat.difference > 1.5 * tolerance:
        message = (
            f"Lines {table.lines[repeat.first]} and {table.lines[repeat.second]} are at one angle of the cam, but "
            f"differ by {figures(repeat.difference, 2)} mm. Their mean is taken. If the gauge drifted, measure again."
        )
        yield Remark("table-read", message, is_doubt=True)


def _on_outliers(table: Measured, rows: Rows, left_out: dict[int, float]) -> Iterator[Remark]:
    own = sorted((int(rows.sources[row]), miss) for row, miss in left_out.items() if rows.sources[row] >= 0)
    named = [
        f"line {table.lines[row]} ({_degrees(table, table.angles[row])}, {figures(miss, 2)} mm off)"
        for row, miss in own
    ]
    if named:
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"] if named[_MOST_NAMED:] else []
        message = (
            f"Left out of the fit, as far off the rows beside: {counted(len(own), 'row')}, {series(named)}. "
            "Measure again there; if the cam has such a mark, the follower will feel it."
        )
        yield Remark("outlier", message, is_doubt=True)


def _on_axis(table: Measured, points: Points, wall: ReadWall, axis: complex) -> Iterator[Remark]:
    """With no dwell about the axis, a long arc about another point may be the base circle."""
    edges = wall.contour.edges
    has_dwell = any(isinstance(edge, Arc) and abs(edge.center) < 3 * wall.tolerance for edge in edges)
    if wall.is_guessed or has_dwell or len(edges) == 1:
        return
    ring = np.tile(points[:: max(1, len(points) // 360)], 2)
    count = len(ring) // 2
    arcs = [(first, reach(ring, first, first + count - 1, wall.tolerance)) for first in range(0, count, count // 12)]
    first, last = max(arcs, key=lambda ends: ends[1] - ends[0])
    sweep = np.ptp(np.unwrap(np.angle(ring[first : last + 1])))
    circle = circle_through(ring[first : last + 1])[0]
    if not math.radians(90) < sweep < math.radians(340) or abs(circle[0]) < 1e-9:
        return
    centre = centre_of(circle)
    if 3 * wall.tolerance < abs(centre) < np.abs(points).min():
        cure = "If that is the base circle, the cam ran out of true as it was measured."
        if table.kind == "xy":
            cure = "If that is the base circle, give its centre with --center X,Y."
        message = (
            f"The cam has no dwell about its axis, but {turn_degrees(sweep):.0f}° of it is an arc about "
            f"{Words(table.unit).place(centre + axis)}, {figures(abs(centre), 3)} mm away. {cure}"
        )
        yield Remark("axis-assumed", message, is_doubt=True)
