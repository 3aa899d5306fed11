"""A linkage's objectives as requirements, and with `propose` as a brief. The tables are in mm."""

import math

import numpy as np

from camkit.schema.design import sense_of
from camkit.schema.linkage import LinkageDesign
from camkit.schema.optimize import Objective
from camkit.studies.cam import STEEP_LINK
from linkages.synthesis.brief import Brief
from linkages.synthesis.requirements import Function, Guidance, Stroke


def guidance_of(table: Objective) -> Guidance:
    rows = np.array(table.poses or table.points)
    directions = np.radians(rows[:, 2]) if table.poses else None
    angles = None if table.angles is None else np.radians(table.angles)
    return Guidance(rows[:, 0] + 1j * rows[:, 1], directions, angles, table.ordered is not False, table.arm)


def stroke_of(table: Objective) -> Stroke:
    slow = {None: 0, "rising": 1, "falling": -1}[table.slow]
    return Stroke(table.length or math.radians(table.angle or 0), table.time_ratio, slow)


def function_of(table: Objective) -> Function:
    values = np.array(table.travels) if table.swings is None else np.radians(table.swings)
    return Function(np.radians(table.angles or ()), values, table.swings is not None)


def brief_of(design: LinkageDesign) -> Brief:
    assert design.optimize and design.optimize.propose
    table, by_type = design.optimize.propose, {own.type: own for own in design.optimize.objective}
    tasks = by_type.get("points") or by_type.get("poses"), by_type.get("swing") or by_type.get("stroke")
    guidance, stroke = guidance_of(tasks[0]) if tasks[0] else None, stroke_of(tasks[1]) if tasks[1] else None
    function = function_of(by_type["function"]) if "function" in by_type else None
    weights = [own.weight if own else 0.0 for own in (*tasks, by_type.get("function"))]

    slides, shaft = table.type == "slider-crank", complex(*table.shaft) if table.shaft else None
    corners = np.array(table.pivots or [table.shaft])
    region = complex(*corners.min(axis=0)), complex(*corners.max(axis=0))
    places = np.array([*region, *([] if shaft is None else [shaft]), *(guidance.points if guidance else ())])
    travel = max((own.size for own in (stroke, function) if own and slides), default=0.0)
    longest = max(1.5 * math.hypot(np.ptp(places.real), np.ptp(places.imag)), 4 * travel, 4 * (table.rocker or 0))
    longest = max(longest, 2 * guidance.size) if guidance else longest
    smallest = min(travel or math.inf, guidance.size if guidance else math.inf)
    return Brief(
        slides,
        sense_of(design),
        region,
        shaft,
        table.lengths or (min(longest / 15, smallest / 8), longest),
        table.rocker,
        None if table.guide_angle is None else math.radians(table.guide_angle),
        math.radians(design.limits.pressure_angle or STEEP_LINK),
        guidance,
        stroke,
        function,
        (weights[0], weights[1], weights[2]),
    )
