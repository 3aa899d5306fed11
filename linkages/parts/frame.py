"""The frame of a bench model: its plates, which stand square to Z, and the posts that carry its guides."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from camcore.documents.sheet import Annotation, Linear
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.standards.fasteners import head_of, nut_for, screw_length, thread_through
from camcore.standards.threads import Thread
from camcore.units import SHORTEST
from linkages.kinematics.links import GROUND
from linkages.parts import hardware
from linkages.parts.bodies import Leaf
from linkages.parts.fittings import keeper
from linkages.parts.limbs import Eye, Limb, rounded
from linkages.parts.outfitting import LIP
from linkages.parts.pieces import Piece
from linkages.parts.stacking import Column, End, Layer, faces_of
from linkages.parts.stock import Span, Stock
from linkages.parts.swept import Swept

_FOR_A_SCREW = "H11"
_PROUD = 0.2  # mm, that a screw may stand out of its nut

Box = tuple[complex, complex]  # its lower left and upper right corner


class _Post(NamedTuple):
    """A screw and a spacer that carry a guide at its height over the base plate."""

    at: complex
    thread: Thread
    layers: Sequence[Layer]


class Plates(NamedTuple):
    base: Span
    front: Span | None


class Frame:
    """`shaft` is the largest driven one, which the rest is proportioned to. The plates' origin is the datum."""

    def __init__(self, stock: Stock, datum: str, shaft: float) -> None:
        self.stock, self.layout, self.shaft = stock, stock.layout, shaft
        self.origin, self._posts = complex(self.layout.paths[datum][0]), list(self._guide_posts())

    def _guide_posts(self) -> Iterator[_Post]:
        layout = self.layout
        for slide, (piece, layer) in layout.guides.items():
            assert piece.body
            link, layers = layout.chain.links[slide.link], [layer]
            if layout.outfitter.is_kept(link):
                width = layout.outfitter.block_size(link)[1] - 2 * LIP
                name, length = piece.part.name.replace("guide", "keeper"), layout.outfitter.run_of(slide).length
                thickness = rounded(max(1.0, layer.thickness / 4))
                body = keeper(piece.body, name, length, width, thickness)
                for above in (-thickness, layer.thickness):
                    layers += layout.add(replace(piece, stem=f"{slide.link}-keeper", part=body.part, body=body))
                    layers[-1].tie(layer, above)
                    layers[-1].is_hardware = True
            for eye in piece.body.eyes[1:]:
                yield _Post(piece.shift + piece.factor * eye.at, thread_through(eye.bore), layers)

    def room(self) -> Iterator[Column]:
        for at, thread, layers in self._posts:
            path, (radius, height) = np.full(len(self.layout.angles), at), nut_for(thread)
            nut = End(Swept.disc(radius, path), 1, height)
            yield Column(Swept.disc(head_of(thread) / 2, path), list(layers), -1, ends=[nut], is_hardware=True)

    def plates(self, pieces: Sequence[Piece]) -> Plates:
        """Their heights, clear of those pieces and of the rings on them."""
        layout, columns = self.layout, self.layout.columns
        overhang = max((end.length for column in columns.values() for end in column.ends), default=0.0)
        clear = rounded(overhang + layout.spec.gap)
        wanted = max(2 * layout.pitch - clear, 0.6 * self.shaft, 3.0)
        thickness = math.floor(min(wanted, max(8.0, 1.5 * self.shaft)) + 1e-9)
        back = min(-2 * layout.pitch, -clear - thickness)
        fronts = [layout.span(joint)[1] for joint, column in columns.items() if column.held > 0]
        highest = max(piece.z + piece.part.top for piece in pieces)
        highest += max([clear, *(nut_for(post.thread)[1] for post in self._posts)]) + layout.spec.gap
        front = max([*fronts, highest + thickness])
        return Plates((back, back + thickness), (front - thickness, front) if fronts else None)

    def pieces(self, plates: Plates) -> Iterator[Piece]:
        layout, (base, front) = self.layout, plates
        holes: dict[int, list[Eye]] = {-1: [], 1: []}
        for joint, column in layout.columns.items():
            if column.held:
                at, bore = complex(layout.paths[joint][0]), hardware.collar_of(layout.outfitter.bores[joint])
                holes[column.held].append(Eye(at - self.origin, bore, 0.0, joint=joint))
        for at, thread, layers in self._posts:
            holes[-1].append(_clearing(at - self.origin, thread, "guide"))
            yield from self._post(at, thread, faces_of(layers), base)
        thread = thread_through(min(max(0.75 * self.shaft, 3.2), 12.5))
        inset = math.ceil(head_of(thread))
        covered = [eye.at + way * eye.bore / 2 for eye in holes[-1] for way in (1 + 1j, -1 - 1j)]
        box = _box_round([*covered, *(self._swept() if front else ())], 2 * inset)
        mounts, notes = _corners(box, inset), ["Ream the bores for the bushes in one set-up."]
        if front:  # its pillars stand in the corners, outside all that moves
            holes[1] += [_clearing(at, thread, "pillar") for at in mounts]
            holes[-1] += [Eye(at, thread.drill, 0.0, _FOR_A_SCREW, joint=thread.name) for at in mounts]
            for at in mounts:
                yield from self._pillar(at + self.origin, thread, front, base)
            yield self._plate("front plate", box, holes[1], front, notes)
            mounts = [at - 2 * inset * np.sign((at - sum(box) / 2).real) for at in mounts]
            notes = [*notes, f"Tap the holes that the table calls {thread.name}; their Ø is the tapping drill's."]
        holes[-1] += [_clearing(at, thread, "mounting") for at in mounts]
        yield self._plate("base plate", box, holes[-1], base, notes)

    def _swept(self) -> list[complex]:
        """Two corners round all that the parts sweep."""
        every = (*self.layout.layers.values(), *(layers for _, layers in self.layout.extras))
        boxes = np.array([layer.swept.bounds for layers in every for layer in layers])
        return [complex(*corner) - self.origin for corner in (boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0))]

    def _screw(self, at: complex, thread: Thread, length: float, way: int, head: float) -> Piece:
        part = self.stock.once(hardware.cap_screw, thread, length, self.stock.units, way)
        name = f"post {self.stock.units.point(at)}"
        return Piece("", part, None, GROUND, shift=at, z=head, joint=name, kind="screw", standard=part.name)

    def _post(self, at: complex, thread: Thread, carried: Span, base: Span) -> list[Piece]:
        """Its screw comes from behind, to a nut, since a slider's arm may lie over it."""
        nut = self.stock.once(hardware.nut, thread, self.stock.units)
        length = screw_length(carried[1] + nut.top - base[0])
        head = round(carried[1] + nut.top - length, 6)
        screw = self._screw(at, thread, length, 1, head if head < base[0] - _PROUD else base[0])
        # One under the head takes up what the screw is too long.
        gaps = [(screw.z, base[0]), (base[1], carried[0])]
        spacers = self.stock.spacers(replace(screw, standard=""), thread.diameter, gaps, head_of(thread))
        return [screw, *spacers, replace(screw, part=nut, z=carried[1], kind="nut", standard=nut.name)]

    def _pillar(self, at: complex, thread: Thread, front: Span, base: Span) -> list[Piece]:
        length = screw_length(front[1] - max(base[0], base[1] - 1.5 * thread.diameter))
        screw, gap = self._screw(at, thread, length, -1, front[1]), (base[1], front[0])
        return [screw, *self.stock.spacers(replace(screw, standard=""), thread.diameter, [gap], head_of(thread))]

    def _plate(self, name: str, box: Box, holes: Sequence[Eye], heights: Span, notes: Sequence[str]) -> Piece:
        for a, b in combinations(holes, 2):
            if abs(a.at - b.at) < (a.bore + b.bore) / 2 + SHORTEST:
                first, second = ("a guide's screw" if own.joint == "guide" else f"shaft {own.joint}" for own in (a, b))
                raise DesignError(
                    f"{first} and {second} meet in the {name}. Use smaller pins and shafts, or part them."
                )
        corners = _corners(box)
        sizes: list[Annotation] = [Linear(corners[0], corners[1], -1j), Linear(corners[1], corners[2], 1)]
        if any(abs(hole.at) < 1e-9 for hole in holes):
            sizes += [Linear(corners[3], 0j, 1j), Linear(corners[0], 0j, -1)]
        limbs = [Limb("", [Contour.polygon(corners)], annotations=sizes), *(Limb("", [], eye=hole) for hole in holes)]
        leaf = Leaf(limbs, 0.0, round(heights[1] - heights[0], 9), with_hub=False)
        body = replace(self.layout.blank(name), type="plate", leaves=[leaf], notes=notes)
        return Piece(name.replace(" ", "-"), body.part, body, GROUND, shift=self.origin, z=heights[0])


def _clearing(at: complex, thread: Thread, name: str) -> Eye:
    return Eye(at, rounded(1.1 * thread.diameter), 0.0, _FOR_A_SCREW, joint=name)


def _box_round(points: Sequence[complex], margin: float) -> Box:
    """At whole millimetres."""
    x, y = [point.real for point in points], [point.imag for point in points]
    low = complex(math.floor(min(x) - margin), math.floor(min(y) - margin))
    return low, complex(math.ceil(max(x) + margin), math.ceil(max(y) + margin))


def _corners(box: Box, inset: float = 0.0) -> list[complex]:
    low, high = box[0] + inset * (1 + 1j), box[1] - inset * (1 + 1j)
    return [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
