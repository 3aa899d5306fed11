"""Whose angles a table holds: the cam's, or those of the shaft that drives it."""

import math

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import number
from camkit.schema.imported import ImportedDesign
from exports.readers.tables.headings import name_of
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.values import Reading, Taken
from exports.readers.tables.vocabulary import CAMS, CRANKS, ENGINES, LOBES, MAIN_SHAFTS

_WIDEST_GAP = 30.0  # degrees, that a table of a whole turn may leave
_OVERRUN = 10.0  # degrees, by which a table may run past its turn
_LONG_OVERRUN = 40.0  # degrees, from which those rows may be a crank's second turn
_WIDEST_LOBE = 200.0  # degrees; a valve's lobe is narrower on the cam, and wider on the crank
_KEY = "(cam.angles)"


def covers_a_turn(angles: Floats) -> bool:
    ordered = np.sort(angles % math.tau)
    return bool(np.diff(ordered, append=ordered[0] + math.tau).max() <= math.radians(_WIDEST_GAP) + 1e-9)


def cam_angles(
    table: NumberTable, reading: Reading, design: ImportedDesign, is_lift: bool
) -> tuple[Floats, float, list[Remark]]:
    """In radians of the cam; the table's degrees to one of the cam's; and what was assumed."""
    column, values = reading.columns[0], reading.columns[1].values
    degrees, remarks = _degrees(table, column, values, design)
    shaft = design.cam.angles if design.cam.angles in ("cam", "crank") else _headed_shaft(column, design.ratio)
    _refuse_a_slip(table, reading)
    onward, restart = _unwrapped(degrees)
    if shaft == "crank":
        if restart is not None and _whole_turns(onward) < 2:
            nose = int(values.argmax())
            onward = onward + degrees[nose] - onward[nose]
            note = (
                f"The angles pass 360° in line {reading.lines[restart]}. They are counted through it so that the nose "
                f"stays at {number(degrees[nose])}°."
            )
            remarks.append(Remark("table-read", note))
        degrees = onward
        turns = _crank_turns(table, degrees, values, design, column.from_dead_centres)
    elif design.cam.angles == "cam":
        turns = 1.0
    else:
        if restart is not None and np.ptp(degrees) <= 360 + _OVERRUN and not _repeats(onward, values, 360):
            raise DesignError(
                f"{table.source}: the angles start again in line {reading.lines[restart]}, with other values. If they "
                f"are two turns of a crank, give --angles crank {_KEY}; if they are two lobes, keep one."
            )
        turns = _judged_turns(table, degrees, values, design.ratio, shaft)
        if turns == 1:
            against = None if shaft or not is_lift else _like_a_crank(table, reading, onward, design.ratio)
            remarks += _of_cam(degrees, design.ratio, against) or _of_divisions(column, degrees)
    if turns != 1:
        remarks.append(_of_crank(degrees, turns, design))
    return np.radians(degrees) / turns, turns, remarks


def _degrees(table: NumberTable, column: Taken, values: Floats, design: ImportedDesign) -> tuple[Floats, list[Remark]]:
    degrees, span, label = column.values, float(np.ptp(column.values)), column.column.label
    if column.from_dead_centres:
        note = "The angles are counted from the top dead centre that is nearest the lobe's nose."
        return degrees - 360 * round(degrees[values.argmax()] / 360), [Remark("table-read", note)]
    if "btdc" in column.column.heading.words and "atdc" not in column.column.heading.words:
        return -degrees, [
            Remark("table-read", f"Column {label} counts before top dead centre, so its sign is changed.")
        ]
    if column.unit.size != 1:
        return degrees, [Remark("table-read", f"The angles of column {label} are read in {column.unit.name}.")]
    if not column.is_assumed or (design.cam.angles in ("cam", "crank") and span > 4 * math.pi + 0.1):
        return degrees, []
    if span <= 1.01 and len(degrees) > 1:
        raise DesignError(
            f"{table.source}: the angles of column {label} span only {number(span)}. Give them in degrees; or, if they "
            f"are radians, give --angles radians {_KEY}."
        )
    if span > 4 * math.pi + 0.1:
        return degrees, []
    return np.degrees(degrees), [
        Remark("table-read", f"The angles span {number(span, 2)}, so they are read as radians.")
    ]


