"""How the figures of a sewing mechanism spread over the machines that are made."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.units import ACCEPTED_CREEP
from camkit.studies.linkage import LinkageStudy
from camkit.studies.linkage.sewing import at_plate, needle_of
from linkages.kinematics.jets import Joints
from linkages.kinematics.shaft import Shaft
from linkages.sewing.feed import ranges_above, ranges_of_travel, share_above
from linkages.tolerances.errors import Model, Probe

if TYPE_CHECKING:
    from camkit.studies.stitching import Stitching
Bounds = tuple[float, float]


class Spread(NamedTuple):
    what: str  # "stitch length", "lift", "working angle", "tilt", "creep", "deflection" or "needle point"
    of: str  # a rack, a track or the needle
    nominal: float  # mm, or degrees
    values: Floats  # in each machine; NaN in one that locks
    play: float | None = None  # by how much more the clearances may change it
    bounds: Bounds | None = None  # that [limits] gives


class Feed:
    """Of a linkage. Its machines are solved at `count` even steps, which come first among their angles."""

    def __init__(self, linkage: LinkageStudy, count: int) -> None:
        assert linkage.sewing
        self.linkage, self.sewing, self.shaft = linkage, linkage.sewing, Shaft.even(count)
        self.racks = [at_plate(rack, self.sewing) for rack in linkage.builder.racks]
        self.needle = linkage.design.needle.joint if linkage.design.needle else None
        self.holes = []  # the step at which the needle is deepest, each time
        if self.needle and self.sewing.needle:
            depths = self.sewing.needle.in_cloth[:: len(self.sewing.shaft.angles) // count]
            for start, end in ranges_above(depths):
                steps = np.arange(math.floor(start / math.tau * count), math.ceil(end / math.tau * count)) % count
                self.holes.append(int(steps[depths[steps].argmax()]))

    def probes(self, angles: Floats) -> list[Probe]:
        """Whose play bears on its figures."""
        joints = [*(rack.tooth for rack in self.racks), *filter(None, [self.needle])]
        ways = np.ones(len(angles), complex)
        shifts = [Probe(f"{joint} {way}", joint, way * ways) for joint in joints for way in (1, 1j)]
        return [*shifts, *(Probe(f"{rack.name} tilt", rack.tooth, 0 * ways, rack.length) for rack in self.racks)]

    def measure(self, solved: Joints) -> dict[str, Any]:
        count = len(self.shaft.angles)
        joints = {
            name: path[..., :count] if np.ndim(path) and np.shape(path)[-1] > 1 else path
            for name, path in solved.items()
        }
        needle = needle_of(self.linkage.design.needle, self.linkage.chain, joints, self.shaft)
        found: dict[str, Any] = {}
        for rack in self.racks:
            paths = rack.paths(joints, self.linkage.builder.stitches)
            found |= {
                f"stitch length/{rack.name}": np.abs(paths.stitch),
                f"lift/{rack.name}": paths.lift,
                f"working angle/{rack.name}": np.degrees(paths.working_angle),
                f"tilt/{rack.name}": np.abs(paths.tilt).max(axis=-1),
            }
            if needle:
                travel = paths.middle.real - (0 if needle.piercing is None else needle.piercing)
                found[f"creep/{rack.name}"] = ranges_of_travel(travel, np.minimum(paths.height, needle.in_cloth))
        if needle and needle.piercing is not None:
            if not self.racks:
                found["creep/needle"] = ranges_of_travel(needle.piercing, needle.in_cloth)
            points = needle.piercing[..., self.holes]
            found |= {f"needle point/{n + 1}": points[..., n] for n in range(len(self.holes))}
            if self.holes[1:]:
                found["deflection/needle"] = np.ptp(points, axis=-1)
        return found

    def spreads(
        self, measures: Mapping[str, Floats], plays: Mapping[str, Floats] | None, angles: Floats
    ) -> Iterator[Spread]:
        """Each machine differs from the exact figure as it does from the design at the same few steps."""
        coarse, limits = self.measure(self.linkage.mechanism.solve(self.shaft)), self.linkage.design.limits
        for name, values in measures.items():
            what, of = name.split("/")
            exact = self._exact(what, of, float(np.ravel(coarse[name])[0]))
            values = values - np.ravel(coarse[name])[0] + exact
            if what in ("stitch length", "working angle"):  # a tooth that stays under the plate feeds nothing
                values = np.where(measures[f"lift/{of}"] <= 0, 0.0, np.maximum(values, 0))
            limit = getattr(limits, what.replace(" ", "_"), None)
            yield Spread(
                what,
                of,
                exact,
                np.maximum(values, 0) if what == "creep" else values,
                None if plays is None else self._play(what, of, plays, angles),
                (0.0, limit) if isinstance(limit, float) else limit,
            )

    def _exact(self, what: str, of: str, coarse: float) -> float:
        if what == "creep":
            return self.sewing.creep(of if self.racks else None).size
        if what == "deflection":
            return abs(self.sewing.stitches.deflection or 0.0)
        if what == "needle point":
            return coarse
        paths = self.sewing.paths[of]
        exact = {"stitch length": abs(paths.stitch), "lift": paths.lift, "tilt": np.abs(paths.tilt).max()}
        return float(exact.get(what, math.degrees(paths.working_angle)))

    def _play(self, what: str, of: str, plays: Mapping[str, Floats], angles: Floats) -> float | None:
        """A travel between two moments may change by the play at both."""
        tooth = next((rack.tooth for rack in self.racks if rack.name == of), None)
        during = [self.sewing.paths[of].height] if tooth else []
        joints = [tooth] if tooth else []
        if what == "tilt":
            return float(plays[f"{of} tilt"].max())
        if what == "working angle":
            rise = np.interp(self.sewing.shaft.angles, angles, plays[f"{tooth} 1j"])
            own, *others = (360 * share_above(during[0] + way * rise).mean() for way in (0, 1, -1))
            return float(max(abs(other - own) for other in others))
        if self.sewing.needle and what in ("creep", "deflection", "needle point"):
            during, joints = [*during, self.sewing.needle.in_cloth], [*joints, *filter(None, [self.needle])]
        inside = np.interp(angles, self.sewing.shaft.angles, np.min(during, axis=0), period=math.tau) > 0
        play = sum(plays[f"{joint} {1j if what == 'lift' else 1}"] for joint in joints)
        return float(np.max(play, initial=0, where=inside)) * (1 if what in ("lift", "needle point") else 2)


def accepted(spread: Spread) -> Bounds | None:
    """Its limit; or without one, what is accepted."""
    return spread.bounds or {"creep": (0.0, ACCEPTED_CREEP), "lift": (0.0, math.inf)}.get(spread.what)


def carrier_spreads(
    carrier: "Stitching",
    model: Model,
    sensitivities: Floats,
    changes: tuple[Floats, Floats],
    plays: Mapping[str, Floats] | None,
) -> Iterator[Spread]:
    """To first order, at each track's worst step. A profile strays anew in each place, as the two `changes` have it."""
    is_profile = np.array([own.field == "profile" for own in model.dimensions])[:, None]
    here, there = changes[0], np.where(is_profile, changes[1], changes[0])
    names = [probe.name for probe in model.probes]
    for name, track in carrier.tracks.items():
        program, run = track.program, track.run
        creep = carrier.creep(name)
        if not program.sews and creep is None:
            continue
        output, lever = run.tool.name if run.tool else name, abs(program.lever)
        # Just before a step's move starts, the needle is in the cloth.
        starts = program.starts(np.arange(run.steps)) % math.tau
        columns = np.searchsorted(model.angles, starts - 1e-6) % len(model.angles)
        slopes = lever * np.nan_to_num(sensitivities[names.index(output)][:, columns])
        step = int((np.std(here, axis=1) ** 2 @ slopes**2).argmax())
        play = None if plays is None else lever * float(plays[output][columns].max())
        twice, point = None if play is None else 2 * play, slopes[:, step] @ here
        if program.role == "feed":
            travels = lever * np.abs(track.run.tool.motion.at(starts).s if track.run.tool else run.motion.at(starts).s)
            yield Spread("stitch length", name, travels[step], travels[step] + point, play)
        elif program.sews:
            places = program.lever * (run.tool or run).motion.at(starts).s
            stitches = np.roll(places, -1) - places
            longest = int(np.abs(stitches).argmax())
            errors = slopes[:, (longest + 1) % run.steps] @ there - slopes[:, longest] @ here
            yield Spread("needle point", name, 0.0, point, play)
            yield Spread("stitch length", name, abs(stitches[longest]), abs(stitches[longest]) + errors, twice)
        if creep is not None:
            limit, step = carrier.design.limits.creep, int(creep.argmax())
            values = np.abs(creep[step] + slopes[:, step] @ (here - there))
            yield Spread("creep", name, float(creep[step]), values, twice, None if limit is None else (0.0, limit))
