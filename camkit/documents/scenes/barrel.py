"""A barrel cam turning beside its followers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camcore.documents.page import Scene
from camkit.documents.drum import drum_actors
from camkit.documents.scenes.cam import beside_the_cam, followed_of, follower_actor, follower_name, frames
from camkit.schema.design import sense_of
from camkit.studies.barrel import Barrel
from camkit.studies.cam import CamStudy

_CAPTION = "Seen from −Y, through the drum: x is to the right, and z upward. The near half is dashed."


def barrel_scenes(study: CamStudy[Barrel]) -> Iterator[Scene]:
    """A drum that cannot be made has only its followers."""
    angles, size = frames(study.runs), min(study.family.radius, study.blank.thickness)
    colors = {run.name: place for place, run in enumerate(study.runs)} if study.runs[1:] else {}
    actors = drum_actors(study.part, sense_of(study.design) * angles, colors) if study.part else []
    actors += [replace(follower_actor(run, size, angles), color=colors.get(run.name)) for run in study.runs]
    links, joints = beside_the_cam(study, angles)
    names = [follower_name(surface, run, angles, colors.get(run.name)) for surface, run in study.running]
    followed = {run.name: followed_of(run, size, colors.get(run.name)) for run in study.runs}
    followed |= {run.tool.name: followed[run.name] for run in study.runs if run.tool}
    yield Scene(np.degrees(angles), [*actors, *links], caption=_CAPTION, names=[*names, *joints], followed=followed)
