"""One floating link held by three legs, found by Newton's method and continued from angle to angle.

This is an Assur group of the third class, which has no closed form. A pose is the place of the link's first joint
(its origin, mm) and the link's angle (its heading, rad). Each leg is one equation in the pose: its miss must be zero.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from linkages.kinematics.dyads import line
from linkages.kinematics.groups import CamTiming, Group, Pair
from linkages.kinematics.jets import JerkJet, Jet, Joints, Value, along, as_jet, phasor, position
from linkages.kinematics.shaft import Shaft

_STEPS = 12  # of Newton's method
_CLOSED = 1e-13  # in sizes of the link
_STRIDE = 24  # angles continued at once; more while the straight guess stays good
_GOOD_GUESS = 0.03  # of the pose, in sizes of the link and rad
_LEAP = 0.15  # a greater change of pose between neighbouring angles is another branch


class Leg(NamedTuple):
    """A constraint: by how much it is missed, and the line along which it pushes.

    If the link shifts by δ and turns by φ, the miss grows by normal·δ + moment·φ. So these are a row of the Jacobian.
    """

    miss: Value  # mm
    normal: Any  # of length 1
    moment: Any  # of that normal about the first joint, mm


class Track(NamedTuple):
    """A branch: the poses through the cycle, NaN where none follows from the start."""

    angles: Floats
    origins: Points
    headings: Floats
    sign: float  # of the Jacobian's determinant, which changes only where the link locks
    last_step: float = 0.0  # of Newton's method, in sizes of the link, if a pose need only be good to about its square


def _finite(heading: Any) -> Any:
    """A cam's motion cannot be asked at NaN. `np.nan_to_num` takes ten times as long."""
    return np.where(np.isfinite(heading), heading, 0.0)


def _rod(origin: Value, pin: Value, anchor: Value, length: Any) -> Leg:
    """Its miss is (|rod|² − length²) / (2·length): close to |rod| − length, with no square root."""
    rod = pin - anchor
    normal = position(rod) / length
    miss = (dot(rod, rod) - length**2) / (2 * length)
    return Leg(miss, normal, cross(position(pin) - position(origin), normal))


def _correction(legs: list[Leg], misses: list[Any]) -> tuple[Any, Any, Any]:
    """The shift δ and the turn φ that cancel the misses, and the Jacobian's determinant.

    The three equations normal·δ + moment·φ = −miss are solved by Cramer's rule. The cofactors of a leg's row are
    made of the other two legs, taken in cyclic order.
    """
    shift, turn, determinant = 0j, 0.0, 0.0
    for n, miss in enumerate(misses):
        second, third = legs[n - 2], legs[n - 1]
        area = cross(second.normal, third.normal)
        shift = shift + miss * 1j * (second.normal * third.moment - third.normal * second.moment)
        turn = turn - miss * area
        determinant = determinant + legs[n].moment * area
    return shift / determinant, turn / determinant, determinant


