"""A linkage going through its cycle."""

import numpy as np

from camcore.arrays import Floats
from camcore.documents.page import Actor, Scene
from camkit.cams.followers.symbols import ring
from camkit.documents.scenes.cam import link_actors, rings
from camkit.documents.sheets.scheme import cam_turn, rack_lines, symbols_of
from camkit.studies.linkage import LinkageStudy


def _frames(study: LinkageStudy) -> Floats:
    """Even steps and the cams' jumps, wherever the linkage closes."""
    even = np.linspace(*study.mechanism.span, 361)
    if study.mechanism.periodic:
        even = even[:-1]
    angles = np.unique(np.round([*even, *study.cam_breaks[:500]], 9))
    return angles[np.isfinite([jet.p for jet in study.mechanism.jets(angles).values()]).all(axis=0)]


def linkage_scene(study: LinkageStudy) -> Scene | None:
    angles = _frames(study)
    if not len(angles):
        return None
    at, symbols = {name: jet.p for name, jet in study.mechanism.jets(angles).items()}, symbols_of(study)
    actors = [Actor([study.assembled.path(joint)[::4] for joint in study.outputs], "trace")] if study.moves else []
    for joint, cam in study.builder.cams.items():
        group = study.mechanism.makers[joint]
        actors.append(Actor(rings(cam.walls), "cam", cam_turn(study, joint, angles), at[group.needs[0]]))
        if group.type == "cam" and (radius := cam.run.follower.radius):
            actors.append(Actor([ring(0j, radius)], "body", 1, at[joint]))
    actors += link_actors(symbols, at)
    if study.sewing:
        for rack in study.builder.racks:
            paths = study.sewing.paths[rack.name]
            teeth, plate = rack_lines(paths)
            level = (teeth - paths.middle[0]) / np.sign(paths.half[0])
            actors += [Actor([level], "link", np.sign(rack.paths(at).half), at[rack.tooth]), Actor([plate], "ground")]
    return Scene(np.degrees(angles), actors)
