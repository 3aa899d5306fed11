"""Random cams whose motion is known, written as other people's drawings and tables are. It uses nothing of camkit."""

from typing import NamedTuple

import ezdxf
import numpy as np

RPM, ROLLER = 600, 10
FINE = np.linspace(0, 2 * np.pi, 14_400, endpoint=False)
UNITS = {"mm": (1, 4), "in": (25.4, 1), "thou": (0.0254, 9), "m": (1000, 6)}  # mm, and the DXF's code


def _modified_trapezoid(u):
    return np.clip(np.minimum(u, 0.5 - u) * 8, 0, 1) - np.clip(np.minimum(u - 0.5, 1 - u) * 8, 0, 1)


# The form of each law's acceleration over a rise.
LAWS = {
    "cycloidal": lambda u: np.sin(2 * np.pi * u),
    "harmonic": lambda u: np.cos(np.pi * u),
    "polynomial": lambda u: u * (1 - u) * (1 - 2 * u),
    "trapezoid": _modified_trapezoid,
    "parabolic": lambda u: np.sign(0.5 - u),
}


class Cam(NamedTuple):
    """For a roller on +Y, with the cam turning ccw."""

    lift: np.ndarray  # at each angle of FINE
    wall: np.ndarray  # where the roller touches then, on the cam
    base_radius: float
    peak: float  # acceleration, m/s²
    has_jumps: bool
    joints: tuple = ()  # for a cam of arcs: each one's centre, radius, first angle and sweep


def _cam(lift, slope, bend, base_radius, has_jumps):
    centre = 1j * (base_radius + ROLLER / 2 + lift)
    normal = np.sign(centre - slope)
    wall = (centre - ROLLER / 2 * normal) * np.exp(-1j * FINE)
    return Cam(lift, wall, base_radius, np.abs(bend).max() * (RPM * np.pi / 30) ** 2 / 1000, has_jumps)


def cam_of_laws(chance):
    stroke, base_radius = chance.uniform(4, 12), chance.uniform(28, 45)
    names = chance.choice(list(LAWS), 2, p=[0.3, 0.25, 0.25, 0.12, 0.08])
    rise, fall = chance.integers(65 * 40, 125 * 40, 2)
    top = int(chance.choice([0, chance.integers(400, 1600)]))
    bend = np.zeros(len(FINE))
    for name, first, count, way in ((names[0], 0, rise, 1), (names[1], rise + top, fall, -1)):
        form = LAWS[name]((np.arange(count) + 0.5) / count)
        bend[first : first + count] = way * form * stroke / (np.cumsum(np.cumsum(form) - form / 2)[-1] * FINE[1] ** 2)
    slope = (np.cumsum(bend) - bend) * FINE[1]
    steps = (slope + bend * FINE[1] / 2) * FINE[1]
    shift = chance.integers(len(FINE))
    lift, slope, bend = (np.roll(own, shift) for own in (np.cumsum(steps) - steps, slope, bend))
    return _cam(lift, slope, bend, base_radius, bool({"harmonic", "parabolic"} & set(names)))


