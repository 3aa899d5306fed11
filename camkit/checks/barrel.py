"""A barrel cam's own checks, of its rollers' hold and of its steps; and its cures."""

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from camcore.findings import Finding, Unchecked
from camcore.roots import boundary
from camcore.units import SHORTEST, number, turn_degrees
from camkit.cams.grooves import GrooveWall
from camkit.checks.barrel_walls import wall_finding
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.motion import SLACK
from camkit.checks.segments import segment_findings
from camkit.checks.stitching import creep_findings, diagonal_creep, gearing, out_of_step
from camkit.checks.unused.barrel import unused_of_barrel
from camkit.studies.barrel import Barrel
from camkit.studies.barrel.sizing import ENGAGED, Fault, TrackTrial
from camkit.studies.cam import STEEP, CamStudy, Examined

if TYPE_CHECKING:
    from camkit.studies.stitching import Stitching

_SMALLEST_ROLLER = 0.02  # mm


def findings(study: CamStudy[Barrel]) -> Iterator[Finding]:
    barrel, cures = study.family, _Cures(study)
    for course in barrel.courses:
        if course.segments:
            yield from segment_findings(course.segments, barrel.design, course.name, math.degrees(course.phase))
        yield from _hold(barrel.trials[course.name], cures)
    if barrel.stitching:
        yield from _steps(barrel.stitching)
    yield from cam_findings(study, cures)
    yield from unused_of_barrel(barrel.design)


def unchecked(study: CamStudy[Barrel]) -> Iterator[Unchecked]:
    yield from cam_unchecked(study)
    stitching = study.family.stitching
    if not study.parts:
        yield Unchecked("the walls between its grooves and beside its holes", "a cam that can be made")
    if stitching and not stitching.design.needle and any(program.is_timed for program in stitching.programs):
        yield Unchecked("creep", "[needle]")
    design = study.family.design
    for track in design.track if design.needle else ():
        if track.motion and track.role == "cloth":
            yield Unchecked(f"the creep of track {track.name}", 'levels; or role = "other", if it moves no cloth')


def _steps(stitching: "Stitching") -> Iterator[Finding]:
    design, share = stitching.design, stitching.design.limits.move_share
    yield from (remark.finding for remark in stitching.remarks)
    yield from gearing(design, len(stitching.programs[0].levels))
    for program in stitching.programs:
        longest = float(stitching.durations[program.name].max())
        if share and program.is_timed and longest > share * program.pitch * SLACK:
            most = math.floor(1000 * math.degrees(share * program.pitch)) / 1000
            message = (
                f"Track {program.name}: each move takes {math.degrees(longest):.3f}°, more than limits.move_share "
                f"allows. Use a move_angle of {number(most)} or less, or remove it."
            )
            yield Finding(
                "error", "move-too-long", message, turn_degrees(program.starts(program.moving[0])), program.name
            )
        if (creep := stitching.creep(program.name)) is not None:
            yield from creep_findings(design, program, creep)
    yield from diagonal_creep(stitching)
    yield from out_of_step(stitching)


def _hold(trial: TrackTrial, cures: "_Cures") -> Iterator[Finding]:
    """A roller that swings aside meets the drum where that has curved away."""
    run, track, units = trial.run, trial.track, trial.blank.units
    depth = track.rim - track.floor
    subject = f"The roller of track {run.name}" if run.is_one_of_several else "The roller"
    if trial.fault is Fault.RUNS_BACKWARD:
        degrees = turn_degrees(track.slowest.angle)
        cure = cures.larger(run.name, lambda own: own.spare_radius(SHORTEST))
        message = (
            f"{subject} touches its wall at a point that runs backward round the drum near {degrees:.1f}°, so that "
            f"the wall would lean back over itself. {cure}, or lengthen that move."
        )
        yield Finding("error", "undercut", message, degrees, run.name)
    elif track.engaged < ENGAGED * depth:
        degrees = turn_degrees(track.least_engaged.angle)
        aside = math.sqrt(max(track.rim**2 - (track.end + track.engaged) ** 2, 0))
        cure = cures.larger(run.name, lambda own: own.track.engaged - ENGAGED * depth)
        held = f"only {units.text(track.engaged)} of the depth of {units.text(depth)} bears on it"
        is_off_centre = np.abs(run.surveyed.point.real).max() > aside / 3
        message = (
            f"{subject} meets its wall so far to the side near {degrees:.1f}°, where the drum has curved away, that "
            f"{'it leaves the drum' if trial.fault else held}. {cure}, use a greater depth, or "
            f"{'bring its path nearer to x = 0' if is_off_centre else 'a smaller roller'}."
        )
        yield Finding("error" if trial.fault else "warning", "short-contact", message, degrees, run.name)


