"""`base_radius = "auto"`: the smallest carrier that keeps the limits.

Each automatic track takes the least radius that suits it and clears the tracks placed before. Only creep ties the
tracks together, since the needle is timed by the longest move of them all. A larger radius makes each move take less
of its step, so one number then sizes every track at once: the longest that any move may last.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import islice, permutations
from typing import NamedTuple

from camcore.search import first_holding
from camkit.cams.body import Blank
from camkit.cams.carrier.program import Program
from camkit.cams.carrier.track import Track
from camkit.schema.carrier import CarrierDesign
from camkit.studies.carrier.placing import Sized, spare_creep
from camkit.studies.sizing import Rank

_MOST_SHORTENING = 400  # times shorter than its share of a step, that a move is tried
_MOST_ORDERS = 6  # in which the tracks of one face are tried, from the axis outward


def base_radii(
    design: CarrierDesign, programs: Sequence[Program], blank: Blank
) -> tuple[list[float], dict[Program, Track]]:
    """With the tracks that had to be cut at those radii.

    Walls are slow to make and seldom missing, so the radii are first found without making any, and with loads and
    peaks measured at few sizes. If either proves wrong at those radii, they are found again with no such saving.
    """
    tracks = [Sized(design, program, blank, is_thorough=False) for program in programs]
    radii, cut = _radii(design, tracks), {}
    for own, radius, table in zip(tracks, radii, design.track, strict=True):
        if table.base_radius == "auto" and (trial := own.trial(radius)):
            if own.was_misled(radius):
                return _radii(design, [Sized(design, program, blank, is_thorough=True) for program in programs]), {}
            cut[own.program] = trial.track
    return radii, cut


def _radii(design: CarrierDesign, tracks: Sequence[Sized]) -> list[float]:
    given = {
        own: table.base_radius for own, table in zip(tracks, design.track, strict=True) if table.base_radius != "auto"
    }
    rim = [own for own, table in zip(tracks, design.track, strict=True) if table.rim and own not in given]
    free = [own for own in tracks if own not in (*given, *rim)]
    faces = [own.program.recess.on_top for own in free if own.program.recess]
    orders: Iterator[Sequence[Sized]] = iter([free])
    if len(set(faces)) < len(faces):
        # Unless something bounds a track's size, any track can lie outside the others, and one order is enough.
        limits, has_pivot = design.limits, any(own.program.mounting.pivot or own.program.train for own in free)
        is_bounded = has_pivot or design.body.diameter or limits.acceleration or limits.acceleration_jump
        by_size = sorted(free, key=lambda own: own.alone.radius)
        orders = islice(permutations(by_size), _MOST_ORDERS if is_bounded else 1)
    layouts = []
    for order in orders:
        layouts.append(_lay_out(design, [*order, *rim], given))
        if not any(layouts[-1].given_up[: Rank.PREFERENCE]):
            break
    radii = min(layouts, key=lambda layout: layout.given_up).radii
    return [radii[own] for own in tracks]


class _Layout(NamedTuple):
    radii: Mapping[Sized, float]
    given_up: list[int]  # how many wants of each rank
    can_grow: bool  # some track could still make shorter moves


def _lay_out(design: CarrierDesign, order: Sequence[Sized], given: Mapping[Sized, float]) -> _Layout:
    def placed(longest: float | None, down_to: Rank = Rank.CONSOLATION) -> _Layout:
        """With no `longest`, each track sees to the creep itself."""
        radii, given_up, can_grow = dict(given), [0] * len(Rank), False
        for track in order:
            radii[track], dropped, is_quick = track.place(radii, longest, down_to)
            can_grow |= is_quick and bool(len(track.program.moving) or track.program.train)
            for own in dropped:
                given_up[own.rank] += 1
        return _Layout(radii, given_up, can_grow)

    if len(order) < 2 or not design.needle or design.needle.leaves_at is not None:
        return placed(None)
    share = order[0].program.pitch * (design.limits.move_share or 1)

    in_vain: dict[Rank, float] = {}  # from which shortening on no track changes

    @cache
    def spare_at(*radii: tuple[Sized, float]) -> float:
        trials = [track.trial(radius) for track, radius in radii]
        tracks = [trial for trial in trials if trial]
        return spare_creep(design, tracks, tracks) if len(tracks) == len(trials) else -math.inf

    def spare(down_to: Rank, shortening: float) -> float:
        if shortening > in_vain.get(down_to, math.inf):
            return -math.inf
        layout = placed(share / shortening, down_to)
        if not layout.can_grow:
            in_vain[down_to] = shortening
        return spare_at(*layout.radii.items())

    # A limit on creep comes before any warning.
    for down_to in (Rank.CONSOLATION,) if design.limits.creep is None else (Rank.CONSOLATION, Rank.ERROR):
        if shortening := first_holding(partial(spare, down_to), 1, _MOST_SHORTENING, 1e-6, growth=1.12):
            return placed(share / shortening, down_to)
    return placed(None)
