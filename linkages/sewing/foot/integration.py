"""The foot's motion in time.

Between two events, such as a contact that opens or closes, the equations are linear, and are solved exactly.
Each event is located, and the motion goes on from it with the new equations.
"""

import math
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from linkages.sewing.foot.contacts import Contacts
from linkages.sewing.foot.flow import PARTS, Flow
from linkages.sewing.foot.model import STEPS, Foot

_ZOOMS = 2  # an event's step is cut into parts, so many times over
_AHEAD = 24, 400  # steps taken before looking for an event: just after one, and at most
_MOST_PIECES = 3000  # in a turn; an event makes two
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
        self.foot, self.contacts = foot, Contacts(foot)
        self.angles, self.kinks = foot.grid
        self.masses = foot.masses[foot.masses > 0]
        self.shares = np.array([element.share for element in foot.elements])
        self.steady_inputs = foot.inputs()
        self.steady_strains = self.contacts.strains_of_inputs(self.steady_inputs)
        self.at_rest: Floats = np.zeros(2 * len(self.masses))

    def turn(self, state: Floats, speed: float, inputs: Floats | None = None) -> Turn:
        """One turn of the shaft from a state, at a speed in rad/s. `inputs` are as from `Foot.inputs`."""
        run = _Run(self, speed, self.steady_strains if inputs is None else self.contacts.strains_of_inputs(inputs))
        return run.turn(run.pieces(state))


class _Piece(NamedTuple):
    """Successive rows of a turn."""

    angles: list[float]
    steps: list[int]  # of the grid, in which they lie
    states: Floats


class _Equations(NamedTuple):
    """Of one mode."""

    gain: Floats  # strains times this are the rates' derivative by angle
    flow: Flow


class _Run:
    """The foot at one speed, under one set of inputs."""

    def __init__(self, integrator: Integrator, speed: float, strains: Floats) -> None:
        self.integrator, self.contacts, self.speed, self.strains = integrator, integrator.contacts, speed, strains
        contacts, count = self.contacts, len(integrator.masses)
        self.angles: list[float] = integrator.angles.tolist()
        self.of_state, self.gauges = contacts.strains_of_state(speed), contacts.gauges(speed)
        self.state_gauges = self.of_state @ self.gauges
        self.point_gauges = np.vstack([self.state_gauges, np.zeros((4 * count + 4, self.gauges.shape[1]))])
        self.end_readings = _values(strains, np.diff(integrator.angles)) @ self.gauges
        self.laws = np.array([contacts.slopes, contacts.dampings(speed), contacts.offsets])
        self.per_force = -contacts.reach / (integrator.masses * speed)
        self.known: dict[bytes, _Equations] = {}

    def pieces(self, state: Floats) -> list[_Piece]:
        """One turn from a state. The mode is looked at after every step."""
        pieces: list[_Piece] = []
        angles, modes_of = self.angles, self.contacts.modes
        angle, step, ahead = 0.0, 0, _AHEAD[1]
        for kink in self.integrator.kinks:
            while step < kink:
                if len(pieces) > _MOST_PIECES:
                    raise ChatterError
                if angle == angles[step]:
                    mode = modes_of(state.dot(self.state_gauges) + self.strains[step, :1].dot(self.gauges))[0]
                last, ahead = min(kink, step + ahead), min(4 * ahead, _AHEAD[1])
                gain, flow = self._equations(mode)
                cubics = self.strains[step:last].reshape(-1, len(gain)).dot(gain).reshape(last - step, -1)
                point = _point(state, cubics[0], angle - angles[step])
                ends = flow.march(point.dot(flow.over(angles[step + 1] - angle))[: len(state)], cubics)
                if step + 1 < last == kink:  # a step that ends at a kink is not a whole one
                    span = angles[last] - angles[last - 1]
                    ends[-1] = _point(ends[-2], cubics[-1]).dot(flow.over(span))[: len(state)]
                held = _rows_in(mode, modes_of(ends.dot(self.state_gauges) + self.end_readings[step:last]))
                reached = step + held
                steps = [*range(step, reached), min(reached, last - 1)]
                states = np.concatenate([state[None], ends[:held]])
                pieces.append(_Piece([angle, *angles[step + 1 : reached + 1]], steps, states))
                if held:
                    angle, step, state = angles[reached], reached, states[-1]
                if step == last:
                    continue
                if held:
                    point = _point(state, cubics[held])
                event, mode = self._event(flow, mode, point, angle, step)
                pieces.append(event)
                angle, state, ahead = event.angles[-1], event.states[-1], _AHEAD[0]
                if angle == angles[step + 1]:
                    step += 1
        return pieces

    def _event(self, flow: Flow, mode: Indices, point: Floats, angle: float, step: int) -> tuple[_Piece, Indices]:
        """The rows either side of the first change of mode between a point and its step's end; and the new mode."""
        self.point_gauges[-4:] = self.strains[step].dot(self.gauges)
        end = self.angles[step + 1]
        for _ in range(_ZOOMS):
            points, part = flow.across(point, end - angle), (end - angle) / PARTS
            modes = self.contacts.modes(points[1:].dot(self.point_gauges))
            held = min(_rows_in(mode, modes), PARTS - 1)
            if held < PARTS - 1:
                end = angle + (held + 1) * part
            point, angle = points[held], angle + held * part
        return _Piece([angle, end], [step, step], points[held : held + 2, : len(self.of_state)]), modes[held]

    def _equations(self, mode: Indices) -> _Equations:
        if (key := mode.tobytes()) not in self.known:
            stretches = np.ones(len(self.per_force), int)
            stretches[self.contacts.loose] = mode
            laws = self.laws[:, self.contacts.rows, stretches]
            of_strains = (laws[:2, :, None] * self.per_force).reshape(2 * len(stretches), -1)
            gain = np.concatenate([of_strains, laws[2:].dot(self.per_force)])
            self.known[key] = _Equations(gain, Flow(self.of_state.dot(gain), self.speed, math.tau / STEPS))
        return self.known[key]

    def turn(self, pieces: list[_Piece]) -> Turn:
        angles = np.array([angle for piece in pieces for angle in piece.angles])
        steps = np.array([step for piece in pieces for step in piece.steps])
        states = np.concatenate([piece.states for piece in pieces])
        strains = _values(self.strains[steps], angles - self.integrator.angles[steps]) + states @ self.of_state
        return Turn(angles, states, *self.contacts.forces(strains, self.speed))


