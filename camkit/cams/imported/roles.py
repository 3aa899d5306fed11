"""What everything else in a drawing is, once its cam and its axis are chosen."""

import math
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely

from camcore.documents.drawn import Style
from camkit.cams.imported.axes import Axis
from camkit.cams.imported.choosing import Reading, Standing
from camkit.cams.imported.loops import NEAR, Loop, Strand, circle_through
from camkit.cams.imported.nesting import Nest, is_about

_MOST_BORES = 100  # of other parts, round which an open profile is looked for


class Role(Enum):
    PROFILE = "profile"
    GROOVE = "groove"
    BORE = "bore"
    HOLE = "hole"
    POCKET = "pocket"
    HUB = "hub"
    RIM = "rim"
    CONSTRUCTION = "construction"
    OTHER_CAM = "other cam"
    FRAME = "frame"
    OTHER = "other"


class Stray(NamedTuple):
    """An open line that may be part of the working surface."""

    strand: Strand
    about: complex | None  # the axis, or some other bore; None if it begins and ends on a wall
    wrap: float  # the angle that it goes round that


def roles_of(nest: Nest, reading: Reading, axis: Axis, others: Sequence[Reading]) -> dict[Strand, Role]:
    roles: dict[Strand, Role] = dict.fromkeys(reading.loops, Role.GROOVE if reading.is_grooved else Role.PROFILE)
    if axis.bore:
        roles.setdefault(axis.bore, Role.BORE)
        roles |= {box: Role.BORE for box, bore in nest.keyways.items() if bore is axis.bore}
        roles |= dict.fromkeys(cuts_into(nest, axis.bore), Role.BORE)
    plate, bands = reading.outermost, [pair for pair in reading.walls if len(pair) > 1]
    if reading.is_grooved:
        rims = [own for own in axis.seat.openings if own.circle and own.style < Style.CHAIN and own.encloses(plate)]
        if rims:
            plate = min(rims, key=lambda rim: rim.style)
            roles[plate] = Role.RIM
    for loop in axis.seat.openings:
        bore = nest.bore(loop)
        if bore and is_about(bore, axis.point):
            is_hub = loop.style < Style.CHAIN and axis.bore and reading.walls[0][0].encloses(loop)
            roles.setdefault(loop, Role.HUB if is_hub else Role.CONSTRUCTION)
    for other in others:
        is_cam = other.standing < Standing.ODD or (other.standing is Standing.ODD and other.is_square_cam)
        if is_cam or other.axis is axis:
            for loop in other.loops:
                roles.setdefault(loop, Role.OTHER_CAM if is_cam else Role.CONSTRUCTION)
    for loop in nest.inside(plate):
        is_clear = all(inner.encloses(loop) or _apart(loop, outer) for inner, outer in bands)
        if loop not in roles and is_clear:
            is_hole = loop.circle and (not axis.bore or _apart(loop, axis.bore)) and not _holds_others(nest, loop)
            roles[loop] = Role.HOLE if is_hole else Role.POCKET
    for thing in (*nest.loops, *nest.strands):
        if thing.style > Style.FILL:
            roles.setdefault(thing, Role.CONSTRUCTION)
        elif thing not in roles:
            is_frame = isinstance(thing, Loop) and thing.square_share > 0.65
            roles[thing] = Role.FRAME if is_frame else Role.OTHER
    return roles


def cuts_into(nest: Nest, bore: Loop) -> list[Strand]:
    """What is drawn over a round bore and changes it: a second keyway, the seat of a round key, the line of a flat."""
    circle = bore.circle
    if not circle or bore in nest.keyways.values():
        return []
    center, radius = circle.center, circle.radius
    strands = [
        own for own in nest.strands if own.length < bore.length and abs(own.points[[0, -1]].mean() - center) > NEAR
    ]
    found = [own for own in strands if np.abs(np.abs(own.points[[0, -1]] - center) - radius).max() < NEAR]
    found += [own for own in nest.touching(bore.region) if own.radii_about(center)[0] < radius - NEAR]
    return [
        own
        for own in found
        if own.style is Style.SOLID
        and own is not bore
        and (own.is_straight or radius + NEAR < np.abs(own.points - center).max() < 2 * radius)
    ]


def _apart(a: Loop, b: Loop) -> bool:
    return not shapely.intersects(a.region, b.region)


def _holds_others(nest: Nest, loop: Loop) -> bool:
    """A counterbore holds only its own hole."""
    return any(abs(own.centroid - loop.centroid) > NEAR for own in nest.inside(loop))


def strays_of(nest: Nest, reading: Reading, axis: complex, roles: dict[Strand, Role]) -> Iterator[Stray]:
    spare = [loop for loop in nest.loops[-_MOST_BORES:] if roles[loop] in (Role.OTHER, Role.POCKET, Role.OTHER_CAM)]
    for strand in nest.strands:
        if roles[strand] is not Role.OTHER or strand.is_straight or not strand.is_on(nest.layer):
            continue
        if reading.standing <= Standing.CENTRED and np.ptp(np.abs(strand.points - axis)) < NEAR:
            continue  # a base circle, a hub that is partly hidden, the arc of a dimension
        tips = strand.points[[0, -1]]
        if wall := next((own for own in reading.loops if own.distances(tips).max() < NEAR + own.sag), None):
            if _forks_from(wall, strand):
                yield Stray(strand, None, 0.0)
        elif strand.is_curved and strand.length > 0.25 * reading.outermost.length:
            if (wrap := _wrap(strand, axis)) > math.radians(100):
                yield Stray(strand, axis, wrap)
                continue
            centers = [bore.center for loop in spare if (bore := nest.bore(loop))]
            center = max(centers, key=partial(_wrap, strand), default=axis)
            if (wrap := _wrap(strand, center)) > math.pi and np.ptp(np.abs(strand.points - center)) > NEAR:
                yield Stray(strand, center, wrap)


def _wrap(strand: Strand, center: complex) -> float:
    spokes = strand.points - center
    return float(np.ptp(np.cumsum(np.append(0, np.angle(spokes[1:] * spokes[:-1].conjugate())))))


def _forks_from(wall: Loop, strand: Strand) -> bool:
    """Whether a strand with both ends on a wall may be another way for that to go."""
    probes = np.append(strand.probes(), strand.edges[len(strand.edges) // 2].segment.point(0.5))
    off = probes[wall.distances(probes) > NEAR + wall.sag]
    if not len(off):
        return False
    if not shapely.contains_xy(wall.region, off.real, off.imag).all():
        return True
    center, radius = circle_through(strand.points)
    is_an_arc = np.abs(np.abs(strand.points - center) - radius).max() < NEAR
    return strand.is_curved and not is_an_arc
