"""How sharply a working surface bends, and where it undercuts."""

import math
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from camcore.arrays import cross, runs_where
from camcore.geometry.contour import Contour
from camcore.geometry.polylines import crosses_itself
from camcore.peaks import Peak
from camkit.cams.replacement import Phase
from camkit.cams.run import Run

_ALIKE = 1e-6  # mm, between the radii of arcs that count as equal


class Radii(NamedTuple):
    """The least radii of curvature of a run's walls."""

    convex: Peak  # zero at a corner, and negative where the wall would loop
    concave: float | None


class Cut(Enum):
    TOO_SHARP = auto()  # the pitch curve bends more sharply than the follower allows
    VELOCITY_STEP = auto()  # the pitch curve has a corner, which only a knife can turn
    NARROW_LOBE = auto()  # two stretches far apart cross, though neither bends too sharply


class Undercut(NamedTuple):
    cause: Cut
    ranges: Sequence[tuple[float, float]] = ()  # of cam angles


def least_radii(run: Run) -> Radii:
    """Of the smooth stretches. Of several equal arcs, the place is the start of the first."""
    motion, surveyed, (inner, outer) = run.motion, run.follower.sharpness(run.surveyed), run.sharpest
    sharpest, hollow = inner, outer
    if run.in_groove:  # a hollow in one wall faces a nose on the other
        sharpest = hollow = max(inner, outer)
    radius = float(run.follower.wall_radius(sharpest.value, run.half_width))
    convex = Peak(radius, sharpest.angle, sharpest.piece)

    radii = run.follower.wall_radius(np.maximum(*surveyed) if run.in_groove else surveyed[0], run.half_width)
    arcs = np.flatnonzero(radii.max(axis=1) < radius + _ALIKE)
    if len(arcs):
        convex = Peak(radius, float(motion.breaks[arcs[0]]), int(arcs[0]))
    return Radii(convex, 1 / hollow.value + run.half_width if hollow.value > 1e-9 else None)


def least_radii_of_arcs(phases: Sequence[Phase]) -> Radii:
    """The same, exactly and with no search, for a pitch curve of arcs."""
    run = phases[0].run
    noses = [phase for phase in phases if run.in_groove or phase.arc.sweep > 0]
    hollows = [phase.arc.radius for phase in phases if run.in_groove or phase.arc.sweep < 0]
    least = min(phase.arc.radius for phase in noses)
    first = next(phase for phase in noses if phase.arc.radius < least + _ALIKE)
    convex = Peak(least - run.half_width, first.span[0], first.piece)
    return Radii(convex, min(hollows) + run.half_width if hollows else None)


def knife_corner(run: Run) -> Peak | None:
    """The first convex corner of the pitch curve. A follower passes one in no time, and its velocity drops there."""
    for jump in run.motion.jumps(1):
        if jump.after < jump.before:
            return Peak(0.0, jump.angle, jump.piece)
    return None


def undercuts_of_law(run: Run, radii: Radii) -> list[Undercut]:
    """Where no wall can give the law that the run follows."""
    found = []
    if run.follower.is_face or run.follower.radius:
        for jump in run.motion.jumps(1):
            if jump.after < jump.before or run.in_groove:
                found.append(Undercut(Cut.VELOCITY_STEP, [(jump.angle, jump.angle)]))
    if radii.convex.value < 1e-9:
        found.append(Undercut(Cut.TOO_SHARP, _looping(run) or [(radii.convex.angle, radii.convex.angle)]))
    return found


def _looping(run: Run) -> list[tuple[float, float]]:
    angles = np.linspace(0, math.tau, 7201)
    inner, outer = run.sharpness(*run.motion.locate(angles))
    loops = run.follower.wall_radius(np.maximum(inner, outer) if run.in_groove else inner, run.half_width) < 0
    edges = runs_where(loops)
    return [(float(angles[first]), float(angles[last - 1])) for first, last in edges]


def never_turns_back(run: Run) -> bool:
    """Whether a roller's walls plainly go one way round the axis, and so have no narrow lobe, if they do not undercut.

    They do while each tangent of the pitch curve passes the axis by more than the half width. The normal leans from
    the radius by no more than the pressure angle and the guide's own skew together.
    """
    guide = run.follower.guide
    if run.pitch_radii:
        travels, pressure = guide.travel(guide.on_circle(np.linspace(*run.pitch_radii, 65))), run.pressure
    elif run.steps or run.follower.is_face or run.motion.jumps(1):
        return False
    else:
        peaks = run.motion.extremes
        travels, pressure = np.linspace(peaks.lowest.value, peaks.highest.value, 65), peaks.pressure
    centres, tangents = guide.place(travels)
    lean = min(np.abs(np.angle(centres / tangents)).max() + pressure.value, math.pi)
    is_plain = bool(np.abs(centres).min() * math.cos(lean) > 1.1 * run.half_width)
    return is_plain and (run.mate is None or never_turns_back(run.mate))


def has_narrow_lobe(wall: Contour) -> bool:
    ring = wall.points(0.002)
    turns_back = bool((cross(ring, np.roll(ring, -1)) < 0).any())  # seen from the axis; else it cannot cross itself
    return turns_back and crosses_itself(ring)
