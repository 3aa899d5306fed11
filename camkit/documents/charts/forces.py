"""The torque and the reactions in a linkage."""

from camcore.documents.chart import Diagram, Panel, Series
from camcore.documents.table import Table
from camcore.units import figures
from camkit.schema.design import Driven, title_of
from camkit.studies.forces import Forces

_IN_A_PANEL = 4


def force_table(forces: Forces) -> Table:
    reactions = {f"{name}_N": size for name, size in forces.sizes.items()}
    return Table.of_numbers("forces", {"angle_deg": forces.degrees, "torque_N_m": forces.torque, **reactions})


def force_chart(forces: Forces, design: Driven) -> Diagram:
    degrees = forces.degrees
    series = [Series.broken(degrees, size, name) for name, size in forces.sizes.items()]
    panels = [Panel("Shaft torque, N·m", [Series.broken(degrees, forces.torque)])]
    panels += [Panel("Reaction, N", series[n : n + _IN_A_PANEL]) for n in range(0, len(series), _IN_A_PANEL)]
    title = f"{title_of(design)}: forces at {figures(design.rpm)} rpm"
    return Diagram(title, "Shaft angle, °", panels, (float(degrees[0]), float(degrees[-1])))
