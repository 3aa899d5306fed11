"""A part as contours with heights."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from camcore.chamfers import Countersink, Lump, off_an_edge
from camcore.drilling import Drill
from camcore.drum import DrumTrack
from camcore.geometry.contour import Contour
from camcore.standards.fits import Fit
from camcore.standards.keyways import Keyway
from camcore.standards.materials import Material
from camcore.standards.threads import Thread
from camcore.units import MILLIMETRES, Units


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
    island: Contour | None = None
    fits: tuple[Fit, ...] = field(default=(), kw_only=True)  # of the sizes between its walls
    chamfers: tuple[float, float] = field(default=(0.0, 0.0), kw_only=True)  # round a block's bottom, and its top
    thread: Thread | None = field(default=None, kw_only=True)  # of a round cut, whose outline is the tapping drill's

    @property
    def contours(self) -> tuple[Contour, ...]:
        return (self.outline, self.island) if self.island else (self.outline,)

    @property
    def volume(self) -> float:
        return (self.outline.area - (self.island.area if self.island else 0)) * (self.top - self.bottom)


class Plate(Prism):
    """A block whose outline is cut from flat stock."""


class Boss(Prism):
    """A block that stands on a plate or joins two, such as a hub. The cut file leaves it out."""


class Hole(Prism):
    """A bore, a hole or a slot, right through."""


@dataclass(frozen=True, kw_only=True)
class KeyedBore(Hole):
    """Its outline is the bore with its keyway."""

    keyway: Keyway


class FlattedBore(Hole):
    """Its outline is a D, for a shaft with a flat."""


@dataclass(frozen=True, kw_only=True)
class Pocket(Prism):
    """A round cut with a flat floor: a blind hole, or a counterbore or a step round the hole that is its island."""

    on_top: bool


@dataclass(frozen=True, kw_only=True)
class Groove(Prism):
    """A closed track in one face. Its outline is the outer wall, and its island the inner one."""

    name: str

    @property
    def on_top(self) -> bool:
        """Its plate starts at z = 0."""
        return bool(self.bottom)


@dataclass(frozen=True)
class Part:
    """Blocks that touch but do not overlap, less cuts that lie wholly in them: so volumes simply add."""

    name: str
    material: Material
    blocks: tuple[Prism, ...]
    cuts: tuple[Prism, ...] = ()
    units: Units = MILLIMETRES  # of the files made from it
    drills: tuple[Drill, ...] = ()  # each through one stretch of Z over which the part does not change
    countersinks: tuple[Countersink, ...] = ()
    tracks: tuple[DrumTrack, ...] = ()  # round the rim of its plate, which is then a drum; from the bottom up

    @property
    def bottom(self) -> float:
        return min(block.bottom for block in self.blocks)

    @property
    def top(self) -> float:
        return max(block.top for block in self.blocks)

    @property
    def outline(self) -> Contour:
        """That of its first block, which is a plate."""
        return self.blocks[0].outline

    @property
    def grooves(self) -> list[Groove]:
        return [cut for cut in self.cuts if isinstance(cut, Groove)]

    @property
    def holes(self) -> list[Hole]:
        return [cut for cut in self.cuts if isinstance(cut, Hole)]

    @property
    def pockets(self) -> list[Pocket]:
        return [cut for cut in self.cuts if isinstance(cut, Pocket)]

    @property
    def width_fits(self) -> list[Fit]:
        """Of its plate and its grooves."""
        fits = [fit for prism in (self.blocks[0], *self.grooves) for fit in prism.fits]
        return fits + [fit for track in self.tracks for fit in track.fits]

    def at(self, z: float) -> tuple[list[Prism], list[Prism]]:
        """The blocks and the cuts at a height."""
        blocks, cuts = (
            [prism for prism in prisms if prism.bottom <= z < prism.top] for prisms in (self.blocks, self.cuts)
        )
        return blocks, cuts

    @property
    def stretches(self) -> list[tuple[float, float]]:
        """Of Z, from the bottom up, over each of which it does not change."""
        heights = {round(z, 9) for prism in (*self.blocks, *self.cuts) for z in (prism.bottom, prism.top)}
        return list(pairwise(sorted(heights)))

    @cached_property
    def _taken_off(self) -> list[Lump]:
        """By all that is no prism."""
        lumps = [sink.removed for sink in self.countersinks] + [track.removed for track in self.tracks]
        for drill in self.drills:
            blocks, cuts = self.at(drill.z)
            removed = drill.removed([block.outline for block in blocks], [cut.outline for cut in cuts])
            lumps.append(Lump(*removed, drill.z))
        for block in self.blocks:
            for size, face, inward in zip(block.chamfers, (block.bottom, block.top), (1, -1), strict=True):
                if size:
                    lumps.append(off_an_edge(block.outline, size, face, inward))
        return lumps

    @property
    def volume(self) -> float:
        hollow = sum(cut.volume for cut in self.cuts) + sum(lump.volume for lump in self._taken_off)
        return sum(block.volume for block in self.blocks) - hollow

    @cached_property
    def inertia(self) -> Inertia:
        lumps = [-lump for lump in self._taken_off]
        for sign, prisms in ((1, self.blocks), (-1, self.cuts)):
            for prism in prisms:
                for side, contour in zip((1, -1), prism.contours, strict=False):
                    height, (area, first, polar) = sign * side * (prism.top - prism.bottom), contour.moments
                    lumps.append(Lump(area * height, first * height, polar * height, (prism.top + prism.bottom) / 2))
        center = sum(lump.first for lump in lumps) / self.volume
        about_origin = self.material.mass(sum(lump.polar for lump in lumps))
        height = sum(lump.volume * lump.z for lump in lumps) / self.volume
        return Inertia(self.mass, center, height, about_origin - self.mass * abs(center) ** 2)

    @property
    def mass(self) -> float:
        return self.material.mass(self.volume)


@dataclass(frozen=True)
class Member:
    """A part in an assembly: turned about Z by `factor`, shifted, and raised by `z`."""

    part: Part
    factor: complex = 1
    shift: complex = 0j
    z: float = 0.0
    is_lying: bool = False  # its own Z is first laid along +X, as that of a screw in a cross hole


@dataclass(frozen=True)
class Assembly:
    name: str
    members: Sequence[Member]
    units: Units = MILLIMETRES

    @property
    def mass(self) -> float:
        return sum(member.part.mass for member in self.members)
