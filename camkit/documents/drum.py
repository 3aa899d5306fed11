"""A drum turning, as it is seen in the XZ plane: from −Y, and through its near half."""

import math
from collections.abc import Mapping

import numpy as np

from camcore.arrays import Floats, Points, closed
from camcore.documents.page import Actor, Winding
from camcore.drum import LOWER, DrumTrack
from camcore.part import Part
from camcore.steps import divided

_MARKS = 12  # on the rim, which show it turning in a dwell


def _box(radius: float, bottom: float, top: float) -> Points:
    return closed(np.array([-radius + 1j * bottom, radius + 1j * bottom, radius + 1j * top, -radius + 1j * top]))


def _edge(track: DrumTrack, side: int) -> Points:
    """On the rim, as polar angle + iz, once round from the timing mark."""
    breaks = track.motion.breaks
    angles = divided(breaks, np.where(track.motion.trends, np.diff(breaks) * 40 + 6, 1))[:-1]
    start = float(track.angle_at(side, track.rim, np.array(math.pi / 2)))
    turned = np.unique([0.0, *(track.sense * (start - angles) % math.tau), math.tau])
    wall = track.wall(side, track.rim, start - track.sense * turned)
    return wall.polar + 1j * wall.z


def drum_actors(drum: Part, turns: Floats, colors: Mapping[str, int]) -> list[Actor]:
    """`turns` are the drum's in each frame, ccw."""
    first, (plate, *hubs) = drum.tracks[0], drum.blocks
    seen, hidden = Winding(first.rim, turns), Winding(-first.rim, turns + math.pi)
    actors = [Actor([_box(own.outline.radius_range()[1], own.bottom, own.top)], "cam") for own in hubs]
    if first.top is None:
        actors.append(Actor([_box(first.rim, 0.0, plate.top)], "cam"))
    else:
        actors.append(Actor([_box(first.floor, 0.0, plate.top)], "body"))
    for track in drum.tracks:
        lower, color = _edge(track, LOWER), colors.get(track.name)
        other = _edge(track, track.sides[-1])[::-1] if track.top is None else lower.real[[-1, 0]]
        ring = closed(np.concatenate([lower, other]))
        actors.append(Actor([ring], "hollow" if track.top is None else "cam", color=color, winding=seen))
        actors.append(Actor([ring], "hollow", color=color, is_behind=True, winding=hidden))
    height = min(0.6 * first.heights[0], first.rim / 10)
    marks = [
        math.pi / 2 + math.tau * n / _MARKS + 1j * np.array([0, height * (0.5 if n else 1), 0]) for n in range(_MARKS)
    ]
    return [*actors, Actor(marks[1:], "ground", winding=seen), Actor(marks[:1], "link", winding=seen)]
