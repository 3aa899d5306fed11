"""Tells the lines of an outline that are meant from the chords that stand for a curve."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points
from camcore.geometry.segments import Circular, Line

_SHARP = math.radians(25)  # a corner, if the chords beside it turn much less
_VERY_SHARP = math.radians(44)  # a corner in any case
_LONG = 4.0  # times the chords beside it


class Chords(NamedTuple):
    """Lines one after another, with no sharp corner among them."""

    points: Points  # the last is the first again if they close
    is_closed: bool = False

    @property
    def distinct(self) -> Points:
        return self.points[:-1] if self.is_closed else self.points

    @property
    def usual_turn(self) -> float:
        chords = np.diff(self.points)
        return float(np.median(np.abs(np.angle(chords[1:] / chords[:-1]))))

    @property
    def sagitta(self) -> float:
        """How far a curve through the points lies from the chords, at most."""
        chords = np.diff(self.points)
        shorter = np.minimum(np.abs(chords[1:]), np.abs(chords[:-1]))
        return float((shorter * np.abs(np.angle(chords[1:] / chords[:-1]))).max() / 8)

    @property
    def lines(self) -> list[Circular]:
        return [Line(*ends) for ends in zip(self.points[:-1].tolist(), self.points[1:].tolist(), strict=True)]


def split_drawn(
    segments: Sequence[Circular], is_sampled: Sequence[bool], at_sides: bool = True
) -> list[Circular | Chords]:
    """A closed chain as its arcs, its straight sides, and its runs of chords. Sides may be left within the runs."""
    chords = np.array([own.end - own.start if isinstance(own, Line) else np.nan for own in segments], complex)
    with np.errstate(invalid="ignore"):
        turns = np.angle(chords / np.roll(chords, 1))  # at the start of each
        beside = np.fmax(np.abs(np.roll(turns, 1)), np.abs(np.roll(turns, -1)))
        is_corner = (np.abs(turns) > _VERY_SHARP) | ((np.abs(turns) > _SHARP) & ~(np.abs(turns) < 3 * beside))
        # A flat on a round cam turns just as a chord of it would, but nobody draws one chord so long.
        lengths = np.abs(chords)
        is_flat = lengths > _LONG * np.maximum(np.roll(lengths, 1), np.roll(lengths, -1))
        is_drawn = ~np.array(is_sampled)
        is_alone = ~np.roll(is_drawn, 1) & ~np.roll(is_drawn, -1)
        is_side = is_drawn & (is_flat | is_alone | _straight_sides(chords, turns, 0.0))
        is_meant = np.isnan(chords) | (is_side & at_sides)
    return _runs(segments, is_meant, is_corner)


def is_ragged(points: Points) -> bool:
    """Whether a ring of many chords turns sharply to and fro by little, as one that is traced from a picture does."""
    chords = np.roll(points, -1) - points
    turns, lengths = np.angle(chords * np.roll(chords, 1).conj()), np.abs(chords)
    is_sharp = np.abs(turns) > _SHARP / 2
    if len(points) < 100 or not is_sharp.any():
        return False
    zigzags = is_sharp & np.roll(is_sharp, -1) & (turns * np.roll(turns, -1) < 0)
    heights = np.minimum(lengths, np.roll(lengths, 1))[is_sharp] * np.abs(np.sin(turns[is_sharp] / 2))
    return bool(zigzags.mean() > 0.1 and np.median(heights) < 0.008 * np.abs(points).max())


def split_measured(points: Points, noise: float) -> list[Circular | Chords]:
    """A ring of points, in which a straight side shows only as a long way from one to the next."""
    chords = np.roll(points, -1) - points
    is_side = _straight_sides(chords, np.angle(chords / np.roll(chords, 1)), noise)
    # A few are steps and flats. Many are a table that is coarse throughout.
    if not is_side.any() or is_side.sum() > len(points) / 12:
        return [Chords(np.append(points, points[0]), is_closed=True)]
    return _runs(Chords(np.append(points, points[0])).lines, is_side, np.zeros(len(points), bool))


def _straight_sides(chords: Points, turns: Floats, noise: float) -> np.ndarray:
    """A long chord of a curve turns from its neighbours as their own bend leads one to expect. A side does not."""
    lengths = np.abs(chords)
    before, after = np.roll(lengths, 1), np.roll(lengths, -1)
    bends = 2 * turns / (before + lengths)  # the curvature at the start of each

    def is_unexpected(own: Floats, beyond: Floats, short: Floats) -> np.ndarray:
        doubt = 20 * noise / short**2
        return (lengths > _LONG * short) & ~(np.abs(own - beyond) < 0.6 * np.fmax(np.abs(own), np.abs(beyond)) + doubt)

    at_start = is_unexpected(bends, np.roll(bends, 1), before)
    at_end = is_unexpected(np.roll(bends, -1), np.roll(bends, -2), after)
    # At an arc or a sharp corner there is no bend to go by. Two equal chords may be all that a short arc has.
    is_free = ~(np.abs(turns) < _SHARP)
    is_pair = at_start & np.roll(at_end, -1) & (np.abs(after - lengths) > 0.01 * lengths)
    return (at_start & (at_end | np.roll(is_free, -1))) | (at_end & is_free) | is_pair | np.roll(is_pair, 1)


def _runs(segments: Sequence[Circular], is_meant: np.ndarray, is_corner: np.ndarray) -> list[Circular | Chords]:
    starts_anew = is_corner | is_meant | np.roll(is_meant, 1)
    first = int(starts_anew.argmax())
    rows, numbers = np.roll(np.arange(len(segments)), -first).tolist(), np.cumsum(np.roll(starts_anew, -first))
    parts: list[Circular | Chords] = []
    for _, run in groupby(zip(numbers.tolist(), rows, strict=True), key=lambda pair: pair[0]):
        own = [segments[row] for _, row in run]
        points = np.array([*(segment.start for segment in own), own[-1].end])
        parts.append(Chords(points, not starts_anew.any()) if own[1:] else own[0])
    return parts
