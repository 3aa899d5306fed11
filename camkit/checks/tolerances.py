"""What the errors and the play of a machine as it is made are checked for."""

import math
from collections.abc import Iterator

import numpy as np

from camcore.findings import Finding, Unchecked
from camcore.units import Units, figures, number, turn_degrees
from camkit.checks.loads import for_parts
from camkit.checks.unused.tolerances import unused_of_tolerances
from camkit.schema.design import units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.tolerances.results import Band, TolerancesStudy
from camkit.studies.tolerances.sewing import Spread, accepted

_NONLINEAR = 0.1  # of the worst case, by which a solved machine may differ from the linear model
_NOTHING = 1e-6  # mm


def findings(study: TolerancesStudy) -> Iterator[Finding]:
    units = units_of(study.design)
    yield from _locking(study)
    for band in study.bands:
        yield from _of_sizes(study, band, units)
        yield from _of_play(study, band, units)
    for spread in study.spreads:
        yield from _of_spread(spread, units)
    for joint, (cam, run) in study.linkwork.cams.items():
        if run.mate:
            message = (
                f"Both cams of the pair may be {units.text(cam.profile_tolerance)} over size, and would then bind. "
                "Make one tip adjustable, or sprung. The play leaves out whatever gap is then set."
            )
            yield Finding("note", "conjugate-binds", message, None, joint)
        if run.is_on_a_drum and cam.blank.bore:
            yield _wobble(study, joint, units)
    yield from unused_of_tolerances(study)


def _wobble(study: TolerancesStudy, joint: str, units: Units) -> Finding:
    """A drum's walls are held to its face, and it runs on its bore. To mill them on an arbor takes that error away."""
    (cam, run), limit = study.linkwork.cams[joint], study.design.limits.position_error
    (bottom, top), lean = cam.blank.span(), run.surveyed.normal.real / run.surveyed.lever
    arm = np.hypot(run.band[1] * run.surveyed.normal.imag / run.surveyed.lever, cam.blank.thickness * lean).max()
    wobble = float(cam.blank.demands.squareness / (top - bottom) * arm)
    # An output that is driven from there moves as the profile's errors move it.
    rows = [n for n, size in enumerate(study.sizes) if size.held.dimension[:2] == (joint, "profile")]
    worst = max(
        band.lever * (band.worst + wobble * np.abs(band.sensitivities[rows]).sum(axis=0)).max() for band in study.bands
    )
    breaks = bool(limit and worst > limit)
    message = (
        f"The bore's squareness lets the drum wobble by up to ±{_length(wobble, units)} at {joint}. That is not in the "
        f"errors{', and would take them past limits.position_error' * breaks}. Mill its tracks on an arbor in the "
        "bore, or tighten the cam's tolerances.squareness."
    )
    return Finding("warning" if breaks else "note", "wobble", message, None, joint)


def _percent(share: float) -> str:
    """Never rounded to none or to all."""
    return f"{number(100 * share, 1) if 0.001 <= share <= 0.999 or share in (0, 1) else number(100 * share, 3)}%"


def _locking(study: TolerancesStudy) -> Iterator[Finding]:
    cure = "Tighten the sizes that matter most, or keep the links further from lying in line."
    if not study.closes.all():
        message = (
            f"{_percent(1 - study.closes.mean())} of {len(study.closes):,} machines made to these tolerances lock: "
        )
        yield Finding("warning", "locks", f"{message}a group cannot close somewhere in their turn. {cure}")
    elif not study.closes_at_limits:
        message = f"None of {len(study.closes):,} machines locks, but one with its sizes at their limits does. {cure}"
        yield Finding("warning", "locks", message)


def _of_sizes(study: TolerancesStudy, band: Band, units: Units) -> Iterator[Finding]:
    limit, name = study.design.limits.position_error, band.name
    if not band.is_bounded:
        degrees = turn_degrees(study.angles[np.isnan(band.worst).argmax()])
        message = (
            f"The error of {name} has no bound near {degrees:.1f}°, where a group lies flat or nearly so. The linear "
            "model fails there; only the sampled machines that close give a figure."
        )
        yield Finding(
            "error" if limit else "warning", "position-error" if limit else "nonlinear", message, degrees, name
        )
        return
    row = int(band.worst.argmax())
    worst, degrees = float(band.worst[row]), turn_degrees(study.angles[row])
    if band.departure > _NONLINEAR * worst + _NOTHING:
        message = (
            f"The linear model fails for {name}: machines solved in full differ from it by up to "
            f"{_length(band.departure, units)}, beside a worst case of ±{_length(worst, units)} at {degrees:.1f}°. It "
            "is near a dead centre, or its tolerances are coarse. Go by the sampled figures."
        )
        yield Finding("warning", "nonlinear", message, degrees, name)
    if not limit:
        return
    reached, moved = band.lever * max(worst, band.reached), _moved(band)
    if reached > limit * (1 + 1e-6):
        shares = np.abs(band.sensitivities[:, row]) * [own.held.tolerance for own in study.sizes]
        finest = ", even at the finest standard tolerances" if any(size.is_free for size in study.sizes) else ""
        message = (
            f"The sizes may move {moved} by ±{_length(reached, units)} near {degrees:.1f}°{finest}; "
            f"limits.position_error is {_length(limit, units)}. {study.sizes[int(shares.argmax())].key} gives the most."
        )
        yield Finding("error", "position-error", message, degrees, name)
    elif band.departure > _NONLINEAR * worst + _NOTHING and not (study.closes.all() and study.closes_at_limits):
        message = (
            f"limits.position_error cannot be vouched for: on the way to locking, {moved} strays faster than any model."
        )
        yield Finding("error", "position-error", message, degrees, name)


