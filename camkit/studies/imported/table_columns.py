"""Which two columns of a table hold the cam."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from camcore.errors import DesignError
from camkit.schema.imported import ImportedCam
from camkit.studies.imported.table_rivals import is_sum_of, lookalikes
from exports.readers.tables.columns import Column
from exports.readers.tables.number_table import NumberTable
from exports.readers.tables.units import RADIANS
from exports.readers.tables.vocabulary import CRANKS, MAIN_SHAFTS, VALVES

ASK = 'Head the columns "x, y", "angle, radius" or "angle, lift", or give --columns xy, radius or lift.'
_BY_RANK = (("radius",), ("lift", "lobe"), ("diameter",), ("reading", None, "level", "compression", "x", "y"))


class Picked(NamedTuple):
    table: NumberTable
    is_xy: bool
    first: Column  # x, or the angle
    second: Column


def pick_columns(table: NumberTable, cam: ImportedCam) -> Picked:
    is_polar = cam.columns in ("radius", "lift")
    lengths = [own for own in table.columns if own.role not in ("angle", "counter", "other")]
    chosen = table.chosen(lengths)
    if not is_polar and table.with_role("x") and table.with_role("y") and (not chosen or chosen.role in ("x", "y")):
        x, y = _in_their_plane(table, *table.points(chosen))
        spans = [float(np.ptp(table.numbers(own))) for own in (x, y)]
        if not cam.columns and _is_steady(table, x) and spans[0] > max(100, 4 * spans[1]):
            raise DesignError(f"{table.source}: its x only rises, as an angle does, and makes no closed outline. {ASK}")
        return Picked(table, True, x, y)
    if not chosen and not table.with_role("radius", "lift", "lobe"):
        table.refuse_idle("x", "y", "radius", "lift", "lobe")
    table.refuse_idle("angle")
    table = _without_counter(table, cam)
    columns = _varying(table, [own for own in table.columns if own.role != "other" or own == chosen], chosen)
    if len(columns) < 2:
        unwanted = table.with_role("other")
        what = f"column {unwanted[0].label} is no angle and no length" if unwanted else "only one column varies"
        raise DesignError(f'{table.source}: {what}. Give "x, y", "angle, radius" or "angle, lift".')
    has_names = any(own.role in ("angle", "radius", "diameter", "lift", "lobe", "reading") for own in columns)
    if cam.columns == "xy" or not (is_polar or has_names or any(_is_steady(table, own) for own in columns[:2])):
        if _are_normals(table, columns[2:]):
            columns = columns[:2]
        if len(columns) > 2 and chosen not in columns[:-1]:
            table.ask(columns[:-1], "x, with y after it")
        start = columns.index(chosen) if chosen and len(columns) > 2 else 0
        return Picked(table, True, *columns[start : start + 2])
    angles = [own for own in columns if own.role == "angle"] or _unnamed_angles(table, columns, cam)
    if chosen in angles:
        raise DesignError(
            f"{table.source}: {table.request.key('column')} names the angles, {chosen.label}. Name the column of "
            f"lifts or radii: {table.listed([own for own in columns if own not in angles] or columns)}."
        )
    second = chosen or _only_lobe(table, [own for own in columns if own not in angles], cam)
    first = _angle_for(table, second, angles, cam)
    if first.role is None and _is_steady(table, second) and not _is_steady(table, first):
        raise DesignError(f"{table.source}: column {second.label} rises as an angle does, and no other does. {ASK}")
    return Picked(table, False, first, second)


def _in_their_plane(table: NumberTable, x: Column, y: Column) -> tuple[Column, Column]:
    """A cam may be measured with its shaft along x or y."""
    for z in (own for own in table.columns if own.heading.name == ("z",)):
        spans = {own: float(np.ptp(table.numbers(own))) for own in (x, y, z)}
        along, *across = sorted(spans, key=spans.__getitem__)
        if spans[along] < 0.1 * spans[across[0]]:
            first, second = (own for own in spans if own != along)
            return first, second
    return x, y


def _is_steady(table: NumberTable, column: Column) -> bool:
    steps = np.diff(table.numbers(column))
    return bool(len(steps)) and max((steps >= 0).mean(), (steps <= 0).mean()) >= 0.9 and (steps != 0).mean() > 0.4


def _are_normals(table: NumberTable, columns: Sequence[Column]) -> bool:
    """As a measuring machine writes after each point."""
    parts = [table.numbers(column) for column in columns]
    return (
        len(parts) > 1 and len(set(map(len, parts))) == 1 and np.allclose(np.linalg.norm(parts, axis=0), 1, atol=0.01)
    )


def _without_counter(table: NumberTable, cam: ImportedCam) -> NumberTable:
    """With no heading, a column that counts may as well be whole degrees."""
    first, rest = table.columns[0], _varying(table, table.columns[1:], None)
    if len(rest) < 2:
        return table
    if first.heading.text:
        return replace(table, columns=table.columns[1:], counter=first) if first.counts else table
    both = [table.numbers(own) for own in rest[:2]]
    are_points = (
        cam.center or cam.columns == "xy" or all(own.min() < -0.1 * np.ptp(own) < 0 < own.max() for own in both)
    )
    return table.without_counter(2) if _is_steady(table, rest[0]) or are_points else table


def _varying(table: NumberTable, columns: Sequence[Column], chosen: Column | None) -> list[Column]:
    """Without those that have no telling name and hardly change, such as a probe's height."""
    spans = [float(np.ptp(own)) if len(own := table.numbers(column)) else 0.0 for column in columns]
    scale = max((span for column, span in zip(columns, spans, strict=True) if not _is_steady(table, column)), default=0)
    kept = [own for own, span in zip(columns, spans, strict=True) if own.role or own == chosen or span > 2e-3 * scale]
    return kept if len(kept) >= 2 or len(columns) > 2 else list(columns)


