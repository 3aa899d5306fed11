"""Puts a mechanism together: picks each group's branch, and finds where it lies flat or cannot close."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from linkages.kinematics.dyads import PRP, Branched
from linkages.kinematics.groups import CamFollower, Group
from linkages.kinematics.jets import Joints, as_jet
from linkages.kinematics.mechanism import NODES, WINDOW, Flats, Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Floating, Fork

_SAMPLES = 1441
_FLAT = 1e-12  # a margin this near zero is zero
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
    flats: dict[str, list[float]] = field(default_factory=dict)
    astray: list[str] = field(default_factory=list)  # joints that are elsewhere after a turn

    def path(self, joint: str) -> Any:
        return np.broadcast_to(self.joints[joint], self.angles.shape)


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def assemble(loose: Mechanism) -> Assembled:
    angles = np.linspace(*loose.span, _SAMPLES)
    branches: dict[str, Any] = {}
    result = Assembled(replace(loose, branches=branches), angles, dict(loose.ground))
    for place, group in enumerate(loose.groups):
        fitting = _Fitting(result, place)
        branches[group.joint] = fitting.branch()
        fitting.solve()
        result.gaps += fitting.gaps()
    if loose.periodic and not result.gaps:
        size = max(float(np.abs(value).max()) for value in result.joints.values())
        beside = result.mechanism.solve(Shaft(np.array(loose.span), True))
        for name, jet in ((name, as_jet(value)) for name, value in beside.items()):
            if max(np.abs(np.diff(np.broadcast_to(x, 2))).max() for x in (jet.p, jet.v)) > 1e-6 * size:
                result.astray.append(name)
    return result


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
        middle, reach = self.angles[rows], self.angles[1] - self.angles[0]
        least = values[rows]
        for _ in range(5 if len(rows) else 0):
            close = np.clip(middle[:, None] + reach * np.linspace(-1, 1, 41), *self.mechanism.span)
            found = np.nan_to_num(self._at(measure, close), nan=np.inf)
            middle, least, reach = close[np.arange(len(rows)), found.argmin(axis=1)], found.min(axis=1), reach / 20
        return list(zip(middle.tolist(), least.tolist(), strict=True))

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
        flats = np.array([angle for angle, least in self.dips if abs(least) < _FLAT])
        return self._through(flats, sign) if len(flats) else sign

    def _doubt(self, group: Branched, start: Joints) -> str:
        places = [complex(group.solve(start, Shaft(self.angles[0]), sign)[0]) for sign in (1, -1)]
        if abs(places[0] - places[1]) > 1e-5:
            cure = "Use " + " or ".join(f"[{p.real:z.4g}, {p.imag:z.4g}]" for p in places) + " (mm)"
        else:
            cure = "Move it to the side on which the joint lies as the shaft starts to turn"
        return f'joint "{group.joint}": near is as close to one branch as to the other. {cure}.'

    def _through(self, flats: Floats, sign: float) -> Flats:
        self.assembled.flats[self.group.joint] = flats.tolist()
        bare = Flats(-sign if flats[0] < self.angles[0] + 1e-6 else sign, flats)
        polynomials = []
        for angle in flats:
            shaft = Shaft(angle + WINDOW * NODES, True)
            jet = bare.solve(self.group, self.mechanism.solve(shaft, self.place), shaft)
            polynomials.append(np.linalg.solve(np.vander(NODES), np.array([jet.p, jet.v, jet.a]).T).T)
        return bare._replace(polynomials=polynomials)

    def solve(self) -> None:
        alone = replace(self.mechanism, ground=self.assembled.joints, groups=[self.group])
        self.assembled.joints = alone.solve(Shaft(self.angles))

    def gaps(self) -> Iterator[Gap]:
        group = self.group
        lost = self.reached & ~np.isfinite(self.assembled.path(group.joint))
        edges = np.flatnonzero(np.diff(lost, prepend=False, append=False)).reshape(-1, 2)
        runs = [(self._edge(first, first - 1), self._edge(last - 1, last)) for first, last in edges.tolist()]
        step = self.angles[1] - self.angles[0]
        for angle, least in self.dips:
            if least < -_FLAT and not any(start <= angle <= end for start, end in runs):
                runs.append((self._crossing(angle, angle - step), self._crossing(angle, angle + step)))
        if self.mechanism.periodic and len(edges) > 1 and lost[0] and lost[-1]:
            runs[0] = (runs.pop(len(edges) - 1)[0] - self.angles[-1], runs[0][1])
        for start, end in sorted(runs):
            if isinstance(group, Branched):
                inside = np.linspace(start, end, 1001)
                inside = inside % (2 * np.pi) if self.mechanism.periodic else inside
                yield Gap(group, start, end, float(np.nanmax(self._at(group.shortfall, inside), initial=0)))
            else:
                yield Gap(group, start, end, None, "its guides turn parallel" if isinstance(group, PRP) else "")
        for first, second in group.lines if not runs else ():
            for angle, least in self._dips(lambda j: np.abs(j[first] - j[second]) ** 2):  # noqa: B023
                if least < _FLAT:
                    yield Gap(group, angle, angle, None, f"{first} and {second} meet, and give it no direction")

    def _edge(self, inside: int, outside: int) -> float:
        if not (0 <= outside < len(self.angles) and isinstance(self.group, Branched) and self.reached[outside]):
            return float(self.angles[inside])
        return self._crossing(self.angles[inside], self.angles[outside])

    def _crossing(self, inside: float, outside: float) -> float:
        assert isinstance(self.group, Branched)
        for _ in range(4):
            close = np.linspace(inside, outside, 65)
            row = max(1, int(np.argmax(self._at(self.group.margin, close) >= 0)))
            inside, outside = close[row - 1], close[row]
        return float(inside)


def cam_breaks(assembled: Assembled) -> Floats:
    """The shaft angles at which any cam passes from one piece of its motion to the next."""
    mechanism, angles, found = assembled.mechanism, assembled.angles, []
    for group in mechanism.groups:
        if not isinstance(group, CamFollower | Fork):
            continue
        seen = np.unwrap(group.cam_angle(assembled.joints, Shaft(angles)))
        turns = 2 * np.pi * np.arange(seen[0] // (2 * np.pi) - 2, seen[-1] // (2 * np.pi) + 2)
        wanted = (group.cam.motion.breaks[:-1, None] + turns).ravel()
        wanted = wanted[(wanted > seen[0] - 1e-9) & (wanted < seen[-1] + 1e-9)]
        at = np.interp(wanted, seen, angles)
        slope = np.interp(at, angles, np.gradient(seen, angles))
        for _ in range(4):
            miss = group.cam_angle(mechanism.solve(Shaft(at)), Shaft(at)) - wanted
            at = at - ((miss + np.pi) % (2 * np.pi) - np.pi) / slope
        found += at.tolist()
    return np.sort(found)
