"""A barrel cam's own checks, of its rollers' hold and of its steps; and its cures."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from camcore.findings import Finding, Unchecked
from camcore.units import SHORTEST, number, turn_degrees
from camkit.cams.barrel.undercut import largest_roller
from camkit.cams.body import Feature
from camkit.cams.grooves import GrooveWall
from camkit.cams.walls import CHAMFERS
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.motion import SLACK, against
from camkit.checks.segments import segment_findings
from camkit.checks.stitching import creep_findings, diagonal_creep, gearing, out_of_step
from camkit.checks.unused.barrel import unused_of_barrel
from camkit.studies.barrel import Barrel
from camkit.studies.barrel.sizing import ENGAGED, Fault, TrackTrial
from camkit.studies.breaks import name_of
from camkit.studies.cam import STEEP, CamStudy, Examined

if TYPE_CHECKING:
    from camkit.studies.stitching import Stitching
_MOST_RANGES = 4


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
    depth, subject = (
        track.rim - track.floor,
        f"The roller of track {run.name}" if run.is_one_of_several else "The roller",
    )
    if trial.fault is Fault.RUNS_BACKWARD:
        degrees = turn_degrees(run.motion.extremes.pressure.angle)
        cure = cures.larger(run.name, lambda own: 0.0 if not (own.fault or own.undercuts) else -1.0)
        message = (
            f"{subject} outruns the drum near {degrees:.1f}°, so that its wall would lean back over itself. {cure}, "
            "or lengthen that move."
        )
        yield Finding("error", "undercut", message, degrees, run.name)
    elif track.engaged < ENGAGED * depth:
        degrees, aside = (
            turn_degrees(track.least_engaged.angle),
            math.sqrt(max(track.rim**2 - (track.end + track.engaged) ** 2, 0)),
        )
        cure = cures.larger(run.name, lambda own: own.track.engaged - ENGAGED * depth)
        held = f"only {units.text(track.engaged)} of the depth of {units.text(depth)} bears on it"
        is_off_centre = np.abs(run.surveyed.point.real).max() > aside / 3
        message = (
            f"{subject} meets its wall so far to the side near {degrees:.1f}°, where the drum has curved away, that "
            f"{'it leaves the drum' if trial.fault else held}. {cure}, use a greater depth, or "
            f"{'bring its path nearer to x = 0' if is_off_centre else 'a smaller roller'}."
        )
        yield Finding("error" if trial.fault else "warning", "short-contact", message, degrees, run.name)


def _listed(ranges: Sequence[tuple[float, float]], angle: float) -> str:
    if not ranges:
        return f"at {turn_degrees(angle):.1f}°"
    if len(ranges) == 1 and ranges[0][1] - ranges[0][0] > math.tau - 0.02:
        return "all round"
    texts = [" to ".join(f"{number(math.degrees(end), 1)}°" for end in ends) for ends in ranges]
    return "from " + ", ".join(texts[:_MOST_RANGES]) + (", …" if texts[_MOST_RANGES:] else "")


class _Cures(Cures):
    size = "radius"
    wall = "The wall"

    def __init__(self, study: CamStudy[Barrel]) -> None:
        self.barrel, self.blank, self.units = study.family, study.blank, study.blank.units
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

    def larger(
        self, name: str, measure: Callable[[TrackTrial], float], otherwise: str = "Use a much larger drum"
    ) -> str:
        radius = self._radius_for(name, measure)
        return f"Raise cam.radius to {self.units.at_least(radius)}" if radius else otherwise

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
        larger = self.larger(surface.name, lambda own: own.least_radius - limit)
        return (
            f"{f'That is on track {surface.name}. ' * bool(self.barrel.courses[1:])}{larger}, or use a smaller roller."
        )

    def undercut(self, surface: Examined) -> str:
        larger = self.larger(surface.name, lambda own: own.least_radius - SHORTEST)
        roller = largest_roller(self.barrel.trials[surface.name].drum_run)
        smaller = f", use a roller under {self.units.at_most(roller)}," if roller > 0.02 else ","
        return f"{larger} (or take as much off the depth){smaller} or {self._slower(surface.name)}."

    def groove_wall(self, wall: GrooveWall) -> Finding:
        run, units, limit = (
            wall.run,
            self.units,
            None if wall.beside in CHAMFERS else self.barrel.design.limits.min_wall,
        )
        subject = "the groove" if run.in_groove else "the track"
        subject += f" of {run.name}" * (run.is_one_of_several or bool(run.steps))
        (other, cure), degrees = self._beside(wall), turn_degrees(wall.angle)
        is_all_round = wall.beside in (Feature.BORE, Feature.ITSELF, Feature.HUB, Feature.STEP, Feature.BORE_CHAMFER)
        place = "all round" if is_all_round and not wall.cavity else _listed(wall.ranges, wall.angle)
        if wall.thickness < SHORTEST:
            runs = "off the drum at" if wall.beside in (Feature.BOTTOM_FACE, Feature.TOP_FACE) else "into"
            message = f"{subject.capitalize()[0]}{subject[1:]} runs {runs} {other}, {place}. {cure}."
            return Finding("error", "groove-breaks-through", message, degrees, run.name)
        wanted = (
            f"{units.text(wall.wanted)} is advised"
            if limit is None or wall.beside is Feature.HUB
            else f"limits.min_wall is {units.text(limit)}"
        )
        message = f"Only {units.text(wall.thickness)} is left between {subject} and {other}, {place}; {wanted}. {cure}."
        return Finding(against(None if wall.beside is Feature.HUB else limit), "thin-wall", message, degrees, run.name)

    def _beside(self, wall: GrooveWall) -> tuple[str, str]:
        """What it lies beside, and its cure."""
        units, table, missing = self.units, self.tables[wall.run.name], wall.wanted - wall.thickness
        depth = table.depth - (missing / 2 if wall.beside is Feature.ITSELF else missing)
        larger = f"Raise cam.radius to {units.at_least(self.barrel.radius + table.depth - depth)}"
        larger += f", or use a {table.depth_key} of {units.at_most(depth)}" if depth > table.depth / 2 else ""
        match wall.beside:
            case Feature.BOTTOM_FACE:
                return "the bottom face", self._raised(wall.run.name, missing)
            case Feature.TOP_FACE:
                return "the top face", f"Raise body.thickness to {units.at_least(self.blank.thickness + missing)}"
            case Feature.GROOVE:
                return f"that of {wall.other}", self._raised(wall.other, wall.shift)
            case Feature.BORE | Feature.KEYWAY | Feature.HUB:
                return f"the {wall.beside.name.lower()}", larger
            case Feature.ITSELF:
                return "its own other side, across the axis", larger
            case Feature.OUTLINE_CHAMFER:
                return "the rim's chamfer", f"Make that {units.at_least(missing)} smaller"
        assert wall.cavity
        track, hole = self.barrel.trials[wall.run.name].track, wall.cavity.hole
        clear = units.at_least(self.barrel.radius + wall.cavity.reach + wall.wanted - track.floor)
        smaller, (low, high) = "move it toward the axis" if hole else "make it smaller", track.heights
        if hole and (
            depth := (hole.depth if wall.beside is Feature.HOLE else hole.counterbore and hole.counterbore.depth) or 0
        ):
            depth -= wall.wanted + (high - wall.cavity.bottom if hole.on_top else wall.cavity.top - low)
            is_usable = (
                depth > (hole.counterbore.depth if hole.counterbore and wall.beside is Feature.HOLE else 0) + 0.5
            )
            smaller += f", or give it a depth of {units.at_most(depth)}" if is_usable else ""
        return name_of(wall.beside, hole, units), f"Raise cam.radius to {clear}, or {smaller}"

    def _raised(self, name: str, by: float) -> str:
        table, units, course = self.tables[name], self.units, self.barrel.sizing.courses[name]
        if table.mounting.pivot is None and not course.tool:
            return f"Raise {table.height_key} to {units.at_least(course.height + by)}"
        if table.mounting.pivot is None:
            return f"Raise {table.height_key} by {units.at_least(by)}, with the joints of its train"
        height, pivot = (units.at_least(own + by).split()[0] for own in (course.height, table.mounting.pivot.imag))
        pivot = f"[{units.value(table.mounting.pivot.real)}, {pivot}]"
        if sum(own.follower_key == table.follower_key for own in self.tables.values()) > 1:
            cure = f"Give that track a follower of its own, with pivot = {pivot}"
        else:
            cure = f"Use {table.follower_key}.pivot = {pivot}"
        cure += f" and {table.height_key} = {height}" if table.height is not None else ""
        return f"{cure}; then suit its train to that, and check again" if course.tool else cure
