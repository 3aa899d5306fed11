"""Every way to read a drawing as a cam, and which of them are likely."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from camcore.documents.drawn import Style
from camkit.cams.imported.axes import Axis, Sign, axes_of, bore_at
from camkit.cams.imported.loops import NEAR, Loop
from camkit.cams.imported.nesting import Nest, is_boxy, is_in_hull

_LANKIEST = 4.5  # a cam's greatest radius over its least; a lever's is more
_CHAMFER = 1.02  # mm; two lines as close as this, with no rim round them, are an edge and its chamfer
_SQUAREST = 2.0  # a square's greatest radius is 1.41 of its least
_PITCH_LAYERS = ("pitch", "mittelpunkt", "центров", "теорет", "primitiv")
_DWARFED = 4.0  # what is so many times smaller than a cam is a symbol or a letter


class Standing(IntEnum):
    MOUNTED = 0  # shaped like a cam, and with a bore
    CENTRED = 1  # likewise, but its axis is known from other signs
    ODD = 2  # it has no axis, or is shaped like a lever or a side view
    PLAIN = 3  # a disc about its own centre, a bore on its own, a box
    ASIDE = 4  # drawn as construction, or another contour about its axis is likelier


class Reading(NamedTuple):
    walls: list[list[Loop]]  # for each follower: a profile, or a groove's inner and outer wall
    axis: Axis | None
    rival: Axis | None  # the next likeliest point
    standing: Standing

    @property
    def outermost(self) -> Loop:
        return max((own[-1] for own in self.walls), key=lambda loop: loop.area)

    @property
    def is_grooved(self) -> bool:
        return len(self.walls[0]) > 1

    @property
    def loops(self) -> list[Loop]:
        return [loop for own in self.walls for loop in own]

    @property
    def is_a_box(self) -> bool:
        """A frame or a side view, which has no bore to turn on."""
        return is_boxy(self.outermost) and not (self.axis and self.axis.bore)

    @property
    def is_square_cam(self) -> bool:
        """Boxy, but about as wide as it is long, and with its bore near its middle."""
        if not (self.axis and self.axis.bore and is_boxy(self.outermost)):
            return False
        least, greatest = self.outermost.radii_about(self.axis.point)
        return greatest < _SQUAREST * least


def numbers_alone(walls: Sequence[Loop], readings: Sequence[Reading]) -> list[int]:
    """Of the readings in which each wall of a groove is a profile; none for a profile."""
    alone = {own.outermost: n for n, own in enumerate(readings, 1) if not own.is_grooved}
    return [alone[wall] for wall in walls] if len(walls) > 1 else []


def is_radius(width: float, roller: float | None) -> bool:
    return roller is not None and abs(width - roller / 2) < 0.02 * width


def readings_of(nest: Nest, center: complex | None, roller: float | None) -> list[Reading]:
    """The likely ones first, and then from left to right. `roller` is the follower's diameter."""
    found: list[Reading] = []
    if center is None:
        for outline in nest.parts():
            own = list(_of_part(nest, outline, roller))
            found += [reading for reading in own if all(reading.walls != other.walls for other in found)]
    else:
        seat = nest.seat(center)
        if not seat.walls:
            seat = nest.seat(center, next((own for own in nest.parts() if is_in_hull(own, center)), None))
        found += _about(nest, Axis(center, {}, seat, bore_at(nest, seat, center)), None, roller)
    return sorted(found, key=lambda own: (own.standing, round(own.outermost.centroid.real, 2), own.outermost.area))


def likely(readings: Sequence[Reading]) -> list[Reading]:
    """More than one leaves a choice that only the user can make."""
    taken = [own for own in readings if own.standing < Standing.ASIDE]
    if not taken:
        return []

    def rank(reading: Reading) -> tuple[Standing, bool]:
        return reading.standing, reading.outermost.style > Style.SOLID

    best = [own for own in taken if rank(own) == min(map(rank, taken))]
    largest = max(own.outermost.size for own in best)
    best = [own for own in best if _DWARFED * own.outermost.size > largest]
    giants = [own for own in taken if own.outermost.size > _DWARFED * largest and not is_boxy(own.outermost)]
    return best + [own for own in giants if own.outermost.style is Style.SOLID]


def _of_part(nest: Nest, outline: Loop, roller: float | None) -> Iterator[Reading]:
    axes = axes_of(nest, outline)
    moving = [own for own in axes if not own.is_off_bore and any(wall.style < Style.CHAIN for wall in own.seat.walls)]
    # A disc with a keyed bore, or a ring of holes, at its centre is a wheel, whatever other holes it has.
    is_wheel = bool(axes) and axes[0].bore is not None and bool({Sign.DRIVE, Sign.BOLTS} & set(axes[0].signs))
    if moving and (moving[0] is axes[0] or not is_wheel):
        yield from _about(nest, moving[0], next((axis for axis in axes if axis is not moving[0]), None), roller)
    elif axes:
        yield from _about(nest, axes[0], None, roller)
    else:
        bore = nest.bore(outline)
        is_plain = is_boxy(outline) or not outline.is_curved or outline.circle or (bore and bore.form.drives)
        standing = Standing.PLAIN if is_plain else Standing.ODD
        yield Reading([[outline]], None, None, Standing.ASIDE if outline.style is Style.CHAIN else standing)


