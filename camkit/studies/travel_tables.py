"""The file of a [[motion]] segment, as angles and travels."""

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import number
from camkit.schema.design import units_of
from camkit.schema.loads import MOST_ROWS
from camkit.schema.plate import MotionSegment, PlateDesign
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import DEGREES, length_unit
from exports.readers.tables.values import Want, take
from exports.readers.tables.vocabulary import CRANKS, MAIN_SHAFTS

_NO_TRAVELS = ("angle", "counter", "force", "other", "radius", "diameter")


def read_travels(
    design: PlateDesign, key: str, segment: MotionSegment
) -> tuple[Floats, Floats, list[int], list[Remark]]:
    """Degrees and mm, the line of each row, and how the file was read."""
    name, units = segment.table or "", units_of(design)
    try:
        request = Request(key, MOST_ROWS, ("angle", "lift"), (), segment.sheet, segment.column)
        table = read_numbers(design.origin.locate(name), request)
        angle, travel = _columns(table.without_counter(2) if table.columns[0].heading.text else table)
        reading = take(table, Want(angle, DEGREES), Want(travel, length_unit(units.key)))
    except DesignError as error:
        raise DesignError(f"{key}.table: {error}") from None
    degrees, travels = (own.values for own in reading.columns)
    note = (
        f"{key}.table: {name} is read as {len(travels):,} rows of travels {reading.columns[1].told}. "
        f"The greatest is {units.text(travels.max())} at {number(degrees[travels.argmax()])}°."
    )
    return degrees, travels, reading.lines, [Remark("table-read", note), *reading.remarks]


def _columns(table: NumberTable) -> tuple[Column, Column]:
    table.refuse_idle("angle", "lift")
    angles = table.with_role("angle") or [own for own in table.columns[:1] if own.role in ("counter", "x", None)]
    angles = [own for own in angles if not own.heading.words & (CRANKS | MAIN_SHAFTS)] or angles
    if not angles:
        raise DesignError(f'{table.source}: has no column of angles. Add one in degrees, headed "angle".')
    others = [
        own
        for own in table.columns
        if own not in angles
        and own.role not in _NO_TRAVELS
        and (own.heading.unit is None or own.heading.unit.quantity == "length")
    ]
    chosen = table.chosen(others)
    if chosen and chosen not in others:
        raise DesignError(f"{table.source}: column {chosen.label} holds no travels. Name one that holds lengths.")
    found = [chosen] if chosen else [own for own in others if own.role == "lift"] or others
    if not found:
        raise DesignError(f'{table.source}: has no column of travels. Add one of lengths, headed "travel".')
    if found[1:]:
        table.ask(found, "the travel")
    return ([own for own in angles if own.place < found[0].place] or angles)[-1], found[0]
