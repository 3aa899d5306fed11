"""What each track must do, gathered from the design file, tables and patterns."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.errors import DesignError
from camcore.units import LONGEST, Units
from camkit.cams.followers import CannotFollowError, Roller
from camkit.cams.mounting import centre_guide
from camkit.cams.tables import Follower
from camkit.carrier.design import MOST_STEPS, CarrierDesign, Track
from camkit.carrier.patterns import needle_points
from exports.readers.number_table import read_numbers

STAYS = 5e-7  # mm; levels this close are one level


@dataclass(frozen=True, eq=False)
class Program:
    """A track before it has a size. Lengths are mm."""

    table: Track
    follower: Follower
    levels: Floats  # at the start of each step
    by_travel: bool  # the levels are the follower's travel along its path, not radii
    arc_radius: float
    clearance: float
    units: Units
    law: str | None  # None for two arcs
    min_radius: float  # that a law must leave the walls
    in_groove: bool

    def with_law(self, law: str, min_radius: float | None) -> "Program":
        return replace(self, law=law, min_radius=self.min_radius if min_radius is None else min_radius)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def roller(self) -> float:
        return (self.follower.diameter or 0) / 2

    @property
    def half_width(self) -> float:
        return self.roller + self.clearance / 2

    @property
    def depth(self) -> float:
        return self.table.depth or round(1.2 * self.roller, 1) or self.roller

    @property
    def pitch(self) -> float:
        """The angle of a step."""
        return math.tau / len(self.levels)

    @cached_property
    def moving(self) -> Indices:
        """The steps, from 0, in which the level changes."""
        return np.flatnonzero(np.abs(np.roll(self.levels, -1) - self.levels) > STAYS)

    def seat(self, base_radius: float) -> tuple[Roller, Floats]:
        """The follower, at rest on level 0, and the centre line's radius at the start of each step."""
        low, span = base_radius + self.levels.min(), float(np.ptp(self.levels))
        arm = self.follower.arm
        if self.by_travel and arm:
            span = 2 * arm * math.sin(min(span / (2 * arm), math.pi / 2))
        guide = centre_guide(self.follower, low, low + span, self.units)
        roller = Roller(guide, self.roller).seated(base_radius - self.roller)
        radii = np.abs(roller.guide.place(self.levels)[0]) if self.by_travel else base_radius + self.levels
        with np.errstate(invalid="ignore"):
            if self.by_travel and not np.allclose(roller.guide.travel(roller.guide.on_circle(radii)), self.levels):
                raise CannotFollowError("its arm cannot make that much travel. Use a longer arm or lever")
        return roller, radii


def read_programs(design: CarrierDesign) -> tuple[list[Program], Points | None]:
    """The tracks' programs, and the pattern's needle points if there is one."""
    points = needle_points(design, design.pattern) if design.pattern else None
    steps = design.cam.steps if points is None else len(points)
    if steps is None:
        raise DesignError("cam.steps is missing. Give the number of steps in a turn.")
    names = [track.name.casefold() for track in design.track]
    axes = {} if points is None else {"x": points.real, "y": points.imag}
    for axis, values in axes.items():
        if axis not in names and np.ptp(values) > STAYS:
            raise DesignError(f'the pattern moves along {axis}, but no track is named "{axis}". Add such a [[track]].')
    programs, law = [], None if design.cam.law == "arcs" else design.cam.law
    for place, track in enumerate(design.track):
        if names[place] in axes:
            levels = axes[names[place]] / track.lever
            levels = levels - levels.min()
        else:
            levels = _levels(design, place, steps)
        follower = track.follower or design.follower
        assert follower and follower.diameter
        arc_radius = track.arc_radius or design.cam.arc_radius or follower.diameter / 2
        levels = np.round(levels, 6)  # so that levels within rounding of each other stay on one circle
        programs.append(
            Program(
                track,
                follower,
                levels,
                names[place] in axes,
                arc_radius,
                design.cam.clearance,
                design._units,
                law,
                design.limits.min_radius or 0.0,
                design.cam.form == "groove",
            )
        )
    return programs, points


def _levels(design: CarrierDesign, place: int, steps: int) -> Floats:
    track = design.track[place]
    if isinstance(track.levels, str):
        levels, source = _column(design, track, track.levels) * design._units.mm, f" ({track.levels})"
    else:
        levels, source = np.array(track.levels, float), ""
    if len(levels) == steps + 1 and levels[0] == levels[-1]:
        levels = levels[:-1]  # the level that the turn returns to, written again
    if steps % len(levels):
        near = [count for count in (steps // len(levels), steps // len(levels) + 1) if count]
        raise DesignError(
            f"track[{place}].levels{source} has {len(levels)} levels, which do not divide cam.steps = {steps}: "
            f"the turn would end at level {(steps - 1) % len(levels) + 1} of them, in step {steps}. Use steps = "
            f"{' or '.join(str(count * len(levels)) for count in near)}, or a number of levels that divides {steps}."
        )
    return np.tile(levels, steps // len(levels))


def _column(design: CarrierDesign, track: Track, name: str) -> Floats:
    table = read_numbers(design._locate(name), MOST_STEPS + 1).without_counter(1)
    column = table.column(*([track.column] if track.column else [track.name, "level", "levels"]))
    others = {other.name.casefold() for other in design.track}
    if (
        column is None
        and not track.column
        and 1 in table.values.shape
        and not others & set(table.names)
        and not table.only_counts
    ):
        column = table.values.ravel()
    if column is None:
        raise DesignError(
            f'{table.path}: has no column of numbers headed "{track.column or track.name}". Head one so, or name it '
            f"with the "
            f"track's `column` key; its headings are: {', '.join(filter(None, table.header)) or 'none'}."
        )
    if np.abs(column).max() * design._units.mm > LONGEST:
        line = table.lines[min(int(np.abs(column).argmax()), len(table.lines) - 1)]
        raise DesignError(f"{table.path}: line {line} holds a level past the limit of {LONGEST:,.0f} mm.")
    return column
