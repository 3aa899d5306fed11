"""The tables that `check` prints for a carrier."""

from camcore.documents.table import Table
from camcore.units import Units, figures, number
from camkit.report import MotionReport


def tables_of(motions: list[MotionReport], units: Units) -> list[Table]:
    symbol = units.symbol
    tracks = [
        (
            m.name,
            units.value(m.details["base_radius_mm"]),
            m.details.get("law") or units.value(m.details["arc_radius_mm"]),
            number(m.details["move_angle_deg"], 3),
            f"{m.details['move_share']:.1%}",
            units.value(m.details["creep_mm"]) if "creep_mm" in m.details else "no [needle]",
        )
        for m in motions
    ]
    shortcuts = [
        (
            m.name,
            figures(keys["peak_acceleration_m_s2"], 5),
            f"{keys['acceleration_difference_percent']:+.2f}%",
            number(keys["peak_pressure_angle_deg"], 2),
            units.value(keys["displacement_difference_mm"]),
        )
        for m in motions
        if (keys := m.details.get("slider_crank"))
    ]
    tables = [
        Table(
            "Tracks",
            (
                "track",
                f"base radius, {symbol}",
                f"arcs, {symbol}, or law",
                "longest move, °",
                "of a step",
                f"creep, {symbol}",
            ),
            tracks,
            1,
        ),
        Table(
            "The figures above are the exact four-bars'. Slider-cranks would give",
            ("track", "acceleration, m/s²", "difference", "pressure angle, °", f"displacement off by, {symbol}"),
            shortcuts,
            1,
        ),
    ]
    return [table for table in tables if table.rows]
