"""A cam turning under its followers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.page import Actor, Followed, Name, Scene, around
from camcore.geometry.contour import Contour
from camcore.part import Groove
from camkit.cams.replacement import skeletons
from camkit.cams.run import Run
from camkit.cams.surface import Surface
from camkit.cams.trains import mechanism_of
from camkit.schema.design import sense_of
from camkit.studies.cam import AnyCam
from linkages.kinematics.closure import assemble
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import GROUND, Chain, chain_of
from linkages.kinematics.scheme import Symbols
from linkages.kinematics.shaft import Shaft

_MOST_BREAKS = 1500  # of a cam that is no carrier
_IN_A_MOVE = 4  # frames, at the least, in each piece of a carrier's move
_JUST_BEFORE = 1e-7  # rad
_MOST_NAMED_LINKS = 60


def rings(contours: Sequence[Contour], tolerance: float = math.inf) -> list[Points]:
    size = max((abs(edge.start) for contour in contours for edge in contour.edges), default=1)
    return [closed(contour.points(min(size / 6000, tolerance))) for contour in contours]


def frames(runs: Sequence[Run]) -> Floats:
    """Even steps, and both sides of each break, where one replacement linkage gives way to the next."""
    count = 360 * min(4, 1 + max((len(run.motion.breaks) for run in runs), default=0) // 40)
    angles: list[Floats] = [np.linspace(0, math.tau, count + 1)]
    for run in runs:
        breaks = run.motion.breaks if run.steps else run.motion.breaks[:_MOST_BREAKS]
        angles += [breaks % math.tau, (breaks - _JUST_BEFORE) % math.tau]
        if run.steps:
            is_short = (np.diff(breaks) < _IN_A_MOVE * math.tau / count) & (run.motion.trends != 0)
            angles.append(np.linspace(breaks[:-1][is_short], breaks[1:][is_short], _IN_A_MOVE + 1).ravel() % math.tau)
    return np.unique(np.round(np.concatenate(angles), 10))


def follower_actor(run: Run, size: float, angles: Floats) -> Actor:
    return Actor(run.follower.outline(size), "body", *run.follower.guide.pose(run.motion.at(angles).s))


def cam_scenes(study: AnyCam, centres: Mapping[str, complex] | None = None) -> Iterator[Scene]:
    """`centres` are points of the cam to name, its axis among them."""
    walls = [wall for surface, _ in study.running for wall in surface.walls]
    if not (study.part or walls):
        return
    angles = frames(study.runs)
    turns = np.exp(1j * sense_of(study.design) * angles)
    colors = {run.name: place for place, run in enumerate(study.runs)} if study.runs[1:] else {}
    body = list(_body(study, walls, turns, colors))
    size = max(float(np.abs(ring).max()) for actor in body for ring in actor.lines)
    actors = [*_return_cams(study, angles, turns), *body]
    actors += [replace(follower_actor(run, size, angles), color=colors.get(run.name)) for run in study.runs]
    names = [follower_name(surface, run, angles, colors.get(run.name)) for surface, run in study.running]
    names += _return_names(study, angles)
    names += [Name(text, at * turns, "centre") for text, at in (centres or {}).items()]
    followed = {run.name: followed_of(run, size, colors.get(run.name)) for run in study.runs}
    followed |= {run.tool.name: followed[run.name] for run in study.runs if run.tool}
    links, joints = beside_the_cam(study, angles)
    actors += links
    names += joints if centres or study.tools else [*joints, Name("axis", 0j, "centre")]
    linkages = [skeletons(own.phases, *own.phases[0].run.motion.locate(angles)) for own in study.surfaces if own.phases]
    yield Scene(np.degrees(angles), actors, linkages, names=names, followed=followed)


def beside_the_cam(study: AnyCam, angles: Floats) -> tuple[list[Actor], list[Name]]:
    """Its trains; or with none, the names of its pivots."""
    if not study.tools:
        pivots = {pivot: run.name for run in study.runs if (pivot := run.follower.guide.pivot) is not None}
        return [], [Name(f"{name} pivot" if len(pivots) > 1 else "pivot", at, "centre") for at, name in pivots.items()]
    assembled = assemble(mechanism_of([run for run in study.runs if run.tool]))
    chain, at = chain_of(assembled.mechanism), assembled.mechanism.solve(Shaft(angles))
    tools, named = [tool.linked.tool for tool in study.tools], {"follower", *study.movements()}
    actors = [
        Actor([assembled.path(tool)[::4] for tool in tools], "trace"),
        *link_actors(Symbols(assembled, chain, {}), at),
    ]
    return actors, [name for name in link_names(chain, at, tools) if name.text not in named - {*tools}]


def _body(study: AnyCam, walls: Sequence[Contour], turns: Points, colors: Mapping[str, int]) -> Iterator[Actor]:
    """The largest disc lies lowest, and a groove in the bottom face under one in the top."""
    fine = min((run.follower.radius / 200 for run in study.runs if run.steps), default=math.inf)
    stack = [(own, part) for own, part in zip(study.surfaces, study.parts, strict=False) if own.mirror is None]
    for surface, part in sorted(stack, key=lambda pair: -pair[1].outline.area):
        color = colors.get(surface.name) if study.is_stack else None
        yield Actor(rings([part.outline], fine), "cam", turns, color=color)
    if not study.part:
        yield Actor(rings(walls, fine), "cam", turns)
        return
    for groove in sorted(study.part.grooves, key=lambda groove: groove.on_top):
        lines = rings(groove.contours, fine)
        yield Actor(lines, "hollow", turns, color=colors.get(groove.name), is_behind=not groove.on_top)
    yield from (Actor(rings(cut.contours), "hollow", turns) for cut in study.part.cuts if not isinstance(cut, Groove))


def follower_name(surface: Surface, run: Run, angles: Floats, color: int | None) -> Name:
    face = ", bottom face" if surface.recess and not surface.recess.on_top else ""
    return Name(run.name + face, run.follower.guide.place(run.motion.at(angles).s)[0], "track", color)


def _return_names(study: AnyCam, angles: Floats) -> Iterator[Name]:
    for surface in study.surfaces:
        if surface.mirror is not None and surface.run:
            image = follower_name(surface, surface.run, angles, None).places
            yield Name("on the return cam", surface.mirror**2 * np.conj(image), "track")


def followed_of(run: Run, size: float, color: int | None) -> Followed:
    """The close-up holds every place at which the follower touches."""
    margin = 2 * run.follower.radius if run.steps else max(1.5 * run.follower.radius, size / 4)
    return Followed(around(run.surveyed.point, margin), run.steps, math.degrees(run.phase), color)


def link_names(chain: Chain, at: Joints, outputs: Sequence[str]) -> list[Name]:
    """Of the joints, and of the links unless there are too many to read."""
    names = [Name(joint, at[joint], "joint") for joint in dict.fromkeys([*outputs, *at])]
    for link in chain.links.values() if len(chain.links) <= _MOST_NAMED_LINKS else ():
        joints = link.joints[:1] if link.role in ("slider", "yoke") else link.joints  # a block is named at the block
        names.append(Name(link.name, sum(at[joint] for joint in joints) / len(joints), "link"))
    return names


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
