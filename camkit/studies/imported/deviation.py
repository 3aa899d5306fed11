"""How far a part lies from the design that it was made to."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camkit.cams.fitting.gauge import Gauge
from camkit.schema.imported import ImportedDesign
from camkit.studies.imported.walls import ReadSurface
from camkit.studies.named import UNLOADED, named_cam

_USUAL = 0.02  # mm, as on the sheets
_GRID = np.arange(3600) * math.tau / 3600


class Deviation(NamedTuple):
    places: Points  # on the part, once it is turned to fit
    sizes: Floats  # positive where there is too much metal
    turn: float  # by which it lay turned ccw
    allowed: float  # either way
    nominal: Sequence[Points]  # the design's walls

    @property
    def worst(self) -> int:
        return int(np.abs(self.sizes).argmax())

    @property
    def in_tolerance(self) -> bool:
        return bool(abs(self.sizes[self.worst]) <= self.allowed)


def deviation_from(nominal: str, design: ImportedDesign, surfaces: Mapping[str, ReadSurface]) -> Deviation:
    try:
        designed = named_cam(design, nominal, UNLOADED).study
    except DesignError as error:
        raise DesignError(f"cam.nominal: {error}") from None
    walls = {surface.name: surface.walls for surface, _ in designed.running if surface.walls}
    if len(surfaces) == 1 and not set(surfaces) & set(walls) and walls:
        walls = dict.fromkeys(surfaces, next(iter(walls.values())))
    if missing := set(surfaces) - set(walls):
        raise DesignError(f"cam.nominal: {nominal} has no surface for {', '.join(sorted(missing))}.")

    gauges, measured, signs = [], [], []
    for name, surface in surfaces.items():
        # The metal is inside a profile or an inner wall, and outside an outer one.
        for sign, wall, read in zip((1, -1), walls[name], surface.walls, strict=False):
            gauges.append(Gauge(wall))
            measured.append(read.contour.points(0.002) if read.points is None else read.points)
            signs.append(sign)
    turn = _best_turn(gauges[0], measured[0])
    places = [points * np.exp(-1j * turn) for points in measured]
    sizes = [sign * gauge(points) for sign, gauge, points in zip(signs, gauges, places, strict=True)]
    rings = [gauge.ring for gauge in gauges]
    return Deviation(np.concatenate(places), np.concatenate(sizes), turn, design.limits.deviation or _USUAL, rings)


def _best_turn(gauge: Gauge, points: Points) -> float:
    """Of turns that fit about as well, as on a cam that repeats, the smallest."""
    ours, theirs = (
        np.fft.rfft(np.interp(_GRID, np.angle(p), np.abs(p), period=math.tau))[1:] for p in (points, gauge.ring)
    )
    match, turns = np.fft.irfft(np.append(0, ours * theirs.conj())), (_GRID + math.pi) % math.tau - math.pi
    crests = turns[
        (match >= np.roll(match, 1)) & (match >= np.roll(match, -1)) & (match >= match.max() - 0.01 * abs(match.max()))
    ]
    start, some = float(crests[np.abs(crests).argmin()]), points[:: max(1, len(points) // 2000)]
    fit = minimize_scalar(
        lambda turn: (gauge(some * np.exp(-1j * turn)) ** 2).sum(),
        bounds=(start - 0.005, start + 0.005),
        options={"xatol": 1e-9},
    )
    return float(fit.x)
