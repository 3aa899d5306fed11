"""A track round a drum, as the exact envelope of a cylinder.

The drum turns about Z, and a prime is a derivative by its angle θ. The cylinder's axis is parallel to Y, on the +Y
side, through p = x + iz. At the distance u along that axis, it moves over the drum by c = p′ + sense·u. It touches a
wall square to that, at p ± half_width·n, with n = i·sense·c / |c|. Since n changes with u, a wall is twisted. Turned
back by θ, these points are the walls.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross, gauss_rule
from camcore.chamfers import Lump
from camcore.motion import Motion, inward
from camcore.peaks import Peak
from camcore.roots import boundaries
from camcore.standards.fits import Fit
from camcore.steps import divided

LOWER, AXIS, UPPER = -1, 0, 1  # the sides of a track
_NEWTON_STEPS = 30
_SHORTEST_FACE = 1e-3  # mm
_LEAST_DROP = 0.002  # mm, so that a face keeps some height there
_MOST_PIECES = 24  # of a motion, in one face
_NEARLY_FOLDED = 0.02  # rad of a wall's edge, for a radian of the drum


class Axis(NamedTuple):
    """Where the cylinder's axis is, with two derivatives."""

    at: Points
    rate: Points
    gain: Points


class OnWall(NamedTuple):
    """Points of a wall at one radius, on the drum as it is drawn."""

    polar: Floats  # their angle from +X, which runs on past a turn
    z: Floats
    turning: Floats  # the derivatives of both, by the drum's angle
    rising: Floats
    along: Floats  # the u at which the cylinder touches there


class Stretch(NamedTuple):
    """Of the drum's angles, over which a wall is one smooth face."""

    first: float
    last: float
    is_level: bool


