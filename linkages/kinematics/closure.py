"""Puts a mechanism together: picks each group's branch, and finds its change points and where it cannot close."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, runs_where
from camcore.errors import DesignError
from camcore.roots import root
from camcore.units import SHORTEST
from linkages.kinematics.dyads import PRP, Branched
from linkages.kinematics.groups import CamFollower, Group
from linkages.kinematics.jets import Joints
from linkages.kinematics.mechanism import NODES, WINDOW, ChangePoints, Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Floating, Fork

_SAMPLES = 1441
_FLAT = 1e-12  # a margin this near zero is zero
_CLEAR = 1e-6  # and one over this is far from it
_EXACT = 1e-10  # rad, to which the ends of a gap are found
_DOUBTFUL = 1e-3  # `near` must lie this far, in lengths of its dyad, from the line between the branches

Measure = Callable[[Joints], Any]


class Gap(NamedTuple):
    """Shaft angles at which a group cannot close. One that holds the start begins at a negative angle."""

    group: Group
    start: float
    end: float
    shortfall: float | None  # the most length that is missing
    reason: str = ""


@dataclass
class Assembled:
    mechanism: Mechanism
    angles: Floats
    joints: Joints  # positions at those angles
    gaps: list[Gap] = field(default_factory=list)
    change_points: dict[str, list[float]] = field(default_factory=dict)  # shaft angles, by the dyad's joint
    not_repeating: list[str] = field(default_factory=list)  # joints that are elsewhere after a turn
    dead_centres: list[tuple[str, float]] = field(default_factory=list)  # a dyad's joint, and an end of the span

    def path(self, joint: str) -> Any:
        return np.broadcast_to(self.joints[joint], self.angles.shape)


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def assemble(loose: Mechanism) -> Assembled:
    angles = np.linspace(*loose.span, _SAMPLES)
    branches: dict[str, Any] = {}
    result = Assembled(replace(loose, branches=branches), angles, dict(loose.ground))
    for place, group in enumerate(loose.groups):
        fitting = _Fitting(result, place)
        if dead_centre := fitting.dead_centre():
            end, angle = dead_centre
            span = (angle, loose.span[1]) if end == 0 else (loose.span[0], angle)
            result = assemble(replace(loose, span=span))
            result.dead_centres.insert(0, (group.joint, angle))
            return result
        branches[group.joint] = fitting.branch()
        fitting.solve()
        result.gaps += fitting.gaps()
    if loose.periodic and not result.gaps:
        result.not_repeating = _not_repeating(result)
    return result


def _not_repeating(assembled: Assembled) -> list[str]:
    """The joints whose position or velocity differs between the two ends of the turn."""
    size = max(float(np.abs(value).max()) for value in assembled.joints.values())
    ends = assembled.mechanism.jets(np.array(assembled.mechanism.span))
    return [name for name, jet in ends.items() if np.abs(np.diff([jet.p, jet.v])).max() > 1e-6 * size]


class _Fitting:
    """One group, on a mechanism that is assembled up to it."""

    def __init__(self, assembled: Assembled, place: int) -> None:
        self.assembled, self.place, self.mechanism = assembled, place, assembled.mechanism
        self.group, self.angles = self.mechanism.groups[place], assembled.angles
        self.known = {name: assembled.path(name) for name in self.group.needs}
        self.reached: Any = np.isfinite(list(self.known.values())).all(axis=0)
        self.dips = self._dips(self.group.margin) if isinstance(self.group, Branched) else []

    def _at(self, measure: Measure, angles: Floats) -> Floats:
        return np.broadcast_to(measure(self.mechanism.solve(Shaft(angles), self.place)), angles.shape)

    def _dips(self, measure: Measure) -> list[tuple[float, float]]:
        """The angle and value of each least value that may reach zero between two samples."""
        values = measure(self.known)
        before, after = np.append(values[1], values[:-1]), np.append(values[1:], values[-2])
        depth = np.maximum(before, after) - values
        rows = np.flatnonzero((values < before) & (values <= after) & (np.abs(values) <= depth))[:64]
        if not len(rows):
            return []
        middle, reach = self.angles[rows], self.angles[1] - self.angles[0]
        for _ in range(5):  # each time 20 times closer
            close = np.clip(middle[:, None] + reach * np.linspace(-1, 1, 41), *self.mechanism.span)
            found = np.nan_to_num(self._at(measure, close), nan=np.inf)
            middle, least = close[np.arange(len(rows)), found.argmin(axis=1)], found.min(axis=1)
            reach /= 20
        return list(zip(middle.tolist(), least.tolist(), strict=True))

    def dead_centre(self) -> tuple[int, float] | None:
        """Which end of a span lies on one, but for rounding; and the nearest angle at which the dyad surely closes.

        Its margin passes through zero there, whereas at a change point it only touches zero.
        """
        group, (start, end) = self.group, self.mechanism.span
        if self.mechanism.periodic or not isinstance(group, Branched):
            return None

        def spare(angle: float) -> float:
            return float(self._at(group.margin, np.array([angle]))[0]) - 4 * _FLAT

        step, margins = min(1e-3, (end - start) / 4), group.margin(self.known)[[0, -1]]
        for which, (angle, inward) in enumerate(((start, step), (end, -step))):
            if margins[which] > _CLEAR:
                continue
            crosses = spare(angle) < -2 * _FLAT and spare(angle - inward) < -spare(angle + inward) / 2 < 0
            if crosses and self._at(group.shortfall, np.array([angle]))[0] < SHORTEST / 2:
                return which, root(spare, angle, angle + inward, 1e-15)
        return None

    def branch(self) -> Any:
        group, first = self.group, int(self.reached.argmax())
        start = {name: path[first] for name, path in self.known.items()}
        if isinstance(group, Floating):
            return group.track(self.known, self.angles, self.mechanism.periodic)
        if isinstance(group, PRP):
            return np.sign(group.sine(start))
        if not isinstance(group, Branched):
            return None
        side = group.side(start)
        if self.reached[0] and not abs(side) > _DOUBTFUL:
            raise DesignError(self._doubt(group, start))
        sign = -1.0 if side < 0 else 1.0
        change_points = [angle for angle, least in self.dips if abs(least) < _FLAT]
        if not change_points:
            return sign
        self.assembled.change_points[group.joint] = change_points
        return self._through(np.array(change_points), sign)

    def _doubt(self, group: Branched, start: Joints) -> str:
        places = [complex(group.solve(start, Shaft(self.angles[0]), sign)[0]) for sign in (1, -1)]
        if abs(places[0] - places[1]) > 1e-5:
            cure = "Use " + " or ".join(f"[{p.real:z.4g}, {p.imag:z.4g}]" for p in places) + " (mm)"
        else:
            cure = "Move it to the side on which the joint lies as the shaft starts to turn"
        return f'joint "{group.joint}": near is as close to one branch as to the other. {cure}.'

    def _through(self, angles: Floats, sign: float) -> ChangePoints:
        """`sign` is the branch as the shaft starts to turn: after a change point that lies at the very start."""
        bare = ChangePoints(-sign if angles[0] < self.angles[0] + 1e-6 else sign, angles)
        polynomials = []
        for angle in angles:
            shaft = Shaft(angle + WINDOW * NODES, True)
            jet = bare.solve(self.group, self.mechanism.solve(shaft, self.place), shaft)
            polynomials.append(np.linalg.solve(np.vander(NODES), np.array([jet.p, jet.v, jet.a]).T).T)
        return bare._replace(polynomials=polynomials)

    def solve(self) -> None:
        needed = {name: self.assembled.joints[name] for name in self.group.needs}
        self.assembled.joints |= replace(self.mechanism, ground=needed, groups=[self.group]).solve(Shaft(self.angles))

    def gaps(self) -> Iterator[Gap]:
        ranges = self._open_ranges()
        for start, end in ranges:
            yield self._gap(start, end)
        if ranges:
            return
        for first, second in self.group.lines:
            for angle, least in self._dips(partial(_squared_distance, first, second)):
                if least < _FLAT:
                    yield Gap(self.group, angle, angle, None, f"{first} and {second} meet, and give it no direction")

    def _open_ranges(self) -> list[tuple[float, float]]:
        """The ranges of angle in which the group cannot close: over some samples, or between two."""
        lost = self.reached & ~np.isfinite(self.assembled.path(self.group.joint))
        runs = runs_where(lost)
        ranges = [(self._edge(first, first - 1), self._edge(last - 1, last)) for first, last in runs.tolist()]
        step = self.angles[1] - self.angles[0]
        for angle, least in self.dips:
            if least < -_FLAT and not any(start <= angle <= end for start, end in ranges):
                ranges.append((self._crossing(angle, angle - step), self._crossing(angle, angle + step)))
        if self.mechanism.periodic and len(runs) > 1 and lost[0] and lost[-1]:  # the last run goes on in the first
            last_start, _ = ranges.pop(len(runs) - 1)
            ranges[0] = (last_start - self.angles[-1], ranges[0][1])
        return sorted(ranges)

    def _gap(self, start: float, end: float) -> Gap:
        group = self.group
        if isinstance(group, PRP):
            return Gap(group, start, end, None, "its guides turn parallel")
        if not isinstance(group, Branched):
            return Gap(group, start, end, None)
        inside = np.linspace(start, end, 1001)
        if self.mechanism.periodic:
            inside %= 2 * np.pi
        return Gap(group, start, end, float(np.nanmax(self._at(group.shortfall, inside), initial=0)))

    def _edge(self, inside: int, outside: int) -> float:
        """Of a gap, between a sample in it and the neighbouring one."""
        if not (0 <= outside < len(self.angles) and isinstance(self.group, Branched) and self.reached[outside]):
            return float(self.angles[inside])
        return self._crossing(self.angles[inside], self.angles[outside])

    def _crossing(self, inside: float, outside: float) -> float:
        """Where the dyad's margin is zero, between an angle in a gap and one out of it."""
        assert isinstance(self.group, Branched)
        measure = self.group.margin

        def margin(angle: float) -> float:
            value = float(self._at(measure, np.array([angle]))[0])
            return -1.0 if math.isnan(value) else value  # a group before this one does not close

        try:
            return root(margin, inside, outside, _EXACT)
        except ValueError:  # the margin is zero at one of the two, but for rounding
            return float(min(inside, outside, key=lambda angle: abs(margin(angle))))


