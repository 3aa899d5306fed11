"""The foot, the cloth and the racks as masses joined by piecewise-linear springs and dampers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from linkages.dynamics.elements import GRAVITY
from linkages.sewing.feed import Ellipse, ranges_above

STEPS = 720
_PATCHES = 16  # along the sole, where the cloth's force differs along it
_HARD = 300  # a hinge's stop is so many times as stiff as the cloth under the sole


class Curve(NamedTuple):
    """Force against compression, from the origin. Its last slope goes on."""

    compressions: Floats
    forces: Floats

    @classmethod
    def linear(cls, stiffness: float) -> "Curve":
        return cls(np.array([0.0, 1.0]), np.array([0.0, stiffness]))

    @classmethod
    def in_series(cls, layers: Sequence["Curve"]) -> "Curve":
        forces = np.unique(np.concatenate([layer.forces for layer in layers]))
        forces = np.append(forces, 2 * forces[-1])
        return cls(np.sum([layer.compression(forces) for layer in layers], axis=0), forces)

    @property
    def slopes(self) -> Floats:
        return np.diff(self.forces) / np.diff(self.compressions)

    def compression(self, forces: Floats) -> Floats:
        return (
            np.interp(forces, self.forces, self.compressions)
            + np.maximum(forces - self.forces[-1], 0) / self.slopes[-1]
        )

    def force(self, compressions: Floats) -> Floats:
        beyond = np.maximum(compressions - self.compressions[-1], 0)
        return np.interp(compressions, self.compressions, self.forces) + beyond * self.slopes[-1]


@dataclass(frozen=True)
class _EllipticPath:
    """Its half-axis along X is 1: only a seam needs X, and scales it to its stitch."""

    lift: float  # above the plate
    rise: float  # the vertical half-axis
    top: float  # the shaft's angle at the highest point

    def __call__(self, angles: Floats) -> tuple[np.ndarray, np.ndarray]:
        sine, cosine = np.sin(angles - self.top), np.cos(angles - self.top)
        return sine + 1j * (self.lift + self.rise * (cosine - 1)), cosine - 1j * self.rise * sine


@dataclass(frozen=True, eq=False)
class Drive:
    """`path` gives a rack's place and its derivative at shaft angles, with the plate at y = 0.

    A drive pickles only if its path does.
    """

    path: Callable[[Floats], tuple[np.ndarray, np.ndarray]]
    along: tuple[float, float] = (-math.inf, math.inf)  # the part of the sole that it lies under

    @classmethod
    def elliptic(
        cls, lift: float, working_angle: float, top: float, along: tuple[float, float] = (-math.inf, math.inf)
    ) -> "Drive":
        return cls(_EllipticPath(lift, Ellipse(0, lift, working_angle).rise, top), along)

    @cached_property
    def heights(self) -> Floats:
        return self.path(np.arange(10 * STEPS) * math.tau / (10 * STEPS))[0].imag

    @property
    def crossings(self) -> list[float]:
        return [angle % math.tau for span in ranges_above(self.heights) for angle in span]


class Hinge(NamedTuple):
    inertia: float  # t·mm²
    spring: float  # N·mm/rad
    damping: float
    limit: float  # rad either way; 0 locks it


class Stop(NamedTuple):
    share: float  # of the rack's lift, above which it acts
    stiffness: float
    damping: float


class UpperRack(NamedTuple):
    """A mass that a driven spring pushes down from the foot's bar, so that it lifts the foot while it presses."""

    mass: float
    spring: float
    damping: float
    drive: Drive


class Seam(NamedTuple):
    thickness: float
    width: float
    stitch: float


class Element(NamedTuple):
    """A spring and damper whose compression is  reach · coordinates + rest + input."""

    reach: tuple[float, float, float]  # for the foot's rise, the sole's turn and the upper rack's rise
    rest: float
    curve: Curve
    damping: float = 0.0
    share: float = 0.0  # of the cloth; 0 if it is no cloth
    pulls: bool = False
    preload: float = 0.0
    x: float = 0.0  # along the sole
    drive: Drive | None = None
    clings: bool = False  # its damper acts both ways for as long as it is compressed


