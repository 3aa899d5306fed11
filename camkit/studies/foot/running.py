"""A presser foot at work: at its own speed, over a range of speeds, and across a seam."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camcore.errors import DesignError
from camcore.findings import Remark
from camkit.schema.foot import FootDesign
from camkit.studies.foot.building import foot_of
from camkit.studies.study import Study
from linkages.sewing.feed import share_above
from linkages.sewing.foot.integration import ChatterError, Integrator, Turn, steady
from linkages.sewing.foot.model import Foot
from linkages.sewing.foot.speeds import Summary, Sweep, summary, sweep, usual_speeds

RPM = 60 / math.tau  # in one rad/s
MOST_TURNS = 150


class RackWork(NamedTuple):
    lift: float
    working_angle: float
    load_share: float | None  # of that on all the racks while they are up


@dataclass(frozen=True, eq=False)
class FootStudy(Study):
    design: FootDesign
    integrator: Integrator
    sweep: Sweep
    turns: Sequence[Turn]  # those after which the motion repeats, at the design's speed
    own: Summary  # of those turns
    passage: Sequence[Turn]  # of a seam
    seam: Summary | None
    racks: Sequence[RackWork]
    remarks: Sequence[Remark]  # on how its files were read

    @property
    def foot(self) -> Foot:
        return self.integrator.foot

    @property
    def settled(self) -> bool:
        return self.own.settled

    @property
    def lift_off_rpm(self) -> float | None:
        """None if the foot holds at every speed, or if its motion does not settle below that one."""
        lift_off = self.sweep.lift_off if self.sweep.is_sure else None
        return None if lift_off is None else lift_off * RPM

    @property
    def margin_percent(self) -> float | None:
        return None if self.lift_off_rpm is None else 100 * (self.lift_off_rpm / self.design.rpm - 1)


def study(design: FootDesign) -> FootStudy:
    foot, remarks = foot_of(design)
    integrator, speed = Integrator(foot), design.rpm / RPM
    try:
        over_speed = sweep(integrator, usual_speeds(integrator, speed))
        turns, settled = steady(integrator, speed, integrator.at_rest, MOST_TURNS)
        passage = _passage(integrator, speed, turns[-1])
    except ChatterError:
        message = "its contacts open and close without end. Give the foot, hinge or stop some damping."
        raise DesignError(message, key="foot.damping") from None
    own, seam = summary(integrator, turns, settled), summary(integrator, passage) if passage else None
    racks = _racks(integrator.foot, turns[-1], settled)
    return FootStudy(design, integrator, over_speed, turns, own, passage, seam, racks, remarks)


def _passage(integrator: Integrator, speed: float, last: Turn) -> list[Turn]:
    turns = [last]
    for count in range(integrator.foot.seam_turns):
        turns.append(integrator.turn(turns[-1].states[-1], speed, integrator.foot.inputs(count)))
    return turns[1:]


def _racks(foot: Foot, turn: Turn, settled: bool) -> list[RackWork]:
    loads: list[float] = []
    for rack in foot.racks:
        over_it = [bool(element.share) and element.drive is rack for element in foot.elements]
        is_up = rack.path(turn.angles)[0].imag > 0
        loads.append(float(np.trapezoid(turn.forces[:, over_it].sum(axis=1) * is_up, turn.angles)))
    total = math.fsum(loads)
    return [
        RackWork(
            float(rack.heights.max()),
            math.tau * float(share_above(rack.heights).mean()),
            load / total if settled and total else None,
        )
        for rack, load in zip(foot.racks, loads, strict=True)
    ]
