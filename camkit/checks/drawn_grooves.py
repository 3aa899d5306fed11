"""Two lines that keep one distance are read as a groove. Where the follower does not suit it, they may be none."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from camcore.findings import Finding
from camkit.cams.jams import Cause
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported

_MOST_PLAY = 0.1  # of the roller's diameter


def with_other_readings(study: CamStudy[Imported], findings: Iterable[Finding]) -> Iterator[Finding]:
    misfits = {own.name for own in study.surfaces if own.jam and own.jam.cause is Cause.DOES_NOT_FIT_GROOVE}
    for finding in findings:
        is_misfit = finding.code == "cannot-follow" and finding.motion in misfits
        yield replace(finding, message=finding.message + _otherwise(study, finding.motion)) if is_misfit else finding


def play_findings(study: CamStudy[Imported]) -> Iterator[Finding]:
    units = study.blank.units
    for surface in study.surfaces:
        roller = 2 * surface.mounting.radius
        if surface.recess and surface.run and (play := surface.run.clearance) > _MOST_PLAY * roller + 1e-6:
            message = (
                f"The roller of {units.text(roller)} has {units.text(play)} of play in a groove "
                f"{units.text(roller + play)} wide. The motion is that of the groove's middle, which so loose a roller "
                f"does not keep to. Use a roller that fits.{_otherwise(study, surface.name)}"
            )
            yield Finding("warning", "groove-play", message, None, surface.name)


def _otherwise(study: CamStudy[Imported], name: str | None) -> str:
    numbers = study.family.source.found.single_walls.get(name or "")
    if not numbers:
        return ""
    return (
        f" If the two lines are no groove, --contour {numbers[0]} runs the inner one alone, as within a pitch curve, "
        f"and --contour {numbers[1]} the outer, as of a shell (cam.contour)."
    )
