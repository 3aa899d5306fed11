"""A table of points as the surface of a cam."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices, Points
from camcore.errors import DesignError
from camkit.cams.imported.fitting import periodic_fit
from camkit.cams.jams import CannotFollowError
from camkit.schema.design import sense_of
from camkit.schema.imported import ImportedDesign
from camkit.studies.body import mounting_of
from camkit.studies.imported.table import read_table

_FEWEST = 24
_WIDEST_GAP = math.radians(30)


def read_points(path: Path, design: ImportedDesign) -> tuple[Points, str]:
    """In mm about the axis, in order of their polar angle; and what the table was taken to hold: xy, radius or lift."""
    kind, angles, values, *_ = read_table(path, design)
    if kind != "xy":
        _refuse_gaps(path, angles, "the angles")
    points = _from_lift(path, angles, values, design) if kind == "lift" else values * np.exp(1j * angles)
    _refuse_gaps(path, np.angle(points), "seen from the axis, the points")
    return points[_distinct(np.angle(points))[1]], kind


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