def _headed_shaft(taken: Taken, ratio: float) -> str | None:
    """A main shaft is the cam's own, unless the design gears it."""
    words = taken.column.heading.words
    if words & CAMS and not taken.from_dead_centres:
        return None if words & (CRANKS - {"atdc", "btdc"}) else "cam"
    words |= set(name_of(taken.column.over)[:1]) - {"main"}  # a heading may be written over two rows
    is_crank = taken.from_dead_centres or words & (CRANKS | ENGINES) or (words & MAIN_SHAFTS and ratio != 1)
    return "crank" if is_crank else None


def _unwrapped(degrees: Floats) -> tuple[Floats, int | None]:
    """As if the degree wheel had not gone back to 0; and the first row at which it does."""
    steps = np.diff(degrees)
    way = np.sign(np.median(steps)) if len(steps) else 0
    wraps = np.where(
        (steps * way < -300) & (np.abs(steps - 360 * np.round(steps / 360)) < 60), np.round(steps / 360), 0
    )
    if (steps * way < 0).sum() > max(3, 0.1 * len(steps)) or not wraps.any():  # they are in no order
        return degrees, None
    return degrees - 360 * np.cumsum([0, *wraps]), int(np.flatnonzero(wraps)[0]) + 1


def _refuse_a_slip(table: NumberTable, reading: Reading) -> None:
    """One angle that lies outside all the others, and out of their order, would be taken for the table's span."""
    angles = reading.columns[0].values
    for row in {int(angles.argmin()), int(angles.argmax())} - {0, len(angles) - 1}:
        rest = np.delete(angles, row)
        steps = np.diff(rest)
        is_outside = not rest.min() - _WIDEST_GAP <= angles[row] <= rest.max() + _WIDEST_GAP
        if is_outside and ((steps >= 0).all() or (steps <= 0).all()):
            raise DesignError(
                f"{table.source}: line {reading.lines[row]} is at {angles[row]:g}°, between {angles[row - 1]:g}° and "
                f"{angles[row + 1]:g}°. Mend or delete that row."
            )


def _gap(degrees: Floats) -> float:
    """By which a table may fall short of its turns: one of its own steps."""
    return max(_WIDEST_GAP, 1.01 * float(np.median(np.diff(np.sort(degrees), prepend=degrees.min()))))


def _whole_turns(degrees: Floats) -> int:
    """How many the table covers, or 0 if it ends between two."""
    count = round(np.ptp(degrees) / 360)
    return count if -_OVERRUN * count <= 360 * count - np.ptp(degrees) <= _gap(degrees) else 0


def _repeats(degrees: Floats, values: Floats, period: float, must_show: bool = False) -> bool:
    """Whether the rows past that period say again what the first ones did.

    A long dwell that is said twice shows nothing, so with `must_show` it does not count.
    """
    order = np.argsort(degrees, kind="stable")
    degrees, values = degrees[order], values[order]
    is_later = degrees > degrees[0] + period + 1e-6
    if is_later.sum() < 3:
        return True
    if must_show and np.ptp(degrees) > period + _LONG_OVERRUN and np.ptp(values[is_later]) < 0.2 * np.ptp(values):
        return False
    misses = np.abs(values[is_later] - np.interp(degrees[is_later] - period, degrees, values))
    return bool(np.quantile(misses, 0.95) <= 0.1 * np.ptp(values))


def _crank_turns(table: NumberTable, degrees: Floats, values: Floats, design: ImportedDesign, is_engine: bool) -> float:
    span, whole, ratio = float(np.ptp(degrees)), _whole_turns(degrees), design.ratio
    turns = ratio if ratio != 1 else 2.0
    if ratio == 1 and whole == 1 and not design.cam.angles and not is_engine:
        raise DesignError(
            f"{table.source}: its crank angles cover 360°, which is half a four-stroke engine's cycle. If they are an "
            f"engine's, give --ratio 2; if the cam turns with that crank, give --angles cam {_KEY}."
        )
    if span > 360 * turns + _OVERRUN and not _repeats(degrees, values, 360 * turns, must_show=bool(whole)):
        raise DesignError(
            f"{table.source}: its angles span {number(span)}°, and with {turns:g} turns of the shaft to one of the cam "
            f"they would repeat after {360 * turns:g}°. Give the true --ratio{f', such as {whole}' * bool(whole)}."
        )
    return turns


