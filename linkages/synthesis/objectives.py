"""What a synthesis aims at. Each aim gives misses, a row for each candidate, that it wants to be zero."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from camcore.arrays import Floats, Points, dot
from linkages.kinematics.jets import Joints
from linkages.kinematics.travels import Travel, stillest
from linkages.sewing.feed import Ellipse, Rack


class Aim(Protocol):
    """`joints` holds paths at even steps round the turn."""

    def misses(self, joints: Joints) -> Floats: ...

    def figures(self, joints: Joints) -> dict[str, float]:
        """How one linkage does. Each title gives the joint or rack, what is measured, and its unit."""

    def share_missed(self, joints: Joints) -> float | None:
        """Its largest miss over its size; None if it only asks for as little as can be."""
        return None


class OneFigure(Aim):
    """An aim that is judged by its largest miss."""

    @property
    def title(self) -> str:
        raise NotImplementedError

    def figures(self, joints: Joints) -> dict[str, float]:
        return {self.title: float(np.abs(self.misses(joints)).max())}


def _steps(path: Any) -> Floats:
    return np.arange(path.shape[-1]) * (2 * np.pi / path.shape[-1])


@dataclass(frozen=True)
class ThroughPoints(OneFigure):
    """In any order, and at any time."""

    joint: str
    points: Points

    @property
    def title(self) -> str:
        return f"{self.joint}: largest miss of the points, mm"

    def misses(self, joints: Joints) -> Floats:
        path = joints[self.joint]
        chord = np.roll(path, -1, axis=-1) - path
        seen = self.points[:, None] - path[..., None, :]
        t = np.clip(dot(chord[..., None, :], seen) / (np.abs(chord[..., None, :]) ** 2 + 1e-30), 0, 1)
        return np.abs(seen - t * chord[..., None, :]).min(axis=-1)


@dataclass(frozen=True)
class OnEllipse(OneFigure):
    """The ellipse takes its place along X, its timing and its direction from the path itself."""

    rack: Rack
    ellipse: Ellipse

    @property
    def title(self) -> str:
        return f"{self.rack.name}: largest miss of the ellipse in x or y, mm"

    def required(self, joints: Joints) -> Points:
        paths = self.rack.paths(joints)
        angles, x = _steps(paths.middle), paths.middle.real
        top = np.angle((paths.height * np.exp(1j * angles)).sum(axis=-1, keepdims=True))
        points = self.ellipse.points(angles - top)
        way = np.where((x * points.real).sum(axis=-1, keepdims=True) < 0, -1, 1)
        return x.mean(axis=-1, keepdims=True) + way * points.real + 1j * (paths.plate + paths.toward * points.imag)

    def misses(self, joints: Joints) -> Floats:
        apart = joints[self.rack.tooth] - self.required(joints)
        return np.concatenate([apart.real, apart.imag], axis=-1)


@dataclass(frozen=True)
class Level(OneFigure):
    rack: Rack

    @property
    def title(self) -> str:
        return f"{self.rack.name}: tilt, mm"

    def misses(self, joints: Joints) -> Floats:
        return self.rack.paths(joints).tilt


class Stillness(OneFigure):
    """An aim that is judged from its least miss to its greatest."""

    def figures(self, joints: Joints) -> dict[str, float]:
        return {self.title: float(np.ptp(self.misses(joints)))}


@dataclass(frozen=True)
class FlatTop(Stillness):
    rack: Rack
    share: float

    @property
    def title(self) -> str:
        return f"{self.rack.name}: flatness over {self.share:.0%} of the travel, mm"

    def misses(self, joints: Joints) -> Floats:
        top = self.rack.paths(joints).top(self.share, 41)
        return top - top.mean(axis=-1, keepdims=True)


@dataclass(frozen=True)
class Dwell(Stillness):
    travel: Travel
    angle: float

    @property
    def title(self) -> str:
        return f"{self.travel.name}: movement in its stillest {np.degrees(self.angle):.4g}°, % of its stroke"

    def misses(self, joints: Joints) -> Floats:
        s = self.travel.of(joints)
        still = stillest(s, int(np.ceil(self.angle / (2 * np.pi) * s.shape[-1] - 1e-9)) + 1)
        return 100 * (still - still.mean(axis=-1, keepdims=True)) / np.ptp(s, axis=-1, keepdims=True)
