"""Unused keys of an imported cam, and what of its drawing they displace."""

from collections.abc import Iterator

from camcore.findings import Finding
from camkit.checks.unused.common import given, idle, overruled, unused
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported


def unused_of_imported(study: CamStudy[Imported]) -> Iterator[Finding]:
    design, source = study.family.design, study.family.source
    idle_keys = {
        "layer": (source.columns is not None, "a table has no layers."),
        "contour": (source.columns is not None, "a table holds one contour."),
        "scale": (source.columns is not None, "only a drawing has a scale."),
        "columns": (source.columns is None, "a drawing has no columns."),
        "column": (source.columns is None, "a drawing has no columns."),
        "sheet": (source.columns is None, "only a workbook has sheets."),
        "angles": (source.columns in (None, "xy"), "only a table of radii or lifts has angles."),
        "base_radius": (source.columns != "lift", "only a table of lifts lacks the cam's size."),
        "center": (source.columns in ("radius", "lift"), "angles are taken to be about the axis already."),
        "checking_lift": (not study.family.lobe, "the cam has no one lobe that rises past it from a base circle."),
        "depth": (not any(own.recess for own in source.surfaces.values()), "the cam has no groove."),
    }
    for name, (is_unused, reason) in idle_keys.items():
        yield from (unused(key, reason) for key in given("cam", design.cam, name) if is_unused)
    if design.limits.deviation and not design.cam.nominal:
        yield unused("limits.deviation", "there is no design to compare with. Give cam.nominal, or --design.")
    body, found = design.body, source.found
    if found.keyway and body.bore and not body.keyway:
        yield overruled("The drawing's keyway", "body.bore replaces the whole opening. Give body.keyway to have one.")
    elif found.keyway and not body.bore and "keyway" in body.model_fields_set:
        yield idle("body.keyway", "the drawing's keyway stays, unless body.bore replaces the opening.")
    if found.flat and body.bore and not (body.flat or body.keyway):
        yield overruled(
            "The drawing's D-shaped bore", "body.bore replaces the whole opening. Give body.flat to have one."
        )
    if found.shaped_bore and found.bore and not body.bore:
        message = (
            f"The drawing's bore is {found.shaped_bore}, which no part that is built here can have. It is built and "
            f"checked with the round bore of {study.blank.units.text(found.bore)} that fits within it, to be finished "
            "from your drawing. Give body.bore for a round one. The motion is not affected."
        )
        yield Finding("warning", "shaped-bore", message)
    if found.holes and body.holes:
        yield overruled(f"Each of the drawing's {len(found.holes)} holes", "body.holes replaces them all.")
    elif found.holes and "holes" in body.model_fields_set:
        yield idle("body.holes", "it is empty, so the drawing's holes stay.")
    if not body.holes and len(study.blank.holes) < len(found.holes):
        yield overruled("The drawing", f"of its {len(found.holes)} holes, only {len(study.blank.holes)} are taken.")
