"""An imported cam without jumps: as the design that it is recognised to be, or else as a plate cam of splines."""

import math
from importlib import import_module
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from camcore.errors import DesignError
from camkit.design.kinds import KINDS
from camkit.imported.design import ImportedDesign
from camkit.imported.offering import as_design, body_keys, in_file_units
from camkit.imported.study import ImportedStudy

_SPACING = 12.0  # degrees between the points of a spline
_STEPS = 720
_SHORTEST_DWELL = 10  # of those steps


def changes(design: ImportedDesign, law: str | None, min_radius: float | None) -> dict[str, Any]:
    study = ImportedStudy(design)
    dropped = {"limits.deviation": None} if design.limits.deviation else {}
    if study.offer:
        _, known = as_design(study.offer, design._title)
        own = import_module(f"{KINDS[known.kind][0]}.smoothing").changes(known._metric(), law, min_radius)
        return {**study.offer, **dropped, **own}
    run, *others = study.runs
    if others or design.follower.type in ("yoke", "fork"):
        raise DesignError(
            "is neither a three-center cam nor a carrier of arcs, so it can only become a plate cam. "
            "That takes one profile or groove (cam.layer), and a roller, flat or knife follower."
        )
    angles = np.arange(_STEPS) * math.tau / _STEPS
    start = int(run.motion.at(angles).s.round(5).argmin())
    s, v = run.motion.at(angles + angles[start])[:2]
    resting = np.abs(v) < max(2e-3 * np.abs(v).max(), 4 * study.source.noise)
    resting[0] = True
    runs = [list(rows) for rests, rows in groupby(range(_STEPS), key=lambda row: resting[row]) if rests]
    dwells = [(rows[0], rows[-1] + (rows[-1] == _STEPS - 1)) for rows in runs if len(rows) > _SHORTEST_DWELL]
    ends = sorted({0, _STEPS, *(row for dwell in dwells for row in dwell)})
    lifts, segments, level = np.maximum(np.append(s - s[0], 0), 0), [], 0.0
    for first, last in pairwise(ends):
        angle = (last - first) * 360 / _STEPS
        if (first, last) in dwells:
            segments.append({"law": "dwell", "angle": angle})
            continue
        level = 0.0 if last == _STEPS or (last, _STEPS) in dwells else float(lifts[last])
        rows = np.linspace(first, last, max(2, round(angle / _SPACING)) + 1).round().astype(int)[1:-1].tolist()
        points = [[(row - first) * 360 / _STEPS, in_file_units(float(lifts[row]), design, 5)] for row in rows]
        segments.append({"law": "spline", "angle": angle, "to": in_file_units(level, design, 5), "points": points})
    cam = {"base_radius": study.report.parameters["base_radius_mm"] + run.clearance / 2}
    cam |= (
        {"form": "groove", "clearance": run.clearance if run.clearance > 0.001 else 0.0, "depth": design.cam.depth}
        if run.in_groove
        else {}
    )
    body = body_keys(study.blank, -run.sense * angles[start])
    tables = in_file_units({"cam": cam, "body": body}, design, 5)
    return {"kind": "plate", **tables, "motion": segments, **dropped}