def _moved(band: Band) -> str:
    return band.name if band.lever == 1 else f"the end of the lever of {band.name}"


def _of_play(study: TolerancesStudy, band: Band, units: Units) -> Iterator[Finding]:
    limits, shares = study.design.limits, band.shares
    if shares is None or band.play is None:
        if limits.play:
            message = (
                f"limits.play cannot be checked for {band.name}: a group lies flat somewhere, or a joint is on no link."
            )
            yield Finding("error", "play", message, None, band.name)
        return
    play = band.lever * band.play
    row, both = int(play.argmax()), (play + band.lever * band.worst).max()
    degrees, most = turn_degrees(study.angles[row]), max(shares, key=lambda own: shares[own].play[row], default="")
    message = (
        f"Clearances let {_moved(band)} move by ±{_length(play[row], units)} at {degrees:.1f}°, most of all the {most}"
    )
    if limits.play and play[row] > limits.play * (1 + 1e-9):
        yield Finding("error", "play", f"{message}; limits.play is {_length(limits.play, units)}.", degrees, band.name)
    elif limits.position_error and not limits.play and shares and both > limits.position_error:
        message = (
            f"{message}. With its sizes that is ±{_length(both, units)}, past limits.position_error, which holds only "
            "the sizes. If a spring takes the play up, or it is allowed for, give limits.play."
        )
        yield Finding("warning", "play", message, degrees, band.name)


def _of_spread(spread: Spread, units: Units) -> Iterator[Finding]:
    values, bounds = spread.values[np.isfinite(spread.values)], accepted(spread)
    if not (bounds and len(values) and bounds[0] - 1e-9 <= spread.nominal <= bounds[1] + 1e-9):
        return  # the design itself breaks it, and has its own finding

    def text(value: float) -> str:
        return f"{number(value, 2)}°" if spread.what == "working angle" else units.text(value)

    subject, key = f"The {spread.what} of {spread.of}", f"limits.{spread.what.replace(' ', '_')}"
    allowed = (
        f"{key} allows {text(bounds[0])} to {text(bounds[1])}" if spread.bounds else f"{text(bounds[1])} is accepted"
    )
    if math.isinf(bounds[1]):
        allowed = "at 0 the teeth no longer reach the cloth"
    if outside := float(((values < bounds[0] - 1e-9) | (values > bounds[1] + 1e-9)).mean()):
        message = (
            f"{subject} spreads from {text(values.min())} to {text(values.max())}; {allowed}. {_percent(outside)} of "
            "the machines are outside that."
        )
        yield Finding("warning", "spread", message)
    elif (play := spread.play) and not (
        (values.min() - play >= bounds[0] or (spread.what != "lift" and not bounds[0]))
        and values.max() + play <= bounds[1]
    ):
        message = (
            f"{subject} is {text(spread.nominal)} as drawn, but play may change it by {text(play)}; {allowed}. "
            "Use closer fits or longer guides, or take the play up with a spring."
        )
        yield Finding("warning", "play", message)


def _length(length: float, units: Units) -> str:
    return f"{figures(length / units.mm, 3)} {units.symbol}"


def unchecked(study: TolerancesStudy) -> Iterator[Unchecked]:
    design, linkwork = study.design, study.linkwork
    if study.table.vary is not None:
        varied = {size.held.dimension for size in study.sizes}
        has_sheets = bool(design.parts) or isinstance(design, LinkageDesign)
        if any(
            own.dimension not in varied and (has_sheets or own.dimension.field == "profile") for own in study.printed
        ):
            yield Unchecked("the tolerances that tolerances.vary leaves out", "[tolerances] without vary")
    elif (
        len([own for own in linkwork.chain.links.values() if own.role == "crank"])
        + len(linkwork.cams) * isinstance(design, LinkageDesign)
        > 1
    ):
        yield Unchecked("errors in timing", "each phase in tolerances.vary")
    with_parts = for_parts(run for _, run in linkwork.cams.values())
    if not design.parts and isinstance(design, LinkageDesign):
        if study.table.pin_clearance is None or (linkwork.chain.slides and study.table.guide_clearance is None):
            yield Unchecked("the play of pins and blocks other than the usual for such links", with_parts)
    elif not design.parts:
        yield Unchecked("the sizes and fits of the follower's own parts", with_parts)
    if isinstance(design, LinkageDesign) and design.regulator:
        yield Unchecked("errors and play at the regulator's other settings", f"--set for {design.regulator.key}")
    if any(band.shares is None for band in study.bands):
        yield Unchecked("play", "every joint on a link, and no group that lies flat")
