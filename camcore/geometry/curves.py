"""Smooth curves with analytic derivatives. `segments.Segment` says what their methods mean."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, dot
from camcore.geometry.families import Member, Parallels, as_member
from camcore.geometry.local import Local, gauss_points
from camcore.geometry.polylines import foot_on_chord
from camcore.peaks import find_peaks

LENGTH_ACCURACY = 1e-6  # mm; that of `Curve.length`
SURVEY = np.linspace(0, 1, 257)  # the values of t at which each shape is first looked at
CLOSER = 193  # samples in each closer look for the point that is nearest another
PANELS = 32  # of the quadrature
_MOST_HALVINGS = 40
_MOST_PANELS = 100_000

# From t in [0, 1], an array of any shape, to the curve there. It must be hashable, because work on it is cached, and
# a curve pickles only if its shape does.
Shape: TypeAlias = Callable[[Floats], Local]


@dataclass(frozen=True)
class Curve:
    """A smooth curve: `shape` for t from 0 to 1, turned and scaled by `factor`, then shifted.

    Copies that are only placed elsewhere share their shape, so that work on it is done once.
    """

    shape: Shape
    factor: complex = 1
    shift: complex = 0j

    @cached_property
    def start(self) -> complex:
        return complex(_survey(self.shape).points[0] * self.factor + self.shift)

    @cached_property
    def end(self) -> complex:
        return complex(_survey(self.shape).points[-1] * self.factor + self.shift)

    @cached_property
    def length(self) -> float:
        return self.arc_length(LENGTH_ACCURACY)

    @property
    def signed_radius(self) -> None:
        return None

    def unscaled(self, length: float) -> float:
        """A length in the shape's own size. The scale is rounded, so that copies which are only turned share caches."""
        return length / float(f"{abs(self.factor):.12g}")

    def arc_length(self, accuracy: float) -> float:
        return _arc_length(self.shape, self.unscaled(accuracy)) * abs(self.factor)

    def local(self, t: Floats) -> Local:
        points, rates, tangents, curvature, slope = self.shape(t)
        factor, size = self.factor, abs(self.factor)
        return Local(
            points * factor + self.shift, rates * factor, tangents * (factor / size), curvature / size, slope / size**2
        )

    def trace(self, t: Floats) -> tuple[Points, Points]:
        own = self.shape(t)
        return own.points * self.factor + self.shift, own.rates * self.factor

    def point(self, t: float) -> complex:
        return complex(self.local(np.array([float(t)])).points[0])

    def tangent(self, t: float) -> complex:
        return complex(self.local(np.array([float(t)])).tangents[0])

    def chords(self, tolerance: float) -> int:
        return len(_polyline(self.shape, self.unscaled(tolerance))) - 1

    def sample(self, tolerance: float) -> Points:
        return _polyline(self.shape, self.unscaled(tolerance)) * self.factor + self.shift

    def distance(self, point: complex) -> float:
        t, gaps = SURVEY, np.abs(_survey(self.shape).points * self.factor + self.shift - point)
        for _ in range(2):  # each time between the two neighbours of the nearest sample
            nearest = int(gaps.argmin())
            t = np.linspace(t[max(nearest - 1, 0)], t[min(nearest + 1, len(t) - 1)], CLOSER)
            gaps = np.abs(self.trace(t)[0] - point)
        return float(gaps.min())

    def radius_range(self) -> tuple[float, float]:
        least, greatest = _distance_range(self.shape, -self.shift / self.factor)
        return least * abs(self.factor), greatest * abs(self.factor)

    def farthest(self, direction: complex) -> complex:
        """It falls short of the curve's true reach by at most 0.00001 mm."""
        points = self.sample(1e-5)
        return complex(points[dot(direction, points).argmax()])

    def angle_seen_from(self, point: complex) -> float:
        """For a point more than 0.0001 mm from the curve."""
        spokes: Points = _survey(self.shape).points * self.factor + self.shift - point
        if not is_clear_of(spokes):
            spokes = self.sample(1e-4) - point
        return float(np.angle(spokes[1:] * spokes[:-1].conj()).sum())

    def swept_area(self) -> float:
        return float(cross(*self.quadrature()).sum()) / 2

    def quadrature(self) -> tuple[Points, Points]:
        return gauss_points(self.trace, PANELS)

    def between(self, first: float, last: float) -> "Curve":
        return Curve(_Stretch(self.shape, first, last), self.factor, self.shift)

    def reversed(self) -> "Curve":
        return self.between(1, 0)

    def placed(self, factor: complex, shift: complex = 0j) -> "Curve":
        return Curve(self.shape, self.factor * factor, self.shift * factor + shift)

    def mirrored(self) -> "Curve":
        return Curve(_Mirrored(self.shape), self.factor.conjugate(), -self.shift.conjugate())

    def offset(self, distance: float) -> "Curve":
        own = as_member(self.shape)
        return Curve(Member(Parallels(own.family, self.unscaled(distance)), own.number), self.factor, self.shift)


