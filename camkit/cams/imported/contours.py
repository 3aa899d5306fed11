"""All the closed contours of a drawing, each once, and the lines that are left over."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np
import shapely

from camcore.arrays import as_xy
from camcore.documents.drawn import Edge, Style
from camcore.geometry.segments import Arc, Circular
from camkit.cams.imported.chaining import chain
from camkit.cams.imported.gaps import closed_over_gaps
from camkit.cams.imported.loops import GAP, NEAR, Loop, Strand

_SHORTEST = 1e-9  # mm
_TANGENT = math.radians(3)
_MOST_LOOSE = 400  # of the longest strands, whose ends are looked at


def contours_of(figures: Iterable[Sequence[Edge]], layer: str | None) -> tuple[list[Loop], list[Strand]]:
    """The surest joins come first: within an entity, within a layer, across layers, onto a circle, over a gap.

    Of a contour and its copies, the one on `layer` is kept.
    """
    loops, strands = [], []
    loose: dict[tuple[str, Style], list[Edge]] = {}
    for figure in figures:
        if loop := _closed(figure):
            loops.append(loop)
        else:
            loose.setdefault((figure[0].layer, figure[0].style), []).extend(figure)
    for edges in loose.values():
        rings, rest = chain(edges)
        loops += rings
        strands += rest
    aside = [strand for strand in strands if strand.style not in (Style.SOLID, Style.DASHED)]
    strands = [strand for strand in strands if strand.style in (Style.SOLID, Style.DASHED)]
    if len({(strand.layer, strand.style) for strand in strands}) > 1:
        rings, strands = _across_layers(strands)
        loops += rings
    pieced, strands = _pieced_on(layer, strands, loops)
    broken, strands = closed_over_gaps(strands + [strand for strand in aside if strand.style is Style.FILL])
    strands += [strand for strand in aside if strand.style is Style.CHAIN]
    return _distinct(loops + pieced + broken, layer), strands


def _closed(figure: Sequence[Edge]) -> Loop | None:
    """An entity that closes is a contour whatever touches it, unless it touches itself."""
    first, last = figure[0].segment, figure[-1].segment
    if len(figure) == 1 and not (isinstance(first, Arc) and abs(first.sweep) > 6):
        return None
    edges = [edge for edge in figure if edge.segment.length > _SHORTEST]
    if not edges or abs(first.start - last.end) > GAP:
        return None
    loop = Loop.of(edges)
    is_sound = loop.area > GAP**2 and (len(edges) == 1 or (loop.lengths.min() > GAP / 10 and loop.region.is_valid))
    return loop if is_sound else None


def _across_layers(strands: Sequence[Strand]) -> tuple[list[Loop], list[Strand]]:
    """A profile may run over several layers, or be hidden in part. Lines that only meet across layers stay apart."""
    loops, _ = chain([edge for strand in sorted(strands, key=lambda own: own.style) for edge in strand.edges])
    if not loops:
        return [], list(strands)
    used = {_middle(edge) for loop in loops for edge in loop.edges}
    return loops, [part for strand in strands for part in _without(strand, used)]


def _middle(edge: Edge) -> tuple[float, float]:
    point = edge.segment.point(0.5)
    return round(point.real, 4), round(point.imag, 4)


def _without(strand: Strand, used: set[tuple[float, float]]) -> Iterator[Strand]:
    cuts = [-1, *(n for n, edge in enumerate(strand.edges) if _middle(edge) in used), len(strand.edges)]
    yield from (Strand(strand.edges[first + 1 : last]) for first, last in pairwise(cuts) if last > first + 1)


def _pieced_on(layer: str | None, strands: list[Strand], loops: Sequence[Loop]) -> tuple[list[Loop], list[Strand]]:
    """Lobes on several layers may share one base circle, so those of the layer that is chosen are tried alone."""
    if others := [strand for strand in strands if not strand.is_on(layer)]:
        pieced, rest = _pieced([strand for strand in strands if strand.is_on(layer)], loops)
        if pieced:
            return pieced, rest + others
    return _pieced(strands, loops)


def _pieced(strands: list[Strand], loops: Sequence[Loop]) -> tuple[list[Loop], list[Strand]]:
    """Contours of lines that were never trimmed: a lobe that ends on its whole base circle, or arcs that overlap."""
    solid = [strand for strand in strands if strand.style is Style.SOLID]
    if not solid:
        return [], strands
    circles = [loop for loop in loops if loop.style is Style.SOLID and loop.circle]
    if not circles and not any(strand.is_curved for strand in solid):
        return [], strands
    solid = sorted(solid, key=lambda own: (not own.is_curved, -own.length))[:_MOST_LOOSE]
    bearers = [*solid, *circles]
    tips = [(own, tip) for own in solid for tip in (own.edges[0].segment, own.edges[-1].segment.reversed())]
    near = shapely.STRtree([own.line for own in bearers]).query(
        shapely.points(as_xy(np.array([tip.start for _, tip in tips]))), "dwithin", NEAR
    )
    cuts: dict[Strand, dict[int, set[float]]] = {}
    for n, m in near.T.tolist():
        (strand, tip), bearer = tips[n], bearers[m]
        for number, t in _landings(tip, bearer, strand.is_curved and isinstance(bearer, Loop)):
            cuts.setdefault(strand, {})
            cuts.setdefault(bearer, {}).setdefault(number, set()).add(t)
    if not cuts:
        return [], strands
    pieces = [
        edge._replace(segment=edge.segment.between(*ends)) if ends != (0, 1) else edge
        for own in dict.fromkeys([*cuts, *solid])
        for number, edge in enumerate(own.edges)
        for ends in pairwise(sorted({0, 1, *cuts.get(own, {}).get(number, ())}))
    ]
    found = [replace(loop, is_pieced=True) for loop in chain(pieces)[0]]
    found = [loop for loop in found if not any(_are_one(loop, circle) for circle in circles if circle in cuts)]
    if not found:
        return [], strands
    lines = shapely.multilinestrings([loop.line for loop in found])
    shapely.prepare(lines)
    middles = [_middle(edge) for strand in solid for edge in strand.edges]
    used = set(compress(middles, shapely.dwithin(lines, shapely.points(middles), NEAR)))
    return found, [part for strand in strands for part in _without(strand, used)]


def _landings(tip: Circular, bearer: Strand, at_any_angle: bool) -> Iterator[tuple[int, float]]:
    """The edges on which a loose end lies, and where on each."""
    point, arcs = tip.start, bearer.arcs
    within_reach = np.abs(arcs.centers - point) <= np.maximum(arcs.radii, bearer.lengths) + GAP
    for number in np.flatnonzero(within_reach).tolist():
        segment = bearer.edges[number].segment
        if segment in (tip, tip.reversed()) or segment.distance(point) > GAP:
            continue
        t = min(1.0, max(0.0, segment.parameter_of(point)))
        is_at_end = min(t, 1 - t) * segment.length < GAP
        slant = abs(math.remainder(cmath.phase(tip.tangent(0) / segment.tangent(t)), math.pi))
        if (at_any_angle or slant < _TANGENT) and (isinstance(bearer, Loop) or not is_at_end):
            yield number, round(t) if is_at_end else t


def _distinct(loops: list[Loop], layer: str | None) -> list[Loop]:
    """One outline may come as a polyline, as its arcs, as a spline and as a hatch. The most exact is kept."""

    def merit(loop: Loop) -> tuple[object, ...]:
        is_exact = bool(loop.arcs.sweeps.any())
        return not loop.is_on(layer), loop.style, bool(loop.gaps), loop.is_pieced, not is_exact, loop.sag

    if len(loops) < 2:
        return loops
    regions = [loop.region for loop in loops]
    boxes, (first, second) = shapely.bounds(regions), shapely.STRtree(regions).query(regions)
    sags = np.array([loop.sag for loop in loops])
    apart = np.abs(boxes[first] - boxes[second]).max(axis=1)
    alike = (first < second) & (apart < NEAR + 1.5 * np.maximum(sags[first], sags[second]))
    copies: set[Loop] = set()
    for a, b in zip(first[alike].tolist(), second[alike].tolist(), strict=True):
        if loops[a] not in copies and loops[b] not in copies and _are_one(loops[a], loops[b]):
            copies.add(max(loops[b], loops[a], key=merit))
    return [loop for loop in loops if loop not in copies]


def _are_one(a: Loop, b: Loop) -> bool:
    return all(other.distances(own.probes(200)).max() < NEAR + 1.5 * other.sag for own, other in ((a, b), (b, a)))
