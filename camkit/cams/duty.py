"""What a cam has to drive, and the push that this needs through a cycle.

A cam on its own drives its `Train`. In a linkage it drives that and the links. Either way all that follows from the
push is worked out by the same code: the contact force, lift-off, stress, vibration, the spring and the roller's life.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices, Points, cross
from camcore.motion import State, inward
from camcore.peaks import Peak, find_peaks, grid, tabulated
from camcore.standards.materials import Material
from camcore.steps import SIDES, Steps, cut, in_turn_from
from camcore.working import WorkingLoad
from camkit.cams.run import Run

NO_FORCE = 1e-9  # N
_REMEMBERED = 40  # results of a train
_TRIAL = 1e-4  # mm, by which a follower is moved to see what that changes


class Bearing(NamedTuple):
    """A roller's."""

    rating: float  # N
    exponent: float  # of its life


class Train(NamedTuple):
    """The follower and what moves with it, as felt at its tip. In kg, N and mm, with the damping in N·s/m."""

    width: float  # of the contact
    materials: tuple[Material, Material]  # of the cam and of the tip
    mass: float = 0.0
    inertia: float = 0.0  # of a rocker about its pivot, kg·mm²
    spring_rate: float = 0.0
    preload: float = 0.0
    damping: float = 0.0
    working: WorkingLoad = WorkingLoad.steady(0.0)  # over the cam's angle; positive toward the axis
    stiffness: float | None = None
    damping_ratio: float = 0.0
    bearing: Bearing | None = None


class Position(NamedTuple):
    """Where the follower is on its cam."""

    pieces: Indices  # of the cam's motion
    angles: Floats  # of the cam
    rate: Any = 1.0  # the first two derivatives of that angle, by the cycle's
    gain: Any = 0.0


class Duty:
    """Angles are the cycle's, and `side` is −1 or 1 for the limit from before or after one.

    A push is the force that the follower needs along its path, in N at the design's speed. It has three rows: the
    parts that are steady, that grow with the speed, and that grow with its square.
    """

    run: Run
    train: Train
    periodic: bool = True

    @property
    def speed(self) -> float:
        """Of the cycle, in rad/s."""
        raise NotImplementedError

    @property
    def breaks(self) -> Floats:
        """From the cycle's start to its end. Between two of them the push is smooth."""
        raise NotImplementedError

    @property
    def steps(self) -> Steps:
        raise NotImplementedError

    def position(self, angles: Floats, side: Any) -> Position:
        raise NotImplementedError

    def push(self, angles: Floats, side: Any) -> Floats:
        raise NotImplementedError

    def impedance(self) -> Floats:
        """How the push grows with the follower's travel, velocity and acceleration, all by the cycle's angle.

        Its axes are those three, the push's three rows, and the steps.
        """
        raise NotImplementedError

    def state(self, position: Position) -> State:
        return self.run.motion.evaluate(position.pieces, position.angles)

    @cached_property
    def positions(self) -> Position:
        """At the nodes of the steps."""
        return self.position(self.steps.nodes, SIDES)

    @cached_property
    def states(self) -> State:
        return self.state(self.positions)

    @cached_property
    def pushes(self) -> Floats:
        return self.push(self.steps.nodes, SIDES)

    @cached_property
    def impedances(self) -> Floats:
        return self.impedance()

    @cached_property
    def _survey(self) -> Floats:
        """The push where every search for peaks starts."""
        return np.asarray(
            tabulated(
                lambda pieces, angles: list(self.push(angles, inward(self.breaks, pieces, angles))), *grid(self.breaks)
            )
        )

    def peaks(self, quantities: Callable[[Floats, Any, Floats], Sequence[Floats]]) -> list[Peak]:
        """Of quantities that follow from the angles, their sides and the push there."""

        def surveyed(pieces: Indices, angles: Floats) -> Sequence[Floats]:
            return quantities(angles, inward(self.breaks, pieces, angles), self._survey[:, pieces[:, 0]])

        def anywhere(pieces: Indices, angles: Floats) -> Sequence[Floats]:
            side = inward(self.breaks, pieces, angles)
            return quantities(angles, side, self.push(angles, side))

        return find_peaks(self.breaks, anywhere, list(tabulated(surveyed, *grid(self.breaks))))

    @cached_property
    def impacts(self) -> Floats:
        """The step in the follower's velocity at the start of each step, in mm a radian of the cycle."""
        velocities = self.states.v
        changes = velocities[:, 0] - np.roll(velocities[:, -1], 1)
        smallest = min((abs(jump.after - jump.before) for jump in self.run.motion.jumps(1)), default=math.inf)
        is_real = np.abs(changes) > 0.99 * smallest
        is_real[0] &= self.periodic
        return is_real * changes * np.broadcast_to(self.positions.rate, velocities.shape)[:, 0]


def at_speed(parts: Floats, factor: Any) -> Floats:
    """The sum of a push's three rows, at so many times the design's speed."""
    return parts[0] + factor * (parts[1] + factor * parts[2])


