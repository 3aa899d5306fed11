"""A lobe whose opening and closing flanks stand side by side, as one run of rows."""

from collections.abc import Sequence

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from exports.readers.tables.cells import DEAD_CENTRES
from exports.readers.tables.choosing import matches
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.units import DEGREES, Unit
from exports.readers.tables.values import Reading, Taken, Want, take
from exports.readers.tables.vocabulary import CLOSINGS, OPENINGS

_ONE_WAY = 0.8  # of a flank's ups and downs together, that its ends lie apart


def read_flanks(table: NumberTable, angle: Unit, length: Unit, given: tuple[bool, bool]) -> Reading | None:
    """None for any other table. `given` says which of the two units are the user's word."""
    columns = [own for own in table.columns if own.role not in ("other", "counter", "force") and _way(table, own)]
    if not (pairs := _pairs(table, columns)):
        return None
    rest = [own for own in columns if not any(own in pair for pair in pairs)]
    angles = [own for own in rest if own.role == "angle"]
    lifts = [own for own in rest if own.role in ("lift", "reading") or _quantity(own) == "length"]
    lifts = lifts or [own for own in rest if own.role == "lobe"]
    are_angles = all(_quantity(own) != "length" and own.role != "lift" for own in pairs[0])
    if not (lifts and are_angles) and not (angles and all(own.role != "angle" for own in pairs[0])):
        return None
    if name := table.request.column:
        named = [pair for pair in pairs if any(own in pair for own in matches(table.columns, name))]
        if not named and (chosen := table.chosen()) and chosen not in lifts:
            return None
        pairs, lifts = named or pairs, [own for own in lifts if own in matches(table.columns, name)] or lifts
    if len(pairs) > 1:
        table.ask([pair[0] for pair in pairs], "the lobe's opening flank")
    if lifts and are_angles:
        wants = [Want(own, angle, given[0], may_be_empty=True) for own in pairs[0]]
        return _at_fixed_lifts(table, take(table, Want(lifts[0], length, given[1]), *wants))
    wants = [Want(own, length, given[1], may_be_empty=True) for own in pairs[0]]
    return _from_the_nose(table, take(table, Want(angles[0], angle, given[0]), *wants))


def _quantity(column: Column) -> str | None:
    return column.heading.unit.quantity if column.heading.unit else None


def _way(table: NumberTable, column: Column) -> int:
    """1 if it rises, −1 if it falls, and 0 if it does both. Cells that count from dead centres do both."""
    values = table.numbers(column)
    if any(row.cell(column.place)[-3:].lower() in DEAD_CENTRES for row in table.block.body[:3]):
        return 1
    is_an_angle = column.role != "lift" and _quantity(column) != "length" and np.abs(values).max(initial=0) <= 360
    steps = np.diff(np.unwrap(values, period=360) if is_an_angle else values)
    return int(np.sign(steps.sum())) if abs(steps.sum()) > _ONE_WAY * np.abs(steps).sum() else 0


def _pairs(table: NumberTable, columns: Sequence[Column]) -> list[tuple[Column, Column]]:
    """By their words; or else two angles that draw together as the lift grows."""
    opening = [own for own in columns if own.heading.words & OPENINGS and not own.heading.words & CLOSINGS]
    closing = [own for own in columns if own.heading.words & CLOSINGS and not own.heading.words & OPENINGS]
    if opening and len(opening) == len(closing):
        return list(zip(opening, closing, strict=True))
    angles, lifts = ([own for own in columns if own.role == role] for role in ("angle", "lift"))
    if len(angles) == 2 and len(lifts) == 1 and _way(table, angles[0]) != _way(table, angles[1]):
        return [(angles[0], angles[1]) if _way(table, angles[0]) == _way(table, lifts[0]) else (angles[1], angles[0])]
    return []


