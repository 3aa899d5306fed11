"""Handles that several kinds have: points of a design, and a cam's follower."""

from collections.abc import Iterator, Mapping
from typing import Any

from camcore.documents.handles import Handle, Handles, Pull, Way
from camcore.documents.page import MECHANISM
from camcore.units import SHORTEST, Units
from camkit.cams.run import Run
from camkit.schema.cam import Follower
from camkit.schema.design import units_of
from camkit.studies.cam import AnyCam


def along(way: Way, length: float, direction: complex, units: Units) -> Pull:
    """A coordinate in mm, which follows the handle's move in that direction."""
    return Pull(way, length / units.mm, direction / units.mm)


def size(way: Way, length: float, direction: complex, units: Units) -> Pull:
    """Likewise, for what must stay positive."""
    return along(way, length, direction, units)._replace(least=10 * SHORTEST / units.mm)


def point_pulls(way: Way, at: complex, units: Units) -> list[Pull]:
    return [along((*way, 0), at.real, 1, units), along((*way, 1), at.imag, 1j, units)]


def point_handle(label: str, way: Way, at: complex, units: Units) -> Handle:
    return Handle(label, at, point_pulls(way, at, units))


def ground_handles(way: Way, ground: Mapping[str, Any], units: Units) -> list[Handle]:
    return [point_handle(name, (*way, name), complex(*at), units) for name, at in ground.items()]


def follower_handles(run: Run, follower: Follower, way: Way, units: Units) -> Iterator[Handles]:
    """Its pivot, or the line that it slides on. A pivot that camkit has placed is written down first."""
    guide = run.follower.guide
    if guide.pivot is not None:
        key, at = (*way, "pivot"), guide.pivot
        place = [
            own / units.mm if follower.pivot else round(own / units.mm, units.decimals) for own in (at.real, at.imag)
        ]
        handle = point_handle("pivot", key, complex(*place) * units.mm, units)
        yield Handles(MECHANISM, [handle], first={} if follower.pivot else {key: place})
    elif follower.type != "yoke":
        top = complex(guide.place(run.motion.extremes.highest.value + 2 * run.follower.radius)[0])
        pull = along((*way, "offset"), follower.offset or 0.0, 1, units)
        yield Handles(MECHANISM, [Handle("the follower's line", top, [pull])])


def one_follower(study: AnyCam) -> Iterator[Handles]:
    """Of a cam that has one follower, and may have a train."""
    design, units = vars(study.design), units_of(study.design)
    for run in study.runs[:1]:
        yield from follower_handles(run, design["follower"], ("follower",), units)
    if train := design.get("train"):
        yield Handles(MECHANISM, ground_handles(("train", "ground"), train.ground, units))
