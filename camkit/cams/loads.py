"""What a cam's duty does to it: forces, stress, lift-off and vibration. Each is worked out when first asked for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.drive import Torque
from camcore.motion import inward
from camcore.peaks import Peak, find_peaks
from camcore.roots import boundaries_in_few_calls
from camcore.steps import parabola
from camkit.cams import roller_life, speeds
from camkit.cams.contact import Pressing, pressing
from camkit.cams.duty import NO_FORCE, Duty, at_speed, least_between
from camkit.cams.elastic import ElasticTrain, SteadyTurn
from camkit.cams.springs import Spring, advised_spring
from camkit.cams.vibration import residual

_UNBOUNDED = 1e12  # stands for infinity in the search for peaks
_FASTEST = 10.0  # times the design's speed, up to which an elastic lift-off is looked for


class Peaks(NamedTuple):
    """Their angles are the cycle's."""

    most_force: float  # N
    least_force: float
    torque: float  # N·m, the greatest either way
    stress: Peak  # MPa; infinite on a corner
    pull: Peak  # the most that the follower needs pulling toward the axis; negative if it never does


def _sizes(duty: Duty, angles: Floats, side: Any, push: Floats) -> list[Floats]:
    """Whose peaks are the `Peaks`."""
    force, torque, stress = pressing(duty, duty.position(angles, side), push)
    return [force, -force, np.abs(torque), np.minimum(stress, _UNBOUNDED), -push]


def _as_peaks(found: Sequence[Peak]) -> Peaks:
    most, least, torque, stress, pull = found
    if stress.value >= _UNBOUNDED:
        stress = stress._replace(value=math.inf)
    return Peaks(most.value, -least.value + 0.0, torque.value, stress, pull)


@dataclass(frozen=True, eq=False)
class Elastic:
    """The steady turn of an elastic train at the design's speed."""

    duty: Duty
    train: ElasticTrain
    turn: SteadyTurn

    @property
    def settles(self) -> bool:
        return bool(self.turn.settles[0])

    @cached_property
    def peaks(self) -> Peaks:
        (breaks, step_of), edges = self.train.windows(self.turn), self.train.steps.edges

        def sizes(pieces: Indices, angles: Floats) -> list[Floats]:
            push = self.turn.push.pick(0, step_of[pieces]).at(angles - edges[step_of[pieces]])
            return _sizes(self.duty, angles, inward(breaks, pieces, angles), push)

        return _as_peaks(find_peaks(breaks, sizes))

    @cached_property
    def deflection(self) -> float:
        """The range of what the train yields, in mm: by so much the driven end strays from the cam's motion."""
        (breaks, step_of), edges = self.train.windows(self.turn), self.train.steps.edges

        def either_way(pieces: Indices, angles: Floats) -> list[Floats]:
            yielded = self.turn.deflection.pick(0, step_of[pieces]).at(angles - edges[step_of[pieces]])
            return [yielded, -yielded]

        return sum(peak.value for peak in find_peaks(breaks, either_way))

    def at(self, angles: Floats, side: Any) -> tuple[Pressing, Floats, Floats]:
        """With what the train yields in mm, and the second derivative of that."""
        steps, x = self.train.steps.locate(angles, side)
        push, yielded = self.turn.push.pick(0, steps), self.turn.deflection.pick(0, steps)
        position = self.duty.position(angles, side)
        return pressing(self.duty, position, push.at(x)), yielded.at(x), yielded.slope().slope().at(x)


