"""The cam in a file that another design names."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

from camcore.errors import DesignError
from camcore.findings import Finding
from camkit import registry
from camkit.schema.cam import CamDesign, loads_in
from camkit.schema.design import Design, load, units_of
from camkit.studies.cam import AnyCam

UNLOADED = {"load": None, "limits.contact_stress": None, "limits.roller_life": None}  # where only its shape is wanted
# The clearance of its own jaws stays.
IN_A_YOKE = {"follower.type": "yoke"} | {f"follower.{name}": None for name in ("diameter", "offset", "arm", "pivot")}
NO_ROLLER = {"load.rating": None, "load.bearing": None, "limits.roller_life": None}


class NamedCam(NamedTuple):
    study: AnyCam
    findings: Sequence[Finding]  # of its own check
    top_rpm: float | None  # that its own [sizing] gave


def named_cam(design: Design, name: str, changes: Mapping[str, Any]) -> NamedCam:
    """Its own assembly, G-code, errors and [sizing] are no business of the design that names it, and are left out.

    A size that is "auto", and a tolerance that is chosen, are those of the file on its own: one file is one cam.
    """
    path = design.origin.locate(name)
    cam = load(path)
    if not isinstance(cam, CamDesign):
        raise DesignError(f"{path} is a {cam.kind}. Name the design file of a cam.")
    own = {cam.body.material, *(table.material for table in loads_in(cam))}
    held: dict[str, Any] = {}
    if cam.limits.position_error or (cam.tolerances and cam.tolerances.vary):
        held = {"tolerances.profile": cast(AnyCam, cam.solve().study).profile_tolerance / units_of(cam).mm}
    materials = {name: table for name, table in cam.materials.items() if name in own or not cam.parts}
    cam = cam.with_changes({"parts": None, "machining": None, "materials": materials})
    sizes = {}
    tables = vars(cam)["cam"], *getattr(cam, "track", ())
    if any(getattr(table, size, 0) == "auto" for table in tables for size in ("base_radius", "radius")):
        sizes = {key: size / units_of(cam).mm for key, size in cam.solve().study.chosen_sizes().items()}
    as_it_runs = cam.with_changes({**sizes, **held, **changes, "sizing": None})
    _, studies, findings = registry.results.examine(as_it_runs, ["tolerances"])
    study = cast(AnyCam, next(iter(studies.values())))
    if not study.runs:
        reason = next(finding.message for finding in findings if finding.severity == "error")
        raise DesignError(f"{path} gives no motion. {reason}")
    return NamedCam(study, findings, cam.sizing.top_rpm if cam.sizing else None)