def cam_of_arcs(chance):
    """A base circle and a nose, with an arc for each flank that is tangent to both."""
    base, nose, stroke = chance.uniform(18, 30), chance.uniform(7, 11), chance.uniform(4, 8)
    flank, far = chance.uniform(2.2, 4) * base, base + stroke - nose
    # The flank's centre lies flank − base from the axis, and flank − nose from the nose's.
    x = ((flank - base) ** 2 + far**2 - (flank - nose) ** 2) / (2 * far)
    centre = complex(x, -np.sqrt((flank - base) ** 2 - x**2))
    at_base, at_nose = np.angle(-centre), np.angle(far - centre)
    turn = np.exp(1j * chance.uniform(0, 2 * np.pi))
    arcs = [
        (far, nose, -at_nose, 2 * at_nose),
        (centre, flank, at_nose, at_base - at_nose),
        (0, base, at_base, 2 * np.pi - 2 * at_base),
        (np.conj(centre), flank, -at_base, at_base - at_nose),
    ]
    arcs = tuple((c * turn, r, first + np.angle(turn), sweep) for c, r, first, sweep in arcs)
    lift, wall, peak = np.zeros(len(FINE)), np.zeros(len(FINE), complex), 0
    for c, r, first, sweep in arcs:
        turned = c * np.exp(1j * FINE)
        height = turned.imag + np.sqrt(np.maximum((r + ROLLER / 2) ** 2 - turned.real**2, 0))
        normal = np.sign(1j * height - turned) * np.exp(-1j * FINE)
        on = (np.angle(normal) - first) % (2 * np.pi) <= sweep
        lift[on], wall[on] = height[on] - base - ROLLER / 2, (c + r * normal)[on]
        bend = (np.roll(height, 1) - 2 * height + np.roll(height, -1)) / FINE[1] ** 2
        peak = max(peak, np.abs(bend[on]).max())
    return Cam(lift, wall, base, peak * (RPM * np.pi / 30) ** 2 / 1000, True, arcs)


def _radii(cam, angles):
    order = np.argsort(np.angle(cam.wall))
    return np.interp(angles, np.angle(cam.wall)[order], np.abs(cam.wall)[order], period=2 * np.pi)


def _gauged(chance, values, unit):
    """With a gauge's noise, rounded as its dial reads, and perhaps with a speck of dirt."""
    noise, step = [(0, 1e-4), (0, 1e-3), (0, 0.01), (0.001, 1e-4), (0.003, 1e-3), (0.008, 0.01)][chance.integers(6)]
    values = values + chance.normal(0, noise, len(values))
    if len(values) >= 180 and chance.random() < 0.15:
        values[chance.integers(len(values))] += chance.uniform(0.15, 0.5)
    step = 10 ** np.round(np.log10(step / unit))
    return np.round(values / unit / step) * step, f"{noise=} step={step * unit:g}"


def as_table(chance, cam, path):
    """Writes it, and gives the options that its user would know, and how it is disguised."""
    kind, unit = chance.choice(["lift", "radius", "xy"], p=[0.5, 0.25, 0.25]), chance.choice(["mm", "mm", "in", "thou"])
    step, size = chance.choice([0.5, 1, 1, 2, 2, 5]), UNITS[unit][0]
    degrees = np.arange(0, 360 + step * chance.integers(2) - 1e-9, step)
    options, heading = {}, f"angle,{kind} ({unit})"
    true = _radii(cam, np.radians(degrees))
    if kind == "lift":
        options["base_radius"] = cam.base_radius
        true = np.interp(np.radians(degrees), FINE, cam.lift, period=2 * np.pi)
    values, how = _gauged(chance, true + (kind == "lift") * chance.choice([0, 0, 2.5]), size)
    if kind != "xy" and chance.random() < 0.3:  # only the lobe, with a little of the base circle
        moves = true > true.min() + 1e-7
        kept = np.any([np.roll(moves, n) for n in range(-3, 4)], axis=0)
        degrees, values, how = degrees[kept], values[kept], f"{how} partial"
    if kind == "lift" and chance.random() < 0.3:
        degrees, heading, options = 2 * degrees, f"Crank {heading}", options | {"rpm": 2 * RPM, "ratio": 2}
    if kind == "xy":
        points, heading = values * np.exp(1j * np.radians(degrees)), f"x ({unit}),y ({unit})"
        degrees, values = points.real, points.imag
    rows = [heading, *(f"{a:.9g},{b:.9g}" for a, b in zip(degrees, values, strict=True))]
    text = "\n".join(rows)
    path.write_text(text.replace(",", ";").replace(".", ",") if chance.random() < 0.3 else text)
    return options, f"{heading} every {step} {how}"


