"""A working load from a table of angles and forces, in the design or in a file."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.units import number
from camcore.working import WorkingLoad
from camkit import registry
from camkit.schema.design import Design
from camkit.schema.loads import JointLoad, Load
from camkit.studies.load_rows import LoadRows

_WIDEST_GAP = 30.0  # degrees, from a table's last row round to its first
_ROUNDING = 0.05  # degrees, by which a table may miss its ends


def along_path(design: Design, load: Load) -> WorkingLoad:
    """A cam's."""
    if load.table is None:
        return WorkingLoad.steady(load.force, load.during)
    rows = _rows(design, "load.table", load, load.table, is_one=True)
    if len(rows.axes) != 1:
        raise DesignError(f"{rows.source} has {len(rows.axes)} columns of forces. Give the cam angle, and one force.")
    return _over_cycle(rows, rows.forces[:, 0], None)


def in_plane(design: Design, key: str, load: JointLoad, span: tuple[float, float] | None) -> WorkingLoad:
    """A linkage's, over its span in degrees if it has one."""
    if load.table is None:
        return WorkingLoad.steady(complex(*load.force or ()), load.during)
    rows = _rows(design, f"{key}.table", load, load.table, is_one=load.direction is not None)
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


def _rows(
    design: Design, key: str, load: Load | JointLoad, table: str | Sequence[Sequence[float]], is_one: bool
) -> LoadRows:
    if isinstance(table, str):
        return registry.load_files.read_rows(design, key, load, table, is_one)
    for place, row in enumerate(table):
        if len(row) != len(table[0]) or len(row) not in (2, 3):
            wanted = f"{len(table[0])}, as its first row has" if place else "an angle and its force"
            raise DesignError(f"{key}[{place}] has {len(row)} numbers. Give {wanted}, with a point for decimals.")
    values = np.array(table, float)
    places = [f"row {place}" for place in range(len(table))]
    return LoadRows(key, places, values[:, 0], values[:, 1:], [None] * (len(table[0]) - 1))


def _over_cycle(rows: LoadRows, forces: Floats | Points, span: tuple[float, float] | None) -> WorkingLoad:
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
        return WorkingLoad(
            np.radians(degrees[0] + (degrees - degrees[0]) * 360 / np.ptp(degrees)), forces, rows.remarks
        )
    if span and (span[0] - degrees[0] + 1e-9) % 360 + span[1] - span[0] <= np.ptp(degrees) + 2e-9:
        # What lies outside the span is never asked for.
        return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]), rows.remarks)
    if gap > min(_WIDEST_GAP, 1.01 * steps.max(initial=0)):
        wanted = f"the span, {span[0]:g}° to {span[1]:g}°" if span else "the turn"
        rest = "over all of it" if span else f"up to {number(degrees[0] + 360)}°"
        raise DesignError(f"{covered}, and does not cover {wanted}. Add rows {rest}, with 0 where there is no load.")
    return WorkingLoad(np.radians([*degrees, degrees[0] + 360]), np.append(forces, forces[0]), rows.remarks)
