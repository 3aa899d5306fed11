"""A part with its working load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from camkit.schema.part import PartDesign, TwoEyes
from camkit.studies.part.builders import Builder
from camkit.studies.study import StressCase, Study, Workpiece
from linkages.parts.bodies import Body
from linkages.parts.strength import Check, Push, checks


@dataclass(frozen=True, eq=False)
class PartStudy(Study):
    design: PartDesign
    bodies: Mapping[str, Body]  # by the stem of their files: the part, then its bushes or its guide
    pushes: Mapping[str, Push]
    checks: Sequence[Check]
    bearing: tuple[float, str] | None  # the greatest pressure on a pin, MPa, and its joint

    @property
    def body(self) -> Body:
        return self.bodies["part"]

    def workpieces(self) -> Iterator[Workpiece]:
        for stem, body in self.bodies.items():
            yield Workpiece(stem, body.part, milled=body.type != "bush")

    def stress_cases(self) -> Iterator[StressCase]:
        if self.design.load:
            yield StressCase("part-stress", self.body, self.pushes, 0, held=True, force=self.design.load.force)


def study(design: PartDesign) -> PartStudy:
    bodies = Builder(design).bodies()
    body, pushes, bearing = bodies["part"], {}, None
    if design.load:
        pushes = _pushes(body, design.load.force)
        bearing = _hardest_bearing(body, pushes, design.part.bush if isinstance(design.part, TwoEyes) else 0.0)
    return PartStudy(design, bodies, pushes, list(checks(body, pushes)), bearing)


def _hardest_bearing(body: Body, pushes: Mapping[str, Push], bush: float) -> tuple[float, str]:
    eyes = [(body.hub, body.height)]
    eyes += [(limb.eye, leaf.top - leaf.bottom) for leaf in body.leaves for limb in leaf.limbs if limb.eye]
    return max(
        (float(np.abs(pushes[eye.joint].force).max()) / ((eye.bore - 2 * bush) * length), eye.joint)
        for eye, length in eyes
        if eye.joint in pushes
    )


def _pushes(body: Body, force: float) -> dict[str, Push]:
    """Two cases: the load one way, then the other."""
    both = np.array([1, -1])
    pushes = {}
    for limb in body.limbs:
        if limb.eye and body.type != "fork":
            way = np.sign(limb.eye.at) * (1j if body.type == "rocker" else 1)
            pushes[limb.load] = Push(limb.eye.at + 0 * both, force * way * both)
        elif not limb.eye:
            pushes[limb.load] = Push(sum(limb.shanks[1][:2]) / 2 + 0 * both, 1j * force * both)
    return {**pushes, body.hub.joint: Push(0j * both, -np.sum([push.force for push in pushes.values()], axis=0))}
