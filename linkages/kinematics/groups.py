"""What a group is, and those that need no solving: cranks, cam followers and rigid points.

Any length or angle may be a column of values, one for each candidate of a search.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np

from camcore.arrays import Points
from camcore.motion import Motion
from linkages.kinematics.jets import Jet, Joints, Value, along
from linkages.kinematics.shaft import Shaft

Pair: TypeAlias = tuple[str, str]  # the line from one joint toward another


@dataclass(frozen=True, eq=False)
class Group:
    """Places its joints, given those that it needs. The methods other than `solve` take plain positions."""

    type: ClassVar[str]
    joint: str

    @property
    def needs(self) -> tuple[str, ...]:
        raise NotImplementedError

    @property
    def makes(self) -> tuple[str, ...]:
        return (self.joint,)

    @property
    def lines(self) -> tuple[Pair, ...]:
        """Those whose direction it uses, so that their two joints must never meet."""
        return ()

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        """NaN where it cannot close."""
        raise NotImplementedError

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        """Its pressure angle; None if it has none."""
        return None


@dataclass(frozen=True, eq=False)
class Crank(Group):
    type = "crank"
    center: str
    length: Any
    phase: Any
    turns: int  # in a cycle; negative is clockwise

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.center,)

    @cached_property
    def _arm(self) -> Any:
        return self.length * np.exp(1j * self.phase)

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        arm = self._arm * (shaft.phasor if self.turns == 1 else shaft.phasor**self.turns)
        place = arm + joints[self.center]
        if shaft.derivatives:
            return (Jet(place, arm * (1j * self.turns), arm * complex(-(self.turns**2))),)
        return (place,)


@dataclass(frozen=True, eq=False)
class RigidPoint(Group):
    type = "point"
    base: Pair
    length: Any
    angle: Any

    @property
    def needs(self) -> tuple[str, ...]:
        return self.base

    @property
    def lines(self) -> tuple[Pair, ...]:
        return (self.base,)

    @cached_property
    def _arm(self) -> Any:
        return self.length * np.exp(1j * self.angle)

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        first = joints[self.base[0]]
        return (first + along(joints[self.base[1]] - first, self._arm),)


@dataclass(frozen=True, eq=False)
class CamTiming:
    """A cam's motion, and how its angle follows the shaft's."""

    center: str
    motion: Motion
    phase: Any
    turns: int
    sense: int  # 1 if the cam turns ccw

    def angle(self, shaft: Shaft) -> Any:
        return self.turns * shaft.angles + self.phase

    def turn(self, angles: Any) -> Any:
        """How it stands turned from the way it is drawn."""
        return np.exp(1j * self.sense * self.angle(Shaft(angles)))


@dataclass(frozen=True, eq=False)
class CamFollower(Group):
    """The guided point of a cam's own follower. `place(s)` gives it, and its path's tangent, in the cam's frame."""

    type = "cam"
    cam: CamTiming
    place: Callable[[Any], tuple[Points, Points]]
    curvature: float
    tilt: Any  # of the cam's frame
    pivot: tuple[str, complex] | None  # a swinging follower's: the name of that fixed joint, and its place
    is_face: bool

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.cam.center,)

    @property
    def makes(self) -> tuple[str, ...]:
        return (self.joint, self.pivot[0]) if self.pivot else (self.joint,)

    def cam_angle(self, joints: Joints, shaft: Shaft) -> Any:
        return self.cam.angle(shaft)

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        s, v, a, _, _ = shaft.follow(self.cam.motion, self.cam.angle(shaft))
        point: Value
        point, tangent = self.place(s)
        if shaft.derivatives:
            turns = self.cam.turns
            # Along a curved guide the acceleration has a part toward the centre, of curvature·v².
            point = Jet(point, tangent * v * turns, tangent * (a + 1j * self.curvature * v * v) * turns**2)
        frame, center = np.exp(1j * self.tilt), joints[self.cam.center]
        if self.pivot:
            return center + point * frame, center + self.pivot[1] * frame
        return (center + point * frame,)

    def pressure(self, joints: Joints, shaft: Shaft) -> Any:
        return np.abs(shaft.follow(self.cam.motion, self.cam.angle(shaft)).pressure)
