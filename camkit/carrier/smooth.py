"""A centre line whose moves follow a motion law, in place of two arcs."""

import cmath
import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Segment
from camcore.motion import Motion
from camkit.cams import laws
from camkit.cams.envelope import as_motion, contact, flank
from camkit.cams.followers import Roller
from camkit.cams.laws import Piece, Pieces
from camkit.carrier.program import Program

_GRAIN = math.radians(0.01)  # a window that camkit picks is rounded up to it


@cache
def _unit_rows(law: str) -> list[Floats]:
    unit = Pieces(laws.unit_rise(law))
    return unit.at(np.arange(len(unit.waves))[:, None], np.diff(unit.breaks)[:, None] * np.linspace(0, 1, 129))


def _travels(roller: Roller, radii: Floats) -> Floats:
    return roller.guide.travel(roller.guide.on_circle(radii))


def least_window(program: Program, roller: Roller, radii: Floats, sense: int) -> float:
    """The least angle in which every move leaves both walls their least radius."""
    levels = _travels(roller, radii)
    pairs = np.unique(np.column_stack([levels, np.roll(levels, -1)])[program.moving].round(9), axis=0)
    if not len(pairs) or not np.isfinite(pairs).all():
        return math.inf if len(pairs) else 0.0
    start, rise = pairs[:, 0, None, None], np.diff(pairs)[:, :, None]
    s, v, a, j = _unit_rows(program.law or "")

    def excess(window: float) -> float:
        """The logarithm of the sharpest curvature over that allowed."""
        motion = start + rise * s, rise * v / window, rise * a / window**2, j
        return math.log(
            np.abs(contact(roller, sense, motion).curvature).max() * (program.half_width + program.min_radius)
        )

    # The curvature goes nearly as a power of the window, so secants on the logarithms close in fast.
    last, (x, y) = (math.log(math.tau), excess(math.tau)), (math.log(0.15), excess(0.15))
    if last[1] > 0:
        return math.inf
    slope = -2.0
    for _ in range(30):
        last, x = (x, y), min(x - y / slope, math.log(math.tau))
        if abs(y := excess(math.exp(x))) < 1e-9 or x == last[0]:
            break
        slope = min((y - last[1]) / (x - last[0]), -0.3)
    return math.exp(x)


def chosen_window(least: float) -> float:
    return math.ceil(least * 1.0002 / _GRAIN) * _GRAIN if math.isfinite(least) else least


def smooth_track(
    program: Program, roller: Roller, radii: Floats, sense: int, window: float
) -> tuple[Contour, Motion, Callable[[int], int]]:
    """The centre line, the motion, and the step of each of its pieces."""
    levels, pitch, unit = _travels(roller, radii).round(12).tolist(), program.pitch, laws.unit_rise(program.law or "")
    moving, count = program.moving.tolist(), len(radii)

    @cache
    def move(start: float, end: float) -> tuple[list[Piece], Segment]:
        pieces = laws.move(unit, window, start, end)
        return pieces, flank(Pieces(pieces), 0, len(pieces), roller, sense)

    pieces: list[Piece] = [Piece(moving[0] * pitch, (levels[0],))] * bool(moving[0])
    steps, chain = [1] * len(pieces), []
    for step, following in zip(moving, [*moving[1:], moving[0] + count], strict=True):
        end = levels[(step + 1) % count]
        own, curve = move(levels[step], end)
        rest, in_turn = (following - step) * pitch - window, (min(following, count) - step) * pitch - window
        pieces += [*own, *[Piece(in_turn, (end,))] * (in_turn > 1e-9)]
        steps += [step + 1] * (len(pieces) - len(steps))
        chain.append(curve.placed(cmath.rect(1, -sense * step * pitch)))
        if rest > 1e-9:
            point: Any = roller.guide.place(np.array(end))[0] * cmath.rect(
                1, -sense * (step * pitch + window + rest * (sense > 0))
            )
            chain.append(Arc(0j, float(abs(point)), cmath.phase(point), rest))
    return Contour(tuple(chain[::-sense])), as_motion(Pieces(pieces), roller, sense), steps.__getitem__
