"""Ground points and groups, solved in order over an array of shaft angles."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError, choices
from linkages.kinematics.groups import CamFollower, Group, RigidPoint
from linkages.kinematics.jets import Jet, Joints, Value, as_jet
from linkages.kinematics.shaft import Shaft

WINDOW = 0.004  # rad either side of a change point, where the closed form is 0/0
_CHUNK = 4000  # angles
NODES = np.array([-4, -3, -2, -1, 1, 2, 3, 4.0])  # in windows: where the motion beside a change point is sampled


class ChangePoints(NamedTuple):
    """The branch of a dyad that passes through change points, where it lies flat and its two branches meet.

    It goes on smoothly, so its sign changes at each. Close to one, its motion is interpolated from either side.
    """

    sign: float  # before the first
    angles: Floats
    polynomials: Sequence[Any] = ()  # for each: coefficients, in rows, of position and its two derivatives

    def solve(self, group: Group, joints: Joints, shaft: Shaft) -> Value:
        passed = np.searchsorted(self.angles, shaft.angles)
        (value,) = group.solve(joints, shaft, self.sign * (-1.0) ** passed)
        parts = _parts(value)
        for angle, rows in zip(self.angles, self.polynomials, strict=False):
            away = (shaft.angles - angle) / WINDOW
            for order, part in enumerate(parts):
                parts[order] = np.where(np.abs(away) < 1, np.polyval(rows[order], away), part)
        return Jet(*parts) if isinstance(value, Jet) else parts[0]


def _parts(value: Value) -> list[Any]:
    """A position, and its derivatives if it has any."""
    return [value.p, value.v, value.a] if isinstance(value, Jet) else [value]


@dataclass(frozen=True, eq=False)
class Mechanism:
    ground: Mapping[str, Any]
    groups: Sequence[Group]  # each after those that it needs
    branches: Mapping[str, Any] = field(default_factory=dict)  # by a group's first joint
    span: tuple[float, float] = (0.0, math.tau)

    @property
    def periodic(self) -> bool:
        return self.span == (0.0, math.tau)

    @np.errstate(invalid="ignore", divide="ignore", over="ignore")
    def solve(self, shaft: Shaft, groups: int | None = None) -> Joints:
        """Every joint, or those of the first so many groups. A fixed joint is a constant."""
        if shaft.angles.ndim == 1 and len(shaft.angles) > 2 * _CHUNK:
            return self._in_chunks(shaft, groups)
        joints = dict(self.ground)
        for group in self.groups[:groups]:
            branch = self.branches.get(group.joint)
            if isinstance(branch, ChangePoints):
                joints[group.joint] = branch.solve(group, joints, shaft)
            elif len(placed := group.solve(joints, shaft, branch)) == 1:
                joints[group.joint] = placed[0]
            else:
                joints.update(zip(group.makes, placed, strict=True))
        return joints

    def _in_chunks(self, shaft: Shaft, groups: int | None) -> Joints:
        """Short arrays stay in the processor's cache, and need no fresh memory."""
        joints: Joints = {}
        tables: dict[str, Any] = {}  # for each moving joint, a row for its position and for each derivative
        for start in range(0, len(shaft.angles), _CHUNK):
            rows = slice(start, start + _CHUNK)
            joints = self.solve(shaft.part(rows), groups)
            for name in joints.keys() - self.fixed:
                parts = _parts(joints[name])
                if name not in tables:
                    tables[name] = np.empty((len(parts), *parts[0].shape[:-1], len(shaft.angles)), complex)
                for whole, part in zip(tables[name], parts, strict=True):
                    whole[..., rows] = part
        for name, table in tables.items():
            joints[name] = Jet(*table) if shaft.derivatives else table[0]
        return joints

    def jets(self, angles: Any, side: Any = 1) -> dict[str, Jet]:
        """Every joint with its derivatives, each as large as `angles`."""
        joints = {name: as_jet(value) for name, value in self.solve(Shaft(angles, True, side)).items()}
        zero = np.zeros(np.shape(angles), complex)
        return {name: Jet(jet.p + zero, jet.v + zero, jet.a + zero) for name, jet in joints.items()}

    def up_to(self, last: Group) -> "Mechanism":
        """With only that group and those that it needs."""
        return self.needed_for([last.joint])[0]

    def needed_for(self, names: Iterable[str], known: Container[str] = ()) -> "tuple[Mechanism, set[str]]":
        """With only what places those joints, given some that are known; and the known ones that it starts from."""
        waiting, seen, groups = list(names), set(), set()
        while waiting:
            if (name := waiting.pop()) not in seen:
                seen.add(name)
                if name in self.makers and name not in known:
                    groups.add(self.makers[name])
                    waiting += self.makers[name].needs
        ground = {name: self.ground[name] for name in sorted(seen) if name in self.ground}
        needed = replace(self, ground=ground, groups=sorted(groups, key=self._places.__getitem__))
        return needed, {name for name in seen if name in known}

    @cached_property
    def _places(self) -> dict[Group, int]:
        return {group: place for place, group in enumerate(self.groups)}

    @cached_property
    def makers(self) -> dict[str, Group]:
        return {name: group for group in self.groups for name in group.makes}

    @cached_property
    def fixed(self) -> set[str]:
        fixed = set(self.ground)
        for group in self.groups:
            if isinstance(group, RigidPoint) and fixed >= set(group.base):
                fixed.add(group.joint)
            elif isinstance(group, CamFollower) and group.pivot:
                fixed.add(group.pivot[0])
        return fixed


def in_order(ground: Mapping[str, Any], groups: Sequence[Group]) -> list[Group]:
    """As given, but each after those that it needs. Refuses a joint that is unknown or repeated, and rings."""
    places: dict[str, int] = {}
    seen = {name.casefold(): f"ground.{name}" for name in ground}
    for place, group in enumerate(groups):
        for name in group.makes:
            if name.casefold() in seen:
                raise DesignError(f'group[{place}]: joint "{name}" repeats {seen[name.casefold()]}. Rename one.')
            places[name], seen[name.casefold()] = place, f"that of group[{place}]"
    for place, group in enumerate(groups):
        for name in group.needs:
            if name not in places and name not in ground:
                raise DesignError(
                    f'group[{place}] names the unknown joint "{name}". {choices(name, [*ground, *places])}'
                )
    needs = {place: [places[name] for name in group.needs if name in places] for place, group in enumerate(groups)}
    depth: dict[int, int] = {}
    try:
        for place in TopologicalSorter(needs).static_order():
            depth[place] = max([place * len(groups), *(depth[other] + 1 for other in needs[place])])
    except CycleError as error:
        ring = " needs ".join(groups[place].joint for place in error.args[1][::-1])
        raise DesignError(
            f"groups depend on each other in a ring: {ring}. Start each from joints that are already placed; "
            'three joints that hold one link together are type = "triad".'
        ) from None
    return [groups[place] for place in sorted(depth, key=lambda place: depth[place])]