@dataclass(frozen=True, eq=False)
class DrumTrack:
    """A groove; or with a `top`, an end cam, from which all is gone above its lower wall."""

    name: str
    motion: Motion  # its velocity has no steps
    place: Callable[[Any], tuple[Points, Points]]  # from a travel to the axis, and the tangent of its path
    curvature: float  # of that path
    sense: int  # 1 if the drum turns ccw
    half_width: float
    rim: float
    floor: float
    end: float  # the u of the cylinder's flat end, which just clears the floor
    top: float | None = None
    fits: tuple[Fit, ...] = ()

    @property
    def sides(self) -> tuple[int, ...]:
        return (LOWER, UPPER) if self.top is None else (LOWER,)

    @property
    def heights(self) -> tuple[float, float]:
        """Between which metal is gone."""
        peaks = self.motion.extremes
        low, high = self.place(np.array([peaks.lowest.value, peaks.highest.value]))[0].imag.tolist()
        return low - self.half_width, high + self.half_width if self.top is None else self.top

    def widened(self, by: float) -> "DrumTrack":
        """With its walls, its floor and the rim all moved so far into the metal."""
        return replace(
            self, half_width=self.half_width + by, rim=self.rim - by, floor=self.floor - by, end=self.end - by
        )

    def axis(self, pieces: Indices, angles: Floats) -> Axis:
        s, v, a, _, _ = self.motion.evaluate(pieces, angles)
        at, tangent = self.place(s)
        return Axis(at, tangent * v, tangent * (a + 1j * self.curvature * v * v))

    def normal(self, axis: Axis, along: Any) -> Points:
        """From the lower wall to the upper one."""
        return 1j * np.sign(along + self.sense * axis.rate)

    def wall(self, side: int, radius: Any, angles: Floats, toward: Any = 1) -> OnWall:
        """At a jump, `toward` is −1 for the rates before it. A wall's points are the same either way."""
        axis = self.axis(*self.motion.beside(angles, toward))
        return self._wall(side, radius, angles, axis, self._least)

    @np.errstate(invalid="ignore", divide="ignore")
    def _wall(self, side: int, radius: Any, angles: Floats, axis: Axis, least: float) -> OnWall:
        """Below u = `least`, the wall runs on along its tangent that keeps its polar angle."""
        sense, offset = self.sense, side * self.half_width
        u = np.maximum(radius + 0 * axis.at.real, least)
        for _ in range(_NEWTON_STEPS):
            over = u + sense * axis.rate
            heading, speed = np.sign(over), np.abs(over)
            x = axis.at.real - offset * heading.imag
            by_u = offset * heading.imag / speed  # how far the contact moves along `heading`, for a mm of u
            outward = u + x * heading.real * by_u
            better = np.maximum(u - (x * x + u * u - radius * radius) / (2 * outward), least)
            if not np.abs(better - u).max() > 1e-13 * self.rim:
                break
            u = better
        by_angle = sense * (speed - offset * cross(heading, axis.gain) / speed)
        u_rate = np.where(u > least, x * (sense * u - heading.real * by_angle) / outward, 0.0)
        slide = by_angle + by_u * u_rate
        turning = (x * (u_rate - sense * x) - u * heading.real * slide) / (x * x + u * u)
        reached = np.hypot(x, u)
        z = axis.at.imag + offset * heading.real - heading.imag / heading.real * x * (1 - radius / reached)
        return OnWall(np.arctan2(u, x) - sense * angles, z, turning, heading.imag * slide, u)

    @cached_property
    def _survey(self) -> tuple[Floats, Axis]:
        breaks = self.motion.breaks
        shares = np.linspace(0, 1, 65 if len(breaks) < 200 else 17)
        angles = breaks[:-1, None] + np.diff(breaks)[:, None] * shares
        return angles, self.axis(np.arange(len(angles))[:, None], angles)

    def _surveyed(self, radius: float, least: float) -> list[OnWall]:
        return [self._wall(side, radius, *self._survey, least) for side in self.sides]

    @cached_property
    def drops_straight(self) -> bool:
        """On a slope the floor lies a little beyond the cylinder's end, and the envelope goes on down to it.

        Where that would fold over, the wall goes straight on from the last point that is touched, along its tangent.
        """
        least = self.end / 4
        return not all(
            ((wall.along > least) & (-self.sense * wall.turning > _NEARLY_FOLDED)).all()
            for wall in self._surveyed(self.floor, least)
        )

    @property
    def _least(self) -> float:
        """The u under which the wall is no longer the envelope."""
        return self.end + _LEAST_DROP if self.drops_straight else self.end / 4

    def envelope_ends(self, side: int, angles: Floats) -> Floats:
        """The radius down to which a wall is the envelope."""
        if not self.drops_straight:
            return np.full(np.shape(angles), self.floor)
        axis = self.axis(*self.motion.locate(angles))
        return np.hypot((axis.at + side * self.half_width * self.normal(axis, self._least)).real, self._least)

    @cached_property
    def slowest(self) -> Peak:
        """The least rate at which a wall's edge goes on round the drum, on the floor or on the rim."""
        walls = [wall for radius in (self.floor, self.rim) for wall in self._surveyed(radius, self._least)]
        return self._least_of(np.nan_to_num([-self.sense * wall.turning for wall in walls], nan=-np.inf).min(axis=0))

    @property
    def runs_forward(self) -> bool:
        """Whether each wall goes one way round the drum."""
        return self.slowest.value > 0

    @cached_property
    def least_engaged(self) -> Peak:
        """The least length of the cylinder that lies against a wall."""
        return self._least_of(np.min([wall.along for wall in self._surveyed(self.rim, self.end)], axis=0) - self.end)

    def _least_of(self, surveyed: Floats) -> Peak:
        piece, node = np.unravel_index(surveyed.argmin(), surveyed.shape)
        return Peak(float(surveyed[piece, node]), float(self._survey[0][piece, node]), int(piece))

    @property
    def engaged(self) -> float:
        return self.least_engaged.value

    @cached_property
    def furthest_aside(self) -> float:
        """The greatest |x| of the cylinder."""
        return float(np.abs(self._survey[1].at.real).max()) + self.half_width

    @cached_property
    def corner_stock(self) -> float:
        """The most by which the edge of the cylinder's end stays above the floor, where it touches a wall."""
        axis = self._survey[1]
        across = self.half_width * self.normal(axis, self.end).real
        furthest = max(float(np.abs(axis.at.real + side * across).max()) for side in self.sides)
        return math.hypot(furthest, self.end) - self.floor

    @cached_property
    def stretches(self) -> list[Stretch]:
        """A new one starts where the acceleration jumps, and where the cylinder is at rest."""
        motion, breaks = self.motion, self.motion.breaks
        is_level, is_still = motion.trends == 0, np.abs(motion.survey.v[:, 0]) < 1e-7
        jumping, starts = {jump.piece for jump in motion.jumps(2)}, [0]
        for piece in range(1, len(is_level)):
            is_new = is_still[piece] or piece in jumping or piece - starts[-1] >= _MOST_PIECES
            is_long = min(breaks[piece] - breaks[starts[-1]], breaks[-1] - breaks[piece]) * self.floor > _SHORTEST_FACE
            if is_new and is_long and not is_level[starts[-1] : piece + 1].all():
                starts.append(piece)
        found = [
            Stretch(float(breaks[first]), float(breaks[last]), bool(is_level[first:last].all()))
            for first, last in zip(starts, [*starts[1:], len(is_level)], strict=True)
        ]
        if found[1:]:
            return found
        middle = found[0].first + math.pi  # no face may close on itself
        return [found[0]._replace(last=middle), found[0]._replace(first=middle)]

    def angle_at(self, side: int, radius: Any, polar: Any) -> Floats:
        """The drum's angle at which a wall's point at that radius and polar angle is touched."""
        near = self.sense * (math.pi / 2 - polar) + 0.0 * radius

        def is_before(angles: Floats) -> Any:
            return self.sense * (self.wall(side, radius, angles).polar - polar) > 0

        return boundaries(is_before, near - math.pi / 2, near + math.pi / 2, 1e-12)

    def section(self, polar: float) -> Points:
        """What is gone from the half plane at that angle from +X, as a polygon of radius + iz."""
        radii = np.linspace(self.floor, self.rim, 17)
        lower, *upper = (self.wall(side, radii, self.angle_at(side, radii, polar)).z for side in self.sides)
        return np.concatenate([radii + 1j * lower, (radii + 1j * (upper[0] if upper else self.heights[1]))[::-1]])

    @cached_property
    def removed(self) -> Lump:
        """By Gauss quadrature of each wall's height over the polar angle and the radius."""
        breaks = divided(self.motion.breaks, np.diff(self.motion.breaks) / 0.2 + 2)
        (shares, weights), (depths, depth_weights) = gauss_rule(8), gauss_rule(6)
        widths, depth = np.diff(breaks)[:, None], self.rim - self.floor
        angles, radii = (breaks[:-1, None] + widths * shares).ravel(), (self.floor + depth * depths)[:, None]
        steps = (widths * weights).ravel() * depth * depth_weights[:, None] * radii
        volume, first, polar, height = 0.0, 0j, 0.0, 0.0
        for side in self.sides:
            wall = self.wall(side, radii, angles, inward(breaks, np.arange(len(widths)).repeat(len(shares)), angles))
            under = side * (wall.z - (self.top or 0.0)) * -self.sense * wall.turning * steps
            volume += float(under.sum())
            first += complex((under * radii * np.exp(1j * wall.polar)).sum())
            polar += float((under * radii * radii).sum())
            height += float((under * (wall.z + (self.top or 0.0))).sum()) / 2
        return Lump(volume, first, polar, height / volume)
