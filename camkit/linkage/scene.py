"""A linkage going through its cycle."""

import math

import numpy as np

from camcore.documents.page import Actor, Scene
from camcore.geometry.segments import sample
from camkit.cams.scene import rings
from camkit.linkage.drawing import cam_turn, rack_lines, symbols_of
from camkit.linkage.study import LinkageStudy
from linkages.kinematics.links import GROUND


def linkage_scene(study: LinkageStudy) -> Scene | None:
    jumps = study.cam_breaks[:500] if study.moves else np.zeros(0)
    angles = np.unique(
        np.round([*np.linspace(*study.mechanism.span, 361)[: 360 if study.mechanism.periodic else None], *jumps], 9)
    )
    closes = np.isfinite([jet.p for jet in study.mechanism.jets(angles).values()]).all(axis=0)
    if not closes.any():
        return None
    angles = angles[closes]
    at, symbols = {name: jet.p for name, jet in study.mechanism.jets(angles).items()}, symbols_of(study)

    def lines(name: str) -> list[np.ndarray]:
        return [sample(segment, symbols.unit / 50) for stroke in symbols.strokes(name) for segment in stroke.segments]

    actors = [Actor([study.assembled.path(joint)[::4] for joint in study.outputs], "trace")] if study.moves else []
    for joint, cam in study.builder.cams.items():
        group = study.mechanism.makers[joint]
        actors.append(Actor(rings(cam.study.walls(cam.run)), "cam", cam_turn(study, joint, angles), at[group.needs[0]]))
        if group.type == "cam" and (radius := getattr(cam.run.follower, "radius", 0)):
            actors.append(Actor([radius * np.exp(1j * np.linspace(0, math.tau, 49))], "body", 1, at[joint]))
    actors.append(Actor(lines(GROUND), "ground"))
    actors += [Actor(lines(name), "link", link.way(at), at[link.joints[0]]) for name, link in study.chain.links.items()]
    for rack in study.builder.racks if study.sewing else ():
        half, paths = rack.paths(at).half, study.sewing.paths[rack.name]  # type: ignore[union-attr]
        teeth, plate = rack_lines(paths)
        actors += [
            Actor([(teeth - paths.middle[0]) / np.sign(paths.half[0])], "link", np.sign(half), at[rack.tooth]),
            Actor([plate], "ground"),
        ]
    return Scene(np.degrees(angles), actors)
