"""What one track must do."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import Motion
from camkit.cams.carrier import TIMED_ROLES
from camkit.cams.envelope import as_motion
from camkit.cams.followers.mounting import Mounting
from camkit.cams.followers.roller import Roller
from camkit.cams.followers.tip import Tip
from camkit.cams.jams import CannotFollowError, Cause
from camkit.cams.pieces import Piece, Pieces
from camkit.cams.run import Run
from camkit.cams.surface import Recess

if TYPE_CHECKING:
    from camkit.cams.trains import Linked
    from linkages.kinematics.trains import Transfer

SAME_LEVEL = 5e-7  # mm


class Partner(NamedTuple):
    """The other track that drives a train."""

    name: str
    mounting: Mounting
    base_radius: float
    motion: Motion | None = None  # until it is cut, it counts as standing still


class TrackTrain(NamedTuple):
    linked: "Linked"
    tool_levels: Any  # at the start of each step; x + iy where two tracks drive it
    place: int = 0  # of this track among those that do
    partner: Partner | None = None
    transfer: "Transfer | None" = None  # once the track has a size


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
    phase: float = 0.0  # the angle at which its first step's move starts
    role: str = "cloth"
    train: TrackTrain | None = None  # with one, the levels are the follower's only once it is `sized`
    least_base: float = 0.0  # under which "auto" does not look

    @property
    def is_timed(self) -> bool:
        return self.role in TIMED_ROLES

    @property
    def sews(self) -> str:
        """The axis of the seam that it gives, x or y; or nothing."""
        if self.role == "cloth":
            return self.name.casefold() if self.name.casefold() in ("x", "y") else ""
        return {"feed": "x", "needle": "y"}.get(self.role, "")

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

    def starts(self, steps: Any) -> Any:
        """The angles at which the moves of those steps start. Steps count from 0."""
        return self.phase + steps * self.pitch

    @cached_property
    def moving(self) -> Indices:
        """The steps, from 0, in which the level changes."""
        return np.flatnonzero(np.abs(np.roll(self.levels, -1) - self.levels) > SAME_LEVEL)

    def sized(self, base_radius: float) -> "Program":
        """With the levels that put its train's tool on its own, from that base radius."""
        return _sized(self, base_radius) if self.train else self

    def seat(self, base_radius: float) -> tuple[Roller, Floats]:
        """The follower, at rest on level 0, and the pitch curve's radius at the start of each step."""
        return _seat(self, base_radius)

    def run(
        self, roller: Roller, radii: Floats, motion: Motion, step_of: Sequence[int], sense: int, speed: float
    ) -> Run:
        """Each move goes one way, so the pitch curve keeps between the radii of its steps."""
        in_groove, reach = self.recess is not None, (float(radii.min()), float(radii.max()))
        run = Run(self.name, roller, motion, sense, speed, in_groove, self.clearance, len(radii), step_of, None, reach)
        run = replace(run, phase=self.phase)
        if not (self.train and self.train.transfer):
            return run
        train, motions = self.train, [motion]
        if train.partner:
            motions.insert(1 - train.place, train.partner.motion or as_motion(Pieces([Piece(math.tau)])))
        return replace(run, tool=train.linked.tool_of(self.train.transfer, motions, train.place, speed))


@lru_cache(maxsize=64)  # the searches for a size start from the same radii again and again
def _sized(program: Program, base_radius: float) -> Program:
    assert program.train
    train, rollers = program.train, [_at_rest(program.mounting, base_radius)]
    if train.partner:
        rollers.insert(1 - train.place, _at_rest(train.partner.mounting, train.partner.base_radius))
        transfer, both = train.linked.levels_in_plane(rollers, train.tool_levels)
        levels = both[train.place]
    else:
        transfer, levels = train.linked.levels(rollers[0], train.tool_levels)
    return replace(program, levels=np.round(levels, 6), train=train._replace(transfer=transfer))


@lru_cache(maxsize=64)  # each want of a size asks in turn
def _seat(program: Program, base_radius: float) -> tuple[Roller, Floats]:
    levels, mounting = program.levels, program.mounting
    low, span = base_radius + levels.min(), float(levels.max() - levels.min())
    guide = mounting.centre_guide(low, low + (mounting.chord(span) if program.by_travel else span))
    roller = Roller(guide, program.roller, mounting.is_finger).seated(base_radius - program.roller)
    if not program.by_travel:
        return roller, base_radius + levels
    radii = np.abs(roller.guide.place(levels)[0])
    with np.errstate(invalid="ignore"):
        misses = np.abs(roller.guide.travel(roller.guide.on_circle(radii)) - levels)
    if not (misses <= 1e-8 + 1e-5 * np.abs(levels)).all():
        raise CannotFollowError(Cause.TRAVEL_TOO_LONG)
    return roller, radii


def _at_rest(mounting: Mounting, base_radius: float) -> Tip:
    return mounting.seat(base_radius - mounting.radius, base_radius - mounting.radius)
