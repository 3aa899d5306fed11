"""The steady turn of a follower whose train is elastic.

A spring k and a damper c lie between the cam's motion s and all that it drives, which is at s − u. The rigid train
needs the push q(θ), which grows by K, D and M with its travel, velocity and acceleration. So

    M·u″ + (D + c)·u′ + (K + k)·u = q,        and the cam pushes with  k·u + c·u′.

That is exact for a cam's own train. Behind a linkage K, D and M change with θ, and it holds for a small u.

Within a step the coefficients are constant and q is a parabola, so u is a parabola plus two exponentials, however
fast it rings. Each step thus maps (u, u′) linearly to the next, and the steady turn is the state that the whole cycle
maps to itself. There is no run-in, and no time step to choose.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices, Points
from camcore.steps import Steps, cut, parabola, tops
from camkit.cams.duty import Duty, at_speed

_AT_ONCE = 6000  # speeds times steps; so few stay in the processor's cache
_WINDOW = np.linspace(0, 1, 13)  # over one period of the ringing
_ZOOM = np.linspace(-1, 1, 9)


class Waves(NamedTuple):
    """Σ powers[n]·xⁿ + Re Σ sizes[n]·e^(rates[n]·x), for x from the start of a step."""

    powers: Floats
    sizes: Points
    rates: Points

    def pick(self, *index: Any) -> "Waves":
        return Waves(*(field[(slice(None), *index)] for field in self))  # type: ignore[arg-type]

    def at(self, x: Floats) -> Floats:
        ringing = self.sizes[0] * np.exp(self.rates[0] * x) + self.sizes[1] * np.exp(self.rates[1] * x)
        return self.powers[0] + x * (self.powers[1] + x * self.powers[2]) + ringing.real

    def slope(self) -> "Waves":
        powers = np.array([self.powers[1], 2 * self.powers[2], 0 * self.powers[2]])
        return Waves(powers, self.sizes * self.rates, self.rates)

    @property
    def period(self) -> Floats:
        """Of the ringing; or, if it is overdamped, six times its shorter time constant."""
        return math.tau / np.abs(self.rates[1])


class SteadyTurn(NamedTuple):
    """Each array has a row for each speed, and a column for each step."""

    deflection: Waves  # u, in mm
    push: Waves  # N
    push_at_nodes: Floats
    settles: NDArray[np.bool_]  # a linkage's changing mass can pump a vibration up without bound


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
        return cls(duty.steps, duty.pushes, duty.impedance(), duty.impacts, *given)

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

    @np.errstate(all="ignore")
    def steady_turn(self, factors: Floats) -> SteadyTurn:
        """At so many times the design's speed."""
        f, h, k = factors[:, None], self.steps.widths, self.stiffness
        c = 2 * self.damping_ratio * math.sqrt((k + self.spring_rate) * self._mass) * f
        spring, damping, mass = (at_speed(parts, f) for parts in self.impedance)
        spring, damping = spring + k, damping + c

        q0, q1, q2 = parabola(at_speed(self.pushes, f[..., None]))
        p2 = q2 / (h * h * spring)
        p1 = (q1 / h - 2 * damping * p2) / spring
        p0 = (q0 - damping * p1 - 2 * mass * p2) / spring

        # At critical damping the two rates would meet; a hair beside it, the motion is the same.
        discriminant = damping**2 - 4 * mass * spring
        discriminant = np.where(np.abs(discriminant) < 1e-9 * damping**2, 1e-9 * damping**2, discriminant)
        fast = -(damping + np.sqrt(discriminant + 0j)) / (2 * mass)
        slow = spring / (mass * fast)
        apart = 1 / (slow - fast)
        slow_half, fast_half = np.exp(slow * (h / 2)), np.exp(fast * (h / 2))
        slow_whole, fast_whole = slow_half**2, fast_half**2

        # What u and u′ become in free motion, for each unit of u′ at the start; and then for each of u.
        b = ((slow_whole - fast_whole) * apart).real
        d = ((slow * slow_whole - fast * fast_whole) * apart).real
        a, e = d + b * damping / mass, -b * spring / mass
        shift = p0 + h * (p1 + h * p2) - a * p0 - b * p1
        kick = p1 + 2 * h * p2 - e * p0 - d * p1 + np.roll(self.impacts, -1)
        u, rate, settles = _repeating(np.array([[a, b, shift], [e, d, kick]]))

        slow_size = (rate - p1 - fast * (u - p0)) * apart
        sizes, rates = np.array([slow_size, u - p0 - slow_size]), np.array(np.broadcast_arrays(slow, fast, u)[:2])
        powers = np.array([k * p0 + c * p1, k * p1 + 2 * c * p2, k * p2])
        push = Waves(powers, sizes * (k + c * rates), rates)
        nodes = [
            powers[0] + x * (powers[1] + x * powers[2]) + (push.sizes[0] * first + push.sizes[1] * second).real
            for x, first, second in ((0, 1, 1), (h / 2, slow_half, fast_half), (h, slow_whole, fast_whole))
        ]
        return SteadyTurn(Waves(np.array([p0, p1, p2]), sizes, rates), push, np.stack(nodes, axis=-1), settles)

    def least_push(self, factors: Floats) -> Floats:
        """In the steady turn at each of those speeds; −∞ where there is none."""
        chunks = math.ceil(len(factors) * len(self.steps.widths) / _AT_ONCE)
        return np.concatenate([self._least(own) for own in np.array_split(factors, min(chunks, len(factors)))])

    @np.errstate(all="ignore")
    def _least(self, factors: Floats) -> Floats:
        turn, h = self.steady_turn(factors), self.steps.widths
        # A parabola through the nodes finds the least of a step in which the ringing is slow. Others are searched.
        is_slow = np.abs(turn.push.rates[1]) * h < 0.6
        least = np.where(is_slow, -tops(-turn.push_at_nodes), turn.push_at_nodes.min(axis=-1)).min(axis=1)
        p0, p1, p2 = turn.push.powers
        floor = np.minimum(p0, p0 + h * (p1 + h * p2)) - np.abs(p2) * h * h / 4 - np.abs(turn.push.sizes).sum(axis=0)
        speeds, steps = np.nonzero(~is_slow & (floor < least[:, None] - 1e-9) & turn.settles[:, None])
        if len(speeds):
            np.minimum.at(least, speeds, _least_of_ringing(turn.push.pick(speeds, steps), h[steps]))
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

    A map is a 2 × 3 matrix that takes (u, u′, 1) to the next (u, u′); the last axis is the steps. Pairs of steps are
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
