"""The steady turn of a follower whose train is elastic.

A spring k and a damper c lie between the cam's motion s and all that it drives, which is at s − u. The rigid train
needs the push q(θ), which grows by K, D and M with its travel, velocity and acceleration. So

    M·u″ + (D + c)·u′ + (K + k)·u = q,        and the cam pushes with  k·u + c·u′.

That is exact for a cam's own train. Behind a linkage K, D and M change with θ, and it holds for a small u.

Within a step the coefficients are constant and q is a parabola, so u is a parabola plus a dying wave, however
fast it rings. Each step thus maps (u, u′) linearly to the next, and the steady turn is the state that the whole cycle
maps to itself. There is no run-in, and no time step to choose.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices, successors
from camcore.steps import Steps, cut, parabola
from camkit.cams.duty import Duty

_AT_ONCE = 9000  # speeds times steps; so few stay in the processor's cache
_WINDOW = np.linspace(0, 1, 13)  # over one period of the ringing
_ZOOM = np.linspace(-1, 1, 9)


class Waves(NamedTuple):
    """p0 + p1·x + p2·x² + e^(−decay·x)·(even·cos ωx + odd·sin(ωx) / ω), for x from the start of a step.

    `square` is ω², and negative where the train is overdamped. It is all real, since complex exponentials and
    quotients take several times as long.
    """

    p0: Floats
    p1: Floats
    p2: Floats
    even: Floats
    odd: Floats
    decay: Floats
    square: Floats

    def pick(self, speeds: Any, steps: Indices) -> "Waves":
        """A field may have one column for all the steps."""
        return Waves(*(field[speeds, steps if field.shape[1] > 1 else 0 * steps] for field in self))

    def at(self, x: Floats) -> Floats:
        return self.given(x, *_fading(self.decay, self.square, x))

    def given(self, x: Floats, cosine: Floats, sine: Floats) -> Floats:
        """As `at`, for a caller that has `_fading` there."""
        return self.p0 + x * (self.p1 + x * self.p2) + self.even * cosine + self.odd * sine

    def slope(self) -> "Waves":
        even, odd = self.odd - self.decay * self.even, -self.decay * self.odd - self.square * self.even
        return Waves(self.p1, 2 * self.p2, 0 * self.p2, even, odd, self.decay, self.square)

    @property
    def rate(self) -> Floats:
        """The natural frequency; or, if it is overdamped, the faster of its two rates of decay."""
        if (self.square > 0).all():
            return np.sqrt(self.decay**2 + self.square)
        return np.abs(self.decay + np.sqrt(-self.square + 0j))

    @property
    def period(self) -> Floats:
        """Of the ringing; or, if it is overdamped, six times its shorter time constant."""
        return math.tau / self.rate


@np.errstate(all="ignore")
def _fading(decay: Floats, square: Floats, x: Floats) -> tuple[Floats, Floats]:
    """e^(−decay·x) times cos ωx, and times sin(ωx) / ω. Where ω², the `square`, is negative they are hyperbolic."""
    ω = np.sqrt(np.abs(square)) + 1e-100  # at critical damping, the limit is wanted
    phase, left = ω * x, np.exp(-decay * x)
    cosine, sine = left * np.cos(phase), left * np.sin(phase)
    if (creeps := square < 0).any():
        slower, gap = np.exp(phase - decay * x), -np.expm1(-2 * phase) / 2
        cosine, sine = np.where(creeps, slower * (1 - gap), cosine), np.where(creeps, slower * gap, sine)
    return cosine, sine / ω


class SteadyTurn(NamedTuple):
    """Each array has a row for each speed, and a column for each step."""

    deflection: Waves  # u, in mm
    push: Waves  # N
    nodes: tuple[Floats, Floats, Floats]  # the push at each step's start, middle and end
    settles: NDArray[np.bool_]  # a linkage's changing mass can pump a vibration up without bound

    @property
    def push_at_nodes(self) -> Floats:
        return np.stack(self.nodes, axis=-1)


@dataclass(frozen=True, eq=False)
class ElasticTrain:
    steps: Steps
    pushes: Floats  # as a `Duty` has these three
    impedance: Floats
    impacts: Floats
    stiffness: float
    spring_rate: float
    damping_ratio: float

    @classmethod
    def of(cls, duty: Duty) -> "ElasticTrain":
        train = duty.train
        assert train.stiffness
        given = train.stiffness, train.spring_rate, train.damping_ratio
        return cls(duty.steps, duty.pushes, duty.impedances, duty.impacts, *given)

    @cached_property
    def _mass(self) -> float:
        """The mean of M."""
        return float(np.average(self.impedance[2, 2] + 0 * self.steps.widths, weights=self.steps.widths))

    @property
    def frequency(self) -> float:
        """The natural one, in radians a radian of the cycle at the design's speed."""
        return math.sqrt((self.stiffness + self.spring_rate) / self._mass)

    @property
    def preload_share(self) -> float:
        """How much of an added preload reaches the cam. The rest is lost as the train yields."""
        return self.stiffness / (self.stiffness + float(self.impedance[0, 0].max(initial=0)))

    def with_spring(self, rate: float, preload_added: float, travels: Floats) -> "ElasticTrain":
        """`travels` are those at the nodes."""
        pushes, impedance = self.pushes.copy(), self.impedance.copy()
        pushes[0] += preload_added + (rate - self.spring_rate) * travels
        impedance[0, 0] += rate - self.spring_rate
        return ElasticTrain(self.steps, pushes, impedance, self.impacts, self.stiffness, rate, self.damping_ratio)

    @cached_property
    def _load(self) -> Floats:
        """The coefficients of 1, x and x² in q, each with the push's three rows."""
        q0, q1, q2 = parabola(self.pushes)
        return np.array([q0, q1 / self.steps.widths, q2 / self.steps.widths**2])

    @cached_property
    def _alike(self) -> tuple[Floats, Indices | slice]:
        """The widths of the steps that differ in their free motion, and which of those each step is like."""
        widths = self.steps.widths
        if self.impedance.shape[-1] > 1:
            return widths, slice(None)
        _, first, which = np.unique(widths.round(14), return_index=True, return_inverse=True)
        return widths[first], which

    @np.errstate(all="ignore")
    def steady_turn(self, factors: Floats) -> SteadyTurn:
        """At so many times the design's speed."""
        f, h, k = factors[:, None], self.steps.widths, self.stiffness
        c = 2 * self.damping_ratio * math.sqrt((k + self.spring_rate) * self._mass) * f
        by_speed = f ** np.arange(3)
        (spring, damping, mass), (q0, q1, q2) = by_speed @ self.impedance, by_speed @ self._load
        spring, damping = spring + k, damping + c

        yielding = 1 / spring
        p2 = q2 * yielding
        p1 = (q1 - 2 * damping * p2) * yielding
        p0 = (q0 - damping * p1 - 2 * mass * p2) * yielding

        # The rest, y = u − p, is free motion: over half a step, and over a whole one.
        (widths, which), decay, natural = self._alike, damping / (2 * mass), spring / mass
        square = natural - decay * decay
        half_cosine, half_sine = _fading(decay, square, widths / 2)
        cosine, sine = half_cosine * half_cosine - square * half_sine * half_sine, 2 * half_cosine * half_sine

        # Where two steps meet, y makes up for what p changes by.
        maps = np.empty((2, 3, *p0.shape))
        maps[0, 0], maps[0, 1] = (cosine + decay * sine)[:, which], sine[:, which]
        maps[1, 0], maps[1, 1] = (-natural * sine)[:, which], (cosine - decay * sine)[:, which]
        maps[0, 2] = p0 + h * (p1 + h * p2) - successors(p0)
        maps[1, 2] = p1 + 2 * h * p2 - successors(p1) + successors(self.impacts)
        y, velocity, settles = _repeating(maps)

        odd = velocity + decay * y
        even_push, odd_push = k * y + c * velocity, (k - c * decay) * odd - c * square * y
        push = Waves(k * p0 + c * p1, k * p1 + 2 * c * p2, k * p2, even_push, odd_push, decay, square)
        middle = push.given(h / 2, half_cosine[:, which], half_sine[:, which])
        nodes = push.p0 + push.even, middle, push.given(h, cosine[:, which], maps[0, 1])
        return SteadyTurn(Waves(p0, p1, p2, y, odd, decay, square), push, nodes, settles)

    def least_push(self, factors: Floats) -> Floats:
        """In the steady turn at each of those speeds; −∞ where there is none."""
        chunks = math.ceil(len(factors) * len(self.steps.widths) / _AT_ONCE)
        return np.concatenate([self._least(own) for own in np.array_split(factors, min(chunks, len(factors)))])

    @np.errstate(all="ignore")
    def _least(self, factors: Floats) -> Floats:
        turn, h = self.steady_turn(factors), self.steps.widths
        push, (start, middle, end) = turn.push, turn.nodes
        # A parabola through the nodes finds the least of a step in which the ringing is slow. Others are searched.
        is_slow = push.rate * h < 0.6
        tilt, bend = end - start, start + end - 2 * middle
        dip = np.where(is_slow & (np.abs(tilt) < 2 * bend), tilt * tilt / (8 * bend), 0)
        least = np.minimum(np.minimum(start, end), middle - dip).min(axis=1)
        amplitude = np.sqrt(push.even**2 + push.odd**2 / (np.abs(push.square) + 1e-200))
        floor = push.p0 + np.minimum(h * (push.p1 + h * push.p2), 0) - np.abs(push.p2) * (h * h / 4) - amplitude
        speeds, steps = np.nonzero(~is_slow & (floor < least[:, None] - 1e-9) & turn.settles[:, None])
        if len(speeds):
            np.minimum.at(least, speeds, _least_of_ringing(push.pick(speeds, steps), h[steps]))
        return np.where(turn.settles, least, -np.inf)

    def windows(self, turn: SteadyTurn) -> tuple[Floats, Indices]:
        """Breaks between which a search for peaks misses none, at one speed; and the step that each window lies in."""
        edges, period = self.steps.edges, turn.push.period[0]
        fast = self.steps.widths > 3 * period
        breaks = cut(edges[0], edges[-1], edges, (edges[:-1] + period)[fast], (edges[1:] - period)[fast])
        return breaks, np.searchsorted(edges, (breaks[:-1] + breaks[1:]) / 2) - 1


