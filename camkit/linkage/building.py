"""From a linkage's tables to its mechanism, with any of its numbers replaced by a column of values."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from camcore.errors import DesignError, choices
from camkit.design.fields import plain
from camkit.design.overrides import find
from camkit.linkage.cam_drivers import CamDrivers, follower_group
from camkit.linkage.design import LinkageDesign
from linkages.kinematics.dyads import PRP, RPP, RPR, RRP, RRR
from linkages.kinematics.groups import CamTiming, Crank, Group, RigidPoint
from linkages.kinematics.mechanism import Mechanism, in_order
from linkages.kinematics.triads import Fork, Triad
from linkages.sewing.feed import Rack

_ANGLES = ("phase", "angle")
_NOT_SIZES = ("near", "turns")


class Builder:
    def __init__(self, design: LinkageDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.cams = design, CamDrivers(design)
        self.tables = {name: getattr(design, name) for name in ("ground", "group", "rack")}
        self.mechanism, self.racks = self.build({})
        self.joints = [*self.mechanism.ground, *self.mechanism.makers]
        for place, table in enumerate(design.group):
            if (center := getattr(table, "center", None)) and center not in self.mechanism.fixed:
                raise DesignError(f'group[{place}].center = "{center}" moves. Name a fixed joint.')
        if self.mechanism.fixed >= set(self.joints):
            raise DesignError('nothing moves. Add a [[group]] of type "crank" or "cam".')
        for place, rack in enumerate(design.rack):
            self.require(f"rack[{place}].tooth", [rack.tooth])
            self.require(f"rack[{place}].bar", rack.bar, moving=False)
            if rack.bar[0] == rack.bar[1]:
                raise DesignError(f'rack[{place}].bar names "{rack.bar[0]}" twice. Name two joints.')
        self.require("outputs", design.outputs or ())
        self.require("needle.joint", [design.needle.joint] if design.needle and design.needle.joint else ())

    @property
    def stitches(self) -> int:
        """In a cycle: the turns of the fastest crank."""
        return max((abs(group.turns) for group in self.mechanism.groups if isinstance(group, Crank)), default=1)

    def require(self, where: str, names: Iterable[str], moving: bool = True) -> None:
        for name in names:
            if name not in self.joints:
                raise DesignError(f'{where} names the unknown joint "{name}". {choices(name, self.joints)}')
            if moving and name in self.mechanism.fixed:
                raise DesignError(f'{where} names "{name}", which is fixed. Name a joint that moves.')

    def number(self, where: str, name: str) -> tuple[float, float]:
        """The value of a key in the file's own unit, and the factor from that unit to ours."""
        words = name.replace("[", ".").split(".")
        try:
            holder, place = find(plain(self.tables), name)
            value = holder[place]
        except DesignError as error:
            raise DesignError(f"{where}: {error}") from None
        except KeyError:
            raise DesignError(f'{where} = "{name}" is no key. {choices(str(place), holder)}') from None
        if not isinstance(value, float) or set(words) & set(_NOT_SIZES):
            hint = f' Name one of its numbers, as in "{name}.0".' if isinstance(value, list) else ""
            raise DesignError(f'{where} = "{name}" is not a length or an angle that the file gives.{hint}')
        factor = 1.0 if words[-1] in _ANGLES else self.design._units.mm
        return value / factor, factor

    def build(
        self, values: Mapping[str, Any], branches: Mapping[str, Any] | None = None
    ) -> tuple[Mechanism, list[Rack]]:
        """`values` are in mm and degrees."""
        data = plain(self.tables)
        for name, value in values.items():
            holder, place = find(data, name)
            holder[place] = value
        ground = {name: _point(point) for name, point in data["ground"].items()}
        groups = in_order(ground, [self._group(place, table) for place, table in enumerate(data["group"])])
        mechanism = Mechanism(ground, groups, branches or {})
        if span := self.design.span:
            mechanism = replace(mechanism, span=(math.radians(span[0]), math.radians(span[1])))
        racks = [
            Rack(
                t["name"],
                t["tooth"],
                tuple(t["bar"]),
                t["length"],
                np.radians(t["angle"]),
                t["side"] == "upper",
                t["plate"],
            )
            for t in data["rack"]
        ]
        return mechanism, racks

    def _group(self, place: int, t: dict[str, Any]) -> Group:
        joint, *others = t.get("joints") or [t["joint"]]
        start: Any = t.get("from") if isinstance(t.get("from"), str) else tuple(t.get("from", ()))
        near: Any = t.get("near") and (tuple(map(_point, t["near"])) if others else _point(t["near"]))
        angle, guide = np.radians(t.get("angle", 0)), tuple(t.get("guide", ()))
        match t["type"]:
            case "crank":
                return Crank(joint, t["center"], t["length"], np.radians(t["phase"]), t["turns"] * self.design._sense)
            case "point":
                return RigidPoint(joint, start, t["length"], angle)
            case "RRR":
                return RRR(joint, near, start, tuple(t["lengths"]))
            case "RRP":
                return RRP(joint, near, start, t["length"], guide, t["offset"])
            case "RPR":
                return RPR(joint, near, start[0], start[1], t["length"], t["offset"])
            case "PRP":
                return PRP(joint, (tuple(t["guides"][0]), tuple(t["guides"][1])), tuple(t["offsets"]))
            case "RPP":
                return RPP(joint, start, guide, angle, t["offset"])
            case "triad":
                return Triad(joint, tuple(others), near, start, tuple(t["lengths"]), tuple(t["sides"]))
        run = self.cams[joint].run
        timing = CamTiming(t["center"], run.motion, np.radians(t["phase"]), t["turns"], run.sense)
        if t["type"] == "fork":
            return Fork(joint, tuple(others), near, timing, guide, start, t["length"], _point(t["eye"]))
        group = follower_group(joint, timing, run, angle, t["pivot"] or f"{joint}-pivot")
        if t["pivot"] and not group.pivot:
            raise DesignError(f"group[{place}].pivot does not apply: this cam's follower slides. Remove it.")
        return group


def _point(pair: Any) -> Any:
    return pair[0] + 1j * pair[1]
