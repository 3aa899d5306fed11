"""Drawings of cams as other people make them. An outline is a list of (point, bulge), which closes."""

import cmath
import math
import random

import ezdxf
import numpy as np
import shapely

from camkit import DesignError
from camkit.schema.imported import ImportedCam
from camkit.studies.imported.drawing import Finder


def polygon(points):
    return [(complex(point), 0.0) for point in points]


def polar(radius_at, step=1.0):
    degrees = np.arange(0, 360, step)
    return polygon(radius_at(degrees) * np.exp(1j * np.radians(degrees)))


def lobe(step=1.0, base=25, stroke=8, half=70):
    """Cycloidal, with its nose toward −X."""

    def radius_at(degrees):
        share = np.clip(1 - np.abs(degrees - 180) / half, 0, 1)
        return base + stroke * (share - np.sinc(2 * share) * share)

    return polar(radius_at, step)


def circle(radius, center=0j):
    return [(center + radius, 1.0), (center - radius, 1.0)]


def regular(radius, sides):
    return polar(lambda degrees: radius, 360 / sides)[:sides]


def box(corner, opposite):
    return polygon([corner, complex(opposite.real, corner.imag), opposite, complex(corner.real, opposite.imag)])


def belt(first, second, distance):
    """Two circles and their tangents; the first is about the origin."""
    angle = math.acos((first - second) / distance)
    way = cmath.rect(1, angle)
    nose = [(distance + second / way, math.tan(angle / 2)), (distance + second * way, 0.0)]
    return [*nose, (first * way, math.tan((math.pi - angle) / 2)), (first / way, 0.0)]


def slotted(radius, width, floor):
    """A circle with a keyway toward +X, or with a notch if its floor lies within the circle."""
    half = math.asin(width / 2 / radius)
    mouth = cmath.rect(radius, half)
    corners = [mouth.conjugate(), complex(floor, -width / 2), complex(floor, width / 2)]
    return [(mouth, math.tan((math.pi - half) / 2)), *polygon(corners)]


def flatted(radius, depth):
    half = math.acos(1 - depth / radius)
    return [(cmath.rect(radius, half), math.tan((math.pi - half) / 2)), (cmath.rect(radius, -half), 0.0)]


def double_d(radius, across):
    half = math.asin(across / 2 / radius)
    corner, bulge = cmath.rect(radius, half), math.tan(half / 2)
    return [(corner.conjugate(), bulge), (corner, 0.0), (-corner.conjugate(), bulge), (-corner, 0.0)]


def splined(radius, teeth):
    pitch, corners = math.tau / teeth, []
    for tooth in range(teeth):
        for share, scale, sweep in ((0, 1, 0.4), (0.4, 1, 0), (0.5, 1.2, 0.4), (0.9, 1.2, 0)):
            corners.append((cmath.rect(radius * scale, pitch * (tooth + share)), math.tan(sweep * pitch / 4)))
    return corners


def moved(outline, shift=0j, factor=1):
    return [(point * factor + shift, bulge) for point, bulge in outline]


def as_chords(outline, degrees):
    points = []
    for (first, bulge), (last, _) in zip(outline, [*outline[1:], outline[0]], strict=True):
        sweep = 4 * math.atan(bulge)
        count = max(1, math.ceil(abs(math.degrees(sweep)) / degrees))
        center = first + (last - first) / (1 - cmath.rect(1, sweep)) if bulge else first
        points += [center + (first - center) * cmath.rect(1, sweep * n / count) for n in range(count)]
    return polygon(points)


def region(outline):
    return shapely.Polygon([(point.real, point.imag) for point, _ in as_chords(outline, 1)])


def beside(outline, distance):
    """Its parallel, so far outside it."""
    ring = region(outline).buffer(distance, quad_segs=45).simplify(1e-4).exterior
    return polygon(complex(*point) for point in ring.coords[:-1])


