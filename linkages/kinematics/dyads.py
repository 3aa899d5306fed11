"""The five dyads, in closed form. R is a pin and P a slide; a branch is a sign.

A dyad is two links and three pairs that place one joint from joints already placed: an Assur group of the second
class. Points are complex numbers in mm, and a prime is a derivative by the shaft's angle. A dyad's pressure angle is
90° less its transmission angle.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from camcore.arrays import cross, dot
from linkages.kinematics.groups import Group, Pair
from linkages.kinematics.jets import JerkJet, Jet, Joints, Value, along, as_jet, phasor, position, root, turning
from linkages.kinematics.shaft import Shaft


@dataclass(frozen=True, eq=False)
class Branched(Group):
    """A dyad that can be put together in two ways."""

    near: complex | None

    def margin(self, joints: Joints) -> Any:
        """Smooth, and of the order of 1: zero where the branches meet, negative where neither exists."""
        raise NotImplementedError

    def shortfall(self, joints: Joints) -> Any:
        """The length that is missing where it cannot close."""
        raise NotImplementedError

    def side(self, joints: Joints) -> Any:
        """How far `near` lies toward the positive branch, in lengths of the dyad."""
        raise NotImplementedError


def line(joints: Joints, pair: Pair, offset: Any = 0.0) -> tuple[Value, Value]:
    """A point of the line that runs `offset` to the left of the pair, and its direction."""
    start = joints[pair[0]]
    way = along(joints[pair[1]] - start)
    return start + way * (1j * offset), way


def _pressure(cosine_squared: Any) -> Any:
    return np.arccos(np.sqrt(np.clip(cosine_squared, 0, 1)))


@dataclass(frozen=True, eq=False)
class RRR(Branched):
    """Two links pinned together. The positive branch lies left of the line between their far ends."""

    type = "RRR"
    ends: Pair
    lengths: tuple[Any, Any]

    @property
    def needs(self) -> tuple[str, ...]:
        return self.ends

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """Let c be the chord from the first end to the second, and r the first link, so that r − c is the second.

        With lengths l₁ and l₂, the law of cosines gives r = c·(ahead ± i·aside), where

            ahead = ½ + (l₁² − l₂²) / 2|c|²,    aside = √(l₁²/|c|² − ahead²).

        The first link turns at a rate ω, so r' = iω·r and r'' = iω'·r − ω²·r. The second keeps its length, so
        (r − c)·(r' − c') = 0. That and its derivative give, with · and × the scalar and the cross product,

            ω = (r − c)·c' / (c × r),    ω' = ((r − c)·(c'' + ω²·r) − |r' − c'|²) / (c × r).
        """
        start, (first, second) = joints[self.ends[0]], self.lengths
        span = joints[self.ends[1]] - start
        if isinstance(span, JerkJet):
            inverse = 1 / dot(span, span)
            ahead = inverse * ((first * first - second * second) / 2) + 0.5
            return (start + span * (ahead + root(inverse * (first * first) - ahead * ahead) * (1j * branch)),)
        chord = position(span)
        # Written in place, because a search spends its time here.
        inverse = 1 / (chord * chord.conjugate()).real
        ahead = inverse * ((first * first - second * second) / 2) + 0.5
        aside = np.sqrt(inverse * (first * first) - ahead * ahead)
        arm = np.empty(aside.shape, complex)
        arm.real, arm.imag = ahead, aside * branch
        if not isinstance(span, Jet):
            arm *= chord
            arm += start
            return (arm,)
        per_area = inverse / arm.imag  # 1 / (c × r)
        arm *= chord
        other = (arm - chord).conj()  # so that the real part of a product with it is (r − c)·
        spin = (other * span.v).real * per_area * 1j  # iω
        velocity = arm * spin
        slip = velocity - span.v
        slip *= slip.conj()  # |r' − c'|²
        acceleration = velocity * spin  # −ω²·r
        other *= span.a - acceleration
        other -= slip
        acceleration += arm * (other.real * per_area * 1j)  # iω'·r
        start = as_jet(start)
        arm += start.p
        velocity += start.v
        acceleration += start.a
        return (Jet(arm, velocity, acceleration),)

    def _span(self, joints: Joints) -> Any:
        return np.abs(joints[self.ends[1]] - joints[self.ends[0]])

    def margin(self, joints: Joints) -> Any:
        """The square of the sine of the transmission angle, by the law of cosines."""
        first, second = self.lengths
        return 1 - ((first**2 + second**2 - self._span(joints) ** 2) / (2 * first * second)) ** 2

    def shortfall(self, joints: Joints) -> Any:
        span, (first, second) = self._span(joints), self.lengths
        return np.maximum(span - first - second, abs(first - second) - span)

    def side(self, joints: Joints) -> Any:
        start, way = line(joints, self.ends)
        return cross(way, self.near - start) / min(self.lengths)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(self.margin(joints))


@dataclass(frozen=True, eq=False)
class RRP(Branched):
    """A rod to a slider. The positive branch lies ahead along the guide."""

    type = "RRP"
    end: str
    length: Any
    guide: Pair
    offset: Any = 0.0

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.end, *self.guide)

    @property
    def lines(self) -> tuple[Pair, ...]:
        return (self.guide,)

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """In the guide's frame the rod's far end is at (x, y), and the slider at x + w, where w = ±√(length² − y²).

        Differentiating w² + y² = length² gives w' = −y·y'/w, and then w'' = −(y'² + w'² + y·y'')/w.
        """
        start, way = line(joints, self.guide, self.offset)
        local = (joints[self.end] - start) * way.conjugate()
        if isinstance(local, JerkJet):
            return (way * (local.real + root(self.length**2 - local.imag * local.imag) * branch) + start,)
        plain = position(local)
        reach = np.sqrt(self.length**2 - plain.imag**2) * branch
        travel = plain.real + reach
        if isinstance(local, Jet):
            height, height_rate = plain.imag, np.imag(local.v)
            reach_rate = -height * height_rate / reach
            slowing = (height_rate * height_rate + reach_rate * reach_rate + height * np.imag(local.a)) / reach
            travel = Jet(travel, np.real(local.v) + reach_rate, np.real(local.a) - slowing)
        return (way * travel + start,)

    def _height(self, joints: Joints) -> Any:
        start, way = line(joints, self.guide, self.offset)
        return cross(way, joints[self.end] - start)

    def margin(self, joints: Joints) -> Any:
        return 1 - (self._height(joints) / self.length) ** 2

    def shortfall(self, joints: Joints) -> Any:
        return np.abs(self._height(joints)) - self.length

    def side(self, joints: Joints) -> Any:
        return dot(line(joints, self.guide)[1], self.near - joints[self.end]) / self.length

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(self.margin(joints))


@dataclass(frozen=True, eq=False)
class RPR(Branched):
    """A slotted link. Its joint lies `length` from the pivot, parallel to a slot `offset` to the left."""

    type = "RPR"
    pivot: str
    pin: str
    length: Any
    offset: Any = 0.0

    @property
    def needs(self) -> tuple[str, ...]:
        return self.pivot, self.pin

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """With u the slot's direction and e the offset, the spoke from pivot to pin is s = u·(±√(|s|² − e²) + i·e).

        That is solved for u.
        """
        spoke = joints[self.pin] - joints[self.pivot]
        square = dot(spoke, spoke)
        way = spoke * (root(square - self.offset**2) * branch - 1j * self.offset) / square
        return (way * self.length + joints[self.pivot],)

    def _span(self, joints: Joints) -> Any:
        return np.abs(joints[self.pin] - joints[self.pivot])

    def margin(self, joints: Joints) -> Any:
        return (self._span(joints) ** 2 - self.offset**2) / (self._span(joints) ** 2 + self.length**2)

    def shortfall(self, joints: Joints) -> Any:
        return abs(self.offset) - self._span(joints)

    def side(self, joints: Joints) -> Any:
        start, way = line(joints, (self.pivot, self.pin))
        return 1.0 if self.near is None else dot(way, self.near - start) / self.length

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(1 - (self.offset / np.maximum(self._span(joints), 1e-12)) ** 2)


@dataclass(frozen=True, eq=False)
class PRP(Group):
    """Two sliders on one pin, where their guides cross. Its branch is the sign of their angle."""

    type = "PRP"
    guides: tuple[Pair, Pair]
    offsets: tuple[Any, Any] = (0.0, 0.0)

    @property
    def needs(self) -> tuple[str, ...]:
        return (*self.guides[0], *self.guides[1])

    @property
    def lines(self) -> tuple[Pair, ...]:
        return self.guides

    def sine(self, joints: Joints) -> Any:
        return cross(*(line(joints, guide)[1] for guide in self.guides))

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """Guides through p and q, in the directions u and w, cross at p + u·((q − p) × w) / (u × w)."""
        first, way = line(joints, self.guides[0], self.offsets[0])
        second, other = line(joints, self.guides[1], self.offsets[1])
        sine = cross(way, other)
        # Past parallel, the pin would have gone through infinity.
        on_branch = np.where(position(sine) * branch > 0, 1, np.nan)
        return (first + way * (cross(second - first, other) * on_branch / sine),)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(self.sine(joints) ** 2)


@dataclass(frozen=True, eq=False)
class RPP(Group):
    """A Scotch yoke. Its joint lies on the guide, `offset` ahead of where the slot crosses it."""

    type = "RPP"
    pin: str
    guide: Pair
    angle: Any  # of the slot, from the guide
    offset: Any = 0.0

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.pin, *self.guide)

    @property
    def lines(self) -> tuple[Pair, ...]:
        return (self.guide,)

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """The slot runs through the pin in the direction w, so it crosses the guide (pin × w) / sin(angle) along it."""
        start, way = line(joints, self.guide)
        travel = cross(joints[self.pin] - start, way * phasor(self.angle)) / np.sin(self.angle)
        return (start + way * (travel + self.offset),)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(np.sin(self.angle) ** 2)


def heading(joints: Joints, pair: Pair) -> Jet:
    """The angle of a line, within ±π."""
    vector = as_jet(joints[pair[1]] - joints[pair[0]])
    return Jet(np.angle(vector.p), *turning(vector))
