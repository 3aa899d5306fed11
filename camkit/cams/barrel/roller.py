"""A roller on a drum. `camcore.drum` has the symbols."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from camcore.arrays import Floats, dot
from camcore.motion import State
from camkit.cams.followers.guides import Guide, Rocker
from camkit.cams.followers.roller import Roller
from camkit.cams.followers.tip import Contact
from camkit.cams.run import Run

_SHARPEST = 1e-10  # mm; stands for the radius of a corner


class DrumRocker(Rocker):
    """Its travel is toward +Z."""

    @property
    def inward(self) -> complex:
        return -1j


def rocker_through(pivot: complex, arm: float, height: float) -> DrumRocker:
    """At rest with its roller at that height, on the side of the pivot that the drum's axis is on."""
    rise = (height - pivot.imag) / arm
    return DrumRocker(pivot, arm, complex(math.sqrt(1 - rise * rise) * (-1 if pivot.real >= 0 else 1), rise))


def central_rocker(arm: float, lowest: float, highest: float, height: float) -> DrumRocker:
    """With the pivot on +X that swings the roller as far to one side of the drum's axis as to the other."""
    half, middle = (highest - lowest) / (2 * arm), (highest + lowest) / (2 * arm)
    return rocker_through(complex(arm * (1 + math.cos(half)) / 2, height + arm * math.sin(middle)), arm, height)


def sideways(guide: Guide, lowest: float, highest: float) -> tuple[float, float]:
    """The least and the greatest x of its path between those travels."""
    travels = [lowest, highest]
    if guide.pivot is not None:
        level = float(guide.travel(guide.pivot - math.copysign(guide.arm, -guide.curvature)))
        travels.append(min(max(level, lowest), highest))
    across = guide.place(np.array(travels))[0].real
    return float(across.min()), float(across.max())


def end_over(floor: float, radius: float, across: tuple[float, float]) -> float:
    """The u at which a roller's flat end just clears the floor. It is 0 if the roller passes beside the floor."""
    aside = max(across[0] - radius, -across[1] - radius, 0.0)
    return math.sqrt(max(floor * floor - aside * aside, 0.0))


@dataclass(frozen=True)
class DrumRoller(Roller):
    """It answers for the contact at its end, where the pressure angle and the force are greatest."""

    end: float = 1.0
    rim: float = 1.0

    def pressure(self, sense: int, s: Floats, v: Floats) -> Floats:
        return self.pressure_at(self.end, sense, s, v)

    def pressure_at(self, along: float, sense: int, s: Floats, v: Floats) -> Floats:
        tangent = self.guide.place(s)[1]
        return np.arctan2(v + sense * along * tangent.real, along * tangent.imag)

    def contact(self, sense: int, motion: Sequence[Floats]) -> Contact:
        return self.contact_at(self.end, sense, motion)

    def contact_at(self, along: Any, sense: int, motion: Sequence[Floats]) -> Contact:
        """The curvature is that of its axis's path in the plane u = `along`, and is positive over a crest."""
        s, v, a = motion[:3]
        point, tangent = self.guide.place(s)
        over, gain = along + sense * tangent * v, tangent * (a + 1j * self.guide.curvature * v * v)
        speed = np.abs(over)
        normal = 1j * over / speed
        curvature, pressure = -dot(normal, gain) / (speed * speed), sense * np.angle(normal / tangent)
        return Contact(point, normal, -sense * speed, curvature, 0 * speed, dot(normal, tangent), pressure)

    def wall_curvatures(self, contact: Contact, half_width: float) -> tuple[Floats, Floats]:
        """Across the line of contact: what, with the roller's own, gives the curvature that Hertz's pressure needs."""
        spread = contact.speed**2 + (half_width * contact.normal.real) ** 2

        def at_wall(side: int) -> Floats:
            closing = np.maximum(advance(contact, side * half_width), _SHARPEST * spread / half_width)
            return (spread / closing - 1) / half_width

        return at_wall(-1), at_wall(1)


def advance(contact: Contact, offset: float) -> Floats:
    """|c| times the speed at which the line of contact moves on over the wall at p + offset·n. It undercuts at zero.

    This is the Jacobian of the envelope by θ and u. For a slider it is u² + z′² − (ρ sin α)² ∓ ρ cos α z″.
    """
    aside = offset * contact.normal.real
    return contact.speed**2 * (1 + offset * contact.curvature) - aside * (contact.point.real + aside)


@dataclass(frozen=True, eq=False)
class DrumRun(Run):
    follower: DrumRoller

    is_on_a_drum = True

    @property
    def band(self) -> tuple[float, float]:
        return self.follower.end, self.follower.rim

    def spin(self, state: State, wall: Any) -> Floats:
        """The drum turns about another axis than the roller's. It rolls at its middle, and slips above and below."""
        roller = self.follower
        rolling = np.abs(roller.contact_at((roller.end + roller.rim) / 2, self.sense, state).speed) / roller.radius
        return np.abs(self.sense * wall * rolling + roller.guide.curvature * state.v)