def _counted(flank: Taken) -> Taken:
    """From top dead centre, if its heading counts from one of the dead centres."""
    marks = [DEAD_CENTRES[word] for word in flank.column.heading.words if len(word) == 4 and word in DEAD_CENTRES]
    if len(marks) != 1 or flank.from_dead_centres:
        return flank
    return flank._replace(values=marks[0][0] + marks[0][1] * flank.values, unit=DEGREES, from_dead_centres=True)


def _present(table: NumberTable, reading: Reading, flank: Taken, order: Sequence[int]) -> list[int]:
    """Those rows, less the last ones if the flank is empty there. Any other empty cell is a number that is missing."""
    rows = list(order)
    while rows and np.isnan(flank.values[rows[-1]]):
        rows.pop()
    for row in rows or order:
        if np.isnan(flank.values[row]):
            table.refuse_cell(reading.rows[row], flank.column.place)
    return rows


def _at_fixed_lifts(table: NumberTable, reading: Reading) -> Reading:
    lifts, opens, closes = reading.columns[0], *map(_counted, reading.columns[1:])
    upward = np.argsort(lifts.values, kind="stable").tolist()
    up, down = (_present(table, reading, own, upward) for own in (opens, closes))
    # From the nose outward, so that a degree wheel may pass 0 on either flank.
    before, after = (np.unwrap(own.values[rows[::-1]], period=360) for own, rows in ((opens, up), (closes, down)))
    if after[0] < before[0] - 1:
        after += 360 * np.ceil((before[0] - 1 - after[0]) / 360)
    labels = f"{opens.column.label} and {closes.column.label}"
    if before[-1] >= before[0] or after[-1] <= after[0] or after[0] - before[0] > 270:
        raise DesignError(
            f"{table.source}: the angles of columns {labels} do not draw together as the lift grows. Count both one "
            "way from one mark, or add to each heading its BTDC, ATDC, BBDC or ABDC."
        )
    heading = opens.column.heading._replace(words=opens.column.heading.words | closes.column.heading.words)
    angles = opens._replace(column=opens.column._replace(heading=heading), values=np.append(before[::-1], after))
    note = f"Columns {labels} are read as the angles at which one lobe passes each lift, so a row gives two points."
    rows = up + down[::-1]
    return _joined(reading, rows, angles, lifts._replace(values=lifts.values[rows]), note)


def _from_the_nose(table: NumberTable, reading: Reading) -> Reading:
    angles, opening, closing = reading.columns
    nose, other = (angles.values[np.nanargmax(own.values)] for own in (opening, closing))
    ends = float(angles.values.min()), float(angles.values.max())
    nose, other = (min(ends, key=lambda end: abs(end - own)) for own in (nose, other))
    labels = f"{opening.column.label} and {closing.column.label}"
    if nose != other:
        raise DesignError(
            f"{table.source}: columns {labels} are two flanks with their tops at different angles, so the lobe's width "
            "is not known. Count both from the nose, or put one below the other with the cam's angles."
        )
    away: Floats = np.abs(angles.values - nose)
    outward = np.argsort(away, kind="stable").tolist()
    up, down = _present(table, reading, opening, outward)[::-1], _present(table, reading, closing, outward)
    lifts = opening._replace(values=np.append(opening.values[up], closing.values[down]))
    note = (
        f"Columns {labels} are read as the flanks of one lobe, before and after its nose at {nose:g}°, so a row gives "
        "two points."
    )
    return _joined(reading, up + down, angles._replace(values=nose + np.append(-away[up], away[down])), lifts, note)


def _joined(reading: Reading, rows: Sequence[int], angles: Taken, lifts: Taken, note: str) -> Reading:
    order = np.argsort(angles.values, kind="stable")
    heading = lifts.column.heading._replace(role=lifts.column.role or "reading")
    lifts = lifts._replace(column=lifts.column._replace(heading=heading))
    columns = [own._replace(values=own.values[order]) for own in (angles, lifts)]
    return Reading(columns, [reading.rows[rows[n]] for n in order], [Remark("table-read", note), *reading.remarks])
