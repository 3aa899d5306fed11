"""A carrier's own checks, of its moves against its steps and its needle; and its cures."""

import math
from collections.abc import Iterator

from camcore.arrays import Floats
from camcore.findings import Finding, Unchecked
from camcore.units import Units, turn_degrees
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.track import least_durations
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.motion import SLACK
from camkit.checks.stitching import creep_findings, diagonal_creep, gearing, out_of_step, worst_first
from camkit.checks.unused.carrier import unused_of_carrier
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of, units_of
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.carrier import Carrier
from camkit.studies.carrier.placing import radius_for


def findings(study: CamStudy[Carrier]) -> Iterator[Finding]:
    carrier = study.family
    yield from (remark.finding for remark in carrier.remarks)
    yield from gearing(carrier.design, len(carrier.programs[0].levels))
    for program in carrier.programs:
        if program.name in carrier.durations:
            yield from _late_moves(carrier.design, program, carrier.durations[program.name])
        if (creep := carrier.creep(program.name)) is not None:
            yield from creep_findings(carrier.design, program, creep)
    yield from diagonal_creep(carrier)
    yield from out_of_step(carrier)
    yield from cam_findings(study, _Cures(carrier, study.blank.units))
    yield from unused_of_carrier(carrier.design)


def unchecked(study: CamStudy[Carrier]) -> Iterator[Unchecked]:
    yield from cam_unchecked(study)
    if not study.family.design.needle and any(program.is_timed for program in study.family.programs):
        yield Unchecked("creep", "[needle]")


def _late_moves(design: CarrierDesign, program: Program, durations: Floats) -> Iterator[Finding]:
    share = design.limits.move_share if program.is_timed else None
    allowed = program.pitch * (share or 1)
    late = worst_first(durations, allowed * SLACK)
    if not late:
        return
    needed = radius_for(program, allowed, sense_of(design))
    cure = f'Raise base_radius to {units_of(design).at_least(needed)} (or "auto")' if needed else "Use fewer steps"
    if program.move_angle:
        cure += " and remove move_angle"
    room = f"{math.degrees(allowed):.3f}° that " + ("limits.move_share allows" if share else "a step has")
    for step in late:
        takes = f"{math.degrees(durations[step]):.3f}°" if math.isfinite(durations[step]) else "more than a turn"
        message = (
            f"Track {program.name}, step {step + 1}: the move takes {takes}, more than the {room}. {cure}, "
            "or use smaller moves, arcs or rollers."
        )
        yield Finding("error", "move-too-long", message, turn_degrees(program.starts(step)), program.name)


class _Cures(Cures):
    groove_further_out = "Raise base_radius by {}."
    rim_further_out = "Make the rim's radius {} larger with body.diameter."

    def __init__(self, carrier: Carrier, units: Units) -> None:
        self.tracks, self.units = carrier.tracks, units
        self.sized = {track.name for track in carrier.design.track if track.base_radius == "auto"}
        for track in (own for own in carrier.design.track if own.rim):
            self.rim_further_out = f"Raise the base_radius of {track.name} by {{}}."

    def is_sized(self, surface: str | None) -> bool:
        return surface in self.sized

    def pressure_angle(self, surface: Examined) -> str:
        return f"Raise {'move_angle' if surface.from_law else 'arc_radius'}, or use a smaller move or a larger lever."

    def corner(self, surface: Examined) -> str:
        return f"Every move has them. A larger {'move_angle' if surface.from_law else 'arc_radius'} rounds them."

    def min_radius(self, surface: Examined, limit: float) -> str:
        if surface.from_law:
            return "Raise move_angle."
        program = self.tracks[surface.name].program
        if not len(program.moving):
            return "Raise base_radius."
        return (
            f"That is on track {surface.name}, in step {program.moving[0] + 1} and every later move. "
            f"Raise arc_radius to {self.units.at_least(limit + program.half_width)}."
        )

    def undercut(self, surface: Examined) -> str:
        track, units = self.tracks[surface.name], self.units
        program = track.program
        if not surface.from_law:
            return (
                f"Arcs of radius {units.text(program.arc_radius)} do so in step {program.moving[0] + 1} and every "
                f"later move. Raise arc_radius to {units.text(program.roller)} or more, or use a smaller roller."
            )
        needed = least_durations(program, *program.seat(track.base_radius), track.run.sense).max()
        return f"Raise move_angle to {math.degrees(needed):.2f}, raise base_radius, or use a smaller roller."
