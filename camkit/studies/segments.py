"""A cam's [[motion]] tables as stretches of laws, with their swings as travels and their files read."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import LONGEST, SHORTEST, Units, number
from camkit import registry
from camkit.cams.jams import TrainJamError
from camkit.cams.laws import LAWS, Condition, UnmetConditionsError
from camkit.cams.plate import Program, Stretch, program_of
from camkit.cams.ripple import Ripple, ripple_of
from camkit.schema.design import Driven, units_of
from camkit.schema.segments import DERIVATIVES, MOST_POINTS, MotionSegment

_SAME_DEGREES = 0.005
_MOST_NOISE = 0.02  # of a table's travel


class Segments(NamedTuple):
    """One turn of them."""

    key: str  # of their list
    given: Sequence[MotionSegment]
    tables: Sequence[MotionSegment]  # with `to` in place of `swing`, and `points` in place of `table`
    program: Program
    remarks: Sequence[Remark]  # on how their files were read

    def ripples(self) -> dict[int, Ripple]:
        """By their places, the splines that take the rounding of their points for shape."""
        stretches = zip(map(stretch_of, self.tables), self.program.stretches, strict=True)
        found = (ripple_of(pieces, stretch.points, stretch.tolerance) for stretch, pieces in stretches)
        return {place: ripple for place, ripple in enumerate(found) if ripple}

    def beyond_reach(self, error: TrainJamError, units: Units) -> tuple[float, str, float | None]:
        """For a train's refusal: the cam's angle, the words for what is asked, and the arm of a swing."""
        angles, wanted = np.radians(np.arange(36001) / 100), error.wanted.real
        beyond = math.copysign(1, wanted) * (self.program.law.along(angles)[0] - (error.reach or 0.0))
        angle = float(angles[max(int(np.argmax(beyond > min(1e-12, beyond.max() / 2))) - 1, 0)])
        place = int(np.searchsorted(np.cumsum([own.angle for own in self.tables]), math.degrees(angle) + 0.005))
        swing, to = self.given[place].swing, self.tables[place].to
        if swing and to:
            arm = to / math.radians(swing)
            return angle, f"{self.key}[{place}]: a swing of {number(math.degrees(wanted / arm), 3)}°", arm
        return angle, f"{self.key}[{place}]: a travel of {units.text(wanted)}", None


def read_segments(
    design: Driven, key: str, given: Sequence[MotionSegment], arm: float | None, tool: str | None
) -> Segments:
    """`arm` turns a swing into a travel. They give the motion of the `tool`, if there is one."""
    tables, remarks = _in_lengths(design, key, given, arm, tool)
    return Segments(key, given, tables, read_program(tables, key), remarks)


def _in_lengths(
    design: Driven, listed: str, motion: Sequence[MotionSegment], arm: float | None, tool: str | None
) -> tuple[list[MotionSegment], list[Remark]]:
    tables, remarks, level, start = [], list[Remark](), 0.0, 0.0
    for place, given in enumerate(motion):
        key, table = f"{listed}[{place}]", given
        if table.swing is not None:
            if arm is None:
                subject = f"tool {tool}" if tool else "this follower"
                raise DesignError(f"{key}.swing is for a rocker, and {subject} slides. Give its travel as `to`.")
            table = table.model_copy(update={"to": math.radians(table.swing) * arm, "swing": None})
        if table.table:
            degrees, travels, lines, said = registry.travel_tables.read_travels(
                design, key, table, None if given.swing is None else arm
            )
            rows = _inner_rows(
                f"{key}.table: {table.table}", table, start, level, degrees, travels, lines, units_of(design)
            )
            table, remarks = table.model_copy(update={"points": rows}), [*remarks, *said]
        tables.append(table)
        level, start = level if table.to is None else table.to, start + table.angle
    return tables, remarks


def _inner_rows(
    source: str,
    table: MotionSegment,
    start: float,
    level: float,
    degrees: Floats,
    travels: Floats,
    lines: Sequence[int],
    units: Units,
) -> list[tuple[float, float]]:
    """Its rows run from the segment's start to its end, in the cam's angles or from 0. Both ends must agree with it."""
    if (steps := np.diff(degrees)).min() < 0.01:
        row = int(steps.argmin()) + 1
        raise DesignError(
            f"{source}: line {lines[row]} is at {degrees[row]:g}°, after {degrees[row - 1]:g}°. Use rising angles, "
            "at least 0.01° apart."
        )
    first = next((own for own in (0.0, start) if abs(degrees[0] - own) < _SAME_DEGREES), None)
    if first is None or abs(degrees[-1] - first - table.angle) > _SAME_DEGREES:
        other = f", or from {number(start)}° to {number(start + table.angle)}°" if start else ""
        raise DesignError(
            f"{source} runs from {number(degrees[0])}° to {number(degrees[-1])}°. Give rows from 0° to "
            f"{number(table.angle)}°{other}, with both ends; or change the segment's angle."
        )
    if not 3 <= len(degrees) <= MOST_POINTS + 2 or np.abs(travels).max() > LONGEST:
        raise DesignError(f"{source} has {len(degrees):,} rows. Use 3 to {MOST_POINTS + 2}, within {LONGEST:,.0f} mm.")
    for row, wanted, what in ((0, level, "starts"), (-1, table.to or 0.0, "ends")):
        if (gap := abs(travels[row] - wanted)) > max(table.tolerance or 0, SHORTEST) * (1 + 1e-9):
            cure = f"Make them agree, or give a tolerance of {units.at_least(gap)}"
            if gap > _MOST_NOISE * np.ptp(travels):
                cure = "Make them agree: every travel counts from the base radius, and not from the segment's start"
            raise DesignError(
                f"{source}: line {lines[row]} has a travel of {units.text(travels[row])}, but the segment {what} at "
                f"{units.text(wanted)}. {cure}."
            )
    return list(zip((degrees[1:-1] - first).tolist(), travels[1:-1].tolist(), strict=True))


def read_program(tables: Sequence[MotionSegment], key: str = "motion") -> Program:
    """Of tables that are in lengths."""
    try:
        return program_of([stretch_of(table) for table in tables])
    except UnmetConditionsError as error:
        raise DesignError(
            f"{key}[{error.args[0]}].conditions fix no single polynomial, or one too wild to work out. Remove one, "
            "move it away from its neighbour or from the middle, or give the travel at its angle too."
        ) from None


def stretch_of(table: MotionSegment) -> Stretch:
    def by_radians(value: float, order: int) -> float:
        return value * math.degrees(1) ** order

    def at_an_end(end: str) -> list[float | None]:
        values = (getattr(table, f"{end}_{name}") for name in DERIVATIVES)
        return [None if value is None else by_radians(value, order) for order, value in enumerate(values, 1)]

    conditions = [
        Condition(math.radians(own.at), order, by_radians(value, order))
        for own in table.conditions or ()
        for order, value in enumerate(own.values)
        if value is not None
    ]
    return Stretch(
        LAWS[table.law],
        math.radians(table.angle),
        table.to,
        at_an_end("start"),
        at_an_end("end"),
        math.radians(table.blend or 0),
        [(math.radians(degrees), travel) for degrees, travel in table.points or ()],
        table.tolerance or 0.0,
        conditions,
        table.asymmetry,
        [share / sum(table.shares or ()) for share in table.shares or ()],
    )
