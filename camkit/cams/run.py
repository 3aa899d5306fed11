"""A follower running on a cam."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from camcore.arrays import Floats, Indices, cross
from camcore.motion import Motion, State
from camcore.peaks import Peak, find_peaks
from camkit.cams.followers.tip import Contact, Tip

if TYPE_CHECKING:
    from camkit.cams.trains import Tool


@dataclass(frozen=True, eq=False)
class Run:
    name: str
    follower: Tip
    motion: Motion
    sense: int  # 1 if the cam turns ccw
    speed: float  # of the cam, rad/s
    in_groove: bool = False
    clearance: float = 0.0
    steps: int = 0  # in a turn of a carrier
    step_of: Sequence[int] = ()  # on a carrier, the step that each piece belongs to, from 1
    mate: "Run | None" = None  # of a conjugate pair: the other cam's run, as its mirror image
    pitch_radii: tuple[float, float] | None = None  # the least and the greatest, where no search is needed
    phase: float = 0.0  # on a carrier, the angle at which its first move starts
    tool: "Tool | None" = None  # that the follower moves through a train
    is_one_of_several: bool = False  # so a place on it needs its name, as one on a carrier always does

    is_on_a_drum: ClassVar[bool] = False  # it then moves in a plane along the cam's axis

    @property
    def arm(self) -> float | None:
        """Of a follower that swings."""
        guide = self.follower.guide
        return None if guide.pivot is None else guide.arm

    @property
    def half_width(self) -> float:
        """From the pitch curve to the wall."""
        return self.follower.radius + self.clearance / 2

    @property
    def is_open(self) -> bool:
        """Whether only a spring holds the follower on the cam."""
        return not (self.in_groove or self.mate or self.follower.opening)

    @property
    def band(self) -> tuple[float, float]:
        """The least radius of the inner wall, and the greatest of the outer one; or both of a single profile."""
        if self.pitch_radii:
            low, high = (radius - self.follower.radius for radius in self.pitch_radii)
        else:
            peaks = self.motion.extremes
            low, high = self.follower.cam_radius(peaks.lowest.value), self.follower.cam_radius(peaks.highest.value)
        if self.in_groove:
            return low - self.clearance / 2, high + self.follower.radius + self.half_width
        return low, high

    def step(self, piece: int) -> int | None:
        return self.step_of[piece] if self.steps else None

    def step_at(self, angle: float) -> int:
        """On a carrier, from 1."""
        return math.floor((angle - self.phase) / math.tau * self.steps + 1e-6) % self.steps + 1

    def tool_step(self, piece: int) -> int | None:
        """As `step`, for a piece of the tool's motion."""
        return self.step_at(self.tool.motion.breaks[piece]) if self.tool and self.steps else None

    def contact(self, pieces: Indices, angles: Floats) -> Contact:
        return self.follower.contact(self.sense, self.motion.evaluate(pieces, angles))

    def spin(self, state: State, wall: Any) -> Floats:
        """How fast a roller turns on its pin, by the cam's angle. `wall` is 1 for the inner one, and −1 for the outer.

        Seen from the cam it turns by the speed of its centre over its radius. The cam's own turning is added, and the
        rocker's is taken off.
        """
        rolling = np.abs(self.follower.contact(self.sense, state).speed) / self.follower.radius
        return np.abs(self.sense * (1 - wall * rolling) - self.follower.guide.curvature * state.v)

    @cached_property
    def surveyed(self) -> Contact:
        """At the angles of the motion's survey."""
        return self.follower.contact(self.sense, self.motion.survey)

    def sharpness(self, pieces: Indices, angles: Floats) -> list[Floats]:
        return self.follower.sharpness(self.contact(pieces, angles))

    @cached_property
    def sharpest(self) -> list[Peak]:
        """Of the inner wall, and of the outer."""
        return find_peaks(self.motion.breaks, self.sharpness, self.follower.sharpness(self.surveyed))

    def passes(self, point: complex) -> float:
        """The cam angle at which a roller passes a point of the cam, or comes nearest to it."""
        guide = self.follower.guide
        if self.pitch_radii:
            low, high = self.pitch_radii
        else:
            peaks = self.motion.extremes
            low, high = np.abs(guide.place(np.array([peaks.lowest.value, peaks.highest.value]))[0])
        return float(self.sense * np.angle(guide.on_circle(np.clip(abs(point), low, high)) / point) % math.tau)

    @cached_property
    def pressure(self) -> Peak:
        """The greatest pressure angle, without the cost of the motion's other peaks."""
        motion, sampled = self.motion, [np.abs(self.motion.survey.pressure)]
        return find_peaks(motion.breaks, lambda *at: [np.abs(motion.evaluate(*at).pressure)], sampled)[0]

    def driving_pressure(self) -> Peak:
        """The greatest pressure angle at which the cam must drive. A spring drives an open follower down."""
        motion = self.motion
        if self.in_groove or self.follower.opening:
            return self.pressure

        def unless_falling(state: State) -> list[Floats]:
            return [np.abs(state.pressure) * (state.v > -1e-9)]

        return find_peaks(
            motion.breaks, lambda *at: unless_falling(motion.evaluate(*at)), unless_falling(motion.survey)
        )[0]

    def face_width(self) -> float:
        """The stretch of a face that the cam touches."""

        def either_way(pieces: Indices, angles: Floats) -> list[Floats]:
            state = self.motion.evaluate(pieces, angles)
            contact = self.follower.contact(self.sense, state)
            offset = cross(contact.normal, contact.point - self.follower.guide.place(state.s)[0])
            return [offset, -offset]

        return sum(peak.value for peak in find_peaks(self.motion.breaks, either_way))