def _bore(chance, space, place):
    form = chance.choice(["round", "hexagon", "square", "double-D", "keyed"])
    corners = {
        "hexagon": [(p, 0) for p in 5 * np.exp(1j * np.arange(6) * np.pi / 3)],
        "square": [(p, 0) for p in 5 * np.exp(1j * np.arange(4) * np.pi / 2)],
        "double-D": [(4 - 3j, 1 / 3), (4 + 3j, 0), (-4 + 3j, 1 / 3), (-4 - 3j, 0)],
        "keyed": [(4.8 + 1.4j, 7), (4.8 - 1.4j, 0), (6.5 - 1.4j, 0), (6.5 + 1.4j, 0)],
        "round": [(5, 1), (-5, 1)],
    }[form]
    space.add_lwpolyline([(*place(complex(p)), bulge) for p, bulge in corners], "xyb", close=True)
    return form


def _clutter(chance, space, place, ring, size):
    if chance.random() < 0.4:
        space.add_lwpolyline([place(p) for p in (-140 - 90j, 150 - 90j, 150 + 110j, -140 + 110j)], close=True)
    if chance.random() < 0.4:
        for way in (1, 1j):
            space.add_line(place(-70 * way), place(70 * way), dxfattribs={"linetype": "CENTER"})
    if chance.random() < 0.3:
        space.add_lwpolyline([place(1.2 * p) for p in ring], close=True, dxfattribs={"linetype": "DASHDOT"})
    if chance.random() < 0.3:
        space.doc.layers.add("OLD").off()
        space.add_lwpolyline([place(1.1j * p) for p in ring], close=True, dxfattribs={"layer": "OLD"})
    for n in range(chance.choice([0, 0, 1, 3])):
        space.add_circle(place(12 * np.exp(2j * n)), 1.5 / size)


def as_drawing(chance, cam, path):
    unit, step = chance.choice(list(UNITS), p=[0.55, 0.25, 0.1, 0.1]), chance.choice([0.25, 1, 1, 2, 5])
    size, code = UNITS[unit]
    shift, decimals = chance.choice([0, 1]) * complex(*chance.uniform(-300, 300, 2)), chance.choice([3, 4, 6, 12])
    decimals += round(np.log10(size))

    def place(point):
        return round((point + shift).real / size, decimals), round((point + shift).imag / size, decimals)

    ring = cam.wall[:: int(step * 40)]
    if cam.joints:
        step = chance.choice([1, 2, 5, 10])
        ring = np.concatenate([
            c + r * np.exp(1j * (first + np.linspace(0, sweep, int(np.degrees(sweep) / step) + 3)[:-1]))
            for c, r, first, sweep in cam.joints
        ])  # fmt: skip
    document = ezdxf.new(units=code, setup=["linetypes"])
    space, points = document.modelspace(), [place(point) for point in ring]
    # A spline through points that are far apart would be another cam.
    form = chance.choice(["polyline", "lines", "spline" if 1 <= step <= 2 and not cam.joints else "polyline"])
    if form == "lines":
        for n in chance.permutation(len(points)):
            space.add_line(points[n - 1], points[n])
    elif form == "spline":
        space.add_spline(points).closed = True
    else:
        space.add_lwpolyline(points, close=True)
    bore = _bore(chance, space, place)
    _clutter(chance, space, place, ring, size)
    document.saveas(path)
    return {}, f"{form} every {step} in {unit} to {decimals} decimals, {bore} bore"


def disguised(seed, folder):
    """A cam, its file, the options for it, and a description."""
    chance = np.random.default_rng(seed)
    cam = cam_of_arcs(chance) if chance.random() < 0.25 else cam_of_laws(chance)
    write, path = (as_table, folder / f"{seed}.csv") if chance.random() < 0.6 else (as_drawing, folder / f"{seed}.dxf")
    options, how = write(chance, cam, path)
    options = {"rpm": RPM, "follower": "roller", "diameter": ROLLER} | options
    return cam, path, options, f"{'arcs' if cam.joints else 'laws'}: {how}"
