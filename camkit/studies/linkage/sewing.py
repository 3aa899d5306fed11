"""A linkage as a sewing mechanism: its racks, its needle, its regulator and their timing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError
from camkit.schema.linkage import LinkageNeedle, Regulator
from camkit.studies.linkage.builder import Builder, branch_signs
from linkages.kinematics.groups import CamFollower
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.triads import Floating, Fork, Track
from linkages.sewing.feed import Rack, ToothPaths, ranges_above, share_above

_SAMPLES = 7200  # crossings and peaks between them are then right to a millionth of the path's size
_SETTINGS = 41
_LAST_STEP = 3e-5  # of a floating link's size; the error that it leaves is far under that of the sampling
_EXPECTED = 2e-3  # of that size: how near to where the settings before lead a pose must be
_ONWARD = (4, -6, 4, -1)  # the cubic through four even steps, one step on; the latest first

Range = tuple[float, float]


class Needle(NamedTuple):
    """Over a turn."""

    in_cloth: Floats  # positive while it is
    piercing: Floats | None  # the x at which its line meets the cloth, if it is a joint of the linkage

    @property
    def sews(self) -> bool:
        return bool((self.in_cloth > 0).any() and (self.in_cloth <= 0).any())


class Creep(NamedTuple):
    """The greatest travel along x in one stretch in which needle and cloth meet."""

    size: float
    start: float


class Stitches(NamedTuple):
    racks: Mapping[str, float]
    deflection: float | None  # between the needle's holes


class Setting(NamedTuple):
    """Of the regulator. Each stitch is positive if it goes the way that it does at the design's own setting."""

    value: float
    stitches: Stitches | None  # None if a group locks


class Sewing(NamedTuple):
    shaft: Shaft
    joints: Joints  # none if it has no rack, needle or fork
    paths: Mapping[str, ToothPaths]  # of each rack
    needle: Needle | None
    stitches: Stitches
    settings: Sequence[Setting]
    cams_moving: Mapping[str, list[Range]]  # by the first joint of the group
    plates: Sequence[tuple[float, int]] = ()  # the y of each that bears the cloth, and 1 if it lies under it

    def creep(self, rack: str | None = None) -> Creep:
        """Of the needle in its hole; or of the cloth that a rack holds, against the needle."""
        assert self.needle
        during, x = self.needle
        travel = np.zeros_like(during) if x is None else x
        if rack is not None:
            travel, during = self.paths[rack].middle.real - travel, np.minimum(self.paths[rack].height, during)
        creeps = [
            Creep(
                float(np.ptp(np.interp(np.linspace(*span, 721), self.shaft.angles, travel, period=math.tau))), span[0]
            )
            for span in ranges_above(during)
        ]
        return max(creeps, default=Creep(0.0, 0.0))

    def slip(self, lower: ToothPaths, upper: ToothPaths) -> float:
        """Between two racks, while both grip."""
        both, apart = share_above(np.minimum(lower.height, upper.height)), (upper.middle - lower.middle).real
        return float(np.ptp(np.cumsum(both * (np.roll(apart, -1) - apart))))

    def cyclogram(self) -> dict[str, list[Range]]:
        rows = {"needle in the cloth": ranges_above(self.needle.in_cloth)} if self.needle else {}
        for name, paths in self.paths.items():
            rows[f"{name} {'up' if paths.toward > 0 else 'down'}"] = ranges_above(paths.height)
        return rows | {f"cam moving {joint}": ranges for joint, ranges in self.cams_moving.items()}


def sewing_of(builder: Builder, mechanism: Mechanism, chain: Chain) -> Sewing:
    design, shaft = builder.design, Shaft.even(_SAMPLES)
    is_followed = design.rack or design.needle or any(isinstance(group, Fork) for group in mechanism.groups)
    joints = mechanism.solve(shaft) if is_followed else {}
    paths = {rack.name: rack.paths(joints, builder.stitches) for rack in builder.racks}
    needle = needle_of(design.needle, chain, joints, shaft)
    cams_moving = {}
    for group in mechanism.groups:
        if isinstance(group, CamFollower | Fork):
            speed = group.cam.motion.at(group.cam_angle(joints, shaft)).v
            cams_moving[group.joint] = ranges_above(np.where(np.abs(speed) > 1e-9, 1.0, -1.0))
    sewing = Sewing(shaft, joints, paths, needle, _stitches(paths, needle), (), cams_moving)
    plates = {(float(own.plate[0]), own.toward) for own in paths.values()}
    if design.needle and design.needle.cloth is not None and not paths:
        plates.add((design.needle.cloth, 1))
    sewing = sewing._replace(plates=sorted(plates))
    if design.regulator:
        return sewing._replace(settings=_settings(design.regulator, builder, mechanism, chain, sewing))
    return sewing


