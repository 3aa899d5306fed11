"""A machine's timing: every output and each cam over the shaft's angle, and the angles of its named events."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError, choices
from camcore.motion import Motion, State
from camcore.roots import boundaries_in_few_calls
from camkit.schema.design import units_of
from camkit.schema.linkage import Event, LinkageDesign
from camkit.studies.linkage.cam_drivers import CamDriver

_SAMPLES = 7201  # for each turn of the fastest cam
_EXACT = 1e-10  # rad
_STILL = 1e-12  # of the peak velocity


class Trace(NamedTuple):
    """An output's travel, or that of a cam's follower or tool."""

    motion: Motion
    turns: int = 1  # of the motion's own angle in a cycle
    phase: float = 0.0
    source: str = ""  # a cam's file

    def at(self, angles: Floats) -> State:
        """At the shaft's angles, within the span of an output that has one."""
        if self.source:
            return self.motion.at(self.turns * angles + self.phase)
        return self.motion.evaluate(np.searchsorted(self.motion.breaks[1:-1], angles), angles)


def traces_of(outputs: Mapping[str, Motion], cams: Mapping[str, CamDriver]) -> dict[str, Trace]:
    """A cam goes by the joint that it moves. Its other tracks and its tools follow it, under their own names."""
    traces, seen = {name: Trace(motion) for name, motion in outputs.items()}, set()
    for joint, cam in cams.items():
        table = cam.table
        timing = table.turns, math.radians(table.phase), table.design
        traces[f"{joint}-cam"] = Trace(cam.run.motion, *timing)
        if (table.center, timing) not in seen:
            seen.add((table.center, timing))
            driving = [own.run for own in cams.values() if own.study is cam.study]
            others: list[Any] = [*(run for run in cam.study.runs if run not in driving), *cam.study.tools]
            traces |= {f"{joint}-{own.name}": Trace(own.motion, *timing) for own in others}
    return traces


def events_of(design: LinkageDesign, traces: Mapping[str, Trace], span: tuple[float, float]) -> dict[str, list[float]]:
    """The shaft angles of each, by its name."""
    found = {}
    for place, event in enumerate(design.event):
        key = f"event[{place}]"
        if event.at is not None:
            angle = span[0] + (math.radians(event.at) - span[0] + _EXACT) % math.tau - _EXACT
            if angle > span[1] + _EXACT:
                raise DesignError(f"{key}.at = {event.at:g} lies outside the span. Use an angle within it.")
            found[event.name] = [angle if angle > span[0] + _EXACT else span[0]]
        elif event.motion not in traces:
            raise DesignError(
                f'{key}.motion = "{event.motion}" is no output or cam. {choices(event.motion or "", traces)}'
            )
        else:
            found[event.name] = sorted(_angles(design, key, event, traces[event.motion or ""], span))
    return found


def _angles(design: LinkageDesign, key: str, event: Event, trace: Trace, span: tuple[float, float]) -> Iterator[float]:
    is_periodic, count = span == (0.0, math.tau), max(_SAMPLES, 16 * len(trace.motion.breaks)) * trace.turns
    angles, way = np.linspace(*span, count), 1 if event.when in ("greatest", "rising") else -1
    state = trace.at(angles)
    low, high = float(state.s.min()), float(state.s.max())
    still = _STILL * np.abs(state.v).max()

    def where_it_ends(holds: Callable[[State], Any]) -> list[float]:
        """Each angle at which a condition stops holding."""
        sampled = holds(state)
        if is_periodic:  # its two ends are one angle, and rounding must not tell them apart
            sampled[-1] = sampled[0]
        rows = np.flatnonzero(sampled[:-1] & ~sampled[1:])
        if not len(rows):
            return []
        return boundaries_in_few_calls(lambda at: holds(trace.at(at)), angles[rows], angles[rows + 1], _EXACT).tolist()

    if event.travel is None:
        stops = where_it_ends(lambda at: way * at.v > still)
        stops = stops if is_periodic else [span[0], *stops, span[1]]
        heights = way * trace.at(np.array(stops)).s if stops else np.zeros(0)
        found = [angle for angle, own in zip(stops, heights, strict=True) if own > heights.max() - 1e-6 * (high - low)]
    else:
        level = event.travel
        found = where_it_ends(lambda at: way * (at.s - level) < -1e-9)
        # It may also start from a rest at just that travel.
        starts = where_it_ends(lambda at: way * at.v <= still)
        found += [own for own in starts if abs(trace.at(np.array([own])).s[0] - level) < 1e-6]
    if not found:
        units = units_of(design)
        through = "" if event.travel is None else f" through {units.text(event.travel)}"
        raise DesignError(
            f"{key}: {event.motion} is never {event.when}{through}. It travels from {units.text(low)} to "
            f"{units.text(high)}: use a travel between them, or another motion."
        )
    for angle in found:
        yield round(angle, 8) % math.tau * (math.tau - angle > 1e-6) if is_periodic else angle
