"""The foot's motion in time.

Between two events, such as a contact that opens or closes, the equations are linear and smooth, and LSODA
integrates them. Each event is located, and the integration starts again from it with the new equations.
"""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.integrate import odeint

from camcore.arrays import Floats, Indices
from linkages.sewing.foot.model import Foot

_ACCURACY = {"rtol": 1e-9, "atol": 1e-9, "mxstep": 100_000}
_FINE, _ZOOMS = 32, 2  # an event's step is cut into so many parts, so many times over
_AHEAD = 24, 400  # steps integrated before looking for an event: just after one, and at most
_MOST_EVENTS = 3000  # in a turn
_NO_FORCE = 1e-5  # N; a one-way damper starts only past it, so that rounding at rest does not switch it
_SETTLED = 2e-6  # mm, and mm for a radian of the foot's own swing
_LONGEST_PERIOD = 4  # turns


class ChatterError(Exception):
    """Contacts open and close without end."""


class Turn(NamedTuple):
    """At an event two rows share an angle: before, then after."""

    angles: Floats
    states: Floats  # the coordinates that move, then their rates
    compressions: Floats  # of each element
    pushes: Floats  # what each would give if it could also pull
    forces: Floats


class Integrator:
    def __init__(self, foot: Foot) -> None:
        elements, self.foot = foot.elements, foot
        self.angles, self.kinks = foot.grid
        self.starts, self.masses = self.angles[:-1].tolist(), foot.masses[foot.masses > 0]
        self.reach = np.array([element.reach for element in elements], float)[:, foot.masses > 0]
        self.rests = np.array([element.rest for element in elements])
        self.shares = np.array([element.share for element in elements])
        self.pulls = np.array([element.pulls for element in elements])
        self.clings = np.array([element.clings for element in elements])
        # Each element's straight stretches, as force = slope · compression + offset, padded to one length.
        count = max(len(element.curve.slopes) for element in elements)
        self.knees, self.slopes, self.offsets = np.full((3, len(elements), count), np.inf)
        for n, element in enumerate(elements):
            curve, share = element.curve, element.share or 1
            own = slice(len(curve.slopes))
            self.knees[n, own], self.slopes[n, own] = curve.compressions[:-1], curve.slopes * share
            self.offsets[n, own] = (
                curve.forces[:-1] - curve.slopes * curve.compressions[:-1]
            ) * share + element.preload
        self.offsets[~self.pulls & (self.shares == 0)] -= _NO_FORCE
        self.slopes[np.isinf(self.slopes)] = 0
        self.dampers = np.array([element.damping for element in elements])[:, None]
        self.steady_inputs, self.rows = foot.inputs(), np.arange(len(elements))
        self.at_rest: Floats = np.zeros(2 * len(self.masses))

    def turn(self, state: Floats, speed: float, inputs: Floats | None = None) -> Turn:
        """One turn of the shaft from a state, at a speed in rad/s. `inputs` are as from `Foot.inputs`."""
        inputs = self.steady_inputs if inputs is None else inputs
        dampings = self.dampers + self.slopes * (self.shares > 0)[:, None] * self.foot.loss / (math.tau * speed)
        parts: list[Turn] = []
        angle, step, ahead = 0.0, 0, _AHEAD[1]

        def examined(angles: Floats, steps: Indices, states: Floats) -> tuple[Turn, Indices]:
            """The forces in those states, and their modes: the stretch that each element is on, or −1 if slack."""
            x, (c0, c1, c2, c3) = (angles - self.angles[steps])[:, None], inputs[:, steps]
            count = len(self.masses)
            pressed = states[:, :count] @ self.reach.T + self.rests + c0 + x * (c1 + x * (c2 + x * c3))
            rates = states[:, count:] @ self.reach.T + speed * (c1 + x * (2 * c2 + 3 * x * c3))
            stretch = (pressed[..., None] >= self.knees[:, 1:]).sum(axis=2) if self.knees.shape[1] > 1 else 0
            own = self.rows, stretch
            pushes = self.slopes[own] * pressed + self.offsets[own] + dampings[own] * rates
            acts = self.pulls | ((pressed > 0) & (self.clings | (pushes > 0)))
            return Turn(angles, states, pressed, pushes, pushes * acts), np.where(acts, stretch, -1)

        for kink in self.kinks:
            while step < kink:
                if len(parts) > _MOST_EVENTS:
                    raise ChatterError
                last, ahead = min(kink, step + ahead), min(4 * ahead, _AHEAD[1])
                angles = np.concatenate([[angle], self.angles[step + 1 : last + 1]])
                steps = np.minimum(np.arange(step, last + 1), last - 1)
                (mode,) = examined(angles[:1], steps[:1], state[None])[1]
                rates = self._equations(mode, dampings, inputs[:, step:last], step, speed)
                states = odeint(rates, state, angles, **_ACCURACY)
                part, modes = examined(angles, steps, states)
                changed = (modes != mode).any(axis=1)
                if not changed.any():
                    parts.append(part)
                    angle, step, state = angles[-1], last, states[-1]
                    continue
                # An event lies just before this row. Its step is integrated again, more finely, to find it.
                row, ahead = int(changed.argmax()), _AHEAD[0]
                close, at = part, row
                for _ in range(_ZOOMS):
                    between = np.linspace(close.angles[at - 1], close.angles[at], _FINE + 1)
                    states = odeint(rates, close.states[at - 1], between, **_ACCURACY)
                    close, modes = examined(between, np.full(_FINE + 1, steps[row - 1]), states)
                    at = int(np.append((modes[1:-1] != mode).any(axis=1), True).argmax()) + 1
                parts += [Turn(*(own[:row] for own in part)), Turn(*(own[at - 1 : at + 1] for own in close))]
                angle, state = close.angles[at], close.states[at]
                step += row - 1 if angle < angles[row] else row
        return Turn(*map(np.concatenate, zip(*parts, strict=True)))

    def _equations(
        self, mode: Indices, dampings: Floats, inputs: Floats, first: int, speed: float
    ) -> Callable[[Floats, float], list[float]]:
        """The state's derivative by the shaft's angle, while each element keeps to one stretch or is slack."""
        own, acts = (self.rows, np.maximum(mode, 0)), mode >= 0
        slopes, dampers, offsets = self.slopes[own] * acts, dampings[own] * acts, self.offsets[own] * acts
        gain = -self.reach / (self.masses * speed)
        forcing = inputs * slopes
        forcing[0] += slopes * self.rests + offsets
        forcing[:3] += inputs[1:] * (speed * dampers) * np.array([1, 2, 3])[:, None, None]
        cubics = (forcing @ gain).transpose(1, 2, 0).tolist()
        matrix = np.hstack([(gain.T * slopes) @ self.reach, (gain.T * dampers) @ self.reach]).tolist()
        starts, count, slowness = self.starts[first : first + len(cubics)], len(matrix), 1 / speed

        # Plain numbers, because for so few they are several times as quick as arrays.
        def rates(state: Floats, angle: float) -> list[float]:
            values, step = state.tolist(), bisect_right(starts, angle, 1) - 1
            x, found = angle - starts[step], [value * slowness for value in values[count:]]
            for row, (c0, c1, c2, c3) in zip(matrix, cubics[step]):  # noqa: B905
                found.append(sum(map(float.__mul__, row, values)) + c0 + x * (c1 + x * (c2 + x * c3)))
            return found

        return rates


class Steady(NamedTuple):
    """The turns of one period; or, if the motion has not settled, the last few."""

    turns: list[Turn]
    settled: bool


def steady(integrator: Integrator, speed: float, start: Floats, most_turns: int) -> Steady:
    """Runs turn after turn, until one ends in a state in which an earlier one began."""
    scale = np.repeat([1, 1 / integrator.foot.natural], len(start) // 2)
    starts, turns = [start], list[Turn]()
    for _ in range(most_turns):
        turns = [*turns[-2 * _LONGEST_PERIOD :], integrator.turn(starts[-1], speed)]
        starts.append(turns[-1].states[-1])
        earlier = starts[-2 : -2 - _LONGEST_PERIOD : -1]  # one turn ago, two turns ago, and so on
        apart = [float(np.abs((starts[-1] - before) * scale).max()) for before in earlier]
        close_enough = _SETTLED * 50 if len(starts) > 2 else _SETTLED
        for period, distance in enumerate(apart, 1):
            # A motion that dies away while it alternates is not one of two turns.
            if distance < close_enough and (period == 1 or apart[0] > 100 * distance + 1e-3):
                return Steady(turns[-period:], True)
    return Steady(turns, False)
