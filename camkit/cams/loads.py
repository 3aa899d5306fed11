"""What the follower's mass, spring and work do to the cam: forces, stress, lift-off and vibration."""

import math
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.peaks import Peak, find_peaks
from camcore.roots import boundaries
from camcore.standards.materials import Material
from camcore.units import within
from camkit.cams.run import Run
from camkit.cams.vibration import residual

NO_FORCE = 1e-9  # N
_CORNER = 1e5  # 1/mm; a surface that bends more sharply has a corner
_UNBOUNDED = 1e12  # stands for infinity in the search for peaks


class Train(NamedTuple):
    """The follower and all that it drives, as felt at its tip. In kg, N and mm, with the damping in N·s/m."""

    mass: float
    spring_rate: float
    preload: float
    damping: float
    force: float  # the working load
    during: tuple[float, float] | None  # the cam angles of that load, in degrees
    stiffness: float | None
    width: float  # of the contact
    materials: tuple[Material, Material]  # of the cam and of the tip

    @property
    def natural_frequency(self) -> float:
        """In rad/s."""
        return natural_frequency(self.mass, (self.stiffness or 0) + self.spring_rate)


def natural_frequency(mass: float, stiffness: float) -> float:
    """In rad/s, from kg and N/mm."""
    return math.sqrt(1000 * stiffness / mass)


def hertz(force: Any, width: float, curvature: Any, first: Material, second: Material) -> Any:
    """The peak pressure of a line contact, MPa: √(F·E*·k / (π·width)), after Hertz.

    k is the sum of both surfaces' curvatures, and 1/E* the sum of (1 − ν²)/E of both materials.
    """
    modulus = 1 / sum((1 - material.poisson**2) / material.modulus for material in (first, second))
    return np.sqrt(np.abs(force) * modulus * curvature / (math.pi * width))


class Loading(NamedTuple):
    """A train on a run."""

    run: Run
    train: Train

    @property
    def is_open(self) -> bool:
        """Whether only the spring holds the follower on the cam."""
        return not (self.run.in_groove or self.run.mate or self.run.follower.opening)

    def terms(self, pieces: Indices, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """The push that the follower needs along its path, as the factors of ω², ω and 1."""
        train, (s, v, a, _, _) = self.train, self.run.motion.evaluate(pieces, angles)
        working = train.force * within(np.degrees(angles), train.during)
        return train.mass * a / 1000, train.damping * v / 1000, train.preload + train.spring_rate * s + working

    def push(self, pieces: Indices, angles: Floats) -> Floats:
        inertia, damping, steady = self.terms(pieces, angles)
        return (inertia * self.run.speed + damping) * self.run.speed + steady

    def at(self, pieces: Indices, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """Contact force (negative on the outer wall), torque, and Hertz pressure, which is infinite at a corner."""
        run, follower, push = self.run, self.run.follower, self.push(pieces, angles)
        state = run.motion.evaluate(pieces, angles)
        front = back = follower.contact(run.sense, state)
        inner, outer = follower.wall_curvatures(front, run.half_width)
        if run.mate:
            back = run.mate.contact(pieces, angles)
            outer = follower.wall_curvatures(back, run.half_width)[0]
        if self.is_open:
            push = np.maximum(push, 0)
        force = push / np.abs(np.where(push >= 0, front.lever, back.lever))
        curvature = follower.curvature + np.where(push >= 0, inner, outer)
        stress = hertz(force, self.train.width, np.maximum(curvature, 0), *self.train.materials)
        on_a_corner = (curvature > _CORNER) & (np.abs(force) > NO_FORCE)
        return force, push * state.v / 1000, np.where(on_a_corner, np.inf, stress)

    def inverse_lift_off_speed(self, pieces: Indices, angles: Floats) -> Floats:
        """1/ω at which the push falls to zero: the greater root of  steady·x² + damping·x + inertia = 0."""
        inertia, damping, steady = self.terms(pieces, angles)
        discriminant = damping**2 - 4 * inertia * steady
        root = (np.sqrt(np.abs(discriminant)) - damping) / (2 * np.maximum(steady, 1e-12))
        # Where nothing holds it on at rest, any pull takes it off at once.
        pulls = (steady < 0) | (inertia < -1e-12) | (damping < -1e-12)
        return np.where(steady > 0, np.where(discriminant >= 0, root, 0), np.where(pulls, _UNBOUNDED, 0))

    def wall_changes(self) -> list[float]:
        """The cam angles at which the push changes its sign."""
        motion = self.run.motion
        inside = np.linspace(0, 1, 66)[1:-1]
        angles = (motion.breaks[:-1, None] + np.diff(motion.breaks)[:, None] * inside).ravel()
        push = self.push(*motion.locate(angles))
        angles, signs = angles[np.abs(push) > NO_FORCE], np.sign(push[np.abs(push) > NO_FORCE])
        rows = np.flatnonzero(signs != np.roll(signs, 1))
        if not len(rows):
            return []
        before = angles[rows - 1] - math.tau * (rows == 0)
        found = boundaries(lambda at: self.push(*motion.locate(at)) * signs[rows] > 0, angles[rows], before, 1e-12)
        return sorted(np.radians(np.degrees(found).round(6) % 360).tolist())


class Loads(NamedTuple):
    loading: Loading
    most_force: float  # N
    least_force: float
    torque: float  # N·m, the greatest either way
    stress: Peak  # MPa; infinite on a corner
    pull: Peak  # the most that the follower needs pulling toward the axis; negative if it never does
    lift_off_speed: float | None  # of the cam in rad/s, were only the spring to hold the follower; None for never
    wall_changes: list[float]  # of a follower that is held both ways
    vibration: float | None  # mm, if the train's stiffness is known

    @property
    def least_preload(self) -> float:
        """That keeps the follower on, with this spring's rate."""
        return max(0.0, self.loading.train.preload + self.pull.value)


def loads_on(run: Run, train: Train) -> Loads:
    loading = Loading(run, train)

    def quantities(pieces: Indices, angles: Floats) -> list[Floats]:
        force, torque, stress = loading.at(pieces, angles)
        pull, inverse_speed = -loading.push(pieces, angles), loading.inverse_lift_off_speed(pieces, angles)
        return [force, -force, np.abs(torque), np.minimum(stress, _UNBOUNDED), pull, inverse_speed]

    most, least, torque, stress, pull, inverse_speed = find_peaks(run.motion.breaks, quantities)
    if stress.value >= _UNBOUNDED:
        stress = stress._replace(value=math.inf)
    vibration = None
    if train.stiffness:
        vibration = float(residual(run.motion, np.array([train.natural_frequency / run.speed]))[0])
    lift_off = 1 / inverse_speed.value if inverse_speed.value > 0 else None
    changes = [] if loading.is_open else loading.wall_changes()
    return Loads(loading, most.value, -least.value + 0.0, torque.value, stress, pull, lift_off, changes, vibration)
