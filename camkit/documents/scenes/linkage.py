"""A linkage going through its cycle."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.page import Actor, Followed, Scene, around
from camkit.cams.followers.symbols import ring
from camkit.documents.drum import drum_actors
from camkit.documents.scenes.cam import link_actors, link_names, rings
from camkit.documents.sheets.scheme import cam_turn, rack_lines, symbols_of
from camkit.studies.linkage import LinkageStudy
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.shaft import Shaft


def _frames(study: LinkageStudy) -> Floats:
    """Even steps and the cams' jumps, wherever the linkage closes."""
    even = np.linspace(*study.mechanism.span, 361)
    angles = np.unique(np.round([*even, *study.cam_breaks[:500]], 9))
    return angles[np.isfinite([jet.p for jet in study.mechanism.jets(angles).values()]).all(axis=0)]


def _gaps(study: LinkageStudy, angles: Floats) -> list[tuple[float, float]]:
    """From the last frame before each to the first after it."""
    start, end = study.mechanism.span
    step = (end - start) / 360
    edges = np.degrees([start - step, *angles, end + step]).tolist()
    return [(first, last) for first, last in pairwise(edges) if last - first > 1.5 * math.degrees(step)]


def _close_up(path: Points, unit: float) -> Followed:
    return Followed(around(path, 12 * unit))


def linkage_scenes(study: LinkageStudy) -> Iterator[Scene]:
    angles = _frames(study)
    if not len(angles):
        return
    at, symbols = {name: jet.p for name, jet in study.mechanism.jets(angles).items()}, symbols_of(study)
    actors = [Actor([study.assembled.path(joint)[::4] for joint in study.outputs], "trace")] if study.moves else []
    for joint, cam in study.builder.cams.items():
        group = study.mechanism.makers[joint]
        if not isinstance(group, CamFollower) or not cam.run.is_on_a_drum:
            actors.append(Actor(rings(cam.walls), "cam", cam_turn(study, joint, angles), at[group.needs[0]]))
        elif cam.study.part:  # which lies under the rollers of all its tracks
            drum = drum_actors(cam.study.part, cam.run.sense * group.cam.angle(Shaft(angles)), {})
            actors[:0] = [replace(own, factors=np.exp(1j * group.tilt), shifts=at[group.needs[0]]) for own in drum]
        if group.type == "cam" and (radius := cam.run.follower.radius):
            actors.append(Actor([ring(0j, radius)], "body", 1, at[joint]))
    actors += link_actors(symbols, at)
    if study.sewing:
        for rack in study.builder.racks:
            paths = study.sewing.paths[rack.name]
            teeth, plate = rack_lines(paths)
            level = (teeth - paths.middle[0]) / np.sign(paths.half[0])
            actors += [Actor([level], "link", np.sign(rack.paths(at).half), at[rack.tooth]), Actor([plate], "ground")]
    followed = {own.travel.name: _close_up(at[own.travel.joint], symbols.unit) for own in study.motions}
    followed |= {joint: _close_up(at[joint], symbols.unit) for joint in study.builder.cams if joint not in followed}
    names = link_names(symbols.chain, at, study.outputs)
    start, end = map(math.degrees, study.mechanism.span)
    yield Scene(
        np.degrees(angles), actors, names=names, followed=followed, gaps=_gaps(study, angles), span=(start, end)
    )
