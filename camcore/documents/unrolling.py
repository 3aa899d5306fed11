"""A drum's rim laid flat, as it is seen from outside with Z upward. x runs from the +Y side, once round, ccw."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from camcore.arrays import Floats, cross
from camcore.drum import LOWER, UPPER, DrumTrack, Stretch
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Curve, Line, Local, Segment
from camcore.part import Groove, Part, Plate

_STEP = 1e-5  # of t, for a difference
_SHORTEST = 1e-5  # mm


@dataclass(frozen=True)
class _Edge:
    """A stretch of a wall's edge. Its curvature only guides the arcs that are fitted to it, so a difference will do."""

    track: DrumTrack
    side: int
    radius: float
    first: float
    last: float

    def _traced(self, t: Floats) -> tuple[Any, Any]:
        span = self.last - self.first
        wall = self.track.wall(self.side, self.radius, self.first + span * t, np.where(t < 0.5, 1, -1) * np.sign(span))
        return self.radius * (wall.polar - math.pi / 2) + 1j * wall.z, span * (
            self.radius * wall.turning + 1j * wall.rising
        )

    def __call__(self, t: Floats) -> Local:
        step = np.where(t < 0.5, _STEP, -_STEP)
        (points, _), (rates, beside) = self._traced(np.stack([t, t + step]))
        curvature = cross(rates, (beside - rates) / step) / np.abs(rates) ** 3
        return Local(points, rates, np.sign(rates), curvature, 0 * curvature)


def unrolled(track: DrumTrack, side: int, radius: float) -> list[Segment]:
    """A wall at that radius, or the path of the roller's axis, from x = 0 to the circumference."""
    start = float(track.angle_at(side, radius, np.array(math.pi / 2)))
    low, high = sorted((start, start - track.sense * math.tau))
    turns = math.floor((low - track.stretches[0].first) / math.tau)
    within = [
        Stretch(max(first + math.tau * turn, low), min(last + math.tau * turn, high), is_level)
        for turn in (turns, turns + 1)
        for first, last, is_level in track.stretches
    ]
    segments: list[Segment] = []
    for first, last, is_level in within[:: -track.sense]:
        if (last - first) * radius > _SHORTEST:
            curve = Curve(_Edge(track, side, radius, *(first, last)[:: -track.sense]))
            segments.append(Line(curve.start, curve.end) if is_level else curve)
    return segments


def between(lower: list[Segment], upper: list[Segment]) -> Contour:
    """Of two chains that run the same way."""
    back = [segment.reversed() for segment in upper[::-1]]
    return Contour((*lower, Line(lower[-1].end, back[0].start), *back, Line(back[-1].end, lower[0].start)))


def level(track: DrumTrack, z: float) -> list[Segment]:
    return [Line(1j * z, math.tau * track.rim + 1j * z)]


def opening(track: DrumTrack) -> Contour:
    """Of a groove, in the rim."""
    return between(unrolled(track, LOWER, track.rim), unrolled(track, UPPER, track.rim))


def flattened(drum: Part) -> Part:
    """Its rim as a flat part, for a drawing."""
    first = drum.tracks[0]
    top = level(first, drum.blocks[0].top) if first.top is None else unrolled(first, LOWER, first.rim)
    grooves = [Groove(opening(track), 0.0, 1.0, name=track.name) for track in drum.tracks if track.top is None]
    plate = Plate(between(level(first, 0.0), top), 0.0, 1.0)
    return Part(drum.name, drum.material, (plate,), tuple(grooves), drum.units)