class Sketch:
    """All that is drawn is turned and scaled by `factor`, and then shifted."""

    def __init__(self, shift=0j, factor=1, units=4):
        self.document = ezdxf.new(units=units)
        self.space, self.shift, self.factor = self.document.modelspace(), shift, factor
        self.document.linetypes.add("Ось", [30.5, 24, -3, 0.5, -3])
        self.document.linetypes.add("Strich", [6, 4, -2])

    def at(self, point):
        point = point * self.factor + self.shift
        return point.real, point.imag

    def rows(self, outline):
        return [(*self.at(point), bulge) for point, bulge in outline]

    def outline(self, outline, close=True, **attributes):
        polyline = self.space.add_lwpolyline([], close=close, dxfattribs=attributes)
        polyline.lwpoints.set([(x, y, 0, 0, bulge) for x, y, bulge in self.rows(outline)])
        return polyline

    def loose(self, outline, close=True, **attributes):
        return list(self.outline(outline, close, **attributes).explode())

    def circle(self, radius, center=0j, **attributes):
        return self.space.add_circle(self.at(center), radius * abs(self.factor), dxfattribs=attributes)

    def line(self, first, last, **attributes):
        return self.space.add_line(self.at(first), self.at(last), dxfattribs=attributes)

    def cross(self, center, reach, **attributes):
        for way in (reach, 1j * reach):
            self.line(center - way, center + way, **attributes)

    def hatch(self, outline):
        self.space.add_hatch().paths.add_polyline_path(self.rows(outline))

    def save(self, folder):
        self.document.saveas(folder / "cam.dxf")
        return folder / "cam.dxf"


def find(path, roller=None, **keys):
    return Finder(path, ImportedCam(file=path.name, **keys), roller).find()


def _profile(chance):
    """Its walls, from the inside out."""
    step, kind = (
        chance.choice([2, 3, 5]),
        chance.choice(["lobe", "lobe", "oval", "eccentric", "belt", "notch", "groove"]),
    )
    if kind == "oval":
        first, second = chance.uniform(2, 5), chance.uniform(0, 1.5)
        return [polar(lambda a: 30 + first * np.cos(np.radians(a)) + second * np.sin(np.radians(2 * a)), step)]
    if kind == "eccentric":
        offset = chance.uniform(1, 9)
        exact = circle(25 + offset, offset)
    elif kind == "belt":
        exact = belt(25, chance.uniform(6, 16), chance.uniform(21, 28))
    elif kind == "notch":
        exact = slotted(28, chance.uniform(3, 8), 25)
    else:
        wall = lobe(step, 25, chance.uniform(3, 12), chance.uniform(60, 170))
        return [wall, beside(wall, chance.uniform(5, 10))] if kind == "groove" else [wall]
    return [as_chords(exact, step) if chance.random() < 0.4 else exact]


_BORES = {
    "round": circle(1), "keyed": slotted(1, 0.5, 1.3), "D": flatted(1, 0.25), "double-D": double_d(1, 1.5),
    "hexagon": regular(1, 6), "square": regular(1, 4), "splined": splined(1, 6), "serrated": splined(1, 13),
    "coarse": regular(1, 12),
}  # fmt: skip


def _bore(sketch, chance, kind, told):
    radius = chance.uniform(3, 7)
    told.append(kind)
    if kind == "overlaid":
        sketch.circle(radius)
        sketch.outline(box(complex(chance.choice([0, radius / 2]), -1), 1.3 * radius + 1j))
    elif kind != "none":
        shape = moved(_BORES[kind], 0, cmath.rect(radius, chance.uniform(0, 7)))
        shape = as_chords(shape, chance.choice([5, 10])) if chance.random() < 0.3 else shape
        chance.choice([sketch.outline, sketch.loose])(shape)
    return kind != "none"


