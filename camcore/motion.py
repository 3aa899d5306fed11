"""A periodic motion as analytic pieces. Jumps are differences of one-sided limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.peaks import Peak, find_peaks, grid, tabulated
from camcore.steps import divided

SAME_ANGLE = 1e-9  # rad
NUDGE = 1e-7  # rad; it only picks the piece on one side of a break, whose formula is then taken at the exact angle
_STEPS_IN_A_WAVE = 32  # of acceleration; down to a quarter of that in a motion of thousands of pieces
_ROUNDING = 1e-7  # a step this small beside the peak is arithmetic, not a jump


class State(NamedTuple):
    """Position in mm, its three derivatives by angle, and the signed pressure angle."""

    s: Floats
    v: Floats
    a: Floats
    j: Floats
    pressure: Floats


class Jump(NamedTuple):
    angle: float
    before: float
    after: float
    piece: int  # the one that starts here


class Extremes(NamedTuple):
    """Signed highest and lowest positions; the others are absolute values."""

    highest: Peak
    lowest: Peak
    velocity: Peak
    acceleration: Peak
    jerk: Peak
    pressure: Peak


class Samples(NamedTuple):
    """A turn from 0 to 2π. At a jump two rows share an angle: before, then after."""

    angle: Floats
    state: State


@dataclass(frozen=True, eq=False)
class Motion:
    """Piece n runs from `breaks[n]` to `breaks[n + 1]`.

    The first break is in [0, 2π) and the last is one turn later. `evaluate(pieces, angles)` takes arrays that
    broadcast, and uses each piece's own formula even at its ends: that gives the one-sided limits.
    """

    breaks: Floats
    evaluate: Callable[[Indices, Floats], State]
    # Steps in velocity and in acceleration that the rounding of its source may cause, and that are no jumps.
    rounding: tuple[float, float] = (0.0, 0.0)

    def locate(self, angles: Floats) -> tuple[Indices, Floats]:
        """The piece that holds each angle (the later one at a break), and the angle within its range."""
        first = self.breaks[0]
        wrapped = (np.asarray(angles, float) - first + SAME_ANGLE) % math.tau + first - SAME_ANGLE
        pieces = np.searchsorted(self.breaks, wrapped + SAME_ANGLE, side="right") - 1
        return np.minimum(np.maximum(pieces, 0), len(self.breaks) - 2), wrapped

    def beside(self, angles: Floats, side: Any) -> tuple[Indices, Floats]:
        """As `locate`, but at a break `side` picks the piece: −1 the one before, and 1 the one after."""
        pieces, wrapped = self.locate(angles + side * NUDGE)
        return pieces, wrapped - side * NUDGE

    def at(self, angles: Floats) -> State:
        return self.evaluate(*self.locate(angles))

    def delayed(self, angle: float) -> "tuple[Motion, Indices]":
        """The same motion that much later in the turn; and for each of its pieces, the piece of this one that it is."""
        breaks, order = order_breaks(self.breaks[:-1] + angle)
        return Motion(breaks, partial(_reordered, self, order, self.breaks[order] - breaks[:-1]), self.rounding), order

    @cached_property
    def survey(self) -> State:
        """A row of states for each piece, from its start to its end."""
        return State(*tabulated(self.evaluate, *grid(self.breaks)))

    @cached_property
    def extremes(self) -> Extremes:
        def sizes(state: State) -> list[Floats]:
            return [state.s, -state.s, *map(np.abs, state[1:])]

        highest, lowest, *others = find_peaks(
            self.breaks, lambda pieces, angles: sizes(self.evaluate(pieces, angles)), sizes(self.survey)
        )
        return Extremes(highest, lowest._replace(value=-lowest.value), *others)

    @cached_property
    def fine_breaks(self) -> Floats:
        """The breaks, and between them enough angles for parabolas to follow the acceleration."""
        share = np.ptp(self.survey.a, axis=1) / (2 * np.abs(self.survey.a).max() or 1)
        count = _STEPS_IN_A_WAVE * min(max(500 / len(share), 0.25), 1)
        return divided(self.breaks, count * np.cbrt(share))  # a parabola's error goes with its width cubed

    @property
    def stroke(self) -> float:
        return self.extremes.highest.value - self.extremes.lowest.value

    @cached_property
    def trends(self) -> Indices:
        """For each piece: 1 if it ends higher than it starts, -1 if lower or level, 0 if it never moves."""
        s = self.survey.s
        return np.where(np.abs(self.survey.v).max(axis=1) < 1e-7, 0, np.where(s[:, -1] > s[:, 0], 1, -1))

    def jumps(self, order: int) -> list[Jump]:
        """Steps in the velocity (order 1) or the acceleration (2), sorted by angle."""
        return self._jumps[order - 1]

    @cached_property
    def _jumps(self) -> tuple[list[Jump], list[Jump]]:
        return self._steps(1), self._steps(2)

    def _steps(self, order: int) -> list[Jump]:
        values = self.survey[order]
        after, ends = values[:, 0].tolist(), values[:, -1].tolist()
        noise = _ROUNDING * max(self.extremes[order + 1].value, 1.0)
        return [
            Jump(angle, _clean(ends[piece - 1], noise), _clean(after[piece], noise), piece)
            for piece, angle in enumerate(self.breaks[:-1].tolist())
            if abs(after[piece] - ends[piece - 1]) > max(noise, self.rounding[order - 1])
        ]

    def samples(self, step: float = math.radians(0.5), least: int = 16) -> Samples:
        """Rows at multiples of `step`, halved until each moving piece has `least` of them, and at breaks."""
        count = len(self.breaks) - 1
        jumping = {jump.piece for order in (1, 2) for jump in self.jumps(order)}
        spans = [(piece, self.breaks[piece], min(self.breaks[piece + 1], math.tau), 0.0) for piece in range(count)]
        if self.breaks[0] > 0:
            spans.insert(0, (count - 1, 0.0, self.breaks[0], math.tau))
        pieces, angles, shifts = [], [], []
        if self.breaks[0] == 0 and 0 in jumping:
            pieces, angles, shifts = [count - 1], [0.0], [math.tau]
        for piece, start, end, shift in spans:
            width = self.breaks[piece + 1] - self.breaks[piece]
            halvings = max(0, math.ceil(math.log2(least * step / width))) if self.trends[piece] else 0
            fine = step / 2 ** min(halvings, 16)
            inner = range(math.floor(start / fine + 1e-4) + 1, math.ceil(end / fine - 1e-4))
            row = [start, *(n * fine for n in inner)]
            if end == math.tau or (piece + 1) % count in jumping:
                row.append(end)
            angles += row
            pieces += [piece] * len(row)
            shifts += [shift] * len(row)
        return Samples(np.array(angles), self.evaluate(np.array(pieces), np.add(angles, shifts)))


def _reordered(motion: Motion, order: Indices, shifts: Floats, pieces: Indices, angles: Floats) -> State:
    return motion.evaluate(order[pieces], angles + shifts[pieces])


def jump_sizes(values: Floats) -> list[float]:
    """Of a velocity or an acceleration, given as a row for each piece from its start to its end."""
    sizes = np.abs(values[:, 0] - np.roll(values[:, -1], 1))
    return sizes[sizes > _ROUNDING * max(np.abs(values).max(), 1.0)].tolist()


def _clean(value: float, noise: float) -> float:
    return 0.0 if abs(value) < noise * 1e-3 else value


def inward(breaks: Floats, piece: Indices, angles: Floats) -> Any:
    """The side of each angle on which its piece lies."""
    return np.where(2 * angles < breaks[piece] + breaks[piece + 1], 1, -1)


def order_breaks(starts: Floats) -> tuple[Floats, Indices]:
    """Breaks for pieces that start at any angles, and the piece that each of them starts."""
    wrapped = (starts + SAME_ANGLE) % math.tau - SAME_ANGLE
    wrapped[wrapped < SAME_ANGLE] = 0.0
    order = np.argsort(wrapped, kind="stable")
    return np.append(wrapped[order], wrapped[order[0]] + math.tau), order
