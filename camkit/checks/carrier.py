"""A carrier's own checks, of its moves against its steps and its needle; and its cures."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.arrays import Floats
from camcore.findings import Finding, Unchecked
from camcore.units import ACCEPTED_CREEP, SHORTEST, Units, figures, turn_degrees
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.timing import creep_in_plane, needle_timing
from camkit.cams.carrier.track import least_durations
from camkit.checks.cam import Cures, cam_findings, cam_unchecked
from camkit.checks.motion import SLACK, against
from camkit.checks.unused.carrier import unused_of_carrier
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of, units_of
from camkit.studies.cam import CamStudy, Examined
from camkit.studies.carrier import Carrier
from camkit.studies.carrier.placing import radius_for

_CREEPS = {
    "cloth": "the cloth moves {} while the needle is in it",
    "needle": "the needle swings {} while it is in the cloth",
    "feed": "the stitch length changes by {} while the feed works",
}


def findings(study: CamStudy[Carrier]) -> Iterator[Finding]:
    carrier = study.family
    yield from (remark.finding for remark in carrier.remarks)
    yield from _gearing(carrier.design, len(carrier.programs[0].levels))
    for program in carrier.programs:
        if program.name in carrier.durations:
            yield from _late_moves(carrier.design, program, carrier.durations[program.name])
        if (creep := carrier.creep(program.name)) is not None:
            yield from _creep(carrier.design, program, creep)
    yield from _diagonal_creep(carrier)
    yield from _out_of_step(carrier)
    yield from cam_findings(study, _Cures(carrier, study.blank.units))
    yield from unused_of_carrier(carrier.design)


def unchecked(study: CamStudy[Carrier]) -> Iterator[Unchecked]:
    yield from cam_unchecked(study)
    if not study.family.design.needle and any(program.is_timed for program in study.family.programs):
        yield Unchecked("creep", "[needle]")


def _gearing(design: CarrierDesign, steps: int) -> Iterator[Finding]:
    """With a ratio of 1 and no word of sewing, rpm is simply the carrier's own speed."""
    if math.isclose(design.ratio, steps) or (design.ratio <= 1 and not (design.needle or design.pattern)):
        return
    factor = (design.ratio / steps) ** 2
    off = f"{figures(factor, 3)} times too small" if factor > 1 else f"{figures(1 / factor, 3)} times too large"
    message = (
        f"ratio = {design.ratio:g}, but the carrier has {steps} steps, and a stitch is one turn of the main shaft. "
        f"If rpm is stitches a minute, its accelerations are {off}. Set ratio = {steps}."
    )
    yield Finding("warning", "ratio-and-steps", message)


def _worst_first(values: Floats, allowed: float) -> list[int]:
    return sorted(np.flatnonzero(values > allowed).tolist(), key=lambda step: -round(float(values[step]), 9))


def _late_moves(design: CarrierDesign, program: Program, durations: Floats) -> Iterator[Finding]:
    share = design.limits.move_share if program.is_timed else None
    allowed = program.pitch * (share or 1)
    late = _worst_first(durations, allowed * SLACK)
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


def _creep(design: CarrierDesign, program: Program, creep: Floats) -> Iterator[Finding]:
    limit, units = design.limits.creep, units_of(design)
    allowed = ACCEPTED_CREEP if limit is None else limit
    over = f"{units.text(allowed)} is accepted" if limit is None else f"limits.creep is {units.text(limit)}"
    retime = "change its phase" if program.phase else "retime the needle"
    shorten = "a smaller move_angle" if program.move_angle else 'a larger base_radius (or "auto")'
    for step in _worst_first(creep, allowed + 1e-9):
        message = (
            f"Track {program.name}, step {step + 1}: {_CREEPS[program.role].format(units.text(creep[step]))}; {over}. "
            f"Shorten the moves with {shorten}, or {retime}."
        )
        yield Finding(against(limit), "creep", message, turn_degrees(program.starts(step)), program.name)


def _diagonal_creep(carrier: Carrier) -> Iterator[Finding]:
    """The limit holds for each track. Where both keep it, the cloth may yet go further on the diagonal."""
    clamp = sorted(
        (own for own in carrier.tracks.values() if own.program.role == "cloth" and own.program.sews),
        key=lambda own: own.program.sews,
    )
    limit, units = carrier.design.limits.creep, units_of(carrier.design)
    allowed = (ACCEPTED_CREEP if limit is None else limit) + 1e-9
    if not (carrier.timing and clamp[1:]) or any(carrier.creeps[own.program.name].max() > allowed for own in clamp):
        return
    creep = creep_in_plane(carrier.timing, *clamp)
    if creep.max() > allowed + SHORTEST:
        step = int(creep.argmax())
        message = (
            f"Step {step + 1}: x and y each keep within {units.text(allowed)} of creep, but together they move the "
            f"cloth {units.text(creep[step])} under the needle. To hold that too, use limits.creep = "
            f"{units.at_most(allowed / math.sqrt(2)).split()[0]}."
        )
        yield Finding("note", "diagonal-creep", message, turn_degrees(clamp[0].program.starts(step)))


def _out_of_step(carrier: Carrier) -> Iterator[Finding]:
    """A phase may put a whole move into another stitch's time, where nothing creeps and yet the seam is wrong."""
    tracks = [own for own in carrier.tracks.values() if own.program.sews and len(own.program.moving)]
    if not tracks[1:] or not any(table.phase for table in carrier.design.track if table.sews):
        return
    timing = carrier.timing or needle_timing(tracks[:1], 0.5, None)
    first, last = min(tracks, key=timing.stitches_late), max(tracks, key=timing.stitches_late)
    if apart := timing.stitches_late(last) - timing.stitches_late(first):
        message = (
            f"Track {last.run.name} moves {apart} stitch{'es' * (apart > 1)} later than track {first.run.name}, so the "
            f"seam is not the one that their levels give. A phase is in the cam's degrees, and a step has only "
            f"{math.degrees(timing.pitch):.3f}°. Bring their phases closer."
        )
        yield Finding("error", "out-of-step", message, None, last.run.name)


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
