"""A table of points as the surface of a cam."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.errors import DesignError
from camcore.units import LONGEST
from camkit.cams.imported.fitting import periodic_fit
from camkit.cams.jams import CannotFollowError
from camkit.schema.design import sense_of, units_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import mounting_of
from exports.readers.number_table import NumberTable, read_numbers

MOST_POINTS = 200_000
_FEWEST = 24
_WIDEST_GAP = math.radians(30)
_HEADINGS = {
    "x": ("x", "х"),
    "y": ("y", "у"),
    "angle": ("angle", "theta", "phi", "deg", "degrees", "θ", "φ", "угол", "кут", "winkel"),
    "radius": ("radius", "r", "rho", "ρ", "радиус", "радіус"),
    "lift": ("lift", "s", "displacement", "travel", "rise", "подъем", "подъём", "ход", "hub"),
}
_ASK = 'Head the columns "x, y", "angle, radius" or "angle, lift", or give --columns xy, radius or lift.'


def read_points(path: Path, design: ImportedDesign) -> tuple[Points, str]:
    """In mm about the axis, in order of their polar angle; and what the table was taken to hold: xy, radius or lift."""
    cam, table = design.cam, read_numbers(path, MOST_POINTS, least_columns=2).without_counter(2)
    kind, first, second = _columns(table, cam.columns)
    unit = _unit(table, design)
    if np.abs(second).max() * unit > LONGEST or np.abs(first).max() > LONGEST:
        raise DesignError(f"{path}: holds a number past the limit of {LONGEST:,.0f} mm.")
    points: Any
    if kind == "xy":
        points = (first + 1j * second - complex(*cam.center or (0, 0))) * unit
    else:
        angles = first if 5.5 < np.ptp(first) < 6.3 else np.radians(first)
        if kind == "radius" and second.min() <= 0:
            raise DesignError(
                f"{path}: line {table.lines[int(second.argmin())]} has a radius of {second.min():g}. {_ASK}"
            )
        _refuse_gaps(path, angles, "the angles")
        points = (
            second * unit * np.exp(1j * angles) if kind == "radius" else _from_lift(path, angles, second * unit, design)
        )
    _refuse_gaps(path, np.angle(points), "seen from the axis, the points")
    return points[_distinct(np.angle(points))[1]], kind


def _unit(table: NumberTable, design: ImportedDesign) -> float:
    """The design's key comes first, then the table's headings, then the design's own unit."""
    if design.cam.file_units:
        return 25.4 if design.cam.file_units == "inch" else 1.0
    if any("inch" in name or name.rstrip(")]").endswith(("_in", "(in", " in", "[in")) for name in table.header):
        return 25.4
    return 1.0 if any("mm" in name or "мм" in name for name in table.header) else units_of(design).mm


def _distinct(angles: Floats) -> tuple[Floats, Indices]:
    """The different angles within a turn, in order, and the first row of each."""
    return np.unique(np.round(angles % math.tau, 9) % round(math.tau, 9), return_index=True)


def _refuse_gaps(path: Path, angles: Floats, what: str) -> None:
    ordered = np.unique(np.round(angles % math.tau, 9))
    if len(ordered) < _FEWEST:
        raise DesignError(f"{path}: has {len(ordered)} different points. A cam needs {_FEWEST} or more.")
    gaps = np.diff(ordered, append=ordered[0] + math.tau)
    if gaps.max() > _WIDEST_GAP:
        raise DesignError(
            f"{path}: {what} leave {math.degrees(gaps.max()):.0f}° empty after "
            f"{math.degrees(ordered[gaps.argmax()]):.0f}°. "
            "Measure the whole turn; or, if the axis lies outside the profile, give it with --center X,Y."
        )


def _columns(table: NumberTable, given: str | None) -> tuple[str, Floats, Floats]:
    named = {name: table.column(*headings) for name, headings in _HEADINGS.items()}
    for kind, first, second in (("xy", "x", "y"), ("radius", "angle", "radius"), ("lift", "angle", "lift")):
        if given in (None, kind) and (a := named[first]) is not None and (b := named[second]) is not None:
            return kind, a, b
    varying = [
        column
        for column in table.values.T
        if np.ptp(column) > 1e-3 * np.ptp(table.values[:, 1]) or len(table.header) == 2
    ]
    if len(varying) != 2:
        raise DesignError(f"{table.path}: has {len(varying)} columns of numbers. {_ASK}")
    first, second = varying
    if given:
        return given, first, second
    steps = np.diff(first)
    if len(steps) and max((steps >= 0).mean(), (steps <= 0).mean()) < 0.9:
        return "xy", first, second
    if second.min() > 0.1 * np.ptp(second):
        return "radius", first, second
    if abs(second.min()) < 0.01 * np.ptp(second):
        return "lift", first, second
    raise DesignError(f"{table.path}: its second column may be a radius or a lift. {_ASK}")


def _from_lift(path: Path, angles: Floats, lifts: Floats, design: ImportedDesign) -> Points:
    """Where the follower touches. Only a fitted lift is differentiated; its misses then go back on the surface."""
    if (base := design.cam.base_radius) is None:
        raise DesignError(
            f"{path}: holds lifts, which do not give the cam's size. Give --base-radius (cam.base_radius)."
        )
    angles, rows = _distinct(angles)
    spline = periodic_fit(angles, lifts[rows], design.cam.tolerance, 1e-5)
    motion: list[Any] = [spline(angles, order) for order in range(4)]
    misses, motion[0] = lifts[rows] - motion[0], motion[0] - np.quantile(motion[0], 0.02)
    try:
        follower = mounting_of(design.follower).seat(base, base + motion[0].max(), 2 * base + motion[0].max())
    except CannotFollowError:
        raise DesignError(
            f"{path}: this follower cannot have made those lifts, because it does not reach a cam of that base "
            "radius. Check its offset, arm and pivot."
        ) from None
    contact = follower.contact(sense_of(design), motion)
    touching = contact.point + contact.normal * (misses * contact.lever - follower.radius)
    return touching * np.exp(-1j * sense_of(design) * angles)
