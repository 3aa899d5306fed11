"""A part as contours with heights."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from camcore.geometry.contour import Contour
from camcore.standards.materials import Material
from camcore.units import MILLIMETRES, Units

if TYPE_CHECKING:
    from camcore.drilling import Drill


class Inertia(NamedTuple):
    mass: float  # kg
    center: complex
    z: float
    moment: float  # kg·mm², about Z through the centre


@dataclass(frozen=True)
class Prism:
    """The region inside `outline` and outside `island`, from z = bottom to z = top."""

    outline: Contour
    bottom: float
    top: float
    layer: str | None = None  # in the cut file; None leaves it out
    island: Contour | None = None

    @property
    def contours(self) -> tuple[Contour, ...]:
        return (self.outline, self.island) if self.island else (self.outline,)

    @property
    def volume(self) -> float:
        return (self.outline.area - (self.island.area if self.island else 0)) * (self.top - self.bottom)


@dataclass(frozen=True)
class Part:
    """Blocks that touch but do not overlap, less cuts that lie wholly in them: so volumes simply add."""

    name: str
    material: Material
    blocks: tuple[Prism, ...]
    cuts: tuple[Prism, ...] = ()
    units: Units = MILLIMETRES  # of the files made from it
    drills: tuple["Drill", ...] = ()  # each through one stretch of Z over which the part does not change

    def at(self, z: float) -> tuple[list[Prism], list[Prism]]:
        """The blocks and the cuts at a height."""
        blocks, cuts = (
            [prism for prism in prisms if prism.bottom <= z < prism.top] for prisms in (self.blocks, self.cuts)
        )
        return blocks, cuts

    @cached_property
    def _drilled(self) -> list[tuple[float, complex, float]]:
        return [
            drill.removed([block.outline for block in blocks], [cut.outline for cut in cuts])
            for drill in self.drills
            for blocks, cuts in [self.at(drill.z)]
        ]

    @property
    def volume(self) -> float:
        hollow = sum(cut.volume for cut in self.cuts) + sum(volume for volume, _, _ in self._drilled)
        return sum(block.volume for block in self.blocks) - hollow

    @cached_property
    def inertia(self) -> Inertia:
        pieces = [
            (-v, -first, -polar, drill.z) for drill, (v, first, polar) in zip(self.drills, self._drilled, strict=True)
        ]
        for sign, prisms in ((1, self.blocks), (-1, self.cuts)):
            for prism in prisms:
                for inner, contour in enumerate(prism.contours):
                    height, (area, first, polar) = sign * (-1) ** inner * (prism.top - prism.bottom), contour.moments
                    pieces.append((area * height, first * height, polar * height, (prism.top + prism.bottom) / 2))
        center = sum(piece[1] for piece in pieces) / self.volume
        moment = self.material.mass(sum(piece[2] for piece in pieces)) - self.mass * abs(center) ** 2
        return Inertia(self.mass, center, sum(piece[0] * piece[3] for piece in pieces) / self.volume, moment)

    @property
    def mass(self) -> float:
        return self.material.mass(self.volume)


@dataclass(frozen=True)
class CutFile:
    """A part's flat geometry, and how to write it."""

    part: Part
    version: str = "R2010"
    tolerance: float = 0.001  # of the arcs that stand for smooth curves
    splines: bool = False  # in place of those arcs


@dataclass(frozen=True)
class Member:
    """A part in an assembly: turned about Z by `factor`, shifted, and raised by `z`."""

    part: Part
    factor: complex = 1
    shift: complex = 0j
    z: float = 0.0


@dataclass(frozen=True)
class Assembly:
    name: str
    members: Sequence[Member]
    units: Units = MILLIMETRES

    @property
    def mass(self) -> float:
        return sum(member.part.mass for member in self.members)
