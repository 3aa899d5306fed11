"""Prints the median seconds in which each design file is loaded and checked, in a process that has done so before.

A size is changed by a hair each time, as in a sweep, so that nothing is remembered from the check before.
"""

import sys
import time
from statistics import median

import camkit

ROUNDS = 9


def nudged(design: camkit.Design, by: float) -> dict[str, float]:
    """A size that all the rest depends on, where there is one."""
    match design:
        case camkit.ThreeCenterDesign():
            return {"cam.stroke": design.cam.stroke * by}
        case camkit.FootDesign():
            return {"foot.mass": design.foot.mass * by}
        case camkit.LinkageDesign() if isinstance(crank := design.group[0], camkit.CrankGroup):
            return {"group.0.length": crank.length * by}
    tracks = {f"track.{n}.follower": own.follower for n, own in enumerate(getattr(design, "track", ()))}
    followers = {"follower": getattr(design, "follower", None), **tracks}
    return {f"{key}.diameter": own.diameter * by for key, own in followers.items() if own and own.diameter}


def seconds(path: str, count: int) -> float:
    changes = nudged(camkit.load(path), 1 - 1e-6 * count)
    start = time.perf_counter()
    report = camkit.load(path, changes).check()
    end = time.perf_counter()
    assert report.ok, path
    return end - start


for path in sys.argv[1:]:
    print(median([seconds(path, count) for count in range(ROUNDS + 1)][1:]))
