"""A carrier's trains: those of single tracks, and the one through which tracks x and y move one clamp."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from camcore.errors import DesignError
from camcore.search import GRAIN, rounded_up
from camcore.units import number, turn_degrees
from camkit import registry
from camkit.cams.carrier.program import Partner, Program, TrackTrain
from camkit.cams.carrier.track import Track
from camkit.cams.jams import CannotFollowError, TrainJamError
from camkit.schema.carrier import CarrierDesign
from camkit.schema.design import units_of
from camkit.schema.train import Train

if TYPE_CHECKING:
    from camkit.cams.trains import Tool

_MOST_ROUNDS = 12
_FREE_ROUNDS = 4  # after which a radius may only grow
_NEARLY_SETTLED = 0.5  # mm, a change of radius in one round
_SPARE = 0.2  # of that change, for what later rounds would add

Sizer = Callable[[Sequence[Program]], tuple[list[float], dict[Program, Track]]]


def with_trains(design: CarrierDesign, programs: Sequence[Program]) -> list[Program]:
    """Their levels are so far the tools'."""
    found, tables = list(programs), [own for own in (design.train, *(track.train for track in design.track)) if own]
    if not tables:
        return found
    trains = registry.trains
    taken = trains.taken_names(tables, [own.name for own in programs])
    for place, (track, program) in enumerate(zip(design.track, programs, strict=True)):
        if track.train:
            drivers = [trains.Driver("follower", "pivot", program.mounting)]
            apart = trains.names_apart(track.train, track.name, taken)
            linked = trains.read_train(track.train, f"track[{place}].train", drivers, apart)
            found[place] = replace(program, by_travel=True, train=TrackTrain(linked, program.levels))
    return _on_one_train(design, design.train, found) if design.train else found


def _on_one_train(design: CarrierDesign, table: Train, programs: Sequence[Program]) -> list[Program]:
    """For tracks x and y."""
    found, trains = list(programs), registry.trains
    places = [[own.sews for own in programs].index(axis) for axis in "xy"]
    x, y = (programs[place] for place in places)
    linked = trains.read_shared_train(
        table, [(own.name, own.mounting) for own in (x, y)], [own.name for own in programs]
    )
    radii = trains.drawn_radii(linked, [x.mounting, y.mounting], [_given(design, n) for n in places], is_pitch=True)
    for n, other in enumerate((y, x)):
        train = TrackTrain(linked, x.levels + 1j * y.levels, n, Partner(other.name, other.mounting, radii[1 - n]))
        found[places[n]] = replace(programs[places[n]], by_travel=True, train=train)
    return found


def _given(design: CarrierDesign, place: int) -> float | None:
    radius = design.track[place].base_radius
    return None if radius == "auto" else radius


def _beside(programs: Sequence[Program], radii: Sequence[float], cut: dict[Program, Track]) -> list[Program]:
    """With each partner at its radius, and moving as it is cut if it is."""
    found = list(programs)
    for place, own in enumerate(programs):
        if own.train and (partner := own.train.partner):
            other = [program.name for program in programs].index(partner.name)
            track = cut.get(programs[other])
            partner = partner._replace(base_radius=radii[other], motion=track.run.motion if track else None)
            found[place] = replace(own, train=own.train._replace(partner=partner))
    return found


def sized_together(
    design: CarrierDesign, programs: Sequence[Program], size: Sizer
) -> tuple[list[Program], list[float], dict[Program, Track]]:
    """The programs, their base radii, and those tracks that are cut already.

    Two tracks on one train each need the other's radius, so each is sized beside the other's last. Once they change
    little, they are made a little larger and may only grow, until a round finds them sound as they are.
    """
    radii, cut = size(programs)
    shared = [place for place, own in enumerate(programs) if own.train and own.train.partner]
    free, change = [place for place in shared if _given(design, place) is None], math.inf
    for count in range(_MOST_ROUNDS if free else 0):
        before = _explicable(design, programs, radii, cut)
        if change < _NEARLY_SETTLED or count >= _FREE_ROUNDS:
            spare = _SPARE * min(change, _NEARLY_SETTLED)
            before = [rounded_up(radius + spare) if n in free else radius for n, radius in enumerate(before)]
            floors = {n: before[n] for n in free}
        else:
            floors = {}
        programs = [replace(own, least_base=floors.get(n, 0)) for n, own in enumerate(_beside(programs, before, cut))]
        radii, cut = size(programs)
        change = max(abs(radii[place] - before[place]) for place in free)
        if change < GRAIN / 2 or any(programs[place] not in cut for place in free):
            break
    radii = _explicable(design, programs, radii, cut)
    kept = {program: track for program, track in cut.items() if not (program.train and program.train.partner)}
    return _beside(programs, radii, {}), radii, kept


