"""A linkage's [optimize] table as a problem: its aims, its limits, and the misses of any candidates."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError, choices
from camcore.units import SHORTEST
from camkit.schema.design import units_of
from camkit.schema.optimize import Objective, Optimize
from camkit.studies.linkage.builder import branch_signs
from camkit.studies.linkage.motions import LinkageStudy
from camkit.studies.linkage.requirements import function_of, guidance_of, stroke_of
from linkages.kinematics.dyads import Branched
from linkages.kinematics.jets import Joints
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.travels import travels_of
from linkages.sewing.feed import Ellipse, Rack
from linkages.synthesis.objectives import Aim, Dwell, FlatTop, Level, OnEllipse, ThroughPoints
from linkages.synthesis.tasks import Guided, OfFunction, OfStroke, Output

_POSITIONS = 180
_PENALTY = 30.0  # for each mm or radian past a limit, beside a weight of 1
_INSIDE = 0.002  # mm or rad; limits are drawn in by this, so that the result keeps them between samples too
_NEARLY_FLAT = math.radians(85)


class Problem:
    def __init__(self, study: LinkageStudy, table: Optimize) -> None:
        self.study, self.table, self.builder = study, table, study.builder
        self.keys = [free.key for free in table.free]
        numbers = [self.builder.number(f"optimize.free[{n}].key", name) for n, name in enumerate(self.keys)]
        self.start, self.factors = np.array(numbers).T
        self.low, self.high = np.array([free.bounds for free in table.free]).T
        for place, name in enumerate(self.keys):
            where, words = f"optimize.free[{place}]", set(name.replace("[", ".").split("."))
            if self.keys.index(name) < place:
                raise DesignError(f'{where}.key = "{name}" repeats. Remove one.')
            if words & {"length", "lengths", "sides"} and self.low[place] * self.factors[place] < SHORTEST:
                raise DesignError(f"{where}.bounds start at {self.low[place]:g}. A length must be more than 0.")
        self.branches = branch_signs(study.mechanism)
        self.aim_columns, self.penalty = 0, _PENALTY

    def solve(self, values: Floats, shaft: Shaft) -> tuple[Mechanism, Joints, list[Rack], list[Aim]]:
        """`values` are in the file's units: one row, or a row for each candidate."""
        columns = (values * self.factors).T[..., None] if values.ndim > 1 else values * self.factors
        mechanism, racks = self.builder.build(dict(zip(self.keys, columns, strict=True)), self.branches)
        shape = (*values.shape[:-1], len(shaft.angles))
        joints = {name: np.broadcast_to(path, shape) for name, path in mechanism.solve(shaft).items()}
        return mechanism, joints, racks, [self._aim(n, table, racks) for n, table in enumerate(self.table.objective)]

    @np.errstate(invalid="ignore", divide="ignore")
    def misses(self, values: Floats) -> Floats:
        shaft = Shaft.even(_POSITIONS * self.builder.stitches)
        mechanism, joints, racks, aims = self.solve(values, shaft)
        rows = [aim.misses(joints) * table.weight for aim, table in zip(aims, self.table.objective, strict=True)]
        rows = [row / math.sqrt(row.shape[1]) for row in rows]
        self.aim_columns = sum(row.shape[1] for row in rows)
        weight = self.penalty * max(table.weight for table in self.table.objective)
        rows += [weight * np.maximum(excess, 0)[:, None] for excess in self._excesses(mechanism, joints, racks, shaft)]
        # The more of the turn a candidate locks in, the worse: so the search finds its way to one that moves.
        locked = (~np.isfinite(sum(joints.values()))).mean(axis=1, keepdims=True)
        return np.where(locked > 0, 100 * weight * (1 + locked), np.hstack(rows))

    @np.errstate(invalid="ignore", divide="ignore")
    def keeps_limits(self, values: Floats) -> bool:
        shaft = Shaft.even(_POSITIONS * self.builder.stitches)
        mechanism, joints, racks, _ = self.solve(values[None], shaft)
        return all(excess.max() < _INSIDE / 2 for excess in self._excesses(mechanism, joints, racks, shaft))

    def _excesses(self, mechanism: Mechanism, joints: Joints, racks: list[Rack], shaft: Shaft) -> Iterator[Any]:
        limits, zero = self.builder.design.limits, 0 * next(iter(joints.values())).real
        for group in mechanism.groups:
            can_lie_flat = isinstance(group, Branched)
            pressure = group.pressure(joints, shaft) if limits.pressure_angle or can_lie_flat else None
            if pressure is not None:
                most = math.radians(limits.pressure_angle) if limits.pressure_angle else _NEARLY_FLAT
                yield (pressure + zero).max(axis=1) - most + _INSIDE
        for rack in racks:
            paths = rack.paths(joints, self.builder.stitches)
            for value, bounds in (
                (paths.working_angle, limits.working_angle and np.radians(limits.working_angle)),
                (np.abs(paths.stitch), limits.stitch_length),
                (paths.lift, limits.lift),
            ):
                if bounds is not None:
                    inside = min(_INSIDE, (bounds[1] - bounds[0]) / 2)
                    yield np.maximum(bounds[0] - value, value - bounds[1]) + inside
            if limits.tilt is not None:
                yield np.abs(paths.tilt).max(axis=1) - 0.99 * limits.tilt

    def _aim(self, place: int, table: Objective, racks: list[Rack]) -> Aim:
        where = f"optimize.objective[{place}]"
        if table.link:
            self.builder.require(f"{where}.link", table.link[:1])
            self.builder.require(f"{where}.link", table.link[1:], moving=False)
            if not self.study.chain.holding(*table.link):
                raise DesignError(
                    f"{where}.link names {' and '.join(table.link)}, which no one link holds. Name two that one does."
                )
            return Guided(table.link[0], guidance_of(table), table.link[1])
        if table.joint:
            self.builder.require(f"{where}.joint", [table.joint])
            if table.points and (table.ordered or table.angles):
                return Guided(table.joint, guidance_of(table))
            if table.type == "function":
                return OfFunction(self._output(where, table.joint, table.swings is not None), function_of(table))
            if table.type in ("swing", "stroke"):
                return OfStroke(self._output(where, table.joint, table.type == "swing"), stroke_of(table))
            if table.points:
                return ThroughPoints(table.joint, np.array(table.points) @ np.array([1, 1j]))
            travel, *others = travels_of(self.study.assembled, self.study.chain, table.joint)
            if others:
                raise DesignError(f'{where}.joint = "{table.joint}" cannot dwell. Name a joint of a rocker or slider.')
            return Dwell(travel, math.radians(table.angle or 0))
        named = {rack.name: rack for rack in racks}
        if not (rack := named.get(table.rack or next(iter(named), ""))):
            raise DesignError(f"{where} has no such rack. {choices(table.rack or '', named) if named else 'Add one.'}")
        if table.stitch_length and table.lift and table.working_angle:
            return OnEllipse(rack, Ellipse(table.stitch_length, table.lift, math.radians(table.working_angle)))
        return Level(rack) if table.type == "tilt" else FlatTop(rack, table.share)

    def _output(self, where: str, joint: str, swings: bool) -> Output:
        output = Output.of(self.study.chain, joint)
        if output is None or output.link.role == "crank":
            raise DesignError(
                f'{where}.joint = "{joint}" neither swings nor slides. Name a joint of a rocker or slider.'
            )
        if swings != bool(output.pivot):
            does, cure = (
                ("slides", 'type = "stroke", or travels') if swings else ("swings", 'type = "swing", or swings')
            )
            raise DesignError(f'{where}.joint = "{joint}" {does}. Use {cure} for a function.')
        return output

    def new_nears(self, values: Floats) -> dict[str, Any]:
        """The keys that make a design with those values pick the branches that the search kept to."""
        old, new = (self.solve(own, Shaft.even(1))[1] for own in (self.start, values))
        units, nears = units_of(self.study.design), {}
        for place, table in enumerate(self.study.design.group):
            names = getattr(table, "joints", None) or [getattr(table, "joint", "")]
            places = np.array([new[name][0] for name in names])
            moved = not np.allclose(places, [old[name][0] for name in names], atol=0.01)
            if getattr(table, "near", None) and moved and np.isfinite(places).all():
                points = [units.near(own) for own in places.tolist()]
                nears[f"group.{place}.near"] = points if names[1:] else points[0]
        return nears
