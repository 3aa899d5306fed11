"""A linkage as a sewing mechanism: its racks, its needle, its regulator and their timing."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.units import ACCEPTED_CREEP, number, turn_degrees
from camkit.linkage.building import Builder
from linkages.kinematics.closure import Assembled
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain
from linkages.kinematics.mechanism import Flats
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Fork
from linkages.sewing.feed import ToothPaths, ranges_above, share_above

_SAMPLES = 7200  # crossings and peaks between them are then right to a millionth of the path's size
_SETTINGS = 41

Range = tuple[float, float]


class Sewing:
    def __init__(self, builder: Builder, assembled: Assembled, chain: Chain) -> None:
        self.chain = chain
        self.builder, self.design, self.units = builder, builder.design, builder.design._units
        self.mechanism, self.shaft = assembled.mechanism, Shaft.even(_SAMPLES)
        self.joints = self.mechanism.solve(self.shaft)
        self.paths = {rack.name: rack.paths(self.joints, builder.stitches) for rack in builder.racks}
        self.racks = [self._rack(name, paths) for name, paths in self.paths.items()]
        self.in_cloth = self._in_cloth(self.joints, self.shaft.angles)
        self.parameters = self._parameters()
        self.settings = self._settings() if self.design.regulator else []

    def _in_cloth(self, joints: Joints, angles: Floats) -> Floats | None:
        """Positive while the needle is in the cloth."""
        if (needle := self.design.needle) is None:
            return None
        if needle.joint:
            return needle.cloth - joints[needle.joint].imag
        enters, leaves = np.radians(needle.in_cloth or ())
        half = (leaves - enters) % math.tau / 2
        return np.cos(angles - enters - half) - math.cos(half)

    def piercing(self, joints: Joints) -> Floats | None:
        """The x at which the needle's line meets the cloth. That line is its bar's, if it has one that slides."""
        if not ((needle := self.design.needle) and needle.joint):
            return None
        tip, bar = joints[needle.joint], self.chain.links.get(self.chain.carriers[needle.joint] or "")
        way = bar.way(joints) if bar and bar.role == "slider" else 1j
        way = way if np.abs(np.imag(way)).min() > 0.5 else 1j
        return (tip + way * (needle.cloth - tip.imag) / way.imag).real

    def _rack(self, name: str, paths: ToothPaths) -> dict[str, Any]:
        return {
            "name": name,
            "side": "lower" if paths.toward > 0 else "upper",
            "direction": "+x" if paths.stitch >= 0 else "-x",
            "stitch_length_mm": abs(float(paths.stitch)),
            "travel_mm": float(np.ptp(paths.middle.real)),
            "rise_mm": float(np.ptp(paths.height)),
            "lift_mm": float(paths.lift),
            "working_angle_deg": math.degrees(paths.working_angle),
            "top_at_deg": 360 * int(paths.height.argmax()) / _SAMPLES,
            "tilt_mm": float(np.abs(paths.tilt).max()),
            "flatness_mm": float(np.ptp(paths.top())),
            "plate_mm": float(paths.plate[0]),
        }

    def _parameters(self) -> dict[str, Any]:
        names = ("stitch_length_mm", "lift_mm", "working_angle_deg", "tilt_mm", "flatness_mm")
        found = {name: self.racks[0][name] for name in names} if self.racks else {}
        lower, upper = ([p for p in self.paths.values() if p.toward == way] for way in (1, -1))
        if len(lower) > 1 and lower[0].stitch:
            found["differential_ratio"] = float(lower[1].stitch / lower[0].stitch)
        if lower and upper:
            found["stitch_mismatch_mm"] = float(upper[0].stitch - lower[0].stitch)
            both = share_above(np.minimum(lower[0].height, upper[0].height))
            apart = (upper[0].middle - lower[0].middle).real
            found["slip_mm"] = float(np.ptp(np.cumsum(both * (np.roll(apart, -1) - apart))))
        if self.in_cloth is not None and (x := self.piercing(self.joints)) is not None:
            found["deflection_mm"] = abs(_deflection(x, self.in_cloth))
            found["needle_creep_mm"] = self._creep(x, self.in_cloth)[0]
        return found

    def _creep(self, x: Floats, during: Floats) -> tuple[float, float]:
        """The greatest range of x in one stretch in which `during` is positive, and where that starts."""
        ranges = [
            (float(np.ptp(np.interp(np.linspace(*span, 721), self.shaft.angles, x, period=math.tau))), span[0])
            for span in ranges_above(during)
        ]
        return max(ranges, default=(0.0, 0.0))

    def _settings(self) -> list[dict[str, Any]]:
        """The stitch at each setting: positive as it is at the design's own, and None where a group locks."""
        regulator, builder = self.design.regulator, self.builder
        assert regulator
        settings = np.linspace(*regulator.range, _SETTINGS)
        if regulator.about:
            if regulator.key.removeprefix("ground.") not in self.design.ground:
                raise DesignError(f'regulator.key = "{regulator.key}" is no ground point, so `about` does not apply.')
            name, about = regulator.key.removeprefix("ground."), complex(*regulator.about)
            places = about + (self.mechanism.ground[name] - about) * np.exp(1j * np.radians(settings))
            changes = [{f"ground.{name}": (place.real, place.imag)} for place in places]
        else:
            factor = builder.number("regulator.key", regulator.key)[1]
            changes = [{regulator.key: setting * factor} for setting in settings]
        branches = {
            name: branch.sign if isinstance(branch, Flats) else branch
            for name, branch in self.mechanism.branches.items()
        }
        shaft, own = Shaft.even(_SAMPLES // 5), self._stitches(self.joints, self.shaft, builder.racks)
        rows = []
        for setting, change in zip(settings.tolist(), changes, strict=True):
            mechanism, racks = builder.build(change, branches)
            joints = mechanism.solve(shaft)
            closes = all(np.isfinite(path).all() for path in joints.values())
            # The plate stays where it is, though the path moves.
            racks = [replace(rack, plate=keys["plate_mm"]) for rack, keys in zip(racks, self.racks, strict=True)]
            found = self._stitches(joints, shaft, racks) if closes else {}
            signed = {name: found[name] * math.copysign(1, own[name]) if closes else None for name in own}
            rows.append({"setting": setting, **signed})
        return rows

    def _stitches(self, joints: Joints, shaft: Shaft, racks: list[Any]) -> dict[str, float]:
        found = {f"{rack.name}_stitch_mm": float(rack.paths(joints, self.builder.stitches).stitch) for rack in racks}
        if (x := self.piercing(joints)) is not None:
            found["deflection_mm"] = _deflection(x, self._in_cloth(joints, shaft.angles))
        return found

    def cyclogram(self) -> dict[str, list[Range]]:
        rows = {} if self.in_cloth is None else {"needle in the cloth": ranges_above(self.in_cloth)}
        for name, paths in self.paths.items():
            rows[f"{name} {'up' if paths.toward > 0 else 'down'}"] = ranges_above(paths.height)
        for group in self.mechanism.groups:
            if isinstance(group, CamFollower | Fork):
                speed = group.cam.motion.at(group.cam_angle(self.joints, self.shaft)).v
                rows[f"cam moving {group.joint}"] = ranges_above(np.where(np.abs(speed) > 1e-9, 1.0, -1.0))
        return rows

    def findings(self) -> Iterator[Finding]:
        for rack in self.racks:
            yield from self._rack_findings(rack)
        if locked := [row["setting"] for row in self.settings if None in row.values()]:
            message = (
                f"A group cannot close at regulator settings from {number(locked[0])} to {number(locked[-1])}. "
                "Narrow regulator.range, or change a length."
            )
            yield Finding("error", "regulator-locks", message)
        if self.in_cloth is not None:
            yield from self._timing_findings(self.in_cloth)

    def _rack_findings(self, rack: dict[str, Any]) -> Iterator[Finding]:
        units, limits, name = self.units, self.design.limits, rack["name"]
        if not 0 < rack["working_angle_deg"] < 360 - 1e-9:
            never = "reaches" if rack["lift_mm"] <= 0 else "leaves"
            path = self.paths[name].middle.imag
            message = (
                f"Rack {name} never {never} the cloth, so it feeds nothing. "
                f"Put its plate between {units.value(path.min())} and {units.text(path.max())}."
            )
            yield Finding("error", "rack-does-not-feed", message)
        for key, bounds in (
            ("working_angle", limits.working_angle),
            ("stitch_length", limits.stitch_length),
            ("lift", limits.lift),
            ("tilt", None if limits.tilt is None else (0, limits.tilt)),
        ):
            value = rack.get(f"{key}_mm", rack["working_angle_deg"])
            if bounds and not bounds[0] - 1e-9 <= value <= bounds[1] + 1e-9:
                text = (lambda angle: f"{number(angle, 2)}°") if key == "working_angle" else units.text
                message = (
                    f"The {key.replace('_', ' ')} of rack {name} is {text(value)}; "
                    f"limits.{key} allows {text(bounds[0])} to {text(bounds[1])}."
                )
                yield Finding("error", key.replace("_", "-"), message)

    def _timing_findings(self, in_cloth: Floats) -> Iterator[Finding]:
        limit, units = self.design.limits.creep, self.units
        if (in_cloth > 0).all() or (in_cloth <= 0).all():
            never = "leaves" if in_cloth[0] > 0 else "enters"
            yield Finding("error", "needle-does-not-sew", f"The needle never {never} the cloth. Change needle.cloth.")
            return
        x = 0 * in_cloth if (piercing := self.piercing(self.joints)) is None else piercing
        movers = {} if self.paths else {"The needle moves": (x, in_cloth)}
        for name, paths in self.paths.items():
            movers[f"Rack {name} drags the cloth"] = paths.middle.real - x, np.minimum(paths.height, in_cloth)
        allowed = ACCEPTED_CREEP if limit is None else limit
        against = f"{units.text(allowed)} is accepted" if limit is None else f"limits.creep is {units.text(limit)}"
        for what, (travel, during) in movers.items():
            creep, start = self._creep(travel, during)
            said = f"{what} {units.text(creep)} while the needle is in it, from {turn_degrees(start):.1f}°; {against}."
            said = said if self.paths else said.replace("the needle is in it", "it is in the cloth")
            if creep > allowed + 1e-9:
                cure = " Change the phase of a crank or cam."
                yield Finding("warning" if limit is None else "error", "creep", said + cure, turn_degrees(start))
            elif creep > 1e-6:
                yield Finding("note", "overlap", said, turn_degrees(start))


def _deflection(x: Floats, in_cloth: Any) -> float:
    """How far apart the needle's holes lie, each taken at its deepest; negative if the second is left of the first."""
    count = len(x)
    deepest: list[float] = []
    for start, end in ranges_above(in_cloth):
        rows = np.arange(math.ceil(start / math.tau * count), math.ceil(end / math.tau * count)) % count
        deepest += x[rows[in_cloth[rows].argmax(keepdims=True)]].tolist() if len(rows) else []
    return math.copysign(np.ptp(deepest), deepest[1] - deepest[0]) if deepest[1:] else 0.0
