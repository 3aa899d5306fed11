"""A rocker's swing, which a table gives as an angle, as the travel of its follower."""

import math
from dataclasses import replace

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import figures
from camkit.schema.imported import ImportedDesign
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.units import DEGREES, Unit
from exports.readers.tables.values import Reading
from exports.readers.tables.vocabulary import SWINGS

_WIDEST = 120.0  # degrees
_LENGTHS = ("x", "y", "radius", "diameter", "lift", "lobe", "reading")


def with_swings(table: NumberTable) -> NumberTable:
    """An angle that goes out and comes back is the lift, if it is chosen or if no column holds lengths."""
    swings = [own for own in table.with_role("angle") if _comes_back(table, own)]
    if not swings:
        return table
    has_lengths = table.with_role(*_LENGTHS) or any(_quantity(own) == "length" for own in table.columns)
    lifts = [own for own in swings if not has_lengths or own == table.chosen(swings)]

    def as_lift(column: Column) -> Column:
        if not column.heading.unit and np.ptp(table.numbers(column)) < math.radians(_WIDEST):
            raise DesignError(
                f"{table.source}: column {column.label} may be in degrees or radians. Add deg or rad to its heading."
            )
        return column._replace(heading=column.heading._replace(role="lift", unit=column.heading.unit or DEGREES))

    return replace(table, columns=[as_lift(own) if own in lifts else own for own in table.columns])


def _quantity(column: Column) -> str | None:
    return column.heading.unit.quantity if column.heading.unit else None


def _comes_back(table: NumberTable, column: Column) -> bool:
    values, size = table.numbers(column), column.heading.unit.size if column.heading.unit else 1.0
    steps = np.diff(values)
    if not steps.any() or not np.ptp(values) * size < _WIDEST:
        return False
    # Angles that start again come back in one step.
    return min(steps[steps > 0].sum(), -steps[steps < 0].sum()) > 0.5 * np.ptp(values) > np.abs(steps).max()


def swing_unit(table: NumberTable, column: Column, design: ImportedDesign) -> Unit | None:
    """None if the column holds lengths."""
    cam, unit, starts = design.cam, column.heading.unit, f"{table.source}: column {column.label}"
    if not unit and column.heading.words & SWINGS and not cam.file_units and _arm(design):
        raise DesignError(f"{starts} may be an angle or a length. Add deg, rad or mm to its heading.")
    if not unit or unit.quantity != "angle":
        return None
    if not _arm(design):
        raise DesignError(
            f"{starts} is no length but a swing in {unit.name}, and this follower slides. Give the rocker's --arm and "
            "--pivot (follower.arm, follower.pivot); or, if these are lengths, mend the heading."
        )
    if cam.file_units or cam.columns == "radius":
        flag = "--units (cam.file_units)" if cam.file_units else "--columns radius (cam.columns)"
        raise DesignError(f"{starts} is a swing in {unit.name}, and {flag} is for lengths. Leave that out.")
    return unit


def _arm(design: ImportedDesign) -> float:
    """At which a swinging follower's travel is given; 0 for one that slides."""
    return design.follower.arm or math.hypot(*design.follower.pivot or (0, 0))


def as_travel(table: NumberTable, reading: Reading, design: ImportedDesign) -> tuple[Reading, Unit]:
    """With the table's unit of angle as the length of its arc."""
    angles, swings = reading.columns
    if (widest := float(np.ptp(swings.values))) >= _WIDEST:
        raise DesignError(
            f"{table.source}: column {swings.column.label}, read in {swings.unit.name}, swings by {figures(widest)}°; "
            f"the limit is {_WIDEST:g}°. Mend the unit in its heading."
        )
    per_degree = math.radians(_arm(design))
    note = (
        f"Column {swings.column.label} is the follower's swing, away from the cam as it grows. Its travel is the arc "
        f"at {figures(_arm(design))} mm from the pivot: {figures(per_degree)} mm for each degree."
    )
    columns = [angles, swings._replace(values=swings.values * per_degree)]
    arc = Unit(swings.unit.name, "length", swings.unit.size * per_degree)
    return Reading(columns, reading.rows, [*reading.remarks, Remark("table-read", note)]), arc