@dataclass(frozen=True, eq=False)
class Loads:
    """Speeds are factors of the design's."""

    duty: Duty
    top: float = 1.0  # the speed for which its spring is sized
    margin: float = 0.0  # of that spring, as a share of the greatest pull

    def at(self, angles: Floats, side: Any) -> Pressing:
        return pressing(self.duty, self.duty.position(angles, side), self.duty.push(angles, side).sum(axis=0))

    @cached_property
    def rigid(self) -> Peaks:
        return _as_peaks(
            self.duty.peaks(lambda angles, side, parts: _sizes(self.duty, angles, side, parts.sum(axis=0)))
        )

    @cached_property
    def elastic(self) -> Elastic | None:
        """If the train's stiffness is known, and there is a whole turn."""
        if not (self.duty.train.stiffness and self.duty.periodic):
            return None
        train = ElasticTrain.of(self.duty)
        return Elastic(self.duty, train, train.steady_turn(np.ones(1)))

    @property
    def settled(self) -> Elastic | None:
        return self.elastic if self.elastic and self.elastic.settles else None

    @property
    def stress(self) -> Peak:
        """The greater of the rigid and the elastic."""
        return max(self.rigid.stress, self.settled.peaks.stress) if self.settled else self.rigid.stress

    @property
    def torque(self) -> Torque:
        """On the cam's own shaft."""
        duty = self.duty
        own = Torque.over(duty.steps, duty.pushes.sum(axis=0) * duty.states.v / 1000)
        return own._replace(energy_swing=own.energy_swing * duty.run.speed / duty.speed)

    @property
    def throws(self) -> list[float]:
        """The angles at which the velocity steps away from an open cam, where no spring can keep the follower on."""
        return self.duty.steps.edges[:-1][self.duty.impacts < 0].tolist() if self.duty.run.is_open else []

    @cached_property
    def _over_speed(self) -> list[Peak]:
        """Of the rigid follower: 1 / its lift-off speed; and its pull up to top speed, from this one and from rest."""

        def quantities(angles: Floats, side: Any, parts: Floats) -> list[Floats]:
            return [_inverse_lift_off_speed(*parts), *(-least_between(parts, slowest, self.top) for slowest in (1, 0))]

        return self.duty.peaks(quantities)

    @property
    def lift_off_speed(self) -> float | None:
        """Of the rigid follower; None for never."""
        inverse = _UNBOUNDED if self.throws else self._over_speed[0].value
        return 1 / inverse if inverse > 0 else None

    @property
    def searched_speeds(self) -> tuple[float, float]:
        """The range in which an elastic lift-off is looked for."""
        rigid = min(max(self.lift_off_speed or 2.0, 0.01), _FASTEST)
        return speeds.SLOWEST * min(rigid, 1), 1.3 * max(rigid, self.top)

    @cached_property
    def elastic_lift_off_speed(self) -> float | None:
        assert self.elastic
        return 0.0 if self.throws else speeds.lift_off(self.elastic.train, *self.searched_speeds)

    @property
    def holds_up_to_top(self) -> bool:
        """Whether the follower stays on from the design's speed to the top one."""
        if self._over_speed[1].value > NO_FORCE:
            return False
        return not self.elastic or speeds.weakest(self.elastic.train, 1, self.top).push >= -NO_FORCE

    def least_forces(self, factors: Floats) -> tuple[Floats, Floats]:
        """The rigid and the elastic one at each speed, as closely as a chart needs. NaN where it never settles."""
        assert self.elastic
        duty, train, one = self.duty, self.elastic.train, np.ones(self.duty.steps.nodes.shape)
        front, back = (np.abs(pressing(duty, duty.positions, sign * one).force) for sign in (1, -1))

        def least(pushes: Floats) -> float:
            return float((pushes * np.where(pushes >= 0, front, back)).min())

        rigid, elastic = [], []
        for factor, least_push in zip(factors, train.least_push(factors), strict=True):
            pushes = train.steady_turn(np.array([factor])).push_at_nodes[0]
            rigid.append(least(at_speed(duty.pushes, factor)))
            # Fast ringing dips between the nodes.
            elastic.append(least(pushes - (pushes.min() - least_push)) if math.isfinite(least_push) else math.nan)
        return np.array(rigid), np.array(elastic)

    def least_preload(self, elastic: bool = False) -> float | None:
        """That keeps the follower on at the design's speed, with this spring's rate. None if none does."""
        lacking = self.rigid.pull.value
        if elastic:
            if not self.settled:
                return None
            lacking = self.settled.peaks.pull.value / self.settled.train.preload_share
        return None if self.throws else max(0.0, self.duty.train.preload + lacking)

    @property
    def preload_up_to_top(self) -> float:
        """That keeps the follower on at every speed up to the top one, with this spring's rate."""
        lacking = self._over_speed[2].value
        if self.settled:
            train = self.settled.train
            pull = max(self.settled.peaks.pull.value, -speeds.weakest(train, self.searched_speeds[0], self.top).push)
            lacking = max(lacking, pull / train.preload_share)
        return self.duty.train.preload + lacking

    @cached_property
    def spring(self) -> Spring | None:
        return advised_spring(self.duty, self.elastic.train if self.elastic else None, self.top, self.margin)

    @cached_property
    def wall_changes(self) -> list[float]:
        """The angles at which the push changes its sign, if the follower is held both ways."""
        duty = self.duty
        if duty.run.is_open:
            return []
        # Just inside the ends of each step, and where the push turns back within it.
        _, slope, bend = parabola(duty.pushes.sum(axis=0))
        turning = np.clip(-slope / (2 * np.where(bend, bend, 1)), 0.01, 0.99)
        shares = np.column_stack([1e-4 + 0 * turning, turning, 1 - 1e-4 + 0 * turning])
        angles = (duty.steps.edges[:-1, None] + duty.steps.widths[:, None] * shares).ravel()
        push = duty.push(angles, 0).sum(axis=0)
        angles, signs = angles[np.abs(push) > NO_FORCE], np.sign(push[np.abs(push) > NO_FORCE])
        rows = np.flatnonzero(signs != np.roll(signs, 1))
        rows = rows if duty.periodic else rows[rows > 0]
        if not len(rows):
            return []
        before = angles[rows - 1] - math.tau * (rows == 0)
        found = boundaries_in_few_calls(
            lambda at: duty.push(at, 0).sum(axis=0) * signs[rows, None] > 0, angles[rows], before, 1e-10
        )
        return sorted(np.radians(np.degrees(found).round(6) % 360).tolist())

    def roller_life(self, elastic: bool = False) -> float:
        """In hours."""
        if elastic and self.settled:
            return roller_life.life(self.duty, self.settled.turn.push_at_nodes[0])
        return roller_life.life(self.duty, self.duty.pushes.sum(axis=0))

    @property
    def shortest_life(self) -> float:
        return min(self.roller_life(), self.roller_life(elastic=True))

    def vibration(self, factors: Floats) -> Floats:
        """What an undamped train still rings after its worst move from rest, in mm."""
        assert self.elastic
        by_cam_angle = self.elastic.train.frequency * self.duty.speed / self.duty.run.speed
        return residual(self.duty.run.motion, by_cam_angle / factors)


def _inverse_lift_off_speed(steady: Floats, damping: Floats, inertia: Floats) -> Floats:
    """At which the push falls to zero: the greater root of  steady·x² + damping·x + inertia = 0."""
    discriminant = damping**2 - 4 * inertia * steady
    root = (np.sqrt(np.abs(discriminant)) - damping) / (2 * np.maximum(steady, 1e-12))
    # Where nothing holds it on at rest, any pull takes it off at once.
    pulls = (steady < -NO_FORCE) | (np.minimum(inertia, damping + inertia) < -NO_FORCE)
    return np.where(steady > 0, np.where(discriminant >= 0, root, 0), np.where(pulls, _UNBOUNDED, 0))
