"""What the columns of a table say of a cam."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, runs_where
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST, figures
from camkit.schema.design import units_of
from camkit.schema.imported import ImportedCam, ImportedDesign
from camkit.studies.imported.table_angles import cam_angles, covers_a_turn
from camkit.studies.imported.table_columns import ASK, pick_columns
from camkit.studies.imported.table_flanks import read_flanks
from camkit.studies.imported.table_swings import as_travel, swing_unit, with_swings
from exports.readers.tables import files
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import DEGREES, RADIANS, length_unit
from exports.readers.tables.values import Reading, Taken, Want, take
from exports.readers.tables.vocabulary import CENTRES, FOLLOWERS, PITCHES, VALVES

SUFFIXES = (*files.SUFFIXES, ".dat", ".xy", ".pts", ".asc")
MOST_POINTS = 200_000
_FEWEST = 12  # rows; a block with fewer is a summary
_ROLES = ("x", "y", "angle", "radius", "diameter", "lift", "lobe", "reading")
_MEANINGS = {"radius": "polar angle, ccw from +X, and radius", "lift": "cam angle and the follower's lift"}


class Measured(NamedTuple):
    """A row for each of the table's, in its order; or two, by their angles, if it gives both flanks.

    They may repeat an angle, or cover only a part of the turn.
    """

    kind: str  # "xy", "radius" or "lift"
    angles: Floats  # rad: polar, about the axis; or of the cam's turn, for lifts
    values: Floats  # mm: radii, or lifts from any zero
    lines: Sequence[int]  # where each row stands in the file
    unit: float  # mm in one of the file's lengths
    turns: float = 1.0  # the table's degrees to one of the cam: 2 for a four-stroke engine's crank
    remarks: Sequence[Remark] = ()
    swing: tuple[str, float] | None = None  # if the lifts were given as a rocker's angle: its unit, and mm in one


def read_table(path: Path, design: ImportedDesign) -> Measured:
    cam = design.cam
    request = Request("cam", MOST_POINTS, _ROLES, (), cam.sheet, cam.column, fewest_rows=_FEWEST, has_flags=True)
    table = files.read_numbers(path, request)
    # The user's word for degrees is about the shaft, and leaves a heading's radians as they are.
    in_radians, is_given = cam.angles == "radians", bool(cam.file_units)
    angle, length = RADIANS if in_radians else DEGREES, length_unit(cam.file_units or units_of(design).key)
    if cam.columns != "xy" and (flanks := read_flanks(table, angle, length, (in_radians, is_given))):
        return _of_angles(table, flanks, design)
    table, is_xy, first, second = pick_columns(table if cam.columns == "xy" else with_swings(table), cam)
    if is_xy:
        return _of_points(table, take(table, Want(first, length, is_given), Want(second, length, is_given)), design)
    swing = swing_unit(table, second, design)
    wants = Want(first, angle, in_radians), Want(second, swing or length, is_given, may_be_empty=True)
    reading = _without_empty_cells(table, take(table, *wants))
    if not swing:
        return _of_angles(table, reading, design)
    reading, arc = as_travel(table, reading, design)
    return _of_angles(table, reading, design)._replace(unit=length.size, swing=(arc.name, arc.size))


def _refuse_past_limit(table: NumberTable, reading: Reading, column: Taken) -> None:
    sizes = np.abs(column.values)
    if sizes.max() > LONGEST:
        raise DesignError(
            f"{table.source}: line {reading.lines[sizes.argmax()]}, read in {column.unit.name}, holds a number past "
            f"the limit of {LONGEST:,.0f} mm. Mend that row, or give --units (cam.file_units)."
        )


def _of_points(table: NumberTable, reading: Reading, design: ImportedDesign) -> Measured:
    cam = design.cam
    (x, y), center = reading.columns, cam.center or (0, 0)
    for column in (x, y):
        _refuse_past_limit(table, reading, column)
    points = x.values - center[0] * x.unit.size + 1j * (y.values - center[1] * y.unit.size)
    note = f"The table's {len(points):,} rows are read as x, {x.told}; and y, {y.told}."
    note += "" if cam.center else " Their origin is taken as the axis; --center X,Y gives another."
    remarks = [Remark("table-read", note), *reading.remarks, *_of_pitch(x.column, design)]
    return Measured("xy", np.angle(points), np.abs(points), reading.lines, x.unit.size, 1.0, remarks)


def _without_empty_cells(table: NumberTable, reading: Reading) -> Reading:
    """A lobe's column may be empty outside the lobe. An empty cell on the lobe is a number that is missing."""
    column = reading.columns[1]
    is_empty = np.isnan(column.values)
    if not is_empty.any():
        return reading
    kept = np.flatnonzero(~is_empty)
    low = np.nanmin(column.values) + 0.1 * np.ptp(column.values[kept])
    for start, end in runs_where(is_empty):
        beside = [column.values[n] for n in (start - 1, end) if 0 <= n < len(is_empty)]
        is_slip = end - start < 3 and (len(beside) == 2 or len(table.columns) == 2)
        if max(beside) > low or is_slip:
            table.refuse_cell(reading.rows[start], column.column.place)
    first = reading.lines[int(is_empty.argmax())]
    note = f"Passed over: {is_empty.sum():,} rows, from line {first}, in which column {column.column.label} is empty."
    columns = [own._replace(values=own.values[kept]) for own in reading.columns]
    return Reading(columns, [reading.rows[n] for n in kept.tolist()], [*reading.remarks, Remark("table-read", note)])


