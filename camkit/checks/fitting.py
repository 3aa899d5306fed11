"""How far what was read from someone else's file can be believed: its size, its fit, and its peaks."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.findings import Finding
from camcore.units import by_time, figures, number, turn_degrees
from camkit.cams.fitting.choosing import RAMP
from camkit.cams.fitting.curves import FINEST, SPREAD
from camkit.cams.fitting.doubt import Peaks
from camkit.cams.run import Run
from camkit.studies.cam import CamStudy
from camkit.studies.imported import Imported
from camkit.studies.imported.sizes import RADII, USUAL_STROKE, USUAL_SWEEP, is_likely_stroke, other_unit
from camkit.studies.imported.walls import ReadSurface, Source
from camkit.studies.imported.wording import series

_ACCELERATION = 0.15  # of its peak: a wider uncertainty is a warning
_STROKE = 0.01  # likewise
_SMOOTHED = 0.005  # of the stroke: residuals so large, and not of noise, change the peaks
_ROUGH = 0.05  # mm; no gauge scatters by more
_LARGEST_FOR_A_ROLLER = 60  # times its radius
_MOST_NAMED = 8


def size_findings(study: CamStudy[Imported]) -> Iterator[Finding]:
    source, first = study.family.source, study.family.first
    unit, roller = source.found.unit, study.surfaces[0].mounting.radius
    is_table_of_lifts = source.columns == "lift"
    if first.lift:
        strokes, base = {"follower": first.lift.stroke}, first.lift.base_radius
    else:
        strokes = {run.name: run.motion.stroke for run in study.runs}
        base, radius = first.walls[0].contour.radius_range()
    if not is_table_of_lifts:
        largest = min(RADII[1], max(_LARGEST_FOR_A_ROLLER * roller, RADII[1] / 2)) if roller else RADII[1]
        if not max(RADII[0], roller / 3) <= radius <= largest and (advice := other_unit(2 * radius, unit, USUAL_SWEEP)):
            size = f"{figures(radius / 500, 3)} m" if radius >= 500 else f"{figures(2 * radius, 3)} mm"
            yield Finding(
                "warning", "unlikely-size", f"The cam is {size} across its sweep, which is unlikely. {advice}"
            )
            return
    for name, stroke in strokes.items():
        if stroke < max(SPREAD * source.noise, 1e-6 if is_table_of_lifts else FINEST):
            yield Finding("warning", "no-motion", f"The follower does not move. {_why_still(source)}", None, name)
        elif not is_likely_stroke(stroke, base) and (is_table_of_lifts or stroke < 0.05):
            size = f"{figures(1000 * stroke, 2)} µm" if stroke < 0.1 else f"{figures(stroke, 3)} mm"
            advice = other_unit(stroke, unit, USUAL_STROKE) if is_table_of_lifts else _why_still(source)
            message = f"A stroke of {size} on a base radius of {figures(base, 3)} mm is unlikely. {advice}"
            yield Finding("warning", "unlikely-size", message.strip(), None, name)


def _why_still(source: Source) -> str:
    if source.columns in ("lift", "radius"):
        return "The column that is read hardly changes; if another holds the cam, name it with --column."
    if source.columns:
        return "The points lie on a circle about the axis; if the axis is elsewhere, give --center X,Y."
    return "What is run is a circle about the axis. For another axis give --center X,Y; for another contour, --layer."


def fit_findings(study: CamStudy[Imported]) -> Iterator[Finding]:
    imported, source = study.family, study.family.source
    if imported.residuals is None:
        return
    if any(wall.is_guessed for wall in source.walls):
        message = (
            "The points are too few to show how the cam moves between them, so each is joined smoothly to the next. "
            "The stroke and the levels are theirs, but velocities, accelerations and pressure angles are guesses. "
            "Measure 8 points or more along each move; or, if they only scatter, give --tolerance."
        )
        yield Finding("warning", "too-few-points", message)
    yield _residuals(imported)
    yield from _stroke(imported)
    for run in study.runs:
        surface = source.surfaces[run.name]
        if (doubt := imported.uncertainties.get(run.name)) and not surface.walls[0].is_guessed:
            yield from _uncertainty(study, run, doubt)
            yield from _possible_jumps(surface, run)


def _residuals(imported: Imported) -> Finding:
    source, residuals = imported.source, imported.residuals
    assert residuals is not None
    most, rms = float(np.abs(residuals).max()), float(np.sqrt((residuals**2).mean()))
    message = (
        f"{len(residuals)} points are fitted to a tolerance of {figures(source.tolerance, 2)} mm: the largest residual "
        f"is {figures(most, 2)} mm, and their root mean square {figures(rms, 2)} mm."
    )
    is_rough = rms > _ROUGH and not imported.design.cam.tolerance
    stroke = max(float(np.ptp(wall.contour.radius_range())) for wall in source.walls)
    is_smoothed = bool(imported.design.cam.tolerance) and most > max(_SMOOTHED * stroke, 2 * SPREAD * source.noise)
    if is_rough:
        message += " That is more scatter than a gauge gives. If it is shape, keep it with a small --tolerance."
    elif is_smoothed:
        message += (
            " That is far more than they scatter, so shape is smoothed away, and the peaks and jumps are not theirs. "
            "Give a smaller --tolerance, or none."
        )
    elif any(wall.contour.is_smooth for wall in source.walls):
        message += (
            f" A jump is listed only where they show the acceleration to change within {math.degrees(RAMP):.0f}°."
        )
    return Finding("warning" if is_rough or is_smoothed or most > 1.3 * source.tolerance else "note", "fit", message)


def _lacks_a_crest(imported: Imported) -> bool:
    return any(remark.code == "crest-assumed" for remark in imported.source.remarks)


def _stroke(imported: Imported) -> Iterator[Finding]:
    """A crest may lie between two points, so the fit may pass them a little. It may not fall short but by noise."""
    source = imported.source
    for name, surface in source.surfaces.items():
        wall = surface.walls[0]
        if wall.points is None or wall.residuals is None:
            continue
        radii = np.abs(wall.points)
        measured, fitted = source.span or float(np.ptp(radii)), float(np.ptp(radii - wall.residuals))
        if surface.lift:
            fitted = float(np.ptp(surface.lift.fit.curve(surface.lift.fit.grid, 0)))
        elif source.columns == "lift":  # recognised, so it is on the points as a whole
            continue
        allowed = _STROKE * measured + max(2 * SPREAD * wall.noise, FINEST)
        if not -allowed <= fitted - measured <= allowed + (0.5 if _lacks_a_crest(imported) else 0.08) * measured:
            cure = "Give a smaller --tolerance, or none." if imported.design.cam.tolerance else "Measure more points."
            message = (
                f"The fit changes the stroke: the points range over {figures(measured)} mm, and the fitted cam over "
                f"{figures(fitted)} mm. {cure}"
            )
            yield Finding("error", "fit", message, None, name)


def _uncertainty(study: CamStudy[Imported], run: Run, doubt: Peaks) -> Iterator[Finding]:
    scale, stroke, limit = by_time(2, run.speed), run.motion.stroke, study.design.limits.acceleration
    peak, spread = run.motion.extremes.acceleration.value * scale, doubt.acceleration * scale
    if spread < 1e-4 * peak or stroke < max(SPREAD * study.family.source.noise, FINEST):
        return
    between = " between its impacts" if run.motion.jumps(1) else ""
    message = (
        f"The points give the peak acceleration{between} as {figures(peak)} ± {figures(spread, 2)} m/s², and the "
        f"stroke as {figures(stroke, 5)} ± {figures(doubt.stroke, 2)} mm."
    )
    is_wide = spread > _ACCELERATION * max(peak, stroke * scale * bool(between)) or doubt.stroke > _STROKE * stroke
    is_near = bool(limit and peak <= limit < peak + spread)
    message += " Where the table has no rows, they may be off by more." if _lacks_a_crest(study.family) else ""
    message += " Closer or finer points would narrow that." if is_wide else ""
    message += f" It may be over limits.acceleration, which is {limit:g}." if is_near else ""
    yield Finding("warning" if is_wide or is_near else "note", "uncertainty", message, None, run.name)


def _possible_jumps(surface: ReadSurface, run: Run) -> Iterator[Finding]:
    angles = surface.lift.fit.unsure if surface.lift else [_touched(surface, run, at) for at in surface.walls[0].unsure]
    if degrees := sorted(map(turn_degrees, angles)):
        named = [f"{number(own, 0)}°" for own in degrees]
        named[_MOST_NAMED:] = [f"{len(named) - _MOST_NAMED} more"] if named[_MOST_NAMED:] else []
        message = (
            f"The acceleration may jump near {series(named)}. The points cannot tell a jump there from a quick ramp, "
            "and a ramp is fitted."
        )
        before, after = (run.motion.at(np.array(angles) + way * RAMP).a for way in (-1, 1))
        is_large = np.abs(after - before).max() > run.motion.extremes.acceleration.value / 2
        yield Finding("warning" if is_large else "note", "possible-jump", message, degrees[0], run.name)


def _touched(surface: ReadSurface, run: Run, point: complex) -> float:
    """The cam angle at which the follower is at a point of the wall."""
    doubt = surface.walls[0].doubt
    assert doubt
    normal = -1j * doubt.best.tangents[np.abs(doubt.best.points - point).argmin()]
    return run.sense * float(run.follower.bearings(np.array(point + surface.half_width * normal), np.array(normal)))
