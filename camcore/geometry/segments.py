"""The exact pieces of a contour. Offsets are to the right of travel: outward on a ccw contour."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from camcore.arrays import Floats, Points, cross, dot


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def trace(self, share: Floats) -> tuple[Points, Points]:
        """Points and their derivatives, as `share` runs from 0 to 1."""
        chord = self.end - self.start
        return self.start + chord * share, np.full(np.shape(share), chord, complex)

    def point(self, share: float) -> complex:
        return self.start + (self.end - self.start) * share

    def tangent(self, share: float) -> complex:
        return (self.end - self.start) / self.length

    def chords(self, tolerance: float) -> int:
        return 1

    def share_of(self, point: complex) -> float:
        """Where the point's foot lies on the line; under 0 or over 1 beyond its ends."""
        return dot(self.end - self.start, point - self.start) / self.length**2

    def distance(self, point: complex) -> float:
        return abs(point - self.point(min(1.0, max(0.0, self.share_of(point)))))

    def between(self, first: float, last: float) -> "Line":
        return Line(self.point(first), self.point(last))

    def reversed(self) -> "Line":
        return Line(self.end, self.start)

    def placed(self, factor: complex, shift: complex = 0j) -> "Line":
        """Turned and scaled about the origin by `factor`, then shifted."""
        return Line(self.start * factor + shift, self.end * factor + shift)

    def mirrored(self) -> "Line":
        """Mirrored about the Y axis."""
        return Line(-self.start.conjugate(), -self.end.conjugate())

    def offset(self, distance: float) -> "Line":
        return self.placed(1, -1j * distance * self.tangent(0))


@dataclass(frozen=True)
class Arc:
    """A circular arc. With a radius of zero it is a corner that still knows its normals."""

    center: complex
    radius: float
    angle: float  # of its start, seen from the centre
    sweep: float  # positive ccw

    @classmethod
    def through(cls, center: complex, start: complex, end: complex, turn: float) -> "Arc":
        """From start to end about the centre: ccw if `turn` is positive, else cw."""
        sweep = cmath.phase((end - center) / (start - center))
        if sweep * turn < -1e-12:
            sweep += math.copysign(math.tau, turn)
        return cls(center, abs(start - center), cmath.phase(start - center), sweep)

    @property
    def turn(self) -> float:
        return math.copysign(1, self.sweep)

    @property
    def start(self) -> complex:
        return self.center + cmath.rect(self.radius, self.angle)

    @property
    def end(self) -> complex:
        return self.center + cmath.rect(self.radius, self.angle + self.sweep)

    @property
    def length(self) -> float:
        return abs(self.radius * self.sweep)

    def trace(self, share: Floats) -> tuple[Points, Points]:
        spoke = self.radius * np.exp(1j * (self.angle + self.sweep * share))
        return self.center + spoke, 1j * self.sweep * spoke

    def point(self, share: float) -> complex:
        return self.center + cmath.rect(self.radius, self.angle + self.sweep * share)

    def tangent(self, share: float) -> complex:
        return 1j * cmath.rect(self.turn, self.angle + self.sweep * share)

    def chords(self, tolerance: float) -> int:
        """How many chords stay within the tolerance of it."""
        return max(2, math.ceil(abs(self.sweep) * max(1.0, math.sqrt(abs(self.radius) / (8 * tolerance)))))

    def share_of(self, point: complex) -> float:
        """Where the ray to the point meets the circle; under 0 or over 1 beyond the arc's ends."""
        from_middle = math.remainder(cmath.phase(point - self.center) - self.angle - self.sweep / 2, math.tau)
        return 0.5 + from_middle / self.sweep

    def distance(self, point: complex) -> float:
        if 0 <= self.share_of(point) <= 1:
            return abs(abs(point - self.center) - self.radius)
        return min(abs(point - self.start), abs(point - self.end))

    def between(self, first: float, last: float) -> "Arc":
        return Arc(self.center, self.radius, self.angle + self.sweep * first, self.sweep * (last - first))

    def reversed(self) -> "Arc":
        return self.between(1, 0)

    def placed(self, factor: complex, shift: complex = 0j) -> "Arc":
        angle = self.angle + cmath.phase(factor)
        return Arc(self.center * factor + shift, self.radius * abs(factor), angle, self.sweep)

    def mirrored(self) -> "Arc":
        return Arc(-self.center.conjugate(), self.radius, math.pi - self.angle, -self.sweep)

    def offset(self, distance: float) -> "Arc":
        """The radius turns negative where the offset passes the centre."""
        radius = self.radius + distance * self.turn
        return Arc(self.center, 0.0 if abs(radius) < 1e-9 else radius, self.angle, self.sweep)