def _explicable(
    design: CarrierDesign, programs: Sequence[Program], radii: Sequence[float], cut: dict[Program, Track]
) -> list[float]:
    """Where "auto" finds no size for a train, that at which it is drawn, since its fault is best explained there."""
    found = list(radii)
    for place, own in enumerate(programs):
        if own.train and _given(design, place) is None and own not in cut:
            places = [[other.sews for other in programs].index(axis) for axis in "xy"] if own.train.partner else [place]
            mountings, given = [programs[n].mounting for n in places], [_given(design, n) for n in places]
            drawn = registry.trains.drawn_radii(own.train.linked, mountings, given, is_pitch=True)
            found[place] = drawn[own.train.place]
    return found


def solved(design: CarrierDesign, place: int, program: Program, radius: float) -> Program:
    """With its follower's levels. It stays as it is if that has no seat, which its check then says."""
    try:
        return program.sized(radius)
    except TrainJamError as error:
        raise _refusal(design, place, program, radius, error) from None
    except CannotFollowError:
        return program


def _refusal(design: CarrierDesign, place: int, program: Program, radius: float, error: TrainJamError) -> DesignError:
    assert program.train
    units, levels, partner = units_of(design), program.train.tool_levels, program.train.partner
    where = f"a base radius of {units.text(radius)}"
    if partner:
        where += f" for {program.name} and of {units.text(partner.base_radius)} for {partner.name}"
        level = int(np.abs(levels - error.wanted).argmin())
        subject, travel = "tracks x and y", units.point(levels[level])
    else:
        level = int(np.argmax(np.sign(error.wanted.real) * (levels - (error.reach or 0.0)) > 1e-9))
        subject, travel = f"track {program.name}", units.text(levels[level])
    if _given(design, place) is None:
        where += ' ("auto" finds none that does better)'
    step = (level - 1) % len(levels)
    asked = f"{subject}, step {step + 1}: a travel of {travel}"
    return registry.trains.refusal(error, program.train.linked.key, units, where, float(program.starts(step)), asked)


def tied(tracks: Sequence[Track]) -> list[Track]:
    """With the tool of two tracks on one train moved by both as they are cut. One whose partner is not cut has none."""
    by_name, found = {track.program.name: track for track in tracks}, []
    for track in tracks:
        train, tool = track.program.train, None
        if not (train and train.partner and track.run.tool):
            found.append(track)
            continue
        if other := by_name.get(train.partner.name):
            motions = [track.run.motion, other.run.motion][:: -1 if train.place else 1]
            tool = train.linked.tool_of(track.run.tool.transfer, motions, train.place, track.run.speed)
            _refuse_locks(tool)
        found.append(replace(track, run=replace(track.run, tool=tool)))
    return found


def _refuse_locks(tool: "Tool") -> None:
    """Between two stitches the rollers take no straight way, and may lead the tool where it cannot go."""
    if (lost := ~np.isfinite(tool.motion.survey).all(axis=(0, 2))).any():
        degrees = number(turn_degrees(tool.motion.breaks[lost.argmax()]), 2)
        raise DesignError(
            f"train: it reaches every stitch, but passes a dead centre on its way between two, after {degrees}°. Use a "
            "smaller pattern or shorter stitches there, or change its lengths.",
            key="train",
        )
