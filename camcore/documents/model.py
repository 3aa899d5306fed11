"""A part as documents: its cut file, its solid and its mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from camcore.documents.stamp import Stamp
from camcore.documents.unrolling import unrolled
from camcore.drum import AXIS, DrumTrack
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Segment
from camcore.part import Assembly, Part, Plate


@dataclass(frozen=True)
class CutFile:
    """A part's flat geometry, and how to write it."""

    part: Part
    stamp: Stamp
    version: str = "R2010"
    tolerance: float = 0.001  # of the arcs that stand for smooth curves
    splines: bool = False  # in place of those arcs

    def layers(self) -> Iterator[tuple[str, Contour]]:
        """Blind holes, counterbores and steps are left out: a cutter that follows contours would cut them through."""
        plates = [block for block in self.part.blocks if isinstance(block, Plate)]
        for count, plate in enumerate(plates, 1):
            yield "PROFILE" if count == 1 else f"PROFILE-{count}", plate.outline
        yield from (("BORE", hole.outline) for hole in self.part.holes)
        yield from ((f"GROOVE-{groove.name}", wall) for groove in self.part.grooves for wall in groove.contours)

    def paths(self) -> Iterator[tuple[str, Sequence[Segment]]]:
        """Chains that do not close, each with its layer."""
        return iter(())

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and the upper right."""
        points = [block.outline.extreme(way) for block in self.part.blocks for way in (1, 1j, -1, -1j)]
        low, high = (complex(pick(p.real for p in points), pick(p.imag for p in points)) for pick in (min, max))
        return low, high


@dataclass(frozen=True)
class Unrolled(CutFile):
    """A drum's rim laid flat, which is its `part`."""

    tracks: tuple[DrumTrack, ...] = ()

    def paths(self) -> Iterator[tuple[str, Sequence[Segment]]]:
        return ((f"PATH-{track.name}", unrolled(track, AXIS, track.rim)) for track in self.tracks)


@dataclass(frozen=True)
class Model:
    subject: Part | Assembly
    stamp: Stamp


class Label(NamedTuple):
    """One line of text, to be engraved within a box."""

    text: str
    center: complex
    way: complex  # in which it reads
    width: float
    height: float


class Engraving(NamedTuple):
    """In a flat face that looks toward +Z, or toward −Z."""

    mark: Label | Contour
    z: float
    on_top: bool
    depth: float


@dataclass(frozen=True)
class Mesh:
    part: Part
    tolerance: float
    stamp: Stamp
    engravings: tuple[Engraving, ...] = ()
