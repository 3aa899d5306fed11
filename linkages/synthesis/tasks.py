"""The classical tasks of synthesis, as aims for any linkage: guidance, a stroke, and a function."""

import math
from dataclasses import dataclass

import numpy as np

from camcore.arrays import Floats, Points, dot
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import GROUND, Chain, Link
from linkages.synthesis.objectives import Aim
from linkages.synthesis.periodic import between, greatest, nearest_places, rising_over_falling
from linkages.synthesis.requirements import Function, Guidance, Stroke


@dataclass(frozen=True)
class Output:
    """A joint that swings about a fixed `pivot`; or else one whose link slides on the ground."""

    joint: str
    link: Link
    pivot: str | None

    @classmethod
    def of(cls, chain: Chain, joint: str) -> "Output | None":
        for link in (link for link in chain.links.values() if joint in link.joints):
            if (pivot := chain.pivot_of(link)) and link.role != "slider":
                return cls(joint, link, pivot)
            if any(slide.link == link.name and slide.carrier == GROUND for slide in chain.slides):
                return cls(joint, link, None)
        return None

    def values(self, joints: Joints, places: Floats | None = None) -> Floats:
        """Its angle or its travel, at each step or at those places."""
        if self.pivot is None:
            travel = dot(self.link.way(joints), joints[self.joint])
            return travel if places is None else between(travel, places)
        spoke = joints[self.joint] - joints[self.pivot]
        return np.unwrap(np.angle(spoke if places is None else between(spoke, places)))

    def shown(self, values: Floats) -> Floats:
        return np.degrees(values) if self.pivot else values

    @property
    def unit(self) -> str:
        return "°" if self.pivot else "mm"


def _places(angles: Floats, path: Points) -> Floats:
    return angles * path.shape[-1] / math.tau


@dataclass(frozen=True)
class Guided(Aim):
    """For poses, the link's direction is from the `joint` to the one that it points `toward`."""

    joint: str
    required: Guidance
    toward: str | None = None

    @property
    def _subject(self) -> str:
        return f"{self.joint}–{self.toward}" if self.toward else self.joint

    def _curves(self, joints: Joints) -> tuple[Points, Points]:
        """Its own, and the targets."""
        path, required = np.atleast_2d(joints[self.joint]), self.required
        if self.toward is None or required.directions is None:
            return path[None], required.points[None]
        way = joints[self.toward] - path
        targets = required.points, required.arm * np.exp(1j * required.directions)
        return np.array([path, required.arm * way / np.abs(way)]), np.array(targets)

    def _passes(self, curves: Points, targets: Points) -> Floats:
        if self.required.angles is None:
            return nearest_places(curves, targets, self.required.ordered)
        return _places(self.required.angles, curves)[None]

    def passes(self, joints: Joints) -> Floats:
        """The shaft's angle at each point, for one linkage."""
        curves, targets = self._curves(joints)
        return self._passes(curves, targets)[0] * math.tau / curves.shape[-1]

    def apart(self, joints: Joints) -> Points:
        """From each point; and for poses a second part, from the end of each direction's arm."""
        curves, targets = self._curves(joints)
        return between(curves, self._passes(curves, targets)) - targets[:, None]

    def misses(self, joints: Joints) -> Floats:
        # Scaled so that their root mean square is that of the distances.
        apart = self.apart(joints)
        return np.concatenate([*apart.real, *apart.imag], axis=-1) * math.sqrt(2 * len(apart))

    def each_miss(self, joints: Joints) -> tuple[Floats, Floats | None]:
        """Of one linkage: at each point in mm, and of each direction in degrees."""
        distances, *chords = np.abs(self.apart(joints))[:, 0]
        if not chords:
            return distances, None
        return distances, np.degrees(2 * np.arcsin(np.minimum(chords[0] / (2 * self.required.arm), 1)))

    def share_missed(self, joints: Joints) -> float | None:
        return float(np.abs(self.apart(joints)).max()) / self.required.size if self.required.size else None

    def figures(self, joints: Joints) -> dict[str, float]:
        distances, turns = self.each_miss(joints)
        in_order = " in their order" if self.required.ordered and self.required.angles is None else ""
        if turns is None:
            return {f"{self._subject}: largest miss of the points{in_order}, mm": float(distances.max())}
        return {
            f"{self._subject}: largest miss of the poses{in_order}, mm": float(distances.max()),
            f"{self._subject}: largest miss of their angles, °": float(turns.max()),
        }


@dataclass(frozen=True)
class OfStroke(Aim):
    output: Output
    required: Stroke

    def _measures(self, joints: Joints) -> tuple[Floats, Floats]:
        values = self.output.values(joints)
        goes_round = np.abs(values[..., -1:] - values[..., :1]) > (math.pi if self.output.pivot else math.inf)
        size = np.where(goes_round, math.tau, greatest(values) + greatest(-values))
        return size, np.where(goes_round, 100, rising_over_falling(values))

    def misses(self, joints: Joints) -> Floats:
        """In percent."""
        return 100 * self.required.misses(*self._measures(joints))

    def share_missed(self, joints: Joints) -> float:
        return float(np.abs(self.misses(joints)).max()) / 100

    def figures(self, joints: Joints) -> dict[str, float]:
        (size, ratio), output = self._measures(joints), self.output
        slow = {0: "", 1: ", rising over falling", -1: ", falling over rising"}[self.required.slow]
        name, wanted = "swing" if output.pivot else "stroke", output.shown(np.array(self.required.size)).item()
        slow += f" ({self.required.time_ratio:g} wanted)" if self.required.time_ratio else ""
        return {
            f"{output.joint}: {name}, {output.unit} ({wanted:g} wanted)": output.shown(size).item(),
            f"{output.joint}: time ratio{slow}": self.required.ratio_of(ratio).item(),
        }


@dataclass(frozen=True)
class OfFunction(Aim):
    output: Output
    required: Function

    def misses(self, joints: Joints) -> Floats:
        """In degrees or mm."""
        values = self.output.values(joints, _places(self.required.angles, joints[self.output.joint]))
        return self.output.shown(self.required.misses(values))

    def share_missed(self, joints: Joints) -> float:
        return float(np.abs(self.misses(joints)).max() / self.output.shown(np.array(self.required.size)))

    def figures(self, joints: Joints) -> dict[str, float]:
        title = f"{self.output.joint}: largest miss of the function, {self.output.unit}"
        return {title: float(np.abs(self.misses(joints)).max())}
