"""The design file that makes a recognised cam."""

import cmath
import math
from pathlib import Path
from typing import Any

import tomlkit

from camkit.cams.body import Blank
from camkit.design.base import Design
from camkit.design.fields import plain
from camkit.design.loading import from_text
from camkit.imported.design import ImportedDesign
from camkit.imported.recognition import Match

_NO_LENGTHS = ("dwell", "angle", "steps", "rpm", "ratio")


def in_file_units(value: Any, design: ImportedDesign, decimals: int, name: str = "") -> Any:
    """Keys in mm as the design's own file would give them. Those that are None are left out."""
    if isinstance(value, dict):
        return {key: in_file_units(item, design, decimals, key) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [in_file_units(item, design, decimals, name) for item in value]
    if not isinstance(value, float):
        return value
    unit = design._units
    return (
        round(value, 6 if name != "dwell" else decimals) + 0.0
        if name in _NO_LENGTHS
        else round(value / unit.mm, decimals + unit.decimals - 3) + 0.0
    )


def body_keys(blank: Blank, turn: float) -> dict[str, Any]:
    """The body of a cam that is drawn turned back by that angle, so that its timing stays as it was."""
    keyway = blank.keyway and {
        "width": blank.keyway.width,
        "depth": blank.keyway.depth,
        "angle": math.degrees(math.remainder(blank.keyway.angle - turn, math.tau)),
    }
    holes = [
        {"diameter": 2 * hole.radius, "at": [(at := hole.center * cmath.rect(1, -turn)).real, at.imag]}
        for _, hole in blank.holes
    ]
    hub = blank.hub and plain(blank.hub)
    return {
        "thickness": blank.thickness,
        "bore": blank.bore,
        "keyway": keyway,
        "hub": hub,
        "holes": holes or None,
        "material": blank.material.name,
    }


def offered_keys(match: Match, design: ImportedDesign, blank: Blank | None, decimals: int) -> dict[str, Any]:
    common = {name: getattr(design, name) for name in ("rpm", "ratio", "rotation", "units")}
    own = in_file_units({**match.keys, "follower": plain(design.follower)}, design, decimals)
    body = {"body": in_file_units(body_keys(blank, match.turn), design, 4)} if blank else {}
    materials = (
        {
            "materials": in_file_units(
                {n: plain(m) for n, m in design.materials.items()}, design.model_copy(update={"units": "mm"}), 9
            )
        }
        if design.materials
        else {}
    )
    return {"kind": own["kind"], **common, **own, **body, **materials}


def as_design(keys: dict[str, Any], name: str) -> tuple[str, Design]:
    text = tomlkit.dumps(keys)
    return text, from_text(text, Path(f"{name}.toml"))
