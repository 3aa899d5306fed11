"""New designs from a cam: its replacement without jumps, and the linkage that one of its arcs stands for."""

import textwrap
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from camcore.documents.table import Table
from camcore.errors import DesignError, choices
from camcore.units import LONGEST, number
from camkit import registry
from camkit.cams.laws import JUMP_FREE
from camkit.documents.comparison import comparison
from camkit.errors import CheckFailedError
from camkit.report import Report
from camkit.schema.design import Design, data_of, derived, explaining, from_data, inputs_of
from camkit.studies.cam import CamStudy
from camkit.studies.replacement import linkage_text
from camkit.studies.smoothing import REMARK
from camkit.studies.study import Study

_BESIDES_THE_SHAPE = ("drawing", "limits", "output", "machining", "load", "sizing", "parts", "tolerances", "printing")


def smoothed(design: Design, study: Study, law: str | None, min_radius: float | None) -> Design:
    """`min_radius` is in the design's units."""
    if law is not None and (law := law.strip().lower()) not in JUMP_FREE:
        raise DesignError(f'--law "{law}" is not a law without jumps. {choices(law, JUMP_FREE)}')
    if min_radius is not None and not 0 <= min_radius <= LONGEST:
        raise DesignError(f"--min-radius {min_radius:g} is out of range. Use 0 to {LONGEST:,.0f}.")
    with explaining(design):
        if not isinstance(study, CamStudy):
            raise DesignError(f"is a {design.kind}. Only a cam can be smoothed: name its own design file.")
        if not study.runs:
            raise DesignError("gives no motion to smooth. `camkit check` says why.")
        radius = None if min_radius is None else min_radius * study.blank.units.mm
        changes = registry.KINDS[design.kind].subject.smoothing(study, law, radius)
    origin = replace(design.origin, made_from=inputs_of(design))
    if remark := changes.pop(REMARK, None):
        warnings.warn(remark, stacklevel=3)
        comment = textwrap.fill(remark, 118, initial_indent="# ", subsequent_indent="# ")
        origin = replace(origin, text=f"{comment}\n{origin.text}")
    return from_data(data_of(design), origin, changes)


def recognised(design: Design, found: Mapping[str, Any]) -> Design:
    """The design that makes an imported cam, with all that the imported one says besides its shape."""
    data = data_of(design)
    data.get("limits", {}).pop("deviation", None)
    kept = {name: data[name] for name in _BESIDES_THE_SHAPE if data.get(name) is not None}
    if kept.get("limits") == {}:
        del kept["limits"]
    if {"during", "table"} & set(kept.get("load", ())) and abs(found["turned_deg"]) > 0.05:
        turned = f"The cam was found turned by {number(found['turned_deg'], 2)}°"
        warnings.warn(f"{turned}, and [load] keeps the imported cam's angles. Time it again.", stacklevel=3)
    return derived(design, found["design"]).with_changes(kept)


def save_if_sound(design: Design, path: Path) -> Design:
    report = design.check()
    if not report.ok:
        raise CheckFailedError(report)
    return design.save(path)


def compared(old: Study, was: Report, new: Study, now: Report) -> list[Table]:
    if not (isinstance(old, CamStudy) and isinstance(new, CamStudy)):
        raise DesignError(f"Only cams can be compared, and these are a {was.kind} and a {now.kind}.")
    return comparison(old, was.motions, new, now.motions)


def replacement_linkage(design: Design, study: Study, degrees: float, motion: str | None) -> Design:
    with explaining(design):
        if not isinstance(study, CamStudy):
            raise DesignError(f"is a {design.kind}. Only a cam has replacement linkages.")
        return derived(design, linkage_text(study, degrees, motion))
