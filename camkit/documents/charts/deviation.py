"""How far a part lies from its design, as a table and as a chart."""

import numpy as np

from camcore.arrays import closed
from camcore.documents.chart import Panel, Series, Still
from camcore.documents.table import Table
from camcore.units import figures
from camkit.schema.design import title_of, units_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.imported.deviation import Deviation


def deviation_table(deviation: Deviation) -> Table:
    places = deviation.places
    columns = {"polar_angle_deg": np.degrees(np.angle(places)) % 360, "x_mm": places.real, "y_mm": places.imag}
    return Table.of_numbers("deviation", columns | {"deviation_mm": deviation.sizes})


def deviation_chart(deviation: Deviation, design: ImportedDesign) -> Still:
    units, places, sizes = units_of(design), deviation.places, deviation.sizes
    gain = float(f"{0.12 * np.abs(places).max() / max(np.abs(sizes).max(), deviation.allowed):.1g}")
    outline = [
        Series.path(closed(ring[:: max(1, len(ring) // 3000)]) / units.mm, "" if n else "design", "faint")
        for n, ring in enumerate(deviation.nominal)
    ]
    outline.append(Series.path((places + np.sign(places) * sizes * gain) / units.mm, "part", "dots", 1))
    either_way = np.array([1, 1, np.nan, -1, -1]) * deviation.allowed / units.mm
    plot = [
        Series(np.degrees(np.angle(places)) % 360, sizes / units.mm, "part", "dots", 1),
        Series(np.array([0, 360, np.nan, 0, 360]), either_way, "tolerance", "dashed", 4),
    ]
    panels = [
        Panel(f"y, {units.symbol}", outline, f"Deviation drawn {figures(gain)} times its size", to_scale=True),
        Panel(f"Too much metal, {units.symbol}", plot, x_label="Angle from +X, °"),
    ]
    return Still(f"{title_of(design)}: deviation from {design.cam.nominal}", f"x, {units.symbol}", panels, columns=2)
