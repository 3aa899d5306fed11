"""Closed-form checks of a part's shanks and eyes. Forces are N, in the part's frame; stresses are MPa."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, Points, cross, dot
from camcore.standards.materials import Material
from linkages.parts.bodies import Body
from linkages.parts.limbs import Eye, Limb, Shank


class Push(NamedTuple):
    """A force and where it acts, for each case."""

    at: Points
    force: Points


class Rider(NamedTuple):
    """The force and the couple (N·mm) of a mass or a spring that is fixed to a limb, for each case."""

    limb: str  # its `load`
    at: complex
    force: Points
    couple: Floats


class Check(NamedTuple):
    what: str
    stress: float
    safety: float
    case: int


def checks(body: Body, pushes: Mapping[str, Push], riders: Sequence[Rider] = ()) -> Iterator[Check]:
    """At the worst case of each. `pushes` go by the `load` of the limb, or the hub's joint, that they act on."""

    def worst(what: str, stresses: Floats, allowed: float) -> Iterator[Check]:
        if (stress := float(stresses.max())) > 1e-9:
            yield Check(what, stress, allowed / stress, int(stresses.argmax()))

    material = body.material
    for leaf in body.leaves:
        thickness = leaf.top - leaf.bottom
        loaded = [(limb, pushes[limb.load]) for limb in leaf.limbs if limb.load in pushes]
        for limb, (_, force) in loaded:
            for shank in limb.shanks:
                axial, moment = _carried(shank, loaded, riders)
                area = shank.width * thickness
                # σ = F/A + M/W, and a rectangle's W is A·width/6. A bent shank's axial force bends it too.
                bending = np.abs(moment) + np.abs(axial * shank.bend)
                stress = ((np.abs(axial) + 6 * bending / shank.width) / area).max(axis=0)
                yield from worst(f"shank to {limb.load}", stress, material.strength)
                critical = _buckling(shank, thickness, material, free_end=body.type not in ("link", "rod"))
                yield from worst(f"buckling to {limb.load}", np.maximum(-axial, 0).max(axis=0) / area, critical)
            if limb.eye and limb.eye.bore:
                yield from worst(f"eye {limb.load}", np.abs(force) * _lug(limb.eye, thickness), material.strength)
    if body.hub.joint in pushes and body.hub.outer > body.hub.bore > 0:
        stress = np.abs(pushes[body.hub.joint].force) * _lug(body.hub, body.height)
        yield from worst(f"eye {body.hub.joint}", stress, material.strength)


def _carried(shank: Shank, loaded: Sequence[tuple[Limb, Push]], riders: Sequence[Rider]) -> tuple[Floats, Floats]:
    """The axial force and the bending moment at stations along a shank, from every limb that hangs beyond each.

    The shank's own inertia is left to the hub, which is on the safe side.
    """
    span = shank.end - shank.start
    # The bending is greatest at an end, or just to one side of a rider.
    feet = [share_along(shank, rider.at) + side for rider in riders for side in (-1e-6, 1e-6)]
    stations = np.clip([*np.linspace(0, 1, 33), *feet], 0, 1)[:, None]
    axial, moment = np.zeros((2, len(stations), len(loaded[0][1].force)))
    for limb, (at, force) in loaded:
        for own in limb.shanks:
            reach = (own.end - own.start) / span
            if own.start == shank.start and abs(reach.imag) < 1e-9:
                beyond = stations <= reach.real + 1e-9
                axial += beyond * dot(span / abs(span), force)
                moment += beyond * cross(at - shank.start - span * stations, force)
                for rider in (rider for rider in riders if rider.limb == limb.load):
                    held = beyond & (stations <= share_along(shank, rider.at))
                    axial += held * dot(span / abs(span), rider.force)
                    moment += held * (cross(rider.at - shank.start - span * stations, rider.force) + rider.couple)
    return axial, moment


def share_along(shank: Shank, point: complex) -> float:
    """Where the foot of a point lies: 0 at its start, and 1 at its end."""
    return ((point - shank.start) / (shank.end - shank.start)).real


def limb_under(body: Body, point: complex) -> Limb | None:
    """The one whose shank is nearest, of those that run toward the point."""

    def distance(shank: Shank) -> float:
        share = share_along(shank, point)
        return abs(point - shank.start - (shank.end - shank.start) * min(share, 1)) if share > 0 else math.inf

    distances = [(min(map(distance, limb.shanks), default=math.inf), limb) for limb in body.limbs]
    nearest, limb = min(distances, key=lambda pair: pair[0], default=(math.inf, None))
    return limb if math.isfinite(nearest) else None


def _lug(eye: Eye, thickness: float) -> float:
    """The stress beside a bore for each newton: that of the net section, times an empirical factor for a pin."""
    return (0.85 + 0.95 * eye.outer / eye.bore) / ((eye.outer - eye.bore) * thickness)


def _buckling(shank: Shank, thickness: float, material: Material, free_end: bool) -> float:
    """The critical stress about the weaker axis: Euler's if it is slender, else Johnson's parabola."""
    effective_length = abs(shank.end - shank.start) * (2 if free_end else 1)
    slenderness = effective_length * math.sqrt(12) / min(shank.width, thickness)
    euler = math.pi**2 * material.modulus / slenderness**2
    return euler if euler < material.strength / 2 else material.strength * (1 - material.strength / (4 * euler))
