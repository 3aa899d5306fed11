"""A pitch curve of dwell circles joined by pairs of equal arcs."""

import cmath
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, successors
from camcore.geometry.segments import Arc
from camkit.cams.carrier.program import Program
from camkit.cams.followers.roller import Roller


class StepArc(NamedTuple):
    arc: Arc
    step: int  # from 1
    name: str


def move_angle(start: Any, end: Any, arc_radius: float) -> Floats:
    """The angle φ at the axis between the two ends of a move; infinite if the arcs cannot make it.

    Arcs of radius r have their centres at R₁ = low + r and R₂ = high − r from the axis, and 2·r from each other.
    With the rise h = high − low, the law of cosines gives  sin²(φ/2) = h·(4·r − h) / (4·R₁·R₂).
    """
    rise = np.abs(end - start)
    centres = (np.minimum(start, end) + arc_radius) * (np.maximum(start, end) - arc_radius)
    with np.errstate(invalid="ignore", divide="ignore"):
        angle = 2 * np.arcsin(np.sqrt(rise * (4 * arc_radius - rise) / (4 * centres)))
    return np.where(np.isnan(angle), np.inf, angle)


def durations(program: Program, roller: Roller, radii: Floats, sense: int) -> Floats:
    """The cam's turn during each step's move, for the real follower, which leaves the Y axis as it goes."""
    ends, centres = successors(radii), roller.guide.on_circle(radii)
    drift = np.angle(successors(centres) / centres)
    return np.where(ends == radii, 0.0, move_angle(radii, ends, program.arc_radius) + sense * drift)


def splice(
    program: Program, roller: Roller, radii: Floats, sense: int, only: Sequence[int] | None = None
) -> list[StepArc]:
    """The pitch curve, in the order that the roller meets it; or `only` some moves, from 0, each with its dwell."""
    r, pitch, moving = program.arc_radius, program.pitch, program.moving.tolist()
    if not moving:
        starts = np.pi / 2, np.pi / 2 - sense * np.pi
        return [StepArc(Arc(0j, float(radii[0]), start, -sense * np.pi), 1, "dwell") for start in starts]
    ends = successors(radii)
    # Each move starts where the roller really is when its step starts.
    bearings = (np.angle(roller.guide.on_circle(radii)) - sense * program.starts(np.arange(len(radii)))).tolist()
    angles, lasting = move_angle(radii, ends, r).tolist(), durations(program, roller, radii, sense).tolist()
    arcs, nexts = [], [*moving[1:], moving[0] + len(radii)]
    for move in range(len(moving)) if only is None else only:
        step, following = moving[move], nexts[move]
        start, end, first = float(radii[step]), float(ends[step]), bearings[step]
        up, last = (1 if end > start else -1), first - sense * angles[step]
        first_centre, second_centre = cmath.rect(start + up * r, first), cmath.rect(end - up * r, last)
        inflection = (first_centre + second_centre) / 2
        leaving = Arc.through(first_centre, cmath.rect(start, first), inflection, sense * up)
        arriving = Arc.through(second_centre, inflection, cmath.rect(end, last), -sense * up)
        names = ("concave", "convex") if up > 0 else ("convex", "concave")
        arcs += [StepArc(leaving, step + 1, names[0]), StepArc(arriving, step + 1, names[1])]
        rest = (following - step) * pitch - lasting[step]
        if rest * end > 1e-9:
            arcs.append(StepArc(Arc(0j, end, last, -sense * rest), step + 1, "dwell"))
    return arcs


def counter_clockwise(program: Program, roller: Roller, radii: Floats, sense: int) -> list[StepArc]:
    """The pitch curve as a contour runs. If the cam turns ccw, the roller meets the arcs the other way round."""
    arcs = splice(program, roller, radii, sense)
    return [StepArc(arc.reversed(), step, name) for arc, step, name in arcs[::-1]] if sense > 0 else arcs
