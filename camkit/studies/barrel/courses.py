"""The course of each roller along a drum. It does not depend on the drum's radius."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from camcore.errors import DesignError
from camcore.motion import Motion
from camcore.units import Units, number
from camkit import registry
from camkit.cams.barrel.roller import DrumRoller, central_rocker, rocker_through, sideways
from camkit.cams.body import usual_wall
from camkit.cams.envelope import as_motion
from camkit.cams.followers.guides import Guide, Slide
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import TrainJamError
from camkit.cams.surface import usual_depth
from camkit.schema.barrel import BarrelDesign, BarrelTrack
from camkit.schema.design import speed_of, units_of
from camkit.studies.body import mounting_of
from camkit.studies.segments import Segments, read_segments

if TYPE_CHECKING:
    from camkit.cams.carrier.program import Program
    from camkit.cams.trains import Linked, Tool

_FURTHEST_SWING = math.radians(80)  # of an arm, from square to the drum's axis


class Table(NamedTuple):
    """A track as its design gives it. A drum with only [[motion]] has one, made of its own keys."""

    track: BarrelTrack
    prefix: str  # of its keys
    height_key: str
    depth_key: str
    follower_key: str
    mounting: Mounting
    depth: float

    @property
    def height(self) -> float | None:
        return self.track.height


def tables_of(design: BarrelDesign) -> list[Table]:
    cam, found = design.cam, []
    alone = BarrelTrack.model_construct(name="follower", motion=design.motion, train=design.train)
    for place, track in enumerate(design.track or [alone]):
        prefix, follower = f"track[{place}]." if design.track else "", track.follower or design.follower
        assert follower
        mounting, is_the_cams = mounting_of(follower), cam.height is not None or not design.track
        found.append(
            Table(
                track.model_copy(update={"height": cam.height}) if is_the_cams else track,
                prefix,
                "cam.height" if is_the_cams else f"{prefix}height",
                f"{prefix}depth" if track.depth else "cam.depth",
                f"{prefix}follower" if track.follower else "follower",
                mounting,
                track.depth or cam.depth or usual_depth(mounting.radius),
            )
        )
    return found


@dataclass(frozen=True, eq=False)
class Course:
    table: Table
    motion: Motion  # of the roller, with no pressure angle
    guide: Guide
    phase: float
    segments: Segments | None = None
    program: "Program | None" = None  # if it goes in steps
    step_of: Sequence[int] = ()
    tool: "Tool | None" = None

    @property
    def name(self) -> str:
        return self.table.track.name

    @cached_property
    def travels(self) -> tuple[float, float]:
        """The least and the greatest."""
        return self.motion.extremes.lowest.value, self.motion.extremes.highest.value

    @property
    def height(self) -> float:
        """Of the roller's axis at travel 0."""
        return float(self.guide.place(0.0)[0].imag)

    @property
    def heights(self) -> tuple[float, float]:
        """Its least and its greatest."""
        low, high = self.guide.place(np.array(self.travels))[0].imag.tolist()
        return low, high

    @cached_property
    def across(self) -> tuple[float, float]:
        return sideways(self.guide, *self.travels)


def wall_beside(design: BarrelDesign, roller: float) -> float:
    """That is left where a height or the thickness is not given."""
    chamfer = getattr(design.body.chamfer, "outline", 0.0)
    return max(usual_wall(roller), design.limits.min_wall or 0, chamfer + 0.5)


def rounded_up(length: float, units: Units) -> float:
    """To a half mm, or a fiftieth of an inch."""
    grain = 0.5 if units.mm == 1 else units.mm / 50
    return math.ceil(length / grain - 1e-9) * grain