def _about(nest: Nest, axis: Axis, rival: Axis | None, roller: float | None) -> Iterator[Reading]:
    walls = axis.seat.walls
    if all(wall.style is Style.CHAIN for wall in walls):
        discs = [own for own in axis.seat.openings if own.is_on(nest.layer) and own.style < Style.CHAIN]
        if discs:
            yield Reading([[discs[-1]]], axis, rival, Standing.PLAIN)
    has_rim = bool(walls) and any(own.circle and own.encloses(walls[-1]) for own in axis.seat.openings)
    grooves, edges, aside = _paired(nest, walls, has_rim, roller)
    options = [[[wall]] for wall in edges]
    if grooves:
        # What lies round all the grooves is the edge of their plate, unless they are mere circles.
        is_shaped = any(not inner.circle for inner, _ in grooves)
        plates = [wall for wall in edges if is_shaped and all(wall.encloses(outer) for _, outer in grooves)]
        if min(_boldness(inner) for inner, _ in grooves) is Style.SOLID:
            aside += plates
            options = [own for own in options if own[0][0] not in plates]
        options.append(grooves)
        # Two circles with no disc round them may as well be an eccentric and its strap or flange.
        bare = [wall for pair in grooves for wall in pair]
        if is_shaped or plates or has_rim:
            aside += bare
        else:
            options += [[[wall]] for wall in bare]
    styles = [min(_boldness(loop) for pair in own for loop in pair) for own in options]
    for own, style in zip(options, styles, strict=True):
        is_best = style == min(styles) and style is not Style.CHAIN
        yield Reading(own, axis, rival, _standing(nest, own[0][0], axis) if is_best else Standing.ASIDE)
    yield from (Reading([[wall]], axis, rival, Standing.ASIDE) for wall in aside)


def _boldness(loop: Loop) -> Style:
    """About one axis, the edge of a hatch counts as much as a plain line."""
    return Style.SOLID if loop.style is Style.FILL else loop.style


def _paired(
    nest: Nest, walls: Sequence[Loop], has_rim: bool, roller: float | None
) -> tuple[list[list[Loop]], list[Loop], list[Loop]]:
    """Grooves; edges on their own; and lines that only run beside those, such as a pitch curve or a chamfer."""
    rest, grooves, edges, aside = list(walls), [], [], []
    while rest:
        inner = rest.pop(0)
        peers = [own for own in rest if _boldness(own) is _boldness(inner) and own.style is not Style.CHAIN]
        beside = [(own, width) for own in peers[:12] if (width := nest.width(inner, own))]
        if not beside:
            edges.append(inner)
            continue
        outer, width = beside[0]
        rest.remove(outer)
        if len(beside) == 3 and width < _CHAMFER and abs(beside[2][1] - beside[1][1] - width) < 0.1 * width:
            aside += [inner, beside[2][0]]  # the chamfers of a groove
            grooves.append([outer, beside[1][0]])
            rest = [own for own in rest if own not in (beside[1][0], beside[2][0])]
        elif len(beside) > 1 and abs(beside[1][1] - 2 * width) < 0.02 * width + NEAR and len(beside) % 2 == 0:
            aside.append(outer)
            grooves.append([inner, beside[1][0]])
            rest.remove(beside[1][0])
        elif is_radius(width, roller) or (_is_named_pitch(outer) and not _is_named_pitch(inner)):
            aside.append(outer)
            edges.append(inner)
        elif width < min(_CHAMFER, 0.9 * (roller or np.inf)) and not has_rim:
            aside.append(inner)
            rest = sorted([*rest, outer], key=lambda loop: loop.area)
        else:
            grooves.append([inner, outer])
    return grooves, edges, aside


def _is_named_pitch(loop: Loop) -> bool:
    return any(map(names_a_pitch_curve, loop.layers))


def names_a_pitch_curve(layer: str) -> bool:
    return any(word in layer.casefold() for word in _PITCH_LAYERS)


def _standing(nest: Nest, wall: Loop, axis: Axis) -> Standing:
    least, greatest = wall.radii_about(axis.point)
    if not axis.bore and (is_boxy(wall) or not wall.is_curved or _is_a_bore(nest, wall, axis.point)):
        return Standing.PLAIN
    if is_boxy(wall) or least < NEAR or (greatest > _LANKIEST * least and wall.holds(axis.point) and not wall.circle):
        return Standing.ODD
    return Standing.MOUNTED if axis.bore else Standing.CENTRED


def _is_a_bore(nest: Nest, loop: Loop, point: complex) -> bool:
    bore = nest.bore(loop)
    return bore is not None and bore.form.drives and abs(bore.center - point) < NEAR
