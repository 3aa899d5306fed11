"""Regions that parts must keep out of, in every plane; and slits in parts that no tool can cut."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np
import shapely

from camcore.arrays import Points, as_xy
from camcore.footprints import polygon, slices
from linkages.kinematics.links import GROUND
from linkages.parts.bodies import Body
from linkages.parts.machine import Machine
from linkages.parts.pieces import Piece
from linkages.parts.swept import Pose, Swept

PLATE_THICKNESS = 1.0  # mm, of a needle plate
NARROWEST_SLIT = 0.5  # mm
_FAR = 1e5  # mm
_ROUND_THE_TEETH = 0.5  # mm, in the plate's slot


class Region(NamedTuple):
    name: str
    shape: shapely.Geometry
    allowed: Collection[str] = ()  # what may enter it
    openings: Mapping[str, shapely.Geometry] = {}  # through which some links may


class Intrusion(NamedTuple):
    region: str
    part: str
    angle: float


def outlined(corners: Points) -> shapely.Geometry:
    """A box between two corners, or a polygon through more."""
    points = as_xy(corners)
    return shapely.box(*points.min(axis=0), *points.max(axis=0)) if len(points) == 2 else shapely.Polygon(points)


def needle_plate(name: str, level: float, toward: int, passing: Mapping[str, tuple[float, float]]) -> Region:
    """It lies on the side of the cloth from which a rack works. `passing` holds the range of x open to some links."""
    faces = sorted((level, level - toward * PLATE_THICKNESS))
    openings = {
        link: shapely.box(left - _ROUND_THE_TEETH, -_FAR, right + _ROUND_THE_TEETH, _FAR)
        for link, (left, right) in passing.items()
    }
    return Region(name, shapely.box(-_FAR, faces[0], _FAR, faces[1]), (), openings)


def intrusions(machine: Machine, region: Region) -> Iterator[Intrusion]:
    """Each part at the first angle at which it is inside. The bench's own plates and posts are no part of a machine."""
    still = Pose(np.ones(len(machine.angles), complex), np.zeros(len(machine.angles), complex))
    whole = Swept(region.shape, still)
    opened = {link: Swept(region.shape.difference(hole), still) for link, hole in region.openings.items()}
    for piece, occupant in zip(machine.pieces, machine.occupants, strict=True):
        if names_of(piece) & set(region.allowed) or _is_of_the_frame(piece):
            continue
        own = opened.get(piece.link, whole)
        if steps := [step for _, _, swept in occupant.slices if (step := swept.meets(own)) is not None]:
            yield Intrusion(region.name, occupant.name, float(machine.angles[min(steps)]))


def names_of(piece: Piece) -> set[str]:
    """By which it can be let in: its own, its link's, its pin's, and for a guide its block's."""
    block = piece.stem.rpartition("-")[0] if piece.type in ("guide", "keeper") else ""
    return {piece.part.name, piece.link, piece.joint, block} - {"", GROUND}


def _is_of_the_frame(piece: Piece) -> bool:
    return piece.type in ("plate", "bush") or piece.joint.startswith("post ")


def slits(body: Body) -> Iterator[complex]:
    """A point of each gap between its leaves, or in an outline, that is too narrow and too deep to cut."""
    is_turned = body.type in ("eccentric", "crank pin")
    has_a_thin_slice = any(top - bottom <= NARROWEST_SLIT + 1e-9 for bottom, top in body.part.stretches)
    layers = slices(body.part) if has_a_thin_slice and not is_turned else []
    for (_, _, below), (bottom, top, between), (_, _, above) in zip(layers, layers[1:], layers[2:], strict=False):
        if top - bottom <= NARROWEST_SLIT + 1e-9:
            deep = below.intersection(above).difference(between).buffer(-2 * NARROWEST_SLIT)
            yield from (complex(*own.point_on_surface().coords[0]) for own in shapely.get_parts(deep) if own.area)
    for leaf, (outline, _) in zip(body.leaves, body.shapes, strict=True):
        if len(leaf.limbs) + body.clamp < 2:
            continue
        metal, half = polygon(outline), 0.49 * NARROWEST_SLIT
        gaps = shapely.get_parts(metal.buffer(half).buffer(-half - 0.01).difference(metal))
        for gap in gaps[2 * shapely.minimum_bounding_radius(gaps) > 4 * NARROWEST_SLIT]:
            yield complex(*gap.point_on_surface().coords[0])
