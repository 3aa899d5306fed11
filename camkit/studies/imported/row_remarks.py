"""What is refused of a table's rows, and what is said of them, once they are known as angles and lengths."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.geometry.segments import Arc
from camcore.units import figures, number, turn_degrees
from camkit.cams.fitting.base_circle import LongArc, longest_arc
from camkit.cams.fitting.curves import tolerance_for
from camkit.cams.fitting.noise import noise_of
from camkit.cams.fitting.rows import Gap, Repeat, Rows, in_order
from camkit.studies.imported.table import Measured
from camkit.studies.imported.table_angles import covers_a_turn
from camkit.studies.imported.walls import ReadWall
from camkit.studies.imported.wording import Words, counted, series

_FEWEST = 12  # points
_MOST_NAMED = 8
_SURE_DWELL = math.radians(5)  # a crest may be level for less


def refuse_few(path: Path, rows: Rows) -> None:
    if len(rows.angles) < _FEWEST:
        raise DesignError(f"{path}: has {len(rows.angles)} different points. A cam needs {_FEWEST} or more.")


def refuse_tangle(path: Path, table: Measured, rows: Rows, axis: complex) -> None:
    """Points that were taken along a contour make a much longer way once they are sorted by their angle."""
    as_taken, by_angle = (own.values * np.exp(1j * own.angles) for own in (table, rows))
    if len(by_angle) < _FEWEST or np.abs(np.diff(by_angle)).sum() < 1.5 * np.abs(np.diff(as_taken)).sum():
        return
    if not covers_a_turn(table.angles) and abs(np.unwrap(table.angles)[-1] - table.angles[0]) < math.pi:
        cause = f"the axis lies outside the profile. Give it with --center X,Y. {_hint_at_axis(table, as_taken, axis)}"
    elif np.abs(np.diff(np.unwrap(table.angles))).sum() > 3 * math.pi:
        cause = "the points go round more than once, on different contours. Keep only those of the working surface"
    else:
        cause = "a ray from the axis meets the profile more than once. If the axis is elsewhere, give --center X,Y"
    raise DesignError(f"{path}: {cause}.")


def _hint_at_axis(table: Measured, points: Points, axis: complex) -> str:
    middle, words = complex(points.mean()), Words(table.unit)
    rows, _ = in_order(np.angle(points - middle), np.abs(points - middle))
    tolerance = tolerance_for(noise_of(rows.angles, rows.values))
    if arc := longest_arc(rows.values * np.exp(1j * rows.angles), tolerance):
        place = words.place(arc.center + middle + axis)
        return f"{turn_degrees(arc.sweep):.0f}° of the points lie on an arc about {place}, which may be the base circle"
    return f"The points lie round {words.place(middle + axis)}, but their middle is seldom the axis"


def _degrees(table: Measured, angle: float) -> str:
    """As the table counts them."""
    first = float(table.angles.min()) if table.kind != "xy" else 0.0
    return f"{number(math.degrees(((angle - first + 1e-9) % math.tau + first) * table.turns), 1)}°"


def refuse_gaps(path: Path, table: Measured, gaps: Sequence[Gap]) -> None:
    for start, end, level, _ in gaps:
        if level is not None:
            continue
        what, cure = "the angles", "Add rows there, or on until the cam is at rest at one level on both sides."
        if table.kind == "xy":
            what = "seen from the axis, the points"
            cure = "Measure the whole turn; or, if the axis lies outside the profile, give it with --center X,Y."
        empty = math.degrees(end - start) * table.turns
        raise DesignError(f"{path}: {what} leave {empty:.0f}° empty after {_degrees(table, start)}. {cure}")


def on_gaps(table: Measured, gaps: Sequence[Gap]) -> Iterator[Remark]:
    for start, end, _, is_cut_short in gaps:
        message = f"The table has no rows from {_degrees(table, start)} to {_degrees(table, end)}. The rest is dwell"
        if is_cut_short:
            message += (
                " at a lift of 0, by assumption. The table starts or ends above that, so the ramps are guessed; "
                "measure on to the base circle to trust the stroke and the motion there."
            )
        else:
            message += ", by assumption."
        yield Remark("dwell-assumed", message, is_cut_short)


def on_crests(table: Measured, crests: Sequence[Gap]) -> Iterator[Remark]:
    for start, end, *_ in crests:
        message = (
            f"The table has no rows from {_degrees(table, start)} to {_degrees(table, end)}, where the follower turns "
            "back. How far it goes is guessed, and with that the stroke. Add a row at the turning point."
        )
        yield Remark("crest-assumed", message, is_doubt=True)


def on_sides(table: Measured, sides: Sequence[Gap]) -> Iterator[Remark]:
    for start, end, *_ in sides:
        where = f"from {_degrees(table, start)} to {_degrees(table, end)}"
        yield Remark("table-read", f"There are no points {where}, where they lead into a straight side. It is assumed.")


def on_gauge(drift: float, run_out: float) -> Iterator[Remark]:
    if drift:
        message = (
            f"The readings do not close: after a turn they are {figures(abs(drift), 2)} mm "
            f"{'higher' if drift > 0 else 'lower'}. That is taken as a steady drift of the gauge, and taken off."
        )
        yield Remark("table-read", message, is_doubt=True)
    if run_out:
        message = (
            f"The base circle rises and falls by {figures(run_out, 2)} mm, as if the cam ran out of true. That is left "
            "in the stroke and the timing. For the lobe alone, centre the cam and measure again."
        )
        yield Remark("run-out", message, is_doubt=True)


def on_repeat(table: Measured, repeat: Repeat | None, tolerance: float) -> Iterator[Remark]:
    if repeat and repeat.difference > 1.5 * tolerance:
        message = (
            f"Lines {table.lines[repeat.first]} and {table.lines[repeat.second]} are at one angle of the cam, but "
            f"differ by {figures(repeat.difference, 2)} mm. Their mean is taken. If the gauge drifted, measure again."
        )
        yield Remark("table-read", message, is_doubt=True)


def on_outliers(table: Measured, rows: Rows, left_out: dict[int, float]) -> Iterator[Remark]:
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


def _is_true_dwell(edge: Arc, arc: LongArc, tolerance: float) -> bool:
    """Where an arc about another point comes nearest to the axis, a part of it passes for a dwell."""
    is_on_arc = all(abs(abs(end - arc.center) - arc.radius) < 3 * tolerance for end in (edge.start, edge.end))
    return abs(edge.center) < 3 * tolerance and abs(edge.sweep) > (2 / 3 * arc.sweep if is_on_arc else _SURE_DWELL)


def on_axis(table: Measured, points: Points, wall: ReadWall, axis: complex) -> Iterator[Remark]:
    """With no dwell about the axis, a long arc about another point may be the base circle."""
    edges = wall.contour.edges
    if wall.is_guessed or len(edges) == 1 or not (arc := longest_arc(points, wall.tolerance)):
        return
    if any(isinstance(edge, Arc) and _is_true_dwell(edge, arc, wall.tolerance) for edge in edges):
        return
    centre, _, sweep = arc
    bow = abs(centre) * (1 - math.cos(min(sweep, math.pi) / 2))  # the least by which that arc leaves a dwell
    if bow > wall.tolerance and (table.kind == "xy" or abs(centre) < np.abs(points).min()):
        cure = "If that is the base circle, the cam ran out of true as it was measured."
        if table.kind == "xy":
            cure = "If that is the base circle, give its centre with --center X,Y."
        message = (
            f"The cam has no dwell about its axis, but {turn_degrees(sweep):.0f}° of it is an arc about "
            f"{Words(table.unit).place(centre + axis)}, {figures(abs(centre), 3)} mm away. {cure}"
        )
        yield Remark("axis-assumed", message, is_doubt=True)
