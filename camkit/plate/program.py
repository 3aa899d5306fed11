"""From [[motion]] tables to the pieces of a law."""

import math
from collections.abc import Sequence
from importlib import import_module
from itertools import accumulate
from typing import NamedTuple

from camkit.cams import laws
from camkit.cams.laws import Piece, Pieces
from camkit.plate.design import MotionSegment

_ORDERS = ("velocity", "acceleration", "jerk")
_FREE = ("polynomial", "spline")  # these take from their neighbours what they are not given


class Program(NamedTuple):
    segments: list[list[Piece]]
    levels: list[float]  # at the start of each, and at the end

    @property
    def law(self) -> Pieces:
        return Pieces([piece for segment in self.segments for piece in segment])

    @property
    def ends(self) -> list[int]:
        """The number of pieces up to the end of each segment."""
        return list(accumulate(map(len, self.segments)))

    def returning(self, stroke: float) -> "Program":
        """The motion of a follower on the other side, which comes in as this one goes out."""
        turned = [[Piece(p.width, (stroke,), rate=p.rate).plus(p, -1) for p in segment] for segment in self.segments]
        return Program(turned, [stroke - level for level in self.levels])


def given(table: MotionSegment, end: str, order: int) -> float | None:
    """A derivative by radians, if the table gives it."""
    value = getattr(table, f"{end}_{_ORDERS[order - 1]}")
    return None if value is None else value * math.degrees(1) ** order


def read_program(tables: Sequence[MotionSegment]) -> Program:
    levels = list(
        accumulate((table.to for table in tables), lambda level, to: level if to is None else to, initial=0.0)
    )
    heights = [level or 0.0 for level in levels]
    fixed = {n: _fixed(table, heights[n], heights[n + 1]) for n, table in enumerate(tables) if table.law not in _FREE}

    def conditions(place: int, end: str) -> list[float]:
        other, its_end = ((place - 1) % len(tables), "end") if end == "start" else ((place + 1) % len(tables), "start")
        if other in fixed:
            piece = fixed[other][-1 if its_end == "end" else 0]
            beside = piece.at(piece.width * (its_end == "end"))[1:3].tolist()
        else:
            beside = [given(tables[other], its_end, order) or 0.0 for order in (1, 2)]
        own = [given(tables[place], end, order) for order in (1, 2, 3)]
        filled = [default if value is None else value for value, default in zip(own, beside, strict=False)]
        return [heights[place + (end == "end")], *filled, *([] if own[2] is None else [own[2]])]

    segments = [
        fixed.get(n) or _free(table, conditions(n, "start"), conditions(n, "end")) for n, table in enumerate(tables)
    ]
    return Program(segments, heights)


def _fixed(table: MotionSegment, start: float, end: float) -> list[Piece]:
    angle, speeds = math.radians(table.angle), (given(table, "start", 1) or 0.0, given(table, "end", 1) or 0.0)
    if table.law in ("dwell", "constant-velocity"):
        return laws.steady(angle, start, end, math.radians(table.blend or 0), speeds)
    return laws.move(laws.unit_rise(table.law), angle, start, end, speeds)


def _free(table: MotionSegment, start: list[float], end: list[float]) -> list[Piece]:
    angle = math.radians(table.angle)
    if not table.points:
        return laws.polynomial(angle, start, end)
    x, y = zip((0, start[0]), *((math.radians(at), s) for at, s in table.points), (angle, end[0]), strict=True)
    ends = tuple([(1, own[1]), (2, own[2])] for own in (start, end))
    return laws.from_spline(import_module("scipy.interpolate").make_interp_spline(x, y, 5, bc_type=ends))
