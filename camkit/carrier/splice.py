"""A centre line of dwell circles joined by pairs of equal arcs."""

import cmath
from importlib import import_module
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.geometry.segments import Arc
from camkit.cams.followers import Roller
from camkit.carrier.program import Program


def move_angle(start: Any, end: Any, arc_radius: float) -> Floats:
    """The angle at the axis between the two ends of a move; infinite if the arcs cannot make it."""
    rise = np.abs(end - start)
    spokes = (np.minimum(start, end) + arc_radius) * (np.maximum(start, end) - arc_radius)
    with np.errstate(invalid="ignore", divide="ignore"):
        angle = 2 * np.arcsin(np.sqrt(rise * (4 * arc_radius - rise) / (4 * spokes)))
    return np.where(np.isnan(angle), np.inf, angle)


def durations(program: Program, roller: Roller, radii: Floats, sense: int) -> Floats:
    """The cam's turn during each step's move, for the real follower, which leaves the Y axis as it goes.

    With a law it is the least that does not undercut.
    """
    ends = np.roll(radii, -1)
    if program.law:
        smooth = import_module("camkit.carrier.smooth")
        return np.where(ends == radii, 0.0, smooth.chosen_window(smooth.least_window(program, roller, radii, sense)))
    drift = np.angle(roller.guide.on_circle(ends) / roller.guide.on_circle(radii))
    return np.where(ends == radii, 0.0, move_angle(radii, ends, program.arc_radius) + sense * drift)


def windows(program: Program, roller: Roller, radii: Floats, sense: int) -> Floats:
    """How long each step's move does last: as the design says, or else as it must."""
    if program.table.move_angle:
        return np.where(np.roll(radii, -1) == radii, 0.0, np.radians(program.table.move_angle))
    return durations(program, roller, radii, sense)


def refuse_large_moves(program: Program, radii: Floats) -> None:
    rises = np.abs(np.roll(radii, -1) - radii)
    step, units = int(rises.argmax()), program.units
    if not program.law and rises[step] >= 2 * program.arc_radius - 1e-6:
        raise DesignError(
            f"track {program.name}, step {step + 1}: a move of {units.text(rises[step])} is too large for arcs of "
            f"radius {units.text(program.arc_radius)}, because the wall would stand square to the roller's way. "
            f"Move less than {units.text(2 * program.arc_radius)}, or raise arc_radius above "
            f"{units.at_least(rises[step] / 2)}; "
            f"{units.at_least(rises[step] * 1.71)} keeps the pressure angle near 45°."
        )


def splice(program: Program, roller: Roller, radii: Floats, sense: int) -> list[tuple[Arc, int, str]]:
    """The centre line in the order that the roller meets it: each arc with its step, from 1, and its name."""
    r, pitch, moving = program.arc_radius, program.pitch, program.moving.tolist()
    if not moving:
        return [(Arc(0j, float(radii[0]), np.pi / 2 - sense * n * np.pi, -sense * np.pi), 1, "dwell") for n in (0, 1)]
    ends = np.roll(radii, -1)
    # Each move starts where the roller really is when its step starts.
    bearings = (np.angle(roller.guide.on_circle(radii)) - sense * pitch * np.arange(len(radii))).tolist()
    angles, lasting = move_angle(radii, ends, r).tolist(), durations(program, roller, radii, sense).tolist()
    arcs = []
    for step, following in zip(moving, [*moving[1:], moving[0] + len(radii)], strict=True):
        start, end, first = float(radii[step]), float(ends[step]), bearings[step]
        up, last = (1 if end > start else -1), first - sense * angles[step]
        entry, leaving = cmath.rect(start + up * r, first), cmath.rect(end - up * r, last)
        middle = (entry + leaving) / 2
        names = ("concave", "convex")[::up]
        arcs.append((Arc.through(entry, cmath.rect(start, first), middle, sense * up), step + 1, names[0]))
        arcs.append((Arc.through(leaving, middle, cmath.rect(end, last), -sense * up), step + 1, names[1]))
        rest = (following - step) * pitch - lasting[step]
        if rest * end > 1e-9:
            arcs.append((Arc(0j, end, last, -sense * rest), step + 1, "dwell"))
    return arcs
