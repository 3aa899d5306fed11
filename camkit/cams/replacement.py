"""The linkage that moves the follower exactly as the cam does, while one arc touches it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from camcore.arrays import Points
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.table import Table
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc, sample
from camcore.units import Units, fixed, number, turn_degrees
from camkit.cams.followers import Roller
from camkit.cams.guides import Rocker
from camkit.cams.outlines import follower_outline
from camkit.cams.run import Run

_TITLES = {
    "scotch-yoke": "Scotch yoke",
    "slotted-link": "slotted link",
    "slider-crank": "slider-crank",
    "four-bar": "four-bar",
}
_LENGTHS = ("crank", "rod", "rocker", "frame", "offset")


@dataclass(frozen=True)
class Phase:
    """One piece of a run. `arc` is that of the roller's centre, or the one that a face touches."""

    run: Run
    piece: int
    arc: Arc
    name: str

    @property
    def linkage(self) -> str:
        swings = isinstance(self.run.follower.guide, Rocker)
        if isinstance(self.run.follower, Roller):
            return "four-bar" if swings else "slider-crank"
        return "slotted-link" if swings else "scotch-yoke"

    @property
    def span(self) -> tuple[float, float]:
        return float(self.run.motion.breaks[self.piece]), float(self.run.motion.breaks[self.piece + 1])

    @property
    def lengths(self) -> dict[str, float]:
        follower, guide = self.run.follower, self.run.follower.guide
        lengths = {"crank": abs(self.arc.center)}
        if isinstance(follower, Roller):
            lengths["rod"] = self.arc.radius
            if isinstance(guide, Rocker):
                return {**lengths, "rocker": guide.arm, "frame": abs(guide.pivot)}
            return {**lengths, "offset": guide.offset}
        if isinstance(guide, Rocker):
            return {**lengths, "frame": abs(guide.pivot), "offset": self.arc.radius - follower.height}
        return {**lengths, "offset": self.arc.radius}

    def keys(self) -> dict[str, Any]:
        """Its entry in the report."""
        start, end = self.span
        return {
            "arc": self.name,
            "type": self.linkage,
            "from_deg": math.degrees(start),
            "to_deg": math.degrees(end),
            "crank_phase_deg": turn_degrees(cmath.phase(self.arc.center)) if abs(self.arc.center) > 1e-9 else 0.0,
            **{f"{name}_mm": length for name, length in self.lengths.items()},
        }

    def skeleton(self, angle: float) -> Points:
        """The links as one line from the axis, through the crank pin, to the follower."""
        follower, guide = self.run.follower, self.run.follower.guide
        pin = self.arc.center * cmath.rect(1, self.run.sense * angle)
        s = self.run.motion.evaluate(np.array(self.piece), np.array(angle)).s
        point, tangent = map(complex, guide.place(s))
        if isinstance(follower, Roller):
            return np.array([0, pin, point, guide.pivot if isinstance(guide, Rocker) else point])
        if isinstance(guide, Rocker):
            return np.array([0, pin, guide.pivot + tangent * (follower.height - self.arc.radius), guide.pivot])
        return np.array([0, pin, 1j * pin.imag, point.imag * 1j])


def phase_table(phases: Sequence[Phase], units: Units) -> Table:
    names = [name for name in _LENGTHS if name in phases[0].lengths]
    return Table(
        f"Replacement linkages of {phases[0].run.name}: {_TITLES[phases[0].linkage]}; a crank of 0 is a dwell",
        ("arc", "from, °", "to, °", *(f"{name}, {units.symbol}" for name in names)),
        [
            (
                phase.name,
                *(fixed(math.degrees(angle), 2) for angle in phase.span),
                *(fixed(phase.lengths[name] / units.mm, units.decimals + 1) for name in names),
            )
            for phase in phases
        ],
        text_columns=1,
    )


def phase_chart(title: str, phases: Sequence[Phase], walls: Sequence[Contour], units: Units) -> Chart:
    """Each linkage drawn over the cam, in the middle of its phase."""
    size = max(float(np.abs(wall.points(0.01)).max()) for wall in walls)
    rings = [np.append(points, points[0]) for points in (wall.points(size / 4000) for wall in walls)]
    panels = []
    for phase in phases:
        run, middle = phase.run, sum(phase.span) / 2
        turn = cmath.rect(1 / units.mm, run.sense * middle)
        factor, shift = run.follower.guide.pose(run.motion.at(np.array(middle)).s)
        series = [Series.path(ring * turn, style="area" if len(rings) == 1 else "line", color=0) for ring in rings]
        series += [
            Series.path((line * factor + shift) / units.mm, style="faint") for line in follower_outline(run, size)
        ]
        series.append(Series.path(sample(phase.arc, size / 4000) * turn, style="bold", color=2))
        joints = phase.skeleton(middle) / units.mm
        series.append(Series.path(joints, style="linkage", color=1))
        start, end = (number(math.degrees(angle), 2) for angle in phase.span)
        lengths = ", ".join(f"{name} {units.value(length)}" for name, length in phase.lengths.items())
        heading = f"{start}° to {end}°: {phase.name}\n{lengths}"
        panels.append(Panel(f"y, {units.symbol}", series, heading, tags=[(0j, "O")], to_scale=True))
    heading = f"{title}: replacement linkages ({_TITLES[phases[0].linkage]}), in orange over the cam"
    return Chart(
        heading,
        f"x, {units.symbol}",
        panels,
        columns=2 if isinstance(run.follower.guide, Rocker) or len(panels) < 5 else 3,
    )
