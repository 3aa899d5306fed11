"""A mechanism with all its parts in their planes: links, guides, cams, rollers, pins and shafts."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from camcore.part import Assembly, FlattedBore, Inertia, Member
from linkages.kinematics.closure import Assembled
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain
from linkages.parts.bench import Bench
from linkages.parts.bodies import Body
from linkages.parts.layout import Layout
from linkages.parts.pieces import Piece
from linkages.parts.reuse import Reuse
from linkages.parts.specification import Specification
from linkages.parts.swept import Occupant, collisions
from linkages.parts.turned import cylinder, with_a_flat
from linkages.tolerances.dimensions import datum_of

_ROUND = ("pin", "shaft", "ring", "spacer", "bush", "screw", "nut", "key")  # what a pin is, or is made to carry


class Machine(Layout):
    def __init__(
        self, assembled: Assembled, chain: Chain, specification: Specification, reuse: Reuse | None = None
    ) -> None:
        super().__init__(assembled, chain, specification, reuse or Reuse())
        self.datum = datum_of(self.mechanism)
        if specification.bench:
            bench = Bench(self, self.datum)
            self.pieces = bench.pieces(list(self.stack(bench.room())))
        else:
            self.pieces = [*self.stack([]), *self._plain_pins()]

    def _plain_pins(self) -> Iterator[Piece]:
        pins: dict[str, Body] = {}
        for joint, column in self.columns.items():
            (low, high), diameter, stem = self.span(joint), self.outfitter.bores[joint], self.pin_stem(joint)
            length, kind = round(high - low, 9), "shaft" if column.held else "pin"
            if cam := self._flatted_cam(joint):
                name = f"{stem}-{joint}"
                body = with_a_flat(
                    cylinder(self.blank(""), name, kind, diameter, length, ""), cam.part.holes[0].outline
                )
                yield replace(cam, stem=name, part=body.part, body=body, z=low, joint=joint)
                continue
            body = pins.setdefault(stem, cylinder(self.blank(""), stem, kind, diameter, length, "g6"))
            link, shift = self.riding(joint)
            yield Piece(stem, body.part, body, link, shift=shift, z=low, joint=joint)

    def _flatted_cam(self, joint: str) -> Piece | None:
        """One with a D-shaped bore on the shaft there, which must have that flat and turn with it."""
        cams = (piece for piece, _ in self.extras if piece.cam and piece.cam.cam.center == joint)
        return next((piece for piece in cams if any(isinstance(hole, FlattedBore) for hole in piece.part.holes)), None)

    def assembly(self, name: str, joints: Joints, angle: float) -> Assembly:
        """`joints` are those at that one angle."""
        members = []
        for piece in self.pieces:
            factor, shift = self.pose(piece, joints, angle)
            members.append(Member(piece.part, complex(factor), complex(shift), piece.z, piece.lying is not None))
        return Assembly(name, members, self.spec.units)

    @cached_property
    def occupants(self) -> list[Occupant]:
        """One for each piece."""
        pins = {id(piece): piece.joint for piece in self.pieces if piece.type in _ROUND}
        occupants = []
        for piece in self.pieces:
            pose, part = self.pose(piece, self.paths, self.angles), piece.lying or piece.part
            name = (
                f"{piece.part.name} at {piece.joint}"
                if id(piece) in pins and piece.joint and not piece.steps
                else piece.part.name
            )
            if self._is_a_disc(piece):
                radii = [(own.bottom, own.top, own.outline.radius_range()[1]) for own in part.blocks]
                swept = [(bottom, top, self.disc(radius, pose.shifts)) for bottom, top, radius in radii]
            else:
                swept = self.slices(part, pose)
            heights = [(piece.z + bottom, piece.z + top, own) for bottom, top, own in swept]
            occupants.append(Occupant(name, heights, pins.get(id(piece), "")))
        return occupants

    def _is_a_disc(self, piece: Piece) -> bool:
        """Whether it has only its own pin within it, and is taken as all that it may sweep in turning on that."""
        on_a_link = piece.joint in self.outfitter.journals or piece.joint in self.outfitter.stepped_joints
        return piece.type in _ROUND and not (piece.lying or piece.cam or on_a_link)

    @cached_property
    def collisions(self) -> list[tuple[str, str, float]]:
        """The names of two parts, and a shaft angle at which they hit."""
        return [(first, second, float(self.angles[step])) for first, second, step in collisions(self.occupants)]

    def inertias(self, without: Collection[str] = ()) -> Mapping[str, Inertia]:
        """Of each link with the pins and rollers that ride on it, in its own frame; some without their own part."""
        found = {}
        for name in self.chain.links:
            pieces = [p for p in self.pieces if p.link == name and not (name in without and p.stem == name)]
            riding = [(p.part.inertia, p.shift + p.factor * _centre(p)) for p in pieces]
            if mass := sum(own.mass for own, _ in riding):
                center = sum(own.mass * at for own, at in riding) / mass
                moment = sum(own.moment + own.mass * abs(at - center) ** 2 for own, at in riding)  # parallel axes
                found[name] = Inertia(mass, center, 0.0, moment)
        return found


def _centre(piece: Piece) -> complex:
    return complex(piece.part.inertia.z) if piece.lying else piece.part.inertia.center
