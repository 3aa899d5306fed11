"""The links, guides, cams and rollers of a mechanism, each in its plane, and the columns that their pins need."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from camcore.arrays import Points
from camcore.errors import DesignError
from camcore.footprints import region
from camcore.part import Part, Prism
from linkages.kinematics.closure import Assembled
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import GROUND, Chain, Link, Slide
from linkages.parts.bodies import Body
from linkages.parts.fittings import guide
from linkages.parts.hardware import collar_of
from linkages.parts.limbs import Eye
from linkages.parts.outfitting import BLOCK, Outfitter, slot_load
from linkages.parts.pieces import Piece
from linkages.parts.reuse import Reuse
from linkages.parts.specification import CamMate, Specification, touching
from linkages.parts.stacking import Column, Layer, stack
from linkages.parts.swept import Pose, Swept
from linkages.parts.turned import cylinder


class Layout:
    def __init__(self, assembled: Assembled, chain: Chain, specification: Specification, reuse: Reuse) -> None:
        self.mechanism, self.spec, self.reuse = assembled.mechanism, specification, reuse
        for joint, link, carrier in (*chain.pins, *chain.slides):
            if carrier is None:
                raise DesignError(
                    f"link {link} is held at {joint} by joints that are not on one rigid link, so no part "
                    "can carry it. Take points and guides from two joints of one link."
                )
        self.angles = assembled.angles[::4]
        self.outfitter = Outfitter(chain, {name: assembled.path(name)[::4] for name in assembled.joints}, specification)
        self.chain, self.paths = self.outfitter.chain, self.outfitter.paths
        thickest = max(choice.thickness for choice in (specification.usual, *specification.choices.values()))
        self.pitch = thickest + specification.gap  # from one plane to the next
        links = self.chain.links
        self.bodies = {
            name: replace(self.outfitter.body(link, len(self.riders(link))), reuse=reuse)
            for name, link in links.items()
        }
        self.layers = {name: self._layers(links[name], body) for name, body in self.bodies.items()}
        self.extras: list[tuple[Piece, list[Layer]]] = []
        self.columns: dict[str, Column] = {}
        self.guides: dict[Slide, tuple[Piece, Layer]] = {}  # those on the ground
        self._tie_journals()
        self._tie_slides()
        self._join()
        self._tie_cams()

    def pose(self, piece: Piece, joints: Joints, angles: Any) -> Pose:
        one = np.ones(np.shape(angles), complex)
        if piece.cam:
            turn = piece.cam.cam.turn(angles) * np.exp(1j * getattr(piece.cam, "tilt", 0))
            return Pose(turn * piece.factor, joints[piece.cam.cam.center] + turn * piece.shift)
        if piece.link == GROUND:
            return Pose(one * piece.factor, one * piece.shift)
        link = self.chain.links[piece.link]
        way = link.way(joints) * one
        return Pose(way * piece.factor, joints[link.joints[0]] + way * piece.shift)

    def _link_pose(self, link: Link) -> Pose:
        origin = self.paths[link.joints[0]]
        return Pose(link.way(self.paths) + 0 * origin, origin)

    def _layers(self, link: Link, body: Body) -> list[Layer]:
        layers, pose = [], self._link_pose(link)
        for leaf, (outline, _) in zip(body.leaves, body.shapes, strict=True):
            holes = [*body.hub.hole, *(hole for limb in leaf.limbs for hole in limb.all_holes)]
            plate, *cuts = (Prism(own, leaf.bottom, leaf.top) for own in (outline, *holes))
            layers.append(Layer(self._swept([plate], cuts, pose), leaf.top - leaf.bottom))
            if body.type == "eccentric":
                layers[-1].tie(layers[0], leaf.bottom - body.leaves[0].bottom)
                layers[-1].is_hardware = leaf.bottom > body.leaves[0].bottom  # the journal's end, for its ring
        if (plane := self.outfitter.choice(link).plane) is not None:
            layers[0].plane = plane
        return layers

    def _swept(self, blocks: Sequence[Prism], cuts: Sequence[Prism], pose: Pose) -> Swept:
        """One for each shape and movement, since it remembers what it meets."""

        def key(prism: Prism) -> Hashable:  # a cam's curves have no hash, and outlast every attempt
            return tuple(id(own) if own.is_smooth else own for own in prism.contours)

        def swept() -> Swept:
            metal, hollow = (
                [self.reuse.once(key(own), partial(region, own)) for own in each] for each in (blocks, cuts)
            )
            return Swept(shapely.union_all(metal).difference(shapely.union_all(hollow)), pose)

        movement = (np.array(pose) + 0).tobytes()  # without any −0
        return self.reuse.once((tuple(map(key, blocks)), tuple(map(key, cuts)), movement), swept)

    def slices(self, part: Part, pose: Pose) -> list[tuple[float, float, Swept]]:
        """From the bottom up, each with its two faces."""
        prisms = [(bottom, top, *part.at((bottom + top) / 2)) for bottom, top in part.stretches]
        return [(bottom, top, self._swept(blocks, cuts, pose)) for bottom, top, blocks, cuts in prisms if blocks]

    def disc(self, radius: float, centres: Points) -> Swept:
        return self.reuse.once((radius, centres.tobytes()), partial(Swept.disc, radius, centres))

    def holding(self, link: str, load: str) -> list[Layer]:
        """The layers of a link that hold its hub, or a limb, by that name."""
        body = self.bodies[link]
        return [
            layer
            for layer, leaf in zip(self.layers[link], body.leaves, strict=True)
            if load == body.hub.joint or any(limb.load == load for limb in leaf.limbs)
        ]

    def riders(self, link: Link) -> list[str]:
        joint = link.joints[-1]
        return [other.name for other in self.chain.links.values() if other is not link and joint in other.joints]

    def _tie_journals(self) -> None:
        for joint, name in self.outfitter.journals.items():
            for count, rider in enumerate(self.riders(self.chain.links[name])):
                self.holding(rider, joint)[0].tie(self.layers[name][0], count * self.pitch + self.spec.gap)

    def blank(self, name: str) -> Body:
        return Body(
            name, "", self.spec.usual.material, self.spec.units, Eye(0j, 0, 0), (), where="parts", reuse=self.reuse
        )

    def add(self, piece: Piece) -> list[Layer]:
        parts = self.slices(piece.part, self.pose(piece, self.paths, self.angles))
        layers = [Layer(swept, top - bottom) for bottom, top, swept in parts]
        for layer, (bottom, _, _) in zip(layers, parts, strict=True):
            layer.tie(layers[0], bottom - piece.part.bottom)
        self.extras.append((piece, layers))
        return layers

    def _tie_slides(self) -> None:
        for slide in self.chain.slides:
            (block,) = self.holding(slide.link, BLOCK)
            if slide.carrier != GROUND:
                block.tie(self.holding(slide.carrier or "", slot_load(slide))[0])
                continue
            link = self.chain.links[slide.link]
            run, width = self.outfitter.run_of(slide), self.outfitter.block_size(link)[1]
            name = f"{link.joints[0]} guide" if self.outfitter.follows_a_cam(link) else f"{slide.link}-guide"
            body = guide(self.blank(name), run.length, width, block.thickness, self.spec.bench, self.spec.side_screws)
            piece = Piece(f"{slide.link}-guide", body.part, body, GROUND, run.tangent(0), run.point(0.5))
            (layer,) = self.add(piece)
            layer.tie(block)
            self.guides[slide] = piece, layer

    def _column(self, joint: str, diameter: float) -> Column:
        column = Column(self.disc(diameter / 2, self.paths[joint]), [], -1 if joint in self.chain.fixed else 0)
        return self.columns.setdefault(joint, column)

    def _join(self) -> None:
        for joint, bore in self.outfitter.bores.items():
            if joint not in self.outfitter.journals and joint not in self.outfitter.shared:
                self._column(joint, bore).layers += [own for layers in self.on_pin(joint).values() for own in layers]

    def on_pin(self, pin: str) -> dict[str, list[Layer]]:
        """The links that it joins, each with its layers there."""
        stepped, shared = self.outfitter.stepped, self.outfitter.shared
        return {
            name: self.holding(name, joint)
            for name, link in self.chain.links.items()
            # A stepped crank pin sits on the first crank's joint, and not on their shaft.
            for joint in ((stepped[name], link.joints[1]) if name in stepped else link.joints)
            if shared.get(joint, joint) == pin
        }

    def _tie_cams(self) -> None:
        cams: dict[tuple[str, int], list[Layer]] = {}
        for joint, first in self.spec.cams.items():
            group: Any = self.mechanism.makers[joint]
            link = self.chain.links[self.chain.follower_of(group)]
            for tip_name, mate in touching(joint, first):
                key = group.cam.center, id(mate.part)
                if key not in cams:
                    cams[key] = self._mount(group, mate)
                tip = self._tip(link, tip_name, mate)
                tip.tie(cams[key][0], (mate.bottom + mate.top - tip.thickness) / 2 - mate.part.bottom)
            if first.bottom and getattr(group, "pivot", None) and self._is_over(group, first):
                # A rocker over the top face is held from the front.
                self.columns[self.outfitter.shared.get(group.pivot[0], group.pivot[0])].held = 1

    def _is_over(self, group: Any, mate: CamMate) -> bool:
        """Whether the cam, or another rocker's shaft, is in the way of its rocker's."""
        (name, place), bores = group.pivot, self.outfitter.bores
        own = collar_of(bores[name]) / 2 + self.spec.gap
        others = [joint for joint, column in self.columns.items() if column.held < 0 and joint != name]
        apart = [abs(self.paths[joint][0] - self.paths[name][0]) - collar_of(bores[joint]) / 2 for joint in others]
        is_crowded = name not in self.outfitter.shared and min(apart, default=own) < own
        return not self.spec.bench or is_crowded or abs(place) < mate.part.outline.radius_range()[1] + own

    def _mount(self, group: Any, mate: CamMate) -> list[Layer]:
        center, layers = group.cam.center, self.add(Piece("", mate.part, None, GROUND, cam=group))
        if mate.bore and abs(self.outfitter.bores.setdefault(center, mate.bore) - mate.bore) > 1e-6:
            raise DesignError(
                f"the cam at {center} has a bore of {self.spec.units.text(mate.bore)}, unlike the shaft there. "
                f"Set parts.pins.{center} = {self.spec.units.value(mate.bore)}."
            )
        if mate.bore:
            self._column(center, mate.bore).layers += layers
        return layers

    def _tip(self, link: Link, joint: str, mate: CamMate) -> Layer:
        if not mate.roller:
            return self.holding(link.name, self.outfitter.face_load(joint))[0]
        width, bore = mate.top - mate.bottom, self.outfitter.bores[joint]
        body = cylinder(self.blank(""), f"{joint}-roller", "roller", 2 * mate.roller, width, "h6", bore)
        piece = Piece(body.name, body.part, body, link.name, shift=self.outfitter.place(link, joint), joint=joint)
        (tip,) = self.add(piece)
        self.columns[joint].layers.append(tip)
        return tip

    def _sleeves(self) -> Iterator[Column]:
        for name, body in self.bodies.items():
            if len(body.leaves) > 1 and body.type != "eccentric":
                pose = self._link_pose(self.chain.links[name])
                sleeve = Column(self.disc(body.hub.outer / 2, self.at(pose, body.hub.at)), self.layers[name])
                if pin := self.columns.get(self.outfitter.shared.get(body.hub.joint, body.hub.joint)):
                    sleeve.passes.append(pin)
                yield sleeve

    @staticmethod
    def at(pose: Pose, place: complex) -> Points:
        """The path of a point of a part."""
        return pose.shifts + pose.factors * place

    def stack(self, hardware: list[Column]) -> Iterator[Piece]:
        """Chooses the planes, and gives all but the pins in them. `hardware` holds further columns that need room."""
        every = [layer for layers in (*self.layers.values(), *(own for _, own in self.extras)) for layer in layers]
        stack(every, [*self.columns.values(), *self._sleeves(), *hardware], self.pitch, self.spec.gap, self.reuse)
        for name, body in self.bodies.items():
            layers = self.layers[name]
            z = min(layer.z for layer in layers)
            leaves = [
                leaf._replace(bottom=round(x.z - z, 9), top=round(x.z - z + x.thickness, 9))
                for leaf, x in zip(body.leaves, layers, strict=True)
            ]
            if any(a.bottom < b.bottom + 1e-6 < a.top for a in leaves for b in leaves if a is not b):
                raise DesignError(
                    f"link {name} needs {len(leaves)} planes, and the fixed ones leave it none. Free a `plane`."
                )
            self.bodies[name] = body = replace(body, leaves=leaves)
            yield Piece(name, body.part, body, name, z=z)
        for piece, layers in self.extras:
            yield replace(piece, z=layers[0].z - piece.part.bottom)

    def span(self, joint: str) -> tuple[float, float]:
        """Of a plain pin: that of the links on it. A shaft reaches two planes past them, into the frame."""

        def faces(column: Column) -> list[float]:
            return [z for own in column.layers if not own.is_hardware for z in (own.z, own.z + own.thickness)]

        column = self.columns[joint]
        front = 2 * self.pitch + max(max(faces(own)) for own in self.columns.values())
        return -2 * self.pitch if column.held < 0 else min(faces(column)), front if column.held > 0 else max(
            faces(column)
        )

    def pin_stem(self, joint: str) -> str:
        (low, high), value = self.span(joint), self.spec.units.value
        kind, diameter = "shaft" if self.columns[joint].held else "pin", self.outfitter.bores[joint]
        return self.spec.pin_stems.get(joint) or f"{kind}-{value(diameter)}x{value(high - low)}"

    def riding(self, joint: str) -> tuple[str, complex]:
        """The link that a pin rides on, and its place there."""
        carrier = self.chain.links.get(self.chain.carriers[joint] or "")
        return (
            (carrier.name, self.outfitter.place(carrier, joint)) if carrier else (GROUND, complex(self.paths[joint][0]))
        )