class _Cures(Cures):
    size = "radius"
    wall = "The wall"

    def __init__(self, study: CamStudy[Barrel]) -> None:
        self.barrel, self.units = study.family, study.blank.units
        self.tables = {course.name: course.table for course in self.barrel.courses}
        laws = {table.law for course in self.barrel.courses if course.segments for table in course.segments.tables}
        if "constant-velocity" not in laws:
            self.velocity_step = "Give both segments one velocity at their joint, or run `camkit smooth`."

    def is_sized(self, surface: str | None) -> bool:
        return bool(self.barrel.chosen_sizes)

    def _radius_for(self, name: str, measure: Callable[[TrackTrial], float]) -> float | None:
        sizing = self.barrel.sizing
        return sizing.curing(
            lambda radius: measure(own) if (own := sizing.trial(name, radius)) else -math.inf, self.barrel.radius
        )

    def larger(self, name: str, measure: Callable[[TrackTrial], float]) -> str:
        return self._raised_to(self._radius_for(name, measure))

    def _raised_to(self, radius: float | None) -> str:
        return f"Raise cam.radius to {self.units.at_least(radius)}" if radius else "Use a much larger drum"

    def _slower(self, name: str) -> str:
        return "lengthen that move" if self.tables[name].track.motion else "use smaller moves or fewer steps"

    def pressure_angle(self, surface: Examined) -> str:
        limit = math.radians(min(self.barrel.design.limits.pressure_angle or STEEP, 70))
        if not (radius := self._radius_for(surface.name, lambda own: limit - own.run.pressure.value)):
            return "No radius cures that: use a longer arm, or put its pivot level with the middle of the stroke."
        return (
            f"That is at the floor. Raise cam.radius to {self.units.at_least(radius)}, or {self._slower(surface.name)}."
        )

    def corner(self, surface: Examined) -> str:
        return "Raise cam.radius, or give limits.min_radius."

    def min_radius(self, surface: Examined, limit: float) -> str:
        larger = self.larger(surface.name, lambda own: own.spare_radius(limit))
        where = f"That is on track {surface.name}. " if len(self.barrel.courses) > 1 else ""
        return f"{where}{larger}, or use a smaller roller."

    def undercut(self, surface: Examined) -> str:
        name, units = surface.name, self.units
        radius = self._radius_for(name, lambda own: own.spare_radius(SHORTEST))
        cure = self._raised_to(radius)
        if radius and radius - self.barrel.radius < self.tables[name].depth / 2:
            cure += " (or take as much off the depth)"
        if diameter := self._roller_for(name):
            cure += f", use a roller under {units.at_most(diameter)}"
        return f"{cure}, or {self._slower(name)}."

    def _roller_for(self, name: str) -> float | None:
        """Just under the diameter that undercuts, a wall may still run backward."""

        def is_sound(diameter: float) -> bool:
            trial = self.barrel.sizing.trial(name, self.barrel.radius, diameter)
            return trial is not None and trial.spare_radius(0.0) >= 0

        largest = self.barrel.trials[name].largest_roller
        for diameter in np.linspace(largest - SHORTEST, 0, 8, endpoint=False).tolist():
            if diameter > _SMALLEST_ROLLER and is_sound(diameter):
                return boundary(is_sound, diameter, largest, SHORTEST / 10)
        return None

    def groove_wall(self, wall: GrooveWall) -> Finding:
        return wall_finding(self.barrel, wall)
