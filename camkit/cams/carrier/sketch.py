"""A roller's run on a track, worked out for all its steps at once and with no contour.

Sizing tries a thousand radii, and cutting a track of 1,500 steps at each would take over a minute. The tests hold
this against the track that is cut.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from camcore.arrays import Floats, Indices, successors
from camcore.motion import SAME_ANGLE, Motion, State
from camcore.peaks import Peak
from camkit.cams.carrier import arc_moves
from camkit.cams.carrier.deciding import Moves, travels
from camkit.cams.carrier.flanks import unit_rise
from camkit.cams.carrier.program import Program
from camkit.cams.curvature import least_radii
from camkit.cams.followers.roller import Roller
from camkit.cams.followers.tip import Osculating
from camkit.cams.run import Run

_NEARLY_JAMMED = math.radians(89)


@dataclass(frozen=True, eq=False, kw_only=True)
class SketchedRun(Run):
    """Its steepest place is known without a search of its whole motion."""

    steepest: Callable[[], Peak]

    @cached_property
    def pressure(self) -> Peak:
        return self.steepest()


def sketch(program: Program, roller: Roller, radii: Floats, lasting: Floats, sense: int, speed: float) -> Run | None:
    """For moves that last so long, and fit their steps. None where only the cut track can tell."""
    steps, r, guide = program.moving, program.arc_radius, roller.guide
    if not len(steps):
        return None
    if program.law:
        return _of_a_law(program, Moves.of(program, program.law, roller, radii, sense), radii, lasting.max(), speed)
    start, end, begins = radii[steps], successors(radii)[steps], program.starts(steps)
    up = np.sign(end - start)
    # The directions from the axis, on the cam, of each move's two ends, and so of its arcs' centres.
    first = np.sign(guide.on_circle(start)) * np.exp(-1j * sense * begins)
    last = first * np.exp(-1j * sense * arc_moves.move_angle(start, end, r))
    first_centre, second_centre = (start + up * r) * first, (end - up * r) * last
    inflection, normal = (first_centre + second_centre) / 2, up * (first_centre - second_centre) / (2 * r)

    # Where the roller is in the machine at the start and in the middle of each move, and which way it is guided.
    centres = guide.on_circle(np.array([start, np.abs(inflection)]))
    skews = np.angle(centres / guide.place(guide.travel(centres))[1])
    pressures = np.abs(skews + np.array([np.zeros(len(steps)), np.angle(normal / inflection)]))
    # A mm along an arc turns its normal by 1/r, and the guide's way by no more than `turning`. While the arc turns
    # well the faster, the pressure angle changes one way along it, and so peaks at one of its ends.
    turning = (1 / radii.min() + abs(guide.curvature)) / np.cos(skews).min()
    if not (0 < turning < 0.8 / r and pressures.max() < _NEARLY_JAMMED):
        return None

    halfway = begins + sense * np.angle(centres[1] / inflection * np.exp(-1j * sense * begins))
    starts = np.column_stack([begins, halfway, begins + lasting[steps]]).ravel()
    kept = np.flatnonzero(np.diff(starts, append=begins[0] + math.tau) > SAME_ANGLE)
    normals = np.column_stack([first, last, last]).ravel()[kept]
    points = np.column_stack([start, end, end]).ravel()[kept] * normals
    bends = np.column_stack([-up * r, up * r, end]).ravel()[kept]

    def evaluate(pieces: Indices, angles: Floats) -> State:
        return roller.motion_on(Osculating(points[pieces], normals[pieces], bends[pieces], 0.0), sense, angles)

    motion = Motion(np.append(starts[kept], begins[0] + math.tau), evaluate)
    place = int(pressures.argmax())
    angle = float(np.concatenate([begins, halfway])[place])
    steepest = Peak(float(pressures.max()), angle, int(motion.locate(np.array(angle))[0]))
    run = program.run(roller, radii, motion, (steps[kept // 3] + 1).tolist(), sense, speed)
    return SketchedRun(**vars(run), steepest=lambda: steepest)


def _of_a_law(program: Program, moves: Moves, radii: Floats, window: float, speed: float) -> Run:
    roller, sense, steps, unit = moves.roller, moves.sense, program.moving, unit_rise(moves.law)
    levels = travels(roller, radii)
    # A row for each move: its pieces, and then its dwell. The turn may start with a dwell of its own.
    starts = np.append(program.phase, program.starts(steps[:, None]) + window * unit.breaks)
    is_dwell = np.arange(len(starts)) % len(unit.breaks) == 0
    kept = np.flatnonzero(~is_dwell | (np.diff(starts, append=program.phase + math.tau) > SAME_ANGLE))
    row, column = np.divmod(kept - 1, len(unit.breaks))
    starts, step, moving = starts[kept], steps[row], ~is_dwell[kept]
    before, after = levels[step], successors(levels)[step]
    bases, rises, own = np.where(moving, before, after), (after - before) * moving, column * moving

    def evaluate(pieces: Indices, angles: Floats) -> State:
        of_unit = unit.at(own[pieces], (angles - starts[pieces]) / window * moving[pieces])
        s, v, a, j = (rises[pieces] / window**order * values for order, values in enumerate(of_unit))
        s = s + bases[pieces]
        return State(s, v, a, j, roller.pressure(sense, s, v))

    motion = Motion(np.append(starts, program.phase + math.tau), evaluate)
    run = program.run(roller, radii, motion, np.where(row < 0, 1, step + 1).tolist(), sense, speed)

    def steepest() -> Peak:
        deciding = moves.steps[moves.deciding(moves.pressure, window)[0]]
        return _peak_in(run, np.flatnonzero(moving & np.isin(step, deciding)), lambda few: few.pressure)

    return SketchedRun(**vars(run), steepest=steepest)


def sharpest(run: Run, moves: Moves, window: float) -> Peak:
    """The least convex radius of a law's walls."""
    deciding = moves.steps[moves.deciding(moves.curvature, window)[0]]
    pieces = np.flatnonzero(np.isin(run.step_of, deciding + 1))
    return _peak_in(run, pieces, lambda few: least_radii(few).convex)


def _peak_in(run: Run, pieces: Indices, find: Callable[[Run], Peak]) -> Peak:
    """What is found in a run of only those pieces, one after another; and where that is in the whole run."""
    whole = run.motion
    breaks = np.append(0.0, np.cumsum(np.diff(whole.breaks)[pieces]))
    shifts = whole.breaks[pieces] - breaks[:-1]
    few = Motion(breaks, lambda own, angles: whole.evaluate(pieces[own], angles + shifts[own]))
    value, angle, piece = find(Run(run.name, run.follower, few, run.sense, run.speed, run.in_groove, run.clearance))
    return Peak(value, angle + float(shifts[piece]), int(pieces[piece]))
