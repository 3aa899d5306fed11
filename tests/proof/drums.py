"""A roller on a drum that is read back from its STEP file, and a cutter moved by four-axis G-code."""

import os
import re
import subprocess
from itertools import pairwise
from typing import NamedTuple

import numpy as np

RISES = {
    "dwell": lambda x: 0 * x,
    "cycloidal": lambda x: x - np.sin(2 * np.pi * x) / (2 * np.pi),
    "harmonic": lambda x: (1 - np.cos(np.pi * x)) / 2,
    "polynomial-345": lambda x: x**3 * (10 - 15 * x + 6 * x * x),
}


def travel(segments, degrees):
    """Of (law, angle, travel at its end)."""
    found, start, level = np.zeros(np.shape(degrees)), 0, 0
    for law, angle, to in segments:
        found += (to - level) * RISES[law](np.clip((degrees % 360 - start) / angle, 0, 1))
        start, level = start + angle, to
    return found


class Roller(NamedTuple):
    segments: list
    height: float
    sense: int
    arm: float | None = None
    pivot: complex = 0j

    def at(self, degrees):
        """x + iz."""
        s = travel(self.segments, degrees)
        if not self.arm:
            return 1j * (self.height + s)
        swing = np.arcsin((self.height - self.pivot.imag) / self.arm) + s / self.arm
        return self.pivot + self.arm * (-np.sign(self.pivot.real) * np.cos(swing) + 1j * np.sin(swing))


def turned(points, degrees):
    """Rows of x, y and z, with the drum turned ccw by each angle: x + iz, and y."""
    flat = (points[:, :1] + 1j * points[:, 1:2]) * np.exp(1j * np.radians(degrees))
    return flat.real + 1j * points[:, 2:], flat.imag


def nearest(offsets, reached):
    """Each row is a point's path past an axis, at 0. Only chords that the cylinder reaches at both ends count."""
    start, step = offsets[:, :-1], np.diff(offsets)
    share = np.clip(-(start.conj() * step).real / np.maximum(np.abs(step) ** 2, 1e-30), 0, 1)
    return np.where(reached[:, :-1] & reached[:, 1:], np.abs(start + share * step), np.inf).min(axis=1)


def from_the_roller(points, roller, end):
    """The least distance of each from the roller's axis, while the roller reaches down to it."""
    degrees = np.linspace(0, 360, 3601)
    places, along = turned(points, roller.sense * degrees)
    return nearest(places - roller.at(degrees), along >= end)


def walls_of(solid, rim, floor):
    """The faces that run from the floor to the rim: those that look up, and those that look down."""
    found = {1: [], -1: []}
    for face in solid.Faces():
        radii = [np.hypot(vertex.X, vertex.Y) for vertex in face.Vertices()]
        if abs(min(radii) - floor) < 1e-3 and abs(max(radii) - rim) < 1e-3:
            found[np.sign(face.normalAt(face.Vertices()[0].Center()).z)].append(face)
    return found[1], found[-1]


def points_on(faces, count, seed=0):
    """On their edges, and within them."""
    random, points = np.random.default_rng(seed), []
    for face in faces:
        points += [edge.positionAt(t) for edge in face.Edges() for t in random.random(2)]
        if face.geomType() == "BSPLINE":
            first, last, low, high = face.uvBounds()
            points += [face.positionAt(random.uniform(first, last), random.uniform(low, high)) for _ in range(count)]
    return np.array([point.toTuple() for point in points])


class Pose(NamedTuple):
    x: float
    y: float
    z: float
    a: float
    is_rapid: bool


def interpreted(rs274, path):
    """The ends of LinuxCNC's moves, in mm and degrees."""
    folder = path.parent / f"{path.stem}-rs274"
    folder.mkdir(exist_ok=True)
    (folder / "tool.tbl").write_text("".join(f"T{n} P{n} D0 Z0\n" for n in range(1, 10)))
    command, environment = [rs274, "-t", "tool.tbl", "-g", path, "moves.txt"], {**os.environ, "HOME": str(folder)}
    run = subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    poses, unit = [], 1
    for name, arguments in re.findall(r"(?m)^.{6}N\S+ +(\w+)\((.*)\)$", (folder / "moves.txt").read_text()):
        unit = {"CANON_UNITS_INCHES": 25.4, "CANON_UNITS_MM": 1}.get(arguments, unit)
        if name in ("STRAIGHT_FEED", "STRAIGHT_TRAVERSE"):
            x, y, z, a = map(float, arguments.split(",")[:4])
            poses.append(Pose(x * unit, y * unit, z * unit, a, name == "STRAIGHT_TRAVERSE"))
    return poses


def from_the_cutter(points, poses, way=-1):
    """As `from_the_roller`. X lies along the drum's axis and Z is the spindle's; ISO 841 has A+ turn the work cw."""
    rows = [np.array(poses[0][:4])[None]]
    for before, after in pairwise(poses):
        rows.append(np.linspace(before[:4], after[:4], 2 + int(abs(after.a - before.a) * 3))[1:])
    x, y, z, a = np.concatenate(rows).T
    found = []
    for first in range(0, len(x), 4000):
        some = slice(first, first + 4001)
        places, along = turned(points, way * a[some])
        found.append(nearest(places - (y[some] + 1j * x[some]), along >= z[some]) if len(x[some]) > 1 else found[-1])
    return np.min(found, axis=0)