@dataclass(frozen=True, eq=False)
class Floating(Group):
    others: tuple[str, ...]
    near: tuple[complex, ...]

    @property
    def makes(self) -> tuple[str, ...]:
        return (self.joint, *self.others)

    @property
    def arms(self) -> tuple[Any, ...]:
        """From the first joint to the others, in the link's own frame."""
        raise NotImplementedError

    @cached_property
    def size(self) -> float:
        return max(float(np.nanmax(np.abs(arm))) for arm in self.arms)

    def legs(self, joints: Joints, shaft: Shaft, origin: Value, heading: Value) -> list[Leg]:
        raise NotImplementedError

    def pose(self, joints: Joints) -> tuple[Any, Any]:
        origin = joints[self.joint]
        return origin, np.angle((joints[self.others[0]] - origin) / self.arms[0])

    def _settle(
        self, joints: Joints, shaft: Shaft, origin: Any, heading: Any, steps: int = _STEPS, last_step: float = 0.0
    ) -> tuple[Any, ...]:
        """The pose near a guess, and its determinant, which is NaN if there is none."""
        tolerance = _CLOSED * (self.size + np.fmax.reduce(np.abs(origin), axis=None, initial=0))
        error: Any = 0.0
        for _ in range(steps):
            legs = self.legs(joints, shaft, origin, _finite(heading))
            shift, turn, determinant = _correction(legs, [leg.miss for leg in legs])
            origin, heading = origin + shift, heading + turn
            before, error = error, np.abs(shift) + np.abs(turn) * self.size
            if last_step and (error < last_step * self.size).all():
                return origin, heading, determinant
            # A step that is small enough to be accepted is the last, if the next would at that rate be negligible.
            if not ((error > 1e4 * tolerance) | (error * error > tolerance * np.maximum(before, tolerance))).any():
                break
        return origin, heading, np.where(error < 1e4 * tolerance, determinant, np.nan)

    def solve(self, joints: Joints, shaft: Shaft, branch: Track) -> tuple[Value, ...]:
        origin, heading = (
            np.interp(shaft.angles, branch.angles, values) for values in (branch.origins, branch.headings)
        )
        return self.solve_near(joints, shaft, origin, heading, branch.sign, branch.last_step)

    def solve_near(
        self, joints: Joints, shaft: Shaft, origin: Value, heading: Value, sign: float, last_step: float = 0.0
    ) -> tuple[Value, ...]:
        """From a guess at its pose. `sign` is that of its branch."""
        plain = {name: position(joints[name]) for name in self.needs}
        origin, heading, determinant = self._settle(plain, shaft, origin, heading, last_step=last_step)
        origin, heading = np.where(determinant * sign > 0, origin, np.nan), _finite(heading)
        if shaft.derivatives:
            # The misses stay zero, and so do their derivatives. These are linear in the pose's, with the same Jacobian:
            # so with a derivative of the pose left at zero, that of each miss is what it must cancel.
            legs = self.legs(joints, shaft, as_jet(origin), as_jet(heading))
            velocity, speed, _ = _correction(legs, [leg.miss.v for leg in legs])
            legs = self.legs(joints, shaft, Jet(origin, velocity, 0.0), Jet(heading, speed, 0.0))
            acceleration, spin, _ = _correction(legs, [leg.miss.a for leg in legs])
            pose = (origin, velocity, acceleration), (heading, speed, spin)
            origin, heading = Jet(*pose[0]), Jet(*pose[1])
            if any(isinstance(joints[name], JerkJet) for name in self.needs):
                legs = self.legs(joints, shaft, JerkJet(*pose[0], 0.0), JerkJet(*pose[1], 0.0))
                jerk, jolt, _ = _correction(legs, [leg.miss.j for leg in legs])
                origin, heading = JerkJet(*pose[0], jerk), JerkJet(*pose[1], jolt)
        return origin, *(origin + phasor(heading) * arm for arm in self.arms)

    def track(self, joints: Joints, angles: Floats, periodic: bool) -> Track:
        """Follows the branch that `near` picks: onward from the first angle, and back from the last if it locks."""
        origins, headings = np.full(len(angles), np.nan, complex), np.full(len(angles), np.nan)

        def settle(rows: Any, origin: Any, heading: Any, steps: int = _STEPS) -> tuple[Any, ...]:
            known = {name: np.broadcast_to(joints[name], angles.shape)[rows] for name in self.needs}
            return self._settle(known, Shaft(angles[rows]), origin, heading, steps)

        start = settle(0, *self.pose(dict(zip(self.makes, self.near, strict=True))), 40)
        sign = float(np.sign(start[2]))

        def follow(rows: Any) -> None:
            """Settles a stride of angles at once from a straight guess, and keeps them up to the first that fails."""
            origins[rows[0]], headings[rows[0]] = start[:2]
            done, stride = 1, _STRIDE
            while done < len(rows):
                ahead, last, before = rows[done : done + stride], rows[done - 1], rows[max(done - 2, 0)]
                count = np.arange(1, len(ahead) + 1)
                guess = [values[last] + (values[last] - values[before]) * count for values in (origins, headings)]
                origin, heading, determinant = settle(ahead, *guess)
                leap = np.abs(np.diff(origin, prepend=origins[last])) / self.size
                leap += np.abs(np.diff(heading, prepend=headings[last]))
                is_near = np.abs(origin - guess[0]) / self.size + np.abs(heading - guess[1]) < _GOOD_GUESS
                is_sure = (determinant * sign > 0) & (leap < _LEAP) & (is_near | (count <= _STRIDE))
                good = int(np.cumprod(is_sure).sum())
                if not good:
                    return
                origins[ahead[:good]], headings[ahead[:good]] = origin[:good], heading[:good]
                done += good
                stride = max(2 * int(np.cumprod(is_near[:good]).sum()), _STRIDE)

        if not math.isnan(sign):
            follow(np.arange(len(angles)))
            lost = np.flatnonzero(np.isnan(headings))
            if periodic and len(lost) > 1:
                follow(lost[:0:-1])
        return Track(angles, origins, headings, sign)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        """The worst leg's: between its line, and the way that the other two let its point move.

        A motion that changes only that leg's miss, by 1, moves its point by 1 / cos(pressure angle).
        """
        origin, heading = self.pose(joints)
        legs, worst = self.legs(joints, shaft, origin, _finite(heading)), 0.0
        for n, point in enumerate(self.leg_points(joints, shaft)):
            shift, turn, _ = _correction(legs, [float(n == other) for other in range(3)])
            speed = np.abs(shift + 1j * turn * (point - origin))
            worst = np.maximum(worst, np.arccos(np.clip(1 / speed, 0, 1)))
        return worst

    def leg_points(self, joints: Joints, shaft: Shaft) -> list[Any]:
        """Where each leg pushes on the link."""
        return [joints[name] for name in self.makes]


