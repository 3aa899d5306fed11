"""report.html and the animation, for any kind of design."""

from collections.abc import Sequence
from importlib import import_module

from camcore.documents.page import Page, Scene
from camkit.design.base import Study
from camkit.design.kinds import KINDS
from camkit.display import shown_findings, tables, verdict
from exports import Output

_MOST_CHARTS = 8


def scene_of(study: Study) -> Scene | None:
    return import_module(f"{KINDS[study.report.kind][0]}.outputs").scene(study)


def page_of(study: Study, outputs: Sequence[Output], files: Sequence[str], stamp: str) -> Page:
    """Its charts are the design's diagrams over the angle."""
    report = study.report
    charts = [output.subject() for output in [o for o in outputs if o.stem.endswith("diagrams")][:_MOST_CHARTS]]
    return Page(
        report.name,
        report.kind,
        report.ok,
        verdict(report),
        stamp,
        shown_findings(report),
        tables(report),
        scene_of(study),
        charts,
        files,
    )