def _values(cubics: Floats, x: Floats) -> Floats:
    """Of each row's cubics, at its own x."""
    return (np.vander(x, 4, increasing=True)[:, None] @ cubics)[:, 0]


def _point(state: Floats, cubics: Floats, x: float = 0.0) -> Floats:
    """As `Flow` takes it, at an angle x into a step. `cubics` are about the step's start."""
    count, terms = len(state) // 2, cubics.tolist()
    for n in range(count if x else 0):
        c0, c1, c2, c3 = terms[n::count]
        terms[n::count] = c0 + x * (c1 + x * (c2 + x * c3)), c1 + x * (2 * c2 + 3 * x * c3), c2 + 3 * x * c3, c3
    return np.array([*state.tolist(), *terms, 1.0, x, x * x, x * x * x])


def _rows_in(mode: Indices, modes: Indices) -> int:
    """How many rows of `modes` come before the first that differs from `mode`."""
    first = (modes != mode).tobytes().find(1)
    return len(modes) if first < 0 else first // len(mode)


class Steady(NamedTuple):
    """The turns of one period; or, if the motion has not settled, the last few."""

    turns: list[Turn]
    settled: bool


def steady(integrator: Integrator, speed: float, start: Floats, most_turns: int) -> Steady:
    """Runs turn after turn, until one ends in a state in which an earlier one began."""
    scale = np.repeat([1, 1 / integrator.foot.natural], len(start) // 2)
    run, starts, turns = _Run(integrator, speed, integrator.steady_strains), [start], list[list[_Piece]]()
    for _ in range(most_turns):
        turns = [*turns[-2 * _LONGEST_PERIOD :], run.pieces(starts[-1])]
        starts.append(turns[-1][-1].states[-1])
        earlier = starts[-2 : -2 - _LONGEST_PERIOD : -1]  # one turn ago, two turns ago, and so on
        apart = [float(np.abs((starts[-1] - before) * scale).max()) for before in earlier]
        close_enough = _SETTLED * 50 if len(starts) > 2 else _SETTLED
        for period, distance in enumerate(apart, 1):
            # A motion that dies away while it alternates is not one of two turns.
            if distance < close_enough and (period == 1 or apart[0] > 100 * distance + 1e-3):
                return Steady([run.turn(pieces) for pieces in turns[-period:]], True)
    return Steady([run.turn(pieces) for pieces in turns], False)
