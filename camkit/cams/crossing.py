"""A follower crossing the clearance between two walls.

Where the push that it needs changes sign, it lets go of one wall and flies on. With y its lead over the cam's motion,
m·y″ = −push, until a wall catches it. It then stays there, with no rebound, until the push draws it away again.
"""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.roots import root
from camcore.steps import parabola
from camkit.cams.duty import NO_FORCE, Duty

_PIECES = 4000  # about so many to a cycle, and at least two to a step; in each the push is a straight line
_EXACT = 1e-10  # rad


class Crossing(NamedTuple):
    """Its angles are the cycle's."""

    lets_go: float
    strikes: float
    speed: float  # along the normal, mm a radian


class _Pieces(NamedTuple):
    starts: Floats
    widths: Floats
    pulls: Floats  # y″ at their starts
    growths: Floats  # y‴
    kicks: Floats  # the steps in y′ at their starts
    levers: Floats


def crossings(duty: Duty, clearance: float) -> list[Crossing] | None:
    """None if the follower has no mass. One that falls back on the wall that it left counts too."""
    masses = np.broadcast_to(duty.impedances[2, 2], duty.steps.widths.shape)
    if not masses.max() > 0:
        return None
    pieces = _pieces(duty, np.maximum(masses, 1e-6 * masses.max()))
    # −1 is the inner wall, on which a pull that is negative holds it. A whole turn starts as the one before ends.
    drawn = pieces.pulls + pieces.growths * pieces.widths / 2
    wall = math.copysign(1, next(filter(None, drawn[::-1] if duty.periodic else drawn), -1))
    leaving = {side: np.flatnonzero((side * pieces.kicks < 0) | (side * drawn < 0)) for side in (-1.0, 1.0)}
    rows = np.column_stack(pieces)
    found: list[Crossing] = []
    lead = speed = left = 0.0
    is_flying = False
    for turn in (-math.tau, 0.0) if duty.periodic else (0.0,):
        row = 0
        while row < len(rows):
            if not is_flying:
                if not len(ahead := leaving[wall][leaving[wall].searchsorted(row) :]):
                    break
                row = int(ahead[0])
            start, width, pull, growth, kick, lever = rows[row].tolist()
            row += 1
            if not is_flying:
                lead, speed, left, is_flying = 0.0, 0.0, start + turn, True
                kick = kick if wall * kick < 0 else 0.0
            speed, room = speed + kick, clearance / lever
            after = lead + width * (speed + width * (pull / 2 + width * growth / 6))
            if 0 <= -wall * after < room:
                lead, speed = after, speed + width * (pull + width * growth / 2)
                continue
            is_across = -wall * after >= room
            x = _when(lead + wall * room * is_across, speed, pull, growth, width)
            if not turn:
                found.append(Crossing(left, start + x, abs(speed + x * (pull + x * growth / 2)) * lever))
            wall, is_flying = -wall if is_across else wall, False
    return found


def _when(lead: float, speed: float, pull: float, growth: float, width: float) -> float:
    """How far into a piece that lead over a wall comes to nothing."""

    def left(x: float) -> float:
        return lead + x * (speed + x * (pull / 2 + x * growth / 6))

    return root(left, 0.0, width, _EXACT) if lead * left(width) < 0 else 0.0


def _pieces(duty: Duty, masses: np.ndarray) -> _Pieces:
    steps, run = duty.steps, duty.run
    t = np.linspace(0, 1, 1 + max(2, _PIECES // len(steps.widths)))

    def across(values: np.ndarray) -> np.ndarray:
        start, slope, bend = (own[:, None] for own in parabola(values))
        return start + t * (slope + t * bend)

    pushes = across(duty.pushes.sum(axis=0))
    pulls = np.where(np.abs(pushes) > NO_FORCE, -pushes / masses[:, None], 0.0)
    levers = across(np.abs(run.follower.contact(run.sense, duty.states).lever))[:, :-1]
    starts = steps.edges[:-1, None] + steps.widths[:, None] * t[:-1]
    widths, kicks = np.broadcast_to(steps.widths[:, None] * t[1], starts.shape), np.zeros(starts.shape)
    kicks[:, 0] = -duty.impacts
    whole = _Pieces(*(own.ravel() for own in (starts, widths, pulls[:, :-1], np.diff(pulls) / widths, kicks, levers)))
    # A piece that holds a change of sign is split there.
    x = np.divide(-whole.pulls, whole.growths, out=np.zeros(starts.size), where=whole.growths != 0)
    is_split = (x > 1e-9) & (x < whole.widths - 1e-9)
    pieces, x = _Pieces(*(own.repeat(1 + is_split) for own in whole)), x[is_split]
    rests = np.flatnonzero(is_split) + np.arange(1, len(x) + 1)
    pieces.widths[rests - 1] = x
    pieces.starts[rests] += x
    pieces.widths[rests] -= x
    pieces.pulls[rests] = pieces.kicks[rests] = 0.0
    return pieces
