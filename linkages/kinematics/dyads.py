"""The five dyads, in closed form. R is a pin and P a slide; a branch is a sign."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from camcore.arrays import cross, dot
from linkages.kinematics.groups import Group, Pair
from linkages.kinematics.jets import Jet, Joints, Value, along, as_jet, phasor, position, root, turning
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
        start, (first, second) = joints[self.ends[0]], self.lengths
        span = joints[self.ends[1]] - start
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
        # The first link turns at whatever rate keeps the second one's length.
        per_area = inverse / arm.imag
        arm *= chord
        other = (arm - chord).conj()
        speed = (other * span.v).real * per_area * 1j
        velocity = arm * speed
        slip = velocity - span.v
        slip *= slip.conj()
        acceleration = velocity * speed
        other *= span.a - acceleration
        other -= slip
        acceleration += arm * (other.real * per_area * 1j)
        start = as_jet(start)
        arm += start.p
        velocity += start.v
        acceleration += start.a
        return (Jet(arm, velocity, acceleration),)

    def _span(self, joints: Joints) -> Any:
        return np.abs(joints[self.ends[1]] - joints[self.ends[0]])

    def margin(self, joints: Joints) -> Any:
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
        start, way = line(joints, self.guide, self.offset)
        local = (joints[self.end] - start) * way.conjugate()
        plain = position(local)
        reach = np.sqrt(self.length**2 - plain.imag**2) * branch
        travel = plain.real + reach
        if isinstance(local, Jet):
            height, rate = plain.imag, np.imag(local.v)
            speed = -height * rate / reach
            gain = (rate * rate + speed * speed + height * np.imag(local.a)) / reach
            travel = Jet(travel, np.real(local.v) + speed, np.real(local.a) - gain)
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
        (first, way), (second, other) = map(line, (joints, joints), self.guides, self.offsets)
        sine = cross(way, other)
        # Past parallel, the pin would have gone through infinity.
        return (first + way * (cross(second - first, other) * np.where(position(sine) * branch > 0, 1, np.nan) / sine),)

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
        start, way = line(joints, self.guide)
        travel = cross(joints[self.pin] - start, way * phasor(self.angle)) / np.sin(self.angle)
        return (start + way * (travel + self.offset),)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return _pressure(np.sin(self.angle) ** 2)


def heading(joints: Joints, pair: Pair) -> Jet:
    """The angle of a line, within ±π."""
    vector = as_jet(joints[pair[1]] - joints[pair[0]])
    return Jet(np.angle(vector.p), *turning(vector))
