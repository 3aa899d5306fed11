"""From a linkage's tables to its mechanism, with any of its numbers replaced by a column of values."""

import math
import pickle
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from camcore.errors import DesignError, choices
from camkit.cams.trains import follower_group
from camkit.schema.design import sense_of, units_of
from camkit.schema.fields import plain
from camkit.schema.linkage import LinkageDesign
from camkit.schema.overrides import find
from camkit.studies.groups import driven_group, point_of
from camkit.studies.linkage.cam_drivers import cam_drivers
from linkages.kinematics.groups import CamTiming, Crank, Group
from linkages.kinematics.mechanism import ChangePoints, Mechanism, in_order
from linkages.kinematics.triads import Fork
from linkages.sewing.feed import Rack

_ANGLES = ("phase", "angle")
_NOT_SIZES = ("near", "turns")


class Builder:
    def __init__(self, design: LinkageDesign) -> None:
        self.design, self.cams = design, cam_drivers(design)
        # Each build changes a copy of its own, and unpickling is the quickest way to one.
        self._tables = pickle.dumps(plain({name: getattr(design, name) for name in ("ground", "group", "rack")}))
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
            holder, place = find(pickle.loads(self._tables), name)
            value = holder[place]
        except DesignError as error:
            raise DesignError(f"{where}: {error}") from None
        except KeyError:
            raise DesignError(f'{where} = "{name}" is no key. {choices(str(place), holder)}') from None
        if not isinstance(value, float) or set(words) & set(_NOT_SIZES):
            hint = f' Name one of its numbers, as in "{name}.0".' if isinstance(value, list) else ""
            raise DesignError(f'{where} = "{name}" is not a length or an angle that the file gives.{hint}')
        factor = 1.0 if words[-1] in _ANGLES else units_of(self.design).mm
        return value / factor, factor

    def build(
        self, values: Mapping[str, Any], branches: Mapping[str, Any] | None = None
    ) -> tuple[Mechanism, list[Rack]]:
        """`values` are in mm and degrees."""
        data = pickle.loads(self._tables)
        for name, value in values.items():
            holder, place = find(data, name)
            holder[place] = value
        ground = {name: point_of(point) for name, point in data["ground"].items()}
        groups = in_order(ground, [self._group(place, table) for place, table in enumerate(data["group"])])
        mechanism = Mechanism(ground, groups, branches or {})
        if span := self.design.span:
            mechanism = replace(mechanism, span=(math.radians(span[0]), math.radians(span[1])))
        return mechanism, [_rack(table) for table in data["rack"]]

    def _group(self, place: int, keys: dict[str, Any]) -> Group:
        if keys["type"] == "crank":
            turns = keys["turns"] * sense_of(self.design)
            return Crank(keys["joint"], keys["center"], keys["length"], np.radians(keys["phase"]), turns)
        if keys["type"] not in ("cam", "fork"):
            return driven_group(keys)
        joint, *others = keys.get("joints") or [keys["joint"]]
        run = self.cams[joint].run
        timing = CamTiming(keys["center"], run.motion, np.radians(keys["phase"]), keys["turns"], run.sense)
        if keys["type"] == "fork":
            near, eye = tuple(map(point_of, keys["near"])), point_of(keys["eye"])
            return Fork(joint, tuple(others), near, timing, tuple(keys["guide"]), keys["from"], keys["length"], eye)
        group = follower_group(joint, timing, run, np.radians(keys["angle"]), keys["pivot"] or f"{joint}-pivot")
        if keys["pivot"] and not group.pivot:
            raise DesignError(f"group[{place}].pivot does not apply: this cam's follower slides. Remove it.")
        return group


def _rack(table: dict[str, Any]) -> Rack:
    angle, is_upper = np.radians(table["angle"]), table["side"] == "upper"
    return Rack(table["name"], table["tooth"], tuple(table["bar"]), table["length"], angle, is_upper, table["plate"])


def branch_signs(mechanism: Mechanism) -> dict[str, Any]:
    """Its branches for a copy with other lengths, whose change points would lie elsewhere."""
    return {name: own.sign if isinstance(own, ChangePoints) else own for name, own in mechanism.branches.items()}
