"""How far a part lies from the design that it was made to."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

from camcore.arrays import Floats, Points, closed
from camcore.documents.chart import Chart, Panel, Series
from camcore.documents.table import Table
from camcore.errors import DesignError
from camcore.findings import Finding
from camcore.units import figures, number, turn_degrees
from camkit.imported.design import ImportedDesign
from camkit.imported.fitting import Gauge
from camkit.linkage.cam_drivers import load_cam
from camkit.report import Addition
from exports import Output

_USUAL = 0.02  # mm, as on the sheets
_GRID = np.arange(3600) * math.tau / 3600


def compared(design: ImportedDesign, measured: Mapping[str, Sequence[Points]]) -> Addition:
    """`measured` holds the points of each motion's walls."""
    try:
        nominal = load_cam(design, design.cam.nominal or "", {"load": None, "machining": None})
    except DesignError as error:
        raise DesignError(f"cam.nominal: {error}") from None
    walls = {run.name: nominal.walls(run) for run in nominal.runs if nominal.walls(run)}
    if len(measured) == 1 and not set(measured) & set(walls) and walls:
        walls = {name: next(iter(walls.values())) for name in measured}
    if missing := set(measured) - set(walls):
        raise DesignError(f"cam.nominal: {design.cam.nominal} has no surface for {', '.join(sorted(missing))}.")
    pairs = [
        (Gauge(wall), points, 1 - 2 * side)
        for name, own in measured.items()
        for side, (wall, points) in enumerate(zip(walls[name], own, strict=False))
    ]
    turn = _best_turn(*pairs[0][:2])
    points = [own * np.exp(-1j * turn) for _, own, _ in pairs]
    sizes = [sign * gauge(own) for (gauge, _, sign), own in zip(pairs, points, strict=True)]
    every, places, limit, units = (
        np.concatenate(sizes),
        np.concatenate(points),
        design.limits.deviation or _USUAL,
        design._units,
    )
    worst = int(np.abs(every).argmax())
    within = bool(abs(every[worst]) <= limit)
    message = (
        f"The part is {'in' if within else 'out of'} tolerance: it lies from {units.text(every.min())} to "
        f"{units.text(every.max())} off {design.cam.nominal} (positive is too much metal), and ±{units.text(limit)} is "
        f"allowed. The worst place is {number(turn_degrees(np.angle(places[worst])), 1)}° ccw from +X. "
        f"To fit, the part was turned by {number(-math.degrees(turn), 3)}°."
    )
    angle = turn_degrees(design._sense * (math.pi / 2 - np.angle(places[worst])))
    keys = {"least_mm": float(every.min()), "most_mm": float(every.max()), "rms_mm": float(np.sqrt((every**2).mean()))}
    keys |= {"turned_deg": -math.degrees(turn), "tolerance_mm": limit, "in_tolerance": within}

    def outputs(stamp: str) -> Iterator[Output]:
        columns = {"polar_angle_deg": np.degrees(np.angle(places)) % 360, "x_mm": places.real, "y_mm": places.imag}
        yield Output("table", "deviation", lambda: Table.of_numbers("deviation", columns | {"deviation_mm": every}))
        yield Output(
            "chart", "deviation", partial(_chart, design, [gauge.ring for gauge, _, _ in pairs], places, every, limit)
        )

    finding = Finding("note" if within else "error", "deviation", message, angle)
    return Addition([finding], details={"deviation": keys}, outputs=outputs)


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


def _chart(design: ImportedDesign, rings: list[Points], places: Points, sizes: Floats, limit: float) -> Chart:
    units = design._units
    gain = float(f"{0.12 * np.abs(places).max() / max(np.abs(sizes).max(), limit):.1g}")
    outline = [
        Series.path(closed(ring[:: max(1, len(ring) // 3000)]) / units.mm, "" if n else "design", "faint")
        for n, ring in enumerate(rings)
    ]
    outline.append(Series.path((places + np.sign(places) * sizes * gain) / units.mm, "part", "dots", 1))
    band = Series(
        np.array([0, 360, np.nan, 0, 360]),
        np.array([1, 1, np.nan, -1, -1]) * limit / units.mm,
        "tolerance",
        "dashed",
        4,
    )
    plot = [Series(np.degrees(np.angle(places)) % 360, sizes / units.mm, "part", "dots", 1), band]
    panels = [
        Panel(f"y, {units.symbol}", outline, f"Deviation drawn {figures(gain)} times its size", to_scale=True),
        Panel(f"Too much metal, {units.symbol}", plot, x_label="Angle from +X, °"),
    ]
    return Chart(f"{design._title}: deviation from {design.cam.nominal}", f"x, {units.symbol}", panels, columns=2)