def needle_of(table: LinkageNeedle | None, chain: Chain, joints: Joints, shaft: Shaft) -> Needle | None:
    if table is None:
        return None
    if not table.joint:
        enters, leaves = np.radians(table.in_cloth or ())
        half = (leaves - enters) % math.tau / 2
        return Needle(np.cos(shaft.angles - enters - half) - math.cos(half), None)
    # The needle's line is its bar's, if it has one that slides and stands near upright.
    point, bar = joints[table.joint], chain.links.get(chain.carriers[table.joint] or "")
    way = bar.way(joints) if bar and bar.role == "slider" else 1j
    if np.abs(np.imag(way)).min() <= 0.5:
        way = 1j
    depth = table.cloth - point.imag
    return Needle(depth, (point + way * depth / way.imag).real)


def _stitches(paths: Mapping[str, ToothPaths], needle: Needle | None) -> Stitches:
    deflection = None
    if needle and needle.piercing is not None:
        deflection = _deflection(needle.piercing, needle.in_cloth)
    return Stitches({name: float(own.stitch) for name, own in paths.items()}, deflection)


def _settings(regulator: Regulator, builder: Builder, mechanism: Mechanism, chain: Chain, own: Sewing) -> list[Setting]:
    values, shaft, settings = np.linspace(*regulator.range, _SETTINGS), Shaft.even(_SAMPLES // 5), []
    branches = branch_signs(mechanism)
    solved: list[Joints] = []  # the last few, since one that locked
    for value, change in zip(values.tolist(), _changes(regulator, builder, values), strict=True):
        changed, racks = builder.build(change, branches)
        joints = _continued(changed, solved, shaft) or changed.solve(shaft)
        if not np.isfinite(sum(joints.values())).all():
            settings.append(Setting(value, None))
            solved = []
            continue
        solved = [joints, *solved[: len(_ONWARD) - 1]]
        paths = {rack.name: at_plate(rack, own).paths(joints, builder.stitches) for rack in racks}
        lengths, deflection = _stitches(paths, needle_of(builder.design.needle, chain, joints, shaft))
        signed = {name: length * math.copysign(1, own.stitches.racks[name]) for name, length in lengths.items()}
        if deflection is not None:
            deflection *= math.copysign(1, own.stitches.deflection or 0.0)
        settings.append(Setting(value, Stitches(signed, deflection)))
    return settings


def _continued(mechanism: Mechanism, solved: Sequence[Joints], shaft: Shaft) -> Joints | None:
    """With each triad and fork sought where the settings before lead, so that one step of Newton's method mostly does.

    None unless they are found just there, which they are not near a lock.
    """
    floating = [group for group in mechanism.groups if isinstance(group, Floating)]
    if not floating or len(solved) < len(_ONWARD):
        return None
    onward = {
        name: sum(share * joints[name] for share, joints in zip(_ONWARD, solved, strict=True))
        for group in floating
        for name in group.makes
    }
    branches = dict(mechanism.branches)
    for group in floating:
        origins, headings, _ = np.broadcast_arrays(*group.pose(onward), shaft.angles)
        branches[group.joint] = Track(shaft.angles, origins, headings, branches[group.joint].sign, _LAST_STEP)
    joints = replace(mechanism, branches=branches).solve(shaft)
    misses = (np.abs(joints[name] - onward[name]).max() / group.size for group in floating for name in group.makes)
    return joints if all(miss < _EXPECTED for miss in misses) else None


def at_plate(rack: Rack, own: Sewing) -> Rack:
    """The plate stays where it is, though the regulator moves the path."""
    return replace(rack, plate=float(own.paths[rack.name].plate[0]))


def _changes(regulator: Regulator, builder: Builder, values: Floats) -> list[dict[str, Any]]:
    if not regulator.about:
        factor = builder.number("regulator.key", regulator.key)[1]
        return [{regulator.key: value * factor} for value in values]
    name, about = regulator.key.removeprefix("ground."), complex(*regulator.about)
    if name not in builder.design.ground:
        raise DesignError(f'regulator.key = "{regulator.key}" is no ground point, so `about` does not apply.')
    places = about + (builder.mechanism.ground[name] - about) * np.exp(1j * np.radians(values))
    return [{f"ground.{name}": (place.real, place.imag)} for place in places]


def _deflection(x: Floats, in_cloth: Any) -> float:
    """How far apart the needle's holes lie, each taken at its deepest; negative if the second is left of the first."""
    count = len(x)
    deepest: list[float] = []
    for start, end in ranges_above(in_cloth):
        rows = np.arange(math.ceil(start / math.tau * count), math.ceil(end / math.tau * count)) % count
        if len(rows):
            deepest.append(float(x[rows[in_cloth[rows].argmax()]]))
    return math.copysign(np.ptp(deepest), deepest[1] - deepest[0]) if deepest[1:] else 0.0
