"""A cam's loads as tables and diagrams."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from camcore.documents.chart import Band, Chart, Panel, Series
from camcore.documents.table import Table
from camcore.units import figures
from camkit.cams.diagrams import phase_bands
from camkit.cams.loads import Loaded
from camkit.cams.vibration import residual
from exports import Output


def outputs(runs: Sequence[Loaded]) -> Iterator[Output]:
    for loaded in runs:
        name = loaded.run.name
        yield Output("table", f"{name}-loads", partial(_table, loaded))
        yield Output("chart", f"{name}-loads-diagrams", partial(load_chart, loaded))
        if loaded.load.stiffness:
            yield Output("chart", f"{name}-vibration", partial(_vibration_chart, loaded))


def _rows(loaded: Loaded) -> list[np.ndarray]:
    motion = loaded.run.motion
    angles = motion.samples().angle
    before = np.diff(angles, append=angles[-1]) == 0
    pieces, wrapped = motion.locate(angles - 1e-7 * before)
    return [np.degrees(angles), *loaded.at(pieces, wrapped + 1e-7 * before)]


def _table(loaded: Loaded) -> Table:
    rows = [
        [value if np.isfinite(value) else "unbounded" for value in row]
        for row in np.column_stack(_rows(loaded)).tolist()
    ]
    return Table("loads", ("angle_deg", "force_N", "torque_N_m", "contact_stress_MPa"), rows)


def load_chart(loaded: Loaded) -> Chart:
    degrees, force, torque, stress = _rows(loaded)
    allowed, corner = loaded.keys["allowed_stress_MPa"], ~np.isfinite(stress)
    stresses = [
        Series.broken(degrees, np.where(corner, np.nan, stress)),
        Series(np.array([0, 360.0]), np.full(2, allowed), "allowed", "dashed", 4),
    ]
    panels = [
        Panel("Contact force, N", [Series.broken(degrees, force)]),
        Panel("Torque on the cam, N·m", [Series.broken(degrees, torque)]),
        Panel("Contact stress, MPa", stresses),
    ]
    edges = np.flatnonzero(np.diff(corner, prepend=False, append=False)).reshape(-1, 2)
    bands = [Band(degrees[first], degrees[last - 1], "stress unbounded") for first, last in edges]
    title = f"{loaded.design._title}: loads of {loaded.run.name} at {figures(loaded.design.rpm)} rpm"
    return Chart(title, "Cam angle, °", panels, (0, 360), bands or phase_bands(loaded.run.motion))


def _vibration_chart(loaded: Loaded) -> Chart:
    rpm, shares = loaded.design.rpm, np.linspace(0.25, 2, 701)
    sizes = residual(loaded.run.motion, loaded.load._natural / (loaded.run.speed * shares))
    here = complex(rpm, loaded.keys["residual_vibration_mm"])
    panel = Panel(
        "Residual vibration, mm",
        [Series(rpm * shares, sizes), Series.path(np.array([here]), "this design", "rings", 1)],
    )
    hertz = figures(loaded.keys["natural_frequency_Hz"])
    title = f"{loaded.design._title}: {loaded.run.name} after its worst move, undamped, at {hertz} Hz"
    return Chart(title, "Driving shaft, rpm", [panel])
