"""A working load from a table of angles and forces, in the design or in a CSV file."""

import cmath
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.units import figures, number
from camcore.working import WorkingLoad
from camkit.schema.design import Design
from camkit.schema.loads import MOST_ROWS, JointLoad, Load
from exports.readers.number_table import NumberTable, read_numbers

_WIDEST_GAP = 30.0  # degrees, from a table's last row round to its first
_ROUNDING = 0.05  # degrees, by which a table may miss its ends
_NEWTONS = {"kn": 1e3, "кн": 1e3, "dan": 10.0, "lbf": 4.4482216152605, "lb": 4.4482216152605, "lbs": 4.4482216152605}
_NEWTONS |= {"kgf": 9.80665, "кгс": 9.80665, "kg": 9.80665, "кг": 9.80665, "gf": 9.80665e-3, "cn": 0.01, "сн": 0.01}
_NEWTONS |= {"kip": 4448.2216152605, "kips": 4448.2216152605, "fkn": 1e3, "n": 1.0, "н": 1.0, "newton": 1.0}
_NEWTONS |= dict.fromkeys(("tf", "тс", "tonne", "tonnes"), 9806.65)
_NO_FORCES = {"mm", "мм", "nm", "nmm", "mn", "torque", "moment", "time", "ms", "mpa", "bar", "момент", "время"}
_ANGLE_UNITS = {"deg", "degree", "degrees", "rad", "град"}
_ANGLES = {"angle", "theta", "phi", "θ", "φ", "угол", "winkel", *_ANGLE_UNITS}
_AXES = {"x": 0, "fx": 0, "х": 0, "fх": 0, "y": 1, "fy": 1, "у": 1, "fу": 1, "horizontal": 0, "vertical": 1}


class _Rows(NamedTuple):
    source: str  # starts a message
    places: Sequence[str]  # of each row, in words
    degrees: Floats
    forces: Floats  # N, in one or two columns
    axes: Sequence[int | None]  # of each column, if its heading says
    is_headed: bool = False


def along_path(design: Design, load: Load) -> WorkingLoad:
    """A cam's."""
    if load.table is None:
        return WorkingLoad.steady(load.force, load.during)
    rows = _rows(design, "load.table", load.table)
    if len(rows.axes) != 1:
        raise DesignError(f"{rows.source} has {len(rows.axes)} columns of forces. Give the cam angle, and one force.")
    return _over_cycle(rows, rows.forces[:, 0], None)


def in_plane(design: Design, key: str, load: JointLoad, span: tuple[float, float] | None) -> WorkingLoad:
    """A linkage's, over its span in degrees if it has one."""
    if load.table is None:
        return WorkingLoad.steady(complex(*load.force or ()), load.during)
    rows = _rows(design, f"{key}.table", load.table)
    axes = list(rows.axes)
    if load.direction is not None:
        if len(axes) != 1:
            raise DesignError(f"{key}.direction is for a table with one column of forces, not {len(axes)}. Remove it.")
        if axes[0] is not None:
            raise DesignError(
                f"{key}.direction clashes with the table's heading, which names {'xy'[axes[0]]}. Remove one."
            )
        return _over_cycle(rows, rows.forces[:, 0] * cmath.rect(1, math.radians(load.direction)), span)
    if axes == [None, None] and not rows.is_headed:
        axes = [0, 1]
    if axes == [None]:
        raise DesignError(
            f"{rows.source} has one column of forces, which needs {key}.direction, in degrees ccw from +X. "
            "Or give two columns, x and y."
        )
    if None in axes or len(set(axes)) < len(axes):
        raise DesignError(f"{rows.source} has {len(axes)} columns of forces. Give the angle and two, headed x and y.")
    return _over_cycle(rows, rows.forces @ np.array([1j if axis else 1 + 0j for axis in axes]), span)


def how_read(design: Design, key: str, table: str) -> str:
    """What a file was taken to hold, so that a wrong unit or column shows."""
    rows = _rows(design, key, table)
    sizes = np.linalg.norm(rows.forces, axis=1)
    return (
        f"{key}: {table} is read as {len(sizes)} rows of forces, the greatest {figures(sizes.max())} N at "
        f"{number(rows.degrees[sizes.argmax()])}°."
    )


