"""What a cam gains and loses against another, such as its replacement without jumps."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.documents.table import Table
from camcore.units import SHORTEST, figures
from camkit.cams.run import Run
from camkit.cams.vibration import moves, residual
from camkit.documents.section import MotionReport
from camkit.studies.cam import AnyCam
from camkit.studies.clearance import clearance_of, impacts_of, own_duty
from camkit.studies.study import counterparts

_PERIODS = np.linspace(5, 6, 21)  # of the follower's own, in the longest move, if the design gives no stiffness


class _Figure(NamedTuple):
    value: float
    more_is_better: bool = False


def comparison(old: AnyCam, was: Sequence[MotionReport], new: AnyCam, now: Sequence[MotionReport]) -> list[Table]:
    """A table for each motion of the old cam that has a counterpart: one of its name, or else of its place."""
    names, tables = [run.name for run in new.runs], []
    pairs = dict(counterparts((run.name for run in old.runs), names))
    for place, run in enumerate(old.runs):
        if run.name not in pairs:
            continue
        other = names.index(pairs[run.name])
        frequencies, label = _natural_frequencies(old, place)
        before = _figures(run, was[place], frequencies, label)
        after = _figures(new.runs[other], now[other], frequencies, label)
        if clearance := clearance_of(old, run):
            label = f"impact across {figures(clearance.usual, 3)} mm of play, m/s"
            for found, study, own in ((before, old, run), (after, new, new.runs[other])):
                if not own.is_open and (
                    impacts := impacts_of(own_duty(study, own), clearance._replace(greatest=clearance.usual))
                ):
                    found[label] = _Figure(impacts.speed)
        rows = [(name, *_cells(before[name], after[name])) for name in before if name in after]
        # Travel counts from there, so no other figure shows that the whole stroke lies elsewhere.
        if abs((radii := (run.band[0], new.runs[other].band[0]))[0] - radii[1]) > SHORTEST:
            rows.append(("surface's least distance from the axis, mm", *(figures(own, 5) for own in radii), "MOVED"))
        tables.append(Table(f"Motion {run.name}", ("", "before", "after", ""), rows, 1))
    tools = {own.name: own for own in now[len(new.runs) :]}
    return tables + [motion_comparison(own, tools[own.name]) for own in was[len(old.runs) :] if own.name in tools]


def motion_comparison(was: MotionReport, now: MotionReport) -> Table:
    """Of what any motion has, be it a tool's or a linkage's."""
    before, after = _of_motion(was), _of_motion(now)
    rows = [(name, *_cells(before[name], after[name])) for name in before if name in after]
    return Table(f"Motion {was.name}", ("", "before", "after", ""), rows, 1)


def _natural_frequencies(study: AnyCam, place: int) -> tuple[Floats, str]:
    """Of a follower in rad/s, and the label of the vibration at them."""
    run, label = study.runs[place], "residual vibration, mm"
    if study.loads and (elastic := study.loads[place].elastic):
        return np.array([elastic.train.frequency * run.speed]), label
    widths = np.diff(run.motion.breaks)
    longest = max((widths[pieces].sum() for pieces in moves(run.motion)), default=math.tau)
    return math.tau * _PERIODS * run.speed / longest, f"{label} (5 to 6 natural periods a move)"


def _of_motion(report: MotionReport) -> dict[str, _Figure]:
    keys, velocity, acceleration = report.details, report.peak_velocity_m_s, report.peak_acceleration_m_s2
    impacts = len(keys["velocity_jumps"])
    found = {
        "velocity jumps": _Figure(impacts),
        "acceleration jumps": _Figure(len(report.jumps)),
        "largest jump, m/s²": _Figure(
            math.inf if impacts else max((abs(jump.size_m_s2) for jump in report.jumps), default=0)
        ),
        "peak velocity, m/s": _Figure(math.inf if velocity is None else velocity),
        "peak acceleration, m/s²": _Figure(math.inf if impacts or acceleration is None else acceleration),
    }
    if "peak_jerk_m_s3" in keys:
        found["peak jerk, m/s³"] = _Figure(math.inf if impacts or report.jumps else keys["peak_jerk_m_s3"])
    return found | {"pressure angle, °": _Figure(report.peak_pressure_angle_deg)}


def _figures(run: Run, report: MotionReport, frequencies: Floats, vibration: str) -> dict[str, _Figure]:
    impacts, keys = run.motion.jumps(1), report.details
    found = _of_motion(report) | {
        "least radius, mm": _Figure(0.0 if impacts else round(keys["least_radius_mm"], 6), more_is_better=True),
        vibration: _Figure(float(residual(run.motion, frequencies / run.speed).max())),
    }
    for key, label in (("move_angle_deg", "longest move, °"), ("creep_mm", "creep, mm")):
        if key in keys:
            found[label] = _Figure(keys[key])
    return found


def _cells(before: _Figure, after: _Figure) -> list[str]:
    old, new = before.value, after.value
    if old == new or abs(new - old) <= 1e-3 * min(abs(old), abs(new)) + 1e-9:
        change = "same"
    elif (new > old) == before.more_is_better:
        change = "better"
    else:
        change = "WORSE"
    return [*("unbounded" if math.isinf(value) else figures(value) for value in (old, new)), change]
