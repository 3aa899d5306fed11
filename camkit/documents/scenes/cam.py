"""A cam turning under its followers."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.page import Actor, Scene
from camcore.geometry.contour import Contour
from camkit.cams.replacement import Phase
from camkit.cams.run import Run
from camkit.cams.trains import mechanism_of
from camkit.schema.design import sense_of
from camkit.studies.cam import AnyCam
from linkages.kinematics.closure import assemble
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import GROUND, chain_of
from linkages.kinematics.scheme import Symbols
from linkages.kinematics.shaft import Shaft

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
    return Actor(run.follower.outline(size), "body", *run.follower.guide.pose(run.motion.at(angles).s))


def cam_scene(study: AnyCam) -> Scene | None:
    walls = [wall for surface, _ in study.running for wall in surface.walls]
    if not (study.part or walls):
        return None
    angles = frames(study.runs)
    turns = np.exp(1j * sense_of(study.design) * angles)
    stack = [part for surface, part in zip(study.surfaces, study.parts, strict=False) if surface.mirror is None]
    tiers = [rings([part.outline]) for part in sorted(stack, key=lambda part: -part.outline.area)] or [rings(walls)]
    outline = [ring for tier in tiers for ring in tier]
    actors = [*_return_cams(study, angles, turns), *(Actor(tier, "cam", turns) for tier in tiers)]
    if study.part:
        actors += [Actor(rings(cut.contours), "hollow", turns) for cut in study.part.cuts]
    size = max(float(np.abs(ring).max()) for ring in outline)
    actors += [follower_actor(run, size, angles) for run in study.runs]
    actors += _trains(study, angles) if study.tools else []
    linkages = [_skeletons(surface.phases, angles) for surface in study.surfaces if surface.phases]
    return Scene(np.degrees(angles), actors, linkages)


def _trains(study: AnyCam, angles: Floats) -> list[Actor]:
    assembled = assemble(mechanism_of([run for run in study.runs if run.tool]))
    chain, at = chain_of(assembled.mechanism), assembled.mechanism.solve(Shaft(angles))
    traces = [assembled.path(tool.linked.tool)[::4] for tool in study.tools]
    return [Actor(traces, "trace"), *link_actors(Symbols(assembled, chain, {}), at)]


def link_actors(symbols: Symbols, at: Joints) -> list[Actor]:
    """The ground and each link, with the joints at those places."""

    def lines(name: str) -> list[Points]:
        return [segment.sample(symbols.unit / 50) for stroke in symbols.strokes(name) for segment in stroke.segments]

    links = symbols.chain.links.items()
    return [
        Actor(lines(GROUND), "ground"),
        *(Actor(lines(name), "link", link.way(at), at[link.joints[0]]) for name, link in links),
    ]


def _return_cams(study: AnyCam, angles: Floats, turns: Points) -> Iterator[Actor]:
    """Each with its follower, which is worked out as a mirror image."""
    for surface, part in zip(study.surfaces, study.parts, strict=False):
        if surface.mirror is not None and surface.run:
            yield Actor(rings([part.outline]), "body", turns)
            image, line = follower_actor(surface.run, part.outline.radius_range()[1], angles), surface.mirror**2
            lines = [line * points.conj() for points in image.lines]
            yield Actor(lines, "body", np.conj(image.factors), line * np.conj(image.shifts))


def _skeletons(phases: Sequence[Phase], angles: Floats) -> Points:
    pieces, within = phases[0].run.motion.locate(angles)
    return np.array([phases[n].skeleton(angle) for n, angle in zip(pieces.tolist(), within.tolist(), strict=True)])
