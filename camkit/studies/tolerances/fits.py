"""The greatest clearance in each pair of a mechanism, from the fits that its sheets print."""

from collections.abc import Iterator

from camcore.standards.accuracy import Accuracy
from camcore.standards.fits import Fit, clearances, deviations
from camkit.cams.run import Run
from camkit.schema.linkage import LinkageDesign
from camkit.schema.tolerances import Tolerances
from camkit.studies.cam import AnyCam
from camkit.studies.clearance import clearance_of
from camkit.studies.specifying import Linkwork
from linkages.kinematics.links import GROUND
from linkages.parts.hardware import BUSH_FIT, PIN_FIT
from linkages.parts.outfitting import JOURNAL_FIT, Outfitter
from linkages.tolerances.play import Block, CamGaps, Clearances, Drum

_BORE, _ROLLER_BORE, _SLOT, _BLOCK, _KEY = "H7", "F7", "H8", "f7", "h9"


def clearances_of(linkwork: Linkwork, table: Tolerances, outfitter: Outfitter) -> Clearances:
    """A cam without [parts] has only its own fits, and those clearances that its table gives."""
    has_fits = bool(linkwork.design.parts) or isinstance(linkwork.design, LinkageDesign)
    chain, bores, blocks = linkwork.chain, dict[tuple[str, str], float](), {}
    if table.pin_clearance is not None:
        bores = dict.fromkeys(_pairs(linkwork, has_fits and outfitter.spec.bench), table.pin_clearance)
    elif has_fits:
        bores = dict(_in_bores(linkwork, outfitter))
    for slide in chain.slides:
        link = outfitter.chain.links[slide.link]
        (length, width), clearance = outfitter.block_size(link), table.guide_clearance
        if clearance is None:
            clearance = has_fits * _greatest(
                width, _SLOT, _accuracy(outfitter, slide.carrier), _BLOCK, _accuracy(outfitter, slide.link)
            )
        blocks[slide] = Block(clearance, length, outfitter.hub(link).at)
    cams = {}
    for joint, (cam, run) in linkwork.cams.items():
        roller = (table.pin_clearance or 0.0) if run.follower.rolls else 0.0
        if run.follower.rolls and has_fits and table.pin_clearance is None:
            usual = _accuracy(outfitter, None)
            roller = _greatest(outfitter.bores[joint], _ROLLER_BORE, usual, PIN_FIT, usual)
            if outfitter.spec.bench:  # the pin is free in its link too
                of_link = _accuracy(outfitter, chain.carriers[joint])
                roller += _greatest(outfitter.bores[joint], _BORE, of_link, PIN_FIT, usual)
        cams[joint] = _of_cam(cam, run, roller, _accuracy(outfitter, None))
    return Clearances(bores, blocks, cams)


def _pairs(linkwork: Linkwork, with_bearings: bool) -> Iterator[tuple[str, str]]:
    """One bore of each pair. A cam's shaft has one in the frame, which serves a crank on that shaft too."""
    chain, makers = linkwork.chain, linkwork.assembled.mechanism.makers
    shafts = {makers[joint].needs[0] for joint in linkwork.cams} if with_bearings else set()
    yield from ((shaft, GROUND) for shaft in shafts)
    for joint, link, _ in chain.pins:
        if not (joint in shafts and chain.links[link].role == "crank"):
            yield joint, link


def _accuracy(outfitter: Outfitter, link: str | None) -> Accuracy:
    return (outfitter.spec.choices.get(link or "") or outfitter.spec.usual).material.accuracy


def _greatest(size: float, hole: str, of_hole: Accuracy, shaft: str, of_shaft: Accuracy) -> float:
    """A part that takes no fits has each wall within its profile's tolerance."""
    spare = sum(2 * own.profile for own in (of_hole, of_shaft) if own.finest_grade is None)
    return clearances(Fit(of_hole.suit(hole), size), Fit(of_shaft.suit(shaft), size))[1] + spare


def _in_bores(linkwork: Linkwork, outfitter: Outfitter) -> Iterator[tuple[tuple[str, str], float]]:
    """In a bench model a pin is free in both its links, and a shaft in its bush. Else one of the two holds it fast."""
    chain, usual, is_bench = linkwork.chain, _accuracy(outfitter, None), outfitter.spec.bench
    for joint, link, carrier in chain.pins:
        size, journal = outfitter.bores[joint], outfitter.journals.get(joint)
        fit, of_pin = (JOURNAL_FIT, _accuracy(outfitter, journal)) if journal else (PIN_FIT, usual)
        if not (is_bench and carrier == GROUND and chain.links[link].role == "crank"):  # which is clamped
            yield (joint, link), _greatest(size, _BORE, _accuracy(outfitter, link), fit, of_pin)
        is_seated = joint in outfitter.stepped_joints
        if is_bench and carrier and carrier != GROUND and not (journal or is_seated):
            yield (joint, carrier), _greatest(size, _BORE, _accuracy(outfitter, carrier), PIN_FIT, usual)
    for joint in chain.fixed if is_bench else ():
        if size := outfitter.bores.get(joint) or outfitter.spec.pins.get(joint, 0.0):
            yield (joint, GROUND), clearances(Fit(BUSH_FIT, size), Fit(usual.suit(PIN_FIT), size))[1]


def _of_cam(cam: AnyCam, run: Run, roller: float, of_shaft: Accuracy) -> CamGaps:
    blank, running, bore, backlash = cam.blank, clearance_of(cam, run), 0.0, 0.0
    accuracy = blank.material.accuracy
    if blank.bore:
        bore = clearances(Fit(blank.demands.bore_fit, blank.bore), Fit(of_shaft.suit(PIN_FIT), blank.bore))[1]
        bore = max(bore, 0.0) + (0.0 if blank.demands.bore_fit else 2 * accuracy.profile)
    if (keyway := blank.keyway) and not blank.set_screw:
        wider = keyway.width_tolerance or (deviations(keyway.width, accuracy.suit("JS9") or "JS11") or (0.0,))[0]
        # The key is loose in the shaft's seat too, which in N9 is at most as wide as the key's nominal size.
        backlash = (wider - 2 * (deviations(keyway.width, _KEY) or (0.0, 0.0))[1]) / (keyway.bore / 2)
    elif blank.flat and blank.bore and not blank.set_screw:
        # It turns until an edge of the flat bears.
        half = (blank.flat.depth * (blank.bore - blank.flat.depth)) ** 0.5
        backlash = 2 * _greatest(blank.bore - blank.flat.depth, "H9", accuracy, _KEY, of_shaft) / half
    drum = None
    if run.is_on_a_drum:
        (bottom, top), step = blank.span(), blank.step
        if step:  # in which the shaft may be no wider
            bottom, top = (bottom, top - step.depth) if step.on_top else (bottom + step.depth, top)
        drum = Drum(run.band[0], (bottom, top))
    return CamGaps(max(running.greatest, 0.0) if running else 0.0, roller, bore, backlash, drum)
