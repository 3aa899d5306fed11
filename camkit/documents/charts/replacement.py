"""A cam's replacement linkages, drawn over it."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from camcore.arrays import Points, closed
from camcore.documents.chart import Chart, Panel, Series
from camcore.geometry.contour import Contour
from camcore.units import Units, number
from camkit.cams.replacement import Phase, skeletons
from camkit.documents.reports.cam import linkage_title


def phase_chart(title: str, phases: Sequence[Phase], walls: Sequence[Contour], units: Units) -> Chart:
    size = max(wall.radius_range()[1] for wall in walls)
    rings = [closed(wall.points(size / 4000)) for wall in walls]
    panels = [_panel(phase, rings, size, units) for phase in phases]
    heading = f"{title}: replacement linkages ({linkage_title(phases[0].linkage.type)}), in orange over the cam"
    swings = phases[0].run.follower.guide.pivot is not None
    return Chart(heading, f"x, {units.symbol}", panels, columns=2 if swings or len(panels) < 5 else 3)


def _panel(phase: Phase, rings: Sequence[Points], size: float, units: Units) -> Panel:
    """In the middle of the phase."""
    follower, middle = phase.run.follower, sum(phase.span) / 2
    turn = cmath.rect(1 / units.mm, phase.run.sense * middle)
    factor, shift = follower.guide.pose(np.array(phase.travel(middle)))
    series = [
        *(Series.path(ring * turn, style="area" if len(rings) == 1 else "line", color=0) for ring in rings),
        *(Series.path((line * factor + shift) / units.mm, style="faint") for line in follower.outline(size)),
        Series.path(phase.arc.sample(size / 4000) * turn, style="bold", color=2),
        Series.path(skeletons([phase], np.array([0]), np.array([middle]))[0] / units.mm, style="linkage", color=1),
    ]
    start, end = (number(math.degrees(angle), 2) for angle in phase.span)
    lengths = ", ".join(f"{name} {units.value(length)}" for name, length in phase.linkage.lengths.items())
    heading = f"{start}° to {end}°: {phase.name}\n{lengths}"
    return Panel(f"y, {units.symbol}", series, heading, tags=[(0j, "O")], to_scale=True)