def _rows(design: Design, key: str, table: str | Sequence[Sequence[float]]) -> _Rows:
    if isinstance(table, str):
        try:
            return _of_file(
                key, read_numbers(design.origin.locate(table), MOST_ROWS, least_columns=2, may_be_thousands=True)
            )
        except DesignError as error:
            raise DesignError(f"{key}: {error}") from None
    for place, row in enumerate(table):
        if len(row) != len(table[0]) or len(row) not in (2, 3):
            wanted = f"{len(table[0])}, as its first row has" if place else "an angle and its force"
            raise DesignError(f"{key}[{place}] has {len(row)} numbers. Give {wanted}, with a point for decimals.")
    values = np.array(table, float)
    places = [f"row {place}" for place in range(len(table))]
    return _Rows(key, places, values[:, 0], values[:, 1:], [None] * (len(table[0]) - 1))


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", text))


def _with_its_units(table: NumberTable) -> NumberTable:
    """What stands for a heading is a row of units, if it has the angle's unit under the angle's name."""
    for name, unit in zip(table.over_header, table.header, strict=True):
        if all(table.over_header) and _words(name) & _ANGLES and _words(unit) <= _ANGLE_UNITS:
            return replace(table, header=table.over_header, units=table.header)
    return table


def _of_file(key: str, table: NumberTable) -> _Rows:
    table = _with_its_units(table)
    if table.names[0]:  # with no heading, a column that counts is the angle
        table = table.without_counter(2)
    headings = [f"{name} {unit}".strip() for name, unit in zip(table.header, table.units, strict=True)]
    words = [_words(heading) for heading in headings]
    angle = next((column for column, own in enumerate(words) if own & _ANGLES), 0)
    others = [column for column in range(len(words)) if column != angle]
    for column, own in enumerate(words):
        # What is in brackets or in the row of units is a unit, and must be one that is known.
        given = _words(" ".join([table.units[column], *re.findall(r"[(\[]([^)\]]*)", table.header[column])]))
        units = _ANGLES if column == angle else {*_NEWTONS, *_AXES}
        if own & _NO_FORCES or (column == angle and own & {"s", "sec"}) or given - units:
            raise DesignError(
                f'{table.path}: the column "{headings[column]}" is no angle and no force. '
                "Keep only angles in degrees, and forces in N, kN, lbf or kgf."
            )
    if np.abs(table.values).max() > 1e12:
        raise DesignError(f"{table.path}: line {table.lines[np.abs(table.values).max(axis=1).argmax()]} is past 1e12.")
    scales = [
        max((_NEWTONS[word] for word in words[column] if word in _NEWTONS), key=lambda size: size != 1, default=1.0)
        for column in others
    ]
    return _Rows(
        f"{key}: {table.path}",
        [f"line {line}" for line in table.lines],
        np.degrees(table.values[:, angle]) if "rad" in words[angle] else table.values[:, angle],
        table.values[:, others] * scales,
        [next((_AXES[word] for word in words[column] if word in _AXES), None) for column in others],
        any(table.header),
    )


def _over_cycle(rows: _Rows, forces: Floats | Points, span: tuple[float, float] | None) -> WorkingLoad:
    degrees, steps = rows.degrees, np.diff(rows.degrees)
    if (steps < 0).any():
        row = int(np.argmax(steps < 0)) + 1
        raise DesignError(
            f"{rows.source}: {rows.places[row]} is at {degrees[row]:g}°, after {degrees[row - 1]:g}°. "
            "Use rising angles, and the same one twice where the force steps."
        )
    covered, gap = f"{rows.source} runs from {number(degrees[0])}° to {number(degrees[-1])}°", 360 - np.ptp(degrees)
    if gap < -_ROUNDING:
        raise DesignError(f"{covered}, which is more than a turn. Keep 360° of it; a cycle counts as one turn.")
    if gap <= _ROUNDING:
        return WorkingLoad(np.radians(degrees[0] + (degrees - degrees[0]) * 360 / np.ptp(degrees)), forces)
    if span and (span[0] - degrees[0] + 1e-9) % 360 + span[1] - span[0] <= np.ptp(degrees) + 2e-9:
        # What lies outside the span is never asked for.
        return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]))
    if gap > min(_WIDEST_GAP, 1.01 * steps.max(initial=0)):
        wanted = f"the span, {span[0]:g}° to {span[1]:g}°" if span else "the turn"
        rest = "over all of it" if span else f"up to {number(degrees[0] + 360)}°"
        raise DesignError(f"{covered}, and does not cover {wanted}. Add rows {rest}, with 0 where there is no load.")
    return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]))
