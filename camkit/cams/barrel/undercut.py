"""How sharply a drum's twisted walls bend, where they undercut, and the largest roller that they allow.

That is nearly always at the floor. But where the pressure angle passes about 55°, it may be further up the wall.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from camcore.arrays import Floats, runs_where
from camcore.peaks import Peak, find_peaks
from camcore.units import SHORTEST
from camkit.cams.barrel.roller import DrumRun, advance
from camkit.cams.curvature import Cut, Radii, Undercut
from camkit.cams.followers.tip import Contact

_DEPTHS = np.linspace(0, 1, 17) ** 2  # from the roller's end to the rim
_MOST_ROUNDS = 300
_STEEP = math.radians(45)  # of a wall at the floor; under it, no place further up is sharper


def _contacts(run: DrumRun, motion: Sequence[Floats], is_steep: bool) -> Contact:
    """The first axis runs along the roller."""
    roller = run.follower
    along = roller.end + (roller.rim - roller.end) * (_DEPTHS if is_steep else _DEPTHS[:1])
    return roller.contact_at(along.reshape(-1, *[1] * np.ndim(motion[0])), run.sense, motion)


def _is_steep(run: DrumRun) -> bool:
    return bool(np.abs(run.surveyed.normal.real).max() > math.sin(_STEEP))


def _sides(run: DrumRun) -> tuple[int, ...]:
    return (-1, 1) if run.in_groove else (-1,)


def _sharpness(run: DrumRun, contact: Contact) -> Floats:
    """1 / (the wall's least convex radius + the half width), which stays finite through an undercut.

    Across the line of contact, wall and cylinder together bend by A / (h·J), where J is the `advance`, h the half
    width, and A = |c|² + (h·nₓ)². Less the cylinder's own curvature, that leaves the wall a principal curvature of
    (b + √(b² + nₓ²·J)) / J, with b = (A − J) / 2h.
    """
    half, lean, found = run.half_width, contact.normal.real**2, []
    for side in _sides(run):
        closing = advance(contact, side * half)
        spare = (contact.speed**2 + half * half * lean - closing) / (2 * half)
        bend = spare + np.sqrt(np.maximum(spare * spare + lean * closing, 0))
        found.append((bend / np.maximum(closing + half * bend, 1e-300)).max(axis=0))
    return np.max(found, axis=0)


def least_radii(run: DrumRun) -> Radii:
    """The convex one is negative at an undercut. No hollow is tighter than the roller that it is made for."""
    motion, is_steep = run.motion, _is_steep(run)
    (peak,) = find_peaks(
        motion.breaks,
        lambda *at: [_sharpness(run, _contacts(run, motion.evaluate(*at), is_steep))],
        [_sharpness(run, _contacts(run, motion.survey, is_steep))],
    )
    radius = 1 / peak.value - run.half_width if peak.value > 1e-12 else math.inf
    return Radii(Peak(radius, peak.angle, peak.piece), None)


def undercuts(run: DrumRun, radii: Radii) -> list[Undercut]:
    found = [Undercut(Cut.VELOCITY_STEP, [(jump.angle, jump.angle)]) for jump in run.motion.jumps(1)]
    if radii.convex.value < 1e-9:
        angles = np.linspace(0, math.tau, 7201)
        loops = _sharpness(run, _contacts(run, run.motion.at(angles), _is_steep(run))) * run.half_width > 1
        ranges = [(float(angles[first]), float(angles[last - 1])) for first, last in runs_where(loops)]
        found.append(Undercut(Cut.TOO_SHARP, ranges or [(radii.convex.angle, radii.convex.angle)]))
    return found


def largest_roller(run: DrumRun, end_for: Callable[[float], float]) -> float:
    """The diameter nearest the roller's own at which a wall just undercuts, with the clearance kept; or 0.

    A roller that stays off x = 0 reaches deeper the smaller it is: `end_for` gives its end from the half width.
    """
    for _ in range(_MOST_ROUNDS):
        half_width = _widest(run)
        end = end_for(half_width)
        if abs(end - run.follower.end) < 1e-7:
            return max(2 * half_width - run.clearance, 0.0)
        if end < SHORTEST:
            break
        run = replace(run, follower=replace(run.follower, end=end))
    return 0.0


def _widest(run: DrumRun) -> float:
    """The half width that just undercuts, with the roller's end where it is. The `advance` is a quadratic in it."""
    motion, is_steep = run.motion, _is_steep(run)

    def inverse_half_width(state: Sequence[Floats]) -> list[Floats]:
        contact = _contacts(run, state, is_steep)
        squared, across = contact.speed**2, contact.normal.real
        bending = across * contact.point.real - squared * contact.curvature
        bending = np.abs(bending) if run.in_groove else -bending
        return [((bending + np.sqrt(bending**2 + 4 * across**2 * squared)) / (2 * squared)).max(axis=0)]

    (peak,) = find_peaks(
        motion.breaks, lambda *at: inverse_half_width(motion.evaluate(*at)), inverse_half_width(motion.survey)
    )
    return 1 / peak.value if peak.value > 1e-12 else math.inf
