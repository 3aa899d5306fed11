"""An imported cam without jumps: as the design that it is recognised to be, or else as a plate cam of splines."""

import math
from itertools import groupby, pairwise
from typing import Any, cast

import numpy as np

from camcore.errors import DesignError
from camcore.motion import Motion
from camcore.units import Units, number, turn_degrees
from camkit import registry
from camkit.schema.design import sense_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.cam import AnyCam, CamStudy
from camkit.studies.imported import Imported
from camkit.studies.imported.offering import body_keys, in_units
from camkit.studies.load_tables import along_path
from camkit.studies.smoothing import REMARK

_SPACING = 12.0  # degrees between the points of a spline
_SAME_TIMING = 0.05  # degrees, by which a fit to noisy points may seem turned
_STEPS = 720
_ANGLES = np.arange(_STEPS) * math.tau / _STEPS
_SHORTEST_DWELL = 10  # of those steps
_NO_FILE = {"load.sheet": None, "load.column": None}


def changes(study: CamStudy[Imported], law: str | None, min_radius: float | None) -> dict[str, Any]:
    imported, design, units = study.family, study.family.design, study.blank.units
    dropped: dict[str, Any] = {"limits.deviation": None} if design.limits.deviation else {}
    if min_radius is not None:
        dropped["limits.min_radius"] = min_radius / units.mm
    if recognised := imported.recognised:
        known = cast(AnyCam, recognised.design.solve().study)
        retimed = _retimed(design, -sense_of(design) * recognised.turn)
        wanted = design.limits.min_radius if min_radius is None else min_radius
        smoothed = registry.KINDS[known.design.kind].subject.smoothing(known, law, wanted)
        return {**recognised.keys, **dropped, **retimed, **smoothed}
    (surface, run), *others = study.running
    if others or surface.mounting.has_jaws:
        raise DesignError(
            "is neither a three-center cam nor a carrier of arcs, so it can only become a plate cam. "
            "That takes one profile or groove (cam.layer), and a roller, flat or knife follower."
        )
    lifts = run.motion.at(_ANGLES).s
    is_low_at_zero = lifts[0] - lifts.min() < imported.source.tolerance
    start = 0.0 if is_low_at_zero else float(_ANGLES[lifts.round(5).argmin()])
    cam: dict[str, Any] = {"base_radius": run.follower.cam_radius(run.motion.extremes.lowest.value)}
    if run.in_groove:
        cam |= {"form": "groove", "clearance": run.clearance if run.clearance > 0.001 else 0.0}
        cam["depth"] = design.cam.depth
    tables = in_units({"cam": cam, "body": body_keys(study.blank, design.body, -run.sense * start)}, units, 5)
    segments = _segments(run.motion, start, imported.source.noise, units)
    retimed = _retimed(design, start)
    if law:
        retimed[REMARK] = f"{retimed.get(REMARK, '')} --law {law} has no effect: this cam becomes splines.".strip()
    return {"kind": "plate", **tables, "motion": segments, **dropped, **retimed}


def _retimed(design: ImportedDesign, start: float) -> dict[str, Any]:
    """A designed cam starts where its own kind does. `start` is that place in the angles of the imported one."""
    degrees = round(turn_degrees(start), 3) % 360
    if min(degrees, 360 - degrees) < _SAME_TIMING:
        return {}
    remark = (
        f"Angle 0 of this cam is angle {number(degrees)}° of the imported one. Its keyway and holes are turned to "
        f"match; add {number(-degrees % 360)}° to any phase that times it."
    )
    if design.load and design.load.table:
        angles, forces, _ = along_path(design, design.load)
        first = (math.degrees(angles[0]) - degrees) % 360
        rows = np.column_stack([first + np.degrees(angles - angles[0]), forces]).round(6).tolist()
        return {REMARK: f"{remark} load.table is moved likewise.", "load.table": rows, **_NO_FILE}
    if not (design.load and design.load.during):
        return {REMARK: remark}
    during = [round((angle - degrees) % 360, 6) for angle in design.load.during]
    return {REMARK: f"{remark} load.during is moved likewise.", "load.during": during}


def _segments(motion: Motion, start: float, noise: float, units: Units) -> list[dict[str, Any]]:
    """[[motion]] tables from that angle on: a dwell wherever the follower rests, and splines between them."""
    s, v = motion.at(_ANGLES + start)[:2]
    resting = np.abs(v) < max(2e-3 * np.abs(v).max(), 4 * noise)
    resting[0] = True
    runs = [list(rows) for rests, rows in groupby(range(_STEPS), key=lambda row: resting[row]) if rests]
    dwells = [(rows[0], rows[-1] + (rows[-1] == _STEPS - 1)) for rows in runs if len(rows) > _SHORTEST_DWELL]
    ends = sorted({0, _STEPS, *(row for dwell in dwells for row in dwell)})
    lifts, segments = np.maximum(np.append(s - s[0], 0), 0), []
    for first, last in pairwise(ends):
        angle = (last - first) * 360 / _STEPS
        if (first, last) in dwells:
            segments.append({"law": "dwell", "angle": angle})
            continue
        level = 0.0 if last == _STEPS or (last, _STEPS) in dwells else float(lifts[last])
        rows = np.linspace(first, last, max(2, round(angle / _SPACING)) + 1).round().astype(int)[1:-1].tolist()
        points = [[(row - first) * 360 / _STEPS, in_units(float(lifts[row]), units, 5)] for row in rows]
        segments.append({"law": "spline", "angle": angle, "to": in_units(level, units, 5), "points": points})
    return segments