class Local(NamedTuple):
    """A curve about some of its points."""

    points: Points
    rates: Points  # derivatives by the share
    tangents: Points
    curvature: Floats  # positive where it turns left
    slope: Floats  # of the curvature, by length


@dataclass(frozen=True)
class Curve:
    """A smooth curve: `shape` for shares from 0 to 1, turned and scaled by `factor`, then shifted.

    Copies that are only placed elsewhere share their shape, so that work on it is done once.
    """

    shape: Callable[[Floats], Local]
    factor: complex = 1
    shift: complex = 0j

    def at(self, share: Floats) -> Local:
        points, rates, tangents, curvature, slope = self.shape(share)
        factor, size = self.factor, abs(self.factor)
        return Local(
            points * factor + self.shift, rates * factor, tangents * (factor / size), curvature / size, slope / size**2
        )

    @property
    def _samples(self) -> Points:
        return _samples_of(self.shape) * self.factor + self.shift

    @cached_property
    def start(self) -> complex:
        return complex(self._samples[0])

    @cached_property
    def end(self) -> complex:
        return complex(self._samples[-1])

    @cached_property
    def length(self) -> float:
        return float(np.abs(np.diff(self._samples)).sum())

    def trace(self, share: Floats) -> tuple[Points, Points]:
        return self.at(share)[:2]

    def point(self, share: float) -> complex:
        return complex(self.at(np.array([float(share)])).points[0])

    def tangent(self, share: float) -> complex:
        return complex(self.at(np.array([float(share)])).tangents[0])

    def chords(self, tolerance: float) -> int:
        steps = np.diff(self._samples)
        sag = np.abs(cross(steps[:-1], steps[1:])) / np.maximum(np.abs(steps[1:]), 1e-12) / 8
        return max(4, math.ceil(len(steps) * math.sqrt(float(sag.max()) / tolerance)))

    def distance(self, point: complex) -> float:
        low, high, least = 0.0, 1.0, math.inf
        for _ in range(4):
            shares = np.linspace(low, high, 65)
            gaps = np.abs(self.at(shares).points - point)
            nearest = int(gaps.argmin())
            low, high, least = shares[max(nearest - 1, 0)], shares[min(nearest + 1, 64)], float(gaps[nearest])
        return least

    def between(self, first: float, last: float) -> "Curve":
        way = math.copysign(1, last - first)

        def shape(share: Floats) -> Local:
            points, rates, tangents, curvature, slope = self.at(first + (last - first) * share)
            return Local(points, rates * (last - first), tangents * way, curvature * way, slope)

        return Curve(shape)

    def reversed(self) -> "Curve":
        return self.between(1, 0)

    def placed(self, factor: complex, shift: complex = 0j) -> "Curve":
        return Curve(self.shape, self.factor * factor, self.shift * factor + shift)

    def mirrored(self) -> "Curve":
        def shape(share: Floats) -> Local:
            points, rates, tangents, curvature, slope = self.at(share)
            return Local(-points.conj(), -rates.conj(), -tangents.conj(), -curvature, -slope)

        return Curve(shape)

    def offset(self, distance: float) -> "Curve":
        return Curve(_offset_shape(self.shape, distance / abs(self.factor)), self.factor, self.shift)


@lru_cache(maxsize=4096)
def _samples_of(shape: Callable[[Floats], Local]) -> Points:
    return shape(np.linspace(0, 1, 257)).points


@lru_cache(maxsize=4096)
def _offset_shape(original: Callable[[Floats], Local], distance: float) -> Callable[[Floats], Local]:
    def shape(share: Floats) -> Local:
        points, rates, tangents, curvature, slope = original(share)
        stretch = 1 + distance * curvature
        return Local(
            points - 1j * distance * tangents, rates * stretch, tangents, curvature / stretch, slope / stretch**3
        )

    return shape


Circular: TypeAlias = Line | Arc
Segment: TypeAlias = Line | Arc | Curve


def sample(segment: Segment, tolerance: float) -> Points:
    """Points from end to end, whose chords stay within the tolerance of the segment."""
    return segment.trace(np.linspace(0, 1, segment.chords(tolerance) + 1))[0]
