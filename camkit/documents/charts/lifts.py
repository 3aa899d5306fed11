"""A table of lifts in its own angles and unit, with the lift that is fitted to it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats
from camcore.documents.chart import Panel, Series
from camkit.cams.fitting.lifts import seated
from camkit.cams.fitting.rows import WIDEST_GAP, stand_out
from camkit.schema.design import sense_of
from camkit.studies.body import mounting_of
from camkit.studies.imported import Imported
from camkit.studies.imported.table import Measured
from camkit.studies.imported.walls import Lift

_NARROWEST_GAP = math.radians(20)
_GRAINS = 1440  # along the axis


class Scatter(NamedTuple):
    """Points' misses, along the axis on which they are shown."""

    degrees: Floats
    sizes: Floats  # mm
    is_outlier: NDArray[np.bool_]
    span: tuple[float, float]  # of that axis
    x_label: str
    y_label: str  # without its unit
    unit: tuple[str, float]  # its name, and mm in one


def lift_panel(imported: Imported, table: Measured, lift: Lift, unit: tuple[str, float]) -> tuple[Panel, Scatter]:
    """Over a whole turn, with the rows in its middle."""
    spare = max(0.0, math.tau - float(np.ptp(table.angles))) / 2
    turn = np.linspace(table.angles.min() - spare, table.angles.max() + spare, _GRAINS + 1)
    along, degrees = np.degrees(turn) * table.turns, np.degrees(table.angles) * table.turns
    fitted, values = _fitted(lift, turn) / unit[1], table.values / unit[1]
    misses = table.values - _fitted(lift, table.angles)
    out, is_assumed = _outliers(imported, table, lift, misses), _in_gaps(table.angles, turn)

    low, high = min(fitted.min(), values.min()), max(fitted.max(), values.max())
    room = 0.08 * (high - low) or 1.0
    cells = np.round(degrees / np.ptp(along) * _GRAINS / 2) + 1j * np.round(values / room * 30)
    rows = np.flatnonzero(~out)[np.sort(np.unique(cells[~out], return_index=True)[1])]
    series = [
        Series(degrees[rows], values[rows], "points", "specks", 1),
        Series(along, np.where(is_assumed, np.nan, fitted), "fitted lift", "fine", 0),
    ]
    if is_assumed.any():
        series.append(Series(along, np.where(is_assumed, fitted, np.nan), "assumed: no rows", "dashed", 2))
    if out.any():
        series.append(Series(degrees[out], values[out], "outlier", "rings", 4))
    x_label = f"{'Cam' if table.turns == 1 else 'Crank'} angle, as in the table, °"
    name, margin = "Swing" if table.swing else "Lift", float(np.ptp(along)) / 60
    window = complex(along[0] - margin, low - room), complex(along[-1] + margin, high + room)
    panel = Panel(f"{name}, {unit[0]}", series, "The table's rows", x_label=x_label, window=window)
    return panel, Scatter(degrees, misses, out, (along[0], along[-1]), x_label, "Above the fit", unit)


def _fitted(lift: Lift, angles: Floats) -> Floats:
    start = lift.fit.span[0]
    return lift.fit.curve((angles - start) % math.tau + start, 0)


def _in_gaps(angles: Floats, turn: Floats) -> NDArray[np.bool_]:
    ordered = np.unique((angles % math.tau).round(8))
    widths = np.diff(ordered, append=ordered[0] + math.tau)
    is_wide = widths > min(WIDEST_GAP, max(_NARROWEST_GAP, 3.5 * float(np.median(widths)))) + 1e-6
    return (is_wide | stand_out(widths))[np.searchsorted(ordered, turn % math.tau) - 1]


def _outliers(imported: Imported, table: Measured, lift: Lift, misses: Floats) -> NDArray[np.bool_]:
    """The wall knows them as points of its surface, so each row is put there to be found."""
    is_outlier = np.zeros(len(misses), bool)
    if outliers := imported.first.walls[0].outliers:
        follower = seated(mounting_of(imported.design.follower), lift.base_radius, lift.stroke)
        sense = sense_of(imported.design)
        contact = follower.contact(sense, lift.program.law.along(table.angles % math.tau))
        points = contact.point + contact.normal * (misses * contact.lever - follower.radius)
        points = points * np.exp(-1j * sense * table.angles)
        for outlier in outliers:
            is_outlier[np.abs(points - outlier).argmin()] = True
    return is_outlier
