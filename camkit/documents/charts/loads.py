"""A cam's loads as a table and as charts."""

import math

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Band, Chart, Diagram, Panel, Series
from camcore.documents.table import Table
from camcore.units import figures
from camkit.cams.loads import Loading, Loads
from camkit.cams.vibration import residual
from camkit.documents.charts.motion import phase_bands
from camkit.schema.cam import CamDesign
from camkit.schema.design import title_of
from camkit.studies.cam import allowed_stress


def _columns(loading: Loading) -> list[Floats]:
    """Degrees, force, torque and stress, with both sides of each jump."""
    motion = loading.run.motion
    angles = motion.samples().angle
    before_a_jump = np.diff(angles, append=angles[-1]) == 0
    nudge = 1e-7 * before_a_jump  # it only picks the piece
    pieces, wrapped = motion.locate(angles - nudge)
    return [np.degrees(angles), *loading.at(pieces, wrapped + nudge)]


def load_table(loads: Loads) -> Table:
    numbers = np.column_stack(_columns(loads.loading)).tolist()
    rows = [[value if math.isfinite(value) else "unbounded" for value in row] for row in numbers]
    return Table("loads", ("angle_deg", "force_N", "torque_N_m", "contact_stress_MPa"), rows)


def load_chart(loads: Loads, design: CamDesign) -> Diagram:
    (run, train), (degrees, force, torque, stress) = loads.loading, _columns(loads.loading)
    on_a_corner = ~np.isfinite(stress)
    stresses = [
        Series.broken(degrees, np.where(on_a_corner, np.nan, stress)),
        Series(np.array([0, 360.0]), np.full(2, allowed_stress(design, train)), "allowed", "dashed", 4),
    ]
    panels = [
        Panel("Contact force, N", [Series.broken(degrees, force)]),
        Panel("Torque on the cam, N·m", [Series.broken(degrees, torque)]),
        Panel("Contact stress, MPa", stresses),
    ]
    edges = np.flatnonzero(np.diff(on_a_corner, prepend=False, append=False)).reshape(-1, 2)
    bands = [Band(degrees[first], degrees[last - 1], "stress unbounded") for first, last in edges]
    title = f"{title_of(design)}: loads of {run.name} at {figures(design.rpm)} rpm"
    return Diagram(title, "Cam angle, °", panels, (0, 360), bands or phase_bands(run.motion))


def vibration_chart(loads: Loads, design: CamDesign) -> Chart:
    (run, train), factors = loads.loading, np.linspace(0.25, 2, 701)
    sizes = residual(run.motion, train.natural_frequency / (run.speed * factors))
    here = Series(np.array([design.rpm]), np.array([loads.vibration]), "this design", "rings", 1)
    panel = Panel("Residual vibration, mm", [Series(design.rpm * factors, sizes), here])
    hertz = figures(train.natural_frequency / math.tau)
    title = f"{title_of(design)}: {run.name} after its worst move, undamped, at {hertz} Hz"
    return Chart(title, "Driving shaft, rpm", [panel])