@dataclass(frozen=True, eq=False)
class Triad(Floating):
    """A three-joint link on three rods."""

    type = "triad"
    anchors: tuple[str, ...]
    lengths: tuple[Any, ...]
    sides: tuple[Any, ...]  # first to second, second to third, third to first

    @property
    def needs(self) -> tuple[str, ...]:
        return self.anchors

    @property
    def arms(self) -> tuple[Any, ...]:
        base, far, back = self.sides
        ahead = (base**2 + back**2 - far**2) / (2 * base)  # the third joint's X, by the law of cosines
        hand = math.copysign(1, cross(self.near[1] - self.near[0], self.near[2] - self.near[0]))
        square = back**2 - ahead**2
        return base + 0j, ahead + 1j * hand * np.sqrt(np.where(np.abs(square) < 1e-11 * base**2, 0, square))

    def legs(self, joints: Joints, shaft: Shaft, origin: Value, heading: Value) -> list[Leg]:
        pins = [origin, *(origin + phasor(heading) * arm for arm in self.arms)]
        return [
            _rod(origin, pin, joints[anchor], length)
            for pin, anchor, length in zip(pins, self.anchors, self.lengths, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class Fork(Floating):
    """A fork round a constant-width cam. Its first joint, on the slot's centre line, slides on a guide.

    Its second hangs on a rod. The link's own X axis runs along the slot toward the cam.
    """

    type = "fork"
    cam: CamTiming  # with the cam's motion in a yoke
    guide: Pair
    anchor: str
    length: Any
    eye: Any

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.cam.center, *self.guide, self.anchor)

    @property
    def lines(self) -> tuple[Pair, ...]:
        return (self.guide,)

    @property
    def arms(self) -> tuple[Any, ...]:
        return (self.eye,)

    def cam_angle(self, joints: Joints, shaft: Shaft) -> Any:
        """As the fork sees it."""
        return self.cam.angle(shaft) - self.cam.sense * self.pose(joints)[1]

    def legs(self, joints: Joints, shaft: Shaft, origin: Value, heading: Value) -> list[Leg]:
        """The guide, the rod and the cam.

        The slot's centre line must lie s − stroke/2 to the left of the cam's axis, where s is the cam's travel in a
        yoke at the angle that the fork sees. Turning the fork changes that angle, which puts v in the moment.
        """
        cam, way = self.cam, phasor(heading)
        turned = Jet(cam.angle(shaft), cam.turns, 0.0) if isinstance(heading, Jet) else cam.angle(shaft)
        seen = turned - heading * cam.sense
        s, v, a, _, _ = shaft.follow(cam.motion, position(seen))
        spoke = origin - joints[cam.center]
        travel = seen.through(s, v, a) if isinstance(seen, Jet) else s
        miss = cross(way, spoke) - travel + cam.motion.stroke / 2
        start, guide = line(joints, self.guide)
        return [
            Leg(cross(guide, origin - start), 1j * position(guide), 0.0),
            _rod(origin, origin + way * self.eye, joints[self.anchor], self.length),
            Leg(miss, 1j * position(way), cam.sense * v - dot(position(way), position(spoke))),
        ]

    def leg_points(self, joints: Joints, shaft: Shaft) -> list[Any]:
        origin, heading = self.pose(joints)
        contact = self.legs(joints, shaft, origin, _finite(heading))[2]
        return [*super().leg_points(joints, shaft), origin + along(contact.normal, -1j) * contact.moment]
