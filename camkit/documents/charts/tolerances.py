"""Each output's band of error over the turn, and the sizes that give it."""

import math

import numpy as np

from camcore.arrays import Floats
from camcore.documents.chart import Diagram, Panel, Series, Style
from camcore.documents.table import Table
from camkit.schema.design import title_of, units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.tolerances.results import Band, TolerancesStudy

_DRAWN = 4  # sizes
_DOTS = 60  # more would hide the curves


def tolerance_table(study: TolerancesStudy, band: Band) -> Table:
    """A sensitivity is in mm for a mm of its size, or for a degree. A cell is empty where there is no bound."""
    play = np.full(len(study.angles), np.nan) if band.play is None else band.play
    columns = {"angle_deg": np.degrees(study.angles), "worst_case_mm": band.worst, "rss_mm": band.rss, "play_mm": play}
    for size, slopes in zip(study.sizes, band.sensitivities, strict=True):
        is_angle = size.held.dimension.is_angle
        columns[f"{size.key}_mm_per_{'deg' if is_angle else 'mm'}"] = np.radians(slopes) if is_angle else slopes
    rows = np.column_stack(list(columns.values())).tolist()
    return Table("tolerances", list(columns), [["" if math.isnan(value) else value for value in row] for row in rows])


def tolerance_chart(study: TolerancesStudy, band: Band) -> Diagram:
    units, degrees, order = units_of(study.design), np.degrees(study.angles), np.argsort(study.sampled_rows)
    order = order[:: max(1, len(order) // _DOTS)]

    def both_ways(values: Floats, label: str, style: Style) -> Series:
        return Series(np.r_[degrees, np.nan, degrees], np.r_[values, np.nan, -values] / units.mm, label, style)

    at = degrees[study.sampled_rows[order]]
    extremes = np.r_[band.lowest[order], band.highest[order]] / units.mm
    series = [both_ways(band.worst, "worst case", "line"), both_ways(band.rss, "RSS", "dashed")]
    series.append(Series(np.r_[at, at], extremes, "sampled machines, most", "specks"))
    if band.play is not None and band.play.any():
        series.append(both_ways(band.worst + band.play, "worst case with play", "fine"))
    if limit := study.design.limits.position_error:
        series.append(both_ways(np.full(len(degrees), limit), "limit", "faint"))
    shares = band.sensitivities * np.array([size.held.tolerance for size in study.sizes])[:, None] / units.mm
    greatest = np.argsort(-np.abs(np.nan_to_num(shares)).max(axis=1), kind="stable")[:_DRAWN]
    panels = [
        Panel(f"Error, {units.symbol}", series, headroom=0.35),
        Panel(
            f"A size at its upper limit, {units.symbol}",
            [Series(degrees, shares[n], study.sizes[n].key) for n in greatest],
            headroom=0.35,
        ),
    ]
    if band.shares:
        loosest = sorted(band.shares.items(), key=lambda own: -own[1].play.max())[:_DRAWN]
        panels.append(
            Panel(
                f"Play, ± {units.symbol}",
                [Series(degrees, own.play / units.mm, name) for name, own in loosest],
                headroom=0.35,
            )
        )
    x_label = "Shaft angle, °" if isinstance(study.design, LinkageDesign) else "Cam angle, °"
    span = float(degrees[0]), float(degrees[-1])
    return Diagram(f"{title_of(study.design)}: error of {band.name}", x_label, panels, span, motion=band.name)
