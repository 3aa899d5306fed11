"""What the columns of a table say of a cam."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camcore.units import FILE_UNITS, LONGEST
from camkit.schema.design import units_of
from camkit.schema.imported import ImportedDesign
from exports.readers.number_table import NumberTable, read_numbers

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xy", ".pts", ".asc")
MOST_POINTS = 200_000
_HEADINGS = {
    "x": ("x", "х"),
    "y": ("y", "у"),
    "angle": ("angle", "theta", "phi", "deg", "degrees", "θ", "φ", "угол", "кут", "winkel"),
    "radius": ("radius", "r", "rho", "ρ", "радиус", "радіус"),
    "lift": ("lift", "s", "displacement", "travel", "rise", "подъем", "подъём", "ход", "hub"),
}
_ASK = 'Head the columns "x, y", "angle, radius" or "angle, lift", or give --columns xy, radius or lift.'


class Measured(NamedTuple):
    """A row for each of the table's, in its order. They may repeat an angle, or cover only a part of the turn."""

    kind: str  # "xy", "radius" or "lift"
    angles: Floats  # rad: polar, about the axis; or of the cam's turn, for lifts
    values: Floats  # mm: radii, or lifts from any zero
    lines: Sequence[int]  # where each row stands in the file
    unit: float  # mm in one of the file's lengths
    turns: float = 1.0  # the table's degrees to one of the cam: 2 for a four-stroke engine's crank
    remarks: Sequence[Remark] = ()


def read_table(path: Path, design: ImportedDesign) -> Measured:
    cam, table = design.cam, read_numbers(path, MOST_POINTS, least_columns=2).without_counter(2)
    kind, first, second = _columns(table, cam.columns)
    unit = _unit(table, design)
    if np.abs(second).max() * unit > LONGEST or np.abs(first).max() > LONGEST:
        raise DesignError(f"{path}: holds a number past the limit of {LONGEST:,.0f} mm.")
    if kind == "xy":
        points = (first + 1j * second - complex(*cam.center or (0, 0))) * unit
        return Measured(kind, np.angle(points), np.abs(points), table.lines, unit)
    if kind == "radius" and second.min() <= 0:
        raise DesignError(f"{path}: line {table.lines[int(second.argmin())]} has a radius of {second.min():g}. {_ASK}")
    angles = first if 5.5 < np.ptp(first) < 6.3 else np.radians(first)
    return Measured(kind, angles, second * unit, table.lines, unit)


def _unit(table: NumberTable, design: ImportedDesign) -> float:
    """The design's key comes first, then the table's headings, then the design's own unit."""
    if design.cam.file_units:
        return FILE_UNITS[design.cam.file_units]
    if any("inch" in name or name.rstrip(")]").endswith(("_in", "(in", " in", "[in")) for name in table.header):
        return 25.4
    return 1.0 if any("mm" in name or "мм" in name for name in table.header) else units_of(design).mm


def _columns(table: NumberTable, given: str | None) -> tuple[str, Floats, Floats]:
    named = {name: table.column(*headings) for name, headings in _HEADINGS.items()}
    for kind, first, second in (("xy", "x", "y"), ("radius", "angle", "radius"), ("lift", "angle", "lift")):
        if given in (None, kind) and (a := named[first]) is not None and (b := named[second]) is not None:
            return kind, a, b
    varying = [
        column
        for column in table.values.T
        if np.ptp(column) > 1e-3 * np.ptp(table.values[:, 1]) or len(table.header) == 2
    ]
    if len(varying) != 2:
        raise DesignError(f"{table.path}: has {len(varying)} columns of numbers. {_ASK}")
    first, second = varying
    if given:
        return given, first, second
    steps = np.diff(first)
    if len(steps) and max((steps >= 0).mean(), (steps <= 0).mean()) < 0.9:
        return "xy", first, second
    if second.min() > 0.1 * np.ptp(second):
        return "radius", first, second
    if abs(second.min()) < 0.01 * np.ptp(second):
        return "lift", first, second
    raise DesignError(f"{table.path}: its second column may be a radius or a lift. {_ASK}")
