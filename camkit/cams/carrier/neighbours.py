"""How near two tracks come, from only those of their moves that can be the nearest."""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.geometry.contour import points_of_arcs
from camcore.geometry.nearness import TOLERANCE
from camcore.geometry.polylines import closest_chords
from camcore.geometry.together import polylines
from camkit.cams.carrier import law_moves
from camkit.cams.carrier.arc_moves import splice
from camkit.cams.carrier.program import Program
from camkit.cams.followers.roller import Roller


class Seated(NamedTuple):
    program: Program
    roller: Roller
    radii: Floats
    window: float = 0.0  # of each move of a law


class _Sectors(NamedTuple):
    """Of each move with the dwell after it: the polar angle of its start, rising as the roller goes; and its radii."""

    starts: Floats
    lows: Floats
    highs: Floats

    @classmethod
    def of(cls, track: Seated, sense: int) -> "_Sectors":
        steps = track.program.moving
        before, after = track.radii[steps], np.roll(track.radii, -1)[steps]
        starts = track.program.starts(steps) - sense * np.unwrap(np.angle(track.roller.guide.on_circle(before)))
        return cls(starts, np.minimum(before, after), np.maximum(before, after))

    def beside(self, other: "_Sectors", angle: float) -> tuple[Floats, Floats]:
        """The least and the greatest radius of the other, within an angle of each of these."""
        turns = np.arange(-5, 6)
        starts = (other.starts + math.tau * turns[:, None]).ravel()
        ends = np.append(self.starts[1:], self.starts[0] + math.tau)
        firsts = np.searchsorted(starts, self.starts - angle) - 1
        spans = np.column_stack([firsts, np.searchsorted(starts, ends + angle)]).ravel()
        lows, highs = np.tile(other.lows, len(turns)), np.tile(other.highs, len(turns))
        return np.minimum.reduceat(lows, spans)[::2], np.maximum.reduceat(highs, spans)[::2]


def nearest_within(inner: Seated, outer: Seated, sense: int, reach: float) -> tuple[float, complex] | None:
    """As `nearness.nearest` gives it for their pitch curves, if they come within `reach`; else some longer distance.

    None if one is a plain circle, or if they are too small or too entangled for any move to be left out.
    """
    least = min(inner.radii.min(), outer.radii.min())
    if not (len(inner.program.moving) and len(outer.program.moving) and reach < least):
        return None
    inside, outside, angle = _Sectors.of(inner, sense), _Sectors.of(outer, sense), math.asin(reach / least)
    lows, highs = inside.beside(outside, angle)
    at_most = float((highs - inside.highs).min())  # a ray from the axis finds them no farther apart than this
    if at_most < 0:
        crosses = (lows > inside.highs).any()
        return (0.0, complex(inner.roller.guide.on_circle(inner.radii[0]))) if crosses else None
    at_most += 4 * TOLERANCE
    mine = np.flatnonzero(lows - inside.highs <= at_most)
    theirs = np.flatnonzero(outside.lows - outside.beside(inside, angle)[1] <= at_most)
    return closest_chords(*_chords(inner, sense, mine), *_chords(outer, sense, theirs))


def _chords(track: Seated, sense: int, moves: Indices) -> tuple[Points, Points]:
    program, roller, radii, window = track
    if program.law:
        chain = law_moves.stretches(program, program.law, roller, radii, sense, window, moves.tolist())
        lines = polylines(chain, TOLERANCE)
        return np.concatenate([line[:-1] for line in lines]), np.concatenate([line[1:] for line in lines])
    arcs = [own.arc for own in splice(program, roller, radii, sense, moves.tolist())]
    counts = np.array([arc.chords(TOLERANCE) for arc in arcs])
    starts = points_of_arcs(arcs, counts)
    ends = np.roll(starts, -1)
    ends[np.cumsum(counts) - 1] = [arc.end for arc in arcs]
    return starts, ends