@dataclass(frozen=True)
class _Stretch:
    """A shape from one t to another, which may be the smaller."""

    whole: Shape
    first: float
    last: float

    def __call__(self, t: Floats) -> Local:
        span = self.last - self.first
        way = math.copysign(1, span)
        points, rates, tangents, curvature, slope = self.whole(self.first + span * t)
        return Local(points, rates * span, tangents * way, curvature * way, slope)


@dataclass(frozen=True)
class _Mirrored:
    """A shape mirrored about the Y axis."""

    original: Shape

    def __call__(self, t: Floats) -> Local:
        points, rates, tangents, curvature, slope = self.original(t)
        return Local(-points.conj(), -rates.conj(), -tangents.conj(), -curvature, -slope)


class _Survey(NamedTuple):
    points: Points
    speeds: Floats  # length by t


@lru_cache(maxsize=4096)
def _survey(shape: Shape) -> _Survey:
    local = shape(SURVEY)
    return _Survey(local.points, np.abs(local.rates))


@lru_cache(maxsize=4096)
def _arc_length(shape: Shape, accuracy: float) -> float:
    """The integral of the speed by adaptive Simpson's rule, with five samples to a panel.

    A panel's error is taken as the whole difference between the rule on three of its samples and on all five, which
    holds even where the speed has a kink. Panels with more than their part of the error are halved.
    """
    rows = np.arange(0, len(SURVEY) - 1, 4)[:, None] + np.arange(5)
    t, speeds = SURVEY[rows], _survey(shape).speeds[rows]
    for _ in range(_MOST_HALVINGS):
        widths = t[:, -1] - t[:, 0]
        coarse = widths * (speeds @ np.array([1, 0, 4, 0, 1])) / 6
        fine = widths * (speeds @ np.array([1, 4, 2, 4, 1])) / 12
        errors = np.abs(fine - coarse)
        allowed = max(accuracy / 2, 1e-14 * fine.sum())
        if not errors.sum() > allowed or len(t) > _MOST_PANELS:
            break
        rough = errors > allowed / len(t)
        starts = np.concatenate([t[rough, 0], t[rough, 2]])
        ends = np.concatenate([t[rough, 2], t[rough, 4]])
        halves = np.linspace(starts, ends, 5, axis=1)
        t = np.concatenate([t[~rough], halves])
        speeds = np.concatenate([speeds[~rough], np.abs(shape(halves.ravel()).rates).reshape(halves.shape)])
    return float((fine + (fine - coarse) / 15).sum())


@lru_cache(maxsize=512)
def _polyline(shape: Shape, tolerance: float) -> Points:
    """Points at equal steps of t, enough of them for their chords to keep the tolerance.

    A sagitta falls with the square of the number of chords, so the survey's greatest gives a first count. That misses
    what happens at an end or a cusp, so the count is then raised until the chords themselves pass.
    """
    count = int(first_count(_survey(shape).points, tolerance))
    while True:
        local = shape(np.linspace(0, 1, count + 1))
        stray = strays(local.points, local.rates, count).max()
        if (needed := int(next_count(count, stray, tolerance))) == count:
            return local.points
        count = needed


def is_clear_of(spokes: Points) -> Any:
    """For each row of a survey, seen from a point: whether that is so far off that chords serve for the curve."""
    return np.abs(spokes).min(axis=-1) > 2 * np.abs(np.diff(spokes)).max(axis=-1)


def first_count(surveyed: Points, tolerance: float) -> Indices:
    """Of chords, for each row of points."""
    steps = np.diff(surveyed)
    sagittas = np.abs(cross(steps[..., :-1], steps[..., 1:])) / np.maximum(np.abs(steps[..., 1:]), 1e-12) / 8
    return np.maximum(4, np.ceil(steps.shape[-1] * np.sqrt(sagittas.max(axis=-1) / tolerance))).astype(int)


def strays(points: Points, rates: Points, count: Any) -> Floats:
    """How far a curve may lie from each chord between those points, if it has `count` such chords in all.

    Over a chord the curve is close to the cubic Bézier curve whose inner control points lie a third of a step from the
    ends. Their weights sum to at most ¾, so it lies no farther from the chord than ¾ as far as they do.
    """
    starts, ends = points[:-1], points[1:]
    controls = np.array([starts + rates[:-1] / count / 3, ends - rates[1:] / count / 3])
    return 0.75 * np.abs(controls - foot_on_chord(controls, starts, ends)).max(axis=0)


def next_count(count: Any, stray: Any, tolerance: float) -> Indices:
    """The count of chords if they keep the tolerance, or else a greater one to try."""
    return np.where(stray > tolerance, np.ceil(1.001 * count * np.sqrt(stray / tolerance)), count).astype(int)


@lru_cache(maxsize=4096)
def _distance_range(shape: Shape, point: complex) -> tuple[float, float]:
    def both_ways(pieces: Indices, t: Floats) -> list[Floats]:
        distances = np.abs(shape(t.ravel()).points - point).reshape(t.shape)
        return [-distances, distances]

    nearest, farthest = find_peaks(np.linspace(0, 1, 33), both_ways)
    return -nearest.value, farthest.value
