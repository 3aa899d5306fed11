"""The kinematic scheme of a linkage."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.sheet import Plan, Scheme, Stroke, Tag
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.geometry.segments import Arc, Line
from camcore.part import Assembly
from camcore.units import number
from camkit.documents.drum import drum_actors
from camkit.documents.sheets.sizes import toleranced_table
from camkit.schema.design import sense_of, title_of, units_of
from camkit.studies.linkage import LinkageStudy
from linkages.kinematics.groups import CamFollower, Crank
from linkages.kinematics.links import GROUND
from linkages.kinematics.scheme import Symbols
from linkages.kinematics.shaft import Shaft
from linkages.sewing.feed import ToothPaths


def symbols_of(study: LinkageStudy) -> Symbols:
    cams = study.builder.cams
    openings = {joint: cam.run.follower.opening or 0.0 for joint, cam in cams.items()}
    return Symbols(study.assembled, study.chain, openings)


def cam_turn(study: LinkageStudy, joint: str, angles: Floats) -> Points:
    """How the cam that drives a joint is turned from the way it is drawn."""
    group: Any = study.mechanism.makers[joint]
    return group.cam.turn(angles) * np.exp(1j * getattr(group, "tilt", 0))


def scheme_sheet(study: LinkageStudy, stamp: Stamp) -> Scheme:
    symbols, units = symbols_of(study), units_of(study.design)
    start = {name: complex(path[0]) for name, path in symbols.paths.items()}
    strokes = [*symbols.strokes(GROUND), *_surroundings(study, symbols, start)]
    for link in study.chain.links.values():
        way, origin = complex(link.way(start)), start[link.joints[0]]
        strokes += [
            Stroke([s.placed(way, origin) for s in own.segments], own.pen) for own in symbols.strokes(link.name)
        ]
    links = [
        (link.name, link.role, ", ".join(units.value(abs(start[j] - start[link.joints[0]])) for j in link.joints[1:]))
        for link in study.chain.links.values()
    ]
    fixed = [(name, units.point(at)) for name, at in start.items() if name in study.chain.fixed]
    notes = [
        f"Drawn at shaft angle {number(math.degrees(symbols.angles[0]), 2)}°. The cranks turn "
        f"{'counter-' if sense_of(study.design) > 0 else ''}clockwise unless their turns are negative.",
        f"Dashed: the path of {', '.join(study.outputs)}.",
    ]
    tables = [
        Table("Fixed joints", ("Joint", f"[x, y], {units.symbol}"), fixed, 2),
        Table("Links", ("Link", "Kind", f"From its first joint to the others, {units.symbol}"), links, 3),
    ]
    if study.toleranced:
        tables.append(toleranced_table(study.toleranced, units))
    plan = Plan(strokes, [Tag(at, name) for name, at in start.items()])
    subject = Assembly(title_of(study.design), (), units)
    return Scheme(
        subject, "Kinematic scheme", plan, None, notes=notes, tables=tables, stamp=stamp, one_page=not study.toleranced
    )


def _surroundings(study: LinkageStudy, symbols: Symbols, start: dict[str, complex]) -> Iterator[Stroke]:
    """Crank circles, cams, plates and paths."""
    for group in study.mechanism.groups:
        if isinstance(group, Crank):
            yield Stroke([Arc(start[group.center], group.length, 0, math.tau)], "center")
        elif cam := study.builder.cams.get(group.joint):
            turn, center = complex(cam_turn(study, group.joint, symbols.angles[0])), start[group.needs[0]]
            if not isinstance(group, CamFollower) or not cam.run.is_on_a_drum:
                yield Stroke([edge for wall in cam.walls for edge in wall.placed(turn, center).edges])
            elif cam.study.part:
                turns = cam.run.sense * group.cam.angle(Shaft(symbols.angles[:1]))
                for actor in (own for own in drum_actors(cam.study.part, turns, {}) if not own.is_behind):
                    lines = (line * np.exp(1j * group.tilt) + center for line in actor.lines_in(0))
                    yield Stroke(
                        [Line(a, b) for line in lines for a, b in pairwise(line.tolist()) if abs(b - a) > 1e-9]
                    )
            if isinstance(group, CamFollower) and (radius := cam.run.follower.radius):
                yield Stroke([Arc(start[group.joint], radius, 0, math.tau)])
    for joint in study.outputs:
        path = study.assembled.path(joint)[::8].tolist()
        yield Stroke([Line(a, b) for a, b in pairwise(path) if abs(b - a) > 1e-9], "hidden")
    if study.sewing:
        for paths in study.sewing.paths.values():
            teeth, plate = rack_lines(paths)
            yield Stroke([Line(a, b) for a, b in pairwise(teeth.tolist())])
            yield Stroke([Line(*plate.tolist())], "center")


def rack_lines(paths: ToothPaths) -> tuple[Points, Points]:
    """Its teeth at shaft angle 0, and its plate."""
    middle, half, steps = paths.middle[0], paths.half[0], np.arange(13)
    teeth = middle + half * (steps / 6 - 1) - paths.toward * 1j * abs(half) / 6 * (steps % 2)
    return teeth, complex(paths.middle.real.mean(), paths.plate[0]) + 1.6 * abs(half) * np.array([-1, 1])
