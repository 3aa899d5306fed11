"""The file of a [[motion]] segment, as angles and travels."""

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import number
from camkit.schema.design import Driven, units_of
from camkit.schema.loads import MOST_ROWS
from camkit.schema.segments import MotionSegment
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import DEGREES, length_unit
from exports.readers.tables.values import Want, take
from exports.readers.tables.vocabulary import CRANKS, MAIN_SHAFTS, SWINGS

_NO_TRAVELS = ("angle", "counter", "force", "other", "radius", "diameter")


def read_travels(
    design: Driven, key: str, segment: MotionSegment, arm: float | None
) -> tuple[Floats, Floats, list[int], list[Remark]]:
    """Degrees and mm, the line of each row, and how the file was read. `arm` is that of a segment with a `swing`."""
    name, units = segment.table or "", units_of(design)
    try:
        request = Request(key, MOST_ROWS, ("angle", "lift"), (), segment.sheet, segment.column)
        table = read_numbers(design.origin.locate(name), request)
        angle, travel = _columns(table.without_counter(2) if table.columns[0].heading.text else table)
        unit = travel.heading.unit
        is_swing = unit.quantity == "angle" if unit else bool(arm or travel.heading.words & SWINGS)
        if is_swing and not arm:
            raise DesignError(
                f"{table.source}: column {travel.label} holds swings. End the segment with swing, in degrees, in place "
                "of to; or name a unit of length in the heading."
            )
        reading = take(table, Want(angle, DEGREES), Want(travel, DEGREES if is_swing else length_unit(units.key)))
    except DesignError as error:
        raise DesignError(f"{key}.table: {error}") from None
    degrees, travels = (own.values for own in reading.columns)
    what, most = ("swings", f"{number(travels.max())}°") if is_swing else ("travels", units.text(travels.max()))
    note = (
        f"{key}.table: {name} is read as {len(travels):,} rows of {what} {reading.columns[1].told}. "
        f"The greatest is {most} at {number(degrees[travels.argmax()])}°."
    )
    travels = np.radians(travels) * arm if is_swing and arm else travels
    return degrees, travels, reading.lines, [Remark("table-read", note), *reading.remarks]


def _columns(table: NumberTable) -> tuple[Column, Column]:
    table.refuse_idle("angle", "lift")
    swings = [own for own in table.columns if own.heading.words & SWINGS and own.role in ("angle", "lift", None)]
    angles = [own for own in table.with_role("angle") if own not in swings] or [
        own for own in table.columns[:1] if own.role in ("counter", "x", None)
    ]
    angles = [own for own in angles if not own.heading.words & (CRANKS | MAIN_SHAFTS)] or angles
    if not angles:
        raise DesignError(f'{table.source}: has no column of angles. Add one in degrees, headed "angle".')
    others = [
        own
        for own in table.columns
        if own not in angles
        and (own in swings or own.role not in _NO_TRAVELS)
        and (own in swings or own.heading.unit is None or own.heading.unit.quantity == "length")
    ]
    chosen = table.chosen(others)
    if chosen and chosen not in others:
        raise DesignError(f"{table.source}: column {chosen.label} holds no travels. Name one that holds lengths.")
    found = [chosen] if chosen else [own for own in others if own.role == "lift" or own in swings] or others
    if not found:
        raise DesignError(f'{table.source}: has no column of travels. Add one, headed "travel" or "swing".')
    if found[1:]:
        table.ask(found, "the travel")
    return ([own for own in angles if own.place < found[0].place] or angles)[-1], found[0]
