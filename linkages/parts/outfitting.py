"""Gives each link of a mechanism its body. Lengths and angles come from the kinematics, and mating bores agree."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from camcore.arrays import dot
from camcore.errors import DesignError
from camcore.footprints import polygon
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Line
from camcore.part import Part
from camcore.standards.materials import Material
from camcore.units import Units
from linkages.kinematics.dyads import RPP
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain, Link, Slide
from linkages.kinematics.triads import Fork
from linkages.parts import limbs
from linkages.parts.bodies import Body, Leaf, screw_for
from linkages.parts.booleans import rectangle
from linkages.parts.limbs import Eye, Limb, Shank, Teeth, rounded, wall_for
from linkages.parts.turned import disc, eccentric
from linkages.sewing.feed import Rack

CAM = "cam"  # the load of a limb that touches one
BLOCK = "block"
_TOOTH_PITCH = 1.5  # mm


class Choice(NamedTuple):
    """What the design says of one link's part."""

    name: str
    material: Material
    thickness: float
    width: float | None = None
    fillet: float | None = None
    oil_hole: float | None = None
    plane: int | None = None


class CamMate(NamedTuple):
    """A cam, and the tip that rides on it between two heights."""

    part: Part
    bore: float
    bottom: float
    top: float
    reach: float  # the radius that it sweeps
    roller: float | None  # its radius, 0 for a knife; None for a face
    height: float = 0.0  # of a face, beyond the guided point
    opening: float | None = None


@dataclass(frozen=True)
class Specification:
    units: Units
    pin: float
    shaft: float
    gap: float  # between planes, and between parts that pass each other
    usual: Choice
    choices: Mapping[str, Choice] = field(default_factory=dict)  # by link
    pins: Mapping[str, float] = field(default_factory=dict)  # diameters, by joint
    cams: Mapping[str, CamMate] = field(default_factory=dict)  # by the group's first joint
    racks: Sequence[tuple[Rack, int]] = ()  # each with the way along X that it feeds
    tips: Sequence[str] = ()  # joints that need metal though they have no pin


def slot_load(slide: Slide) -> str:
    return f"slot of {slide.joint}"