def _least_of_ringing(push: Waves, widths: Floats) -> Floats:
    """A dying wave on a line has its least within a period of one end of the step, so only those two are searched."""
    window = np.minimum(push.period, widths / 2)
    x = np.array([0 * window, widths - window])[:, None] + window * _WINDOW[:, None]
    reach = window / (len(_WINDOW) - 1)
    for _ in range(2):
        best = np.take_along_axis(x, push.at(x).argmin(axis=1)[:, None], axis=1)
        x, reach = np.clip(best + reach * _ZOOM[:, None], 0, widths), reach / 4
    return push.at(x).min(axis=(0, 1))


def _repeating(maps: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The two values at the start of each step that the whole cycle brings back, and whether others tend to them.

    A map is a 2 × 3 matrix that takes (y, y′, 1) to the next (y, y′); the last axis is the steps. Pairs of steps are
    joined until one is left, and the values in between are then filled in: cyclic reduction.
    """
    count = maps.shape[-1]
    if count == 1:
        (a, b, shift), (c, d, kick) = maps
        trace, determinant = a + d, a * d - b * c
        divisor = 1 - trace + determinant
        settles = (np.abs(determinant) < 1) & (np.abs(trace) < 1 + determinant)  # both eigenvalues are under 1
        return ((1 - d) * shift + b * kick) / divisor, (c * shift + (1 - a) * kick) / divisor, settles[:, 0]
    first, second = maps[..., : count - 1 : 2], maps[..., 1::2]
    joined = second[:, :1] * first[0] + second[:, 1:2] * first[1]
    joined[:, 2] += second[:, 2]
    if count % 2:
        joined = np.concatenate([joined, maps[..., -1:]], axis=-1)
    u, rate, settles = _repeating(joined)
    values = np.empty((2, *maps.shape[2:]))
    values[0, :, ::2], values[1, :, ::2] = u, rate
    values[..., 1::2] = first[:, 0] * u[:, : count // 2] + first[:, 1] * rate[:, : count // 2] + first[:, 2]
    return values[0], values[1], settles
