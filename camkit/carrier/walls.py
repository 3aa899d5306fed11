"""The metal left between the grooves and everything else."""

import math
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import combinations

from camcore.findings import Finding
from camcore.units import SHORTEST
from camkit.cams.body import Blank
from camkit.carrier.groove import Groove

_THIN = 1.5  # mm; a wall or floor under it earns a warning


def groove_findings(grooves: Sequence[Groove], blank: Blank, rim: float, limit: float | None) -> Iterator[Finding]:
    units, wanted = blank.units, _THIN if limit is None else max(limit, SHORTEST)

    def judged(groove: Groove, step: int, other: str, wall: float, cure: str, floor: bool = False) -> Iterator[Finding]:
        """`cure` has a place for the length that is missing."""
        if wall >= wanted - 1e-9:
            return
        name, angle = groove.program.name, math.degrees((step - 1) * groove.program.pitch)
        cure = cure.replace("@", units.at_least(wanted - wall))
        if wall < SHORTEST:
            yield Finding(
                "error",
                "groove-breaks-through",
                f"Track {name}, step {step}: the groove meets {other}. {cure}",
                angle,
                name,
            )
            return
        against = f"{units.text(wanted)} is advised" if limit is None else f"limits.min_wall is {units.text(limit)}"
        message = (
            f"Track {name}, step {step}: only {units.text(wall)} is left between the groove and {other}; {against}. "
            f"{cure}"
        )
        yield Finding(
            "warning" if limit is None else "error", "thin-floor" if floor else "thin-wall", message, angle, name
        )

    for groove in grooves:
        (inner, outer), depth = groove.band, groove.program.depth
        lowest, highest = int(groove.radii.argmin()) + 1, int(groove.radii.argmax()) + 1
        yield from judged(groove, highest, "the rim", rim - outer, "Make the rim's radius @ larger with body.diameter.")
        yield from judged(
            groove, 1, "the other face", blank.thickness - depth, "Raise body.thickness by @.", floor=True
        )
        if blank.bore:
            yield from judged(groove, lowest, "the bore", inner - blank.bore / 2, "Raise base_radius by @.")
        if blank.keyway and blank.bore and inner - blank.bore / 2 >= wanted > inner - blank.reach:
            wall, corner = min((groove.inner.depth(c), n) for n, c in enumerate(blank.keyway.corners))
            yield from judged(
                groove, groove.step_at(blank.keyway.corners[corner]), "the keyway", wall, "Raise base_radius by @."
            )
        if blank.hub and groove.program.table.face == "top" and inner < blank.hub.diameter / 2 + SHORTEST:
            yield from judged(groove, lowest, "the hub", inner - blank.hub.diameter / 2, "Raise base_radius by @.")
        for _, hole in blank.holes:
            if inner - wanted < abs(hole.center) + hole.radius and abs(hole.center) - hole.radius < outer + wanted:
                wall = abs(groove.centre_line.depth(hole.center)) - groove.program.half_width - hole.radius
                yield from judged(
                    groove,
                    groove.step_at(hole.center or 1j),
                    f"the hole at {units.point(hole.center)}",
                    wall,
                    "Move the hole @ away.",
                )
    for a, b in combinations(grooves, 2):
        a, b = sorted((a, b), key=lambda groove: float(groove.radii.mean()))
        opposite = a.program.table.face != b.program.table.face
        floor = blank.thickness - a.program.depth - b.program.depth if opposite else 0.0
        if max(floor, b.band[0] - a.band[1]) >= wanted:
            continue
        apart, point = import_module("camcore.geometry.nearness").nearest(a.centre_line, b.centre_line)
        wall, other = apart - a.program.half_width - b.program.half_width, f"that of track {b.program.name}"
        if opposite and wall < SHORTEST:
            yield from judged(
                a, a.step_at(point), f"{other} on the other face", floor, "Raise body.thickness by @.", floor=True
            )
        else:
            wall = wall if apart else b.band[0] - a.band[1]
            cure = f"Raise the base_radius of {b.program.name} by @, or put it on the other face."
            yield from judged(a, a.step_at(point), other, math.hypot(wall, floor) if floor > 0 else wall, cure)