def _clutter(sketch, chance, walls):
    """By name, ways to draw what is not the cam."""
    way, far = cmath.rect(1, chance.uniform(0, 7)), cmath.rect(1, chance.uniform(0, 7))
    draw, dashes = chance.choice([sketch.outline, sketch.loose]), chance.choice(["Ось", "Strich"])
    corners = [point for point, _ in walls[-1]]
    tip = max(corners, key=abs)

    def holes(count, radius):
        for n in range(count):
            sketch.circle(radius, 15 * way * cmath.rect(1, math.tau * n / count))

    def hidden():
        getattr(sketch.document.layers.add("OLD"), chance.choice(["freeze", "off"]))()
        sketch.outline(lobe(5, 31), layer="OLD")

    def roller(center):
        sketch.circle(5, center)
        sketch.circle(2, center)

    def lever():
        draw(moved(belt(8, 5, 70), 110 * far, far))
        sketch.circle(4, 110 * far)
        sketch.circle(2, 180 * far)

    def frame():
        for corner, opposite in ((-250 - 250j, 250 + 250j), (170 - 250j, 250 - 220j), (170 - 235j, 210 - 220j)):
            draw(box(corner, opposite))

    return {
        "pin": lambda: sketch.circle(chance.uniform(0.8, 2), 21 * way),
        "bolts": lambda: holes(chance.choice([2, 3, 4, 6]), chance.uniform(1.5, 3)),
        "hub": lambda: sketch.circle(11),
        "base circle": lambda: draw(circle(25)),
        "outer circle": lambda: sketch.circle(62),
        "pitch curve": lambda: sketch.outline(beside(walls[0], 2.5), linetype=dashes),
        "centre lines": lambda: sketch.cross(0j, 55, **chance.choice([{}, {"linetype": "Ось"}])),
        "rays": lambda: [sketch.line(0j, own * chance.choice([1, 1.2])) for own in corners[:: len(corners) // 9 + 1]],
        "arrow": lambda: draw(moved(polygon([19 - 2j, 22, 19 + 2j]), 0, way * 1j)),
        "roller": lambda: roller(tip * (1 + 5 / abs(tip))),
        "side view": lambda: draw(moved(box(-5 - 33j, 5 + 33j), -90 * far)),
        "point": lambda: sketch.space.add_point(sketch.at(0j)),
        "hatch": lambda: sketch.hatch(walls[0]),
        "copy": lambda: sketch.outline(walls[0], layer=chance.choice(["0", "CUT"])),
        "hidden": hidden, "lever": lever, "frame": frame,
    }  # fmt: skip


def disguised(seed):
    """A sketch, its cam's walls, whether it has a bore, and a list of what was done to it."""
    chance, told = random.Random(seed), []
    units, scale = chance.choice([(4, 1), (4, 1), (1, 1 / 25.4), (5, 0.1)])
    kind = chance.choice([*_BORES, "round", "round", "overlaid", "none"])
    # With no bore, an origin that is within the profile by chance cannot be told from the axis.
    shift = cmath.rect(chance.choice([0, 100, 300, 200 if kind == "none" else 7]), chance.uniform(0, 7))
    sketch = Sketch(shift * scale, cmath.rect(scale, chance.choice([0, chance.uniform(0, 7)])), units)
    walls = _profile(chance)
    has_bore = _bore(sketch, chance, kind, told)
    for wall in walls:
        told.append(manner := chance.choice(["whole", "whole", "whole", "loose", "loose", "loose", "layers", "gap"]))
        entities = [sketch.outline(wall)] if manner == "whole" else sketch.loose(wall)
        for entity in entities[::2] if manner == "layers" else ():
            entity.dxf.layer = "B"
        if manner == "gap":
            sketch.space.delete_entity(chance.choice(entities))
    ways = _clutter(sketch, chance, walls)
    for name in chance.sample(sorted(ways), chance.randint(0, 6)):
        # With no bore, a hub is drawn just as a bore is, and a circle round a round cam just as an eccentric is.
        if has_bore or name not in ("hub", "outer circle"):
            told.append(name)
            ways[name]()
    return sketch, walls, has_bore, told


def outcome(seed, folder):
    """Right, doubted, refused or wrong; and why."""
    sketch, walls, has_bore, told = disguised(seed)
    try:
        found = find(sketch.save(folder))
    except DesignError as error:
        return "refused", told, str(error)
    areas = [loop.area for loops in found.walls.values() for loop in loops]
    is_right = (
        abs(found.axis - sketch.shift * found.unit) < 0.01
        and len(areas) == len(walls)
        and np.allclose(areas, [region(wall).area for wall in walls], rtol=0.002)
        and (found.bore is not None) == has_bore
    )
    doubts = " ".join(remark.message for remark in found.remarks if remark.is_doubt)
    if doubts:
        return "right but doubted" if is_right else "doubted", told, doubts
    return "right" if is_right else "wrong", told, f"{found.axis - sketch.shift * found.unit:.3f} {areas} {found.bore}"