def _unnamed_angles(table: NumberTable, columns: Sequence[Column], cam: ImportedCam) -> list[Column]:
    unnamed = [own for own in columns if own.role in (None, "counter", "x")]
    found = [own for own in unnamed if _is_steady(table, own)] or unnamed[:1]
    if not found:
        raise DesignError(f'{table.source}: has no column of angles. Add one, headed "angle".')
    if found[0].role == "counter" and not cam.angles and len(table.block.body) not in (360, 361, 720, 721):
        raise DesignError(
            f"{table.source}: column {found[0].label} numbers the rows, and none holds angles. Add one, headed "
            '"angle"; or, if those numbers are degrees, give --angles cam or crank (cam.angles).'
        )
    return found


def _only_lobe(table: NumberTable, columns: Sequence[Column], cam: ImportedCam) -> Column:
    is_lift = cam.columns == "lift" or bool(cam.base_radius and not cam.columns and table.with_role("lift"))
    ranks = _BY_RANK[1::-1] + _BY_RANK[2:] if is_lift else _BY_RANK
    rivals = next(filter(None, ([own for own in columns if own.role in roles] for roles in ranks)), None)
    if not rivals:
        raise DesignError(f"{table.source}: has no column of radii or lifts. {ASK}")
    if all(own.role == "lobe" for own in rivals):  # what stands beside an exhaust is likely an intake
        rivals = [own for own in columns if own.role in ("lobe", None)]
    rivals = [own for own in rivals if not own.heading.unit or own.heading.unit.quantity == "length"] or rivals
    if len(own_lifts := [own for own in rivals if not own.heading.words & VALVES]) == 1 and len(rivals) == 2:
        rivals = own_lifts if own_lifts[0].role == "lift" else rivals
    rivals = [own for own in rivals if own == rivals[0] or not _is_converted(table, rivals[0], own)]
    rivals += lookalikes(table, rivals[0], [own for own in columns if own not in rivals])
    if len(rivals) > 1:
        _refuse_blocks(table, rivals)
        table.ask(sorted(rivals, key=lambda own: own.place), "the cam")
    return next((own for own in columns if is_sum_of(table, own, rivals[0])), rivals[0])


def _refuse_blocks(table: NumberTable, rivals: Sequence[Column]) -> None:
    """A book prints one long table in several pairs of columns, each going on where the last one ends."""
    pairs = [(before, own) for before, own in pairwise(table.columns) if own in rivals and before.role == "angle"]
    if len(pairs) < len(rivals) or len({(own.heading.text, own.over) for own in rivals}) > 1:
        return
    angles = [table.numbers(before) for before, _ in pairs]
    if all(len(a) > 1 and len(b) and 0 <= b[0] - a[-1] <= 1.5 * (a[-1] - a[-2]) for a, b in pairwise(angles)):
        raise DesignError(
            f"{table.source}: is one table, printed in {len(pairs)} blocks side by side. Put them one below another."
        )


def _is_converted(table: NumberTable, column: Column, other: Column) -> bool:
    """Whether the other holds the same lengths in another unit."""
    unit, others = column.heading.unit, other.heading.unit
    if not unit or not others or unit == others:
        return False
    a, b = table.numbers(column) * unit.size, table.numbers(other) * others.size
    return len(a) == len(b) and bool(np.abs(a - b).max() <= 0.01 * np.ptp(a))


def _angle_for(table: NumberTable, lobe: Column, angles: Sequence[Column], cam: ImportedCam) -> Column:
    """Of the angles that stand together before the lobe, the one that is in the cam's degrees, or as the user says."""
    angles = [own for own in angles if _is_steady(table, own)] or angles
    before = [own for own in angles if own.place < lobe.place]
    together = [own for n, own in enumerate(before) if before[-1].place - own.place == len(before) - 1 - n] or angles

    def is_other(column: Column) -> tuple[bool, bool]:
        is_crank = bool(column.heading.words & (CRANKS | MAIN_SHAFTS))
        return is_crank != (cam.angles == "crank"), (column.heading.unit == RADIANS) != (cam.angles == "radians")

    return min(together, key=is_other)
