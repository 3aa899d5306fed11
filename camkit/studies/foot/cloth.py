"""The cloth's curve of force against compression, from its keys and their tables."""

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Remark
from camkit.schema.design import units_of
from camkit.schema.foot import FootDesign, Layer
from exports.readers.tables.columns import Column
from exports.readers.tables.files import read_numbers
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.request import Request
from exports.readers.tables.units import NEWTONS, length_unit
from exports.readers.tables.values import Want, take
from exports.readers.tables.vocabulary import FORCES
from linkages.sewing.foot.model import Curve

_MOST_POINTS = 200
_LENGTHS = ("compression", "lift", "x")


def read_cloth(design: FootDesign) -> tuple[Curve, list[Remark]]:
    cloth, curves, remarks = design.cloth, [], []
    for n, layer in enumerate(cloth.layers or [cloth]):
        curve, said = _curve(design, f"cloth.layers[{n}]" if cloth.layers else "cloth", layer)
        curves += [curve] * (layer.count if cloth.layers else 1)
        remarks += said
    curves *= cloth.count
    return Curve.in_series(curves) if len(curves) > 1 else curves[0], list(dict.fromkeys(remarks))


def _curve(design: FootDesign, where: str, layer: Layer) -> tuple[Curve, list[Remark]]:
    if layer.curve is None:
        return Curve.linear(layer.stiffness or 0), []
    if isinstance(layer.curve, str):
        points, names, remarks = _from_file(design, where, layer, layer.curve)
    else:
        points, remarks = np.array(layer.curve, float), []
        names = [f"{where}.curve[{n}]" for n in range(len(points))]
    skip = int(not points[0].any())
    points, names = np.vstack([[0, 0], points[skip:]]), names[skip:]
    if len(falls := np.flatnonzero((np.diff(points, axis=0) < 1e-9).any(axis=1))) or not names:
        place = names[falls[0]] if names else f"{where}.curve"
        raise DesignError(
            f"{place}: the cloth's curve does not rise. From [0, 0] on, compression and force must both grow."
        )
    return Curve(*points.T), remarks


def _from_file(design: FootDesign, where: str, layer: Layer, name: str) -> tuple[Floats, list[str], list[Remark]]:
    """With the place of each point."""
    request = Request(where, _MOST_POINTS, (*_LENGTHS, "force"), (), layer.sheet, layer.column)
    table = read_numbers(design.origin.locate(name), request).without_counter(2)
    length, force = _columns(table)
    reading = take(table, Want(length, length_unit(units_of(design).key)), Want(force, NEWTONS))
    x, y = reading.columns
    note = f"{where}.curve: {name} is read as {len(x.values)} points: compression {x.told}; and force {y.told}."
    places = [f"{table.source}: line {line}" for line in reading.lines]
    return np.column_stack([x.values, y.values]), places, [Remark("table-read", note), *reading.remarks]


def _columns(table: NumberTable) -> tuple[Column, Column]:
    """Those of compression and force. With no headings they are in that order."""
    forces = table.with_role("force")
    if not (force := table.chosen(forces)):
        table.refuse_idle("compression", "force")
    lengths = table.with_role("compression") or table.with_role(*_LENGTHS)
    rest = [column for column in table.columns if column.role in (None, "y", "reading") and column != force]
    lengths = [own for own in lengths if own != force] or [own for own in rest if own.heading.unit] or rest[:1]
    if not any(column.heading.words & FORCES for column in forces):  # a unit alone does not rule out the others
        forces = [column for column in table.columns if column in (*forces, *rest) and column not in lengths]
    forces = [force] if force else forces
    if not lengths or not forces:
        missing = "force" if lengths else "compression"
        raise DesignError(f"{table.source}: has no column of {missing}. Head two columns compression and force.")
    if len(forces) > 1:
        table.ask(forces, "the force")
    before = [column for column in lengths if column.place < forces[0].place]
    return before[-1] if before else lengths[0], forces[0]
