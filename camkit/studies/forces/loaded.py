"""A linkage with all that acts on it, and the duty that this gives each of its cams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import NUDGE, Motion, State
from camcore.steps import Steps, cut, in_turn_from
from camcore.working import WorkingLoad
from camkit.cams.duty import Duty, Position, Train, denoised
from camkit.cams.run import Run
from camkit.studies.linkage import LinkageStudy
from linkages.dynamics.elements import Effort, Element, FollowerTrain, JointForce, Movement
from linkages.dynamics.forces import Line, Reactions, efforts_of, reactions
from linkages.kinematics import chebyshev
from linkages.kinematics.closure import when_at
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.links import chain_of
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.travels import pieces
from linkages.kinematics.triads import Fork

_BESIDE_FLAT = 1e-4  # rad; at a flat position the balance is singular, so it is taken this far away
_CLEAR_OF_FLAT = 0.02  # rad; nearer than this, a linkage that is moved a little may not close
_AT_ONCE = 20_000  # angles
_MOST_TABULATED = 60  # breaks
_ROUNDING = 1e-12  # of the greatest push
_TRIAL = 1e-4  # mm, by which a follower is moved to see what that changes


@dataclass(frozen=True, eq=False)
class Loaded:
    study: LinkageStudy
    elements: Sequence[Element]

    def group(self, joint: str) -> CamFollower | Fork:
        group = self.study.mechanism.makers[joint]
        assert isinstance(group, CamFollower | Fork)
        return group

    @cached_property
    def flat_angles(self) -> Floats:
        return np.array([angle for angles in self.study.assembled.change_points.values() for angle in angles])

    def from_flat(self, angles: Floats) -> Floats:
        """How far each angle lies from the nearest at which a dyad is flat."""
        away: Floats = angles[..., None] - self.flat_angles
        if self.study.mechanism.periodic:
            away = in_turn_from(-math.pi, away)
        return np.abs(away).min(axis=-1, initial=math.inf)

    @property
    def working_loads(self) -> list[WorkingLoad]:
        return [own.working for own in self.elements if isinstance(own, JointForce | FollowerTrain)]

    @cached_property
    def load_breaks(self) -> list[Floats]:
        """The shaft angles at which each of those steps or kinks."""
        start, found = self.study.mechanism.span[0], []
        for own in self.elements:
            if isinstance(own, JointForce):
                found.append(in_turn_from(start, own.working.breaks))
            elif isinstance(own, FollowerTrain):
                found.append(when_at(self.study.assembled, own.group, own.working.breaks))
        return found

    @cached_property
    def fine_breaks(self) -> list[Floats]:
        """Those of each cam's motion, as the shaft's angles."""
        groups = map(self.group, self.study.builder.cams)
        return [when_at(self.study.assembled, group, group.cam.motion.fine_breaks) for group in groups]

    @cached_property
    def breaks(self) -> Floats:
        """Between two of them every force is smooth."""
        study = self.study
        return cut(*study.mechanism.span, pieces(study.assembled, study.cam_breaks), *self.load_breaks)

    @cached_property
    def steps(self) -> Steps:
        return Steps.through(cut(*self.study.mechanism.span, self.breaks, *self.fine_breaks))

    def movement(self, angles: Floats, side: Any) -> Movement:
        shaft = Shaft(angles, side=side)
        return Movement(self.study.mechanism, self.study.chain, shaft, self.study.speed)

    def reactions(self, angles: Floats, side: Any) -> Reactions:
        """For one row of angles."""
        for flat in self.flat_angles:
            way = np.where(np.abs(angles - flat) < NUDGE, side, np.sign(angles - flat))
            angles = np.where(np.abs(angles - flat) < _BESIDE_FLAT, flat + _BESIDE_FLAT * np.where(way, way, 1), angles)
        movement = self.movement(angles, side)
        return self.balanced(movement, efforts_of(self.elements, movement))

    def balanced(self, movement: Movement, efforts: Sequence[Effort]) -> Reactions:
        """For one row of angles, at none of which a dyad lies flat."""
        found = reactions(efforts, movement)
        if lines := self._conjugate_lines(found, movement):
            return reactions(efforts, movement, lines)
        return found

    def push(self, joint: str, angles: Floats, side: Any) -> Floats:
        """Of the cam that moves that joint, along its follower's path: a row for each power of the speed."""
        link, found = self.study.chain.follower_of(self.group(joint)), []
        every, sides = angles.ravel(), np.broadcast_to(side, angles.shape).ravel()
        for first in range(0, len(every), _AT_ONCE):
            contact = self.reactions(every[first : first + _AT_ONCE], sides[first : first + _AT_ONCE]).contacts[link]
            found.append(contact.parts * contact.lever)
        return np.concatenate(found, axis=1).reshape(3, *angles.shape)

    def shifted(self, joint: str, order: int) -> "Loaded":
        """With that cam's travel (order 0), or only its velocity or its acceleration, greater by a trial amount."""
        old, study = self.group(joint), self.study
        motion = Motion(old.cam.motion.breaks, partial(_shifted_state, old.cam.motion, order))
        new = replace(old, cam=replace(old.cam, motion=motion))
        mechanism = replace(study.mechanism, groups=[new if own is old else own for own in study.mechanism.groups])
        study = replace(study, assembled=replace(study.assembled, mechanism=mechanism), chain=chain_of(mechanism))
        elements = [
            own._replace(group=new) if isinstance(own, FollowerTrain) and own.group is old else own
            for own in self.elements
        ]
        return Loaded(study, elements)

    def _conjugate_lines(self, found: Reactions, movement: Movement) -> dict[str, Line]:
        """Where the first cam of a pair would pull, the return cam pushes on its own follower instead."""
        lines = {}
        for joint, cam in self.study.builder.cams.items():
            group = self.group(joint)
            if cam.run.mate and isinstance(group, CamFollower):
                link, mirror = self.study.chain.follower_of(group), cam.study.surface_of(cam.run.mate).mirror or 1
                back = cam.run.mate.contact(*cam.run.motion.beside(movement.cam_angle(group).p, movement.shaft.side))
                front, turn = found.contacts[link], np.exp(1j * group.tilt) * mirror**2
                returning = front.parts.sum(axis=0) < 0
                lines[link] = (
                    np.where(returning, movement.at[group.cam.center] + turn * back.point.conj(), front.point),
                    np.where(returning, -turn * back.normal.conj(), front.normal),
                )
        return lines


