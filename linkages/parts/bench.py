"""What holds a mechanism together on a bench: its pins and shafts, and the spacers, rings and keys on them.

It asks for its room before the planes are chosen, and makes its parts after.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from camcore.drilling import Drill
from camcore.errors import DesignError
from camcore.geometry.contour import Contour
from camcore.part import FlattedBore, KeyedBore, Part, Pocket
from camcore.standards.fasteners import key_for, longest_screw
from camcore.standards.threads import METRIC, Thread
from linkages.kinematics.groups import Crank
from linkages.parts import hardware
from linkages.parts.crank_pins import free_ends, journals_of, stepped
from linkages.parts.frame import Frame, Plates
from linkages.parts.hardware import PIN_FIT, collar_of
from linkages.parts.layout import Layout
from linkages.parts.limbs import rounded
from linkages.parts.pieces import Piece, Seat, Step
from linkages.parts.specification import touching
from linkages.parts.stacking import Column, End, faces_of
from linkages.parts.stock import SPACER_PLAY, Span, Stock

_HANDLE = 2.5  # diameters that a driven shaft stands out behind, for a handwheel or a coupling


class Bench:
    def __init__(self, layout: Layout, datum: str) -> None:
        self.layout, self.units, self.stock = layout, layout.spec.units, Stock(layout)
        self._shapes: dict[str, tuple[list[Step], list[Seat]]] = {}  # of the pin that has each name
        self._heads = {
            joint: mate.floor
            for first, own in layout.spec.cams.items()
            for joint, mate in touching(first, own)
            if mate.floor
        }
        self._refuse_loose_cams()
        self._frame = Frame(self.stock, datum, max(layout.outfitter.bores[joint] for joint in self._driven))

    def _ringed(self, joint: str) -> set[int]:
        """The ends of a pin that have a ring. A crank that is clamped on its shaft's end lets its rod pass there."""
        layout, links = self.layout, self.layout.on_pin(joint)
        is_clamped = all(layout.bodies[name].clamp and layout.bodies[name].hub.joint == joint for name in links)
        has_only_those = len(layout.columns[joint].layers) == sum(map(len, links.values()))
        return {-1} if is_clamped and has_only_those else {-1, 1} - {self._heads.get(joint)}

    def _cams_on(self, joint: str, pieces: Sequence[Piece]) -> list[Piece]:
        return [piece for piece in pieces if piece.type == "cam" and piece.cam.cam.center == joint]

    def _refuse_loose_cams(self) -> None:
        layout, turns = self.layout, dict[str, set[int]]()
        for group in layout.mechanism.groups:
            own: Any = group
            if isinstance(group, Crank):
                turns.setdefault(group.center, set()).add(group.turns)
            elif group.joint in layout.spec.cams:
                turns.setdefault(own.cam.center, set()).add(own.cam.turns * own.cam.sense)
                if not layout.spec.cams[group.joint].bore:
                    raise DesignError(f"the cam of {group.joint} has no bore for a shaft. Give its body.bore.")
        for center, speeds in turns.items():
            if len(speeds) > 1:
                raise DesignError(f"what sits on shaft {center} turns at two speeds. Give each its own centre.")
        self._driven = set(turns)

    # Before the planes are chosen.

    def room(self) -> list[Column]:
        """Dresses the layout's columns, and gives those that it adds."""
        layout, columns = self.layout, []
        for joint, column in layout.columns.items():
            ring, path = self.stock.ring(joint), layout.paths[joint]
            column.dressed = layout.disc(collar_of(layout.outfitter.bores[joint]) / 2, path)
            sides = self._ringed(joint) - {column.held}
            column.ends = [End(layout.disc(ring.reach, path), side, ring.overhang) for side in sorted(sides)]
        for joint, name in layout.outfitter.journals.items():
            swept, inside = (
                layout.disc(self.stock.ring(joint).reach, layout.paths[joint]),
                layout.bodies[name].hub.joint,
            )
            passes = [layout.columns[inside]] if inside in layout.columns else []
            columns.append(Column(swept, layout.layers[name][-2:-1], passes=passes, is_hardware=True))
        return [*columns, *self._frame.room()]

    # After.

    def pieces(self, pieces: list[Piece]) -> list[Piece]:
        """Those that are given, and then its own."""
        layout = self.layout
        pieces = [self._finished(piece) for piece in pieces]
        plates = self._frame.plates(pieces)
        for joint in layout.columns:
            pieces += self._on_pin(joint, pieces, plates)
        for joint, name in layout.outfitter.journals.items():
            pieces += self._on_journal(joint, name)
        pieces += [screw for piece in pieces for screw in self._cross_screws(piece)]
        return [*_by_their_joints(pieces), *self._frame.pieces(plates)]

    def _finished(self, piece: Piece) -> Piece:
        if piece.type == "crank pin":
            return stepped(self.stock, piece)
        if piece.type == "roller" and (floor := self._heads.get(piece.joint)):
            assert piece.body
            bore, (outside, depth) = piece.body.hub.bore, self._head(piece.joint)
            heights = (0.0, depth) if floor < 0 else (piece.part.top - depth, piece.part.top)
            circles = Contour.circle(0j, outside / 2 + SPACER_PLAY), Contour.circle(0j, bore / 2)
            sizes = f"Ø{self.units.value(outside + 2 * SPACER_PLAY)} × {self.units.value(depth)} deep"
            pocket = Pocket(circles[0], *heights, circles[1], on_top=floor > 0)
            body = replace(piece.body, pockets=[pocket], notes=[f"Counterbore {sizes}, for the head of its pin."])
            return replace(piece, body=body, part=body.part)
        return piece

    def _head(self, joint: str) -> Span:
        """The diameter and the height of that of a pin in a groove, where a ring would scrape the floor."""
        roller = next(piece.part for piece, _ in self.layout.extras if piece.joint == joint)
        bore, outside = self.layout.outfitter.bores[joint], 2 * roller.outline.radius_range()[1]
        return round(min(collar_of(bore), (bore + outside) / 2), 2), min(rounded(bore / 4), round(roller.top / 3, 1))

    def _occupied(self, joint: str, pieces: Sequence[Piece]) -> list[Span]:
        """The stretches of a pin that have a bore round them, from the back."""
        layout = self.layout
        spans = [faces_of(layers) for layers in layout.on_pin(joint).values() if layers]
        collar = collar_of(layout.outfitter.bores[joint])
        for piece in [
            *self._cams_on(joint, pieces),
            *(own for own in pieces if own.type == "roller" and own.joint == joint),
        ]:
            bottom, top = piece.part.bottom, piece.part.top
            for step in piece.part.pockets if piece.type == "cam" else ():  # a spacer reaches into a stepped bore
                if (circle := step.outline.as_circle) and abs(circle.center) < 1e-9 and 2 * circle.radius > collar:
                    bottom, top = (bottom, step.bottom) if step.on_top else (step.top, top)
            spans.append((piece.z + bottom, piece.z + top))
        return sorted(spans)

    def _on_pin(self, joint: str, pieces: Sequence[Piece], plates: Plates) -> Iterator[Piece]:
        layout, column, spans = self.layout, self.layout.columns[joint], self._occupied(joint, pieces)
        diameter, ring, (link, place) = layout.outfitter.bores[joint], self.stock.ring(joint), layout.riding(joint)
        back, front = faces_of(column.layers)
        low = plates.base[0] if column.held < 0 else back
        high = plates.front[1] if plates.front and column.held > 0 else front
        at = Piece("", self.stock.once(hardware.ring_part, ring, self.units), None, link, shift=place, joint=joint)
        gaps = [(below[1], above[0]) for below, above in pairwise([(low, low), *spans, (high, high)])]
        if column.held:
            yield self.stock.bush(at, diameter, gaps.pop(0 if column.held < 0 else -1))
        yield from self.stock.spacers(at, diameter, gaps)
        ringed = self._ringed(joint)
        if crank_pin := next(
            (own for own in pieces if own.type == "crank pin" and joint in journals_of(layout, own)), None
        ):
            ringed = set(free_ends(layout, crank_pin.link, joint))
        for side in sorted(ringed):
            yield replace(at, kind="ring", standard=ring.name, z=high if side > 0 else low - ring.thickness)
        if not crank_pin:
            yield from self._pin(at, self._cams_on(joint, pieces), low, high)

    def _pin(self, at: Piece, cams: Sequence[Piece], low: float, high: float) -> Iterator[Piece]:
        layout, joint, ring = self.layout, at.joint, self.stock.ring(at.joint)
        diameter, kind = layout.outfitter.bores[joint], "shaft" if layout.columns[joint].held else "pin"
        groove = ring.groove, ring.groove_width, ring.groove_fit, ring.name
        ends: dict[int, list[tuple[float, float, str, str]]] = {}
        grip = high - low
        for side in (-1, 1):
            is_handle = side < 0 and joint in self._driven
            ends[side] = [groove, (diameter, rounded(_HANDLE * diameter) if is_handle else ring.edge, PIN_FIT, "")]
            if self._heads.get(joint) == side:
                outside, depth = self._head(joint)
                ends[side], grip = [(outside, depth, "", "")], grip - depth
            elif side not in self._ringed(joint):
                ends[side] = []
        steps, z = [], 0.0
        for size, length, fit, name in [*ends[-1][::-1], (diameter, grip, PIN_FIT, ""), *ends[1]]:
            steps.append(Step(size, z, round(z + length, 6), fit, name))
            z = steps[-1].top
        bottom = low - (0.0 if self._heads.get(joint) == -1 else steps[1].top)
        if cams:
            at = replace(at, cam=cams[0].cam, shift=0j)
        seats = [seat for cam in cams for seat in self._seat(cam, at, bottom, z)]
        stem, material = layout.pin_stem(joint), layout.spec.usual.material
        is_flatted = any(not seat.key for seat in seats)
        if is_flatted or self._shapes.setdefault(stem, (steps, seats)) != (steps, seats):
            stem = f"{stem}-{joint}"
        part = self.stock.once(hardware.turned_part, stem, material, self.units, steps, seats)
        yield replace(at, stem=stem, part=part, kind=kind, z=bottom, steps=steps, seats=seats)
        for seat in seats:
            if seat.key:
                part = self.stock.once(hardware.key_part, seat.key, seat.floor, self.units)
                stem = "" if seat.key.standard else part.name.replace(" ", "-")
                yield replace(
                    at,
                    stem=stem,
                    part=part,
                    kind="key",
                    standard=seat.key.standard,
                    factor=seat.way,
                    z=bottom + seat.bottom,
                )

    def _seat(self, cam: Piece, shaft: Piece, bottom: float, end: float) -> Iterator[Seat]:
        """In the frame of a shaft that starts at `bottom`, and is `end` long."""
        turn = complex(
            np.divide(
                *(self.layout.pose(own, self.layout.paths, self.layout.angles).factors[0] for own in (cam, shaft))
            )
        )
        low, high = cam.z + cam.part.bottom, cam.z + cam.part.top
        for step in cam.part.pockets:
            if (circle := step.outline.as_circle) and abs(circle.center) < 1e-9:
                low, high = (low, cam.z + step.bottom) if step.on_top else (cam.z + step.top, high)
        for hole in cam.part.holes[:1]:
            if isinstance(hole, KeyedBore):
                key = key_for(hole.keyway, high - low)
                start = round((low + high - key.length) / 2 - bottom, 6)
                yield Seat(
                    turn * hole.keyway.direction, start, start + key.length, hole.keyway.bore / 2 - key.seat, key
                )
            elif isinstance(hole, FlattedBore):
                middle = complex(hole.outline.edges[1].point(0.5))
                yield Seat(turn * middle / abs(middle), round(low - bottom, 6), end, abs(middle))

    def _on_journal(self, joint: str, name: str) -> Iterator[Piece]:
        layout, ring, (journal, *_) = self.layout, self.stock.ring(joint), self.layout.layers[name]
        place, top = layout.outfitter.place(layout.chain.links[name], joint), journal.z + journal.thickness
        at = Piece("", self.stock.once(hardware.ring_part, ring, self.units), None, name, shift=place, joint=joint)
        riders = [layout.holding(rider, joint)[0] for rider in layout.riders(layout.chain.links[name])]
        spans = [(journal.z, journal.z), *sorted((own.z, own.z + own.thickness) for own in riders), (top, top)]
        gaps = [(below[1], above[0]) for below, above in pairwise(spans)]
        yield from self.stock.spacers(at, layout.outfitter.bores[joint], gaps)
        yield replace(at, kind="ring", standard=ring.name, z=top)

    def _cross_screws(self, piece: Piece) -> Iterator[Piece]:
        """Those of clamps, and set screws."""
        clamps = piece.body.clamp_screws if piece.body else []
        for drill in piece.part.drills:
            thread = drill.thread or next((own for own in METRIC if drill.note.startswith(f"{own.name} ")), None)
            if thread:
                part, start, room = self._cross_screw(piece.part, drill, thread, drill in clamps)
                way = (drill.end - drill.start) / abs(drill.end - drill.start)
                yield Piece(
                    "", part, None, piece.link, way, start, piece.z + drill.z, piece.cam,
                    kind="screw", standard=part.name, lying=room,
                )  # fmt: skip

    def _cross_screw(self, holder: Part, drill: Drill, thread: Thread, clamps: bool) -> tuple[Part, complex, Part]:
        reach = (drill.end - drill.start) / 1.01  # a drill runs out into the air
        if clamps:
            part = self.stock.once(hardware.cap_screw, thread, longest_screw(abs(reach)), self.units)
            return part, (drill.start + drill.end + reach) / 2, hardware.room_of_head(thread, self.units)
        # Its flat point stops short of whatever fills the bore.
        way, opening = reach / abs(reach), holder.holes[0].outline
        ring = opening.points(0.01) / way
        start = max(float(ring.real[np.abs(ring.imag) <= thread.drill / 2].max(initial=0)), abs(opening.crossing(way)))
        part = self.stock.once(hardware.set_screw, thread, round(max(abs(reach) - start, 0.5), 1), self.units)
        return part, drill.start + way * start, replace(part, blocks=())


def _by_their_joints(pieces: Sequence[Piece]) -> list[Piece]:
    """With each pin named for where it goes. Its file keeps the name of the plain pin that it replaces."""
    joints: dict[int, list[str]] = {}
    for piece in (own for own in pieces if own.steps):
        joints.setdefault(id(piece.part), []).append(piece.joint)
    named = {
        id(own.part): replace(own.part, name=f"{own.type} {', '.join(joints[id(own.part)])}")
        for own in pieces
        if own.steps
    }
    return [replace(piece, part=named[id(piece.part)]) if piece.steps else piece for piece in pieces]
