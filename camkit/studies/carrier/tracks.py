"""A carrier's tracks, cut at their sizes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.geometry.offset import OffsetError
from camcore.units import LONGEST, Units
from camkit.cams.body import Blank, usual_wall
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.timing import Moving, Timing, sewn_points
from camkit.cams.carrier.track import Track, cut_track, durations
from camkit.cams.jams import CannotFollowError
from camkit.cams.surface import Surface
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import sense_of, speed_of, units_of
from camkit.studies.body import blank_of
from camkit.studies.breaks import Innermost
from camkit.studies.cam import CamStudy, study_cam
from camkit.studies.carrier.patterns import advances
from camkit.studies.carrier.placing import timing_of
from camkit.studies.carrier.programs import read_programs
from camkit.studies.carrier.sizing import base_radii
from camkit.studies.carrier.trains import sized_together, solved, tied
from camkit.studies.stitching import InSteps, Stitching

_USUAL_STITCH = 2.0  # mm, for the preview of a disc that leaves the feed to the machine


@dataclass(frozen=True, eq=False)
class Carrier(Stitching):
    design: CarrierDesign
    tracks: Mapping[str, Track]
    base_radii: Sequence[float]

    @property
    def stitching(self) -> Stitching:
        return self

    @property
    def chosen_sizes(self) -> dict[str, float]:
        tracks = enumerate(zip(self.design.track, self.base_radii, strict=True))
        return {f"track.{place}.base_radius": radius for place, (own, radius) in tracks if own.base_radius == "auto"}


def study(design: CarrierDesign) -> CamStudy[Carrier]:
    units, (programs, asked, remarks) = units_of(design), read_programs(design)
    recesses = [program.recess for program in programs if program.recess]
    deepest = (max((own.depth for own in recesses if own.on_top == face), default=0) for face in (True, False))
    blank = blank_of(design, sum(deepest))
    for place, program in enumerate(programs):
        if not program.train:
            _refuse_large_moves(place, program, program.levels, units)
    given, radii, already_cut = sized_together(design, programs, lambda own: base_radii(design, own, blank))
    programs = [solved(design, place, own, radii[place]) for place, own in enumerate(given)]

    lasting, cut, jams, sense = {}, [], {}, sense_of(design)
    for place, (program, radius) in enumerate(zip(programs, radii, strict=True)):
        try:
            if program.train and not program.train.transfer:
                # Its follower has no seat, which this explains; or else that of the track which shares its train.
                program.mounting.seat(radius - program.roller, radius - program.roller)
                continue
            _refuse_size(place, program, radius, blank)
            roller, at_steps = program.seat(radius)
            _refuse_large_moves(place, program, at_steps, units)
            lasting[program.name] = durations(program, roller, at_steps, sense)
            if lasting[program.name].max() <= program.pitch * (1 + 1e-9):
                cut.append(already_cut.get(given[place]) or cut_track(program, radius, sense, speed_of(design)))
        except CannotFollowError as error:
            jams[program.name] = error.jam

    cut = tied(cut)
    tracks = {track.program.name: track for track in cut}
    surfaces = [
        _surface(place, tracks[own.name], units)
        if own.name in tracks
        else Surface(own.name, own.mounting, jam=jams.get(own.name), recess=own.recess)
        for place, own in enumerate(programs)
    ]
    timing = timing_of(design, cut)
    sewn = seam_of(design, cut, timing, asked) if len(cut) == len(programs) else None
    creeps = {name: timing.creep(own) for name, own in tracks.items() if timing and own.program.is_timed}
    carrier = Carrier(design, programs, lasting, tracks, timing, creeps, asked, sewn, remarks, radii)
    innermost = Innermost("the rim", lambda by: "raise body.diameter")
    if not all(program.recess for program in programs):
        innermost = Innermost("the lowest level", lambda by: f"raise base_radius by over {units.at_least(by)}")
    return study_cam(design, carrier, blank, surfaces, innermost, lambda: _rim(design, blank, cut))


def seam_of(design: InSteps, tracks: Sequence[Moving], timing: Timing | None, asked: Points | None) -> Points | None:
    """None for typed levels that give no seam in the plane."""
    if advances(design):
        return sewn_points(tracks, timing, asked, design.cam.stitch_length or _USUAL_STITCH)
    if asked is not None or sum(bool(track.program.sews) for track in tracks) == 2:
        return sewn_points(tracks, timing, asked, None)
    return None


def _surface(place: int, track: Track, units: Units) -> Surface:
    program, curve = track.program, track.pitch_curve
    try:
        walls = track.walls
    except OffsetError:
        raise DesignError(
            f"track {program.name}: the roller is too large for its arcs to leave any wall. Raise arc_radius "
            f"to {units.text(program.roller)} or more, or lessen cam.clearance.",
            key=f"track[{place}].arc_radius",
        ) from None
    return Surface(
        program.name, program.mounting, walls, track.run, None, program.recess, curve, track.phases, curve.is_smooth
    )


def _rim(design: CarrierDesign, blank: Blank, tracks: Sequence[Track]) -> float:
    """Unless it is given, the diameter is a whole mm, or a twentieth of an inch."""
    outermost = max(
        float(track.radii.max())
        + track.program.half_width
        + max(design.limits.min_wall or 0, usual_wall(track.program.roller))
        for track in tracks
    )
    outermost, unit = max(outermost, blank.rim_for_holes(design.limits.min_wall)), units_of(design).mm
    grain = 1.0 if unit == 1 else unit / 20
    return (design.body.diameter or math.ceil(2 * outermost / grain - 1e-9) * grain) / 2


def _refuse_size(place: int, program: Program, radius: float, blank: Blank) -> None:
    units, least, key = blank.units, program.half_width - program.levels.min(), f"track[{place}].base_radius"
    where = f"track {program.name}: base_radius = {units.value(radius)}"
    if radius <= least:
        message = f"{where} leaves no metal inside the roller's path. Use well over {units.at_least(least)}."
        raise DesignError(message, key=key)
    if radius + program.levels.max() > LONGEST:
        raise DesignError(f"{where} and its levels pass the limit of {LONGEST:,.0f} mm.", key=key)
    if program.recess and program.recess.depth >= blank.thickness:
        raise DesignError(
            f"track {program.name}: depth = {units.value(program.recess.depth)} cuts the disc in two. "
            f"Use less than body.thickness, {units.text(blank.thickness)}.",
            key=f"track[{place}].depth",
        )


def _refuse_large_moves(place: int, program: Program, radii: Floats, units: Units) -> None:
    rises = np.abs(np.roll(radii, -1) - radii)
    step = int(rises.argmax())
    if not program.law and rises[step] >= 2 * program.arc_radius - 1e-6:
        raise DesignError(
            f"track {program.name}, step {step + 1}: a move of {units.text(rises[step])} is too large for arcs of "
            f"radius {units.text(program.arc_radius)}, because the wall would stand square to the roller's way. "
            f"Move less than {units.text(2 * program.arc_radius)}, or raise arc_radius above "
            f"{units.at_least(rises[step] / 2)}; "
            f"{units.at_least(rises[step] * 1.71)} keeps the pressure angle near 45°.",
            key=f"track[{place}].levels",
        )