@dataclass(frozen=True, eq=False)
class LinkedDuty(Duty):
    """Of a cam that drives its own train and the links behind it. The cycle is the linkage's."""

    loaded: Loaded
    joint: str
    run: Run
    train: Train
    periodic: bool

    @property
    def speed(self) -> float:
        return self.loaded.study.speed

    @property
    def breaks(self) -> Floats:
        return self.loaded.breaks

    @property
    def steps(self) -> Steps:
        return self.loaded.steps

    def position(self, angles: Floats, side: Any) -> Position:
        group = self.loaded.group(self.joint)
        if isinstance(group, CamFollower):
            return Position(*self.run.motion.beside(group.cam.angle(Shaft(angles)), side), group.cam.turns)
        angle = self.loaded.movement(angles, side).cam_angle(group)
        return Position(*self.run.motion.beside(angle.p, side), angle.v, angle.a)

    @cached_property
    def table(self) -> Floats | None:
        """The push at the Chebyshev points of each piece, if it is so smooth that they give it everywhere."""
        if len(self.breaks) > _MOST_TABULATED or len(self.loaded.flat_angles):
            return None
        rows = self.loaded.push(self.joint, chebyshev.nodes(self.breaks), chebyshev.SIDES)
        return rows if chebyshev.error(rows) <= _ROUNDING * np.abs(rows).max() else None

    def push(self, angles: Floats, side: Any) -> Floats:
        """Its peaks and its changes of sign ask for it many times, and balancing the links is slow."""
        if self.table is None:
            return denoised(self.loaded.push(self.joint, angles, side))
        beside = angles + side * NUDGE
        turns = np.floor(beside / math.tau) * math.tau if self.periodic else 0.0
        pieces = np.searchsorted(self.breaks[1:-1], beside - turns, side="right")
        shares = chebyshev.shares(self.breaks, pieces, angles - turns)
        first = self.table[..., :1]  # taken from that, a steady push stays exactly what it is
        return denoised(first[:, pieces, 0] + np.einsum("...n,...n", shares, (self.table - first)[:, pieces]))

    def impedance(self) -> Floats:
        """By trial: the linkage is solved again with the cam's travel, velocity or acceleration a little greater."""
        middles = self.steps.nodes[:, 1]
        is_clear = self.loaded.from_flat(middles) > _CLEAR_OF_FLAT
        is_clear |= not is_clear.any()
        clear = middles[is_clear]
        rate, gain = (np.broadcast_to(own, self.steps.nodes.shape)[is_clear, 1] for own in self.positions[2:])
        before = self.loaded.push(self.joint, clear, 1)
        by_travel, by_velocity, by_acceleration = (
            (self.loaded.shifted(self.joint, order).push(self.joint, clear, 1) - before) / _TRIAL for order in range(3)
        )
        # Those are by the cam's angle, and a duty's are by the cycle's.
        found = np.array([by_travel, by_velocity / rate - by_acceleration * gain / rate**3, by_acceleration / rate**2])
        return np.apply_along_axis(partial(np.interp, middles, clear), -1, found)


def _shifted_state(motion: Motion, order: int, pieces: Indices, angles: Floats) -> State:
    state = motion.evaluate(pieces, angles)
    return State(*(values + _TRIAL * (own == order) for own, values in enumerate(state)))