class Outfitter:
    """`paths` holds each joint's positions through the cycle."""

    def __init__(self, chain: Chain, paths: Joints, specification: Specification) -> None:
        self.chain, self.paths, self.spec = chain, paths, specification
        self.bores = {pin.joint: self._diameter(pin.joint) for pin in chain.pins}
        for joint, cam in specification.cams.items():
            if cam.roller:
                self.bores[joint] = specification.pins.get(joint) or min(specification.pin, rounded(0.8 * cam.roller))
        self.journals: dict[str, str] = {}  # the eccentric that stands for the pin at a joint
        for link in chain.links.values():
            if self._is_short(link):
                start, end = link.joints
                self.journals[end] = link.name
                least = self.bores[start] + 2 * abs(self.place(link, end)) + wall_for(self.bores[start])
                self.bores[end] = max(rounded(least), specification.pins.get(end, 0))

    def _diameter(self, joint: str) -> float:
        return self.spec.pins.get(joint) or (self.spec.shaft if joint in self.chain.fixed else self.spec.pin)

    def _is_short(self, link: Link) -> bool:
        """Whether two eyes would overlap, so that one must grow round the other as an eccentric."""
        if link.role not in ("crank", "bar") or len(link.joints) != 2 or not set(link.joints) <= set(self.bores):
            return False
        if (cam := self.spec.cams.get(link.group.joint)) and not cam.roller:  # an eccentric can carry no face
            return False
        radii = sum(self._eye(link, joint).outer / 2 for joint in link.joints)
        return abs(self.place(link, link.joints[1])) <= radii and link.joints[1] not in self.journals

    def choice(self, link: Link) -> Choice:
        return self.spec.choices.get(link.name) or self.spec.usual._replace(name=link.name)

    def place(self, link: Link, joint: str) -> complex:
        local = complex(link.local(self.paths, self.paths[joint])[0])
        return complex(round(local.real, 10), round(local.imag, 10))

    def _eye(self, link: Link, joint: str) -> Eye:
        bore, choice = self.bores.get(joint, 0.0), self.choice(link)
        if not bore:
            oil = 0.0
        elif choice.oil_hole is not None:
            oil = choice.oil_hole
        elif joint in self.journals:
            oil = math.floor(4 * choice.thickness) / 10
        else:
            oil = 0.0
        outer = (bore or self.spec.pin) + 2 * wall_for(bore or self.spec.pin)
        return Eye(self.place(link, joint), bore, outer, oil_hole=oil, joint=joint)

    def hub(self, link: Link) -> Eye:
        """At its first joint, unless a slot or a cam is in the way there."""
        eye, group = self._eye(link, link.joints[0]), link.group
        aside = Eye(0j, 0.0, self.spec.pin + 2 * wall_for(self.spec.pin))
        if link.role == "yoke" and isinstance(group, RPP):
            room = (self._eye(link, group.pin).outer + 1.6 * aside.outer) / abs(math.sin(group.angle))
            if abs(group.offset) > room:
                return eye
            return replace(aside, at=complex(rounded(room - group.offset + eye.outer)))
        if link.role == "slider" and isinstance(group, CamFollower) and not self.spec.cams[group.joint].roller:
            return replace(aside, at=complex(rounded(2 * aside.outer)))
        return eye

    def block_size(self, link: Link) -> tuple[float, float]:
        width = rounded(self.hub(link).outer + 1)
        return rounded(1.2 * width), width

    def run_of(self, slide: Slide) -> Line:
        """The straight sides that a block needs, in the frame of the link that carries it."""
        slider, carrier = self.chain.links[slide.link], self.chain.links.get(slide.carrier or "")
        way = slider.way(self.paths) + 0 * self.paths[slide.joint]
        path = self.paths[slide.joint] + way * self.hub(slider).at
        if carrier:
            path, way = carrier.local(self.paths, path), way / carrier.way(self.paths)
        way, half = complex(way[0]), self.block_size(slider)[0] / 2 + self.spec.gap
        along = dot(way, path - path[0])
        start = complex(path[0]) + way * (float(along.min()) - half)
        return Line(start, start + way * rounded(float(np.ptp(along)) + 2 * half))

    def body(self, link: Link, riders: int) -> Body:
        """With every leaf at z = 0. `riders` are the links that turn on it, if it is an eccentric."""
        choice, hub = self.choice(link), self.hub(link)
        where = f"parts.link.{link.name}"
        blank = Body(choice.name, "link", choice.material, self.spec.units, hub, (), choice.fillet, where=where)
        if link.name in self.journals.values():
            return self._eccentric(link, blank, riders)
        leaves: list[list[Limb]] = []
        for limb in self._limbs(link, hub):
            for leaf in leaves:
                if not any(_clash(limb, other) for other in leaf):
                    leaf.append(limb)
                    break
            else:
                leaves.append([limb])
        cam = self.spec.cams.get(link.group.joint)

        def thickness(leaf: list[Limb]) -> float:
            if cam and any(limb.load == CAM for limb in leaf):
                return min(choice.thickness, cam.top - cam.bottom)
            return choice.thickness

        made = [Leaf(leaf, 0.0, thickness(leaf), leaf[0].load != BLOCK) for leaf in leaves or [[]]]
        clamp = (
            link.role == "crank" and len(made) == 1 and bool(screw_for(min(0.6 * hub.bore, 0.65 * choice.thickness)))
        )
        return replace(blank, type=self._type(link), leaves=made, clamp=clamp)

    def _type(self, link: Link) -> str:
        if any(rack.tooth in link.joints for rack, _ in self.spec.racks):
            return "rack"
        if link.role == "fork":
            return "fork"
        if link.role in ("slider", "yoke"):
            return "slider"
        if link.role == "crank" or self.chain.pivot_of(link):
            return "rocker"
        return "rod" if set(link.joints) & set(self.journals) else "link"

    def _eccentric(self, link: Link, blank: Body, riders: int) -> Body:
        at, diameter = self.place(link, link.joints[1]), self.bores[link.joints[1]]
        bore, wall = blank.hub.bore, wall_for(blank.hub.bore)
        screw = screw_for(0.4 * bore) if link.role == "crank" else 0
        hub = replace(blank.hub, outer=rounded(bore + 2 * max(wall, screw)) if screw else 0.0, oil_hole=0.0)
        width = riders * (self.spec.usual.thickness + self.spec.gap)
        width = max([width, *(riders * (c.thickness + self.spec.gap) for c in self.spec.choices.values())])
        return eccentric(
            replace(blank, type="eccentric", hub=hub), disc(at, diameter, "f7"), width,
            disc(at, rounded(diameter + wall)), rounded(wall / 3), rounded(1.8 * screw) if screw else 0.0, screw,
        )  # fmt: skip

    def _limbs(self, link: Link, hub: Eye) -> Iterator[Limb]:
        stem = self.choice(link).width or rounded(0.55 * (self.spec.pin + 2 * wall_for(self.spec.pin)))
        stem = min(stem, 0.95 * hub.outer)
        slides = [slide for slide in self.chain.slides if slide.carrier == link.name]
        guides = {joint for slide in slides for joint in self.chain.links[slide.link].axis or ()}
        if link.role in ("slider", "yoke"):
            yield limbs.block(BLOCK, hub.at, *self.block_size(link))
        for joint in link.joints:
            eye = self._eye(link, joint)
            if not eye.bore and (joint not in self.spec.tips or joint in guides or joint in self.spec.cams):
                continue
            if joint != hub.joint and (arm := self._arm(link, hub, eye, stem)):
                yield arm
        for slide in slides:
            run = self.run_of(slide)
            _, width = self.block_size(self.chain.links[slide.link])
            yield limbs.slot(slot_load(slide), hub, run.start, run.end, width, stem)
        for rack, way in self.spec.racks:
            if rack.tooth in link.joints:
                yield self._rack(link, hub, rack, way, stem)
        cam = self.spec.cams.get(link.group.joint)
        if cam and not cam.roller and (link.role == "fork" or isinstance(link.group, CamFollower)):
            yield self._cam_limb(link, hub, cam, stem)

    def _arm(self, link: Link, hub: Eye, eye: Eye, stem: float) -> Limb | None:
        lack = (hub.outer + eye.outer) / 2 - abs(eye.at - hub.at)
        if not eye.bore:
            return limbs.arm(hub, replace(eye, outer=stem), stem) if lack < 0 else None
        if lack > -1e-3 and (hub.bore or abs(eye.at - hub.at) < 1e-3):
            raise DesignError(
                f"link {link.name}: the eyes at {hub.joint or 'its hub'} and {eye.joint} overlap by "
                f"{self.spec.units.text(lack)}. Use smaller pins there, as in parts.pins.{eye.joint} = "
                f"{self.spec.units.value(eye.bore / 2)}."
            )
        return limbs.arm(hub, eye, min(stem, eye.outer))

    def _rack(self, link: Link, hub: Eye, rack: Rack, feeds: int, stem: float) -> Limb:
        tip, into_link = self.place(link, rack.tooth), complex(np.ravel(link.way(self.paths))[0]).conjugate()
        line = complex(np.sign(rack.paths(self.paths).half[0]))
        line *= math.copysign(1, line.real)
        way, up = line * feeds * into_link, line * (-1j if rack.upper else 1j) * into_link
        count = max(2, min(200, round(rack.length / _TOOTH_PITCH)))
        teeth = Teeth(count, rack.length / count, 0.6 * rack.length / count, math.radians(55))
        depth = rounded(0.55 * stem)
        bar = limbs.toothed(rack.tooth, tip, way, up, teeth, depth, self.spec.units)
        base = tip - up * (teeth.height + depth / 2)
        ends = [self.place(link, joint) for joint in link.joints[1:] if joint in self.bores]
        foot = hub.at
        if ends and abs(ends[0] - hub.at) > 1e-6:
            spine = Line(hub.at, ends[0])
            clear = 1 - (self._eye(link, link.joints[1]).outer + stem) / 2 / spine.length
            foot = spine.point(min(max(clear, 0), max(0.0, spine.parameter_of(base))))
        shanks = [Shank(a, b, stem) for a, b in ((hub.at, foot), (foot, base)) if abs(b - a) > 1e-6]
        posts = []
        for shank in shanks:
            span, end_width = shank.end - shank.start, None
            if shank.end == base and abs(dot(way, span)) > abs(dot(up, span)) / 2:
                # A slanting post narrows to the bar's depth, so that no corner of it stands among the teeth.
                end_width = 0.9 * depth
            posts.append(rectangle(shank.start, shank.end, stem, end_width))
        return replace(bar, solids=[*bar.solids, *posts], shanks=shanks)

    def _cam_limb(self, link: Link, hub: Eye, cam: CamMate, stem: float) -> Limb:
        group: Any = link.group
        axis = link.local(self.paths, self.paths[group.cam.center])
        normal: complex  # at the contact, in the link's frame
        if isinstance(group, Fork):
            normal = 1j
        elif group.curvature:
            normal = 1j * math.copysign(1, group.curvature)
        else:
            normal = 1
        way, room = -1j * normal, 1.12 * cam.reach + self.spec.gap
        if cam.roller == 0:
            tip = self.place(link, group.joint)
            back = tip + 2.5 * normal * stem
            wedge = Contour.polygon([tip, back + way * stem / 2, back - way * stem / 2])
            return Limb(
                CAM,
                [wedge, rectangle(hub.at, back - normal * stem / 4, stem / 2)],
                shanks=[Shank(hub.at, back, stem / 2)],
                alone=True,
            )
        if cam.opening and link.role != "slider":
            low = complex(math.floor(axis.real.min() - room), -cam.opening / 2)
            high = complex(math.ceil(axis.real.max() + room), cam.opening / 2)
            return limbs.prongs(CAM, hub, low, high, rounded(0.28 * cam.opening), min(stem, cam.opening))
        first, last = math.floor(dot(way, axis).min() - room), math.ceil(dot(way, axis).max() + room)
        face = normal * cam.height
        return limbs.plate(CAM, hub, face + way * first, face + way * last, stem, stem, cam.opening or 0.0)


def _clash(a: Limb, b: Limb) -> bool:
    """Whether two limbs of one link need a plane each."""

    def room(limb: Limb) -> shapely.Geometry:
        contours = list(limb.holes)
        if limb.eye:
            contours += limb.eye.disc
        return shapely.union_all([polygon(contour) for contour in contours])

    def in_the_way(limb: Limb, other: Limb) -> bool:
        return any(polygon(clear).intersects(polygon(solid)) for clear in limb.keep_clear for solid in other.all_solids)

    return a.alone or b.alone or room(a).dwithin(room(b), 0.5) or in_the_way(a, b) or in_the_way(b, a)
