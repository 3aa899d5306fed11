"""A presser foot worked out: its steady motion, its lift-off speed, and a seam's passage."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.units import figures, number, turn_degrees
from camkit.foot.building import foot_of
from camkit.foot.design import FootDesign
from camkit.report import Presentation, Report
from linkages.sewing.feed import share_above
from linkages.sewing.foot.integration import ChatterError, Integrator, Turn, steady
from linkages.sewing.foot.speeds import cloth_force, summary, sweep, usual_speeds

RPM = 60 / math.tau  # in one rad/s
_MOST_TURNS = 150
_MEANINGS = {
    "lift_off_rpm": "above it the force on the cloth falls to zero",
    "margin_percent": "of that over the design's speed",
    "bounce_mm": "the widest gap over the cloth",
    "least_compression_mm": "of the cloth",
    "natural_frequency_Hz": "of the foot on the cloth",
}


class FootStudy:
    def __init__(self, design: FootDesign) -> None:
        """The design's lengths are in mm."""
        self.design, self.foot, self.speed = design, foot_of(design), design.rpm / RPM
        integrator = self.integrator = Integrator(self.foot)
        try:
            self.sweep = sweep(integrator, usual_speeds(integrator, self.speed))
            self.turns, self.settled = steady(integrator, self.speed, integrator.at_rest, _MOST_TURNS)
            self.passage = list(self._passage())
        except ChatterError:
            raise DesignError(
                "its contacts open and close without end. Give the foot, hinge or stop some damping."
            ) from None
        self.own = summary(integrator, self.turns)
        self.parameters = self._parameters()
        details = {"racks": list(self._racks())}
        shown = Presentation(design._units, _MEANINGS, self._tables)
        self.report = Report(design.kind, design._title, self.parameters, [], list(self._findings()), details, shown)

    def _passage(self) -> Iterator[Turn]:
        state = self.turns[-1].states[-1]
        for count in range(self.foot.seam_turns):
            turn = self.integrator.turn(state, self.speed, self.foot.inputs(count))
            state = turn.states[-1]
            yield turn

    def _parameters(self) -> dict[str, Any]:
        own, lift_off = self.own, self.sweep.lift_off if self.sweep.is_sure else None
        steady_keys = {
            "max_force_N": own.most_force,
            "min_force_N": own.least_force,
            "bounce_mm": max(0.0, -own.least_compression),
            "least_compression_mm": own.least_compression,
            "max_rise_mm": own.most_rise,
            "period_turns": len(self.turns),
        }
        found = {
            "lift_off_rpm": None if lift_off is None else lift_off * RPM,
            "margin_percent": None if lift_off is None else 100 * (lift_off / self.speed - 1),
            "settled": self.settled,
            **(steady_keys if self.settled else dict.fromkeys(steady_keys)),
            "natural_frequency_Hz": self.foot.natural / math.tau,
        }
        if self.passage:
            seam = summary(self.integrator, self.passage)
            found |= {"seam_max_force_N": seam.most_force, "seam_min_force_N": seam.least_force}
        return found

    def _racks(self) -> Iterator[dict[str, Any]]:
        """Each one's share of the load on all the racks while they are up."""
        turn, loads = self.turns[-1], list[Any]()
        for rack in self.foot.racks:
            over = [bool(element.share) and element.drive is rack for element in self.foot.elements]
            loads.append(
                np.trapezoid(turn.forces[:, over].sum(axis=1) * (rack.path(turn.angles)[0].imag > 0), turn.angles)
            )
        for rack, load in zip(self.foot.racks, loads, strict=True):
            share = float(100 * load / sum(loads)) if self.settled and sum(loads) else None
            yield {
                "lift_mm": float(rack.heights.max()),
                "working_angle_deg": 360 * float(share_above(rack.heights).mean()),
                "load_percent": share,
            }

    def _findings(self) -> Iterator[Finding]:
        keys, limits, rpm = self.parameters, self.design.limits, self.design.rpm
        severity: Any = "warning" if limits.margin is None else "error"
        if not self.settled:
            message = (
                f"At {rpm:g} rpm the motion has not settled after {_MOST_TURNS} turns, so it has no steady figures. In "
                f"the last turns the force ran from {figures(self.own.least_force)} to {figures(self.own.most_force)} "
                f"N. "
                "Add damping, or slow down."
            )
            yield Finding(severity, "never-settles", message)
        elif len(self.turns) > 1:
            yield Finding(
                "warning",
                "uneven-stitches",
                f"The motion repeats only every {len(self.turns)} turns, so stitches differ.",
            )
        if not self.sweep.is_sure:
            yield Finding(
                severity,
                "never-settles",
                "The lift-off speed is unknown: below it the motion does not settle. Add damping.",
            )
        elif keys["lift_off_rpm"] is None:
            yield Finding(
                "note",
                "no-lift-off",
                f"The foot keeps to the cloth up to {figures(self.sweep.speeds[-1] * RPM)} rpm, where the search ends.",
            )
        elif keys["margin_percent"] < (limits.margin or 0):
            turn = self.turns[-1]
            angle = turn_degrees(turn.angles[cloth_force(self.integrator, turn).argmin()])
            against = (
                f"below its {rpm:g} rpm"
                if limits.margin is None
                else f"and limits.margin is {limits.margin:g}% over {rpm:g} rpm"
            )
            message = (
                f"The foot leaves the cloth from {figures(keys['lift_off_rpm'])} rpm, {against}. "
                "Raise foot.preload, lighten the foot, or lower the rack's lift."
            )
            yield Finding(severity, "lift-off", message, angle)
        if keys.get("seam_min_force_N") == 0 and self.own.least_force > 0:
            yield Finding(
                "warning",
                "seam-lift-off",
                "The seam throws the foot off the cloth. Slow down for it, or raise foot.preload.",
            )
        if limits.force and (most := max(self.own.most_force, keys.get("seam_max_force_N", 0))) > limits.force:
            yield Finding(
                "error", "force", f"The force on the cloth reaches {figures(most)} N; limits.force is {limits.force:g}."
            )

    def _tables(self) -> list[Table]:
        units = self.design._units
        racks = [
            (
                str(n),
                units.value(rack["lift_mm"]),
                number(rack["working_angle_deg"], 1),
                number(rack["load_percent"], 1) if rack["load_percent"] is not None else "",
            )
            for n, rack in enumerate(self.report.details["racks"])
        ]
        speeds = [
            (
                figures(speed * RPM),
                *(
                    (figures(row.most_force), number(row.least_force, 2), units.value(max(0, -row.least_compression)))
                    if row.settled
                    else ("never settles", "", "")
                ),
            )
            for speed, row in list(zip(self.sweep.speeds.tolist(), self.sweep.rows, strict=True))[2::3]
        ]
        return [
            Table("Racks", ("rack", f"lift, {units.symbol}", "working angle, °", "share of the load, %"), racks),
            Table("Over speed", ("rpm", "greatest force, N", "least, N", f"bounce, {units.symbol}"), speeds),
        ]
