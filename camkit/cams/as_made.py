"""Cams and followers whose sizes stray, as groups of a linkage."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points, dot
from camkit.cams.followers.tip import Contact, Tip
from camkit.cams.run import Run
from linkages.kinematics.groups import CamFollower, CamTiming, Group
from linkages.kinematics.jets import Joints, Value
from linkages.kinematics.links import GROUND, Chain
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork, Leg
from linkages.tolerances.dimensions import Dimension, placing

_STEPS = 3  # each leaves about a thousandth of the miss
_SHARPEST = 1.0  # 1/mm; a sharper corner is taken as this round, since its errors would swallow it


@dataclass(frozen=True, eq=False)
class MadeFollower(CamFollower):
    """Each further field is by how much that size is off. It touches the cam's circle of curvature."""

    tip: Tip
    profile: Any = 0.0  # outward, along the normal
    diameter: Any = 0.0
    arm: Any = 0.0
    offset: Any = 0.0  # of a slide's line
    seat: Any = 0j  # of a rocker's pivot
    face: Any = 0.0  # away from the cam
    # Its copies with other errors share this. They are solved a few at a time, at the same angles.
    latest: dict[tuple[Shaft, CamTiming], tuple[Floats, Contact]] = field(default_factory=dict)

    def _as_designed(self, shaft: Shaft) -> tuple[Floats, Contact]:
        """Its travel and its contact."""
        if not (known := self.latest.get((shaft, self.cam))):
            state = shaft.follow(self.cam.motion, self.cam.angle(shaft))
            self.latest.clear()
            known = self.latest[shaft, self.cam] = state.s, self.tip.contact(self.cam.sense, state)
        return known

    def solve(self, joints: Joints, shaft: Shaft, branch: Any) -> tuple[Value, ...]:
        (s, contact), frame = self._as_designed(shaft), np.exp(1j * self.tilt)
        shift = self.offset + self.seat / frame
        if not (self.pivot or self.is_face):
            place = self.place(s)[0] + self.offset + 1j * self._slid(contact)
            return (place * frame + joints[self.cam.center],)
        for _ in range(_STEPS):
            s = s - self._miss(contact, *self._guided(s, shift)) / contact.lever
        center, point = joints[self.cam.center], self._guided(s, shift)[0]
        if self.pivot:
            return center + point * frame, center + (self.pivot[1] + shift) * frame
        return (center + point * frame,)

    def _slid(self, contact: Contact) -> Floats:
        """How much further out a roller or knife stands on its slide. That line meets a circle in closed form.

        With the level of `_miss`, a point lies at a distance d from the circle where level = d + bend·d²/2.
        """
        bend, normal = np.clip(np.nan_to_num(contact.curvature), -_SHARPEST, _SHARPEST), contact.normal
        distance = self.profile + self.diameter / 2
        wanted = distance - normal.real * self.offset + bend * ((distance**2 - self.offset**2) / 2)
        return 2 * wanted / (normal.imag + np.sqrt(np.maximum(normal.imag**2 + 2 * bend * wanted, 0)))

    def _guided(self, s: Floats, shift: Any) -> tuple[Points, Points]:
        point, tangent = self.place(s)
        if self.pivot:
            point = point + (point - self.pivot[1]) * (self.arm * abs(self.curvature))
        return point + shift, tangent

    def _miss(self, contact: Contact, point: Points, tangent: Points) -> Floats:
        """How far the tip stands off the cam."""
        if self.is_face:
            radius = np.nan_to_num(1 / contact.curvature, posinf=0, neginf=0)
            centre = contact.point - radius * contact.normal
            return dot(tangent, point - centre) + self.tip.height + self.face - radius - self.profile
        # The distance from a circle, in a form that holds for a line as well.
        bend, away = np.clip(np.nan_to_num(contact.curvature), -_SHARPEST, _SHARPEST), point - contact.point
        level = dot(contact.normal, away) + bend * dot(away, away) / 2
        return 2 * level / (1 + np.abs(contact.normal + bend * away)) - self.profile - self.diameter / 2


@dataclass(frozen=True, eq=False)
class MadeFork(Fork):
    profile: Any = 0.0
    face: Any = 0.0

    def legs(self, joints: Joints, shaft: Shaft, origin: Value, heading: Value) -> list[Leg]:
        *others, cam = super().legs(joints, shaft, origin, heading)
        return [*others, cam._replace(miss=cam.miss + self.face - self.profile)]


def as_made(group: Group, run: Run) -> Group:
    own = {key.name: getattr(group, key.name) for key in fields(group)}
    return MadeFork(**own) if isinstance(group, Fork) else MadeFollower(**own, tip=run.follower)


def cam_dimensions(group: CamFollower | Fork, run: Run, chain: Chain) -> Iterator[Dimension]:
    """The profile first. It and a roller have tolerances of their own, and are made in no link."""
    joint, tip, reach = group.joint, run.follower, run.band[1] + run.follower.radius
    yield Dimension(joint, "profile", None, 0.0, reach, f"profile of the cam of {joint}", None)
    yield Dimension(joint, "phase", None, group.cam.phase, reach, f"timing of the cam of {joint}", None)
    link, is_fork = chain.follower_of(group), isinstance(group, Fork)
    pivot = None if isinstance(group, Fork) else group.pivot
    # A sliding face is itself the joint, until something is pinned there.
    if tip.is_face and (is_fork or pivot or any(pin.joint == joint for pin in chain.pins)):
        what, height = ("middle of the jaws", 0.0) if is_fork or (pivot and tip.opening) else ("face", tip.height)
        yield Dimension(
            joint, "face", None, height, max(abs(height), reach), f"{what} from {pivot[0] if pivot else joint}", link
        )
    if isinstance(group, Fork):
        return
    if tip.radius:
        label, maker = (f"roller of {joint}", None) if tip.rolls else (f"nose of {joint}", link)
        yield Dimension(joint, "diameter", None, 2 * tip.radius, 2 * tip.radius, label, maker)
    if group.pivot:
        (name, place), arm = group.pivot, tip.guide.arm
        yield Dimension(joint, "arm", None, arm, arm, f"{name} to {joint}", link, (name, joint))
        yield from placing(joint, "seat", name, complex(place * np.exp(1j * group.tilt)), group.cam.center)
    else:
        line = float(tip.guide.place(0.0)[0].real)
        yield Dimension(joint, "offset", None, line, reach, f"guide of {joint}, right of {group.cam.center}", GROUND)