def guide_of(design: BarrelDesign, table: Table, travels: tuple[float, float], above: float) -> Guide:
    """For a roller with that range of travel. With no height, its groove leaves a wall over z = `above`."""
    (lowest, highest), mounting, units = travels, table.mounting, units_of(design)
    if mounting.arm and highest - lowest > 2 * _FURTHEST_SWING * mounting.arm:
        raise DesignError(
            f"{table.follower_key}.arm = {units.value(mounting.arm)} cannot swing through a travel of "
            f"{units.text(highest - lowest)}. Use an arm of about {units.at_least(3 * (highest - lowest))} or more."
        )

    def at(height: float) -> Guide:
        if mounting.arm is None:
            return Slide(mounting.offset, height)
        if mounting.pivot is None:
            return central_rocker(mounting.arm, lowest, highest, height)
        return _on_its_pivot(table, mounting.pivot, mounting.arm, height, travels, units)

    if table.height is not None:
        return at(table.height)
    if mounting.arm and mounting.pivot is not None:  # it swings as far up as down
        return at(mounting.pivot.imag - mounting.arm * math.sin((lowest + highest) / (2 * mounting.arm)))
    clear = above + wall_beside(design, mounting.radius) + mounting.radius + design.cam.clearance / 2
    return at(rounded_up(clear - float(at(0.0).place(lowest)[0].imag), units))


def _on_its_pivot(
    table: Table, pivot: complex, arm: float, height: float, travels: tuple[float, float], units: Units
) -> Guide:
    rest = math.asin(min(max((height - pivot.imag) / arm, -1), 1))
    swing = max(abs(rest + travel / arm) for travel in (0.0, *travels))
    if swing > _FURTHEST_SWING:
        level = height + arm * math.sin(sum(travels) / (2 * arm))
        raise DesignError(
            f"{table.follower_key}.pivot = {units.point(pivot)} turns the arm more than "
            f"{number(math.degrees(_FURTHEST_SWING))}° from square to the drum's axis. It is [x, z]: put it near "
            f"{units.point(complex(math.copysign(arm, pivot.real), level))}."
        )
    return rocker_through(pivot, arm, height)


def linked_of(design: BarrelDesign, tables: Sequence[Table], table: Table) -> "Linked | None":
    """A track's own train. With [[track]] tables, a follower goes by its track's name."""
    if not (train := table.track.train):
        return None
    trains, apart = registry.trains, None
    if design.track:
        every = [own for own in (design.train, *(other.track.train for other in tables)) if own]
        apart = trains.names_apart(
            train, table.track.name, trains.taken_names(every, [own.name for own in design.track])
        )
    return trains.read_train(train, f"{table.prefix}train", [trains.Driver("follower", "pivot", table.mounting)], apart)


def where(design: BarrelDesign, table: Table) -> str:
    """For a train's refusal."""
    return f"a height of {units_of(design).text(table.height or 0.0)}"


def of_segments(design: BarrelDesign, table: Table, linked: "Linked | None", above: float) -> Course:
    track, mounting, units = table.track, table.mounting, units_of(design)
    assert track.motion
    key, phase = f"{table.prefix}motion", math.radians(track.phase or 0)

    def delayed(motion: Motion) -> Motion:
        return motion.delayed(phase)[0] if phase else motion

    if not linked:
        segments = read_segments(design, key, track.motion, mounting.arm, None)
        motion = delayed(as_motion(segments.program.law))
        travels = motion.extremes.lowest.value, motion.extremes.highest.value
        return Course(table, motion, guide_of(design, table, travels, above), phase, segments)
    guide, asked = guide_of(design, table, (0.0, 0.0), above), (0.0, "", None)
    try:
        segments = read_segments(design, key, track.motion, linked.seated(guide).arm, linked.tool)
    except TrainJamError as error:
        raise registry.trains.refusal(error, linked.key, units, where(design, table), *asked) from None
    peaks = as_motion(segments.program.law).extremes
    try:
        law = linked.law(
            segments.program.law, DrumRoller(guide, mounting.radius), peaks.lowest.value, peaks.highest.value
        )
    except TrainJamError as error:
        angle, words, arm = segments.beyond_reach(error, units)
        raise registry.trains.refusal(
            error, linked.key, units, where(design, table), angle + phase, words, arm
        ) from None
    course = Course(
        table, delayed(as_motion(law)), guide_of(design, table, (law.lowest, law.highest), above), phase, segments
    )
    return replace(course, tool=linked.tool_of(law.inverse.transfer, [course.motion], 0, speed_of(design)))
