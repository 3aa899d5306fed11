"""The picture of a milling job: its moves from above, and their heights over time."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from camcore.arrays import Points, closed
from camcore.documents.chart import Panel, Series, Style, Toolpath
from camcore.documents.milling import Cut, Lift, Travel, Wrap, timeline
from camcore.documents.stamp import Stamp
from camcore.documents.unrolling import unrolled
from camcore.geometry.contour import Contour
from camkit.studies.machining import RotarySetup, duration
from camkit.studies.machining.jobs import Setup


def toolpath_chart(setup: Setup, stem: str, stamp: Stamp) -> Toolpath:
    job, unit = setup.job, setup.job.units.mm
    fineness = abs(setup.blank[1] - setup.blank[0]) / 20_000

    def series(lines: Iterable[Points], label: str, style: Style, color: int) -> Iterator[Series]:
        if parted := [own for line in lines for own in (line, np.array([complex(np.nan)]))]:
            yield Series.path(np.concatenate(parted) / unit, label, style, color)

    cuts = {id(step.edges): step.edges for step in job.steps if isinstance(step, Cut) and step.edges}
    times, places, heights = zip(*timeline(job.steps, setup.rapid), strict=True)
    moves = [step for step in job.steps if isinstance(step, Travel | Lift | Cut)]
    rapids = [np.array(places[n - 1 : n + 1]) for n, step in enumerate(moves) if isinstance(step, Travel)]
    plan = [
        *series([_box(*setup.blank)], "blank", "line", 7),
        *series([_box(*setup.kept_clear)], "clamps stay outside", "dashed", 7),
        *series((closed(wall.points(fineness)) for wall in setup.walls), "part", "line", 2),
        *series((np.concatenate([edge.sample(fineness) for edge in own]) for own in cuts.values()), "cuts", "fine", 0),
        *series(rapids, "rapid moves", "dashed", 4),
        *series((Contour.circle(at, size / 2).points(fineness) for at, size in setup.clamps), "clamp", "area", 1),
        *series((np.array([tab.axis.start, tab.axis.end]) for tab in setup.tabs), "tabs", "bold", 1),
    ]
    symbol, span = job.units.symbol, np.array([0, times[-1]])
    depth = [
        Series(np.array(times), np.array(heights) / unit, "cutter's end", "fine", 0),
        Series(span, np.full(2, setup.clamp_height / unit), "highest clamp", "dashed", 1),
        Series(span, np.zeros(2), "face", "dashed", 2),
    ]
    panels = [
        Panel(
            f"Y, {symbol}",
            plan,
            tags=[(places[-1] / unit, "parked")],
            to_scale=True,
            x_label=f"X, {symbol}",
            headroom=0.15,
        ),
        Panel(f"Z, {symbol}", depth, x_label="time, min"),
    ]
    name, own = stem.rpartition("/")[2], stamp.of_part(setup.part_stem)
    title = f"{job.name}: {name}.nc takes {duration(setup.minutes)}. {own.description}"
    return Toolpath(title, "", panels, columns=2)


def rotary_chart(setup: RotarySetup, stem: str, stamp: Stamp) -> Toolpath:
    job, unit, symbol, tracks = setup.job, setup.job.units.mm, setup.job.units.symbol, setup.drum.tracks
    laps = {}
    for step in (own for own in job.steps if isinstance(own, Wrap) and len(own.turns) > 1):
        turns = np.append(step.turns[-1] - math.copysign(360, step.turns[-1] - step.turns[0]), step.turns)
        laps[step.places.tobytes()] = turns - turns.min() + 1j * np.append(step.places[-1], step.places).real / unit
    walls = []
    for track, side in [(own, side) for own in tracks for side in own.sides]:
        points = np.concatenate([edge.sample(0.01) for edge in unrolled(track, side, track.rim)])
        turns = np.degrees(points.real / track.rim)  # by so much, cw, the drum turns to bring each to the cutter
        walls.append((360 - turns if setup.way > 0 else turns) + 1j * points.imag / unit)
    plan = [
        Series.path(_parted(walls), "walls at the rim", "line", 2),
        Series.path(_parted(laps.values()), "cutter's axis", "fine", 0),
    ]
    times, _, heights = zip(*timeline(job.steps, setup.rapid), strict=True)
    depth = [
        Series(np.array(times), np.array(heights) / unit, "cutter's end", "fine", 0),
        Series(np.array([0, times[-1]]), np.full(2, tracks[0].rim / unit), "rim", "dashed", 2),
    ]
    panels = [
        Panel(f"X, {symbol}", plan, x_label="A within its turn, °", headroom=0.15),
        Panel(f"Z, {symbol}", depth, x_label="time, min"),
    ]
    title = f"{job.name}: {stem}.nc takes {duration(setup.minutes)}. {stamp.of_part(setup.part_stem).description}"
    return Toolpath(title, "", panels, columns=2)


def _parted(lines: Iterable[Points]) -> Points:
    return np.concatenate([np.append(line, np.nan) for line in lines])


def _box(low: complex, high: complex) -> Points:
    return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])