def least_between(parts: Floats, slowest: float, fastest: float) -> Floats:
    """The least that a push is at any speed between two such factors."""
    vertex = np.clip(-parts[1] / (2 * np.maximum(parts[2], 1e-200)), slowest, fastest)
    return np.minimum(at_speed(parts, vertex), np.minimum(at_speed(parts, slowest), at_speed(parts, fastest)))


def denoised(forces: Floats) -> Floats:
    """Rounding must not give a sign to no force at all."""
    return np.where(np.abs(forces) < NO_FORCE / 10, 0.0, forces)


@dataclass(frozen=True, eq=False)
class OwnDuty(Duty):
    """Of a cam that drives only its train. The cycle is its turn."""

    run: Run
    train: Train

    @property
    def speed(self) -> float:
        return self.run.speed

    @cached_property
    def breaks(self) -> Floats:
        own = self.run.motion.breaks
        return cut(own[0], own[-1], own, in_turn_from(own[0], self.train.working.breaks))

    @cached_property
    def steps(self) -> Steps:
        return Steps.through(cut(self.breaks[0], self.breaks[-1], self.breaks, self.run.motion.fine_breaks))

    @property
    def _factors(self) -> tuple[float, float, float]:
        """Of the travel and its first two derivatives."""
        train = self.train
        mass = train.mass + train.inertia / self.run.follower.guide.arm**2
        return train.spring_rate, train.damping * self.speed / 1000, mass * self.speed**2 / 1000

    def position(self, angles: Floats, side: Any) -> Position:
        return Position(*self.run.motion.beside(angles, side))

    def push(self, angles: Floats, side: Any) -> Floats:
        (rate, damping, mass), (s, v, a, _, _) = self._factors, self.state(self.position(angles, side))
        steady = self.train.preload + rate * s + self.train.working.at(angles, side)
        return denoised(np.array([steady, damping * v, mass * a]))

    def impedance(self) -> Floats:
        return np.diag(self._factors)[..., None]

    def shaking(self, angles: Floats, side: Any) -> tuple[Points, Floats]:
        """The inertia force in N, and its moment about the cam's axis in N·mm."""
        (s, v, a, _, _), guide = self.state(self.position(angles, side)), self.run.follower.guide
        (point, tangent), scale = guide.place(s), self.speed**2 / 1000
        force: Any = -self.train.mass * tangent * (a + 1j * guide.curvature * v * v) * scale
        return force, cross(point, force) - self.train.inertia * guide.curvature * a * scale


@dataclass(frozen=True, eq=False)
class ToolDuty(OwnDuty):
    """Of a cam that drives a tool through a linkage. Only the spring and a rocker's inertia stay at the follower."""

    @cached_property
    def breaks(self) -> Floats:
        assert self.run.tool
        own, others = self.run.motion.breaks, np.append(self.run.tool.motion.breaks, self.train.working.breaks)
        return cut(own[0], own[-1], own, in_turn_from(own[0], others))

    @cached_property
    def steps(self) -> Steps:
        assert self.run.tool
        others = in_turn_from(self.breaks[0], self.run.tool.motion.fine_breaks)
        return Steps.through(cut(self.breaks[0], self.breaks[-1], self.breaks, self.run.motion.fine_breaks, others))

    @cached_property
    def _known(self) -> dict[tuple[Any, ...], Any]:
        return {}

    def _once(self, work: Callable[[], Any], *arrays: Any) -> Any:
        """Several searches start on the same angles, and each would solve the train again."""
        key = tuple((own.shape, own.tobytes()) for own in map(np.asarray, arrays))
        if key not in self._known:
            if len(self._known) >= _REMEMBERED:
                self._known.clear()
            self._known[key] = work()
        return self._known[key]

    def state(self, position: Position) -> State:
        return self._once(partial(super().state, position), "state", *position[:2])

    def push(self, angles: Floats, side: Any) -> Floats:
        return self._once(
            lambda: denoised(self._push(self.state(self.position(angles, side)), angles, side)), "push", angles, side
        )

    def _push(self, state: Sequence[Floats], angles: Floats, side: Any) -> Floats:
        assert self.run.tool
        train, pushes = self.train, self.run.tool.burden(self.train, state, angles, side).pushes
        pushes[0] += train.preload + train.spring_rate * state[0]
        pushes[2] += train.inertia / self.run.follower.guide.arm**2 * self.speed**2 / 1000 * state[2]
        return pushes

    def impedance(self) -> Floats:
        """By trial, with the follower's travel, velocity or acceleration a little greater and a little less."""
        middles = self.steps.nodes[:, 1]
        state = np.array(self.state(self.position(middles, 1))[:3])
        pushes = [
            [self._push(list(state + way * row[:, None]), middles, 1) for way in (1, -1)] for row in _TRIAL * np.eye(3)
        ]
        return np.array([(more - less) / (2 * _TRIAL) for more, less in pushes])

    def shaking(self, angles: Floats, side: Any) -> tuple[Points, Floats]:
        assert self.run.tool
        state = self.state(self.position(angles, side))
        _, force, moment = self.run.tool.burden(self.train, state, angles, side)
        return force, moment - self.train.inertia * self.run.follower.guide.curvature * state.a * self.speed**2 / 1000
