"""A pitch curve whose moves follow a motion law, in place of two arcs."""

import cmath
import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import pairwise

import numpy as np

from camcore.arrays import Floats
from camcore.geometry.contour import Contour
from camcore.geometry.families import Member
from camcore.geometry.segments import Arc, Curve, Segment
from camcore.motion import Motion
from camcore.roots import root
from camkit.cams import laws
from camkit.cams.carrier.deciding import Moves, travels
from camkit.cams.carrier.flanks import Flanks
from camkit.cams.carrier.program import Program
from camkit.cams.envelope import as_motion
from camkit.cams.followers.roller import Roller
from camkit.cams.pieces import Piece, Pieces

_GRAIN = math.radians(0.01)  # a window that camkit picks is rounded up to it
_SPARE = 1.0002  # times the least window, for a peak between the samples


def least_window(program: Program, law: str, roller: Roller, radii: Floats, sense: int) -> float:
    """The least angle in which every move leaves both walls their least radius; infinite if a turn is too short."""
    if not len(program.moving):
        return 0.0
    moves = Moves.of(program, law, roller, radii, sense)
    if not np.isfinite(moves.rises).all():
        return math.inf

    def of_all(window: float) -> float:
        return _excess(program, moves.deciding(moves.curvature, window)[1])

    sharpest = moves.sharpest_of_the_likely()
    window = _least_without(lambda own: _excess(program, sharpest(own)))
    if window < math.inf and len(moves.likely) < len(moves.steps) and of_all(window / _SPARE) > 0:
        return _least_without(of_all)
    return window


def spare_curvature(program: Program, law: str, roller: Roller, radii: Floats, sense: int, longest: float) -> float:
    """Zero or more just where `least_window` is no longer than that. It needs no search, and has no steps."""
    window, moves = longest_window(longest), Moves.of(program, law, roller, radii, sense)
    if not (window and np.isfinite(moves.rises).all()):
        return -math.tau
    return -_excess(program, moves.deciding(moves.curvature, min(window / _SPARE, math.tau))[1])


def longest_window(angle: float) -> float:
    """Of those that camkit may pick, and that fit in the angle."""
    grains = round(angle / _GRAIN)
    return (grains - (grains * _GRAIN > angle)) * _GRAIN


def _excess(program: Program, curvature: float) -> float:
    """The logarithm of a curvature over that allowed. It falls almost in a straight line with that of the window."""
    return math.log(curvature * (program.half_width + program.min_radius))


def _least_without(excess_in: Callable[[float], float]) -> float:
    excess = cache(lambda log_window: excess_in(math.exp(log_window)))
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
    return math.ceil(math.exp(root(excess, short, long, 1e-8)) * _SPARE / _GRAIN) * _GRAIN


def stepped_law(program: Program, law: str, levels: Sequence[float], window: float) -> tuple[Pieces, list[int]]:
    """Through those travels, with no phase; and the step of each of its pieces."""
    pitch, moving, count = program.pitch, program.moving.tolist(), len(levels)
    scaled, first = cache(partial(laws.scaled, laws.LAWS[law].rise, window)), moving[0] if moving else count
    pieces = [Piece(first * pitch, (levels[0],))] if first else []
    step_of = [1] * len(pieces)
    for step, following in pairwise([*moving, count]):
        end = levels[(step + 1) % count]
        pieces += scaled(levels[step], end)
        # The last dwell runs on through angle 0: its arc is whole, but its piece ends with the turn.
        if (dwell := (following - step) * pitch - window) > 1e-9:
            pieces.append(Piece(dwell, (end,)))
        step_of += [step + 1] * (len(pieces) - len(step_of))
    return Pieces(pieces), step_of


def track(
    program: Program, law: str, roller: Roller, radii: Floats, sense: int, window: float
) -> tuple[Contour, Motion, list[int]]:
    """The pitch curve, the motion, and the step of each of its pieces."""
    pieces, step_of = stepped_law(program, law, travels(roller, radii).round(12).tolist(), window)
    chain = stretches(program, law, roller, radii, sense, window, range(len(program.moving)))
    motion = as_motion(pieces, roller, sense)
    if program.phase:
        motion, order = motion.delayed(program.phase)
        step_of = [step_of[piece] for piece in order]
    return Contour(tuple(chain[::-sense])), motion, step_of


def stretches(
    program: Program, law: str, roller: Roller, radii: Floats, sense: int, window: float, moves: Sequence[int]
) -> list[Segment]:
    """The pitch curve of those moves, from 0, each with the dwell after it. Each segment runs ccw."""
    levels, pitch, steps = travels(roller, radii).round(12), program.pitch, program.moving[list(moves)]
    nexts = np.append(program.moving[1:], program.moving[0] + len(radii))[list(moves)]
    afters = np.roll(levels, -1)[steps]
    # Moves between the same levels share one curve, so that arcs and splines are fitted to it once.
    pairs, members = np.unique(np.column_stack([levels[steps], afters]), axis=0, return_inverse=True)
    flanks = Flanks(law, roller, sense, window, pairs[:, 0], pairs[:, 1] - pairs[:, 0])
    columns = steps, nexts, members.ravel(), roller.guide.place(afters)[0]
    chain: list[Segment] = []
    for step, following, member, end in zip(*(column.tolist() for column in columns), strict=True):
        chain.append(Curve(Member(flanks, member), cmath.rect(1, -sense * program.starts(step))))
        if (dwell := (following - step) * pitch - window) > 1e-9:
            start = end * cmath.rect(1, -sense * (program.starts(step) + window + (dwell if sense > 0 else 0)))
            chain.append(Arc(0j, abs(start), cmath.phase(start), dwell))
    return chain
