"""What a cam's train is checked for: its tool's motion, and the pressure angles of its groups."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from camcore.findings import Finding
from camcore.units import SHORTEST, figures, turn_degrees
from camkit.cams.run import Run
from camkit.checks import motion
from camkit.schema.cam import CamDesign
from camkit.schema.design import units_of
from camkit.studies.cam import STEEP_LINK

if TYPE_CHECKING:
    from camkit.cams.trains import Tool

_NEARLY_DEAD = 0.05  # of the train's greatest ratio
_LOCKING = 80.0  # degrees of pressure angle at a pin, whose friction is less than a guide's


def train_findings(run: Run, design: CamDesign) -> Iterator[Finding]:
    if not (tool := run.tool):
        return
    limits, peaks = design.limits, tool.motion.extremes

    def where(piece: int, degrees: float) -> str:
        return f"at {degrees:.2f}° (tool {tool.name}{f', step {run.tool_step(piece)}' if run.steps else ''})"

    common = tool.name, run.speed, limits, where
    yield from motion.impact_findings(tool.motion.jumps(1), *common)
    yield from motion.jump_findings(tool.motion.jumps(2), *common)
    yield from motion.acceleration_findings(peaks.acceleration, *common)
    if tool.place:  # the rest is said of the train's first follower
        return
    steepest, degrees = math.degrees(peaks.pressure.value), turn_degrees(peaks.pressure.angle)
    if over := motion.pressure_limit(steepest, limits.pressure_angle, STEEP_LINK):
        jams = steepest > _LOCKING
        over = f"past {_LOCKING:g}° friction locks it" if jams else over
        message = (
            f"The pressure angle at joint {tool.steepest_joint(peaks.pressure.angle)} of the train reaches "
            f"{steepest:.2f}° at {degrees:.2f}°; {over}. Lengthen its links, move its pivot or guide, or use less "
            "travel."
        )
        severity = "error" if jams else motion.against(limits.pressure_angle)
        yield Finding(severity, "pressure-angle", message, degrees, tool.name)
    lowest = run.motion.extremes.lowest.value
    if not run.steps and lowest < -SHORTEST and abs(run.motion.extremes.highest.value) < SHORTEST:
        way = "toward −Z" if run.is_on_a_drum else "toward the axis, so the base radius is the cam's greatest"
        message = (
            f"As tool {tool.name} advances, the follower comes {units_of(design).text(-lowest)} {way}"
            f"{', and the spring makes that stroke' * run.is_open}. If the cam should push the tool the other way, "
            "swap the two joints of its guide."
        )
        yield Finding("note", "train-reverses", message, None, tool.name)
    yield from _near_a_dead_centre(run, tool)
    if design.load and (least := design.load.preload + design.load.spring_rate * lowest) < -1e-9:
        message = (
            f"As the follower comes inward, its spring goes slack and then pulls it outward with {figures(-least, 3)} "
            f"N. load.preload is the force {'at travel 0' if run.is_on_a_drum else 'on the base radius'}: raise it "
            "by that."
        )
        yield Finding("warning", "spring-reverses", message, turn_degrees(run.motion.extremes.lowest.angle), run.name)
    if design.load:
        message = (
            f"load.mass, load.damping and the working load act at tool {tool.linked.tool}. The spring, load.inertia "
            "and load.stiffness are the follower's."
        )
        message += "" if tool.linked.masses else f" The links count as massless: give {tool.linked.key}.mass."
        yield Finding("note", "load-at-tool", message, None, tool.name)


def _near_a_dead_centre(run: Run, tool: "Tool") -> Iterator[Finding]:
    """A toggle's pressure angles stay good to the end. It is the tool's speed for the follower's that fades."""
    peaks = run.motion.extremes
    angles = np.append(np.linspace(0, math.tau, 720), [peaks.lowest.angle, peaks.highest.angle])
    ratios = tool.ratios(angles)
    if ratios.min() < _NEARLY_DEAD * ratios.max():
        degrees = turn_degrees(float(angles[ratios.argmin()]))
        message = (
            f"The train comes near a dead centre at {degrees:.2f}°: tool {tool.name} moves only "
            f"{figures(ratios.min(), 2)} times as fast as the follower there, and up to {figures(ratios.max(), 2)} "
            "times elsewhere. The follower must race for it, and a slightly shorter link would not reach. Use a little "
            "less travel."
        )
        yield Finding("warning", "dead-centre", message, degrees, tool.name)
