"""The torque, the reactions and the shaking in a linkage."""

import math

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Band, Diagram, Panel, Series
from camcore.documents.table import Table
from camkit.documents.charts.motion import shaft_at
from camkit.schema.design import title_of
from camkit.studies.forces import ForcesStudy

_IN_A_PANEL = 4


def force_table(study: ForcesStudy) -> Table:
    """Near a flat position the reactions are empty."""
    reactions = {name: np.where(study.known, force, np.nan * (1 + 1j)) for name, force in study.reactions.items()}
    columns = {"angle_deg": study.degrees, "torque_N_m": study.torque}
    columns |= {f"{name}_N": np.abs(force) for name, force in reactions.items()}
    for name, force in reactions.items():
        columns |= {f"{name}_x_N": force.real, f"{name}_y_N": force.imag}
    for joint, loads in study.loads.items():
        columns[f"{joint}-contact_N"] = loads.at(study.shaft.angles, study.shaft.side).force
    columns |= {
        "power_W": study.torque * study.drive.speed,
        "shaking_force_x_N": study.shaking_force.real,
        "shaking_force_y_N": study.shaking_force.imag,
        "shaking_moment_N_m": study.shaking_moment,
    }
    rows = np.column_stack(list(columns.values())).tolist()
    return Table("forces", list(columns), [["" if math.isnan(value) else value for value in row] for row in rows])


def force_chart(study: ForcesStudy) -> Diagram:
    degrees = study.degrees
    series = [
        Series.broken(degrees, np.where(study.known, np.abs(force), np.nan), name)
        for name, force in study.reactions.items()
    ]
    panels = [Panel("Shaft torque, N·m", [Series.broken(degrees, study.torque)])]
    if study.known.any():
        panels += [Panel("Reaction, N", series[n : n + _IN_A_PANEL]) for n in range(0, len(series), _IN_A_PANEL)]
    return _diagram(study, "forces", panels, Band.where(degrees, ~study.known, "near flat: reactions unknown"))


def shaking_chart(study: ForcesStudy) -> Diagram:
    def curve(values: Floats, label: str = "") -> Series:
        return Series.broken(study.degrees, values, label)

    force = study.shaking_force
    panels = [
        Panel("Shaking force, N", [curve(force.real, "along X"), curve(force.imag, "along Y")]),
        Panel(f"Moment about {study.axis}, N·m", [curve(study.shaking_moment)]),
    ]
    return _diagram(study, "shaking of the frame", panels, [])


def _diagram(study: ForcesStudy, what: str, panels: list[Panel], bands: list[Band]) -> Diagram:
    title = f"{title_of(study.design)}: {what} {shaft_at(study.design)}"
    return Diagram(title, "Shaft angle, °", panels, (float(study.degrees[0]), float(study.degrees[-1])), bands)