@dataclass(frozen=True, eq=False)
class Foot:
    """The sole runs along X about its hinge, with its toe at +X, where the cloth comes from."""

    mass: float
    preload: float
    spring: float
    damping: float
    cloth: Curve
    loss: float
    racks: Sequence[Drive]
    length: float = 20.0
    toe: tuple[float, float] = (0.0, 0.0)  # its length and its slope
    rising_damping: float = 0.0
    hinge: Hinge | None = None
    stop: Stop | None = None
    upper: UpperRack | None = None
    seam: Seam | None = None

    @property
    def weight(self) -> float:
        """The force on the cloth at rest."""
        return self.preload + self.mass * 1000 * GRAVITY

    @cached_property
    def rest(self) -> float:
        return float(self.cloth.compression(np.array(self.weight)))

    @property
    def natural(self) -> float:
        """Of the foot at rest on the cloth, rad/s."""
        place = min(int(np.searchsorted(self.cloth.compressions, self.rest)), len(self.cloth.slopes)) - 1
        return math.sqrt((self.cloth.slopes[max(place, 0)] + self.spring) / self.mass)

    @property
    def masses(self) -> Floats:
        """0 for a coordinate that does not move."""
        sole = self.hinge.inertia if self.hinge and self.hinge.limit else 0
        return np.array([self.mass, sole, self.upper.mass if self.upper else 0])

    @cached_property
    def elements(self) -> list[Element]:
        found = [
            *self._patches(),
            Element((1, 0, 0), 0, Curve.linear(self.spring), self.damping, pulls=True, preload=self.weight),
        ]
        if self.rising_damping:
            found.append(Element((1, 0, 0), 1e6, Curve.linear(0), self.rising_damping))
        if stop := self.stop:
            lift = max(rack.heights.max() for rack in self.racks)
            found.append(
                Element((1, 0, 0), -stop.share * lift, Curve.linear(stop.stiffness), stop.damping, clings=True)
            )
        if (hinge := self.hinge) and hinge.limit:
            hard = _HARD * self.cloth.slopes.max() * self.length**2 / 12
            found.append(Element((0, 1, 0), 0, Curve.linear(hinge.spring), hinge.damping, pulls=True))
            found += [
                Element((0, side, 0), -hinge.limit, Curve.linear(hard), math.sqrt(hard * hinge.inertia))
                for side in (1, -1)
            ]
        if upper := self.upper:
            found.append(Element((0, 0, -1), 0, self.cloth, share=1.0, drive=self.racks[0]))
            found.append(
                Element((-1, 0, 1), 0, Curve.linear(upper.spring), upper.damping, pulls=True, drive=upper.drive)
            )
        return found

    def _patches(self) -> list[Element]:
        """The cloth under the sole, in as many pieces as can differ in their compression."""
        half, (toe, slope) = self.length / 2, self.toe
        cuts = [-half, half, *(x for rack in self.racks for x in rack.along if abs(x) < half)]
        if self.seam or self.masses[1]:
            count = math.ceil(toe / self.length * _PATCHES)
            cuts += [*np.linspace(-half, half, _PATCHES + 1), *np.linspace(half, half + toe, count + 1)]
        edges = np.unique(np.round(cuts, 9))
        patches = []
        for x, width in zip(((edges[:-1] + edges[1:]) / 2).tolist(), np.diff(edges).tolist(), strict=True):
            # At rest the toe slopes up from the top of the uncompressed cloth.
            rest = self.rest if x <= half else -(x - half) * slope
            rack = self._rack_under(min(x, half - 1e-9))
            patches.append(Element((-1, -x, 0), rest, self.cloth, share=width / self.length, x=x, drive=rack))
        return patches

    def _rack_under(self, x: float) -> Drive | None:
        return next((rack for rack in self.racks if rack.along[0] <= x <= rack.along[1]), None)

    @cached_property
    def grid(self) -> tuple[Floats, list[int]]:
        """Angles of a turn, and the places among them at which a rack passes the plate."""
        kinks = np.unique(np.round([angle for rack in self.racks for angle in rack.crossings], 9))
        kinks = kinks[(kinks > 1e-6) & (kinks < math.tau - 1e-6)]
        even = np.linspace(0, math.tau, STEPS + 1)
        angles = np.sort(np.concatenate([even[np.abs(even[:, None] - kinks).min(axis=1, initial=1) > 1e-6], kinks]))
        return angles, [*np.searchsorted(angles, kinks).tolist(), len(angles) - 1]

    @property
    def seam_turns(self) -> int:
        if not self.seam:
            return 0
        return math.ceil((self.length + self.toe[0] + self.seam.width) / self.seam.stitch) + 3

    def inputs(self, seam_turn: int | None = None) -> Floats:
        """What presses into each element: for each step of the grid, a cubic in the angle since its start."""
        angles = self.grid[0]
        ends = np.zeros((4, len(angles) - 1, len(self.elements)))  # value and slope, at each step's start and end
        paths = {drive: drive.path(angles) for drive in {element.drive for element in self.elements} if drive}
        for n, element in enumerate(self.elements):
            if element.drive:
                height, slope = (values.imag for values in paths[element.drive])
                acts = (height[:-1] + height[1:] > 0) | element.pulls  # a rack presses only above the plate
                ends[..., n] = np.where(acts, [height[:-1], slope[:-1], height[1:], slope[1:]], 0)
        if self.seam and seam_turn is not None:
            ends += self._seam(self.seam, seam_turn)
        (first, leaving, last, arriving), step = ends, np.diff(angles)[:, None]
        mean = (last - first) / step
        # The coefficients of Hermite's cubic, from the constant up.
        return np.array(
            [first, leaving, (3 * mean - 2 * leaving - arriving) / step, (leaving + arriving - 2 * mean) / step**2]
        )

    def _seam(self, seam: Seam, turn: int) -> Floats:
        """The cloth goes along with the first rack while that is up."""
        place, rate = self.racks[0].path(self.grid[0])
        up = place.imag[:-1] + place.imag[1:] > 0
        moved = np.cumsum(np.append(0, np.diff(place.real) * up))
        scale, ramp = seam.stitch / moved[-1], 2 * self.length / _PATCHES
        middle = self.length / 2 + self.toe[0] + seam.width / 2 + ramp - seam.stitch * turn - moved * scale
        away = np.array([element.x for element in self.elements]) - middle[:, None]
        is_cloth = [bool(element.share) for element in self.elements]
        depth = np.where(is_cloth, np.clip(0.5 + (seam.width / 2 - np.abs(away)) / ramp, 0, 1), 0)
        height = seam.thickness * depth**2 * (3 - 2 * depth)
        slope = -seam.thickness * 6 * depth * (1 - depth) * np.sign(away) / ramp * (rate.real * scale)[:, None]
        return np.array([height[:-1], slope[:-1] * up[:, None], height[1:], slope[1:] * up[:, None]])
