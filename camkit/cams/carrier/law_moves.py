"""A pitch curve whose moves follow a motion law, in place of two arcs."""

import cmath
import math
from functools import cache

import numpy as np

from camcore.arrays import Floats
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, Segment
from camcore.motion import Motion
from camcore.roots import root
from camkit.cams import laws
from camkit.cams.carrier.program import Program
from camkit.cams.envelope import as_motion, flank
from camkit.cams.followers.roller import Roller
from camkit.cams.pieces import Piece, Pieces

_GRAIN = math.radians(0.01)  # a window that camkit picks is rounded up to it


@cache
def _unit_rise(law: str) -> list[Floats]:
    """The travel and its derivatives, in a row of samples for each piece."""
    rise = Pieces(laws.LAWS[law].rise)
    return rise.at(np.arange(len(rise))[:, None], np.diff(rise.breaks)[:, None] * np.linspace(0, 1, 129))


def _travels(roller: Roller, radii: Floats) -> Floats:
    return roller.guide.travel(roller.guide.on_circle(radii))


def least_window(program: Program, law: str, roller: Roller, radii: Floats, sense: int) -> float:
    """The least angle in which every move leaves both walls their least radius; infinite if a turn is too short."""
    levels = _travels(roller, radii)
    pairs = np.unique(np.column_stack([levels, np.roll(levels, -1)])[program.moving].round(9), axis=0)
    if not len(pairs):
        return 0.0
    if not np.isfinite(pairs).all():
        return math.inf
    start, rise = pairs[:, 0, None, None], np.diff(pairs)[:, :, None]
    s, v, a, j = _unit_rise(law)

    @cache
    def excess(log_window: float) -> float:
        """The logarithm of the sharpest curvature over that allowed, which falls almost in a straight line."""
        window = math.exp(log_window)
        curvature = roller.contact(sense, (start + rise * s, rise * v / window, rise * a / window**2, j)).curvature
        return math.log(np.abs(curvature).max() * (program.half_width + program.min_radius))

    # The bracket starts round a usual window, and moves in steps of a factor e until it holds the root.
    short, long = math.log(0.1), math.log(0.1) + 1
    while excess(long) > 0:
        if long >= math.log(math.tau):
            return math.inf
        short, long = long, min(long + 1, math.log(math.tau))
    while excess(short) < 0:
        if short < math.log(_GRAIN):
            return _GRAIN
        short, long = short - 1, short
    return math.ceil(math.exp(root(excess, short, long, 1e-8)) * 1.0002 / _GRAIN) * _GRAIN


def track(
    program: Program, law: str, roller: Roller, radii: Floats, sense: int, window: float
) -> tuple[Contour, Motion, list[int]]:
    """The pitch curve, the motion, and the step of each of its pieces."""
    levels, pitch, rise = _travels(roller, radii).round(12).tolist(), program.pitch, laws.LAWS[law].rise
    moving, count = program.moving.tolist(), len(radii)

    @cache  # moves between the same levels share one curve, so that arcs and splines are fitted to it once
    def move(start: float, end: float) -> tuple[list[Piece], Segment]:
        pieces = laws.scaled(rise, window, start, end)
        return pieces, flank(Pieces(pieces), 0, len(pieces), roller, sense)

    pieces = [Piece(moving[0] * pitch, (levels[0],))] if moving[0] else []
    step_of, chain = [1] * len(pieces), []
    for step, following in zip(moving, [*moving[1:], moving[0] + count], strict=True):
        end = levels[(step + 1) % count]
        own, curve = move(levels[step], end)
        pieces += own
        chain.append(curve.placed(cmath.rect(1, -sense * step * pitch)))
        # The last dwell runs on through angle 0: its arc is whole, but its piece ends with the turn.
        dwell, within_turn = (following - step) * pitch - window, (min(following, count) - step) * pitch - window
        if within_turn > 1e-9:
            pieces.append(Piece(within_turn, (end,)))
        step_of += [step + 1] * (len(pieces) - len(step_of))
        if dwell > 1e-9:
            angle = step * pitch + window + (dwell if sense > 0 else 0)
            start = complex(roller.guide.place(np.array(end))[0]) * cmath.rect(1, -sense * angle)
            chain.append(Arc(0j, abs(start), cmath.phase(start), dwell))
    return Contour(tuple(chain[::-sense])), as_motion(Pieces(pieces), roller, sense), step_of
