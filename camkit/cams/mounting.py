"""From a [follower] table to a follower that sits on a cam, or the reason why it cannot."""

import math

from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.units import Units, turn_degrees
from camkit.cams.followers import CannotFollowError, Face, Roller, Tip
from camkit.cams.guides import Guide, Rocker, Slide
from camkit.cams.tables import Follower


def mount(table: Follower, low: float, high: float, units: Units, width: float | None = None) -> Tip:
    """On a cam whose surface lies between two radii. `width` is that of a constant-width cam."""
    if table.type in ("roller", "knife"):
        radius = (table.diameter or 0) / 2
        return Roller(centre_guide(table, low + radius, high + radius, units), radius).seated(low)
    if table.type != "flat" and width is None:
        raise DesignError(
            f'follower.type = "{table.type}" needs a cam of constant width, and this is none. '
            'Use "flat", "roller" or "knife".'
        )
    opening = None if table.type == "flat" else width
    if table.pivot is None:
        return Face(Slide(table.offset or 0.0), 0.0, opening).seated(low)
    pivot = complex(*table.pivot)
    if abs(pivot) <= high:
        raise CannotFollowError(
            f"its pivot lies in the cam's way. Put it more than {units.at_least(high)} from the axis"
        )
    height = opening / 2 if opening else table.offset or 0.0
    return Face(Rocker(pivot, table.arm or abs(pivot)), height, opening).seated(low)


def centre_guide(table: Follower, low: float, high: float, units: Units) -> Guide:
    """For a centre that must travel between two radii."""
    if table.arm is None:
        if abs(table.offset or 0) >= low > 0 or (low == 0 and table.offset):
            raise CannotFollowError(f"its line of travel misses the cam. Use an offset under {units.at_most(low)}")
        return Slide(table.offset or 0.0)
    if table.pivot is None:
        if table.arm <= (high - low) / 2:
            raise CannotFollowError(f"its arm is too short. Use an arm well over {units.at_least((high - low) / 2)}")
        return Rocker.central(table.arm, low, high)
    distance = abs(complex(*table.pivot))
    shortest, longest = max(distance - low, high - distance), distance + low
    if not shortest < table.arm < longest:
        middle = math.sqrt(max(distance**2 - low * high, 0))
        cure = (
            f"Use an arm near {units.text(round(middle, 1))}" if shortest < middle < longest else "Move the pivot out"
        )
        raise CannotFollowError(f"an arm of {units.text(table.arm)} cannot reach the whole cam. {cure}")
    return Rocker(complex(*table.pivot), table.arm)


def cannot_follow(error: CannotFollowError, table: Follower, motion: str) -> Finding:
    cure = "" if ". " in str(error) else ". Move the follower nearer the +Y axis, or make the cam larger"
    angle = None if error.angle is None else turn_degrees(error.angle)
    return Finding("error", "cannot-follow", f"The {table.type} cannot follow: {error}{cure}.", angle, motion)


def pivot_findings(follower: Tip, reach: float, units: Units, motion: str) -> list[Finding]:
    """`reach` is the radius that the cam sweeps."""
    if isinstance(follower.guide, Rocker) and abs(follower.guide.pivot) < reach:
        message = (
            f"The rocker's pivot is {units.text(abs(follower.guide.pivot))} from the axis, within the "
            f"{units.text(reach)} that the cam sweeps. Its shaft must end clear of the cam's face."
        )
        return [Finding("warning", "pivot-over-cam", message, None, motion)]
    return []
