"""Checks a cam that was drawn elsewhere, or measured."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from camcore.errors import DesignError
from camkit.results import Result
from camkit.schema.cam import CamDesign
from camkit.schema.design import from_data, load, metric
from camkit.schema.fields import given
from camkit.schema.origin import Origin
from camkit.schema.writing import relative_name

_LAYOUT = 'kind = "imported"\nname = ""\n'  # so that a saved design starts with these, and keeps its name


def inspect(
    path: str | os.PathLike[str],
    *,
    rpm: float | None = None,
    follower: str | None = None,
    diameter: float | None = None,
    offset: float | None = None,
    arm: float | None = None,
    pivot: Sequence[float] | None = None,
    ratio: float | None = None,
    rotation: str | None = None,
    layer: str | None = None,
    center: Sequence[float] | None = None,
    units: str | None = None,
    columns: str | None = None,
    base_radius: float | None = None,
    tolerance: float | None = None,
    design: str | os.PathLike[str] | None = None,
    deviation: float | None = None,
    contour: int | None = None,
    sheet: str | None = None,
    column: str | None = None,
    angles: str | None = None,
    checking_lift: float | None = None,
    scale: float | str | None = None,
) -> Result:
    """Works out the cam in a DXF drawing or a table of points. The arguments are the options of `camkit inspect`.

    Lengths are in mm, but `center` is in the file's own coordinates. `design` is the file of the design to compare
    with; it gives the speed and the follower where the arguments do not.
    """
    file = Path(path)
    data: dict[str, Any] = {"kind": "imported", "cam": {"file": file.name}}
    if design is not None:
        data["cam"]["nominal"] = relative_name(Path(design), file.parent)
        data |= _from_nominal(Path(design), with_follower=follower is None)
    if rpm is None and "rpm" not in data:
        raise DesignError("--rpm N is missing. Give it, or a --design that has it.", key="rpm")
    if follower is None and "follower" not in data and all(own is None for own in (diameter, offset, arm, pivot)):
        raise DesignError("--follower TYPE is missing. Give it, or a --design that has it.", key="follower")
    keys = {
        "rpm": rpm, "ratio": ratio, "rotation": rotation, "limits.deviation": deviation,
        "follower.type": follower, "follower.diameter": diameter, "follower.offset": offset,
        "follower.arm": arm, "follower.pivot": pivot,
        "cam.layer": layer, "cam.center": center, "cam.file_units": units,
        "cam.columns": columns, "cam.base_radius": base_radius, "cam.tolerance": tolerance,
        "cam.contour": contour, "cam.sheet": sheet, "cam.column": column, "cam.angles": angles,
        "cam.checking_lift": checking_lift, "cam.scale": scale,
    }  # fmt: skip
    changes = {name: value for name, value in keys.items() if value is not None}
    return from_data(data, Origin(file.parent, file, _LAYOUT), changes).solve()


def _from_nominal(path: Path, with_follower: bool) -> dict[str, Any]:
    nominal = metric(load(path))
    if not isinstance(nominal, CamDesign):
        raise DesignError(f"--design {path} is a {nominal.kind}. Name the design file of a cam.")
    data: dict[str, Any] = {"rpm": nominal.rpm, "ratio": nominal.ratio, "rotation": nominal.rotation}
    follower = getattr(nominal, "follower", None)
    followers = {track.follower or follower for track in getattr(nominal, "track", ())} or {follower}
    if with_follower and len(followers) > 1:
        raise DesignError(f"the tracks of {path} have different followers. Give --follower, and --layer for one track.")
    if with_follower and (follower := followers.pop()):
        data["follower"] = {"type": follower.type, **given(follower)}
    return data
