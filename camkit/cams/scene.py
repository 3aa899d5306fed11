"""A cam turning under its followers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.page import Actor, Scene
from camcore.geometry.contour import Contour
from camkit.cams.outlines import follower_outline
from camkit.cams.run import Run

_MOST_FRAMES = 1500


def rings(contours: Sequence[Contour]) -> list[Points]:
    size = max((abs(edge.start) for contour in contours for edge in contour.edges), default=1)
    return [closed(contour.points(size / 6000)) for contour in contours]


def frames(runs: Sequence[Run]) -> Floats:
    """Even steps, fine enough for the shortest moves, and the angle of every jump."""
    count = 360 * min(4, 1 + max((len(run.motion.breaks) for run in runs), default=0) // 40)
    jumps = [jump.angle for run in runs for order in (1, 2) for jump in run.motion.jumps(order)]
    return np.unique(np.round([*np.arange(count) * math.tau / count, *jumps[:_MOST_FRAMES]], 9))


def follower_actor(run: Run, size: float, angles: Floats) -> Actor:
    return Actor(follower_outline(run, size), "body", *run.follower.guide.pose(run.motion.at(angles).s))


def cam_scene(study: Any) -> Scene | None:
    walls = [wall for run in study.runs for wall in study.walls(run)]
    if not (study.part or walls):
        return None
    angles = frames(study.runs)
    turns = np.exp(1j * study.design._sense * angles)
    outline = rings([study.part.blocks[0].outline] if study.part else walls)
    actors = [Actor(outline, "cam", turns)]
    actors += [Actor(rings(cut.contours), "hollow", turns) for cut in (study.part.cuts if study.part else ())]
    size = max(float(np.abs(ring).max()) for ring in outline)
    actors += [follower_actor(run, size, angles) for run in study.runs]
    overlays = []
    for run in study.runs:
        if phases := {phase.piece: phase for phase in study.phases if phase.run is run}:
            pieces, within = run.motion.locate(angles)
            overlays.append(
                np.array([phases[n].skeleton(at) for n, at in zip(pieces.tolist(), within.tolist(), strict=True)])
            )
    return Scene(np.degrees(angles), actors, overlays)
