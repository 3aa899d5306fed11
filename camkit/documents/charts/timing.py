"""The timing chart of a machine."""

import math

import numpy as np

from camcore.documents.chart import Diagram, Mark, Panel, Series, Timeline
from camcore.units import number
from camkit.documents.charts.linkage import SHAFT_ANGLE, cyclogram_rows
from camkit.documents.charts.motion import shaft_at
from camkit.schema.design import title_of, units_of
from camkit.studies.linkage import LinkageStudy

_ROWS = 6  # of a timeline that fit one panel
_LISTED = 4  # angles in an event's label


def timing_chart(study: LinkageStudy) -> Diagram:
    units, (start, end) = units_of(study.design), study.mechanism.span
    rows = cyclogram_rows(study.sewing) if study.sewing else []
    marks = []
    for name, moments in study.events.items():
        degrees = np.degrees(moments).tolist()
        listed = ", ".join(f"{number(own, 1)}°" for own in degrees[:_LISTED]) + ", …" * (len(degrees) > _LISTED)
        rows.append((f"{name}: {listed}", []))
        marks += [Mark(own, rows[-1][0]) for own in degrees]
    each = math.ceil(len(rows) / math.ceil(len(rows) / _ROWS)) if rows else 1
    panels = [Panel("", [], timeline=Timeline(rows[first : first + each])) for first in range(0, len(rows), each)]
    for name, trace in study.traces.items():
        angles = np.linspace(start, end, min(max(721, 8 * len(trace.motion.breaks)) * trace.turns, 20_000))
        series = Series(np.degrees(angles), trace.at(angles).s / units.mm, trace.source, color=int(bool(trace.source)))
        panels.append(Panel(f"{name}, {units.symbol}", [series], headroom=0.1 * bool(trace.source)))
    title = f"{title_of(study.design)}: timing {shaft_at(study.design)}"
    return Diagram(title, SHAFT_ANGLE, panels, (math.degrees(start), math.degrees(end)), marks=marks)
