"""Whether a contour has the shape of a bore, and where its true centre is."""

import cmath
import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from camcore.arrays import cross
from camcore.standards.keyways import Keyway
from camkit.cams.body import Flat
from camkit.cams.imported.dwells import Dwell, dwells_of
from camkit.cams.imported.loops import CORNER, NEAR, Loop, Strand

_MOST_OF_A_CIRCLE = math.radians(200)


class Form(Enum):
    ROUND = auto()
    KEYED = auto()
    FLATTED = auto()
    DOUBLE_D = auto()
    SQUARE = auto()
    HEXAGON = auto()
    POLYGON = auto()
    SPLINED = auto()
    NOTCHED = auto()  # a circle for the most part
    SYMMETRIC = auto()

    @property
    def drives(self) -> bool:
        """Whether it is made to turn with a shaft, and so is hardly anything but a bore."""
        return self not in (Form.ROUND, Form.NOTCHED, Form.SYMMETRIC)


class Bore(NamedTuple):
    form: Form
    center: complex
    radius: float  # of its circle, or of the largest that it holds
    keyway: Keyway | None = None
    flat: Flat | None = None


def bore_of(loop: Loop) -> Bore | None:
    if circle := loop.circle:
        return Bore(Form.ROUND, circle.center, circle.radius)
    dwell = next(iter(dwells_of(loop, math.radians(80))), None)
    if dwell and dwell.span > _MOST_OF_A_CIRCLE and (seated := _seated(loop, dwell)):
        return seated
    center = loop.centroid
    is_about_arcs = dwell is not None and abs(dwell.center - center) < 0.002 * loop.size
    corners = int((np.abs(loop.turns) > CORNER).sum())
    if _is_symmetric(loop):
        center = dwell.center if dwell and is_about_arcs else center
        least, greatest = loop.radii_about(center)
        form = _symmetric_form(loop, least / greatest, corners, is_about_arcs)
        return Bore(form, center, least) if form and loop.holds(center) else None
    if dwell and dwell.total > _MOST_OF_A_CIRCLE and corners > 1 and loop.holds(dwell.center):
        least, greatest = loop.radii_about(dwell.center)
        if greatest < 1.8 * dwell.radius:
            return Bore(Form.NOTCHED, dwell.center, least)
    return None


def keyed_by(bore: Bore, box: Strand) -> Bore | None:
    """A round bore with the keyway that is drawn over it: a rectangle, or three sides of one."""
    corners = box.points[:4] - bore.center
    outer = corners[np.argsort(np.abs(corners))[2:]]
    inner = corners[np.argsort(np.abs(corners))[:2]]
    width, top = float(abs(outer[1] - outer[0])), complex(outer.mean())
    depth = abs(top) - bore.radius
    if not (NEAR < depth < 0.8 * bore.radius and NEAR < width < 1.5 * bore.radius):
        return None
    across = (corners * abs(top) / top).imag
    if np.abs(np.abs(across) - width / 2).max() > NEAR or np.abs(inner).max() > bore.radius + NEAR:
        return None
    return bore._replace(form=Form.KEYED, keyway=_keyway(bore.radius, width, depth, top))


def _keyway(radius: float, width: float, depth: float, way: complex) -> Keyway:
    return Keyway(round(2 * radius, 6), round(width, 6), round(depth, 6), cmath.phase(way))


def _seated(loop: Loop, dwell: Dwell) -> Bore | None:
    """A circle that is broken once, by a flat or by a keyway."""
    radius, spokes = dwell.radius, loop.points[:-1] - dwell.center
    on = np.flatnonzero(np.abs(np.abs(spokes) - radius) < 2 * loop.grain)
    if len(on) < 3:
        return None
    steps = np.angle(np.roll(spokes[on], -1) / spokes[on]) % math.tau
    is_break = (np.roll(on, -1) - on) % len(spokes) > 1
    widest = int((steps + math.tau * is_break).argmax())
    if is_break.sum() > 1 or dwell.span + steps[widest] < math.tau - 0.05:
        return None
    first, last = spokes[on[widest]], spokes[on[(widest + 1) % len(on)]]
    way = complex((last - first) / abs(last - first) / 1j)
    mouth = float((first / way).real)
    between = np.roll(spokes, -on[widest])[: (on[(widest + 1) % len(on)] - on[widest]) % len(spokes) + 1] / way
    if np.abs(between.real - mouth).max() < NEAR:
        flat = Flat(round(radius - mouth, 6), cmath.phase(way))
        return Bore(Form.FLATTED, dwell.center, radius, flat=flat) if flat.depth <= 0.8 * radius else None
    height, width = float(between.real.max()) - mouth, float(np.ptp(between.imag))
    area = abs(cross(between, np.roll(between, -1)).sum()) / 2
    # A rectangle, but for small fillets.
    if radius < mouth + height < 2 * radius and width < 1.8 * radius and area > 0.93 * width * height:
        return Bore(Form.KEYED, dwell.center, radius, _keyway(radius, width, mouth + height - radius, way))
    return None


def _is_symmetric(loop: Loop) -> bool:
    """Whether some part of a turn about its centroid brings it onto itself."""
    center, spokes = loop.centroid, loop.probes(24) - loop.centroid
    allowed = NEAR + loop.sag + 0.002 * loop.size
    ring = loop.points - center
    areas = cross(ring[:-1], ring[1:])
    # The moment of z² over a shape is zero if it has three or more equal sides.
    moment = (areas * (ring[:-1] ** 2 + ring[:-1] * ring[1:] + ring[1:] ** 2)).sum() / 12
    is_even = abs(moment) < 0.002 * loop.area**2
    orders = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37) if is_even else (2,)
    return any(loop.distances(center + spokes * cmath.rect(1, math.tau / n)).max() < allowed for n in orders)


def _symmetric_form(loop: Loop, fullness: float, corners: int, is_about_arcs: bool) -> Form | None:
    """`fullness` is its least radius over its greatest. A slot or a thin triangle is no bore."""
    is_hollow = (loop.turns < -0.02).any()
    if is_about_arcs and corners == 4 and not is_hollow and fullness > 0.3:
        return Form.DOUBLE_D
    if fullness < 0.51:
        return None
    if is_hollow:
        return Form.SPLINED if corners >= 8 else Form.SYMMETRIC
    steps = np.abs(np.diff(loop.points))
    sides = steps[steps > 0.6 * steps.max()]
    if len(sides) <= 8 and sides.sum() > 0.7 * loop.length and np.ptp(sides) < 0.02 * sides.max():
        return {2: Form.SYMMETRIC, 4: Form.SQUARE, 6: Form.HEXAGON}.get(len(sides), Form.POLYGON)
    return Form.SYMMETRIC
