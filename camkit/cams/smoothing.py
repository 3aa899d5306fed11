"""`camkit smooth`: the jump-free replacement of a cam, and what it gains and loses."""

import math
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np

from camcore.documents.table import Table
from camcore.errors import DesignError, choices
from camcore.units import LONGEST, figures
from camkit.cams.laws import JUMP_FREE
from camkit.cams.run import CamStudy, Run
from camkit.cams.surfaces import least_radii
from camkit.cams.tables import CamDesign
from camkit.cams.vibration import moves, residual
from camkit.design.base import Design
from camkit.design.kinds import KINDS
from camkit.design.rewriting import Rewrite
from camkit.report import MotionReport, Report

_PERIODS = np.linspace(5, 6, 21)  # of the follower's own, in the longest move, if the design gives no stiffness


class Smoothed(NamedTuple):
    design: Design
    report: Report
    tables: list[Table]
    written: list[Path]  # none if the new cam fails its check


def smooth(design: Design, target: Path, law: str | None, min_radius: float | None) -> Smoothed:
    """`min_radius` is in the design's unit."""
    if law is not None and (law := law.strip().lower()) not in JUMP_FREE:
        raise DesignError(f'--law "{law}" is not a law without jumps. {choices(law, JUMP_FREE)}')
    if min_radius is not None and not 0 <= min_radius <= LONGEST:
        raise DesignError(f"--min-radius {min_radius:g} is out of range. Use 0 to {LONGEST:,.0f}.")
    with design._explaining():
        if not isinstance(design, CamDesign):
            raise DesignError(f"is a {design.kind}. Only a cam can be smoothed: name its own design file.")
        rewrite, before = Rewrite(design, target), cast(CamStudy, design._study())
        if not before.runs:
            raise DesignError("gives no motion to smooth. `camkit check` says why.")
        radius = None if min_radius is None else min_radius * design._units.mm
        changes = import_module(f"{KINDS[design.kind][0]}.smoothing").changes(design._metric(), law, radius)
    new = rewrite.change(changes)
    with new._explaining():
        after = cast(CamStudy, new._study())
    runs = {run.name: (run, motion) for run, motion in zip(after.runs, after.report.motions, strict=True)}
    tables = [
        _comparison(design, run, motion, *runs.get(run.name, next(iter(runs.values()))))
        for run, motion in zip(before.runs, before.report.motions, strict=True)
        if run.name in runs or len(before.runs) == len(runs)
    ]
    return Smoothed(new, after.report, tables, rewrite.save() if after.report.ok else [])


def _comparison(design: CamDesign, old: Run, was: MotionReport, new: Run, now: MotionReport) -> Table:
    load = design.load
    if load and load.stiffness:
        frequencies, assumed = np.array([load._natural / old.speed]), ""
    else:
        widths = np.diff(old.motion.breaks)
        longest = max((widths[run].sum() for run in moves(old.motion)), default=math.tau)
        frequencies, assumed = math.tau * _PERIODS / longest, " (5 to 6 natural periods a move)"
    rows = []
    for (label, before, more_is_better), (_, after, _) in zip(
        _figures(old, was, frequencies, assumed), _figures(new, now, frequencies, assumed), strict=False
    ):
        same = before == after or abs(after - before) <= 1e-3 * min(abs(before), abs(after)) + 1e-9
        verdict = "same" if same else "better" if (after > before) == more_is_better else "WORSE"
        rows.append(
            (label, *("unbounded" if math.isinf(value) else figures(value) for value in (before, after)), verdict)
        )
    return Table(f"Motion {old.name}", ("", "before", "after", ""), rows, 1)


def _figures(run: Run, report: MotionReport, frequencies: Any, assumed: str) -> Iterator[tuple[str, float, bool]]:
    impacts = len(run.motion.jumps(1))
    yield "velocity jumps", impacts, False
    yield "acceleration jumps", len(report.jumps), False
    yield "largest jump, m/s²", max((abs(jump.size_m_s2) for jump in report.jumps), default=0), False
    yield "peak velocity, m/s", report.peak_velocity_m_s, False
    yield "peak acceleration, m/s²", math.inf if impacts else report.peak_acceleration_m_s2, False
    yield "peak jerk, m/s³", math.inf if impacts or report.jumps else report.details["peak_jerk_m_s3"], False
    yield "least radius, mm", 0.0 if impacts else max(round(least_radii(run).convex.value, 6), 0.0), True
    yield "pressure angle, °", report.peak_pressure_angle_deg, False
    yield f"residual vibration, mm{assumed}", float(residual(run.motion, frequencies).max()), False
    for name, label in (("move_angle_deg", "longest move, °"), ("creep_mm", "creep, mm")):
        if name in report.details:
            yield label, report.details[name], False
