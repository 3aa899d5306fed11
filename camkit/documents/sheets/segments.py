"""[[motion]] tables as a table on a sheet."""

import math
from collections.abc import Sequence
from itertools import accumulate

from camcore.documents.table import Table
from camcore.units import Units, number
from camkit.cams.run import Run
from camkit.schema.segments import MotionSegment
from camkit.studies.segments import Segments


def segment_table(segments: Segments, levels: Sequence[float], run: Run | None, units: Units) -> Table:
    """`levels` are the travels at their ends."""
    tables, start = segments.tables, math.degrees(run.phase) if run else 0.0
    angles = [number(angle, 3) for angle in accumulate((segment.angle for segment in tables), initial=start)]
    travels = [units.value(level) for level in levels]
    rows = [(_law_name(segment), *angles[n : n + 2], *travels[n : n + 2]) for n, segment in enumerate(tables)]
    columns, subject = ["Law", "From, °", "To, °", "From", "To"], ""
    if run and (arm := (run.tool or run).arm) and any(segment.swing for segment in segments.given):
        swings = (number(math.degrees(level / arm), 4) for level in levels[1:])
        rows, columns = [(*row, swing) for row, swing in zip(rows, swings, strict=True)], [*columns, "To swing, °"]
    if run and (run.tool or run.is_one_of_several):
        subject = f" of tool {run.tool.name}" if run.tool else f" of {run.name}"
    return Table(f"Motion{subject}, {units.symbol}", columns, rows, 1)


def _law_name(segment: MotionSegment) -> str:
    name = segment.law
    if segment.shares:
        name = f"SCCA {'/'.join(number(share, 3) for share in segment.shares)}"
    return name if segment.asymmetry == 0.5 else f"{name}, λ {number(segment.asymmetry, 3)}"
