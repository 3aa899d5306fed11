"""Random cams, disguised as other people's files, must come back or say why not."""

import numpy as np
import pytest

import camkit
from proof.disguises import disguised

SEEDS = 40
# Warnings that name a cause why the motion may be wrong. A jump, a bore or a steep flank is none.
DOUBTS = {"uncertainty", "too-few-points", "fit", "chords", "unlikely-size", "axis-assumed", "contour-assumed"}


def outcome(seed, folder):
    cam, path, options, how = disguised(seed, folder)
    try:
        report = camkit.inspect(path, **options).report
    except camkit.DesignError as error:
        return "refused", f"{how}: {error}"
    (motion,) = report.motions
    allowed = max(0.15 * cam.peak, motion.details.get("peak_acceleration_uncertainty_m_s2", 0))
    is_right = (
        abs(motion.stroke_mm / np.ptp(cam.lift) - 1) < 0.01
        and abs(motion.peak_acceleration_m_s2 - cam.peak) <= allowed
        and not motion.details["velocity_jumps"]
        and (cam.has_jumps or not motion.jumps)
    )
    is_doubted = any(own.code in DOUBTS and own.severity != "note" for own in report.findings)
    return "right" if is_right else "doubted" if is_doubted else "wrong", f"{how}: {motion}"


@pytest.mark.parametrize("first", [0, SEEDS])
def test_nine_in_ten_come_back_and_none_is_wrong_and_silent(tmp_path, first):
    outcomes = {seed: outcome(seed, tmp_path) for seed in range(first, first + SEEDS)}
    others = {seed: own for seed, own in outcomes.items() if own[0] != "right"}
    assert not [own for own in others.items() if own[1][0] == "wrong"]
    assert len(others) <= SEEDS / 10, others