def _squared_distance(first: str, second: str, joints: Joints) -> Floats:
    return np.abs(joints[first] - joints[second]) ** 2


def cam_breaks(assembled: Assembled) -> Floats:
    """The shaft angles at which any cam passes from one piece of its motion to the next."""
    cams = [group for group in assembled.mechanism.groups if isinstance(group, CamFollower | Fork)]
    return np.sort(np.concatenate([[], *(when_at(assembled, cam, cam.cam.motion.breaks[:-1]) for cam in cams)]))


def when_at(assembled: Assembled, group: CamFollower | Fork, cam_angles: Floats) -> Floats:
    """Every shaft angle at which a follower is at one of those angles of its cam."""
    mechanism, angles = assembled.mechanism.up_to(group), assembled.angles
    seen = np.unwrap(group.cam_angle(assembled.joints, Shaft(angles)))
    turns = 2 * np.pi * np.arange(seen[0] // (2 * np.pi) - 2, seen[-1] // (2 * np.pi) + 2)
    wanted = (cam_angles[:, None] % (2 * np.pi) + turns).ravel()
    wanted = wanted[(wanted > seen[0] - 1e-9) & (wanted < seen[-1] + 1e-9)]
    at = np.interp(wanted, seen, angles)
    if isinstance(group, CamFollower) or not len(at):  # only a fork turns with respect to its cam's frame
        return at
    slope = np.interp(at, angles, np.gradient(seen, angles))
    for _ in range(4):  # Newton's method, with the slope held
        miss = group.cam_angle(mechanism.solve(Shaft(at)), Shaft(at)) - wanted
        at = at - ((miss + np.pi) % (2 * np.pi) - np.pi) / slope
    return at