def _of_angles(table: NumberTable, reading: Reading, design: ImportedDesign) -> Measured:
    lengths = reading.columns[1]
    _refuse_past_limit(table, reading, lengths)
    values = lengths.values
    kind, judged = _kind(table, lengths.column, values, design.cam)
    angles, turns, said = cam_angles(table, reading, design, kind == "lift")
    if lengths.column.role == "diameter" and kind == "radius":
        values = values / 2
        judged = [_halved(table, angles, values, design.cam)]
    if kind == "radius" and values.min() <= 0:
        line = reading.lines[values.argmin()]
        raise DesignError(
            f"{table.source}: line {line} has a radius of {values.min() / lengths.unit.size:g}. Mend that row; or, if "
            "these are lifts, give --columns lift (cam.columns)."
        )
    meaning = _MEANINGS[kind] if turns == 1 else _MEANINGS[kind].replace("cam angle", "crank angle")
    note = Remark("table-read", f"The table's {len(set(reading.lines)):,} rows are read as {meaning}, {lengths.told}.")
    doubts = (
        _of_lifts(lengths.column, angles, values, design.cam) if kind == "lift" else _of_pitch(lengths.column, design)
    )
    remarks = [note, *judged, *said, *doubts, *reading.remarks]
    return Measured(kind, angles, values, reading.lines, lengths.unit.size, turns, remarks)


def _kind(table: NumberTable, column: Column, values: Floats, cam: ImportedCam) -> tuple[str, list[Remark]]:
    """Radius or lift: by the user's word, by the heading, or else by how far the least value lies from 0."""
    if cam.columns:
        return cam.columns, []
    if column.heading.unit and column.heading.unit.quantity == "angle":
        return "lift", []
    if column.role in ("radius", "diameter", "lift"):
        return "lift" if column.role == "lift" else "radius", []
    least, stroke, is_dial = float(np.quantile(values, 0.01)), float(np.ptp(values)), column.role in ("lobe", "reading")
    if least <= 0.01 * stroke:
        return "lift", []
    starts = f"Column {column.label} starts from {figures(least)} mm"
    if (base := cam.base_radius) and (_is_on_the_follower(column) or abs(least - base) > 0.03 * base):
        message = (
            f"{starts}. Since a base radius is given, it is taken for lifts on a dial that was not zeroed. If it holds "
            "radii, give --columns radius (cam.columns)."
        )
        return "lift", [Remark("table-read", message, is_doubt=not is_dial and least > 0.5 * stroke)]
    if base or (least > 0.1 * stroke and not is_dial):
        message = (
            f"{starts}, so it is taken for radii. If it holds a dial's readings, give --columns lift (cam.columns)."
        )
        return "radius", [Remark("table-read", message, is_doubt=bool(base) or least < 0.5 * stroke)]
    raise DesignError(
        f"{table.source}: column {column.label} starts from {figures(least)} mm, so it may be a radius or a lift on a "
        f"dial that was not zeroed. For lifts give --base-radius. {ASK}"
    )


def _is_on_the_follower(column: Column) -> bool:
    return column.role == "reading" or bool(column.heading.words & FOLLOWERS)


def _of_pitch(column: Column, design: ImportedDesign) -> Iterator[Remark]:
    words = column.heading.words
    if design.follower.type != "knife" and (words & PITCHES or (words & FOLLOWERS and words & CENTRES)):
        message = (
            f"Column {column.label} is headed as a pitch curve, the path of the roller's centre, but is run as the "
            "cam's surface. If it is that path, --follower knife gives its motion."
        )
        yield Remark("table-read", message, is_doubt=True)


def _halved(table: NumberTable, angles: Floats, radii: Floats, cam: ImportedCam) -> Remark:
    """A width across the cam is the same from both sides, and a doubled radius seldom is."""
    opposite = np.interp(angles + np.pi, angles, radii, period=2 * np.pi)
    is_width = not covers_a_turn(angles) or np.quantile(np.abs(opposite - radii), 0.9) <= 0.1 * np.ptp(radii)
    if is_width and not cam.columns:
        raise DesignError(
            f"{table.source}: its diameters seem to be measured across the cam, and such widths do not give its shape. "
            "Measure radii or lifts; or, if each is twice the radius at its angle, give --columns radius (cam.columns)."
        )
    return Remark("table-read", "Each diameter is taken as twice the radius at its angle.", is_doubt=bool(is_width))


def _of_lifts(column: Column, angles: Floats, lifts: Floats, cam: ImportedCam) -> Iterator[Remark]:
    if column.heading.words & VALVES:
        message = (
            f"Column {column.label} is a valve's lift, and is taken as the follower's. If a rocker lies between them, "
            "divide the column by the rocker's ratio."
        )
        yield Remark("table-read", message)
    stroke = np.ptp(lifts)
    is_zeroed = abs(lifts.min()) <= 0.01 * stroke
    if not stroke or (is_zeroed and (cam.columns or column.heading.name == ("s",))):  # s is camkit's own heading
        return
    if covers_a_turn(angles):
        even = np.interp(np.radians(np.arange(360)), angles, lifts, period=2 * np.pi)
        high, low = (even > even.max() - 0.03 * stroke).mean(), (even < even.min() + 0.03 * stroke).mean()
        hangs = high > max(0.35, 2.5 * low)
    else:
        hangs = min(lifts[0], lifts[-1]) > lifts.max() - 0.1 * stroke
    if hangs:
        message = (
            f"The long dwell of column {column.label} is at its top, and the lobe hangs below it. If the dial read "
            "downward, change the column's sign. If the cam is so, count its lifts from 0 and give --columns lift."
        )
        yield Remark("table-read", message, is_doubt=True)