def _judged_turns(table: NumberTable, degrees: Floats, values: Floats, ratio: float, shaft: str | None) -> float:
    span, whole = float(np.ptp(degrees)), _whole_turns(degrees)
    if span <= 360 + _OVERRUN:
        return 1.0
    if _repeats(degrees, values, 360, must_show=shaft != "cam"):
        return 1.0
    spans = f"{table.source}: its angles span {number(span)}°"
    if shaft == "cam":
        raise DesignError(
            f"{spans} and are headed as the cam's, but the second turn does not repeat the first. If they are the "
            f"crank's, give --angles crank {_KEY}; else keep one turn."
        )
    for turns in (ratio,) if ratio != 1 else (2, whole):
        if turns > 1 and span >= 360 * turns - _gap(degrees) and _repeats(degrees, values, 360 * turns, bool(whole)):
            return float(turns)
    if whole:
        raise DesignError(
            f"{spans}, which is {whole} turns of a shaft, but ratio = {ratio:g}. Give --ratio {whole}; or, if the "
            f"table holds only a part of the cam, --angles crank {_KEY}."
        )
    raise DesignError(
        f"{spans}, which is neither one turn nor two. Say whose they are with --angles cam or crank {_KEY}."
    )


def _like_a_crank(table: NumberTable, reading: Reading, degrees: Floats, ratio: float) -> str | None:
    """What speaks for the crank, in a table of lifts that spans a turn or less and is headed as neither's."""
    lobe, span = reading.columns[1], float(np.ptp(degrees))
    is_up = lobe.values > lobe.values.min() + 0.01 * np.ptp(lobe.values)
    width = float(np.abs(np.diff(degrees))[is_up[1:] & is_up[:-1]].sum())
    titles = {row.line: {word for word in name_of(" ".join(row.cells)) if len(word) > 3} for row in table.block.titles}
    for line, words in titles.items() if span < 360 - _WIDEST_GAP or width > _WIDEST_LOBE else ():
        if words & CRANKS:
            return f"Line {line} speaks of a crank"
    if _WIDEST_LOBE < span < 360 - _gap(degrees):
        return f"The table covers only {number(span)}°"
    if ratio != 1 and span < 360 and not covers_a_turn(np.radians(degrees)):
        return f"The table covers only a part of a turn, and ratio = {ratio:g}"
    is_engine = ratio == 2 or lobe.unit.name == "thou" or LOBES & lobe.column.heading.words.union(*titles.values())
    if is_engine and _WIDEST_LOBE < width < 360 - _WIDEST_GAP:
        return f"The lobe is {number(width, 0)}° wide, as a valve's is on the crank"
    return None


def _of_cam(degrees: Floats, ratio: float, against: str | None) -> list[Remark]:
    span, cure = float(np.ptp(degrees)), f"If they are the crank's, give --angles crank {_KEY}; else --angles cam."
    if span > 360 + _LONG_OVERRUN:
        message = f"The angles span {number(span)}° and the values repeat after 360°, so they are taken as the cam's."
        return [Remark("table-read", f"{message} {cure}", is_doubt=ratio != 1)]
    return [Remark("table-read", f"{against}, but the angles are taken as the cam's. {cure}", True)] if against else []


def _of_divisions(taken: Taken, degrees: Floats) -> list[Remark]:
    """The holes of an index plate, or hundredths of a turn, would pass for a narrow lobe with the rest as dwell."""
    column, span = taken.column, float(np.ptp(degrees))
    if column.role == "angle" or not taken.is_assumed or covers_a_turn(np.radians(degrees)):
        return []
    if not column.heading.text and (np.abs(np.diff(degrees)) != 1).any():
        return []
    message = (
        f"Column {column.label} is not headed as an angle, and spans only {number(span)}, but is read as degrees. If "
        f"it counts divisions of a turn, convert it to degrees; if it is right, give --angles cam {_KEY}."
    )
    return [Remark("table-read", message, is_doubt=True)]


def _of_crank(degrees: Floats, turns: float, design: ImportedDesign) -> Remark:
    message = (
        f"The angles, from {number(degrees.min())}° to {number(degrees.max())}°, are read as those of a crank or main "
        f"shaft that makes {turns:g} turns to one of the cam."
    )
    if design.ratio == turns:
        return Remark("table-read", message)
    message += (
        f" rpm = {design.rpm:g} is taken as the cam's own speed. If it is the crank's, give --ratio {turns:g}: "
        f"accelerations are then {turns**2:g} times smaller. --ratio 1 says that it is the cam's."
    )
    return Remark("table-read", message, is_doubt="ratio" not in design.model_fields_set)
