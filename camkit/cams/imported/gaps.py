"""Loops that a drawing leaves open. They are closed here, and remember their gaps, so that each can be named."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.spatial import cKDTree

from camcore.arrays import as_xy
from camcore.documents.drawn import Edge
from camcore.geometry.segments import Arc, Circular, Line
from camkit.cams.imported.loops import GAP, Gap, Loop, Strand, backward

_SLIGHT = 0.1  # of the strands on either side of a gap
_WIDE = 0.4  # of the longer, if they are curved
_HAIR = 0.05  # mm; so small a gap is slight beside anything


def closed_over_gaps(strands: Sequence[Strand]) -> tuple[list[Loop], list[Strand]]:
    """The loops, and the strands that make none."""
    loops, rest = _bridged(strands, _is_slight)
    # An arc on its own is more often a thread or an angle's dimension than a broken circle.
    curved = [strand for strand in rest if strand.is_curved]
    more, left = _bridged(
        curved, lambda gap, a, b: gap < _WIDE * max(a.length, b.length) and max(len(a.edges), len(b.edges)) > 1
    )
    return loops + more, left + [strand for strand in rest if not strand.is_curved]


def widest_gap(strand: Strand, others: Sequence[Strand]) -> Gap:
    """Of an open strand: from the worse of its ends to the nearest end of any."""
    ends = np.array([own.points[n] for own in (strand, *(o for o in others if o is not strand)) for n in (0, -1)])
    gaps = [Gap(complex(ends[n]), float(np.abs(np.delete(ends, n) - ends[n]).min())) for n in (0, 1)]
    return max(gaps, key=lambda gap: gap.size)


def _bridged(
    strands: Sequence[Strand], may_join: Callable[[float, Strand, Strand], bool]
) -> tuple[list[Loop], list[Strand]]:
    """Joins ends that are each the other's nearest. Strand n has the ends 2n and 2n + 1."""
    if not strands:
        return [], []
    ends = np.array([(own.edges[0].segment.start, own.edges[-1].segment.end) for own in strands]).ravel()
    distances, found = cKDTree(as_xy(ends)).query(as_xy(ends), 2)
    nearest = np.where(found[:, 0] == np.arange(len(ends)), found[:, 1], found[:, 0]).tolist()
    onward = {
        end: other
        for end, other in enumerate(nearest)
        if nearest[other] == end
        and not (other == end ^ 1 and strands[end >> 1].is_straight)
        and may_join(distances[end, 1], strands[end >> 1], strands[other >> 1])
    }
    loops, rest, done = [], [], set()
    for first in sorted(range(len(ends)), key=lambda end: end in onward):
        walk, end = [], first
        while end >= 0 and end >> 1 not in done:
            walk.append(end)
            done.add(end >> 1)
            end = onward.get(end ^ 1, -1)
        if len(walk) == 1 and end < 0:
            rest.append(strands[first >> 1])
        elif walk:
            edges, gaps = _joined([(strands[own >> 1], bool(own & 1)) for own in walk], end == first)
            loop = Loop.of(edges, gaps) if end == first else None
            if loop and loop.area > GAP * loop.length:
                loops.append(loop)
            else:
                rest.append(Strand(edges, gaps))
    return loops, rest


def _is_slight(gap: float, a: Strand, b: Strand) -> bool:
    share = _SLIGHT / 5 if a.is_straight and b.is_straight else _SLIGHT  # plain lines often end near one another
    return gap < max(_HAIR, share * min(a.length, b.length))


def _joined(parts: Sequence[tuple[Strand, bool]], closes: bool) -> tuple[list[Edge], list[Gap]]:
    """Each strand comes with whether it is run backward."""
    runs = [backward(strand.edges) if is_back else list(strand.edges) for strand, is_back in parts]
    gaps = [gap for strand, _ in parts for gap in strand.gaps]
    for n in range(len(runs) if closes else len(runs) - 1):
        run, following = runs[n], runs[(n + 1) % len(runs)]
        here, there = run[-1].segment.end, following[0].segment.start
        if abs(there - here) <= GAP:
            continue
        gaps.append(Gap(here, abs(there - here)))
        if longer := _run_on(run[-1].segment, there):
            run[-1] = run[-1]._replace(segment=longer)
        elif longer := _run_on(following[0].segment.reversed(), here):
            following[0] = following[0]._replace(segment=longer.reversed())
        elif abs(chord := here - run[-1].segment.start) > 3 * abs(there - here):
            factor = 1 + (there - here) / chord
            run[-1] = run[-1]._replace(segment=run[-1].segment.placed(factor, run[-1].segment.start * (1 - factor)))
        else:
            run.append(run[-1]._replace(segment=Line(here, there)))
    return [edge for run in runs for edge in run], gaps


def _run_on(segment: Circular, point: complex) -> Circular | None:
    """Lengthened or cut back to a point, if that lies on its own line or circle."""
    t = segment.parameter_of(point)
    if isinstance(segment, Arc) and t < 0.5:
        t += 2 * np.pi / abs(segment.sweep)
    return segment.between(0, t) if 0.5 < t < 1.5 and abs(segment.point(t) - point) < GAP else None
