"""What one track must do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import Motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.followers.roller import Roller
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.run import Run
from camkit.cams.surface import Recess

MOST_STEPS = 10_000
SAME_LEVEL = 5e-7  # mm


@dataclass(frozen=True, eq=False)
class Program:
    """A track before it has a size."""

    name: str
    mounting: Mounting
    levels: Floats  # at the start of each step
    by_travel: bool  # the levels are the follower's travel along its path, not radii
    lever: float  # the cloth's travel over the roller's
    law: str | None  # of each move; None for two arcs
    arc_radius: float
    move_angle: float | None  # that a law is given; None for the least that does not undercut
    min_radius: float  # that a law must leave the walls
    clearance: float
    recess: Recess | None  # None if the track is the cam's edge

    @property
    def roller(self) -> float:
        """Its radius."""
        return self.mounting.radius

    @property
    def half_width(self) -> float:
        return self.roller + self.clearance / 2

    @property
    def pitch(self) -> float:
        """The angle of a step."""
        return math.tau / len(self.levels)

    @cached_property
    def moving(self) -> Indices:
        """The steps, from 0, in which the level changes."""
        return np.flatnonzero(np.abs(np.roll(self.levels, -1) - self.levels) > SAME_LEVEL)

    def seat(self, base_radius: float) -> tuple[Roller, Floats]:
        """The follower, at rest on level 0, and the pitch curve's radius at the start of each step."""
        low, span = base_radius + self.levels.min(), float(np.ptp(self.levels))
        if self.by_travel:
            span = self.mounting.chord(span)
        roller = Roller(self.mounting.centre_guide(low, low + span), self.roller).seated(base_radius - self.roller)
        if not self.by_travel:
            return roller, base_radius + self.levels
        radii = np.abs(roller.guide.place(self.levels)[0])
        with np.errstate(invalid="ignore"):
            if not np.allclose(roller.guide.travel(roller.guide.on_circle(radii)), self.levels):
                raise CannotFollowError(Cause.TRAVEL_TOO_LONG)
        return roller, radii

    def run(
        self, roller: Roller, radii: Floats, motion: Motion, step_of: Sequence[int], sense: int, speed: float
    ) -> Run:
        """Each move goes one way, so the pitch curve keeps between the radii of its steps."""
        in_groove, reach = self.recess is not None, (float(radii.min()), float(radii.max()))
        return Run(self.name, roller, motion, sense, speed, in_groove, self.clearance, len(radii), step_of, None, reach)
